// Geodesics, worldlines, and the particles on them.
#pragma once

#include <teuksep/orbits.hpp>

#include "radial.hpp"

namespace teuksep::python {

template <RealNumber Real>
nb::tuple to_python(const OrbitalFrequencies<Real>& x) {
  return nb::make_tuple(to_python(x.r), to_python(x.theta), to_python(x.phi), to_python(x.t));
}

inline ParticleOptions particle_options(const std::optional<double>& tolerance, double threads = 0) {
  return {tolerance, detail::whole(threads), Watch::progress, Watch::warn};
}

template <RealNumber Real>
void bind_orbits(nb::module_& module) {
  using Orbit = const Geodesic<Real>&;
  using H = nb::handle;
  nb::class_<Geodesic<Real>>(module, "Geodesic")
      .def("__init__",
           [](Geodesic<Real>* self, const Kerr<Real>& kerr, H p, H e, H x) {
             new (self) Geodesic<Real>(kerr, number_of<Real>("p", p), number_of<Real>("e", e), number_of<Real>("x", x));
           })
      .def_static("circular",
                  [](const Kerr<Real>& kerr, H r) { return Geodesic<Real>::circular(kerr, number_of<Real>("r", r)); })
      .def("numbers",
           [](Orbit x) {
             return to_python(std::vector<Real>{x.p(), x.e(), x.x(), x.periapsis(), x.apoapsis(), x.energy(),
                                                x.angular_momentum(), x.carter()});
           })
      .def("frequencies", [](Orbit x) { return to_python(x.frequencies()); })
      .def("mino_frequencies", [](Orbit x) { return to_python(x.mino_frequencies()); })
      .def("at", [](Orbit orbit, H mino_time, bool is_velocity) {
        const Array<Real> times = array_of<Real>(mino_time);
        Shape shape = times.shape;
        shape.push_back(4);
        Event<Real> x{};
        return tabulate<Real>(shape, [&](std::size_t k) {
          if (k % 4 == 0) x = is_velocity ? orbit.four_velocity(times.values[k / 4]) : orbit(times.values[k / 4]);
          return std::array{x.t, x.r, x.theta, x.phi}[k % 4];
        });
      });
  module.def("separatrix", [](const Kerr<Real>& kerr, H e, H x) {
    return broadcast<Real>([&](const Real& e, const Real& x) { return separatrix(kerr, e, x); }, array_of<Real>(e),
                           array_of<Real>(x));
  });

  // `given` has E, L and Q and then their errors, at infinity and at the horizon.
  module.def("shape_rates", [](Orbit orbit, const nb::sequence& given) {
    const auto flux = [&](std::size_t first) {
      const auto part = [&](std::size_t k) { return number_of<Real>("a flux", given[first + k]); };
      return Flux<Real>{part(0), part(1), part(3), part(2), part(4), part(5)};
    };
    const ShapeRates<Real> x = shape_rates(orbit, {flux(0), flux(6)});
    return nb::make_tuple(to_python(x.p), to_python(x.e), to_python(x.x), static_cast<double>(x.p_error),
                          static_cast<double>(x.e_error), static_cast<double>(x.x_error));
  });

  nb::class_<Worldline<Real>>(module, "Worldline").def("frequencies", [](const Worldline<Real>& x) {
    return to_python(x.frequencies());
  });
  module.def("worldline", [](const Kerr<Real>& kerr, H t, H r, H theta, H phi) {
    const std::array parts{array_of<Real>(t), array_of<Real>(r), array_of<Real>(theta), array_of<Real>(phi)};
    const Shape shape = broadcast_shape({parts[0].shape, parts[1].shape, parts[2].shape, parts[3].shape});
    detail::require(shape.size() == 1, "the samples of a worldline must have one axis, but have ", shape.size());
    std::vector<Event<Real>> events;
    for (std::size_t k = 0; k < shape[0]; ++k)
      events.push_back({parts[0].at(k, shape), parts[1].at(k, shape), parts[2].at(k, shape), parts[3].at(k, shape)});
    return watched([&] { return Worldline<Real>(kerr, events); });
  });
}

/// As for one mode, with an array of this shape in place of each number.
template <RealNumber Real>
nb::tuple to_python(const std::vector<ParticleMode<Real>>& modes, const Shape& shape) {
  using Mode = ParticleMode<Real>;
  const auto column = [&](const auto& get) {
    std::vector<std::decay_t<decltype(get(modes[0]))>> values;
    values.reserve(modes.size());
    for (const Mode& x : modes) values.push_back(get(x));
    return to_python(std::move(values), shape);
  };
  const auto flux = [&](Flux<Real> Fluxes<Real>::*side) {
    using Part = Real Flux<Real>::*;
    const auto value = [&](Part part) { return column([&](const Mode& x) { return x.fluxes.*side.*part; }); };
    const auto error = [&](Part part) {
      return column([&](const Mode& x) { return static_cast<double>(x.fluxes.*side.*part); });
    };
    return nb::make_tuple(value(&Flux<Real>::energy), value(&Flux<Real>::angular_momentum),
                          error(&Flux<Real>::energy_error), value(&Flux<Real>::carter),
                          error(&Flux<Real>::angular_momentum_error), error(&Flux<Real>::carter_error));
  };
  return nb::make_tuple(
      column([](const Mode& x) { return x.omega; }), column([](const Mode& x) { return x.lambda; }),
      nb::make_tuple(column([](const Mode& x) { return x.amplitudes.infinity; }),
                     column([](const Mode& x) { return x.amplitudes.horizon; }),
                     column([](const Mode& x) { return static_cast<double>(x.amplitudes.infinity_error); }),
                     column([](const Mode& x) { return static_cast<double>(x.amplitudes.horizon_error); })),
      nb::make_tuple(flux(&Fluxes<Real>::infinity), flux(&Fluxes<Real>::horizon)));
}

/// `name` and `rank` say which matter the source is linear in.
template <RealNumber Real, class Orbit>
void bind_particle_on(nb::module_& module) {
  module.def("particle",
             [](const Orbit& orbit, double s) { return watched([&] { return Particle<Real>(orbit, s); }); });
  module.def("particle_of", [](const Orbit& orbit, const AnyExpression& source, const std::string& name, int rank,
                               const SharedInputs<Real>& values) {
    const detail::Weight weight = source.weight();
    detail::require(weight.q == 0 && std::abs(weight.p) <= 4,
                    "a master source must have the GHP weight {2s,0} with |s| <= 2, not ", weight);
    return watched([&, now = values.now()] {
      if (rank == 2) return Particle<Real>(orbit, source, ghp::SymmetricField(name), now->inputs);
      if (rank == 1) return Particle<Real>(orbit, source, ghp::VectorField(name), now->inputs);
      return Particle<Real>(orbit, source, ghp::Field<0, 0>(name), now->inputs);
    });
  });
}

template <RealNumber Real>
void bind_particle(nb::module_& module) {
  using Tolerance = const std::optional<double>&;
  nb::class_<Particle<Real>>(module, "Particle")
      .def("spin_weight", [](const Particle<Real>& x) { return x.spin_weight(); })
      .def("mode",
           [](const Particle<Real>& particle, double l, double m, double k, double n, Tolerance tolerance) {
             const ParticleMode<Real> x =
                 watched([&] { return particle.mode(l, m, k, n, particle_options(tolerance)); });
             return nb::make_tuple(to_python(x.omega), to_python(x.lambda), to_python(x.amplitudes),
                                   to_python(x.fluxes));
           })
      .def("listed_modes",
           [](const Particle<Real>& particle, nb::handle l, nb::handle m, nb::handle k, nb::handle n,
              Tolerance tolerance, double threads, nb::handle progress) {
             const std::array parts{array_of<double>(l), array_of<double>(m), array_of<double>(k), array_of<double>(n)};
             const Shape shape = broadcast_shape({parts[0].shape, parts[1].shape, parts[2].shape, parts[3].shape});
             std::vector<ParticleLabel> labels(size_of(shape));
             for (std::size_t j = 0; j < labels.size(); ++j) {
               const auto index = [&](int part) { return detail::whole(parts[part].at(j, shape)); };
               labels[j] = {index(0), index(1), index(2), index(3)};
             }
             return to_python(
                 watched([&] { return particle.mode(labels, particle_options(tolerance, threads)); }, progress), shape);
           })
      .def("modes",
           [](const Particle<Real>& particle, Tolerance tolerance, double threads, nb::handle progress) {
             const ParticleModes<Real> all =
                 watched([&] { return particle.modes(particle_options(tolerance, threads)); }, progress);
             std::vector<double> labels;
             for (const ParticleLabel& x : all.labels)
               for (const int index : {x.l, x.m, x.k, x.n}) labels.push_back(index);
             return nb::make_tuple(to_python(std::move(labels), {all.labels.size(), 4}),
                                   to_python(all.modes, {all.modes.size()}), to_python(all.total));
           })
      .def("fluxes", [](const Particle<Real>& particle, Tolerance tolerance, double threads, nb::handle progress) {
        return to_python(watched([&] { return particle.fluxes(particle_options(tolerance, threads)); }, progress));
      });
  bind_particle_on<Real, Geodesic<Real>>(module);
  bind_particle_on<Real, Worldline<Real>>(module);

  using Hertz = HertzPotential<Real>;
  nb::class_<Hertz>(module, "HertzPotential")
      .def("mode", [](const Hertz& hertz, bool is_inside, double l, double m, double k, double n, Tolerance tolerance) {
        const ParticleOptions options = particle_options(tolerance);
        return watched(
            [&] { return is_inside ? hertz.inside(l, m, k, n, options) : hertz.outside(l, m, k, n, options); });
      });
  module.def("hertz_potential", [](const Geodesic<Real>& orbit, int gauge) {
    return watched([&] { return Hertz(orbit, static_cast<RadiationGauge>(gauge)); });
  });
}

}  // namespace teuksep::python
