// Coordinates and tetrads. A mode is f(r) e^(-i omega time + i m azimuth) with
//     outgoing: u = t - r*, phi - r#      Boyer-Lindquist: t, phi      ingoing: v = t + r*, phi + r#,
// where dr*/dr = (r^2 + a^2) / Delta and dr#/dr = a / Delta.
#pragma once

#include <array>
#include <cstdint>

#include "teuksep/core/frequency.hpp"
#include "teuksep/core/kerr.hpp"
#include "teuksep/core/taylor.hpp"

namespace teuksep {

/// The time and azimuth of a mode: (t - r*, phi - r#), (t, phi) or (t + r*, phi + r#).
enum class Coordinates : std::uint8_t { outgoing, boyer_lindquist, ingoing };

/// The Hartle-Hawking l is the Kinnersley one times Delta / (2 (r^2 + a^2)), and n is divided by the same.
enum class Tetrad : std::uint8_t { kinnersley, hartle_hawking };

/// In the time domain omega is zero, and time derivatives are inputs of their own.
enum class Domain : std::uint8_t { frequency, time };

/// The harmonics of a mode: sY_lm, or sS_lm at c = a omega.
enum class Basis : std::uint8_t { spherical, spheroidal };

/// How inputs are to be read. The result comes in the same frame.
struct Frame {
  /// The default frame is regular at future null infinity:
  Coordinates coordinates = Coordinates::outgoing;
  Tetrad tetrad = Tetrad::kinnersley;
  Domain domain = Domain::frequency;

  friend bool operator==(const Frame&, const Frame&) = default;
};

namespace detail {

inline constexpr Frame horizon_frame{Coordinates::ingoing, Tetrad::hartle_hawking};  ///< regular on the future horizon

/// For most solutions, inside this radius horizon_frame keeps more digits, and outside it the default frame does.
template <class Real>
Real frame_boundary(const Kerr<Real>& kerr) {
  return 2 * kerr.outer_horizon();
}

template <class Real>
bool is_on_horizon(const Kerr<Real>& kerr, const Real& r) {
  const Real margin = 4 * epsilon<Real>() * r;
  return !(abs(r - kerr.outer_horizon()) > margin && abs(r - kerr.inner_horizon()) > margin);
}

template <class Real>
void require_off_horizon(const Kerr<Real>& kerr, const Real& r, const char* what) {
  require(!is_on_horizon(kerr, r), what, " is singular at r = ", r,
          ", where Delta = 0. Only outgoing coordinates with the Kinnersley tetrad, and ingoing coordinates with the "
          "Hartle-Hawking tetrad, are regular there");
}

/// r# / a = ln|x| / (r+ - r-), with x = (r - r+) / (r - r-). Near x = 1 the rounding of x cancels in ln(x) / (1 - x).
template <class Real>
Real twist_per_spin(const Kerr<Real>& kerr, const Real& r) {
  using std::log;
  const Real inner = r - kerr.inner_horizon();
  const Real x = (r - kerr.outer_horizon()) / inner;
  return x == 1 ? Real(-1 / inner) : Real(log(Real(abs(x))) / ((1 - x) * inner));
}

/// r* and r#.
template <class Real>
std::array<Taylor<Real>, 2> tortoise_and_twist(const Kerr<Real>& kerr, const Taylor<Real>& r) {
  const Real diameter = 2 * kerr.mass();
  const auto log_size = [](const Taylor<Real>& x) { return log(x < 0 ? -x : x); };
  const Taylor<Real> inner = r - kerr.inner_horizon();
  Taylor<Real> angle(twist_per_spin<Real>(kerr, r.value().real()), r.order());
  if (r.order() > 0) {
    const Taylor<Real> slope = r.differentiated() / kerr.delta(r);
    for (int k = 1; k <= r.order(); ++k) angle[k] = slope[k - 1] / Complex<Real>(k);
  }
  return {r + diameter * (kerr.outer_horizon() * angle + log_size(inner / diameter)), kerr.a() * angle};
}

/// conversion_factor without its checks, so that r may be negative.
template <class Real>
Taylor<Real> frame_factor(const Kerr<Real>& kerr, const Frame& from, const Frame& to, const Frequency<Real>& frequency,
                          int boost, const Taylor<Real>& r) {
  const int turns = static_cast<int>(to.coordinates) - static_cast<int>(from.coordinates);
  const int boosts = boost * (static_cast<int>(to.tetrad) - static_cast<int>(from.tetrad));
  const auto [tortoise, twist] = tortoise_and_twist(kerr, r);
  return exp(Complex<Real>(0, turns) * (frequency.omega * tortoise - frequency.m * twist)) *
         pow(kerr.delta(r) / (2 * (r * r + Real(kerr.a() * kerr.a()))), boosts);
}

}  // namespace detail

/// The factor that takes the radial function of a mode from one frame to another. `boost` is (p + q) / 2.
///     r* = r + 2M (r+ ln|(r - r+) / 2M| - r- ln|(r - r-) / 2M|) / (r+ - r-),   r# = a ln|(r - r+) / (r - r-)| / (r+ -
///     r-)
template <RealNumber Real>
Taylor<Real> conversion_factor(const Kerr<Real>& kerr, const Frame& from, const Frame& to,
                               const std::type_identity_t<Frequency<Real>>& frequency, int boost,
                               const Taylor<Real>& r) {
  const bool keeps_time = from.coordinates == to.coordinates;
  detail::require(from.domain == to.domain && (keeps_time || from.domain == Domain::frequency),
                  "modes in the time domain cannot change coordinates or domain: that needs them at other times");
  const Real radius = r.value().real();
  detail::require_radius(radius);
  detail::require_finite("omega", frequency.omega);
  if (keeps_time && (boost == 0 || from.tetrad == to.tetrad)) return Taylor<Real>(1, r.order());
  detail::require_off_horizon(kerr, radius, "the change of frame");
  Taylor<Real> factor = detail::frame_factor(kerr, from, to, frequency, boost, r);
  detail::require(detail::is_finite(factor.value()), "the change of frame at r = ", radius,
                  " and omega = ", frequency.omega, " must lie in the range of Real");
  return factor;
}

template <RealNumber Real>
Complex<Real> conversion_factor(const Kerr<Real>& kerr, const Frame& from, const Frame& to,
                                const std::type_identity_t<Frequency<Real>>& frequency, int boost,
                                const std::type_identity_t<Real>& r) {
  return conversion_factor(kerr, from, to, frequency, boost, Taylor<Real>(r, 0)).value();
}

}  // namespace teuksep
