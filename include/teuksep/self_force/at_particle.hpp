// What its own field does to a particle: the redshift, and the self-force. See docs/self_force.md.
#pragma once

#include "teuksep/self_force/sums/force.hpp"
#include "teuksep/self_force/sums/redshift.hpp"

namespace teuksep {

/// The first-order change of the mean dtau/dt of a unit mass, at fixed frequencies. The time is that of a distant
/// observer, and the hole keeps its M and J.
template <RealNumber Real>
Redshift<Real> redshift(const Geodesic<Real>& orbit, const SelfForceOptions& options = {}) {
  Redshift<Real> z;
  if constexpr (detail::PrecompiledIn32Digits<Real>)
    z = detail::precompiled_redshift(orbit, options);
  else
    z = detail::find_redshift(orbit, options);
  // It passes through zero, so it is judged against its Newtonian size too.
  using std::abs;
  const Real size = std::max<Real>(abs(z.value), 0.1 / orbit.apoapsis());
  detail::judge("the redshift", static_cast<double>(z.error / size),
                orbit.e() > 0 ? "the modes of an eccentric orbit cancel at high l, so use a wider Real"
                              : "its sum over l converges too slowly",
                options);
  return z;
}

/// On a unit mass in the Lorenz gauge (s = 2) or a unit scalar charge (s = 0), on a circular equatorial orbit.
template <RealNumber Real>
SelfForce<Real> self_force(const Geodesic<Real>& orbit, detail::WholeNumber s, const SelfForceOptions& options = {}) {
  SelfForce<Real> f;
  if constexpr (detail::PrecompiledIn32Digits<Real>)
    f = detail::precompiled_self_force(orbit, s, options);
  else
    f = detail::find_self_force(orbit, s, options);
  using std::abs;
  detail::judge("the self-force", static_cast<double>(f.error / (abs(f.t) + abs(f.r))),
                "its sum over l converges too slowly", options);
  return f;
}

}  // namespace teuksep
