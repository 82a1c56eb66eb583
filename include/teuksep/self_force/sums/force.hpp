// The self-force on a circle, as a sum over l.
#pragma once

#include "teuksep/self_force/requests.hpp"
#include "teuksep/self_force/sums/circular_modes.hpp"

namespace teuksep {

/// F_t and F_r with the index down, over the square of the mass or charge.
template <RealNumber Real>
struct SelfForce {
  Real t = 0, r = 0;  ///< F_t and F_r
  Real error = 0;     ///< absolute, of either
  Real t_error = 0;   ///< of t alone, which needs no fit
  int l_max = 0;      ///< the last l of the sum
};

namespace detail {

/// F_a is d_a of the regular scalar field, or half of u u d_a of the regular h.
template <class Work>
SelfForce<Work> circular_force(const CircularMass<Work>& particle, int s, double tolerance,
                               const SelfForceOptions& options) {
  SelfForce<Work> best;
  raise_l_max(tolerance, [&](int l_max, double least) {
    const ModesAtParticle<Work> modes = s == 0 ? scalar_modes(particle, l_max, options)
                                               : mass_modes(particle, l_max, tolerance_of_modes(tolerance), options);
    const Work share = s == 0 ? 1 : 0.5;
    const RegularSum<Work> radial = regular_sum(modes.by_r, true);
    SelfForce<Work> force{.r = share * (radial.value + modes.smooth_by_r), .l_max = l_max};
    for (const Summand<Work>& x : modes.by_t) force.t += share * x.value, force.t_error += x.error;
    // The terms of F_t fall geometrically.
    const auto two = [&](int l) { return Work(abs(modes.by_t[l].value) + abs(modes.by_t[l - 1].value)); };
    const Work ratio = two(l_max) < 0.99 * two(l_max - 2) ? Work(two(l_max) / two(l_max - 2)) : Work(0.99);
    force.t_error += 2 * two(l_max) * ratio / (1 - ratio);
    force.error = std::max<Work>(share * radial.error, force.t_error);
    const auto error = static_cast<double>(force.error / (abs(force.t) + abs(force.r)));
    if (!(error > least)) best = force;
    return error;
  });
  return best;
}

template <class Real>
SelfForce<Real> find_self_force(const Geodesic<Real>& orbit, int s, const SelfForceOptions& options) {
  require_mass_or_charge(s);
  require_valid(options);
  require(is_equatorial_circle(orbit), "the self-force needs a circular equatorial orbit, but e = ", orbit.e(),
          " and x = ", orbit.x(), ". The redshift and Particle::fluxes work on any bound orbit");
  require(s == 0 || options.gauge.value_or(Gauge::lorenz) == Gauge::lorenz,
          "the self-force on a mass must be in the Lorenz gauge");
  if (s == 0) warn_of_unused_gauge(options, false);
  const auto f = circular_force(circular_mass(orbit), s, options.tolerance.value_or(s == 0 ? 1e-12 : 1e-9), options);
  const auto scaled = [&](const auto& x) {
    return Real(static_cast<Real>(x) / (orbit.kerr().mass() * orbit.kerr().mass()));
  };
  const auto with_rounding = [&](const auto& error, const auto& size) {
    return Real(scaled(error) + epsilon<Real>() * abs(scaled(size)));
  };
  return {scaled(f.t), scaled(f.r), with_rounding(f.error, abs(f.t) + abs(f.r)), with_rounding(f.t_error, f.t),
          f.l_max};
}

template <class Real>
SelfForce<Real> precompiled_self_force(const Geodesic<Real>& orbit, int s, const SelfForceOptions& options);

}  // namespace detail
}  // namespace teuksep
