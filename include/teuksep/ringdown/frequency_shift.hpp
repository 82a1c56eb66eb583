// First-order shifts d omega / d epsilon of quasinormal frequencies. See docs/shifts.md.
#pragma once

#include "teuksep/ringdown/shifts/background_solver.hpp"
#include "teuksep/ringdown/shifts/branches.hpp"
#include "teuksep/ringdown/shifts/potential.hpp"

namespace teuksep {

namespace detail {

template <class Real>
Estimate<Real> precompiled_potential_shift(const QuasinormalMode<Real>& mode, const Potential<Real>& potential,
                                           const ShiftOptions& options);
template <class Real>
Estimate<Real> precompiled_source_shift(const QuasinormalMode<Real>& mode, const Graph& source, const Symbol& field,
                                        const Inputs<Real>& inputs, const ShiftOptions& options);
template <class Real>
BranchShifts<Real> precompiled_branch_shifts(const QuasinormalMode<Real>& mode, const BackgroundChange<Real>& change,
                                             const ShiftOptions& options);
template <class Real>
BackgroundChange<Real> precompiled_background(const Kerr<Real>& kerr, const ghp::Tensor<2>& equation,
                                              const Inputs<Real>& inputs, const ShiftOptions& options);

}  // namespace detail

/// Of (R_s + epsilon V) R = 0. V is a function of a complex r. It is analytic for Re r > 0.9 M but for a pole at r+,
/// and grows at most as a power.
template <RealNumber Real>
Estimate<Real> frequency_shift(const QuasinormalMode<Real>& mode,
                               const std::type_identity_t<detail::Potential<Real>>& potential,
                               const ShiftOptions& options = {}) {
  if constexpr (detail::PrecompiledIn32Digits<Real>)
    return detail::precompiled_potential_shift<Real>(mode, potential, options);
  else
    return detail::find_potential_shift<Real>(mode, potential, options);
}

/// Of (R_s + Theta_s) Psi = epsilon source. The source is linear in the field, which stands for the master variable
/// Psi. The inputs give all else that it holds, which is stationary and axisymmetric.
template <RealNumber Real, ghp::Weighted Source>
Estimate<Real> frequency_shift(const QuasinormalMode<Real>& mode, const Source& source, const ghp::AnyField& field,
                               const std::type_identity_t<Inputs<Real>>& inputs = {},
                               const ShiftOptions& options = {}) {
  if constexpr (detail::PrecompiledIn32Digits<Real>)
    return detail::precompiled_source_shift(mode, source.graph(), field.symbol(), inputs, options);
  else
    return detail::find_source_shift(mode, source.graph(), field.symbol(), inputs, options);
}

/// Of gravity with the changed equation (s = +-2), or of a Maxwell field (+-1) or a scalar (0) on the changed metric.
/// A scalar has one mode, whose shift is in both branches.
template <RealNumber Real>
BranchShifts<Real> branch_shifts(const QuasinormalMode<Real>& mode,
                                 const std::type_identity_t<BackgroundChange<Real>>& change,
                                 const ShiftOptions& options = {}) {
  if constexpr (detail::PrecompiledIn32Digits<Real>)
    return detail::precompiled_branch_shifts(mode, change, options);
  else
    return detail::find_branch_shifts(mode, change, options);
}

/// The black hole of G + epsilon E = 0 with the M and J of this one. E is a generic formula, and the inputs give its
/// constants and fields.
template <RealNumber Real>
BackgroundChange<Real> stationary_background(const Kerr<Real>& kerr, const ghp::Tensor<2>& equation,
                                             const std::type_identity_t<Inputs<Real>>& inputs = {},
                                             const ShiftOptions& options = {}) {
  if constexpr (detail::PrecompiledIn32Digits<Real>)
    return detail::precompiled_background(kerr, equation, inputs, options);
  else
    return detail::find_background(kerr, equation, inputs, options);
}

}  // namespace teuksep
