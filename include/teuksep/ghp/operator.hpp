// Linear operators as values. An expression in a sum or product with one stands for multiplication by it.
#pragma once

#include "teuksep/ghp/field.hpp"

namespace teuksep::ghp {

/// A linear differential operator that adds {P,Q} to the weight of its argument.
template <int P, int Q>
class Operator : public OfWeight<P, Q> {
 public:
  explicit Operator(detail::Graph body) : body_(std::move(body)) {}
  explicit Operator(detail::Derivative d) : body_(detail::graph::derivative(d, detail::graph::hole())) {}

  /// Applies it to an expression, or composes it with an operator.
  template <Weighted E>
  Expression<P + E::p, Q + E::q> operator()(const E& x) const {
    return Expression<P + E::p, Q + E::q>(detail::graph::apply(body_, x.graph()));
  }
  template <int P2, int Q2>
  Operator<P + P2, Q + Q2> operator()(const Operator<P2, Q2>& inner) const {
    return Operator<P + P2, Q + Q2>(detail::graph::apply(body_, inner.body()));
  }

  [[nodiscard]] const detail::Graph& body() const { return body_; }

 private:
  detail::Graph body_;
};

}  // namespace teuksep::ghp

namespace teuksep::detail {

template <class T>
inline constexpr bool is_operator = false;
template <int P, int Q>
inline constexpr bool is_operator<ghp::Operator<P, Q>> = true;

template <class L, class R>
concept OperatorPair = (is_operator<L> && (is_operator<R> || ghp::Operand<R>)) || (ghp::Operand<L> && is_operator<R>);

template <class T>
using WeightOf = std::conditional_t<is_operator<T>, T, Lifted<T>>;

/// With `auto` in place of this, each formula of the catalogue would be instantiated in every program.
template <class T>
using AsOperator = ghp::Operator<WeightOf<T>::p, WeightOf<T>::q>;

template <class T>
AsOperator<T> as_operator(const T& x) {
  if constexpr (is_operator<T>)
    return x;
  else
    return AsOperator<T>(graph::times(lifted(x).graph(), graph::hole()));
}

}  // namespace teuksep::detail

namespace teuksep::ghp {

/// The sum. An expression beside an operator stands for multiplication by it.
template <class L, class R>
  requires detail::OperatorPair<L, R>
detail::AsOperator<L> operator+(const L& x, const R& y) {
  using Left = detail::AsOperator<L>;
  using Right = detail::AsOperator<R>;
  static_assert(Left::p == Right::p && Left::q == Right::q, "only terms of equal GHP weight {p,q} can be added");
  return Left(detail::graph::plus(detail::as_operator(x).body(), detail::as_operator(y).body()));
}

/// Composition: (x * y)(f) is x(y(f)). So thorn * rho is an operator, and thorn(rho) an expression.
template <class L, class R>
  requires detail::OperatorPair<L, R>
Operator<detail::WeightOf<L>::p + detail::WeightOf<R>::p, detail::WeightOf<L>::q + detail::WeightOf<R>::q> operator*(
    const L& x, const R& y) {
  return detail::as_operator(x)(detail::as_operator(y));
}

/// The negative, and the difference.
template <int P, int Q>
Operator<P, Q> operator-(const Operator<P, Q>& x) {
  return -1 * x;
}
template <class L, class R>
  requires detail::OperatorPair<L, R>
detail::AsOperator<L> operator-(const L& x, const R& y) {
  return x + -detail::as_operator(y);
}

/// Divides the operator's result, as in edth / bar(rho).
template <int P, int Q, Operand R>
Operator<P - detail::Lifted<R>::p, Q - detail::Lifted<R>::q> operator/(const Operator<P, Q>& x, const R& y) {
  return pow<-1>(detail::lifted(y)) * x;
}

/// The complex conjugate of an operator.
template <int P, int Q>
Operator<Q, P> bar(const Operator<P, Q>& x) {
  return Operator<Q, P>(detail::graph::conjugate(x.body()));
}

/// The prime of an operator.
template <int P, int Q>
Operator<-P, -Q> prime(const Operator<P, Q>& x) {
  return Operator<-P, -Q>(detail::graph::prime(x.body()));
}

/// The operator for which g x(f) - f adjoint(x)(g) is a divergence. No conjugate is taken.
template <int P, int Q>
Operator<P, Q> adjoint(const Operator<P, Q>& x) {
  return Operator<P, Q>(
      detail::graph::adjoint(x.body(), {}, [](const detail::Node& n) { return n.kind == detail::Node::Kind::hole; }));
}

/// The adjoint of the operator that acts on `field` in x. Terms without the field are left out.
template <Weighted E, int P, int Q>
Operator<E::p - P, E::q - Q> adjoint(const E& x, const Field<P, Q>& field) {
  return Operator<E::p - P, E::q - Q>(detail::graph::adjoint(x.graph(), {P, Q}, [&](const detail::Node& n) {
    return n.kind == detail::Node::Kind::symbol && *n.symbol == field.symbol();
  }));
}

}  // namespace teuksep::ghp
