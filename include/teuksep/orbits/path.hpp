// The points over which a particle's source is averaged: a grid in the phases of its two motions, or the samples of a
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
  std::vector<RadialNode<Real>> radial;  ///< evenly spaced in the phase that n multiplies
  std::vector<PolarNode<Real>> polar;    ///< likewise for k; or one for each radial node, if they move together
  bool is_grid;
};

template <class Real>
Path<Real> geodesic_path(const Geodesic<Real>& orbit, int radial_count, int polar_count) {
  const Real& a = orbit.kerr().a();
  const Real& energy = orbit.energy();
  const Real momentum = orbit.angular_momentum();
  const Real weight = 1 / orbit.mino_frequencies().t;
  Path<Real> path{{}, {}, true};
  std::vector<RadialPoint<Real>> radial;
  for (int i = 0; i < radial_count; ++i) {
    const int sign = 2 * i > radial_count ? -1 : 1;
    if (sign > 0) radial.push_back(orbit.radial_motion().at(Real(i) / radial_count));
    const RadialPoint<Real>& x = radial[sign > 0 ? i : radial_count - i];
    const Real p = energy * (x.r * x.r + a * a) - a * momentum;
    path.radial.push_back({x.r,
                           (sign * x.rate - p) / orbit.kerr().delta(x.r),
                           -(sign * x.rate + p) / 2,
                           {sign * x.advance.t, sign * x.advance.phi},
                           weight});
  }
  for (int j = 0; j < polar_count; ++j) {
    const PolarPoint<Real> x = orbit.polar_motion().at(Real(j) / polar_count);
    path.polar.push_back(
        {x.cos, x.sin, Split<Real>{x.rate, momentum / x.sin - a * energy * x.sin}.times(root<Real>(1, 2)), x.advance});
  }
  return path;
}

}  // namespace teuksep::detail
