// A stationary, axisymmetric field in a form that holds at complex r too:
//     (r / r+)^p (r^2 / Delta)^q sum_l sum_n c_ln T_n(2 r+ / r - 1) sY_l0(theta).
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "teuksep/harmonics/spherical.hpp"
#include "teuksep/pipeline/inputs.hpp"
#include "teuksep/radial/homogeneous/norm.hpp"
#include "teuksep/ringdown/shifts/series_evaluator.hpp"

namespace teuksep::detail {

/// A result is computed with both. The difference is the error that the series causes.
enum class Fit : std::uint8_t { best, other };

/// The Taylor coefficients of sY_lm in theta, as [l][order].
template <class Real>
std::vector<std::vector<Real>> harmonic_series(int s, int m, int l_max, const Real& theta, int order) {
  std::vector<std::vector<Real>> series(l_max + 1, std::vector<Real>(order + 1));
  Real factorial = 1;
  for (int n = 0; n <= order; factorial *= ++n) {
    const std::vector<Real> values = harmonic_values<Real>(s, m, l_max, theta, n);
    for (int l = 0; l <= l_max; ++l) series[l][n] = values[l] / factorial;
  }
  return series;
}

template <class Work>
struct StationarySeries {
  int spin = 0, p = 0, q = 0;
  std::map<int, std::array<std::vector<Split<Work>>, 2>> rows = {};  ///< by l, and then by the fit

  [[nodiscard]] bool is_exact() const {
    const auto same = [](const Split<Work>& x, const Split<Work>& y) { return x.re == y.re && x.im == y.im; };
    return std::all_of(rows.begin(), rows.end(), [&](const auto& row) {
      const auto& [best, other] = row.second;
      return std::equal(best.begin(), best.end(), other.begin(), other.end(), same);
    });
  }
  [[nodiscard]] int l_max() const { return rows.empty() ? std::abs(spin) : rows.rbegin()->first; }

  /// conj(sY_l0) = (-1)^s (-s)Y_l0.
  [[nodiscard]] StationarySeries conjugate() const {
    StationarySeries other{-spin, p, q, rows};
    for (auto& row : other.rows)
      for (std::vector<Split<Work>>& fit : row.second)
        for (Split<Work>& c : fit) c = c.conjugate().times(Work(parity(spin)));
    return other;
  }

  /// The functions of r that c_l0 to c_l(count - 1) multiply.
  template <class Real>
  [[nodiscard]] std::vector<Taylor<Real>> basis(const Kerr<Real>& kerr, const Split<Real>& radius, int order,
                                                std::size_t count) const {
    Taylor<Real> r = Taylor<Real>::variable(0, order);
    r[0] = join(radius);
    const Taylor<Real> twice_t = 4 * kerr.outer_horizon() / r - 2;
    std::vector<Taylor<Real>> functions{pow(r / kerr.outer_horizon(), p) * pow(r * r / kerr.delta(r), q)};
    functions.push_back(functions[0] * twice_t / 2);
    while (functions.size() < count) functions.push_back(twice_t * functions.back() - functions[functions.size() - 2]);
    return functions;
  }

  /// The Taylor coefficients of each row.
  template <class Real>
  [[nodiscard]] typename Separated<Real>::Series radial(const Kerr<Real>& kerr, const Split<Real>& r, int order,
                                                        Fit fit) const {
    std::size_t count = 0;
    for (const auto& row : rows) count = std::max(count, row.second.at(static_cast<int>(fit)).size());
    const std::vector<Taylor<Real>> functions = basis(kerr, r, order, count);
    typename Separated<Real>::Series series;
    for (const auto& row : rows) {
      std::vector<Split<Real>>& sum = series.emplace_back(order + 1);
      const std::vector<Split<Work>>& c = row.second.at(static_cast<int>(fit));
      for (std::size_t n = c.size(); n-- > 0;)
        for (int k = 0; k <= order; ++k) sum[k].add_product(rounded_to<Real>(c[n]), split<Real>(functions[n][k]));
    }
    return series;
  }

  template <class Real>
  [[nodiscard]] typename Separated<Real>::Series angular(const Real& theta, int order) const {
    const std::vector<std::vector<Real>> harmonics = harmonic_series(spin, 0, l_max(), theta, order);
    typename Separated<Real>::Series series;
    for (const auto& row : rows) {
      series.emplace_back();
      for (const Real& x : harmonics[row.first]) series.back().push_back({x});
    }
    return series;
  }
};

/// A function of r alone is the row l = 0, times this.
template <class Work>
Work over_y00() {
  return sqrt(Work(4 * pi<Work>()));
}

template <class Work>
using StationarySymbols = std::map<Symbol, StationarySeries<Work>>;

/// The grid then refers to the symbols, and must not move.
template <class Real, class Work>
void set_symbols(SeriesGrid<Real>& grid, const StationarySymbols<Work>& symbols, Fit fit) {
  for (const auto& entry : symbols) {
    const StationarySeries<Work>& x = entry.second;
    grid.symbols[entry.first] = {
        [&grid, &x, fit](std::size_t k, int order) { return x.radial(grid.kerr, grid.radii[k], order, fit); },
        [&grid, &x](std::size_t j, int order) { return x.angular(grid.angles[j], order); }};
  }
}

/// Such a field without boost weight as an input. A shift takes its series as it is.
template <class Real>
class StationaryInput final : public RadialInput<Real> {
  using Work = WorkingType<Real>;

 public:
  StationaryInput(const Kerr<Real>& kerr, StationarySeries<Work> x)
      : RadialInput<Real>({.functions = x.l_max() - std::abs(x.spin) + 1, .has_errors = true, .is_in_any_frame = true}),
        series(std::move(x)),
        kerr_(kerr) {}

  void read(const Reading<Real>& at, Derivatives<Real>& out) const override {
    for (std::size_t k = 0; k < at.radii.size(); ++k) {
      const auto best = series.radial(kerr_, {at.radii[k]}, at.order, Fit::best);
      const auto other = series.radial(kerr_, {at.radii[k]}, at.order, Fit::other);
      std::size_t j = 0;
      for (auto row = series.rows.begin(); row != series.rows.end(); ++row, ++j) {
        Real factorial = 1;
        for (int n = 0; n <= at.order; factorial *= ++n) {
          out(row->first - std::abs(series.spin), n, k) = join(best[j][n].times(factorial));
          const Complex<Real> error = join((other[j][n] - best[j][n]).times(factorial));
          if (abs(error) > abs(out.error(n, k))) out.error(n, k) = error;
        }
      }
    }
  }

  StationarySeries<Work> series;

 private:
  Kerr<Real> kerr_;
};

template <class Real>
void add_stationary(Inputs<Real>& inputs, const ghp::AnyField& field, const Kerr<Real>& kerr,
                    const StationarySeries<WorkingType<Real>>& series) {
  inputs.data().require_black_hole(kerr);
  Term<Real> term =
      inputs.checked(field, {.l = series.l_max()}, std::make_shared<const StationaryInput<Real>>(kerr, series));
  term.l_first = std::abs(series.spin);
  inputs.data().add(std::move(term));
  inputs.data().kerr = kerr;
}

}  // namespace teuksep::detail
