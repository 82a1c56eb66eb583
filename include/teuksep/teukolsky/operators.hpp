// The operators of Wald's identity S[E[field]] = O[T[field]], for spin weights 0, +-1 and +-2. Each is written once,
// and the opposite spin is its prime.
#pragma once

#include "teuksep/teukolsky/einstein.hpp"

namespace teuksep::ghp {

/// The spin weights that have a Teukolsky equation.
template <int Spin>
concept TeukolskySpin = Spin >= -2 && Spin <= 2;
/// Those of psi_4 and psi_0.
template <int Spin>
concept GravitationalSpin = Spin == -2 || Spin == 2;

/// Teukolsky's O, on a field of weight {2 Spin, 0}: psi_0, phi_0, a scalar, phi_2 or psi_4. At spin 0 it is -box / 2.
template <int Spin>
  requires TeukolskySpin<Spin>
Operator<0, 0> teukolsky_operator() {
  if constexpr (Spin < 0)
    return prime(teukolsky_operator<-Spin>());
  else
    return (thorn - 2 * Spin * rho - bar(rho)) * (thorn_p - rho_p) -
           (edth - 2 * Spin * tau - bar(tau_p)) * (edth_p - tau_p) + (3 * Spin - 1 - 2 * Spin * Spin) * psi2;
}

/// R_s + Theta_s, on the master variable: the field above, times zeta^(-2 Spin) if Spin is negative.
template <int Spin>
  requires TeukolskySpin<Spin>
Operator<0, 0> master_operator() {
  const Expression<0, 0> scale = pow(zeta, std::max(0, -2 * Spin));
  return -2 * kerr_sigma * scale * teukolsky_operator<Spin>() * (1 / scale);
}

/// The decoupling operators S_4 (Spin = -2) and S_0 (Spin = 2), with S[dG[h]] = O[psi]: Spiers, Eq. (122).
template <int Spin>
  requires GravitationalSpin<Spin>
Expression<2 * Spin, 0> decoupling(const Tensor<2>& t) {
  using namespace leg;
  if constexpr (Spin > 0)
    return prime(decoupling<-2>(prime(t)));
  else
    return (edth_p - bar(tau) - 4 * tau_p)((thorn_p - 2 * bar(rho_p))(t(n, mb)) - (edth_p - bar(tau))(t(n, n))) / 2 +
           (thorn_p - bar(rho_p) - 4 * rho_p)((edth_p - 2 * bar(tau))(t(n, mb)) - (thorn_p - bar(rho_p))(t(mb, mb))) /
               2;
}

/// The decoupling operators of the Maxwell field, with S[maxwell_operator(A)] = O[maxwell_scalar(A)].
template <int Spin>
  requires(Spin == 1 || Spin == -1)
Expression<2 * Spin, 0> decoupling(const Tensor<1>& j) {
  if constexpr (Spin < 0)  // phi_2 is minus the prime of phi_0
    return -prime(decoupling<1>(prime(j)));
  else
    return ((thorn - 2 * rho - bar(rho))(j(leg::m)) - (edth - 2 * tau - bar(tau_p))(j(leg::l))) / 2;
}

/// The decoupling operator of a scalar field, with S[box phi] = O[phi].
template <int Spin, Weighted E>
  requires(Spin == 0)
Expression<0, 0> decoupling(const E& source) {
  return -source / 2;
}

/// The perturbed Weyl scalars psi_0 = T_0[h] (Spin = 2) and psi_4 = T_4[h] (Spin = -2).
template <int Spin>
  requires GravitationalSpin<Spin>
Expression<2 * Spin, 0> weyl_scalar(const Tensor<2>& h) {
  using namespace leg;
  if constexpr (Spin < 0) {
    return prime(weyl_scalar<2>(prime(h)));
  } else {
    const auto across = edth - bar(tau_p);
    const auto along = thorn - bar(rho);
    return ((along * (across - bar(tau_p)) + across * (along - bar(rho)))(h(l, m)) - across(across(h(l, l))) -
            along(along(h(m, m)))) /
           2;
  }
}

/// The right-hand side of (R_s + Theta_s) Psi for the equation dG[h] = 8 pi T, maxwell_operator(A) = 4 pi J or
/// box phi = -4 pi density. The argument is T, J or the density.
template <int Spin, class Matter>
  requires TeukolskySpin<Spin> && requires(const Matter& x) { decoupling<Spin>(x); }
Expression<2 * Spin, 0> master_source(const Matter& matter) {
  constexpr std::array coupling{8, 4, -4, 4, 8};
  return -2 * coupling[Spin + 2] * pi * kerr_sigma * pow(zeta, std::max(0, -2 * Spin)) * decoupling<Spin>(matter);
}

/// The source of the reduced second-order equation: the master source with 8 pi T2 - d2G[h,h] in place of 8 pi T.
template <int Spin>
  requires GravitationalSpin<Spin>
Expression<2 * Spin, 0> second_order_source(const Tensor<2>& h, const Tensor<2>& t2 = {}) {
  return master_source<Spin>(t2 - 1 / (8 * pi) * quadratic_einstein(h));
}

/// The complex metric perturbation adjoint(S)[potential]. Add its bar() for a real one. A potential of weight {-4,0}
/// gives the ingoing radiation gauge (h l = 0), and one of weight {4,0} the outgoing (h n = 0). It is a vacuum solution
/// if adjoint(O) annihilates the potential, that is if the master equation holds for it, or for zeta^-4 times it.
template <Weighted Potential>
Tensor<2> reconstructed_metric(const Potential& potential) {
  static_assert((Potential::p == 4 || Potential::p == -4) && Potential::q == 0,
                "a Hertz potential has the GHP weight {-4,0} or {4,0}");
  // h^ab T_ab = h_ll T_nn - 2 h_lm T_nmb + h_mm T_mbmb + ...
  const SymmetricField t("T");
  const Expression<-4, 0> s4 = decoupling<-2>(t);
  Tensor<2> h;
  // The operators are primed and not the potential, which may hold d_u.
  const auto set = [&]<int V, int W>(const auto& outgoing, Leg<V> /*v*/, Leg<W> /*w*/) {
    const auto both_orders = [&](const auto& value, auto v, auto w) { h.set(value, v, w), h.set(value, w, v); };
    if constexpr (Potential::p < 0)
      both_orders(prime(outgoing)(potential), Leg<detail::dual_leg(V)>(), Leg<detail::dual_leg(W)>());
    else
      both_orders(outgoing(potential), Leg<V>(), Leg<W>());
  };
  set(adjoint(s4, t.nn), leg::l, leg::l);
  set(adjoint(s4, t.nmb) / -2, leg::l, leg::m);
  set(adjoint(s4, t.mbmb), leg::m, leg::m);
  return h;
}

#ifdef TEUKSEP_COMPILED
extern template Operator<0, 0> teukolsky_operator<-2>();
extern template Operator<0, 0> teukolsky_operator<-1>();
extern template Operator<0, 0> teukolsky_operator<0>();
extern template Operator<0, 0> teukolsky_operator<1>();
extern template Operator<0, 0> teukolsky_operator<2>();
extern template Expression<-4, 0> decoupling<-2>(const Tensor<2>&);
extern template Expression<4, 0> decoupling<2>(const Tensor<2>&);
extern template Expression<-4, 0> weyl_scalar<-2>(const Tensor<2>&);
extern template Expression<4, 0> weyl_scalar<2>(const Tensor<2>&);
extern template Expression<-4, 0> second_order_source<-2>(const Tensor<2>&, const Tensor<2>&);
extern template Expression<4, 0> second_order_source<2>(const Tensor<2>&, const Tensor<2>&);
#endif

}  // namespace teuksep::ghp
