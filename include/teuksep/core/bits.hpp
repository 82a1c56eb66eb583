// What the bits of a number tell of its past, and a hash.
#pragma once

#include <cstdint>

#include "teuksep/core/real.hpp"

namespace teuksep::detail {

/// Whether the mantissa of x ends within this many bits.
template <class Real>
bool fits_in_bits(const Real& x, int bits) {
  using std::floor;
  int exponent = 0;
  const Real whole = ldexp(Real(frexp(x, &exponent)), bits);
  return whole == floor(whole);
}

/// The bits of the narrowest usual format that holds x, if that is clearly narrower than Real. 12 stands for a short
/// fraction such as 3/8.
template <class Real>
int format_bits(const Real& x) {
  for (const int bits : {12, 24, 53, 64, 113})
    if (bits + 8 < std::numeric_limits<Real>::digits && fits_in_bits(x, bits)) return bits;
  return std::numeric_limits<Real>::digits;
}

/// A one-to-one map in which each bit of x changes half of those of the result. The constants are SplitMix64's.
constexpr std::uint64_t mixed_bits(std::uint64_t x) {
  x += 0x9e3779b97f4a7c15U;
  x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 27U)) * 0x94d049bb133111ebU;
  return x ^ (x >> 31U);
}

}  // namespace teuksep::detail
