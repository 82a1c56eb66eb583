// All that depends on the precision.
#pragma once

#include "harmonics.hpp"
#include "module.hpp"
#include "orbits.hpp"
#include "self_force.hpp"
#include "shifts.hpp"

namespace teuksep::python {

template <RealNumber Real>
void bind_precision(nb::module_& module) {
  bind_series<Real>(module);
  bind_kerr<Real>(module);
  bind_harmonics<Real>(module);
  bind_inputs<Real>(module);
  bind_modes<Real>(module);
  bind_plan<Real>(module);
  bind_radial<Real>(module);
  bind_solution<Real>(module);
  bind_ringdown<Real>(module);
  bind_shifts<Real>(module);
  bind_orbits<Real>(module);
  bind_particle<Real>(module);
  bind_points<Real>(module);
  bind_self_force<Real>(module);
}

}  // namespace teuksep::python
