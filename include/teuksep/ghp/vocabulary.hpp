// The derivatives and background scalars of Kerr. A trailing _p is a prime. See docs/conventions.md.
#pragma once

#include "teuksep/ghp/operator.hpp"

// Every program compiles these formulas. As graphs they cost it 50 functions fewer than as typed expressions.
namespace teuksep::detail::graph {

/// psi2 / rho^3.
inline Graph held_psi() { return times(scalar(Scalar::psi2), power(power(scalar(Scalar::rho), 3), -1)); }

/// -1 / (2 (rho zeta)^2).
inline Graph held_rho_p() {
  return scaled(Rational(-1) / 2, power(times(scalar(Scalar::rho), scalar(Scalar::zeta)), -2));
}

/// thorn / unit.
inline Graph d_r() { return times(power(scalar(Scalar::unit), -1), derivative(Derivative::thorn, hole())); }

}  // namespace teuksep::detail::graph

namespace teuksep::ghp {

/// The GHP derivatives along l, n, m and mbar:
inline const Operator<1, 1> thorn{detail::Derivative::thorn};
inline const Operator<-1, -1> thorn_p{detail::Derivative::thorn_p};
inline const Operator<1, -1> edth{detail::Derivative::edth};
inline const Operator<-1, 1> edth_p{detail::Derivative::edth_p};

/// The spin coefficients of Kerr, and its Weyl scalar. A trailing _p is a prime:
inline const Expression<1, 1> rho{detail::graph::scalar(detail::Scalar::rho)};
inline const Expression<-1, -1> rho_p{detail::graph::scalar(detail::Scalar::rho_p)};
inline const Expression<1, -1> tau{detail::graph::scalar(detail::Scalar::tau)};
inline const Expression<-1, 1> tau_p{detail::graph::scalar(detail::Scalar::tau_p)};
inline const Expression<0, 0> psi2{detail::graph::scalar(detail::Scalar::psi2)};
/// r - i a cos(theta).
inline const Expression<0, 0> zeta{detail::graph::scalar(detail::Scalar::zeta)};

/// Exact numbers:
inline const Expression<0, 0> imag_unit{detail::graph::scalar(detail::Scalar::i)};
inline const Expression<0, 0> sqrt2{detail::graph::scalar(detail::Scalar::sqrt2)};
inline const Expression<0, 0> pi{detail::graph::scalar(detail::Scalar::pi)};

/// M, a, r, a cos(theta), Delta and Sigma:
inline const Expression<0, 0> kerr_mass{detail::graph::scalar(detail::Scalar::mass)};
inline const Expression<0, 0> kerr_spin{detail::graph::scalar(detail::Scalar::spin)};
inline const Expression<0, 0> kerr_r{detail::graph::scalar(detail::Scalar::radius)};
inline const Expression<0, 0> kerr_a_cos{detail::graph::scalar(detail::Scalar::a_cos)};
inline const Expression<0, 0> kerr_delta{detail::graph::scalar(detail::Scalar::delta)};
inline const Expression<0, 0> kerr_sigma{
    detail::graph::times(zeta.graph(), detail::graph::scalar(detail::Scalar::zeta_bar))};

/// Held's operators. The first is his thorn' with a tilde; the other two commute with thorn:
inline const Operator<-1, -1> held_thorn_p{detail::Derivative::held_thorn_p};
inline const Operator<0, -2> held_edth{detail::Derivative::held_edth};
inline const Operator<-2, 0> held_edth_p{detail::Derivative::held_edth_p};

/// Held's scalars, which thorn annihilates. They are -i a sin(theta) / sqrt(2), -2 i a cos(theta), M and -1/2:
inline const Expression<-1, -3> held_tau{detail::graph::scalar(detail::Scalar::tau_held)};
inline const Expression<-1, -1> held_omega{detail::graph::scalar(detail::Scalar::omega_held)};
inline const Expression<-3, -3> held_psi{detail::graph::held_psi()};
inline const Expression<-2, -2> held_rho_p{detail::graph::held_rho_p()};

/// Derivatives of Kinnersley components in outgoing coordinates, and the ladder operators of the harmonics:
inline const Operator<0, 0> d_r{detail::graph::d_r()};
inline const Operator<0, 0> d_u{detail::Derivative::d_u};
inline const Operator<0, 0> a_d_phi{detail::Derivative::d_phi};
inline const Operator<1, -1> edth_hat{detail::Derivative::raise};
inline const Operator<-1, 1> edth_hat_p{detail::Derivative::lower};

}  // namespace teuksep::ghp
