// Bound geodesics of unit mass, in Boyer-Lindquist coordinates. At Mino time zero, t = phi = 0, r is at periapsis and
// theta at its least.
#pragma once

#include "teuksep/core/lattice.hpp"
#include "teuksep/core/limits.hpp"
#include "teuksep/orbits/motions.hpp"

namespace teuksep {

/// Rates of the three motions, and of t.
template <RealNumber Real>
struct OrbitalFrequencies {
  Real r, theta, phi, t;  ///< in the time t, or in Mino time
};

/// A point of spacetime, or the components of a vector there.
template <RealNumber Real>
struct Event {
  Real t, r, theta, phi;  ///< of Boyer and Lindquist
};

namespace detail {

template <class Real>
void require_orbit_shape(const Real& e, const Real& x) {
  require(abs(x) <= 1, "x = ", x, " is the cosine of the inclination, and must lie between -1 and 1");
  require(e >= 0 && e <= 1, "e = ", e, " must be at least 0, and below 1 for a bound orbit");
}

}  // namespace detail

/// The p below which an orbit plunges.
template <RealNumber Real>
Real separatrix(const Kerr<Real>& kerr, const std::type_identity_t<Real>& e, const std::type_identity_t<Real>& x) {
  detail::require_orbit_shape(e, x);
  const Real bound_e = std::min<Real>(e, 1 - detail::epsilon<Real>());
  Real low = kerr.outer_horizon();
  Real high = 13 * kerr.mass();
  while (high - low > 2 * detail::epsilon<Real>() * high) {
    const Real middle = (low + high) / 2;
    (detail::orbit_constants(kerr, middle, bound_e, x) ? high : low) = middle;
  }
  return high;
}

/// A bound orbit. At Mino time zero, t = phi = 0, r is at periapsis and theta at its least.
template <RealNumber Real>
class Geodesic {
 public:
  /// r = p / (1 + e cos(chi)), and cos^2(theta) is at most 1 - x^2. x has the sign of L, and x = 0 is the limit from
  /// above.
  Geodesic(const Kerr<Real>& kerr, const Real& p, const Real& e, const Real& x)
      : Geodesic(kerr, p, e, x, checked(kerr, p, e, x)) {}

  /// An equatorial circle with L > 0, stable or not, bound or not. A negative a makes it retrograde.
  static Geodesic circular(const Kerr<Real>& kerr, const Real& r) {
    using std::acos;
    using std::cos;
    detail::require(r <= limits::orbit_p * kerr.mass(), "r = ", r, " must be at most ", limits::orbit_p, " M");
    const std::optional<detail::OrbitConstants<Real>> constants = detail::circle_constants(kerr, r);
    if (!constants)
      detail::fail(
          "a circle at r = ", r, " must lie outside the light ring r = ",
          2 * static_cast<double>(kerr.mass()) * (1 + cos(2 * acos(static_cast<double>(-kerr.a() / kerr.mass())) / 3)));
    return {kerr, r, 0, 1, *constants};
  }

  /// What it was made of:
  [[nodiscard]] const Kerr<Real>& kerr() const { return kerr_; }
  [[nodiscard]] const Real& p() const { return p_; }
  [[nodiscard]] const Real& e() const { return e_; }
  [[nodiscard]] const Real& x() const { return x_; }
  [[nodiscard]] const Real& periapsis() const { return constants_.roots[1]; }  ///< the least r
  [[nodiscard]] const Real& apoapsis() const { return constants_.roots[0]; }   ///< the largest r

  /// E, L and Q of a unit mass:
  [[nodiscard]] const Real& energy() const { return constants_.energy; }
  [[nodiscard]] Real angular_momentum() const { return constants_.total * off_the_pole(x_); }
  [[nodiscard]] const Real& carter() const { return constants_.carter; }

  /// Upsilon, in Mino time. A motion that is absent has the frequency of small oscillations, or zero if it is unstable.
  [[nodiscard]] OrbitalFrequencies<Real> mino_frequencies() const {
    const detail::Advance<Real> radial = radial_.mean_rates();
    const detail::Advance<Real> polar = polar_.mean_rates();
    return {radial_.frequency(), polar_.frequency(), radial.phi + polar.phi, radial.t + polar.t};
  }
  /// Omega, in t.
  [[nodiscard]] OrbitalFrequencies<Real> frequencies() const {
    const OrbitalFrequencies<Real> mino = mino_frequencies();
    return {mino.r / mino.t, mino.theta / mino.t, mino.phi / mino.t, 1};
  }

