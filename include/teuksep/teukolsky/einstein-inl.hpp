// The perturbations of the curvature, in index notation.
#pragma once

#include "teuksep/core/precompiled.hpp"
#include "teuksep/teukolsky/einstein.hpp"

namespace teuksep::detail {

TEUKSEP_FUNCTION ghp::Tensor<3> connection_change(const ghp::Tensor<2>& h) {
  const ghp::Tensor<3> dh = nabla(h);
  const ghp::Tensor<3> c("cab", (dh("abc") + dh("bac") - dh("cab")) / 2);
  return named("C", ghp::Tensor<3>([&](const std::vector<int>& legs) {
                 return c.at({legs[0], std::min(legs[1], legs[2]), std::max(legs[1], legs[2])});
               }));
}

TEUKSEP_FUNCTION ghp::Tensor<2> ricci_pairing(const Perturbation& x, const Perturbation& y) {
  return {"ab", x.c("dca") * y.c("dcb") - x.c("dcc") * y.c("dab") - x.h("cd") * (y.dc("cdab") - y.dc("bdac"))};
}

TEUKSEP_FUNCTION ghp::Tensor<2> einstein_pairing(const Perturbation& x, const Perturbation& y) {
  const ghp::Tensor<2> ricci = ricci_pairing(x, y);
  return {"ab", ricci("ab") - ghp::metric()("ab") * (ricci("cc") - x.h("cd") * y.ricci("cd")) / 2 -
                    x.h("ab") * y.ricci("cc") / 2};
}

}  // namespace teuksep::detail

namespace teuksep::ghp {

TEUKSEP_FUNCTION Tensor<2> trace_reversed(const Tensor<2>& h) { return {"ab", h("ab") - metric()("ab") * h("cc") / 2}; }

TEUKSEP_FUNCTION Tensor<2> linear_ricci(const Tensor<2>& h) { return detail::Perturbation{h}.ricci; }

TEUKSEP_FUNCTION Tensor<2> linear_einstein(const Tensor<2>& h) { return trace_reversed(linear_ricci(h)); }

TEUKSEP_FUNCTION Tensor<2> quadratic_ricci(const Tensor<2>& h) {
  const detail::Perturbation x{h};
  return named("d2R", detail::ricci_pairing(x, x));
}

TEUKSEP_FUNCTION Tensor<2> quadratic_einstein(const Tensor<2>& h) {
  const detail::Perturbation x{h};
  return named("d2G", detail::einstein_pairing(x, x));
}

TEUKSEP_FUNCTION Tensor<2> quadratic_ricci(const Tensor<2>& h, const Tensor<2>& k) {
  return named("d2R", detail::symmetrised(detail::ricci_pairing, {h}, {k}));
}

TEUKSEP_FUNCTION Tensor<2> quadratic_einstein(const Tensor<2>& h, const Tensor<2>& k) {
  return named("d2G", detail::symmetrised(detail::einstein_pairing, {h}, {k}));
}

TEUKSEP_FUNCTION Tensor<1> divergence(const Tensor<2>& t) { return {"b", nabla(t)("aab")}; }

TEUKSEP_FUNCTION Tensor<1> lorenz_condition(const Tensor<2>& h) { return divergence(trace_reversed(h)); }

TEUKSEP_FUNCTION Tensor<2> lie_derivative(const Tensor<1>& xi, const Tensor<2>& t) {
  const Tensor<2> dxi = nabla(xi);
  return {"ab", xi("c") * nabla(t)("cab") + t("cb") * dxi("ac") + t("ac") * dxi("bc")};
}

}  // namespace teuksep::ghp
