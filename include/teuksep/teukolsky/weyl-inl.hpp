// The perturbations of the Weyl tensor, in index notation.
#pragma once

#include "teuksep/core/precompiled.hpp"
#include "teuksep/teukolsky/weyl.hpp"

namespace teuksep::detail {

TEUKSEP_FUNCTION ghp::Tensor<4> half_weyl_tensor(const std::array<Graph, 5>& psi) {
  return ghp::Tensor<4>([&](const std::vector<int>& x) {
    const auto dot = [](int v, int w) { return w == dual_leg(v) ? leg_product(v) : 0; };
    const auto bivectors = [&](int at) {
      const auto wedge = [&](int v, int w) {
        return dot(v, x[at]) * dot(w, x[at + 1]) - dot(w, x[at]) * dot(v, x[at + 1]);
      };
      return std::array{wedge(3, 1), wedge(2, 3) - wedge(0, 1), wedge(0, 2)};  // V, -W and U
    };
    for (int j = 0; j < 3; ++j)
      for (int k = 0; k < 3; ++k)
        if (const int number = bivectors(0).at(j) * bivectors(2).at(k)) return graph::scaled(number, psi.at(j + k));
    return graph::zero(weight_of(x));
  });
}

TEUKSEP_FUNCTION ghp::Tensor<4> linear_riemann(const Perturbation& x) {
  return {"abcd", x.h("ae") * ghp::weyl_tensor()("ebcd") + x.dc("cadb") - x.dc("dacb")};
}

/// A bilinear form, not symmetric, that is the quadratic part of the Riemann tensor on its diagonal.
TEUKSEP_FUNCTION ghp::Tensor<4> riemann_pairing(const Perturbation& x, const Perturbation& y) {
  return {"abcd", x.c("eda") * y.c("ecb") - x.c("eca") * y.c("edb")};
}

TEUKSEP_FUNCTION ghp::Tensor<4> wedge(const ghp::Tensor<2>& g, const ghp::Tensor<2>& s) {
  return {"abcd", g("ac") * s("bd") - g("ad") * s("bc") - g("bc") * s("ad") + g("bd") * s("ac")};
}

TEUKSEP_FUNCTION ghp::Tensor<2> schouten(const ghp::Tensor<2>& ricci) {
  return {"ab", ricci("ab") / 2 - ghp::metric()("ab") * ricci("cc") / 12};
}

TEUKSEP_FUNCTION ghp::Tensor<4> weyl_pairing(const Perturbation& x, const Perturbation& y) {
  const ghp::Tensor<2> ricci = ricci_pairing(x, y);
  const ghp::Tensor<2> second("ab", ricci("ab") / 2 - x.h("ab") * y.ricci("cc") / 12 -
                                        ghp::metric()("ab") * (ricci("cc") - x.h("cd") * y.ricci("cd")) / 12);
  return riemann_pairing(x, y) - wedge(ghp::metric(), second) - wedge(x.h, schouten(y.ricci));
}

TEUKSEP_FUNCTION ghp::Tensor<4> change_by_legs(const ghp::Tensor<2>& e, const ghp::Tensor<4>& t) {
  return {"abcd", e("ae") * t("ebcd") + e("be") * t("aecd") + e("ce") * t("abed") + e("de") * t("abce")};
}

TEUKSEP_FUNCTION ghp::Tensor<4> scalar_pairing(const Perturbation& x, const Perturbation& y, ghp::TetradChoice tetrad) {
  const ghp::Tensor<4> first =
      linear_riemann(y) + ghp::fraction(1, 2) * change_by_legs(tetrad_change(y.h, tetrad), ghp::weyl_tensor());
  return riemann_pairing(x, y) + change_by_legs(tetrad_change(x.h, tetrad), first);
}

}  // namespace teuksep::detail

namespace teuksep::ghp {

TEUKSEP_FUNCTION Tensor<4> weyl_tensor() {
  using detail::graph::zero;
  const Tensor<4> half =
      detail::half_weyl_tensor({zero({4, 0}), zero({2, 0}), psi2.graph(), zero({-2, 0}), zero({-4, 0})});
  return half + bar(half);
}

TEUKSEP_FUNCTION Tensor<4> linear_weyl(const Tensor<2>& h) {
  const detail::Perturbation x{h};
  return detail::linear_riemann(x) - detail::wedge(metric(), detail::schouten(x.ricci));
}

TEUKSEP_FUNCTION Tensor<4> quadratic_weyl(const Tensor<2>& h) {
  const detail::Perturbation x{h};
  return detail::weyl_pairing(x, x);
}

TEUKSEP_FUNCTION Tensor<4> quadratic_weyl(const Tensor<2>& h, const Tensor<2>& k) {
  const detail::Perturbation x{h};
  const detail::Perturbation y{k};
  return fraction(1, 2) * (detail::weyl_pairing(x, y) + detail::weyl_pairing(y, x));
}

}  // namespace teuksep::ghp
