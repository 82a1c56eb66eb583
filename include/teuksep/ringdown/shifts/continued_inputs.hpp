// Continues the other inputs of a source to complex r. Each is sampled at real radii, where the pipeline gives the
// modes of any kind of input, and is fitted by a StationarySeries. The orders p and q are read off next to both ends.
#pragma once

#include <cmath>

#include "teuksep/pipeline/plan.hpp"
#include "teuksep/ringdown/shifts/stationary_series.hpp"

namespace teuksep::detail {

template <class Real>
class InputContinuation {
  using Work = WorkingType<Real>;
  using Z = Split<Work>;

 public:
  InputContinuation(const Symbol& symbol, const Kerr<Real>& kerr, const Inputs<Real>& inputs)
      : symbol_(symbol), kerr_(kerr), inputs_(inputs) {
    for (const Term<Real>& term : inputs.data().terms)
      if (term.field.name == symbol.name) l_max_ = std::max(l_max_, term.mode.l + 4);
  }

  StationarySeries<Work> series() {
    if (const std::optional<StationarySeries<Work>> own = as_given(symbol_)) return *own;
    if (const std::optional<StationarySeries<Work>> own = as_given(symbol_.conjugated())) return own->conjugate();
    StationarySeries<Work> result{symbol_.weight.spin()};
    if (symbol_.role == Symbol::Role::constant) {
      result.rows[0].fill({sample({kerr_.mass()}).rows[0][0]});
      return result;
    }
    const Real gap = kerr_.outer_horizon() - kerr_.inner_horizon();
    const Samples ends = sample({Real(kerr_.outer_horizon() + gap * 1e-5), Real(kerr_.outer_horizon() + gap * 1e-4),
                                 Real(kerr_.mass() * 1e5), Real(kerr_.mass() * 1e6)});
    const double pole = power(ends.size(0), ends.size(1));
    const double growth = power(ends.size(3), ends.size(2));
    result.q = static_cast<int>(std::ceil(pole - 0.02));
    result.p = static_cast<int>(std::ceil(growth - 0.02));
    for (int count = 48;
         std::max(pole, growth) < limits::derivative_order && count < 16 * std::numeric_limits<Real>::digits10;
         count *= 2)
      if (fit(count, result)) return result;
    fail(symbol_.name,
         " must be a series in 1 / r from the horizon to infinity, times whole powers of r and 1 / Delta below ",
         limits::derivative_order, ", but is not. It grows with the power ", std::round(100 * pole) / 100,
         " at the horizon, and ", std::round(100 * growth) / 100, " far away");
  }

 private:
  struct Samples {
    std::vector<std::vector<Z>> rows;  ///< [l][radius]
    std::vector<double> errors;

    [[nodiscard]] double size(std::size_t k) const {
      double sum = 0;
      for (const std::vector<Z>& row : rows) sum += row.empty() ? 0 : size_of_number(row[k]);
      return sum;
    }
  };
  /// A plan reads the weight from the graph.
  struct Source {
    static constexpr int p = 0, q = 0;
    Graph root;
    [[nodiscard]] const Graph& graph() const { return root; }
  };

  [[nodiscard]] std::optional<StationarySeries<Work>> as_given(const Symbol& field) const {
    const std::vector<Term<Real>>& terms = inputs_.data().terms;
    const auto is_its = [&](const Term<Real>& x) { return x.field == field; };
    if (std::count_if(terms.begin(), terms.end(), is_its) != 1) return std::nullopt;
    const auto* own =
        dynamic_cast<const StationaryInput<Real>*>(std::find_if(terms.begin(), terms.end(), is_its)->input.get());
    return own == nullptr ? std::nullopt : std::optional(own->series);
  }

  /// From the sizes at two radii, of which the first is ten times as near to the end. What falls counts as a constant.
  /// A power that is too high only costs digits, and the fit fails for one that is too low or not whole.
  static double power(double near, double farther) {
    return near > farther && farther > 0 ? std::log10(near / farther) : 0;
  }

  /// The errors count the rounding inside a callable too. It shows when every fourth r changes in its last bits.
  Samples sample(const std::vector<Real>& radii) {
    std::vector<Real> all = radii;
    for (std::size_t k = 0; k < radii.size(); k += 4) all.push_back(radii[k] * (1 + 3 * epsilon<Real>()));
    Samples x = values_at(all);
    for (std::size_t k = 0; k < radii.size(); ++k)
      for (const std::vector<Z>& row : x.rows)
        if (!row.empty()) x.errors[k] += size_of_number(row[radii.size() + k / 4] - row[k / 4 * 4]) / 2;
    // The last two l must be below that.
    for (std::size_t k = 0; k < radii.size() && std::ssize(x.rows) > l_max_; ++k) {
      const double tail = size_of_number(x.rows[l_max_][k]) + size_of_number(x.rows[l_max_ - 1][k]);
      if (tail <= 4 * x.errors[k] + 16 * static_cast<double>(epsilon<Real>()) * x.size(k)) continue;
      require<NotConverged>(l_max_ < 200, symbol_.name, " must be smooth in theta, but needs more than l = ", l_max_);
      l_max_ *= 2;
      return sample(radii);
    }
    return x;
  }

