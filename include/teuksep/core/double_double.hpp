// DoubleDouble: a Real of two doubles, with about 32 digits and the range of a double. It is a backend of
// Boost.Multiprecision, which supplies the elementary functions, the complex type and the conversions.
#pragma once

#include <boost/multiprecision/cpp_bin_float.hpp>
#include <boost/version.hpp>
#include <limits>
#include <string>
#include <tuple>

#include "teuksep/core/compiler_flags.hpp"
#include "teuksep/core/exact_arithmetic.hpp"

namespace teuksep::detail {

#if BOOST_VERSION >= 107600
template <class... Types>
using BoostList = std::tuple<Types...>;
#else
template <class... Types>
using BoostList = boost::mpl::list<Types...>;
#endif

/// A template only so that a program which does not use it does not compile it.
template <int Unused = 0>
class DoubleDoubleBackend {
  using Self = DoubleDoubleBackend;
  using Parts = TwoParts<double>;
  using Text = boost::multiprecision::number<boost::multiprecision::cpp_bin_float<50 + Unused>>;

#ifdef __FAST_MATH__
  static_assert(Unused != 0, "DoubleDouble needs exact rounding, which -ffast-math removes");
#endif

 public:
  using signed_types = BoostList<int, long long>;
  using unsigned_types = BoostList<unsigned, unsigned long long>;
  using float_types = BoostList<double, long double>;
  using exponent_type = int;

  Parts parts;

  template <class Number>
    requires std::is_arithmetic_v<Number>
  Self& operator=(Number x) {
    if constexpr (std::numeric_limits<Number>::digits <= 53) {
      parts = {rounded(static_cast<double>(x))};
    } else if constexpr (std::is_integral_v<Number>) {
      const Number low = x % 0x100000;
      parts = exact_sum(static_cast<double>(x - low), static_cast<double>(low));
    } else {
      const auto hi = static_cast<double>(x);
      parts = {hi, std::isfinite(hi) ? static_cast<double>(x - hi) : 0};
    }
    return *this;
  }

  /// What lies 140 bits down is dropped, so that the text of a plain double reads back as one.
  Self& operator=(const char* text) {
    const Text x(text);
    const auto hi = static_cast<double>(x);
    parts = {hi};
    if (hi == 0 || !std::isfinite(hi)) return *this;
    const int shift = 140 - std::ilogb(hi);
    parts.lo = std::ldexp(std::nearbyint(std::ldexp(static_cast<double>(x - hi), shift)), -shift);
    return *this;
  }

  [[nodiscard]] std::string str(std::streamsize digits, std::ios_base::fmtflags flags) const {
    return Text(Text(parts.hi) + parts.lo).str(digits == 0 && (flags & std::ios_base::fixed) == 0 ? 44 : digits, flags);
  }

  void swap(Self& other) noexcept { std::swap(parts, other.parts); }
  void negate() { parts = {-parts.hi, -parts.lo}; }

  [[nodiscard]] int compare(const Self& other) const {
    const bool by_lo = parts.hi == other.parts.hi;
    const double x = by_lo ? parts.lo : parts.hi;
    const double y = by_lo ? other.parts.lo : other.parts.hi;
    return x < y ? -1 : x > y ? 1 : 0;
  }
  template <class Number>
  [[nodiscard]] int compare(const Number& x) const {
    Self other;
    return compare(other = x);
  }

  [[gnu::always_inline]] friend void eval_add(Self& x, const Self& y) {
    const Parts high = exact_sum(x.parts.hi, y.parts.hi);
    const Parts low = exact_sum(x.parts.lo, y.parts.lo);
    const Parts first = ordered_sum(high.hi, high.lo + low.hi);
    x.set(ordered_sum(first.hi, first.lo + low.lo), high.hi);
  }
  [[gnu::always_inline]] friend void eval_subtract(Self& x, const Self& y) {
    eval_add(x, Self{{-y.parts.hi, -y.parts.lo}});
  }
  [[gnu::always_inline]] friend void eval_multiply(Self& x, const Self& y) {
    const Parts product = product_of_parts(x.parts, y.parts);
    x.set(ordered_sum(product.hi, product.lo), product.hi);
  }
  friend void eval_divide(Self& x, const Self& y) {
    x.set(quotient_of_parts(x.parts, y.parts), x.parts.hi / y.parts.hi);
  }

  [[gnu::always_inline]] friend void eval_add(Self& result, Self x, const Self& y) { eval_add(x, y), result = x; }
  [[gnu::always_inline]] friend void eval_subtract(Self& result, Self x, const Self& y) {
    eval_subtract(x, y), result = x;
  }
  [[gnu::always_inline]] friend void eval_multiply(Self& result, Self x, const Self& y) {
    eval_multiply(x, y), result = x;
  }
  friend void eval_divide(Self& result, Self x, const Self& y) { eval_divide(x, y), result = x; }

  /// One step of Newton's method.
  friend void eval_sqrt(Self& result, const Self& x) {
    const double root = std::sqrt(x.parts.hi);
    const Parts square = product_of_parts<double>({root}, {root});
    result.set(ordered_sum(root, ((x.parts.hi - square.hi) + (x.parts.lo - square.lo)) / (2 * root)), root);
  }

