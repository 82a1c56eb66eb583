// The black hole, and the frames, lattices and charts that modes are given in.
#pragma once

#include <nanobind/stl/map.h>

#include <teuksep/pipeline.hpp>

#include "series.hpp"

namespace teuksep::python {

/// The numbers of the coordinates, the tetrad and the domain.
using FrameNumbers = std::array<int, 3>;

inline Frame frame_of(const FrameNumbers& x) {
  return {static_cast<Coordinates>(x[0]), static_cast<Tetrad>(x[1]), static_cast<Domain>(x[2])};
}
inline FrameNumbers numbers_of(const Frame& x) {
  return {static_cast<int>(x.coordinates), static_cast<int>(x.tetrad), static_cast<int>(x.domain)};
}

template <RealNumber Real>
Lattice<Real> lattice_of(nb::handle frequencies) {
  const std::vector<Real> omega = list_of<Real>("the lattice", frequencies);
  detail::require(omega.size() == 3, "a lattice has 3 frequencies, of phi, theta and r, not ", omega.size());
  return {omega[0], omega[1], omega[2]};
}

/// From a teuksep.Chart. Only a hyperboloidal slicing needs the black hole.
template <RealNumber Real>
Chart<Real> chart_of(nb::handle given, const std::optional<Kerr<Real>>& kerr) {
  Chart<Real> chart;
  const nb::object slicing = given.attr("slicing");
  if (slicing.equal(nb::str("hyperboloidal"))) {
    detail::require(kerr.has_value(), "a hyperboloidal slicing needs the black hole: pass kerr too");
    chart.slicing = Slicing<Real>::hyperboloidal(*kerr);
  } else if (!slicing.is_none()) {
    const std::vector<Real> edges = list_of<Real>("slicing_radii", given.attr("slicing_radii"));
    detail::require(edges.size() == 2, "a v-t-u slicing has 2 slicing_radii, not ", edges.size());
    chart.slicing = Slicing<Real>::v_t_u(edges[0], edges[1]);
  }
  if (const nb::object scale = given.attr("inverse_radius"); !scale.is_none())
    chart.coordinate = RadialCoordinate<Real>::inverse(number_of<Real>("inverse_radius", scale));
  for (const auto& entry : nb::dict(given.attr("r_powers")))
    chart.r_powers[nb::str(entry.first).c_str()] = index_of("a power of r", entry.second);
  chart.result_r_power = index_of("result_r_power", given.attr("result_r_power"));
  return chart;
}

/// The arguments of a teuksep.Chart for a result.
template <RealNumber Real>
nb::dict to_python(const Chart<Real>& chart) {
  nb::dict given;
  const auto& pieces = chart.slicing.pieces;
  if (!pieces.empty()) given["slicing"] = chart.slicing.name;
  if (chart.slicing.name == "v-t-u")
    given["slicing_radii"] = to_python(std::vector{pieces[1].from, pieces.back().from});
  if (chart.coordinate.of_r) given["inverse_radius"] = to_python(chart.coordinate.inverse_scale);
  given["result_r_power"] = chart.result_r_power;
  return given;
}

template <RealNumber Real>
void bind_kerr(nb::module_& module) {
  nb::class_<Kerr<Real>>(module, "Kerr")
      .def("__init__",
           [](Kerr<Real>* self, nb::handle mass, nb::handle spin) {
             new (self) Kerr<Real>(number_of<Real>("the mass", mass), number_of<Real>("the spin", spin));
           })
      .def("numbers", [](const Kerr<Real>& x) {
        return nb::make_tuple(to_python(x.mass()), to_python(x.a()), to_python(x.outer_horizon()),
                              to_python(x.inner_horizon()));
      });
}

}  // namespace teuksep::python
