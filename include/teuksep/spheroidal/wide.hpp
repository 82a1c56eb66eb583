// A binary float of many digits, with only what the spheroidal solver needs. Every program that has spheroidal
// harmonics compiles the solver in these digits, and few ever run it, so it has to be small, which Boost's floats are
// not. Sums and products are truncated, at least 8 bits below those that count. Division and the square root are
// Newton's iterations, which double the digits of a double until they are all there.
// Some operators are marked cold, so that the solver which calls them is compiled for size.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "teuksep/core/real.hpp"

namespace teuksep::detail {

using Limb = std::uint64_t;

/// The 64 bits from `position` up of the number sum_k limbs[k] 2^(64 k).
inline Limb bits_from(const Limb* limbs, int count, std::int64_t position) {
  const auto limb = [&](std::int64_t k) { return k >= 0 && k < count ? limbs[k] : 0; };
  const std::int64_t shift = position & 63;
  const std::int64_t first = (position - shift) / 64;
  return shift == 0 ? limb(first) : limb(first) >> shift | limb(first + 1) << (64 - shift);
}

template <unsigned Digits>
class Wide {
 public:
  static constexpr int bits = Digits * 1000 / 301 + 2;

  Wide() = default;
  [[gnu::noinline]] Wide(double x) {  // NOLINT(google-explicit-constructor)
    if (!std::isfinite(x)) sign_ = no_number;
    if (!std::isfinite(x) || x == 0) return;
    int exponent = 0;
    limbs_.back() = static_cast<Limb>(std::frexp(std::abs(x), &exponent) * 0x1p64);
    exponent_ = exponent;
    sign_ = x < 0 ? -1 : 1;
  }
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

  /// The lowest bits come first, so that only the last sum rounds much.
  template <RealNumber Real>
  [[gnu::noinline]] explicit operator Real() const {
    if (sign_ == no_number) return std::numeric_limits<Real>::quiet_NaN();
    Real sum = 0;
    for (int position = 0; position < 64 * size; position += 32)
      sum = (sum + static_cast<std::uint32_t>(bits_from(limbs_.data(), size, position))) * 0x1p-32;
    return ldexp(Real(sign_ * sum), static_cast<int>(std::clamp<std::int64_t>(exponent_, -(1 << 30), 1 << 30)));
  }

  [[gnu::noinline]] friend Wide operator+(const Wide& x, const Wide& y) {
    if (!isfinite(x) || y.sign_ == 0) return x;
    if (!isfinite(y) || x.sign_ == 0) return y;
    return x.is_smaller_than(y) ? y.plus_smaller(x) : x.plus_smaller(y);
  }
  [[gnu::noinline, gnu::cold]] friend Wide operator-(const Wide& x, const Wide& y) { return x + -y; }
  [[gnu::noinline]] friend Wide operator*(const Wide& x, const Wide& y) {
    if (!isfinite(x) || !isfinite(y)) return isfinite(x) ? y : x;
    std::array<Limb, 2 * size> product{};
    for (int j = 0; j < size; ++j) {
      TwoLimbs carry = 0;
      for (int k = 0; k < size; ++k, carry >>= 64U)
        product[j + k] = static_cast<Limb>(carry += TwoLimbs{x.limbs_[j]} * y.limbs_[k] + product[j + k]);
      product[j + size] = static_cast<Limb>(carry);
    }
    return normalised(x.sign_ * y.sign_, product.data(), 2 * size, x.exponent_ + y.exponent_);
  }
  [[gnu::noinline]] friend Wide operator-(Wide x) {
    if (isfinite(x)) x.sign_ = -x.sign_;
    return x;
  }
  [[gnu::noinline, gnu::cold]] Wide& operator+=(const Wide& y) { return *this = *this + y; }
  [[gnu::noinline, gnu::cold]] Wide& operator-=(const Wide& y) { return *this = *this - y; }
  [[gnu::noinline, gnu::cold]] Wide& operator*=(const Wide& y) { return *this = *this * y; }

