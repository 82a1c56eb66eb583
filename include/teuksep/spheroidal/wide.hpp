// Boost's binary floats behind a few calls that are not inlined. Every program that has spheroidal harmonics compiles
// the solver in these digits, and few ever run it, so it has to be small. For the same reason division and the square
// root are Newton's iterations, which double the digits of a double until they are all there.
#pragma once

#include "teuksep/core/real.hpp"

namespace teuksep::detail {

template <unsigned Digits>
class Wide {
  using Backend = boost::multiprecision::cpp_bin_float<Digits>;
  using Number = boost::multiprecision::number<Backend, boost::multiprecision::et_off>;

 public:
  static constexpr int bits = Backend::bit_count;

  [[gnu::noinline]] Wide() {}                       // NOLINT(modernize-use-equals-default)
  [[gnu::noinline]] Wide(double x) { value_ = x; }  // NOLINT(google-explicit-constructor)
  template <RealNumber Real>
    requires(!std::same_as<Real, double>)
  explicit Wide(const Real& x) {  // exactly, as a sum of doubles
    int exponent = 0;
    Real rest = frexp(x, &exponent);
    for (int taken = 0; taken < bits && rest != 0; taken += 50) {
      const auto part = static_cast<double>(rest);
      *this += Wide(part).scaled(exponent - taken);
      rest = ldexp(Real(rest - part), 50);
    }
  }
  [[gnu::noinline]] Wide(const Wide& x) noexcept : value_(x.value_) {}
  [[gnu::noinline]] Wide& operator=(const Wide& x) noexcept {
    if (this != &x) value_ = x.value_;
    return *this;
  }
  ~Wide() = default;

  template <RealNumber Real>
  [[gnu::noinline]] explicit operator Real() const {
    return static_cast<Real>(Number(value_));
  }

  [[gnu::noinline]] friend Wide operator+(const Wide& x, const Wide& y) {
    Wide sum;
    eval_add(sum.value_, x.value_, y.value_);
    return sum;
  }
  [[gnu::noinline]] friend Wide operator-(const Wide& x, const Wide& y) {
    Wide difference;
    eval_subtract(difference.value_, x.value_, y.value_);
    return difference;
  }
  [[gnu::noinline]] friend Wide operator*(const Wide& x, const Wide& y) {
    Wide product;
    eval_multiply(product.value_, x.value_, y.value_);
    return product;
  }
  [[gnu::noinline]] friend Wide operator-(Wide x) {
    x.value_.negate();
    return x;
  }
  [[gnu::noinline]] Wide& operator+=(const Wide& y) { return *this = *this + y; }
  [[gnu::noinline]] Wide& operator-=(const Wide& y) { return *this = *this - y; }
  [[gnu::noinline]] Wide& operator*=(const Wide& y) { return *this = *this * y; }

  [[gnu::noinline]] friend Wide operator/(const Wide& x, const Wide& y) {
    const int exponent = y.exponent();
    Wide inverse = Wide(1 / static_cast<double>(y.scaled(-exponent))).scaled(-exponent);
    for (int good = 52; good < bits; good *= 2) inverse += inverse * (1 - y * inverse);
    return x * inverse;
  }
  [[gnu::noinline]] friend Wide sqrt(const Wide& x) {
    if (x == 0) return x;
    const int half = x.exponent() / 2;
    Wide inverse = Wide(1 / std::sqrt(static_cast<double>(x.scaled(-2 * half)))).scaled(-half);
    for (int good = 52; good < bits; good = 2 * good - 1) inverse += inverse * (1 - x * inverse * inverse).scaled(-1);
    return x * inverse;
  }
  [[gnu::noinline]] friend Wide abs(const Wide& x) { return x.value_.sign() ? -x : x; }
  friend bool isfinite(const Wide& x) {
    return x.value_.exponent() != Backend::exponent_nan && x.value_.exponent() != Backend::exponent_infinity;
  }

  [[gnu::noinline]] friend bool operator==(const Wide& x, const Wide& y) { return x.value_.compare(y.value_) == 0; }
  [[gnu::noinline]] friend bool operator<(const Wide& x, const Wide& y) {
    return isfinite(x) && x.value_.compare(y.value_) < 0;
  }
  friend bool operator>(const Wide& x, const Wide& y) { return y < x; }
  friend bool operator>=(const Wide& x, const Wide& y) { return !(x < y); }

  /// This times 2^n.
  [[nodiscard, gnu::noinline]] Wide scaled(int n) const {
    Wide result;
    eval_ldexp(result.value_, value_, n);
    return result;
  }

 private:
  [[nodiscard]] int exponent() const { return isfinite(*this) && *this != 0 ? value_.exponent() : 0; }

  Backend value_;
};

}  // namespace teuksep::detail

/// As much as the solver asks for. The rest says that this is no standard number.
template <unsigned Digits>
struct std::numeric_limits<teuksep::detail::Wide<Digits>> : std::numeric_limits<void*> {
  static constexpr int digits = teuksep::detail::Wide<Digits>::bits;
  static constexpr int digits10 = Digits;
  static teuksep::detail::Wide<Digits> epsilon() { return teuksep::detail::Wide<Digits>(1).scaled(1 - digits); }
};
