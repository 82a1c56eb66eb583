// A second translation unit beside one_source.cpp. These names clash if the library declares any globally.
#include <teuksep/teuksep.hpp>

int rho, tau, pi, thorn, edth, ghp, detail, limits, version, leg, Complex, Field, Plan, Modes, Inputs, Kerr, Basis;

bool leibniz_rule_holds() {
  const teuksep::ghp::Field<0, 0> f("f");
  return held(teuksep::ghp::thorn(f * f) - 2 * f * teuksep::ghp::thorn(f)).is_zero();
}