  /// The same for Inputs::set_lattice.
  [[nodiscard]] Lattice<Real> lattice() const {
    const OrbitalFrequencies<Real> omega = frequencies();
    return {omega.phi, omega.theta, omega.r};
  }

  /// The path.
  [[nodiscard]] Event<Real> operator()(const Real& mino_time) const {
    using std::atan2;
    const OrbitalFrequencies<Real> rates = mino_frequencies();
    const detail::RadialPoint<Real> radial = radial_.at(turns(rates.r, mino_time));
    const detail::PolarPoint<Real> polar = polar_.at(turns(rates.theta, mino_time));
    return {rates.t * mino_time + radial.advance.t + polar.advance.t, radial.r, atan2(polar.sin, polar.cos),
            rates.phi * mino_time + radial.advance.phi + polar.advance.phi};
  }

  /// u^a, with its index up. With P = E (r^2 + a^2) - a L,
  ///     Sigma u^t = (r^2 + a^2) P / Delta + a (L - a E sin^2),    Sigma u^phi = a P / Delta + L / sin^2 - a E.
  [[nodiscard]] Event<Real> four_velocity(const Real& mino_time) const {
    const OrbitalFrequencies<Real> rates = mino_frequencies();
    const detail::RadialPoint<Real> radial = radial_.at(turns(rates.r, mino_time));
    const detail::PolarPoint<Real> polar = polar_.at(turns(rates.theta, mino_time));
    const Real& a = kerr_.a();
    const Real sum = radial.r * radial.r + a * a;
    const Real sine_squared = polar.sin * polar.sin;
    const Real sigma = radial.r * radial.r + a * a * polar.cos * polar.cos;
    const Real along = (energy() * sum - a * angular_momentum()) / kerr_.delta(radial.r);
    const Real around = angular_momentum() / sine_squared - a * energy();
    return {(sum * along + a * sine_squared * around) / sigma, radial.rate / sigma, polar.rate / sigma,
            (a * along + around) / sigma};
  }

  [[nodiscard]] const detail::OrbitConstants<Real>& constants() const { return constants_; }
  [[nodiscard]] const detail::RadialMotion<Real>& radial_motion() const { return radial_; }
  [[nodiscard]] const detail::PolarMotion<Real>& polar_motion() const { return polar_; }

 private:
  Geodesic(const Kerr<Real>& kerr, const Real& p, const Real& e, const Real& x,
           const detail::OrbitConstants<Real>& constants)
      : kerr_(kerr),
        p_(p),
        e_(e),
        x_(x),
        constants_(constants),
        radial_(kerr, constants_, off_the_pole(x)),
        polar_(kerr.a(), constants_, off_the_pole(x)) {}

  /// The share of its period that a motion has done.
  static Real turns(const Real& rate, const Real& mino_time) {
    using std::floor;
    detail::require_finite("the Mino time", mino_time);
    const Real all = rate * mino_time / (2 * detail::pi<Real>());
    return all - floor(all);
  }

  /// phi has no limit on the axis itself, so a polar orbit passes it by within rounding.
  static Real off_the_pole(const Real& x) {
    using std::abs;
    return abs(x) >= detail::epsilon<Real>() ? x : Real((x < 0 ? -1 : 1) * detail::epsilon<Real>());
  }

  static detail::OrbitConstants<Real> checked(const Kerr<Real>& kerr, const Real& p, const Real& e, const Real& x) {
    detail::require(p <= limits::orbit_p * kerr.mass(), "p = ", p, " must be at most ", limits::orbit_p, " M");
    if (e >= 1)
      detail::fail("e = ", e,
                   " is an unbound orbit. A bound one has e < 1, and p above the separatrix, which ends at p = ",
                   separatrix(kerr, 1, x));
    detail::require_orbit_shape(e, x);
    std::optional<detail::OrbitConstants<Real>> constants = detail::orbit_constants(kerr, p, e, x);
    // The last stable circle may have been rounded down.
    if (!constants && e == 0 && p > (1 - 1e-12) * separatrix(kerr, e, x))
      constants = detail::orbit_constants(kerr, p, e, x, 1e-3);
    if (!constants)
      detail::fail("the orbit with p = ", p, " plunges: at a = ", kerr.a(), ", e = ", e, " and x = ", x,
                   " it must lie above the separatrix p = ", separatrix(kerr, e, x),
                   e == 0 ? ". Geodesic::circular gives an unstable circle" : "");
    return *constants;
  }

  Kerr<Real> kerr_;
  Real p_, e_, x_;
  detail::OrbitConstants<Real> constants_;
  detail::RadialMotion<Real> radial_;
  detail::PolarMotion<Real> polar_;
};

}  // namespace teuksep
