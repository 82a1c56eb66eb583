// How well a stationary h solves dG[h] + E = 0: all ten components, in Carter's frame, between the horizon and 300 r+.
#pragma once

#include "teuksep/ringdown/shifts/stationary_series.hpp"
#include "teuksep/teukolsky.hpp"

namespace teuksep::detail {

class FieldEquationCheck {
 public:
  /// The largest components of Sigma (dG[h] + E), of Sigma E and of h.
  struct Sizes {
    double residual, equation, h;
  };

  /// E is on Kerr.
  FieldEquationCheck(const ghp::Tensor<2>& h, const ghp::Tensor<2>& equation)
      : roots_(components({ghp::kerr_sigma * (linear_einstein(h) + equation), ghp::kerr_sigma * equation, h})),
        program_(roots_, {}) {}

  [[nodiscard]] const SeriesProgram& program() const { return program_; }

  /// An E that changes wholly with the precision is rounding, and counts as zero.
  template <class Work>
  [[nodiscard]] Sizes sizes(const Kerr<Work>& kerr, const StationarySymbols<Work>& symbols) const {
    Sizes x = sizes_in(kerr, symbols);
    const Sizes rough =
        sizes_in(Kerr<double>(static_cast<double>(kerr.mass()), static_cast<double>(kerr.a())), symbols);
    if (std::abs(rough.equation - x.equation) >= x.equation / 2) x = {x.h > 0 ? x.residual : 0, 0, x.h};
    return x;
  }

 private:
  template <class Real, class Work>
  [[nodiscard]] Sizes sizes_in(const Kerr<Real>& kerr, const StationarySymbols<Work>& symbols) const {
    SeriesGrid<Real> grid{kerr, {}, {}};
    for (int k = 0; k < 16; ++k)
      grid.radii.push_back({Real(2 * kerr.outer_horizon() / (1 + std::cos(0.12 + 0.194 * k)))});
    for (int j = 0; j < 12; ++j) grid.angles.emplace_back(0.1 + 0.26 * j);
    set_symbols(grid, symbols, Fit::best);
    const auto values = SeriesEvaluator<Real>(program_).run(grid);
    std::array<double, 3> largest{};
    for (std::size_t n = 0; n < values.size(); ++n) {
      for (std::size_t k = 0; k < grid.radii.size(); ++k) {
        const Real& r = grid.radii[k].re;
        const double boost =
            std::pow(static_cast<double>(kerr.delta(r) / (2 * r * r)), roots_[n]->weight.boost() / 2.0);
        for (const Split<Real>& x : values[n][k]) {
          require<NotConverged>(is_finite(size_of_number(x)), "h and E must be finite, but are not at r = ", r);
          largest.at(n / 10) = std::max(largest.at(n / 10), boost * size_of_number(x));
        }
      }
    }
    return {largest[0], largest[1], largest[2]};
  }

  static std::vector<Graph> components(const std::vector<ghp::Tensor<2>>& tensors) {
    std::vector<Graph> roots;
    for (const ghp::Tensor<2>& x : tensors)
      for (int j = 0; j < 4; ++j)
        for (int k = j; k < 4; ++k) roots.push_back(x.at({j, k}));
    return roots;
  }

  std::vector<Graph> roots_;
  SeriesProgram program_;
};

}  // namespace teuksep::detail
