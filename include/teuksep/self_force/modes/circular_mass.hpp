// A unit mass on a circle in the equator, with M = 1, and the jumps that it gives the parts of h in the Lorenz gauge.
#pragma once

#include "teuksep/harmonics/spherical.hpp"
#include "teuksep/self_force/modes/diagonals.hpp"

namespace teuksep::detail {

template <class Real>
struct CircularMass {
  /// The sense is the sign of L.
  CircularMass(const Real& a, const Real& r, int sense) : kerr(1, a), r(r), omega(sense / (r * sqrt(r) + sense * a)) {
    const Real along = 1 - a * omega;
    const Real around = (r * r + a * a) * omega - a;
    u_t = r / sqrt(Real(kerr.delta(r) * along * along - around * around));
    angular_momentum = u_t * ((r * r + a * a) * around + a * kerr.delta(r) * along) / (r * r);
  }

  /// u_l, u_n, u_m and u_mb at a radius or a series, with u^t and u^phi held fixed.
  [[nodiscard]] std::array<Taylor<Real>, 4> legs(const Taylor<Real>& x) const {
    const Real& a = kerr.a();
    const Real along = u_t * (1 - a * omega);
    const Taylor<Real> across =
        ((x * x + Real(a * a)) * omega - a) / x * Complex<Real>(Real(0), Real(u_t * root<Real>(1, 2)));
    return {Taylor<Real>(Real(-along), x.order()), kerr.delta(x) / (x * x) * Real(-along / 2), across, -across};
  }

  /// E[h] = -16 pi (T - g tr(T) / 2). So h is continuous, and in Boyer-Lindquist coordinates the slope of a part jumps
  /// by this times its harmonic on the equator:
  ///     -16 pi / (u^t Delta)  (that part of u u + g / 2).
  [[nodiscard]] Split<Real> kink(int part) const {
    const std::array<Taylor<Real>, 4> u = legs(Taylor<Real>(r, 0));
    const std::array<int, 2>& x = metric_parts[part].legs;
    Split<Real> value = split<Real>(u[x[0]].value()) * split<Real>(u[x[1]].value());
    if (part == Part::ln) value.re -= 0.5;
    if (part == Part::half_trace) value = {0.5};
    return value.times(
        Real(-16 * pi<Real>() * integer_power(r, metric_parts[part].dimension()) / (u_t * kerr.delta(r))));
  }

  /// The size of a part here, if its orthonormal components are 1.
  [[nodiscard]] Real unit(int part) const {
    return integer_power(r, metric_parts[part].dimension()) *
           integer_power<Real>(r * r / kerr.delta(r), metric_parts[part].weight().boost());
  }

  /// The flat static solution lacks c_M h_M + c_J h_J of completion.hpp. These are c_M and c_J.
  [[nodiscard]] Real mass_share() const { return omega * angular_momentum; }
  [[nodiscard]] Real spin_share() const { return u_t * omega * (2 / r - kerr.a() * omega * (1 + 2 / r)); }
  /// The change of J by h_J.
  [[nodiscard]] Real gamma() const {
    return kerr.outer_horizon() * integer_power<Real>(kerr.outer_horizon() - kerr.inner_horizon(), 2) / 2;
  }

  Kerr<Real> kerr;
  Real r, omega, u_t, angular_momentum;
};

/// sY_lm at theta = pi / 2 and phi = 0, by l.
template <class Real>
std::vector<Real> on_equator(int s, int m, int last) {
  std::vector<Real> values(last + 1);
  HarmonicRecurrence<Real>(s, m, last).evaluate(root<Real>(1, 2), root<Real>(1, 2), values.data());
  return values;
}

}  // namespace teuksep::detail
