// Finds the (k, n) of one (l, m) that matter.
#pragma once

#include <set>

#include "teuksep/orbits/emitter.hpp"

namespace teuksep::detail {

/// Visits each label once, spreading from n = 0 to the neighbours of all for which the visit returns true. A neighbour
/// is up to two steps away, since a parity or a change of sign can empty one step.
template <class Real>
void search_lattice(const Geodesic<Real>& orbit, int l, int m, const std::function<bool(int k, int n)>& matters) {
  const Motions motions{orbit.e() > 0, abs(orbit.x()) < 1};
  std::set<std::array<int, 2>> seen;
  std::vector<std::array<int, 2>> pending;
  const auto meet = [&](int k, int n) {
    if ((k != 0 && !motions.is_polar) || (n != 0 && !motions.is_radial)) return;
    require<NotConverged>(std::max(std::abs(k), std::abs(n)) <= limits::orbit_harmonic, "the modes of l = ", l,
                          ", m = ", m, " have not ended at k = ", k, ", n = ", n);
    if (seen.insert({k, n}).second) pending.push_back({k, n});
  };
  // At a = 0 the orbit is an equatorial one that is turned, and has these k.
  for (int turned = -l; turned <= l; ++turned) meet(turned - (orbit.x() < 0 ? -m : m), 0);
  while (!pending.empty()) {
    const auto [k, n] = pending.back();
    pending.pop_back();
    if (!matters(k, n)) continue;
    for (const int step : {-2, -1, 1, 2}) meet(k + step, n), meet(k, n + step);
  }
}

}  // namespace teuksep::detail
