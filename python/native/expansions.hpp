// Sums of spherical harmonics, and Fourier series in theta.
#pragma once

#include <teuksep/fourier.hpp>

#include "numbers.hpp"

namespace teuksep::python {

template <RealNumber Real>
void bind_expansion(nb::module_& module) {
  using Value = Complex<Real>;
  using Sum = detail::HarmonicSum<Real>;
  using H = nb::handle;
  using detail::whole;
  nb::class_<Sum>(module, "Expansion")
      .def("sizes", [](const Sum& x) { return nb::make_tuple(x.spin(), x.l_max()); })
      .def("coefficient",
           [](const Sum& x, H l, H m) {
             return broadcast<Value>([&](double l, double m) { return x.at(whole(l), whole(m)); }, array_of<double>(l),
                                     array_of<double>(m));
           })
      .def("at",
           [](const Sum& x, H theta, H phi) { return broadcast<Value>(x, array_of<Real>(theta), array_of<Real>(phi)); })
      .def("conjugate", &Sum::conjugate)
      .def("ladder", &Sum::ladder)
      .def("times_cos", &Sum::times_cos)
      .def("times_sin", &Sum::times_sin)
      .def("plus", [](const Sum& x, const Sum& y) { return x + y; })
      .def("times", [](const Sum& x, const Sum& y) { return watched([&] { return x * y; }); })
      .def("scaled", [](const Sum& x, H factor) { return number_of<Value>("the factor", factor) * x; });
  module.def("expansion", [](double s, H l, H m, H values) {
    detail::require_range("s", whole(s), -limits::l, limits::l);
    const std::array labels{array_of<double>(l), array_of<double>(m)};
    const Array<Value> own = array_of<Value>(values);
    const Shape shape = broadcast_shape({labels[0].shape, labels[1].shape, own.shape});
    Sum sum(whole(s));
    for (std::size_t k = 0; k < size_of(shape); ++k)
      sum.add(whole(labels[0].at(k, shape)), whole(labels[1].at(k, shape)), own.at(k, shape));
    return sum;
  });
  module.def("projection", [](double s, H f, double l_max, double band_limit) {
    const auto call = [&](const Real& theta, const Real& phi) {
      return number_of<Value>("the value of the function", f(to_python(theta), to_python(phi)));
    };
    return Sum::of(whole(s), call, whole(l_max), whole(band_limit));
  });
}

template <RealNumber Real>
void bind_fourier(nb::module_& module) {
  using Value = Complex<Real>;
  using Series = FourierSeries<Real>;
  using H = nb::handle;
  const auto listed = [](const Series& x, const std::function<Value(int)>& element) {
    return tabulate<Value>({x.order() + 1U}, [&](std::size_t n) { return element(static_cast<int>(n)); });
  };
  nb::class_<Series>(module, "FourierSeries")
      .def("coefficients", [=](const Series& x) { return listed(x, [&](int n) { return x.coefficient(n); }); })
      .def("harmonics",
           [=](const Series& x) { return listed(x, [sum = x.harmonics()](int l) { return sum.at(l, 0); }); })
      .def("error_bound", [](const Series& x) { return static_cast<double>(x.error_bound()); })
      .def("at", [](const Series& x, H theta) { return broadcast<Value>(x, array_of<Real>(theta)); });
  module.def("fourier_series", [](const Kerr<Real>& kerr, H r, double i, double j, double order) {
    return Series::of_rho(kerr, number_of<Real>("r", r), i, j, order);
  });
  module.def("least_fourier_order", [](const Kerr<Real>& kerr, H r, double i, double j, H tolerance) {
    return Series::least_order(kerr, number_of<Real>("r", r), i, j, number_of<Real>("the tolerance", tolerance));
  });
}

}  // namespace teuksep::python
