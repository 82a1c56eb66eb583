// The r-derivatives that arrays lack, by differences.
#pragma once

#include <span>

#include "teuksep/core/pack_stencil.hpp"
#include "teuksep/pipeline/samples.hpp"

namespace teuksep {

/// How r-derivatives are taken from arrays.
struct Differences {
  int order = 8;           ///< of accuracy
  bool chebyshev = false;  ///< each piece is a Chebyshev grid: use all of it
};

/// What differentiate returns.
template <RealNumber Real>
struct Differentiated {
  std::vector<Complex<Real>> values;  ///< at each radius
  std::vector<Real> errors;           ///< an estimate of the absolute error
};

/// The k-th derivative of samples at every radius, as a run computes it.
template <RealNumber Real>
Differentiated<Real> differentiate(std::span<const Real> radii, const Samples<Real>& samples, detail::WholeNumber k,
                                   const Differences& differences = {}) {
  detail::require_range("the order of the derivative", k, 1, limits::derivative_order);
  detail::require(samples.size() == radii.size(), "there are ", samples.size(), " samples, but ", radii.size(),
                  " radii");
  const detail::Grid<Real> grid(radii, differences.order, differences.chebyshev);
  Differentiated<Real> result;
  for (std::size_t n = 0; n < radii.size(); ++n) detail::require_finite("a sample", samples[n]);
  constexpr std::size_t width = detail::Lanes<Real>::width;
  detail::PackStencil<Real> stencil;
  for (std::size_t first = 0; first < radii.size(); first += width) {
    const int count = static_cast<int>(std::min(width, radii.size() - first));
    stencil.set(grid, first, count, k, 0);
    stencil.read(samples.memory());
    for (int lane = 0; lane < count; ++lane) {
      result.values.push_back(detail::join(detail::get_lane<Real>(stencil.derivative(k), lane)));
      result.errors.push_back(detail::Lanes<Real>::get(stencil.error(k), lane));
    }
  }
  return result;
}

/// The radii whose samples a run on `range` reads. A program that streams its inputs loads these.
template <RealNumber Real>
IndexRange stencil_window(std::span<const Real> radii, IndexRange range, const Differences& differences) {
  detail::require_within(range, radii.size());
  using std::isnan;
  for (const Real& r : radii) detail::require(!isnan(r), "r = ", r, " must be a number");
  const std::vector<Real> finite(radii.size());  // the window does not depend on the radial coordinate
  return detail::Grid<Real>(radii, differences.order, differences.chebyshev, finite).window(range);
}

}  // namespace teuksep
