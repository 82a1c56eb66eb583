// The points over which a particle's source is averaged: those of the two motions of a geodesic, or the samples of a
// worldline.
#pragma once

#include <vector>

#include "teuksep/core/split_complex.hpp"
#include "teuksep/orbits/geodesic.hpp"

namespace teuksep::detail {

/// The tetrad components of the four-velocity are those of the Kinnersley tetrad, with a lower index:
///     u_l = outgoing,    u_n = ingoing / Sigma,    u_m = across / zetabar.
template <class Real>
struct RadialNode {
  Real r;
  Real outgoing, ingoing;
  Advance<Real> advance;
  Real weight = 1;
  Real lag = 0;  ///< of the phase that n multiplies, from that of evenly spaced points
};

template <class Real>
struct PolarNode {
  Real cos, sin;
  Split<Real> across;
  Advance<Real> advance;
};

/// The mean of a quantity over t, with the factor 1 / u^t, is the mean over the points of Sigma weight times it.
template <class Real>
struct Path {
  std::vector<RadialNode<Real>> radial;
  std::vector<PolarNode<Real>> polar;  ///< one for each radial node
};

/// They are evenly spaced in chi, where the phase q in Mino time has tan(q / 2) = stretch tan(chi / 2). Far from the
/// hole q is the true anomaly, and a stretch of sqrt(apoapsis / periapsis) makes chi the eccentric one.
template <class Real>
std::vector<RadialNode<Real>> radial_nodes(const Geodesic<Real>& orbit, int count, const Real& stretch) {
  using std::atan2;
  const Real& a = orbit.kerr().a();
  const Real rate_of_t = orbit.mino_frequencies().t;
  std::vector<RadialNode<Real>> nodes(count);
  for (int i = 0; 2 * i <= count; ++i) {
    const Real cosine = sin(Real(pi<Real>() * (count - 2 * i) / (2 * count)));  // of chi / 2
    const Real sine = sin(Real(pi<Real>() * i / count));
    const Real lag = 2 * atan2(Real((stretch - 1) * sine * cosine), Real(cosine * cosine + stretch * sine * sine));
    const Real weight = stretch / (cosine * cosine + stretch * stretch * sine * sine) / rate_of_t;
    const RadialPoint<Real> x = orbit.radial_motion().at(Real(i) / count + lag / (2 * pi<Real>()));
    const Real p = orbit.energy() * (x.r * x.r + a * a) - a * orbit.angular_momentum();
    for (const int sign : {-1, 1})
      nodes[(count + sign * i) % count] = {x.r,
                                           (sign * x.rate - p) / orbit.kerr().delta(x.r),
                                           -(sign * x.rate + p) / 2,
                                           {sign * x.advance.t, sign * x.advance.phi},
                                           weight,
                                           sign * lag};
  }
  return nodes;
}

/// They are evenly spaced in Mino time.
template <class Real>
std::vector<PolarNode<Real>> polar_nodes(const Geodesic<Real>& orbit, int count) {
  std::vector<PolarNode<Real>> nodes;
  for (int j = 0; j < count; ++j) {
    const PolarPoint<Real> x = orbit.polar_motion().at(Real(j) / count);
    const Real around = orbit.angular_momentum() / x.sin - orbit.kerr().a() * orbit.energy() * x.sin;
    nodes.push_back({x.cos, x.sin, Split<Real>{x.rate, around}.times(root<Real>(1, 2)), x.advance});
  }
  return nodes;
}

}  // namespace teuksep::detail
