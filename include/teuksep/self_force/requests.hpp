// The checks on what is asked of this layer.
#pragma once

#include "teuksep/core/decimal.hpp"
#include "teuksep/orbits/geodesic.hpp"
#include "teuksep/self_force/modes/circular_mass.hpp"
#include "teuksep/self_force/modes/patch.hpp"
#include "teuksep/self_force/options.hpp"

namespace teuksep::detail {

template <class Real>
bool is_equatorial_circle(const Geodesic<Real>& orbit) {
  return orbit.e() == 0 && abs(orbit.x()) == 1;
}

template <class Real>
CircularMass<WorkingType<Real>> circular_mass(const Geodesic<Real>& orbit) {
  using Work = WorkingType<Real>;
  require(is_equatorial_circle(orbit), "the Lorenz gauge needs a circular equatorial orbit, but e = ", orbit.e(),
          " and x = ", orbit.x(),
          ". The ingoing and outgoing radiation gauges, a scalar charge and the redshift work on any bound orbit");
  const Work mass(orbit.kerr().mass());
  return {Work(orbit.kerr().a()) / mass, Work(orbit.p()) / mass, orbit.x() < 0 ? -1 : 1};
}

inline void require_valid(const SelfForceOptions& options) {
  require_range("the number of threads", options.threads, 0, limits::threads);
  require(options.tolerance.value_or(0.5) > 0 && options.tolerance.value_or(0.5) < 1, "the tolerance ",
          options.tolerance.value_or(0), " must lie between 0 and 1");
}

/// For the work that has no such choice.
inline void warn_of_unused_gauge(const SelfForceOptions& options, bool has_gauge) {
  if (!has_gauge && options.gauge.value_or(Gauge::lorenz) != Gauge::lorenz)
    warn(options.warn, "the gauge has no effect on a scalar charge");
  if (options.static_solution != StaticSolution::flat)
    warn(options.warn,
         "the static solution has an effect only on the field and the force of a mass in the Lorenz gauge");
}

inline void require_mass_or_charge(int s) {
  require(s == 0 || std::abs(s) == 2, "s = ", s, " must be 2 for a mass, or 0 for a scalar charge");
}

/// An error that misses a tolerance which was asked for, or leaves few digits, is not passed on in silence.
inline void judge(const char* name, double relative_error, const char* advice, const SelfForceOptions& options) {
  constexpr double few_digits = 1e-4;
  require<NotConverged>(relative_error < 1, name, " has no digit left: ", advice);
  if (const double allowed = options.tolerance.value_or(few_digits); relative_error > allowed)
    warn(options.warn, name, " has the relative error ", scientific(relative_error, 2), ", above ", allowed, ": ",
         advice);
}

}  // namespace teuksep::detail
