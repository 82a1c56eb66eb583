// The Weyl tensor of g + h, and the Weyl scalars on a null tetrad of g + h. With C_abc the change of the connection,
//     Riemann[g + h]_abcd = R_abcd + (h_ae R^e_bcd + nabla_c C_adb - nabla_d C_acb) + (C_eda C^e_cb - C_eca C^e_db) +
//     ...
#pragma once

#include "teuksep/teukolsky/operators.hpp"
#include "teuksep/teukolsky/tetrad.hpp"

namespace teuksep::ghp {

/// The Weyl tensor of Kerr, which is its Riemann tensor: psi2 (U V + V U + W W) plus the conjugate, with the
/// bivectors U = l ^ m, V = mb ^ n and W = l ^ n - m ^ mb.
Tensor<4> weyl_tensor();

}  // namespace teuksep::ghp

namespace teuksep::detail {

/// The first-order change in the components of a tensor when the legs change.
ghp::Tensor<4> change_by_legs(const ghp::Tensor<2>& e, const ghp::Tensor<4>& t);

/// The legs of psi_0 to psi_4.
inline constexpr std::array<std::array<int, 4>, 5> weyl_legs{
    {{0, 2, 0, 2}, {0, 1, 0, 2}, {0, 2, 3, 1}, {0, 1, 3, 1}, {1, 3, 1, 3}}};

/// psi_0 V V - psi_1 (V W + W V) + psi_2 (U V + V U + W W) - psi_3 (U W + W U) + psi_4 U U.
ghp::Tensor<4> half_weyl_tensor(const std::array<Graph, 5>& psi);

/// The Riemann tensor is the Weyl tensor plus wedge(g, schouten(Ricci)).
ghp::Tensor<4> wedge(const ghp::Tensor<2>& g, const ghp::Tensor<2>& s);
ghp::Tensor<2> schouten(const ghp::Tensor<2>& ricci);

/// The component of a Weyl tensor that is psi_(2 - Spin).
template <int Spin>
ghp::Expression<2 * Spin, 0> weyl_component(const ghp::Tensor<4>& t) {
  return ghp::Expression<2 * Spin, 0>(t.at({weyl_legs[2 - Spin].begin(), weyl_legs[2 - Spin].end()}));
}

/// With D for change_by_legs, the quadratic part of the components is d2R + D dR + D D R / 2. What the legs change at
/// second order meets only components of R that vanish, and the Ricci parts have none on these legs.
ghp::Tensor<4> scalar_pairing(const Perturbation& x, const Perturbation& y, ghp::TetradChoice tetrad);

}  // namespace teuksep::detail

namespace teuksep::ghp {

/// dC[h], with all indices down.
Tensor<4> linear_weyl(const Tensor<2>& h);

/// d2C[h,h].
Tensor<4> quadratic_weyl(const Tensor<2>& h);

/// The symmetric bilinear form d2C[h,k].
Tensor<4> quadratic_weyl(const Tensor<2>& h, const Tensor<2>& k);

/// The first-order change of psi_(2 - Spin). Only psi_1 and psi_3 depend on the choice of the tetrad.
template <int Spin>
  requires TeukolskySpin<Spin>
Expression<2 * Spin, 0> weyl_scalar(const Tensor<2>& h, TetradChoice tetrad) {
  return detail::weyl_component<Spin>(linear_weyl(h) + detail::change_by_legs(tetrad_change(h, tetrad), weyl_tensor()));
}

/// d2psi_0[h,h] (Spin = 2) and d2psi_4[h,h] (Spin = -2). The whole second-order scalar adds weyl_scalar(h2).
template <int Spin>
  requires GravitationalSpin<Spin>
Expression<2 * Spin, 0> quadratic_weyl_scalar(const Tensor<2>& h, TetradChoice tetrad) {
  const detail::Perturbation x{h};
  return named("d2psi", detail::weyl_component<Spin>(detail::scalar_pairing(x, x, tetrad)));
}

/// The symmetric bilinear form.
template <int Spin>
  requires GravitationalSpin<Spin>
Expression<2 * Spin, 0> quadratic_weyl_scalar(const Tensor<2>& h, const Tensor<2>& k, TetradChoice tetrad) {
  const detail::Perturbation x{h};
  const detail::Perturbation y{k};
  return named(
      "d2psi",
      detail::weyl_component<Spin>(detail::scalar_pairing(x, y, tetrad) + detail::scalar_pairing(y, x, tetrad)) / 2);
}

/// The master source of the whole second-order Weyl scalar, in any gauge: that of Campanelli and Lousto.
template <int Spin>
  requires GravitationalSpin<Spin>
Expression<2 * Spin, 0> full_second_order_source(const Tensor<2>& h, TetradChoice tetrad, const Tensor<2>& t2 = {}) {
  return second_order_source<Spin>(h, t2) +
         master_operator<Spin>()(pow(zeta, std::max(0, -2 * Spin)) * quadratic_weyl_scalar<Spin>(h, tetrad));
}

}  // namespace teuksep::ghp

#ifndef TEUKSEP_COMPILED
#include "teuksep/teukolsky/weyl-inl.hpp"
#endif
