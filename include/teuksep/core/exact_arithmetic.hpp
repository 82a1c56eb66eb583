// Sums and products of doubles with their rounding errors (Dekker, Numer. Math. 18, 224), for a double or a SIMD
// vector.
#pragma once

#include <cmath>

#ifdef __FMA__
#include <immintrin.h>
#endif

namespace teuksep::detail {

/// The number hi + lo, where lo is about as small as the last bit of hi.
template <class T>
struct TwoParts {
  T hi{}, lo{};
};

/// x itself, which the compiler cannot fuse with what follows.
template <class T>
[[gnu::always_inline]] inline T rounded(T x) {
#if defined(__x86_64__)
  __asm__("" : "+v"(x));
#elif defined(__aarch64__)
  __asm__("" : "+w"(x));
#else
  __asm__("" : "+m"(x));
#endif
  return x;
}

template <class T>
[[gnu::always_inline]] inline TwoParts<T> exact_sum(T x, T y) {
  const T sum = x + y;
  const T part = sum - x;
  return {sum, (x - (sum - part)) + (y - part)};
}

/// The same for |x| >= |y|.
template <class T>
[[gnu::always_inline]] inline TwoParts<T> ordered_sum(T x, T y) {
  const T sum = x + y;
  return {sum, y - (sum - x)};
}

/// x y - z, rounded once, where z is x y rounded. That is exact.
template <class T>
[[gnu::always_inline]] inline T product_error(T x, T y, T z) {
#if defined(__FMA__) || defined(__aarch64__)
  if constexpr (sizeof(T) == sizeof(double)) return std::fma(x, y, -z);
#ifdef __aarch64__
  if constexpr (sizeof(T) == 16) return T{std::fma(x[0], y[0], -z[0]), std::fma(x[1], y[1], -z[1])};
#else
  if constexpr (sizeof(T) == 32) return _mm256_fmsub_pd(x, y, z);
#ifdef __AVX512F__
  if constexpr (sizeof(T) == 64) return _mm512_fmsub_pd(x, y, z);
#endif
#endif
#endif
  const auto halves = [](T whole) {
    const T scaled = rounded<T>(134217729.0 * whole);  // 2^27 + 1
    const T upper = scaled - (scaled - whole);
    return TwoParts<T>{upper, whole - upper};
  };
  const TwoParts<T> a = halves(x);
  const TwoParts<T> b = halves(y);
  return ((a.hi * b.hi - z) + a.hi * b.lo + a.lo * b.hi) + a.lo * b.lo;
}

/// The parts of the result can overlap by a few bits.
template <class T>
[[gnu::always_inline]] inline TwoParts<T> product_of_parts(const TwoParts<T>& x, const TwoParts<T>& y) {
  const T hi = rounded<T>(x.hi * y.hi);
  return {hi, (product_error(x.hi, y.hi, hi) + x.hi * y.lo) + x.lo * y.hi};
}

/// Its error is small beside the terms, though not beside a sum that cancels.
template <class T>
[[gnu::always_inline]] inline TwoParts<T> quick_sum_of_parts(const TwoParts<T>& x, const TwoParts<T>& y) {
  const TwoParts<T> sum = exact_sum(x.hi, y.hi);
  return ordered_sum<T>(sum.hi, sum.lo + (x.lo + y.lo));
}

template <class T>
[[gnu::always_inline]] inline TwoParts<T> quotient_of_parts(const TwoParts<T>& x, const TwoParts<T>& y) {
  const T first = x.hi / y.hi;
  const TwoParts<T> back = product_of_parts<T>(y, {first});
  return ordered_sum<T>(first, ((x.hi - back.hi) + (x.lo - back.lo)) / y.hi);
}

}  // namespace teuksep::detail
