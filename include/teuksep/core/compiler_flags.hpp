// Warns, as a program starts, of flags that break IEEE arithmetic. Not every compiler has a macro for each, so the
// arithmetic is tried.
#pragma once

#include <atomic>
#include <limits>

#include "teuksep/core/exact_arithmetic.hpp"
#include "teuksep/core/warning.hpp"

namespace teuksep::detail {

inline void warn_of_flags(bool reorders_sums, bool ignores_nan) {
  static std::atomic<bool> has_warned = false;
  if ((!reorders_sums && !ignores_nan) || has_warned.exchange(true)) return;
  warn(print_warning,
       "this program is compiled with -Ofast, -ffast-math, -funsafe-math-optimizations or a part of them",
       reorders_sums ? ". Its sums are reordered, so DoubleDouble keeps only 16 digits and errors are misjudged" : "",
       ignores_nan ? ". Its checks for NaN and infinity are removed, so bad input can pass" : "",
       ". Use -O3 for the files that include teuksep");
}

/// Static, since each file has flags of its own.
[[maybe_unused]] static const bool flags_are_checked = [] {
  const volatile double one = 1;
  const volatile double tiny = 0x1p-60;
#if __FINITE_MATH_ONLY__
  const bool ignores_nan = true;
#else
  const volatile double nan = std::numeric_limits<double>::quiet_NaN();
  const bool ignores_nan = !std::isnan(nan);
#endif
  warn_of_flags(exact_sum<double>(one, tiny).lo == 0, ignores_nan);
  return true;
}();

}  // namespace teuksep::detail
