// How fast the coefficients of a power of rho fall, in cos(n theta) and in harmonics alike.
#pragma once

#include <cmath>

#include "teuksep/core/error.hpp"
#include "teuksep/core/limits.hpp"

namespace teuksep::detail {

/// The least n at which binom(n + order - 1, n) q^n has fallen to e^log_tolerance, where q = |a| / (r + sqrt(r^2 +
/// a^2)) and `order` is that of the pole at zeta = 0.
inline int decay_length(double a, double r, int order, double log_tolerance) {
  if (order <= 0 || a == 0) return 0;
  const double q = std::abs(a) / (r + std::sqrt(r * r + a * a));
  double size = 1;
  int n = 0;
  for (double remaining = log_tolerance; remaining < 0;) {
    // The product runs in stretches, so that it cannot underflow at any precision.
    const double stretch = std::max(remaining, -300.0);
    const double goal = std::exp(stretch);
    for (; size > goal; ++n) {
      require(n < 2 * limits::l, "the radius r = ", r, " is too near the ring singularity of a = ", a,
              ": a power of rho must converge within ", 2 * limits::l, " harmonics");
      size *= q * (n + order) / (n + 1);
    }
    size /= goal;
    remaining -= stretch;
  }
  return n;
}

}  // namespace teuksep::detail
