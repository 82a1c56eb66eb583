// What the component `compiled` holds of the pipeline, at TEUKSEP_PRECISION. The headers only declare these.
#pragma once

#include "teuksep/pipeline/plan.hpp"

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
std::shared_ptr<const Runner<Real>> precompiled_stages(const Graph& source, const Kerr<Real>& kerr,
                                                       const Inputs<Real>& inputs, const Options<Real>& options) {
  return std::make_shared<const Stages<Real>>(source, kerr, inputs, options);
}

template <class Real>
std::shared_ptr<const Runner<Real>> precompiled_runner(const Graph& source, const Kerr<Real>& kerr,
                                                       const Inputs<Real>& inputs, const Options<Real>& options) {
  return choose_runner(source, kerr, inputs, options);
}

template <class Real>
ProjectedRows<Real> precompiled_projected_rows(const RowRequest<Real>& request) {
  return make_projected_rows(request);
}

using Listed = TEUKSEP_PRECISION;

template Eigenpair<Listed> SpheroidalSolver<Listed>::precompiled_solve(int);
template Eigenpair<Listed> SpheroidalSolver<Listed>::precompiled_nearest(const Split<Listed>&);
template decltype(precompiled_runner<Listed>) precompiled_runner<Listed>;
template decltype(precompiled_projected_rows<Listed>) precompiled_projected_rows<Listed>;
template decltype(precompiled_stages<Listed>) precompiled_stages<Listed>;

}  // namespace teuksep::detail
