// Truncated Taylor series f(r0 + x) = sum_k f[k] x^k with complex coefficients. A generic callable that is handed
// the series of r returns its own series, and so all its derivatives, exact to rounding.
#pragma once

#include <algorithm>
#include <compare>
#include <utility>
#include <vector>

#include "teuksep/core/limits.hpp"
#include "teuksep/core/real.hpp"

namespace teuksep {

namespace detail {

template <class T>
inline constexpr bool is_std_complex = false;
template <class T>
inline constexpr bool is_std_complex<std::complex<T>> = true;

template <class T>
concept Numeric = std::is_arithmetic_v<T> || is_std_complex<T> || boost::multiprecision::is_number<T>::value ||
                  boost::multiprecision::is_number_expression<T>::value;

template <class Real, Numeric T>
Complex<Real> to_complex(const T& x) {
  if constexpr (std::same_as<T, Complex<Real>>)
    return x;
  else if constexpr (is_std_complex<T>)
    return Complex<Real>(Real(x.real()), Real(x.imag()));
  else
    return Complex<Real>(Real(x));
}

}  // namespace detail

/// A function of r near one radius, with its derivatives. A callable that is an input gets one, and returns one.
template <RealNumber Real>
class Taylor {
 public:
  using Value = Complex<Real>;

  /// A constant, known to the given order.
  template <detail::Numeric T>
  Taylor(const T& value, int order) : terms_(checked(order) + 1) {
    terms_[0] = detail::to_complex<Real>(value);
  }

  /// The independent variable, expanded about r.
  static Taylor variable(const Real& r, int order) {
    Taylor x(r, order);
    if (order > 0) x[1] = Value(1);
    return x;
  }

  /// The highest derivative that it holds.
  [[nodiscard]] int order() const { return static_cast<int>(terms_.size()) - 1; }
  [[nodiscard]] const Value& value() const { return terms_[0]; }  ///< at the point of expansion
  /// Coefficient k, which is that derivative over k!.
  const Value& operator[](int k) const { return terms_.at(k); }
  Value& operator[](int k) { return terms_.at(k); }

  /// The k-th derivative at the point of expansion.
  [[nodiscard]] Value derivative(detail::WholeNumber k) const {
    detail::require_range("the order of the derivative", k, 0, order());
    Real factorial = 1;
    for (int n = 2; n <= k; ++n) factorial *= n;
    return terms_[k] * Value(factorial);
  }

  /// The series of the derivative, one order shorter.
  [[nodiscard]] Taylor differentiated() const {
    Taylor d(0, order() - 1);
    for (int k = 1; k <= order(); ++k) d[k - 1] = terms_[k] * number(k);
    return d;
  }

  /// Arithmetic, with series and with numbers. A result has the lower of two orders.
  friend Taylor operator+(Taylor x, const Taylor& y) {
    x.terms_.resize(std::min(x.order(), y.order()) + 1);
    for (int k = 0; k <= x.order(); ++k) x.terms_[k] += y.terms_[k];
    return x;
  }
  friend Taylor operator-(Taylor x) {
    for (Value& term : x.terms_) term = -term;
    return x;
  }
  friend Taylor operator-(const Taylor& x, const Taylor& y) { return -y + x; }
  friend Taylor operator*(const Taylor& x, const Taylor& y) {
    Taylor z(0, std::min(x.order(), y.order()));
    for (int k = 0; k <= z.order(); ++k)
      for (int j = 0; j <= k; ++j) z.terms_[k] += x.terms_[j] * y.terms_[k - j];
    return z;
  }
  friend Taylor operator/(Taylor x, const Taylor& y) {
    x.terms_.resize(std::min(x.order(), y.order()) + 1);
    const Value inverse = Value(1) / y[0];
    for (int k = 0; k <= x.order(); ++k) {
      for (int j = 1; j <= k; ++j) x.terms_[k] -= y.terms_[j] * x.terms_[k - j];
      x.terms_[k] *= inverse;
    }
    return x;
  }

  template <detail::Numeric T>
  friend Taylor operator+(Taylor x, const T& c) {
    x[0] += number(c);
    return x;
  }
  template <detail::Numeric T>
  friend Taylor operator-(Taylor x, const T& c) {
    x[0] -= number(c);
    return x;
  }
  template <detail::Numeric T>
  friend Taylor operator*(Taylor x, const T& c) {
    const Value factor = number(c);
    for (Value& term : x.terms_) term *= factor;
    return x;
  }
  template <detail::Numeric T>
  friend Taylor operator/(const Taylor& x, const T& c) {
    return x * Value(Value(1) / number(c));
  }
  template <detail::Numeric T>
  friend Taylor operator+(const T& c, const Taylor& x) {
    return x + c;
  }
  template <detail::Numeric T>
  friend Taylor operator-(const T& c, const Taylor& x) {
    return -x + c;
  }
  template <detail::Numeric T>
  friend Taylor operator*(const T& c, const Taylor& x) {
    return x * c;
  }
  template <detail::Numeric T>
  friend Taylor operator/(const T& c, const Taylor& x) {
    return Taylor(c, x.order()) / x;
  }

