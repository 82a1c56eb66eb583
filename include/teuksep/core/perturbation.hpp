// The error of a result is estimated by reruns in which every rounded number is moved by about its error: the inputs,
// the coefficients of the source, and r+. Differences use other stencils. Run 0 is the one that is not perturbed.
#pragma once

#include <cstdint>
#include <initializer_list>

#include "teuksep/core/bits.hpp"
#include "teuksep/core/kerr.hpp"
#include "teuksep/core/split_complex.hpp"

namespace teuksep::detail {

inline constexpr int reruns = 2;

/// The estimate is this times the largest change in a rerun.
inline constexpr int safety_factor = 4;

/// The relative error of a number that took a few operations to compute.
template <class Real>
Real rounding_level() {
  return 2 * epsilon<Real>();
}

/// A complex number of modulus one that looks random. It depends on the labels alone, so not on threads or ranks.
inline Split<double> scattered_phase(std::initializer_list<std::int64_t> labels) {
  std::uint64_t state = 0;
  for (const std::int64_t label : labels) state = mixed_bits(state + static_cast<std::uint64_t>(label));
  const double t = static_cast<double>(state >> 11U) * 0x1p-52 - 1;
  const Split<double> half{(1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)};
  return half * half;
}

template <class Real>
Split<Real> noise(const Real& size, std::initializer_list<std::int64_t> labels) {
  const Split<double> direction = scattered_phase(labels);
  return {size * direction.re, size * direction.im};
}

/// Next to a horizon, Delta has the absolute rounding error of r+ or r-. Both are exact at a = 0 and at |a| = M.
template <class Real>
Real horizon_rounding(const Kerr<Real>& kerr) {
  return kerr.a() == 0 || abs(kerr.a()) == kerr.mass() ? Real(0) : Real(epsilon<Real>() * kerr.outer_horizon() / 2);
}

/// Delta in a run, at a pack of radii or a Taylor series.
template <class Real, class Radius>
Radius delta_in_run(const Kerr<Real>& kerr, const Radius& r, int run) {
  if (run == 0) return kerr.delta(r);
  const Real shift = parity(run) * horizon_rounding(kerr);
  return (r - kerr.outer_horizon() + shift) * (r - kerr.inner_horizon() + shift);
}

}  // namespace teuksep::detail