  [[gnu::noinline]] friend Wide operator/(const Wide& x, const Wide& y) {
    Wide inverse = Wide(1 / static_cast<double>(y.scaled(-y.exponent_))).scaled(-y.exponent_);
    for (int good = 52; good < bits; good *= 2) inverse += inverse * (1 - y * inverse);
    return x * inverse;
  }
  [[gnu::noinline]] friend Wide sqrt(const Wide& x) {
    if (x.sign_ == 0) return x;
    const std::int64_t half = x.exponent_ / 2;
    Wide inverse = Wide(1 / std::sqrt(static_cast<double>(x.scaled(-2 * half)))).scaled(-half);
    for (int good = 52; good < bits; good = 2 * good - 1) inverse += inverse * (1 - x * inverse * inverse).scaled(-1);
    return x * inverse;
  }
  [[gnu::noinline]] friend Wide abs(const Wide& x) { return x.sign_ < 0 ? -x : x; }
  /// What would be infinite is no number.
  friend bool isfinite(const Wide& x) { return x.sign_ != no_number; }

  [[gnu::noinline, gnu::cold]] friend bool operator==(const Wide& x, const Wide& y) { return (x - y).sign_ == 0; }
  [[gnu::noinline, gnu::cold]] friend bool operator<(const Wide& x, const Wide& y) { return (x - y).sign_ < 0; }
  friend bool operator>(const Wide& x, const Wide& y) { return y < x; }
  friend bool operator>=(const Wide& x, const Wide& y) { return !(x < y); }

  /// This times 2^n.
  [[nodiscard, gnu::noinline]] Wide scaled(std::int64_t n) const {
    Wide result = *this;
    result.exponent_ += n;
    return result;
  }

 private:
  __extension__ using TwoLimbs = unsigned __int128;
  static constexpr int size = (bits + 8 + 63) / 64;
  static constexpr int no_number = 2;

  /// sign 2^exponent times the binary fraction of the limbs.
  [[gnu::noinline]] static Wide normalised(int sign, const Limb* limbs, int count, std::int64_t exponent) {
    Wide x;
    for (; count > 0 && limbs[count - 1] == 0; --count) exponent -= 64;
    if (count == 0) return x;
    const int zeros = std::countl_zero(limbs[count - 1]);
    for (int k = 0; k < size; ++k) x.limbs_[k] = bits_from(limbs, count, 64 * (count - size + k) - zeros);
    x.exponent_ = exponent - zeros;
    x.sign_ = sign;
    return x;
  }

  /// Compares the sizes. Neither is zero.
  [[nodiscard]] bool is_smaller_than(const Wide& y) const {
    if (exponent_ != y.exponent_) return exponent_ < y.exponent_;
    int k = size - 1;
    while (k > 0 && limbs_[k] == y.limbs_[k]) --k;
    return limbs_[k] < y.limbs_[k];
  }

  /// The sum has one more limb below, for what cancels, and one above, for the carry. -y is ~y + 1.
  [[nodiscard, gnu::noinline]] Wide plus_smaller(const Wide& y) const {
    const bool subtracts = sign_ != y.sign_;
    std::array<Limb, size + 2> sum{};
    TwoLimbs carry = subtracts ? 1 : 0;
    for (int k = 0; k <= size; ++k, carry >>= 64U) {
      const Limb other = bits_from(y.limbs_.data(), size, 64 * (k - 1) + exponent_ - y.exponent_);
      sum[k] = static_cast<Limb>(carry += TwoLimbs{k == 0 ? 0 : limbs_[k - 1]} + (subtracts ? ~other : other));
    }
    sum.back() = subtracts ? 0 : static_cast<Limb>(carry);
    return normalised(sign_, sum.data(), size + 2, exponent_ + 64);
  }

  // The number is sign 2^exponent times a binary fraction in [1/2, 1), whose lowest limb comes first.
  std::array<Limb, size> limbs_ = {};
  std::int64_t exponent_ = 0;
  int sign_ = 0;
};

}  // namespace teuksep::detail

/// As much as the solver asks for. The rest says that this is no standard number.
template <unsigned Digits>
struct std::numeric_limits<teuksep::detail::Wide<Digits>> : std::numeric_limits<void*> {
  static constexpr int digits = teuksep::detail::Wide<Digits>::bits;
  static constexpr int digits10 = Digits;
  static teuksep::detail::Wide<Digits> epsilon() { return teuksep::detail::Wide<Digits>(1).scaled(1 - digits); }
};
