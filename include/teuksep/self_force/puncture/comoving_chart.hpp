// Coordinates (t, y1, y2, y3) that move with a particle. With n the unit vector of (theta, phi), and a frame
// (e1, e2, n0) that follows the direction n0 of the particle and does not twist about it,
//     y1 = r - r0(t),       n = y2 e1 + y3 e2 + sqrt(1 - y2^2 - y3^2) n0.
// At the instant of the expansion, e1 and e2 point along theta and phi. All vectors are in that frame, where nothing is
// singular at the poles, and nothing depends on t for a circle in the equator.
#pragma once

#include <array>
#include <vector>

#include "teuksep/core/containers.hpp"
#include "teuksep/core/kerr.hpp"
#include "teuksep/core/polynomial.hpp"
#include "teuksep/orbits/geodesic.hpp"

namespace teuksep::detail {

/// A particle on a geodesic at one instant.
template <class Real>
struct ParticleState {
  /// The velocity may be any multiple of u^a.
  ParticleState(const Kerr<Real>& kerr, const Event<Real>& at, const Event<Real>& u)
      : position(at), sine(sin(at.theta)), cosine(at.theta == pi<Real>() / 2 ? Real(0) : Real(cos(at.theta))) {
    require(is_finite(Real(at.t + at.phi)) && is_finite(at.r) && at.r > kerr.outer_horizon(),
            "the particle at t = ", at.t, ", r = ", at.r, " and phi = ", at.phi,
            " must lie outside the horizon r+ = ", kerr.outer_horizon());
    require(at.theta > 0 && at.theta < pi<Real>(), "theta = ", at.theta, " of the particle must lie between 0 and pi");
    const Real& a = kerr.a();
    const Real sum = at.r * at.r + a * a;
    const Real sigma = at.r * at.r + a * a * cosine * cosine;
    const Real delta = kerr.delta(at.r);
    const Real along = delta * (u.t - a * sine * sine * u.phi) / sigma;
    const Real around = sine * (sum * u.phi - a * u.t) / sigma;
    const Real interval = sigma * (along * along / delta - around * around - u.r * u.r / delta - u.theta * u.theta);
    require(is_finite(interval) && interval > 0 && u.t > 0, "the velocity (", u.t, ", ", u.r, ", ", u.theta, ", ",
            u.phi, ") must be timelike, and point to the future");
    const Real unit = 1 / sqrt(interval);
    energy = unit * (along + a * sine * around);
    sideways = unit * (a * sine * along + sum * around);
    r_rate = unit * sigma * u.r;
    theta_rate = unit * sigma * u.theta;
  }

  Event<Real> position;
  Real sine, cosine;
  Real energy, sideways;    ///< E, and L / sin(theta)
  Real r_rate, theta_rate;  ///< in Mino time
};

template <class T>
using SeriesVector = std::array<Polynomial<T>, 3>;

template <class T>
SeriesVector<T> cross(const SeriesVector<T>& x, const SeriesVector<T>& y) {
  return {x[1] * y[2] - x[2] * y[1], x[2] * y[0] - x[0] * y[2], x[0] * y[1] - x[1] * y[0]};
}

template <class T>
Polynomial<T> dot(const SeriesVector<T>& x, const SeriesVector<T>& y) {
  Polynomial<T> sum = x[0] * y[0];
  for (const int k : {1, 2}) sum.add_product(x[k], y[k]);
  return sum;
}

/// The motion as series in t. In Mino time, with P = E (r^2 + a^2) - a L and K = Q + (L - a E)^2,
///     r'' = 2 E r P - (r - M) (r^2 + K) - r Delta,       t' = (r^2 + a^2) P / Delta + a (L - a E sin^2(theta)).
/// n0 moves on the unit sphere with the momentum p in the potential a^2 (1 - E^2) cos^2(theta) / 2, and all of that is
/// carried about the axis z at the rate a P / Delta - a E.
template <class Real>
class ComovingChart {
  using Series = Polynomial<Real>;
  using Vector = SeriesVector<Real>;

