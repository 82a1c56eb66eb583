// What the component `compiled` holds for each precision. The headers only declare these.
#pragma once

#include "teuksep/pipeline/running/running.hpp"

namespace teuksep::detail {

template <class Real>
Eigenpair<Real> SpheroidalSolver<Real>::precompiled_solve(int l) {
  return by_label(l);
}

template <class Real>
Eigenpair<Real> SpheroidalSolver<Real>::precompiled_nearest(const Split<Real>& guess) {
  return by_guess(guess);
}

template <class Real>
std::shared_ptr<const Runner<Real>> precompiled_runner(const Graph& source, const Kerr<Real>& kerr,
                                                       const Inputs<Real>& inputs, const Options<Real>& options) {
  return std::make_shared<const Stages<Real>>(source, kerr, inputs, options);
}

}  // namespace teuksep::detail
