// Exact coefficients: fractions of 128-bit integers that refuse to overflow. Unlike Boost's unbounded rationals they
// are trivially copyable, which makes normal forms several times faster to compute, and to compile.
#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <utility>

#include "teuksep/core/error.hpp"

namespace teuksep::detail {

class Rational {
 public:
  __extension__ using Integer = __int128;

  constexpr Rational() = default;
  constexpr Rational(Integer n) : numerator_(n) {}  // NOLINT(google-explicit-constructor)

  [[nodiscard]] Integer numerator() const { return numerator_; }
  [[nodiscard]] Integer denominator() const { return denominator_; }
  [[nodiscard]] bool is_zero() const { return numerator_ == 0; }

  friend Rational operator-(const Rational& x) { return {-x.numerator_, x.denominator_}; }
  friend Rational operator+(const Rational& x, const Rational& y) {
    const Integer common = gcd(x.denominator_, y.denominator_);
    const Integer x_scale = quotient(y.denominator_, common);
    Integer sum = 0;
    const bool overflow = __builtin_add_overflow(times(x.numerator_, x_scale),
                                                 times(y.numerator_, quotient(x.denominator_, common)), &sum);
    const Integer excess = gcd(checked(sum, overflow), common);
    return sum == 0 ? Rational() : Rational(quotient(sum, excess), times(quotient(x.denominator_, excess), x_scale));
  }
  friend Rational operator*(const Rational& x, const Rational& y) {
    const Integer first = gcd(x.numerator_, y.denominator_);
    const Integer second = gcd(y.numerator_, x.denominator_);
    return {times(quotient(x.numerator_, first), quotient(y.numerator_, second)),
            times(quotient(x.denominator_, second), quotient(y.denominator_, first))};
  }
  friend Rational operator-(const Rational& x, const Rational& y) { return x + -y; }
  /// y is not zero.
  friend Rational operator/(const Rational& x, const Rational& y) {
    return x * (y.numerator_ < 0 ? Rational(-y.denominator_, -y.numerator_) : Rational(y.denominator_, y.numerator_));
  }
  Rational& operator+=(const Rational& y) { return *this = *this + y; }
  Rational& operator*=(const Rational& y) { return *this = *this * y; }

  /// An order for containers, not that of the values.
  friend auto operator<=>(const Rational&, const Rational&) = default;

 private:
  constexpr Rational(Integer numerator, Integer denominator) : numerator_(numerator), denominator_(denominator) {}

  static Integer checked(Integer x, bool overflow) {
    if (overflow || x == -2 * (Integer(1) << 125) * 2) refuse();
    return x;
  }
  [[noreturn]] static void refuse() {
    fail("the numerator and denominator of an exact coefficient must fit in 127 bits");
  }
  static Integer times(Integer x, Integer y) {
    Integer product = 0;
    const bool overflow = __builtin_mul_overflow(x, y, &product);
    return checked(product, overflow);
  }
  /// Nearly all denominators are, and a division of 128 bits is slow.
  static bool is_power_of_two(Integer x) { return x >> 63 == 0 && (x & (x - 1)) == 0; }

  /// y is positive, and divides x.
  static Integer quotient(Integer x, Integer y) {
    return is_power_of_two(y) ? x >> __builtin_ctzll(static_cast<std::uint64_t>(y)) : x / y;
  }
  /// y is positive.
  static Integer gcd(Integer x, Integer y) { return is_power_of_two(y) ? (x | y) & -(x | y) : gcd_by_euclid(x, y); }
  static Integer gcd_by_euclid(Integer x, Integer y) {
    while (y > 1) x = std::exchange(y, (x < 0 ? -x : x) % y);
    return y == 1 ? 1 : x;
  }

  Integer numerator_ = 0;
  Integer denominator_ = 1;
};

/// The digits of |n|.
inline std::string digits_of(Rational::Integer n) {
  const char last = static_cast<char>('0' + (n < 0 ? -(n % 10) : n % 10));
  return (n / 10 == 0 ? std::string() : digits_of(n / 10)) + last;
}

}  // namespace teuksep::detail