 public:
  /// The monomials are in (t, y), and t is their free variable.
  ComovingChart(const Kerr<Real>& kerr, const ParticleState<Real>& x, const Monomials& monomials)
      : kerr_(kerr), zero_(monomials, 0) {
    const Real& a = kerr.a();
    const Real momentum = x.sideways * x.sine;
    const Real depth = a * a * (1 - x.energy * x.energy);
    const Real k = x.theta_rate * x.theta_rate + x.cosine * x.cosine * (depth + x.sideways * x.sideways) +
                   integer_power<Real>(momentum - a * x.energy, 2);
    radius = zero_.plus(x.position.r);
    Series rate = zero_.plus(x.r_rate);
    std::array p{zero_.plus(x.theta_rate), zero_.plus(x.sideways)};
    axis_ = {zero_.plus(Real(-x.sine)), zero_, zero_.plus(x.cosine)};
    for (int j = 0; j < 3; ++j) (turned[j] = {zero_, zero_, zero_})[j][0] = 1;
    // Each pass of Picard's iteration gains a term.
    for (int pass = 0; pass <= (monomials.truncation.has[0] ? monomials.truncation.total + 1 : 0); ++pass) {
      const Series square = radius * radius;
      const Series sum = square.plus(Real(a * a));
      const Series delta = delta_at(radius);
      const Series along = sum.times(x.energy).plus(Real(-a * momentum));
      const Series ratio = along * reciprocal(delta);
      const Series per_time = reciprocal(
          sum * ratio + (axis_[2] * axis_[2]).times(Real(a * a * x.energy)).plus(Real(a * (momentum - a * x.energy))));
      const Series carried = per_time * ratio.plus(Real(-x.energy)).times(a);
      radial_velocity = per_time * rate;
      spin = {(per_time * p[1] - carried * axis_[0]).times(-1.0), per_time * p[0] + carried * axis_[1], zero_};
      const Series pull = (per_time * axis_[2]).times(Real(-depth));
      const Series twist = carried * axis_[2];
      const std::array forces{pull * axis_[0] - twist * p[1], pull * axis_[1] + twist * p[0]};
      for (int j = 0; j < 2; ++j) integrate(forces[j], p[j]);
      integrate(per_time * ((radius * along).times(Real(2 * x.energy)) -
                            radius.plus(Real(-kerr.mass())) * square.plus(k) - radius * delta),
                rate);
      integrate(radial_velocity, radius);
      for (Vector* fixed : {&axis_, turned.data(), &turned[1], &turned[2]}) {
        const Vector slope = cross(*fixed, spin);
        for (int j = 0; j < 3; ++j) integrate(slope[j], (*fixed)[j]);
      }
    }
  }

  /// 1 - n . n0.
  [[nodiscard]] Series chord() const { return direction()[2].times(-1.0).plus(1.0); }

  /// ds^2 = -dt^2 + Sigma dr^2 / Delta + (r^2 + a^2) dn . dn - a^2 dn_z^2 + 2 M r (dt - a (n x dn)_z)^2 / Sigma.
  [[nodiscard]] std::vector<Series> metric() const {
    const Monomials& monomials = zero_.monomials();
    const auto whole = [&](const Series& x) { return x.to_degree(monomials.truncation.degree); };
    const Series zero(monomials);
    const Real& a = kerr_.a();
    const Vector n = direction();
    const Vector z{whole(axis_[0]), whole(axis_[1]), whole(axis_[2])};
    const Series r = whole(radius) + Series::in_one_variable(monomials, 1, {0, 1});
    const Series over = reciprocal(n[2]).times(-1.0);
    const std::array<Vector, 4> dn{cross({whole(spin[0]), whole(spin[1]), zero}, n), Vector{zero, zero, zero},
                                   Vector{zero.plus(1.0), zero, n[0] * over},
                                   Vector{zero, zero.plus(1.0), n[1] * over}};
    const std::array dr{whole(radial_velocity), zero.plus(1.0), zero, zero};
    const Series height = dot(z, n).times(a);
    const Series sigma = r * r + height * height;
    const Series sum = (r * r).plus(Real(a * a));
    const Series radial = sigma * reciprocal(delta_at(r));
    const Series weight = (r * reciprocal(sigma)).times(Real(2 * kerr_.mass()));
    const Vector around = cross(z, n);
    std::array<Series, 4> rise;
    std::array<Series, 4> dragged;
    for (int j = 0; j < 4; ++j) {
      rise[j] = dot(z, dn[j]).times(a);
      dragged[j] = dot(around, dn[j]).times(Real(-a)).plus(j == 0 ? 1.0 : 0.0);
    }
    std::vector<Series> g;
    for (int j = 0; j < 4; ++j)
      for (int k = j; k < 4; ++k)
        g.push_back(radial * dr[j] * dr[k] + sum * dot(dn[j], dn[k]) - rise[j] * rise[k] +
                    weight * dragged[j] * dragged[k]);
    g[0][0] -= 1;
    return g;
  }

  // These are of degree 0, and so series in t alone.
  Series radius, radial_velocity;
  Vector spin;                   ///< the angular velocity of the frame
  std::array<Vector, 3> turned;  ///< the vectors that the frame had at the instant

 private:
  [[nodiscard]] Series delta_at(const Series& r) const {
    return r.plus(Real(-kerr_.outer_horizon())) * r.plus(Real(-kerr_.inner_horizon()));
  }

  [[nodiscard]] Vector direction() const {
    const auto y = [&](int k) { return Series::in_one_variable(zero_.monomials(), k, {0, 1}); };
    return {y(2), y(3), half_power<Real>((y(2) * y(2) + y(3) * y(3)).times(-1.0).plus(1.0), 1, 1)};
  }

  /// Keeps the value at the instant.
  static void integrate(const Series& slope, Series& x) {
    for (int k = 1; k < x.size(); ++k) x[k] = slope[k - 1] / k;
  }

  Kerr<Real> kerr_;
  Series zero_;
  Vector axis_;  // z
};

}  // namespace teuksep::detail
