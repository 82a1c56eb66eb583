// The user's own symbols: fields, constants and radial functions.
#pragma once

#include "teuksep/ghp/expression.hpp"

namespace teuksep::ghp {

/// A field whose weight is known only at run time, for programs that look fields up by name.
class AnyField {
 public:
  explicit AnyField(detail::Symbol symbol) : symbol_(std::move(symbol)) {}

  [[nodiscard]] const std::string& name() const { return symbol_.name; }   ///< as it was given
  [[nodiscard]] int spin_weight() const { return symbol_.weight.spin(); }  ///< (p - q) / 2
  [[nodiscard]] int spin() const { return spin_weight(); }                 ///< its older name
  [[nodiscard]] int boost() const { return symbol_.weight.boost(); }       ///< (p + q) / 2
  [[nodiscard]] const detail::Symbol& symbol() const { return symbol_; }

 private:
  detail::Symbol symbol_;
};

/// An unknown complex function of weight {P,Q}. Fields of the same name and weight are the same field.
template <int P, int Q>
class Field : public OfWeight<P, Q>, public AnyField {
 public:
  /// `primed_name` is the name of prime(field), such as "T_ll" for "T_nn". It defaults to the name with a prime.
  explicit Field(const std::string& name, const std::string& primed_name = {})
      : AnyField(detail::make_symbol(detail::Symbol::Role::field, name, {P, Q}, primed_name)) {}
  explicit Field(detail::Symbol symbol) : AnyField(std::move(symbol)) {}

  /// A field that thorn annihilates, such as a constant of Held integration.
  static Field held(const std::string& name) {
    return Field(detail::make_symbol(detail::Symbol::Role::held_field, name, {P, Q}));
  }

  [[nodiscard]] detail::Graph graph() const { return detail::graph::symbol(symbol()); }
};

/// The conjugate of a field is a field.
template <int P, int Q>
Field<Q, P> bar(const Field<P, Q>& x) {
  return Field<Q, P>(x.symbol().conjugated());
}

/// The prime of a field is a field.
template <int P, int Q>
Field<-P, -Q> prime(const Field<P, Q>& x) {
  return Field<-P, -Q>(x.symbol().primed());
}

/// A real number whose value is given with the inputs.
class Constant : public Expression<0, 0> {
 public:
  /// Constants of the same name are the same.
  explicit Constant(const std::string& name)
      : Expression(detail::graph::symbol(detail::make_symbol(detail::Symbol::Role::constant, name))) {}
};

/// A complex number whose value is given with the inputs. It cannot be a divisor.
class ComplexConstant : public Expression<0, 0> {
 public:
  /// Its parts are the constants with "Re" and "Im" before this name.
  explicit ComplexConstant(const std::string& name) : ComplexConstant(Constant("Re" + name), Constant("Im" + name)) {}

  Constant real, imag;  ///< its parts

 private:
  ComplexConstant(Constant x, Constant y)
      : Expression(x + Expression(detail::graph::scalar(detail::Scalar::i)) * y),
        real(std::move(x)),
        imag(std::move(y)) {}
};

/// A real function of r alone, given with the inputs. It is background: it does not count towards the degree.
class RadialFunction : public Expression<0, 0> {
 public:
  /// Functions of the same name are the same.
  explicit RadialFunction(const std::string& name)
      : Expression(detail::graph::symbol(detail::make_symbol(detail::Symbol::Role::radial, name))) {}
};

/// x with `value` in place of the field, and bar(value) in place of its conjugate.
template <Weighted E, int P, int Q, Weighted V>
Expression<E::p, E::q> substitute(const E& x, const Field<P, Q>& field, const V& value) {
  static_assert(V::p == P && V::q == Q, "a field can only be replaced by an expression of the same GHP weight {p,q}");
  return Expression<E::p, E::q>(detail::graph::substitute(x.graph(), field.symbol(), value.graph()));
}

}  // namespace teuksep::ghp
