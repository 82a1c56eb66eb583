// The r-derivatives that arrays lack, by differences.
#pragma once

#include <span>

#include "teuksep/core/stencil.hpp"
#include "teuksep/pipeline/samples.hpp"

namespace teuksep {

struct Differences {
  int order = 8;           ///< of accuracy
  bool chebyshev = false;  ///< each piece is a Chebyshev grid: use all of it
};

template <RealNumber Real>
struct Differentiated {
  std::vector<Complex<Real>> values;
  std::vector<Real> errors;  ///< an estimate of the absolute error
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
  for (std::size_t n = 0; n < radii.size(); ++n) {
    detail::require_finite("a sample", samples[n]);
    const detail::Stencil<Real> stencil = grid.stencil(n, k);
    result.values.push_back(detail::join(stencil.derivative(samples.memory(), k)));
    result.errors.push_back(stencil.error(samples.memory(), k));
  }
  return result;
}

/// The radii whose samples a run on `range` reads. A program that streams its inputs loads these.
template <RealNumber Real>
IndexRange stencil_window(std::span<const Real> radii, IndexRange range, const Differences& differences) {
  detail::require_within(range, radii.size());
  return detail::Grid<Real>(radii, differences.order, differences.chebyshev).window(range);
}

}  // namespace teuksep
