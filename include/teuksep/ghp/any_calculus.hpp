// The calculus in any basis of derivatives: it adds the rules of GHP's and of Held's. The commutators are
// Eqs. (55) to (57) of Spiers, with the corrections in docs/method.md.
#pragma once

#include "teuksep/ghp/calculus.hpp"

namespace teuksep::detail {

class AnyCalculus final : public Calculus {
 public:
  explicit AnyCalculus(DerivativeBasis basis) : Calculus(basis) {}

 private:
  Form by_rule(D d, const Form& x, Weight w) override {
    if (d >= D::d_u) return coordinate_through_held(d, x, w);
    return basis() == DerivativeBasis::ghp ? held_through_ghp(d, x, w) : Calculus::by_rule(d, x, w);
  }

  Form commutator(D late, D early, const Form& x, Weight w) override {
    using enum Scalar;
    if (basis() == DerivativeBasis::ghp) return ghp_commutator(late, early, x, w);
    if (early == D::held_edth) return w.spin() * x - s_[omega_held] * derive(D::d_u, x, w);
    if (late == D::held_thorn_p) return derive(D::thorn, s_.speed(), {}) * derive(D::thorn, x, w);
    if (early == D::held_thorn_p) return -derive(late, s_.speed(), {}) * derive(D::thorn, x, w);
    return Calculus::commutator(late, early, x, w);
  }

  Form scalar_rule(D d, Scalar x) override {
    return basis() == DerivativeBasis::ghp ? ghp_rule(d, x) : Calculus::scalar_rule(d, x);
  }

  Form twist(const Form& x, Weight w) override {
    using enum Scalar;
    if (basis() == DerivativeBasis::coordinates) return Calculus::twist(x, w);
    return s_[tau_bar] * derive(D::held_edth, x, w) + s_[tau] * derive(D::held_edth_p, x, w);
  }

  Form held_through_ghp(D d, const Form& x, Weight w) {
    using enum Scalar;
    if (d == D::held_edth) return s_[rho_bar].inverse() * derive(D::edth, x, w) + w.q * s_[tau] * s_[rho].inverse() * x;
    if (d == D::held_edth_p)
      return s_[rho].inverse() * derive(D::edth_p, x, w) + w.p * s_[tau_bar] * s_[rho_bar].inverse() * x;
    return derive(D::thorn_p, x, w) - twist(x, w) + thorn_p_shift(w) * x;
  }

  Form coordinate_through_held(D d, const Form& x, Weight w) {
    using enum Scalar;
    const Form& one = s_[unit];
    if (d == D::d_u) return one * (derive(D::held_thorn_p, x, w) + s_.speed() * derive(D::thorn, x, w));
    if (d == D::d_phi)
      return w.spin() * one * s_[omega_held] / 2 * x -
             s_[sqrt2] * one * one / 2 *
                 (s_[tau_held_bar] * derive(D::raise, x, w) + s_[tau_held] * derive(D::lower, x, w));
    const bool up = d == D::raise;
    return s_[sqrt2] * one *
           (one * s_[up ? tau_held : tau_held_bar] * derive(D::d_u, x, w) -
            derive(up ? D::held_edth : D::held_edth_p, x, w));
  }

  Form ghp_commutator(D late, D early, const Form& x, Weight w) {
    using enum Scalar;
    const auto along = [&](D d) { return derive(d, x, w); };
    if (late == D::thorn_p)
      return (s_[tau_p] - s_[tau_bar]) * along(D::edth) + (s_[tau_p_bar] - s_[tau]) * along(D::edth_p) +
             (w.p * (s_[psi2] - s_[tau] * s_[tau_p]) + w.q * (s_[psi2_bar] - s_[tau_bar] * s_[tau_p_bar])) * x;
    if (early == D::edth)
      return (s_[rho_p] - s_[rho_p_bar]) * along(D::thorn) + (s_[rho_bar] - s_[rho]) * along(D::thorn_p) +
             (w.q * (s_[rho_bar] * s_[rho_p_bar] + s_[psi2_bar]) - w.p * (s_[rho] * s_[rho_p] + s_[psi2])) * x;
    const bool bar = late == D::edth_p;
    const auto s = [&](Scalar y) -> const Form& { return s_[bar ? letter(y).bar : y]; };
    if (bar) std::swap(w.p, w.q);
    if (early == D::thorn) return s(tau_p_bar) * along(early) - s(rho_bar) * (along(late) + w.q * s(tau_p_bar) * x);
    return s(tau) * along(early) - s(rho_p) * (along(late) - w.p * s(tau) * x);
  }

  /// The Ricci and Bianchi identities for rho, tau, psi2 and zeta. The others are their primes and conjugates.
  Form ghp_rule(Derivative d, Scalar x) {
    using enum Scalar;
    const bool bar = letter(x).bar < x;
    const bool prime = letter(x).prime < x;
    const auto mapped = [&](auto y) {
      const auto conjugated = bar ? letter(y).bar : y;
      return prime ? letter(conjugated).prime : conjugated;
    };
    const auto s = [&](Scalar y) -> const Form& { return s_[mapped(y)]; };
    const int along = static_cast<int>(mapped(d));
    const Form weyl_bar = s(zeta_bar) * s(zeta).inverse() * s(psi2_bar);
    if (mapped(x) == rho)
      return std::array<Form, 4>{s(rho) * s(rho),
                                 s(rho) * s(rho_p) + s(tau_p) * (s(tau) - s(tau_p_bar)) - (s(psi2) + weyl_bar) / 2,
                                 (s(rho) - s(rho_bar)) * s(tau), 2 * s(rho) * s(tau_p)}
          .at(along);
    if (mapped(x) == tau)
      return std::array<Form, 4>{s(rho) * (s(tau) - s(tau_p_bar)), 2 * s(rho_p) * s(tau), s(tau) * s(tau),
                                 s(tau) * s(tau_p) + s(rho) * (s(rho_p) - s(rho_p_bar)) + (s(psi2) - weyl_bar) / 2}
          .at(along);
    return (mapped(x) == psi2 ? 3 : -1) * s(std::array{rho, rho_p, tau, tau_p}.at(along)) * s_[x];
  }
};

}  // namespace teuksep::detail