  /// In the Kinnersley tetrad.
  [[nodiscard]] Samples values_at(const std::vector<Real>& radii) const {
    Samples x{{}, std::vector<double>(radii.size())};
    if (!symbol_.is_field()) {
      x.rows.emplace_back();
      for (const Real& r : radii) {
        const Complex<Real> value = inputs_.data().scalar(symbol_)(Taylor<Real>(r, 0)).value();
        require(is_finite(value), symbol_.name, " must be finite, but is ", value, " at r = ", r);
        x.rows[0].push_back(rounded_to<Work>(split<Real>(value)).times(over_y00<Work>()));
      }
      return x;
    }
    const Modes<Real> modes =
        decompose_source(Source{graph::symbol(symbol_)}, kerr_, inputs_, radii,
                         {.l_max = l_max_, .basis = Basis::spherical, .threads = 1, .warn = {}, .estimate_error = true})
            .converted({});
    for (const Frequency<Real>& own : modes.frequencies())
      require(own.m == 0 && own.omega == Complex<Real>(0), symbol_.name,
              " must be stationary and axisymmetric, but has a mode with m = ", own.m, " and omega = ", own.omega);
    if (!modes.contains(0, {})) return x;
    x.rows.resize(l_max_ + 1);
    for (int l = modes.l_min(0); l <= l_max_; ++l)
      for (const Complex<Real>& value : modes.at(l, 0)) x.rows[l].push_back(rounded_to<Work>(split<Real>(value)));
    const std::vector<Real> errors = modes.error(0);
    for (std::size_t k = 0; k < radii.size(); ++k) x.errors[k] = static_cast<double>(errors[k]);
    return x;
  }

  /// Whether the last half of the coefficients has come down to the noise of the samples. Each row is cut there, and
  /// the other fit adds that noise to it and to two more terms.
  bool fit(int count, StationarySeries<Work>& result) {
    std::vector<Work> cosines;  // of pi k / (2 count)
    cosines.reserve(4 * count);
    for (int k = 0; k < 4 * count; ++k) cosines.emplace_back(cos(Work(pi<Work>() * k / (2 * count))));
    std::vector<Real> radii;
    radii.reserve(count);
    for (int k = 0; k < count; ++k)
      radii.push_back(2 * kerr_.outer_horizon() / static_cast<Real>(1 + cosines[2 * k + 1]));
    Samples x = sample(radii);
    std::vector<std::vector<Z>> coefficients(x.rows.size(), std::vector<Z>(count));
    double size = 0;
    double noise = 0;
    for (int k = 0; k < count; ++k) {
      const Real& r = radii[k];
      const Real scale = integer_power<Real>(kerr_.outer_horizon() / r, result.p) *
                         integer_power<Real>(kerr_.delta(r) / (r * r), result.q);
      size = std::max(size, x.size(k) * static_cast<double>(scale));
      noise += x.errors[k] * static_cast<double>(scale) / count;
      for (std::size_t l = 0; l < x.rows.size(); ++l)
        for (int n = 0; n < count && !x.rows[l].empty(); ++n)
          coefficients[l][n].add_product(
              Work(cosines[n * (2 * k + 1) % (4 * count)] * Work(scale) * (n == 0 ? 1 : 2) / count), x.rows[l][k]);
    }
    double plateau = 0;
    for (const std::vector<Z>& row : coefficients)
      for (int n = count / 2; n < count; ++n) plateau = std::max(plateau, size_of_number(row[n]));
    const double rounding = static_cast<double>(epsilon<Real>()) * size;
    if (plateau > 4 * noise + 64 * rounding) return false;
    const double floor = 2 * plateau + rounding / 4;
    for (std::size_t l = 0; l < coefficients.size(); ++l) {
      std::vector<Z> best = coefficients[l];
      while (!best.empty() && size_of_number(best.back()) <= floor + noise) best.pop_back();
      if (best.empty()) continue;
      std::vector<Z> other = best;
      other.resize(best.size() + 2);
      for (std::size_t n = 0; n < other.size(); ++n)
        other[n] += split<Work>(phase<Work>(Work(n * n + l))).times(Work(floor + noise));
      result.rows[static_cast<int>(l)] = {std::move(best), std::move(other)};
    }
    return true;
  }

  Symbol symbol_;
  const Kerr<Real>& kerr_;
  const Inputs<Real>& inputs_;
  int l_max_ = 16;
};

/// Adds the symbols of a program that `known` and `skipped` lack.
template <class Real>
void continue_inputs(const SeriesProgram& program, const std::map<Symbol, int>& skipped, const Kerr<Real>& kerr,
                     const Inputs<Real>& inputs, StationarySymbols<WorkingType<Real>>& known) {
  inputs.data().require_black_hole(kerr);
  require(!inputs.data().chart && inputs.frame().domain == Domain::frequency,
          "the other inputs of a shift must be in the frequency domain, and on no chart");
  require(!inputs.data().has_arrays(),
          "the other inputs of a shift must be callables or our own modes, not arrays: it chooses its own radii");
  for (const auto& entry : program.symbols)
    if (!skipped.contains(entry.first) && !known.contains(entry.first))
      known[entry.first] = InputContinuation<Real>(entry.first, kerr, inputs).series();
}

}  // namespace teuksep::detail