  template <std::copyable T>
  Taylor& operator+=(const T& y) {
    return *this = *this + y;
  }
  template <std::copyable T>
  Taylor& operator-=(const T& y) {
    return *this = *this - y;
  }
  template <std::copyable T>
  Taylor& operator*=(const T& y) {
    return *this = *this * y;
  }
  template <std::copyable T>
  Taylor& operator/=(const T& y) {
    return *this = *this / y;
  }

  /// Compares the real part of the value, so that a callable can be defined in pieces.
  template <detail::Numeric T>
  friend std::partial_ordering operator<=>(const Taylor& x, const T& c) {
    const Real difference = Real(x[0].real()) - Real(c);
    if (difference < 0) return std::partial_ordering::less;
    if (difference > 0) return std::partial_ordering::greater;
    return difference == 0 ? std::partial_ordering::equivalent : std::partial_ordering::unordered;
  }

  /// Compares the value.
  template <detail::Numeric T>
  friend bool operator==(const Taylor& x, const T& c) {
    return x[0] == number(c);
  }

  /// The complex conjugate.
  friend Taylor conj(Taylor x) {
    for (Value& term : x.terms_) term = conj(term);
    return x;
  }
  /// The elementary functions, which are called without std:
  friend Taylor exp(const Taylor& x) {
    Taylor y(Value(exp(x[0])), x.order());
    for (int k = 1; k <= x.order(); ++k) y[k] = x.integral_term(y, k);
    return y;
  }
  friend Taylor log(const Taylor& x) { return x.with_slope(log(x[0]), 1 / x); }
  friend Taylor atan(const Taylor& x) { return x.with_slope(atan(x[0]), 1 / (1 + x * x)); }
  friend Taylor sqrt(const Taylor& x) { return x.power(sqrt(x[0]), Value(1) / Value(2)); }
  friend Taylor sin(const Taylor& x) { return x.oscillation(sin(x[0]), cos(x[0]), -1).first; }
  friend Taylor cos(const Taylor& x) { return x.oscillation(sin(x[0]), cos(x[0]), -1).second; }
  friend Taylor sinh(const Taylor& x) { return x.oscillation(sinh(x[0]), cosh(x[0]), 1).first; }
  friend Taylor cosh(const Taylor& x) { return x.oscillation(sinh(x[0]), cosh(x[0]), 1).second; }
  friend Taylor tan(const Taylor& x) { return sin(x) / cos(x); }
  friend Taylor tanh(const Taylor& x) {
    const int sign = x < 0 ? -1 : 1;
    const Taylor decay = exp(-2 * sign * x);
    return x.with_slope(tanh(x[0]), 4 * decay / pow(1 + decay, 2));
  }
  /// A power with a whole, real or complex exponent.
  template <detail::Numeric T>
  friend Taylor pow(const Taylor& x, const T& exponent) {
    if constexpr (std::integral<T>) {
      if (exponent == 0) return Taylor(1, x.order());
      const Taylor half = pow(x, exponent / 2);
      if (exponent % 2 == 0) return half * half;
      return exponent > 0 ? half * half * x : half * half / x;
    } else {
      return x.power(pow(x[0], number(exponent)), number(exponent));
    }
  }

 private:
  static int checked(int order) {
    detail::require_range("the order of a Taylor series", order, 0, 2 * limits::derivative_order);
    return order;
  }
  template <class T>
  static Value number(const T& c) {
    return detail::to_complex<Real>(c);
  }

  /// Term k of y, where y' = slope x'.
  [[nodiscard]] Value integral_term(const Taylor& slope, int k) const {
    Value sum(0);
    for (int j = 1; j <= k; ++j) sum += number(j) * terms_[j] * slope[k - j];
    return sum / number(k);
  }
  [[nodiscard]] Taylor with_slope(const Value& value, const Taylor& slope) const {
    Taylor y(value, order());
    for (int k = 1; k <= order(); ++k) y[k] = integral_term(slope, k);
    return y;
  }
  [[nodiscard]] Taylor power(const Value& value, const Value& exponent) const {
    Taylor y(value, order());
    for (int k = 1; k <= order(); ++k) {
      for (int j = 1; j <= k; ++j) y[k] += (exponent * number(j) - number(k - j)) * terms_[j] * y[k - j];
      y[k] /= number(k) * terms_[0];
    }
    return y;
  }
  /// The pair with s' = c x' and c' = sign s x'.
  [[nodiscard]] std::pair<Taylor, Taylor> oscillation(const Value& s0, const Value& c0, int sign) const {
    Taylor s(s0, order());
    Taylor c(c0, order());
    for (int k = 1; k <= order(); ++k) {
      s[k] = integral_term(c, k);
      c[k] = number(sign) * integral_term(s, k);
    }
    return {s, c};
  }

  std::vector<Value> terms_;
};

}  // namespace teuksep
