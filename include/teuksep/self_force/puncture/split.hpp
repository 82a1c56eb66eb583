// Where and how a quadratic source splits the field of a particle. The numbers are from runs against a higher l_max,
// on orbits from r = 2 at a = 0.99 to r = 30.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "teuksep/self_force/puncture/regular_field.hpp"

namespace teuksep::detail {

/// A higher order leaves a regular field that falls faster at high l, but is larger at low l. That of a mass costs
/// more.
inline int best_puncture_order(int l_max, bool is_scalar) {
  return l_max < 10 ? 6 : l_max < 17 ? 8 : l_max < (is_scalar ? 24 : 33) ? 10 : 12;
}

/// The integral of dr / sqrt(Delta) from the orbit. The modes of the field fall as exp(-l |distance|).
template <class Real>
double distance_from(const Geodesic<Real>& orbit, const Real& r) {
  const Kerr<Real>& kerr = orbit.kerr();
  const auto scale = [&](const Real& x) { return static_cast<double>(Real(x - kerr.mass() + sqrt(kerr.delta(x)))); };
  return std::log(scale(r) / scale(orbit.p()));
}

/// The split serves until the plain sum has converged, or the puncture has grown so far past the field that it cancels.
template <class Real>
bool gains_from_split(const RegularRequest<Real>& request, const Real& r) {
  constexpr double converged = 22;  // l_max times the distance
  constexpr double outgrown = 8.5;  // the order times the distance, outwards
  constexpr double farthest = 1.2;
  if (!(r > request.orbit.kerr().outer_horizon()) || !is_finite(r)) return false;
  const double distance = distance_from(request.orbit, r);
  return std::abs(distance) < std::min(farthest, converged / request.l_max) && distance * request.order < outgrown;
}

/// For a result that ends at l_max, and may have this relative error.
template <class Real>
SplitField<Real> split_for_source(RegularRequest<Real> request, int l_max, double allowed) {
  // The error of a quadrature reaches the result this much larger near the orbit. Beyond that plateau, the rows of high
  // m and the source itself fall behind the puncture.
  constexpr double magnification = 3e4;
  constexpr double plateau = 0.2;
  request.tolerance = [orbit = request.orbit, allowed, rate = l_max + request.order](const Real& r) {
    return allowed / magnification * std::exp(-rate * std::max(0.0, std::abs(distance_from(orbit, r)) - plateau));
  };
  request.extra_l = 4;  // a high l of the puncture meets a lower one of the regular field, which is larger
  SplitField<Real> split = split_field(request);
  // The stand-ins are true modes, and serve as such. The reruns show the cut, each with fewer l.
  const int last = request.l_max + stand_ins_above;
  const int step = request.l_max < 12 ? 1 : std::max(2, request.l_max / 12);
  const std::array<int, reruns> fewer{step, 2 * step};
  for (Term<Real>& term : split.regular_modes) {
    term.mode.l += std::exchange(term.stand_ins, 0);
    if (request.fields.size() == 1) term.mode.basis = Basis::spheroidal;
    for (int run = 0; run < reruns; ++run) term.rerun_l_max[run] = last - fewer[run];
  }
  for (Term<Real>& term : split.puncture_modes)
    for (int run = 0; run < reruns; ++run) term.rerun_l_max[run] = last + request.extra_l - fewer[run];
  return split;
}

template <class Real>
void allow_split(const RegularRequest<Real>& request, SingularField<Real>& field) {
  field.is_near = [request](const Real& r) { return gains_from_split(request, r); };
  field.split = [request](int l_max, double allowed) { return split_for_source(request, l_max, allowed); };
}

}  // namespace teuksep::detail
