// Modes of the master variable as inputs. With R sS_lm for the mode, the fields are
//     psi_0, phi_0, a scalar: R sS_lm        phi_2, psi_4: zeta^(2s) R sS_lm,
//     a Hertz potential with s < 0: R sS_lm        one with s > 0: zeta^(2s) R sS_lm.
#pragma once

#include "teuksep/pipeline/plan.hpp"
#include "teuksep/radial/inputs/completion.hpp"
#include "teuksep/spheroidal/harmonic.hpp"

namespace teuksep {

namespace detail {

template <class Real>
void prepare_master_mode(Inputs<Real>& inputs, const ghp::AnyField& field, const Kerr<Real>& kerr, int s) {
  require(field.spin_weight() == s && field.boost() == s, field.name(), " has the weight ", field.symbol().weight,
          ", but a mode of spin ", s, " needs {", 2 * s, ",0}");
  require(inputs.frame().domain == Domain::frequency, "a radial solution belongs to the frequency domain");
  inputs.data().require_black_hole(kerr);
}

template <class Real>
void add_master_mode(Inputs<Real>& inputs, const ghp::AnyField& field, const RadialMode<Real>& x, int rho_power, int k,
                     int n) {
  prepare_master_mode(inputs, field, x.kerr(), x.spin_weight());
  inputs.add(field, {x.l(), x.m(), x.omega(), rho_power, 0, Basis::spheroidal, 0, {}, k, n}, x);
  inputs.data().kerr = x.kerr();
}

template <class Real>
void add_master_mode(Inputs<Real>& inputs, const ghp::AnyField& field, const Kerr<Real>& kerr, Mode<Real> mode,
                     std::vector<Samples<Real>> derivatives, int rho_power) {
  const int s = field.spin_weight();
  prepare_master_mode(inputs, field, kerr, s);
  if (inputs.data().lattice && mode.omega == Complex<Real>(0))
    mode.omega = inputs.data().lattice->omega({mode.m, mode.k, mode.n});
  require(!inputs.data().chart, "R and its slope complete a mode only in a plain frame, not on a chart");
  require_radial_limits(kerr, s, mode.l, mode.m, mode.omega);
  require(mode.rho_power == 0 && mode.rho_bar_power == 0 && !mode.spheroidicity, "a mode of ", field.name(),
          " that solves the Teukolsky equation must state only l, m and omega");
  mode.rho_power = rho_power;
  mode.basis = Basis::spheroidal;
  const Complex<Real> lambda =
      SpheroidalHarmonic<Real>(s, mode.l, mode.m, Complex<Real>(kerr.a()) * mode.omega).lambda();
  const auto equation = std::make_shared<const Completion<Real>>(
      RadialEquation<Real>(kerr, s, mode.m, split<Real>(mode.omega), split<Real>(lambda)), inputs.frame());
  inputs.add_arrays(field, mode, std::move(derivatives), {.equation = equation});
  inputs.data().kerr = kerr;
}

inline int teukolsky_rho_power(const ghp::AnyField& field) { return std::max(0, -2 * field.spin_weight()); }
inline int hertz_rho_power(const ghp::AnyField& field) { return std::min(0, -2 * field.spin_weight()); }

}  // namespace detail

/// Adds one of our modes. A run then separates each radius in the frame that keeps its digits, and gives the result in
/// the frame of the inputs. On a lattice, k and n are its label.
template <RealNumber Real>
void add_teukolsky_mode(Inputs<Real>& inputs, const ghp::AnyField& field, const RadialMode<Real>& mode,
                        detail::WholeNumber k = 0, detail::WholeNumber n = 0) {
  detail::add_master_mode(inputs, field, mode, detail::teukolsky_rho_power(field), k, n);
}
/// The same for a Hertz potential: R sS_lm at s < 0, and zeta^(2s) R sS_lm at s > 0.
template <RealNumber Real>
void add_hertz_mode(Inputs<Real>& inputs, const ghp::AnyField& potential, const RadialMode<Real>& mode,
                    detail::WholeNumber k = 0, detail::WholeNumber n = 0) {
  detail::add_master_mode(inputs, potential, mode, detail::hertz_rho_power(potential), k, n);
}

/// Adds a homogeneous solution from its arrays {R, R'}, in the frame of the inputs. The equation gives the higher
/// r-derivatives.
template <RealNumber Real>
void add_teukolsky_mode(Inputs<Real>& inputs, const ghp::AnyField& field, const Kerr<Real>& kerr,
                        const std::type_identity_t<Mode<Real>>& mode,
                        std::type_identity_t<std::vector<Samples<Real>>> derivatives) {
  detail::add_master_mode(inputs, field, kerr, mode, std::move(derivatives), detail::teukolsky_rho_power(field));
}
template <RealNumber Real>
void add_hertz_mode(Inputs<Real>& inputs, const ghp::AnyField& potential, const Kerr<Real>& kerr,
                    const std::type_identity_t<Mode<Real>>& mode,
                    std::type_identity_t<std::vector<Samples<Real>>> derivatives) {
  detail::add_master_mode(inputs, potential, kerr, mode, std::move(derivatives), detail::hertz_rho_power(potential));
}

}  // namespace teuksep
