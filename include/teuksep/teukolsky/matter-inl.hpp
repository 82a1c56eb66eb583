// The equations and stresses of matter, in index notation.
#pragma once

#include "teuksep/core/precompiled.hpp"
#include "teuksep/teukolsky/matter.hpp"

namespace teuksep::ghp {

TEUKSEP_FUNCTION Tensor<1> time_translation() {
  Tensor<1> t;
  t.set(zeta * rho, leg::l);
  t.set(-zeta * rho_p, leg::n);
  t.set(zeta * tau, leg::m);
  t.set(-zeta * tau_p, leg::mb);
  return t;
}

TEUKSEP_FUNCTION Tensor<2> field_strength(const Tensor<1>& potential) {
  const Tensor<2> d = nabla(potential);
  return {"ab", d("ab") - d("ba")};
}

TEUKSEP_FUNCTION Tensor<1> maxwell_operator(const Tensor<1>& potential) {
  return {"a", nabla(field_strength(potential))("bab")};
}

TEUKSEP_FUNCTION Tensor<1> maxwell_operator_change(const Tensor<2>& h, const Tensor<1>& potential) {
  const Tensor<2> f = field_strength(potential);
  return {"a", -h("bc") * nabla(f)("cab") - detail::connection_change(h)("dba") * f("db") -
                   lorenz_condition(h)("d") * f("ad")};
}

TEUKSEP_FUNCTION Tensor<2> maxwell_stress_energy(const Tensor<1>& potential) {
  const Tensor<2> f = field_strength(potential);
  return named("T", Tensor<2>("ab", (f("ac") * f("bc") - metric()("ab") * (f("cd") * f("cd")) / 4) / (4 * pi)));
}

}  // namespace teuksep::ghp
