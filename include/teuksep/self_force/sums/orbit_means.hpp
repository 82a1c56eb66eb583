// What the redshift needs of an orbit, apart from its modes. Each is a mean over t with the factor 1 / u^t.
#pragma once

#include "teuksep/orbits/path.hpp"

namespace teuksep::detail {

template <class Real>
struct OrbitMeans {
  Real singular = 0;              ///< of the constant to which the l-modes of u u h tend
  Real by_mass = 0, by_spin = 0;  ///< of u u dg/dM and u u dg/da
};

/// The trapezoidal rule runs over the two motions, the direction of a wave on the sphere, and its own polar motion.
using MeanPoints = std::array<int, 4>;

/// l + 1/2 of a short spheroidal wave with k_theta^2 = A + c^2 z^2 - m^2 / (1 - z^2), where z = cos(theta). It is |m|
/// plus the action in theta. With (1 - z^2) k_theta^2 = (top^2 - z^2) g(z)^2 and z = top sin(chi), that is the mean
/// over chi of g(z) + (1 - top^2) c^2 / (g(z) + g(1)).
template <class Real>
Complex<Real> degree_of_wave(const Complex<Real>& a_value, const Real& m, const Complex<Real>& c,
                             const std::vector<Real>& sines_squared) {
  using Value = Complex<Real>;
  const Value c2 = c * c;
  const Value rest = a_value - Value(Real(m * m));
  const Value half = (a_value - c2) / Value(2);
  const Value g0 = half + sqrt(half * half + c2 * rest);  // squared
  const Value top = rest / g0;                            // squared
  const Value g1 = sqrt(g0 + c2);
  Value sum(0);
  for (const Real& sine : sines_squared) {
    const Value g = sqrt(g0 + c2 * top * Value(sine));
    sum += g + (Value(1) - top) * c2 / (g + g1);
  }
  return sum / Value(Real(sines_squared.size()));
}

/// Next to the particle u u h is 2 / distance, a sum of waves with u^a k_a = 0 and the weights 1 / (g^ab k_a k_b). The
/// field outside takes the pole in k_r. With Sigma g^ab k_a k_b = alpha k_r^2 + 2 beta k_r + gamma and
/// (k_theta, m / sin) = (cos(psi), sin(psi)), the waves of one l then give the mean over psi of
///     2 / (u^t sqrt(alpha gamma - beta^2) degree_of_wave).
/// In spherical harmonics that degree is 1. In spheroidal ones it is not, since a omega grows with l.
template <class Real>
Real singular_mode(const Kerr<Real>& kerr, const RadialNode<Real>& x, const PolarNode<Real>& y, bool is_spheroidal,
                   const std::vector<Split<Real>>& directions, const std::vector<Real>& sines_squared) {
  using Value = Complex<Real>;
  const Real& a = kerr.a();
  const Real delta = kerr.delta(x.r);
  const Real sum = x.r * x.r + a * a;
  // Sigma u^a, with the last times sin(theta).
  const Real along = -x.outgoing / 2 - x.ingoing / delta;
  const Split<Real> across = y.across.times(root<Real>(2));
  const Real u_t = sum * along + a * y.sin * across.im;
  const Real u_phi = a * y.sin * along + across.im;
  const Real by_k_r = (delta * x.outgoing / 2 - x.ingoing) / u_t;  // omega = steady + by_k_r k_r
  Real total = 0;
  for (const Split<Real>& k : directions) {
    const Real steady = (k.re * across.re + k.im * u_phi) / u_t;
    const std::array<Real, 2> radial{sum * steady - a * y.sin * k.im, sum * by_k_r};
    const std::array<Real, 2> around{k.im - a * y.sin * steady, -a * y.sin * by_k_r};
    const auto form = [&](int i, int j) { return Real(around[i] * around[j] - radial[i] * radial[j] / delta); };
    const Real alpha = delta + form(1, 1);
    const Real width = sqrt(Real(alpha * (k.re * k.re + form(0, 0)) - form(0, 1) * form(0, 1)));
    const Value c(Real(a * (steady - by_k_r * form(0, 1) / alpha)), Real(a * by_k_r * width / alpha));
    const Value degree = !is_spheroidal || a == 0 ? Value(1)
                                                  : degree_of_wave<Real>(Value(1) - c * c * Value(Real(y.cos * y.cos)),
                                                                         y.sin * k.im, c, sines_squared);
    total += Real(Value(Value(1) / degree).real()) / width;
  }
  return 2 * (x.r * x.r + a * a * y.cos * y.cos) * total / (u_t * std::ssize(directions));
}

/// u u dg is minus the change of the inverse metric, in
///     Sigma g^ab u_a u_b = -P^2 / Delta + Delta u_r^2 + u_theta^2 + (L / sin - a E sin)^2 = -Sigma.
template <class Real>
OrbitMeans<Real> orbit_means(const Geodesic<Real>& orbit, bool is_spheroidal, const MeanPoints& points) {
  const Kerr<Real>& kerr = orbit.kerr();
  const Real& a = kerr.a();
  const Real& energy = orbit.energy();
  const std::vector<PolarNode<Real>> polar = polar_nodes(orbit, points[1]);
  std::vector<Split<Real>> directions(points[2]);
  for (int k = 0; k < points[2]; ++k) directions[k] = split<Real>(phase<Real>(pi<Real>() * k / points[2]));
  std::vector<Real> sines_squared(points[3]);
  for (int k = 0; k < points[3]; ++k)
    sines_squared[k] = (1 - cos(Real(pi<Real>() * (2 * k + 1) / (2 * points[3])))) / 2;
  OrbitMeans<Real> means;
  for (const RadialNode<Real>& x :
       radial_nodes<Real>(orbit, points[0], sqrt(Real(orbit.apoapsis() / orbit.periapsis())))) {
    const Real delta = kerr.delta(x.r);
    const Real by_delta = (x.outgoing * x.outgoing + 4 * x.ingoing * x.ingoing / (delta * delta)) / 2;
    const Real by_p = x.outgoing + 2 * x.ingoing / delta;
    Real singular = 0;
    Real by_spin = 0;
    for (const PolarNode<Real>& y : polar) {
      by_spin -= by_p * (2 * a * energy - orbit.angular_momentum()) + 2 * a * (by_delta + y.cos * y.cos) -
                 2 * energy * y.sin * y.across.im * root<Real>(2);
      singular +=
          (x.r * x.r + a * a * y.cos * y.cos) * singular_mode(kerr, x, y, is_spheroidal, directions, sines_squared);
    }
    const Real weight = x.weight / points[0];
    means.singular += weight * singular / points[1];
    means.by_mass += weight * 2 * x.r * by_delta;
    means.by_spin += weight * by_spin / points[1];
  }
  return means;
}

/// With points enough for rounding. The trapezoidal rule squares its error when they are doubled.
template <class Real>
OrbitMeans<Real> orbit_means(const Geodesic<Real>& orbit, bool is_spheroidal) {
  constexpr int most = 1 << 14;
  const MeanPoints fewest{orbit.e() > 0 ? 12 : 1, abs(orbit.x()) < 1 ? 12 : 1, 6, is_spheroidal ? 3 : 1};
  const OrbitMeans<Real> rough = orbit_means(orbit, is_spheroidal, fewest);
  MeanPoints enough = fewest;
  for (int axis = 0; axis < 4; ++axis) {
    MeanPoints points = fewest;
    OrbitMeans<Real> last = rough;
    for (Real change = 1; fewest[axis] > 1 && !(change * change < epsilon<Real>() / 1e4);) {
      require<NotConverged>(points[axis] < most, "a mean over the orbit needs more than ", most, " points");
      enough[axis] = points[axis] *= 2;
      const OrbitMeans<Real> next = orbit_means(orbit, is_spheroidal, points);
      change = abs(Real(next.singular / last.singular - 1)) + abs(Real(next.by_mass / last.by_mass - 1));
      last = next;
    }
  }
  return orbit_means(orbit, is_spheroidal, enough);
}

}  // namespace teuksep::detail
