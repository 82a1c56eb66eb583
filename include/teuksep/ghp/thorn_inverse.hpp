// Held integration. With A = sum_k A_k rho^k rhobar^(n - k), the coefficient of rho^k rhobar^(n + 1 - k) in thorn A is
//     f_k = (k - 1) A_(k-1) + (n - k) A_k,
// which is solved from both ends.
#pragma once

#include <map>

#include "teuksep/ghp/calculus.hpp"

namespace teuksep::detail {

/// A_k from f_k. Where thorn has a kernel, A_n = 0.
inline std::map<int, Rational> solve_homogeneous(std::map<int, Rational> f, int n) {
  const int first = std::min(f.begin()->first, 0);
  const int last = std::max(f.rbegin()->first, n);
  const int turn = std::max(n - 1, 0);
  std::map<int, Rational> a;
  for (int k = first; k <= turn; ++k)
    if (k != n) a[k] = (f[k] - (k - 1) * a[k - 1]) / (n - k);
  for (int k = last; k > turn + 1; --k) a[k - 1] = (f[k] - (n - k) * a[k]) / (k - 1);
  return a;
}

inline Form integrate_thorn(Calculus& calculus, const Form& integrand) {
  std::map<Monomial, std::map<int, Rational>> homogeneous;  // the key holds the degree as its power of rhobar
  for (const auto& term : integrand.terms()) {
    Monomial key = term.first;
    require(key[Scalar::delta] == 0, "Held integration needs a Laurent polynomial in rho, so Delta must not divide");
    for (const Jet& jet : key.jets) {
      const Symbol& symbol = calculus.symbol(jet.symbol);
      require(symbol.role == Symbol::Role::held_field || symbol.role == Symbol::Role::constant,
              "Held integration needs coefficients that thorn annihilates, but ", symbol.name,
              " depends on r. Make it with Field::held if it does not");
    }
    const int k = std::exchange(key[Scalar::rho], 0);
    key[Scalar::rho_bar] = static_cast<std::int16_t>(key[Scalar::rho_bar] + k - 1);
    homogeneous[key][k] = term.second;
  }
  Form integral;
  for (const auto& part : homogeneous) {
    const int n = part.first[Scalar::rho_bar];
    for (const auto& term : solve_homogeneous(part.second, n)) {
      Monomial monomial = part.first;
      monomial[Scalar::rho] = static_cast<std::int16_t>(term.first);
      monomial[Scalar::rho_bar] = static_cast<std::int16_t>(n - term.first);
      integral.add(monomial, term.second);
    }
  }
  const Form residue = calculus.derive(Derivative::thorn, integral, {}) - integrand;
  if (!residue.is_zero()) {
    const Monomial& left = residue.terms().begin()->first;
    fail("the integral must be a Laurent polynomial, but the terms of degree ",
         left[Scalar::rho] + left[Scalar::rho_bar], " in rho and its conjugate give a logarithm");
  }
  return integral;
}

}  // namespace teuksep::detail