  /// 2^n times a Taylor series. Boost's own takes a power that costs three digits.
  friend void eval_exp(Self& result, const Self& x) {
    if (!(std::abs(x.parts.hi) < 745)) return result.set({std::exp(x.parts.hi)}, std::exp(x.parts.hi));
    const double n = std::nearbyint(x.parts.hi / 0x1.62e42fefa39efp-1);
    Self rest = x;
    for (const double part_of_log_two : {0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56, 0x1.7b57a079a1934p-111}) {
      Self multiple{{n}};
      eval_multiply(multiple, Self{{part_of_log_two}});
      eval_subtract(rest, multiple);
    }
    Self sum{{1}};
    for (int k = 23; k > 0; --k) {
      eval_multiply(sum, rest);
      eval_divide(sum, Self{{1.0 * k}});
      eval_add(sum, Self{{1}});
    }
    eval_ldexp(result, sum, static_cast<int>(n));
  }

  friend void eval_floor(Self& result, const Self& x) {
    const double hi = std::floor(x.parts.hi);
    result.set(hi == x.parts.hi ? ordered_sum(hi, std::floor(x.parts.lo)) : Parts{hi}, hi);
  }
  friend void eval_ceil(Self& result, const Self& x) {
    eval_floor(result, Self{{-x.parts.hi, -x.parts.lo}});
    result.negate();
  }
  friend void eval_ldexp(Self& result, const Self& x, int exponent) {
    const double hi = std::ldexp(x.parts.hi, exponent);
    result.parts = {hi, std::isfinite(hi) ? std::ldexp(x.parts.lo, exponent) : 0};
  }
  friend void eval_frexp(Self& result, const Self& x, int* exponent) {
    const double mantissa = std::frexp(x.parts.hi, exponent);
    if (std::abs(mantissa) == 0.5 && mantissa * x.parts.lo < 0) --*exponent;
    eval_ldexp(result, x, -*exponent);
  }
  friend int eval_fpclassify(const Self& x) { return std::fpclassify(x.parts.hi); }
  friend bool eval_is_zero(const Self& x) { return x.parts.hi == 0; }
  friend int eval_get_sign(const Self& x) { return x.parts.hi < 0 ? -1 : x.parts.hi > 0 ? 1 : 0; }
  friend int eval_signbit(const Self& x) { return std::signbit(x.parts.hi) ? 1 : 0; }
  friend std::size_t hash_value(const Self& x) {
    return std::hash<double>()(x.parts.hi) * 31 + std::hash<double>()(x.parts.lo);
  }

  friend void eval_convert_to(double* result, const Self& x) { *result = x.parts.hi; }
  friend void eval_convert_to(long double* result, const Self& x) {
    *result = static_cast<long double>(x.parts.hi) + x.parts.lo;
  }
  friend void eval_convert_to(long long* result, const Self& x) { *result = x.truncated<long long>(); }
  friend void eval_convert_to(unsigned long long* result, const Self& x) {
    *result = x.truncated<unsigned long long>();
  }

 private:
  /// Where the parts fail, as they do at infinity, the plain operation decides.
  [[gnu::always_inline]] void set(const Parts& result, double plain) {
    parts = std::isfinite(result.hi) ? result : Parts{plain};
  }

  /// Towards zero, and no further than the range of the type.
  template <class Integer>
  [[nodiscard]] Integer truncated() const {
    __extension__ using Wide = __int128;
    Self whole;
    parts.hi < 0 ? eval_ceil(whole, *this) : eval_floor(whole, *this);
    const Wide sum = std::abs(parts.hi) < 0x1p100
                         ? static_cast<Wide>(whole.parts.hi) + static_cast<Wide>(whole.parts.lo)
                         : Wide{parts.hi < 0 ? -1 : 1} * (Wide{1} << 100);
    return static_cast<Integer>(
        std::clamp<Wide>(sum, std::numeric_limits<Integer>::min(), std::numeric_limits<Integer>::max()));
  }
};

}  // namespace teuksep::detail

template <int Unused>
struct boost::multiprecision::number_category<teuksep::detail::DoubleDoubleBackend<Unused>>
    : boost::multiprecision::number_category<boost::multiprecision::cpp_bin_float<50>> {};

namespace teuksep {

/// The sum of two doubles: 31 digits in the range of a double. It is a Boost.Multiprecision number.
using DoubleDouble = boost::multiprecision::number<detail::DoubleDoubleBackend<>, boost::multiprecision::et_off>;

}  // namespace teuksep

template <int Unused, boost::multiprecision::expression_template_option Templates>
class std::numeric_limits<boost::multiprecision::number<teuksep::detail::DoubleDoubleBackend<Unused>, Templates>>
    : public std::numeric_limits<double> {
  using Number = boost::multiprecision::number<teuksep::detail::DoubleDoubleBackend<Unused>, Templates>;
  using Double = std::numeric_limits<double>;

 public:
  static constexpr bool is_iec559 = false;
  static constexpr int digits = 105;
  static constexpr int digits10 = 31;
  static constexpr int max_digits10 = 44;  // the parts can lie apart
  static constexpr int min_exponent = -968;
  static constexpr int min_exponent10 = -291;

  static Number min() { return 0x1p-969; }  // below this, the low part loses bits
  static Number max() { return Double::max(); }
  static Number lowest() { return Double::lowest(); }
  static Number epsilon() { return 0x1p-104; }
  static Number round_error() { return 1; }
  static Number infinity() { return Double::infinity(); }
  static Number quiet_NaN() { return Double::quiet_NaN(); }
  static Number signaling_NaN() { return Double::signaling_NaN(); }
  static Number denorm_min() { return Double::denorm_min(); }
};
