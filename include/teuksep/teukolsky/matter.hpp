// Matter on Kerr: stress-energy tensors and the Maxwell field.
#pragma once

#include "teuksep/teukolsky/einstein.hpp"

namespace teuksep::ghp {

/// The Killing vector d/dt.
Tensor<1> time_translation();

/// T_ab = (density + pressure) u_a u_b + pressure g_ab.
template <Operand Density, Operand Pressure>
Tensor<2> perfect_fluid(const Density& density, const Pressure& pressure, const Tensor<1>& u) {
  return {"ab", (detail::lifted(density) + pressure) * u("a") * u("b") + pressure * metric()("ab")};
}

/// T_ab of a real scalar field whose equation is (box - mass^2) phi = 0.
template <Weighted Phi, Operand Mass>
Tensor<2> scalar_stress_energy(const Phi& phi, const Mass& mass) {
  const Tensor<1> d = nabla(phi);
  const Expression<0, 0> lagrangian = (d("c") * d("c")).scalar() + pow<2>(mass * phi);
  return named("T", Tensor<2>("ab", d("a") * d("b") - lagrangian * metric()("ab") / 2));
}

/// T_ab of a complex scalar field with the same equation: 2 d_(a conj(phi) d_b) phi - g (|d phi|^2 + mass^2 |phi|^2).
template <Weighted Phi, Operand Mass>
Tensor<2> complex_scalar_stress_energy(const Phi& phi, const Mass& mass) {
  const Tensor<1> d = nabla(phi);
  const Tensor<1> conjugate = bar(d);
  const Expression<0, 0> lagrangian = (conjugate("c") * d("c")).scalar() + (mass * bar(phi)) * (mass * phi);
  return named("T", Tensor<2>("ab", conjugate("a") * d("b") + conjugate("b") * d("a") - lagrangian * metric()("ab")));
}

/// Box phi.
template <Weighted Phi>
Expression<0, 0> wave_operator(const Phi& phi) {
  return nabla(nabla(phi))("aa").scalar();
}

/// The first-order change of box phi under h: -h^ab nabla_a nabla_b phi - C^ca_a nabla_c phi.
template <Weighted Phi>
Expression<0, 0> wave_operator_change(const Tensor<2>& h, const Phi& phi) {
  const Tensor<1> d = nabla(phi);
  return -(h("ab") * nabla(d)("ab") + lorenz_condition(h)("c") * d("c")).scalar();
}

/// F_ab = nabla_a A_b - nabla_b A_a.
Tensor<2> field_strength(const Tensor<1>& potential);

/// nabla^b F_ab, which is 4 pi J_a in Gaussian units.
Tensor<1> maxwell_operator(const Tensor<1>& potential);

/// Its first-order change under h, with A_a held fixed.
Tensor<1> maxwell_operator_change(const Tensor<2>& h, const Tensor<1>& potential);

/// T_ab of a real Maxwell field, in Gaussian units.
Tensor<2> maxwell_stress_energy(const Tensor<1>& potential);

/// phi_0 = F(l,m), phi_1 = (F(l,n) + F(mb,m)) / 2 and phi_2 = F(mb,n), for Spin = 1, 0 and -1.
template <int Spin>
  requires(Spin >= -1 && Spin <= 1)
Expression<2 * Spin, 0> maxwell_scalar(const Tensor<1>& potential) {
  const Tensor<2> f = field_strength(potential);
  if constexpr (Spin == 1)
    return f(leg::l, leg::m);
  else if constexpr (Spin == 0)
    return (f(leg::l, leg::n) + f(leg::mb, leg::m)) / 2;
  else
    return f(leg::mb, leg::n);
}

}  // namespace teuksep::ghp

#ifndef TEUKSEP_COMPILED
#include "teuksep/teukolsky/matter-inl.hpp"
#endif
