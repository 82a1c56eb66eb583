// Puts a coefficient in Held's ring over a common denominator. The numerator is a polynomial in r and a cos(theta),
// so that nothing cancels in floating point at large r, and with Delta factored out, so that nothing does at r+.
#pragma once

#include "teuksep/pipeline/lowering/program.hpp"

namespace teuksep::detail {

class CommonDenominator {
 public:
  /// Sets the numerator and the powers of zeta and Delta. All terms carry the same spin.
  void fill(const Form& coefficient, ExactPiece& piece) {
    piece.zeta = piece.zeta_bar = -limits::exponent;
    for (const auto& term : coefficient.terms()) {
      piece.zeta = std::max(piece.zeta, term.first[rho]);
      piece.zeta_bar = std::max(piece.zeta_bar, term.first[rho_bar]);
      piece.delta = std::min(piece.delta, term.first[delta]);
    }
    for (const auto& term : coefficient.terms()) {
      Monomial rest = term.first;
      const int sign = (rest[rho] + rest[rho_bar]) % 2 == 0 ? 1 : -1;
      const Form& expanded =
          expansion({piece.zeta - std::exchange(rest[rho], 0), piece.zeta_bar - std::exchange(rest[rho_bar], 0),
                     std::exchange(rest[tau_held], 0), std::exchange(rest[tau_held_bar], 0)});
      const Rational number = sign > 0 ? term.second : Rational(-term.second);
      int deltas = std::exchange(rest[delta], 0) - piece.delta;
      if (deltas == 0) {
        piece.numerator.add_product(rest, number, expanded);
        continue;
      }
      Form widened = expanded;
      for (; deltas > 0; --deltas) widened = widened * delta_in_r();
      piece.numerator.add_product(rest, number, widened);
    }
    while (divide_by_delta(piece.numerator)) ++piece.delta;
  }

 private:
  using enum Scalar;

  static Form delta_in_r() { return Form(radius) * (Form(radius) - 2 * Form(mass)) + Form(spin) * Form(spin); }

  /// zeta^n[0] zetabar^n[1] tau^n[2] taubar^n[3], with Held's tau, and without the sines that carry spin.
  const Form& expansion(std::array<int, 4> n) {
    const Indices label{n[0], n[1], n[2], n[3]};
    if (const Form* known = value_at(expansions_, label)) return *known;
    const std::array<int, 4> key = n;
    const Form y(a_cos);
    const Form a(spin);
    Form factor = 1;
    if (n[0] > 0 || n[1] > 0) {
      factor = Form(radius) + (n[0] > 0 ? -1 : 1) * Form(i) * y;
      --n[n[0] > 0 ? 0 : 1];
    } else if (n[2] > 0 && n[3] > 0) {
      factor = (a * a - y * y) / 2;
      n = {0, 0, n[2] - 1, n[3] - 1};
    } else if (n[2] > 0 || n[3] > 0) {
      factor = (n[2] > 0 ? -1 : 1) * Form(i) * a * Form(sqrt2) / 2;
      --n[n[2] > 0 ? 2 : 3];
    }
    if (n != key) factor = factor * expansion(n);
    return expansions_[label] = std::move(factor);
  }

  /// Leaves x as it is unless the division is exact.
  static bool divide_by_delta(Form& x) {
    int degree = 0;
    Rational at_root = 0;  // the value at r = M = a = 1, which rules most divisions out
    for (const auto& term : x.terms()) {
      degree = std::max(degree, term.first[radius]);
      at_root += term.second;
    }
    if (degree < 2 || !at_root.is_zero()) return false;
    const Form minus_delta = -delta_in_r();
    Form quotient;
    Form rest = x;
    for (; degree >= 2; --degree) {
      Form leading;
      for (const auto& term : rest.terms()) {
        if (term.first[radius] != degree) continue;
        Monomial lowered = term.first;
        lowered[radius] -= 2;
        leading.add(lowered, term.second);
      }
      rest += leading * minus_delta;
      quotient += leading;
    }
    if (rest.is_zero()) x = std::move(quotient);
    return rest.is_zero();
  }

  std::map<Indices, Form> expansions_;
};

}  // namespace teuksep::detail
