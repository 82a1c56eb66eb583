// Derivatives of samples: those of the polynomial through neighbouring radii, from its barycentric form. A radius
// that is listed twice, exactly or up to rounding, is a join, which no stencil crosses.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "teuksep/core/index_range.hpp"
#include "teuksep/core/lagrange.hpp"
#include "teuksep/core/perturbation.hpp"
#include "teuksep/core/strided.hpp"

namespace teuksep::detail {

inline void require_difference_order(int order) {
  require_range("the order of the differences", order, 2, limits::derivative_order);
}

template <class Real>
struct Stencil {
  std::size_t centre = 0;
  std::size_t first = 0;
  /// [k - 1][point] for derivative k. The errors are what leaving out the farthest point would change.
  std::vector<std::vector<Real>> weights, errors;

  [[nodiscard]] Split<Real> derivative(const Strided<Real>& f, int k) const {
    Split<Real> sum;
    for (std::size_t j = 0; j < weights[k - 1].size(); ++j)
      sum.add_product(weights[k - 1][j], f[first + j] - f[centre]);
    return sum;
  }
};

/// Whether radius k repeats the one before. Rounding moves it by little, beside both r and the steps on either side.
template <class Real>
bool is_join(std::span<const Real> radii, std::size_t k) {
  const Real gap = abs(Real(radii[k] - radii[k - 1]));
  if (gap == 0 || k < 2 || k + 1 == radii.size()) return gap == 0;
  return 1e5 * gap < radii[k] && 1e3 * gap < std::min<Real>(radii[k - 1] - radii[k - 2], radii[k + 1] - radii[k]);
}

template <class Real>
class Grid {
 public:
  /// Derivatives are in r, or in a coordinate that has these values at the radii. Then the last radius can be infinite.
  Grid(std::span<const Real> radii, int order, bool chebyshev, std::span<const Real> abscissae = {})
      : radii_(radii), abscissae_(abscissae.empty() ? radii : abscissae), order_(order), chebyshev_(chebyshev) {
    require_difference_order(order);
    for (std::size_t k = 0; k < radii.size(); ++k) {
      require_finite("r", abscissae_[k]);
      if (k == 0) continue;
      if (is_join(radii, k))
        starts_.push_back(k);
      else
        require(radii[k] > radii[k - 1], "to be differenced, radii must increase, but r = ", radii[k], " follows ",
                radii[k - 1]);
    }
    starts_.push_back(radii.size());
  }

  /// All radii on which derivatives in the range can depend.
  [[nodiscard]] IndexRange window(IndexRange range) const {
    if (range.count == 0) return range;
    const std::size_t last = range.first + range.count - 1;
    const std::size_t reach = chebyshev_ ? radii_.size() : order_ + limits::derivative_order + 2 * reruns;
    const std::size_t first = range.first - std::min(reach, range.first - piece(range.first).first);
    return {first, std::min(last + reach + 1, piece(last).first + piece(last).count) - first};
  }

  /// A rerun takes two more points than the run before, or where the piece lacks them, one fewer.
  [[nodiscard]] Stencil<Real> stencil(std::size_t centre, int derivatives, int run = 0) const {
    const IndexRange whole = piece(centre);
    const std::size_t least = chebyshev_ ? derivatives + 2 : (order_ + derivatives) | 1;
    require(whole.count >= least, "the piece of the grid from r = ", radii_[whole.first], " has ", whole.count,
            " radii, but ", derivatives, " derivatives at this order of accuracy need ", least);
    std::size_t size = chebyshev_ ? whole.count : least;
    require_range("the number of radii in a Chebyshev piece", static_cast<long long>(size), 0,
                  limits::chebyshev_points);
    size = size + 2 * run <= whole.count ? size + 2 * run : std::max<std::size_t>(size - run, derivatives + 1);
    const std::size_t first =
        std::min(centre - std::min(size / 2, centre - whole.first), whole.first + whole.count - size);
    const std::span<const Real> x = abscissae_.subspan(first, size);
    const std::size_t at = centre - first;
    std::vector<Real> ratios = lagrange_weights(x, x[at], at);
    for (Real& ratio : ratios) ratio = -ratio;  // the barycentric w_j / w_at
    Stencil<Real> stencil{centre, first, derivative_weights(x, at, ratios, derivatives), {}};
    if (run != 0) return stencil;
    for (const Real& ratio : ratios)
      require(
          !chebyshev_ || abs(ratio) < 4 * size, "the ", size, " radii from r = ", radii_[first], " to ",
          radii_[first + size - 1],
          " must be a Chebyshev grid in r, or in the radial coordinate of the chart, to be differentiated spectrally");
    const Real& farthest = abs(Real(x[at] - x.front())) > abs(Real(x.back() - x[at])) ? x.front() : x.back();
    for (std::size_t j = 0; j < size; ++j) ratios[j] *= (x[j] - farthest) / (x[at] - farthest);
    stencil.errors = derivative_weights(x, at, ratios, derivatives);
    for (int k = 0; k < derivatives; ++k)
      for (std::size_t j = 0; j < size; ++j) stencil.errors[k][j] -= stencil.weights[k][j];
    return stencil;
  }

 private:
  [[nodiscard]] IndexRange piece(std::size_t index) const {
    const auto next = std::upper_bound(starts_.begin(), starts_.end(), index);
    return {*(next - 1), *next - *(next - 1)};
  }

  /// The weights of f_j - f_at.
  static std::vector<std::vector<Real>> derivative_weights(std::span<const Real> x, std::size_t at,
                                                           const std::vector<Real>& ratios, int derivatives) {
    std::vector<std::vector<Real>> weights;
    std::vector<Real> row(x.size());
    Real diagonal = 1;
    for (int k = 1; k <= derivatives; ++k) {
      Real sum = 0;
      for (std::size_t j = 0; j < x.size(); ++j)
        if (j != at) sum += row[j] = k * (ratios[j] * diagonal - row[j]) / (x[at] - x[j]);
      diagonal = -sum;
      weights.push_back(row);
    }
    return weights;
  }

  std::span<const Real> radii_, abscissae_;
  int order_;
  bool chebyshev_;
  std::vector<std::size_t> starts_{0};
};

}  // namespace teuksep::detail
