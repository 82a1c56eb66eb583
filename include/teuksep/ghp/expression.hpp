// GHP expressions. The weight {p,q} is part of the type, and expression templates own their operands.
#pragma once

#include <cmath>
#include <concepts>

#include "teuksep/core/whole_number.hpp"
#include "teuksep/ghp/transform.hpp"

namespace teuksep::ghp {

/// Any GHP expression.
template <class T>
concept Weighted = requires(const T& x) {
  { T::p } -> std::convertible_to<int>;
  { T::q } -> std::convertible_to<int>;
  { x.graph() } -> std::convertible_to<detail::Graph>;
};

/// An expression or a plain number.
template <class T>
concept Operand = Weighted<T> || std::is_arithmetic_v<T>;

/// The base of every expression and operator of weight {P,Q}.
template <int P, int Q>
struct OfWeight {
  static_assert((P + Q) % 2 == 0, "GHP weights {p,q} must give an integer spin: p + q must be even");
  /// The weight:
  static constexpr int p = P;
  static constexpr int q = Q;
};

/// Holds any expression of weight {P,Q}, so that a long formula has a short type. It starts as zero.
template <int P, int Q>
class Expression : public OfWeight<P, Q> {
 public:
  Expression() : graph_(detail::graph::zero({P, Q})) {}  ///< zero, or any expression of this weight
  template <Weighted E>
  Expression(const E& x) : graph_(x.graph()) {  // NOLINT(google-explicit-constructor)
    static_assert(E::p == P && E::q == Q, "an Expression<p,q> can only hold an expression of the same GHP weight");
  }
  explicit Expression(detail::Graph graph) : graph_(std::move(graph)) { detail::require_weight(*graph_, {P, Q}); }

  [[nodiscard]] const detail::Graph& graph() const { return graph_; }

  /// Adds or subtracts a term of this weight.
  template <Operand E>
  Expression& operator+=(const E& x) {
    return *this = *this + x;
  }
  template <Operand E>
  Expression& operator-=(const E& x) {
    return *this = *this - x;
  }

 private:
  detail::Graph graph_;
};

/// The exact number numerator / denominator.
inline Expression<0, 0> fraction(long long numerator, long long denominator) {
  detail::require(denominator != 0, "the denominator of ", numerator, "/0 must not be zero");
  return Expression<0, 0>(detail::graph::number(detail::Rational(numerator) / detail::Rational(denominator)));
}

/// The same with whole numbers such as 2.0.
template <class N, class D>
  requires detail::AnyFloating<N, D>
Expression<0, 0> fraction(N numerator, D denominator) {
  const auto whole = [](long double x) {
    detail::require(std::abs(x) < 0x1p63 && x == std::floor(x), "the part ", x,
                    " of a fraction must be a whole number");
    return static_cast<long long>(x);
  };
  return fraction(whole(numerator), whole(denominator));
}

}  // namespace teuksep::ghp

namespace teuksep::detail {

template <class T>
using Lifted = std::conditional_t<ghp::Weighted<T>, T, ghp::Expression<0, 0>>;

/// An operand as an expression. A floating-point literal passes only if it is plainly exact, like 0.5.
template <ghp::Operand T>
Lifted<T> lifted(const T& x) {
  if constexpr (ghp::Weighted<T>) {
    return x;
  } else if constexpr (std::integral<T>) {
    return ghp::Expression<0, 0>(graph::number(Rational(x)));
  } else {
    constexpr int denominator = 1024;
    const T numerator = x * denominator;
    require(std::abs(x) < 1e9 && numerator == std::floor(numerator), "the coefficient ", x,
            " must be exact: write fraction(n, d), or use a Constant");
    return ghp::fraction(static_cast<long long>(numerator), denominator);
  }
}

template <class L, class R>
concept Combinable = ghp::Operand<L> && ghp::Operand<R> && (ghp::Weighted<L> || ghp::Weighted<R>);

}  // namespace teuksep::detail

namespace teuksep::ghp {

/// What + and - return.
template <Weighted L, Weighted R>
class Sum : public OfWeight<L::p, L::q> {
  static_assert(L::p == R::p && L::q == R::q, "only terms of equal GHP weight {p,q} can be added");

 public:
  Sum(L left, R right) : left_(std::move(left)), right_(std::move(right)) {}  ///< of two terms
  [[nodiscard]] detail::Graph graph() const { return detail::graph::plus(left_.graph(), right_.graph()); }

 private:
  L left_;
  R right_;
};

/// What * and / return.
template <Weighted L, Weighted R>
class Product : public OfWeight<L::p + R::p, L::q + R::q> {
 public:
  Product(L left, R right) : left_(std::move(left)), right_(std::move(right)) {}  ///< of two factors
  [[nodiscard]] detail::Graph graph() const { return detail::graph::times(left_.graph(), right_.graph()); }

 private:
  L left_;
  R right_;
};

/// x^N. A negative N needs a monomial in rho, zeta, psi2, their conjugates, M and constants.
template <int N, Weighted E>
Expression<N * E::p, N * E::q> pow(const E& x) {
  return Expression<N * E::p, N * E::q>(detail::graph::power(x.graph(), N));
}

/// x^n with n chosen at run time, which only an expression without weight allows.
template <Weighted E, std::integral N>
Expression<0, 0> pow(const E& x, N n) {
  static_assert(E::p == 0 && E::q == 0, "the power of a weighted expression changes its type: write pow<n>(x)");
  detail::require_range("the exponent", n, -limits::exponent, limits::exponent);
  return Expression<0, 0>(detail::graph::power(x.graph(), static_cast<int>(n)));
}

/// Arithmetic, with expressions and with exact numbers. A divisor is as in pow.
template <Weighted E>
Expression<E::p, E::q> operator-(const E& x) {
  return Expression<E::p, E::q>(detail::graph::scaled(-1, x.graph()));
}
template <Operand L, Operand R>
  requires detail::Combinable<L, R>
Sum<detail::Lifted<L>, detail::Lifted<R>> operator+(const L& x, const R& y) {
  return {detail::lifted(x), detail::lifted(y)};
}
template <Operand L, Operand R>
  requires detail::Combinable<L, R>
Product<detail::Lifted<L>, detail::Lifted<R>> operator*(const L& x, const R& y) {
  return {detail::lifted(x), detail::lifted(y)};
}
template <Operand L, Operand R>
  requires detail::Combinable<L, R>
Sum<detail::Lifted<L>, Expression<detail::Lifted<R>::p, detail::Lifted<R>::q>> operator-(const L& x, const R& y) {
  return x + -detail::lifted(y);
}
template <Operand L, Operand R>
  requires detail::Combinable<L, R>
Product<detail::Lifted<L>, Expression<-detail::Lifted<R>::p, -detail::Lifted<R>::q>> operator/(const L& x, const R& y) {
  return x * pow<-1>(detail::lifted(y));
}

/// The complex conjugate.
template <Weighted E>
Expression<E::q, E::p> bar(const E& x) {
  return Expression<E::q, E::p>(detail::graph::conjugate(x.graph()));
}

/// The exchange of l with n and of m with its conjugate.
template <Weighted E>
Expression<-E::p, -E::q> prime(const E& x) {
  return Expression<-E::p, -E::q>(detail::graph::prime(x.graph()));
}

/// An intermediate that prints under its name, and that a plan evaluates once.
template <Weighted E>
Expression<E::p, E::q> named(const std::string& name, const E& x) {
  return Expression<E::p, E::q>(
      detail::graph::named(detail::make_symbol(detail::Symbol::Role::intermediate, name), x.graph()));
}

}  // namespace teuksep::ghp
