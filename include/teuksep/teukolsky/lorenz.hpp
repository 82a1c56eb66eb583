// The Lorenz gauge: its field equation, and its vacuum modes from solutions of the Teukolsky equation. The method is
// that of Dolan, Kavanagh and Wardell (arXiv:2108.06344), here from the ingoing Hertz potential. Each potential is a
// time integral, so no 1 / omega appears. A static field is not among these modes.
#pragma once

#include "teuksep/teukolsky/matter.hpp"
#include "teuksep/teukolsky/weyl.hpp"

namespace teuksep::ghp {

/// E[h] = box h_ab + 2 C_acbd h^cd. In the Lorenz gauge it is -2 dR[h].
Tensor<2> lorenz_operator(const Tensor<2>& h);

/// The two-form with f_ln = r and f_mmb = i a cos(theta), for which nabla_c f_ab = g_bc t_a - g_ac t_b.
Tensor<2> principal_tensor();

/// B = thorn zetabar edth. It takes the weight {p,0} to {p + 2,0}.
Operator<2, 0> spin_raising();

/// A_n = (edth + tau) phi and A_mb = (thorn + rho) phi. It solves Maxwell's equations if phi solves the master equation
/// at s = -1.
Tensor<1> reconstructed_potential(const Expression<-2, 0>& phi);

/// d_t^2 reconstructed_metric(P) - L_xi g, with xi = nabla(B B P) / 24 - A[B d_t P] / 6. It has no trace, and is a
/// vacuum solution in the Lorenz gauge if P solves the master equation at s = -2. Add its bar() for a real one.
Tensor<2> lorenz_tensor_mode(const Expression<-4, 0>& p);

/// -L_xi g, with xi = A[d_t phi] - nabla(B phi). The same holds if phi solves the master equation at s = -1.
Tensor<2> lorenz_vector_mode(const Expression<-2, 0>& phi);

/// -L_xi g, with xi_a = f_ab nabla^b H / 2 + 2 nabla_a kappa. It is in the Lorenz gauge if box H = 0 and
/// box kappa = d_t H / 2, and then has the trace d_t H.
Tensor<2> lorenz_scalar_mode(const Expression<0, 0>& h, const Expression<0, 0>& kappa);

}  // namespace teuksep::ghp

#ifndef TEUKSEP_COMPILED
#include "teuksep/teukolsky/lorenz-inl.hpp"
#endif
