// The operators and vacuum modes of the Lorenz gauge, in index notation.
#pragma once

#include "teuksep/core/precompiled.hpp"
#include "teuksep/teukolsky/lorenz.hpp"

namespace teuksep::detail {

/// d_u in GHP form, where it has a prime. So what holds it can be taken to either spin, and to the future horizon.
template <int P>
ghp::Expression<P, 0> time_derivative(const ghp::Expression<P, 0>& x) {
  using namespace ghp;
  return zeta * (rho_p * thorn - rho * thorn_p - tau_p * edth + tau * edth_p - fraction(P, 2) * psi2)(x);
}

}  // namespace teuksep::detail

namespace teuksep::ghp {

TEUKSEP_FUNCTION Tensor<2> lorenz_operator(const Tensor<2>& h) {
  return {"ab", nabla(nabla(h))("ccab") + 2 * weyl_tensor()("acbd") * h("cd")};
}

TEUKSEP_FUNCTION Tensor<2> principal_tensor() {
  Tensor<2> half;
  half.set(kerr_r, leg::l, leg::n);
  half.set(imag_unit * kerr_a_cos, leg::m, leg::mb);
  return {"ab", half("ab") - half("ba")};
}

TEUKSEP_FUNCTION Operator<2, 0> spin_raising() { return thorn * bar(zeta) * edth; }

TEUKSEP_FUNCTION Tensor<1> reconstructed_potential(const Expression<-2, 0>& phi) {
  Tensor<1> a;
  a.set((edth + tau)(phi), leg::n);
  a.set((thorn + rho)(phi), leg::mb);
  return a;
}

TEUKSEP_FUNCTION Tensor<2> lorenz_tensor_mode(const Expression<-4, 0>& p) {
  const Operator<2, 0> b = spin_raising();
  const Expression<-4, 0> rate = detail::time_derivative(p);
  const Tensor<1> xi = nabla(b(b(p)) / 24) - reconstructed_potential(b(rate) / 6);
  return reconstructed_metric(detail::time_derivative(rate)) - lie_derivative(xi, metric());
}

TEUKSEP_FUNCTION Tensor<2> lorenz_vector_mode(const Expression<-2, 0>& phi) {
  return -lie_derivative(reconstructed_potential(detail::time_derivative(phi)) - nabla(spin_raising()(phi)), metric());
}

TEUKSEP_FUNCTION Tensor<2> lorenz_scalar_mode(const Expression<0, 0>& h, const Expression<0, 0>& kappa) {
  const Tensor<1> xi("a", principal_tensor()("ab") * nabla(h)("b") / 2 + 2 * nabla(kappa)("a"));
  return -lie_derivative(xi, metric());
}

}  // namespace teuksep::ghp
