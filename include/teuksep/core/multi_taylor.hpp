// A function of (t, r, theta, phi) near one point, as a truncated Taylor series with complex coefficients. A generic
// callable that is handed the series of the coordinates returns its own, and so its derivatives, exact to rounding.
#pragma once

#include <array>
#include <compare>
#include <concepts>
#include <utility>
#include <vector>

#include "teuksep/core/polynomial.hpp"
#include "teuksep/core/taylor.hpp"

namespace teuksep {

/// A function of (t, r, theta, phi) near one point, with its derivatives. A field at points gets four of these.
template <RealNumber Real>
class MultiTaylor {
  using Terms = detail::Polynomial<detail::Split<Real>>;
  using X = const MultiTaylor&;
  using Series = const Taylor<Real>&;

 public:
  using Value = Complex<Real>;

  explicit MultiTaylor(detail::Polynomial<detail::Split<Real>> terms) : terms_(std::move(terms)) {}

  /// The four coordinates about a point, with all derivatives up to an order.
  static std::array<MultiTaylor, 4> variables(const std::array<Real, 4>& point, detail::WholeNumber order) {
    detail::require_range("the order of a Taylor series", order, 0, limits::derivative_order);
    const detail::Monomials& monomials = detail::Monomials::of({.degree = order, .total = order});
    const auto variable = [&](int k) { return MultiTaylor(Terms::in_one_variable(monomials, k, {{point[k]}, {1}})); };
    return {variable(0), variable(1), variable(2), variable(3)};
  }

  [[nodiscard]] Value value() const { return join(terms_[0]); }  ///< at the point of expansion

  /// The argument counts the derivatives along t, r, theta and phi.
  [[nodiscard]] Value derivative(const std::array<int, 4>& orders) const {
    const int number = terms_.monomials().find(orders);
    detail::require(number >= 0, "the series does not hold the derivative of the orders ", orders[0], ", ", orders[1],
                    ", ", orders[2], " and ", orders[3]);
    Real factorials = 1;
    for (const int order : orders)
      for (int k = 2; k <= order; ++k) factorials *= k;
    return join(terms_[number].times(factorials));
  }

  /// f of this series, where f takes a Taylor series in one variable, as a RadialMode does.
  template <std::invocable<Series> Function>
  [[nodiscard]] MultiTaylor through(const Function& f) const {
    Taylor<Real> x = Taylor<Real>::variable(0, terms_.monomials().truncation.total);
    x[0] = value();
    const Taylor<Real> y = f(x);
    std::vector<detail::Split<Real>> coefficients;
    for (int k = 0; k <= x.order(); ++k) coefficients.push_back(detail::split<Real>(y[k]));
    return MultiTaylor(terms_.composed(coefficients));
  }

  /// A constant with the derivatives that this series has.
  template <detail::Numeric T>
  [[nodiscard]] MultiTaylor constant(const T& c) const {
    return MultiTaylor(Terms::constant(terms_.monomials(), number(c)));
  }

  /// Arithmetic, with series and with numbers.
  friend MultiTaylor operator+(X x, X y) { return MultiTaylor(x.terms_ + y.like(x)); }
  friend MultiTaylor operator-(X x, X y) { return MultiTaylor(x.terms_ - y.like(x)); }
  friend MultiTaylor operator*(X x, X y) { return MultiTaylor(x.terms_ * y.like(x)); }
  friend MultiTaylor operator/(X x, X y) { return x * (1 / y); }
  friend MultiTaylor operator-(X x) { return x * -1; }

  template <detail::Numeric T>
  friend MultiTaylor operator+(X x, const T& c) {
    return MultiTaylor(x.terms_.plus(number(c)));
  }
  template <detail::Numeric T>
  friend MultiTaylor operator-(X x, const T& c) {
    return MultiTaylor(x.terms_.plus(-number(c)));
  }
  template <detail::Numeric T>
  friend MultiTaylor operator*(X x, const T& c) {
    return MultiTaylor(x.terms_.times(number(c)));
  }
  template <detail::Numeric T>
  friend MultiTaylor operator/(X x, const T& c) {
    return x * Value(Value(1) / detail::to_complex<Real>(c));
  }
  template <detail::Numeric T>
  friend MultiTaylor operator+(const T& c, X x) {
    return x + c;
  }
  template <detail::Numeric T>
  friend MultiTaylor operator-(const T& c, X x) {
    return -x + c;
  }
  template <detail::Numeric T>
  friend MultiTaylor operator*(const T& c, X x) {
    return x * c;
  }
  template <detail::Numeric T>
  friend MultiTaylor operator/(const T& c, X x) {
    return x.through([&](Series y) { return c / y; });
  }

  template <std::copyable T>
  MultiTaylor& operator+=(const T& y) {
    return *this = *this + y;
  }
  template <std::copyable T>
  MultiTaylor& operator-=(const T& y) {
    return *this = *this - y;
  }
  template <std::copyable T>
  MultiTaylor& operator*=(const T& y) {
    return *this = *this * y;
  }
  template <std::copyable T>
  MultiTaylor& operator/=(const T& y) {
    return *this = *this / y;
  }

  /// Compares the real part of the value, so that a callable can be defined in pieces.
  template <detail::Numeric T>
  friend std::partial_ordering operator<=>(X x, const T& c) {
    return Taylor<Real>(x.value(), 0) <=> c;
  }
  /// Compares the value.
  template <detail::Numeric T>
  friend bool operator==(X x, const T& c) {
    return x.value() == detail::to_complex<Real>(c);
  }

  /// The complex conjugate.
  friend MultiTaylor conj(MultiTaylor x) {
    for (int k = 0; k < x.terms_.size(); ++k) x.terms_[k] = x.terms_[k].conjugate();
    return x;
  }

  // clang-format off
  /// The elementary functions, which are called without std:
  friend MultiTaylor exp(X x) { return x.through([](Series y) { return exp(y); }); }
  friend MultiTaylor log(X x) { return x.through([](Series y) { return log(y); }); }
  friend MultiTaylor sqrt(X x) { return x.through([](Series y) { return sqrt(y); }); }
  friend MultiTaylor sin(X x) { return x.through([](Series y) { return sin(y); }); }
  friend MultiTaylor cos(X x) { return x.through([](Series y) { return cos(y); }); }
  friend MultiTaylor tan(X x) { return x.through([](Series y) { return tan(y); }); }
  friend MultiTaylor atan(X x) { return x.through([](Series y) { return atan(y); }); }
  friend MultiTaylor sinh(X x) { return x.through([](Series y) { return sinh(y); }); }
  friend MultiTaylor cosh(X x) { return x.through([](Series y) { return cosh(y); }); }
  friend MultiTaylor tanh(X x) { return x.through([](Series y) { return tanh(y); }); }
  // clang-format on

  /// A power with a whole, real or complex exponent.
  template <detail::Numeric T>
  friend MultiTaylor pow(X x, const T& exponent) {
    return x.through([&](Series y) { return pow(y, exponent); });
  }

  [[nodiscard]] const detail::Polynomial<detail::Split<Real>>& data() const { return terms_; }

 private:
  template <class T>
  static detail::Split<Real> number(const T& c) {
    return detail::split<Real>(detail::to_complex<Real>(c));
  }

  [[nodiscard]] const Terms& like(X other) const {
    detail::require(terms_.monomials().truncation == other.terms_.monomials().truncation,
                    "two series in (t, r, theta, phi) must have the same derivatives: keep none from an earlier call");
    return terms_;
  }

  Terms terms_;
};

}  // namespace teuksep
