// A pack holds one number for each of a few neighbouring radii: a SIMD vector for double, two of them for
// DoubleDouble, and one number otherwise.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <utility>

#ifdef __AVX__
#include <immintrin.h>
#endif

#include "teuksep/core/double_double_pack.hpp"
#include "teuksep/core/strided.hpp"

namespace teuksep::detail {

// Each class whose layout or code depends on this has it as a last template argument. Files that are compiled with
// different -march then get different symbols, which the linker cannot mix up.
#if defined(__AVX512F__)
inline constexpr int vector_bytes = 64;
#elif defined(__AVX__)
inline constexpr int vector_bytes = 32;
#else
inline constexpr int vector_bytes = 16;
#endif

template <class Real, int = vector_bytes>
struct Lanes {
  using Pack = Real;
  static constexpr int width = 1;

  static const Real& get(const Pack& x, int /*lane*/) { return x; }
  static void set(Pack& x, int /*lane*/, const Real& value) { x = value; }
  static Pack magnitude(const Pack& x) { return abs(x); }
  static Pack root(const Pack& x) { return sqrt(x); }
  /// In each lane, x > y ? above : other.
  static Pack choose(const Pack& x, const Pack& y, const Pack& above, const Pack& other) {
    return x > y ? above : other;
  }
  static Split<Pack> load(const Strided<Real>& from, std::size_t first, int /*count*/) { return from[first]; }
  static void store(const Split<Pack>& z, Complex<Real>* to, int /*count*/) { *to = join(z); }
};

#if defined(__has_builtin)
#if __has_builtin(__builtin_shufflevector)
template <>
struct Lanes<double> {
  using Pack [[gnu::vector_size(vector_bytes)]] = double;
  static constexpr int width = vector_bytes / sizeof(double);

  static double get(const Pack& x, int lane) { return x[lane]; }
  static void set(Pack& x, int lane, double value) { x[lane] = value; }
  static Pack magnitude(const Pack& x) {
    using Bits [[gnu::vector_size(vector_bytes)]] = std::uint64_t;
    return std::bit_cast<Pack>(std::bit_cast<Bits>(x) & (~std::uint64_t{} >> 1U));
  }

  static Pack choose(const Pack& x, const Pack& y, const Pack& above, const Pack& other) {
    return x > y ? above : other;
  }

  static Pack root(Pack x) {
#if defined(__AVX512F__)
    return _mm512_maskz_sqrt_pd(0xff, x);
#elif defined(__AVX__)
    return _mm256_sqrt_pd(x);
#else
    for (int lane = 0; lane < width; ++lane) x[lane] = sqrt(x[lane]);
    return x;
#endif
  }

  /// Lanes past `count` repeat the last.
  static Split<Pack> load(const Strided<double>& from, std::size_t first, int count) {
    if (count == width && from.stride == 1) {
      if (from.values == nullptr)
        return {read(from.real + first), from.imag == nullptr ? Pack{} : read(from.imag + first)};
      return unzip(read(from.values + first), read(from.values + first + width / 2), std::make_index_sequence<width>());
    }
    return load_by_lane(from, first, count);
  }

  static void store(const Split<Pack>& z, std::complex<double>* to, int count) {
    if (count == width) return zip(z, to, std::make_index_sequence<width>());
    for (int lane = 0; lane < count; ++lane) to[lane] = {z.re[lane], z.im[lane]};
  }

 private:
  static Split<Pack> load_by_lane(const Strided<double>& from, std::size_t first, int count) {
    Split<Pack> z;
    for (int lane = 0; lane < width; ++lane) {
      const Split<double> value = from[first + std::min(lane, count - 1)];
      z.re[lane] = value.re;
      z.im[lane] = value.im;
    }
    return z;
  }
  static Pack read(const void* from) {
    Pack x;
    std::memcpy(&x, from, sizeof x);
    return x;
  }
  template <std::size_t... K>
  static Split<Pack> unzip(const Pack& low, const Pack& high, std::index_sequence<K...> /*lanes*/) {
    return {__builtin_shufflevector(low, high, 2 * K...), __builtin_shufflevector(low, high, 2 * K + 1 ...)};
  }
  template <std::size_t... K>
  static void zip(const Split<Pack>& z, std::complex<double>* to, std::index_sequence<K...> /*lanes*/) {
    const Pack low = __builtin_shufflevector(z.re, z.im, K / 2 + K % 2 * width...);
    const Pack high = __builtin_shufflevector(z.re, z.im, K / 2 + K % 2 * width + width / 2 ...);
    std::memcpy(static_cast<void*>(to), &low, sizeof low);
    std::memcpy(static_cast<void*>(to + width / 2), &high, sizeof high);
  }
};

template <>
struct Lanes<DoubleDouble> : DoubleDoubleLanes<Lanes<double>> {};
#endif
#endif

template <class Real>
using Pack = typename Lanes<Real>::Pack;
template <class Real>
using ComplexPack = Split<Pack<Real>>;

template <class Real>
[[gnu::always_inline]] inline Pack<Real> broadcast(const Real& x) {
  if constexpr (std::is_class_v<Pack<Real>>)
    return x;
  else
    return x - Pack<Real>{};  // unlike a sum, this keeps -0 and so costs nothing
}

/// Asks for the memory of some objects, which may span several lines of the cache.
template <class T>
[[gnu::always_inline]] inline void fetch_ahead(const T* x, std::size_t count = 1) {
  for (std::size_t at = 0; at < count * sizeof(T); at += 64)
    __builtin_prefetch(static_cast<const char*>(static_cast<const void*>(x)) + at, 0, 2);
}

/// Loads a pack once for several uses. Left to itself, g++ loads it anew in each multiply-add.
template <class T>
[[gnu::always_inline]] inline T loaded(const T& from) {
  T x = from;
#ifdef __AVX__
  if constexpr (!std::is_class_v<T> && sizeof(T) == vector_bytes) asm("" : "+v"(x));
#endif
  return x;
}

/// NaN if y is.
template <class Real>
Pack<Real> larger(const Pack<Real>& x, const Pack<Real>& y) {
  return Lanes<Real>::choose(x, y, x, y);
}

/// |Re z| + |Im z|.
template <class Real>
Pack<Real> size_of(const ComplexPack<Real>& z) {
  return Lanes<Real>::magnitude(z.re) + Lanes<Real>::magnitude(z.im);
}

template <class Real>
Split<Real> get_lane(const ComplexPack<Real>& z, int lane) {
  return {Lanes<Real>::get(z.re, lane), Lanes<Real>::get(z.im, lane)};
}

template <class Real>
void set_lane(ComplexPack<Real>& z, int lane, const Split<Real>& value) {
  Lanes<Real>::set(z.re, lane, value.re);
  Lanes<Real>::set(z.im, lane, value.im);
}

template <class Real>
Real sum_of_lanes(const Pack<Real>& x) {
  Real sum = 0;
  for (int lane = 0; lane < Lanes<Real>::width; ++lane) sum += Lanes<Real>::get(x, lane);
  return sum;
}

template <class Real>
Split<Real> sum_of_lanes(const ComplexPack<Real>& z) {
  return {sum_of_lanes<Real>(z.re), sum_of_lanes<Real>(z.im)};
}

template <class Real>
Pack<Real> pack_power(const Pack<Real>& x, int n) {
  Pack<Real> result = broadcast<Real>(1);
  for (int k = std::abs(n); k > 0; --k) result *= x;
  return n < 0 ? Pack<Real>(1 / result) : result;
}

}  // namespace teuksep::detail
