// The black hole, and the frames and lattices that modes are given in.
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

template <RealNumber Real>
nb::object to_python(const std::optional<Lattice<Real>>& x) {
  return x ? to_python(std::vector{x->phi, x->theta, x->r}) : nb::none();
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
