// Spheroidal harmonics that are solved once and kept.
#pragma once

#include <teuksep/spheroidal.hpp>

#include "numbers.hpp"

namespace teuksep::python {

template <RealNumber Real>
void bind_spheroidal(nb::module_& module) {
  using Value = Complex<Real>;
  using H = nb::handle;
  using One = SpheroidalHarmonic<Real>;
  nb::class_<One>(module, "SpheroidalHarmonic")
      .def("numbers",
           [](const One& x) {
             return nb::make_tuple(to_python(x.eigenvalue()), to_python(x.lambda()), x.spherical_l_max());
           })
      .def("mixing", [](const One& x,
                        H j) { return broadcast<Value>([&](double j) { return x.mixing(j); }, array_of<double>(j)); })
      .def("at", [](const One& x, H theta, H phi, double derivative) {
        return broadcast<Value>([&](const Real& theta, const Real& phi) { return x(theta, phi, derivative); },
                                array_of<Real>(theta), array_of<Real>(phi));
      });
  module.def("labelled_harmonic", [](double s, double l, double m, H c) {
    return watched([&, own = number_of<Value>("c", c)] { return One(s, l, m, own); });
  });
  module.def("nearest_harmonic", [](double s, double m, H c, H guess) {
    const std::array given{number_of<Value>("c", c), number_of<Value>("the guess", guess)};
    return watched([&] { return One::nearest(s, m, given[0], given[1]); });
  });

  using All = Spheroidal<Real>;
  nb::class_<All> all(module, "Spheroidal");
  const auto of_l = [&](const char* name, Value (*f)(const All&, double)) {
    all.def(name, [f](const All& x, H l) {
      return broadcast<Value>([&](double l) { return f(x, l); }, array_of<double>(l));
    });
  };
  of_l("eigenvalue", [](const All& x, double l) { return x.eigenvalue(l); });
  of_l("lambda_", [](const All& x, double l) { return x.lambda(l); });
  of_l("error", [](const All& x, double l) { return Value(x.error(l)); });
  of_l("unit_norm_factor", [](const All& x, double l) { return x.unit_norm_factor(l); });
  all.def("sizes", [](const All& x) { return nb::make_tuple(x.l_min(), x.l_max(), x.spherical_l_max()); })
      .def("mixing",
           [](const All& x, H l, H j) {
             return broadcast<Value>([&](double l, double j) { return x.mixing(l, j); }, array_of<double>(l),
                                     array_of<double>(j));
           })
      .def("at",
           [](const All& x, H l, H theta, H phi, double derivative, bool is_dual) {
             const auto f = [&](double l, const Real& theta, const Real& phi) {
               return is_dual ? x.dual(l, theta, phi) : x(l, theta, phi, derivative);
             };
             return broadcast<Value>(f, array_of<double>(l), array_of<Real>(theta), array_of<Real>(phi));
           })
      .def("from_spherical",
           [](const All& x, H f) { return to_python(x.from_spherical(list_of<Value>("the coefficients", f))); })
      .def("to_spherical",
           [](const All& x, H f) { return to_python(x.to_spherical(list_of<Value>("the coefficients", f))); });
  module.def("spheroidal", [](double s, double m, H c, double l_max) {
    return watched([&, own = number_of<Value>("c", c)] { return All(s, m, own, l_max); });
  });
}

}  // namespace teuksep::python
