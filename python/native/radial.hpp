// Homogeneous solutions, quasinormal modes, the sourced equation and quadratic modes.
#pragma once

#include <teuksep/ringdown.hpp>

#include "plan.hpp"

namespace teuksep::python {

template <RealNumber Real>
nb::tuple to_python(const Amplitudes<Real>& z) {
  return nb::make_tuple(to_python(z.infinity), to_python(z.horizon), static_cast<double>(z.infinity_error),
                        static_cast<double>(z.horizon_error));
}

template <RealNumber Real>
nb::tuple to_python(const Fluxes<Real>& fluxes) {
  const auto one = [](const Flux<Real>& x) {
    return nb::make_tuple(to_python(x.energy), to_python(x.angular_momentum), static_cast<double>(x.energy_error),
                          to_python(x.carter), static_cast<double>(x.angular_momentum_error),
                          static_cast<double>(x.carter_error));
  };
  return nb::make_tuple(one(fluxes.infinity), one(fluxes.horizon));
}

template <RealNumber Real>
nb::tuple to_python(const Estimate<Real>& x) {
  return nb::make_tuple(to_python(x.value), static_cast<double>(x.error));
}

/// f at a series, or at an array of radii. With derivatives, those are a new first axis.
template <RealNumber Real>
nb::object tabulate_radial(const std::function<Taylor<Real>(const Taylor<Real>&)>& f, nb::handle r,
                           double derivatives) {
  const int order = detail::whole(derivatives);
  detail::require_range("the number of derivatives", order, 0, limits::derivative_order);
  if (nb::isinstance<Taylor<Real>>(r) || nb::isinstance<MultiTaylor<Real>>(r)) {
    detail::require(order == 0, "derivatives = ", order, " must be left out at a series, which carries its own");
    if (nb::isinstance<Taylor<Real>>(r)) return nb::cast(f(nb::cast<const Taylor<Real>&>(r)));
    return nb::cast(nb::cast<const MultiTaylor<Real>&>(r).through(f));
  }
  const Array<Real> radii = array_of<Real>(r);
  const std::size_t count = radii.values.size();
  const auto all = [&] {
    std::vector<Complex<Real>> values((order + 1) * count);
    for (std::size_t n = 0; n < count; ++n) {
      const Taylor<Real> series = f(Taylor<Real>::variable(radii.values[n], order));
      for (int k = 0; k <= order; ++k) values[k * count + n] = series.derivative(k);
      Watch::progress(n, count);
    }
    return values;
  };
  Shape shape = radii.shape;
  if (order > 0) shape.insert(shape.begin(), order + 1);
  return to_python(watched(all), shape);
}

template <RealNumber Real>
void bind_radial(nb::module_& module) {
  using Value = Complex<Real>;
  using Own = const RadialMode<Real>&;
  using Both = const Radial<Real>&;
  using H = nb::handle;

  nb::class_<RadialMode<Real>>(module, "RadialMode")
      .def("labels", [](Own x) { return nb::make_tuple(x.spin_weight(), x.l(), x.m(), to_python(x.omega())); })
      .def("at",
           [](Own x, H r, const FrameNumbers& frame, double derivatives) {
             return tabulate_radial<Real>([&](const Taylor<Real>& at) { return x(at, frame_of(frame)); }, r,
                                          derivatives);
           })
      .def("scaled", [](Own x, H factor) { return number_of<Value>("the factor of a mode", factor) * x; })
      .def("below", [](Own x, H r) { return x.below(number_of<Real>("r", r)); })
      .def("above", [](Own x, H r) { return x.above(number_of<Real>("r", r)); })
      .def("mirror", [](Own x) { return x.mirror(); });

  nb::class_<Radial<Real>>(module, "Radial")
      .def("mode", [](Both x, bool is_in) { return is_in ? x.in() : x.up(); })
      .def("at",
           [](Both x, bool is_in, H r, const FrameNumbers& frame, double derivatives) {
             const auto f = [&](const Taylor<Real>& at) {
               return is_in ? x.in(at, frame_of(frame)) : x.up(at, frame_of(frame));
             };
             return tabulate_radial<Real>(f, r, derivatives);
           })
      .def("lambda_", [](Both x) { return to_python(x.lambda()); })
      .def("wronskian", [](Both x) { return to_python(x.wronskian()); })
      .def("incidence", [](Both x) { return to_python(x.incidence()); })
      .def("reflection", [](Both x) { return to_python(x.reflection()); });
  module.def("radial", [](const Kerr<Real>& kerr, double s, double l, double m, H omega,
                          const std::optional<nb::object>& lambda) {
    const std::optional<Value> given = lambda ? std::optional(number_of<Value>("lambda", *lambda)) : std::nullopt;
    return watched([&, own = number_of<Value>("omega", omega)] { return Radial<Real>(kerr, s, l, m, own, given); });
  });
  module.def("conversion_factor", [](const Kerr<Real>& kerr, const FrameNumbers& from, const FrameNumbers& to, double m,
                                     H omega, double boost, H r, double derivatives) {
    const Frequency<Real> frequency{detail::whole(m), number_of<Value>("omega", omega)};
    detail::require_range("the boost", detail::whole(boost), -limits::rho_power, limits::rho_power);
    const auto f = [&](const Taylor<Real>& at) {
      return conversion_factor(kerr, frame_of(from), frame_of(to), frequency, detail::whole(boost), at);
    };
    return tabulate_radial<Real>(f, r, derivatives);
  });

  using Ringing = QuasinormalMode<Real>;
  nb::class_<Ringing>(module, "QuasinormalMode")
      .def("labels",
           [](const Ringing& x) {
             return nb::make_tuple(x.m(), to_python(x.omega()), to_python(x.eigenvalue()), x.spin_weight(), x.l(),
                                   x.n());
           })
      .def("harmonic", [](const Ringing& x) { return watched([&] { return x.harmonic(); }); })
      .def("radial", [](const Ringing& x) { return watched([&] { return x.radial(); }); })
      .def("norm", [](const Ringing& x) { return to_python(watched([&] { return x.norm(); })); })
      .def("excitation_factor",
           [](const Ringing& x) { return to_python(watched([&] { return x.excitation_factor(); })); })
      .def("mirror", [](const Ringing& x) { return x.mirror(); })
      .def("solution", [](const Ringing& x) { return watched([&] { return x.solution(); }); });
  module.def("quasinormal_mode", [](const Kerr<Real>& kerr, double s, double l, double m, double n) {
    return watched([&] { return Ringing(kerr, s, l, m, n); });
  });
  module.def("quasinormal_frequency", [](const Kerr<Real>& kerr, H s, H l, H m, H n) {
    return broadcast<Value>(
        [&](double s, double l, double m, double n) { return quasinormal_frequency(kerr, s, l, m, n); },
        array_of<double>(s), array_of<double>(l), array_of<double>(m), array_of<double>(n));
  });
}

/// Each join is a radius, and None or the callable that gives its jumps.
template <RealNumber Real>
Pieces<Real> pieces_of(const nb::list& joins, const nb::dict& given) {
  Pieces<Real> pieces;
  pieces.points = optional_index(given, "points").value_or(pieces.points);
  for (const nb::handle join : joins) {
    Join<Real>& own = pieces.joins.emplace_back(number_of<Real>("the radius of a join", join[0]));
    if (join[1].is_none()) continue;
    own.jump = [kept = keep(join[1])](int l, int m, const Complex<Real>& omega) {
      const nb::gil_scoped_acquire gil;
      const auto jumps = list_of<Complex<Real>>("a jump", (*kept)(l, m, to_python(omega)));
      detail::require(jumps.size() == 2, "a join has 2 jumps, of R and of dR/dr, not ", jumps.size());
      return std::array{jumps[0], jumps[1]};
    };
  }
  return pieces;
}

template <RealNumber Real>
void bind_solution(nb::module_& module) {
  using Self = const RetardedSolution<Real>&;
  using H = nb::handle;
  const auto label = [](int m, const std::array<int, 2>& x) { return LatticePoint{m, x[0], x[1]}; };
  const auto frequency = [](H omega) { return number_of<Complex<Real>>("omega", omega); };

  // A mode is named by omega, or on a lattice by (k, n).
  nb::class_<RetardedSolution<Real>>(module, "RetardedSolution")
      .def("relative_error", [](Self x) { return static_cast<double>(x.relative_error()); })
      .def("at",
           [](Self x, H radii, const std::optional<FrameNumbers>& frame) {
             const std::vector<Real> at = list_of<Real>("radii", radii);
             return watched([&] { return x.at(at, frame ? std::optional(frame_of(*frame)) : std::nullopt); });
           })
      .def("mode",
           [=](Self x, double l, int m, H omega, const std::optional<std::array<int, 2>>& on) {
             return on ? x.mode(l, label(m, *on)) : x.mode(l, m, frequency(omega));
           })
      .def("amplitudes",
           [=](Self x, double l, int m, H omega, const std::optional<std::array<int, 2>>& on) {
             return to_python(on ? x.amplitudes(l, label(m, *on)) : x.amplitudes(l, m, frequency(omega)));
           })
      .def("fluxes",
           [=](Self x, double l, int m, H omega, const std::optional<std::array<int, 2>>& on) {
             return to_python(on ? x.fluxes(l, label(m, *on)) : x.fluxes(l, m, frequency(omega)));
           })
      .def("total_fluxes", [](Self x) { return to_python(watched([&] { return x.fluxes(Watch::warn); })); });

  module.def("solve", [](const AnyExpression& source, const Kerr<Real>& kerr, const SharedInputs<Real>& inputs,
                         const nb::list& joins, const nb::dict& given, H progress) {
    const Options<Real> options = options_of<Real>(given);
    const Pieces<Real> pieces = pieces_of<Real>(joins, given);
    return watched([&, now = inputs.now()] { return solve_teukolsky(source, kerr, now->inputs, options, pieces); },
                   progress);
  });
  module.def("solve_modes", [](const Modes<Real>& source, double order, bool chebyshev, const nb::list& joins,
                               const nb::dict& given, H progress) {
    const Options<Real> options = options_of<Real>(given);
    const Pieces<Real> pieces = pieces_of<Real>(joins, given);
    return watched([&] { return solve_teukolsky(source, {detail::whole(order), chebyshev}, options, pieces); },
                   progress);
  });
}

template <RealNumber Real>
void bind_ringdown(nb::module_& module) {
  using Labels = std::array<double, 5>;
  module.def("quadratic_mode", [](const Kerr<Real>& kerr, const Labels& first, const Labels& second, double l,
                                  const nb::dict& given, nb::handle progress) {
    using detail::whole;
    const auto parent = [](const Labels& x) {
      return ParentMode{whole(x[0]), whole(x[1]), whole(x[2]), x[3] != 0, static_cast<Parity>(whole(x[4]))};
    };
    const QuadraticOptions<Real> options{optional_index(given, "l_max"),
                                         optional_number(given, "tolerance"),
                                         optional_index(given, "points").value_or(Pieces<Real>().points),
                                         index_of("threads", given["threads"]),
                                         Watch::progress,
                                         Watch::warn};
    const QuadraticMode<Real> x =
        watched([&] { return quadratic_mode(kerr, parent(first), parent(second), l, options); }, progress);
    return nb::make_tuple(x.m, to_python(x.omega), to_python(x.ratio), static_cast<double>(x.error),
                          to_python(x.spherical_ratio), static_cast<double>(x.spherical_error));
  });
}

}  // namespace teuksep::python
