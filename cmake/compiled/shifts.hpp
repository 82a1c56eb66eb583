// What the component `compiled` holds of the shifts of frequencies. The headers only declare these. All precisions
// share one file, since all may go on in DoubleDouble.
#pragma once

#include "teuksep/ringdown/frequency_shift.hpp"

namespace teuksep::detail {

template <class Real>
Estimate<Real> precompiled_norm(const QuasinormalMode<Real>& mode) {
  return find_norm(mode);
}

template <class Real>
Estimate<Real> precompiled_potential_shift(const QuasinormalMode<Real>& mode, const Potential<Real>& potential,
                                           const ShiftOptions& options) {
  return find_potential_shift<Real>(mode, potential, options);
}

template <class Real>
Estimate<Real> precompiled_source_shift(const QuasinormalMode<Real>& mode, const Graph& source, const Symbol& field,
                                        const Inputs<Real>& inputs, const ShiftOptions& options) {
  return find_source_shift(mode, source, field, inputs, options);
}

template <class Real>
BranchShifts<Real> precompiled_branch_shifts(const QuasinormalMode<Real>& mode, const BackgroundChange<Real>& change,
                                             const ShiftOptions& options) {
  return find_branch_shifts(mode, change, options);
}

template <class Real>
BackgroundChange<Real> precompiled_background(const Kerr<Real>& kerr, const ghp::Tensor<2>& equation,
                                              const Inputs<Real>& inputs, const ShiftOptions& options) {
  return find_background(kerr, equation, inputs, options);
}

}  // namespace teuksep::detail

#define TEUKSEP_HOLD_SHIFTS(Real)                                                         \
  namespace teuksep::detail {                                                             \
  template decltype(precompiled_norm<Real>) precompiled_norm<Real>;                       \
  template decltype(precompiled_potential_shift<Real>) precompiled_potential_shift<Real>; \
  template decltype(precompiled_source_shift<Real>) precompiled_source_shift<Real>;       \
  template decltype(precompiled_branch_shifts<Real>) precompiled_branch_shifts<Real>;     \
  template decltype(precompiled_background<Real>) precompiled_background<Real>;           \
  }
