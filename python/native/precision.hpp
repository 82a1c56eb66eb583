// All that depends on the precision.
#pragma once

#include "expansions.hpp"
#include "harmonics.hpp"
#include "module.hpp"
#include "orbits.hpp"
#include "self_force.hpp"
#include "separated_form.hpp"
#include "shifts.hpp"
#include "spheroidal.hpp"
#include "stored_inputs.hpp"

namespace teuksep::python {

template <RealNumber Real>
void bind_precision(nb::module_& module) {
  bind_series<Real>(module);
  bind_kerr<Real>(module);
  bind_harmonics<Real>(module);
  bind_spheroidal<Real>(module);
  bind_expansion<Real>(module);
  bind_fourier<Real>(module);
  bind_inputs<Real>(module);
  bind_stored_inputs<Real>(module);
  bind_separated_form<Real>(module);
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
