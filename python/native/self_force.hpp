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

/// The modes of one field at some radii, as io::write_inputs stores them.
template <RealNumber Real>
struct SampledField {
  std::vector<double> labels;  ///< l, m, k, n, the two powers of rho and the basis
  std::vector<Complex<Real>> omega, values;
  Real unknown = 0;  ///< the largest share of the field, at any radius, that its errors and stand-ins leave unknown

  SampledField(const detail::InputData<Real>& data, const detail::Symbol& field, const std::vector<Real>& radii,
               int order) {
    std::vector<const detail::Term<Real>*> terms;
    for (const detail::Term<Real>& term : data.terms)
      if (term.field == field) terms.push_back(&term);
    detail::require_covered<Real>(terms, radii);
    std::vector<std::array<Real, 2>> sizes(radii.size());  // known and unknown
    detail::Derivatives<Real> own;
    for (std::size_t done = 0; done < terms.size(); detail::report(Watch::progress, ++done, terms.size())) {
      const detail::Term<Real>& term = *terms[done];
      const Mode<Real>& x = term.mode;
      term.read(*data.kerr, data.frame, {radii, order, data.frame}, own);
      for (int function = 0; function <= own.functions(); ++function) {
        const int l = term.l_first + function;
        for (std::size_t k = 0; k < radii.size(); ++k)
          sizes[k][l > x.l ? 1 : 0] = std::max<Real>(sizes[k][l > x.l ? 1 : 0], abs(own(function, 0, k)));
        if (l > x.l) continue;
        for (const int label : {l, x.m, x.k, x.n, x.rho_power, x.rho_bar_power, static_cast<int>(x.basis)})
          labels.push_back(label);
        omega.push_back(x.omega);
        values.insert(values.end(), own.along_r(function, 0), own.along_r(function + 1, 0));
      }
    }
    for (const std::array<Real, 2>& x : sizes)
      if (x[1] > 0) unknown = std::max<Real>(unknown, x[1] / (x[0] + 2 * x[1]));
  }
};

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
  module.def("sampled_field", [](const SharedInputs<Real>& inputs, const AnyExpression& field, H given,
                                 double derivatives, H progress) {
    const std::vector<Real> radii = list_of<Real>("the radii", given);
    const int order = detail::whole(derivatives);
    detail::require_range("the order of the derivative", order, 0, limits::derivative_order);
    for (const Real& r : radii) detail::require_radius(r);
    SampledField<Real> x = watched(
        [&, now = inputs.now()] {
          return SampledField<Real>(now->inputs.data(), field.field().symbol(), radii, order);
        },
        progress);
    const std::size_t modes = x.omega.size();
    return nb::make_tuple(to_python(std::move(x.labels), {modes, 7}), to_python(x.omega),
                          to_python(std::move(x.values), {modes, static_cast<std::size_t>(order + 1), radii.size()}),
                          static_cast<double>(x.unknown));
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
