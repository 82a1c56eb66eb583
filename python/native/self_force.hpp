// The field of a particle, its redshift and its self-force.
#pragma once

#include <teuksep/self_force.hpp>

#include "orbits.hpp"
#include "points.hpp"

namespace teuksep::python {

/// `given` has the gauge, the static solution, the tolerance or None, and the threads.
inline SelfForceOptions self_force_options(const nb::tuple& given) {
  return {static_cast<Gauge>(nb::cast<int>(given[0])),
          static_cast<StaticSolution>(nb::cast<int>(given[1])),
          nb::cast<std::optional<double>>(given[2]),
          detail::whole(nb::cast<double>(given[3])),
          Watch::progress,
          Watch::warn};
}

template <RealNumber Real>
void bind_self_force(nb::module_& module) {
  using Orbit = const Geodesic<Real>&;
  using Field = const ParticleField<Real>&;
  using H = nb::handle;
  nb::class_<ParticleField<Real>>(module, "ParticleField")
      .def("numbers",
           [](Field x) {
             return nb::make_tuple(x.error(), to_python(x.mass_change()), to_python(x.angular_momentum_change()));
           })
      .def(
          "add_to",
          [](Field x, SharedInputs<Real>& inputs, H fields, std::optional<double> order, bool is_regular) {
            add_to_fields(inputs, fields, [&](Inputs<Real>& own, const auto& to) {
              is_regular ? add_regular_field(own, to, x, order) : add_particle_field(own, to, x, order);
            });
          },
          nb::arg(), nb::arg(), nb::arg().none(), nb::arg());
  module.def("particle_field", [](Orbit orbit, double s, double l_max, const nb::tuple& given, H progress) {
    return watched([&, options = self_force_options(given)] { return ParticleField<Real>(orbit, s, l_max, options); },
                   progress);
  });
  module.def("redshift", [](Orbit orbit, const nb::tuple& given, H progress) {
    const Redshift<Real> z =
        watched([&, options = self_force_options(given)] { return redshift(orbit, options); }, progress);
    return nb::make_tuple(to_python(z.value), static_cast<double>(z.error), z.l_max, z.modes);
  });
  module.def("self_force", [](Orbit orbit, double s, const nb::tuple& given, H progress) {
    const SelfForce<Real> f =
        watched([&, options = self_force_options(given)] { return self_force(orbit, s, options); }, progress);
    return nb::make_tuple(to_python(f.t), to_python(f.r), static_cast<double>(f.error), static_cast<double>(f.t_error),
                          f.l_max);
  });
}

}  // namespace teuksep::python
