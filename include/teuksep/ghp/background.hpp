// The scalars of Kerr as forms, and their first derivatives.
//
// In the Kinnersley tetrad everything is a Laurent polynomial in rho and its conjugate, with coefficients in M and
// Held's tau and its conjugate. These five are independent once a^2 is eliminated, so that form is canonical.
// They are Eqs. (70) to (80) of Spiers, with the corrections in docs/method.md.
#pragma once

#include "teuksep/ghp/form.hpp"

namespace teuksep::detail {

class Background {
 public:
  /// A covariant background keeps the GHP scalars as they are, and holds in any principal tetrad.
  explicit Background(bool covariant) : covariant_(covariant), scalars_(scalar_count) {}

  const Form& operator[](Scalar x) {
    Form& known = scalars_[static_cast<int>(x)];
    if (known.is_zero()) known = covariant_ ? covariant_scalar(x) : kinnersley_scalar(x);
    return known;
  }

  /// Delta / (2 Sigma), the speed of n along r.
  Form speed() { return -(*this)[Scalar::rho_p] * (*this)[Scalar::rho].inverse(); }

  /// The derivative of rho, Held's tau or their conjugates, in the Kinnersley tetrad.
  Form held_rule(Derivative d, Scalar x) {
    Background& s = *this;
    const bool is_rho = x == rho || x == rho_bar;
    Form square = is_rho ? s[x] * s[x] : Form();
    const int sign = x == rho ? 1 : -1;
    switch (d) {
      case Derivative::thorn:
        return square;
      case Derivative::held_thorn_p:
        return -speed() * square;
      case Derivative::held_edth:
        return x == tau_held_bar ? s[omega_held] / 2 : sign * square * s[tau_held];
      case Derivative::held_edth_p:
        return x == tau_held ? -s[omega_held] / 2 : -sign * square * s[tau_held_bar];
      case Derivative::raise:
        return -s[sqrt2] * held_rule(Derivative::held_edth, x);
      case Derivative::lower:
        return -s[sqrt2] * held_rule(Derivative::held_edth_p, x);
      default:
        return {};
    }
  }

  /// Eliminates a^2 = a^2 sin^2(theta) + (a cos(theta))^2.
  Form reduced(Form x) {
    const auto is_reducible = [](const auto& term) { return term.first[Scalar::spin] > 1; };
    while (!covariant_ && std::any_of(x.terms().begin(), x.terms().end(), is_reducible)) {
      Background& s = *this;
      const Form square = 2 * s[Scalar::tau_held] * s[Scalar::tau_held_bar] + s[Scalar::a_cos] * s[Scalar::a_cos];
      Form next;
      for (const auto& term : x.terms()) {
        Monomial rest = term.first;
        if (is_reducible(term)) rest[Scalar::spin] -= 2;
        next.add_product(rest, term.second, is_reducible(term) ? square : Form(1));
      }
      x = std::move(next);
    }
    return x;
  }

  /// Puts all terms over the same power of Delta, so that a form which vanishes has no term.
  Form over_one_delta(Form x) {
    int least = 0;
    for (const auto& term : x.terms()) least = std::min(least, term.first[Scalar::delta]);
    if (least == 0) return x;
    std::vector<Form> powers{1};
    while (std::ssize(powers) <= -least) powers.push_back(reduced(powers.back() * (*this)[Scalar::delta]));
    Form result;
    for (const auto& term : x.terms()) {
      Monomial rest = term.first;
      const int power = std::exchange(rest[Scalar::delta], least);
      result.add_product(rest, term.second, powers[power - least]);
    }
    return result;
  }

 private:
  using enum Scalar;

  Form covariant_scalar(Scalar x) {
    Background& s = *this;
    switch (x) {
      case radius:
        return (s[zeta] + s[zeta_bar]) / 2;
      case a_cos:
        return s[i] * (s[zeta] - s[zeta_bar]) / 2;
      case delta:
        return reduced(s[radius] * (s[radius] - 2 * s[mass]) + s[spin] * s[spin]);
      case tau_held:
        return s[tau] * (s[rho] * s[rho_bar]).inverse();
      case tau_held_bar:
        return s[tau_bar] * (s[rho] * s[rho_bar]).inverse();
      case omega_held:
        return s[rho_bar].inverse() - s[rho].inverse();
      case unit:
        return -s[rho] * s[zeta];
      default:
        return Form(x);
    }
  }

  Form kinnersley_scalar(Scalar x) {
    const bool bar = letter(x).bar < x;
    const auto s = [&](Scalar y) -> const Form& { return (*this)[bar ? letter(y).bar : y]; };
    switch (bar ? letter(x).bar : x) {
      case zeta:
        return -s(rho).inverse();
      case rho_p:
        return -s(delta) * s(rho) * s(rho) * s(rho_bar) / 2;
      case tau:
        return s(rho) * s(rho_bar) * s(tau_held);
      case tau_p:
        return -s(rho) * s(rho) * s(tau_held_bar);
      case psi2:
        return s(mass) * s(rho) * s(rho) * s(rho);
      case tau_held:
        return Form(x);
      default:
        return covariant_scalar(x);
    }
  }

  bool covariant_;
  std::vector<Form> scalars_;  // zero until they are asked for
};

}  // namespace teuksep::detail
