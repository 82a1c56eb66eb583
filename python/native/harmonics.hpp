// Harmonics and 3j symbols, broadcast over arrays.
#pragma once

#include <teuksep/harmonics.hpp>
#include <teuksep/spheroidal.hpp>

#include "numbers.hpp"

namespace teuksep::python {

/// f of Count indices, each of which may be an array.
template <RealNumber Real, std::size_t Count>
nb::object of_indices(const std::array<nb::object, Count>& indices, Real (*f)(const std::array<int, Count>&)) {
  std::vector<Array<double>> arrays;
  std::vector<Shape> shapes;
  shapes.reserve(Count);
  for (const nb::object& x : indices) shapes.push_back(arrays.emplace_back(array_of<double>(x)).shape);
  const Shape shape = broadcast_shape(shapes);
  return tabulate<Real>(shape, [&](std::size_t place) {
    std::array<int, Count> own{};
    for (std::size_t k = 0; k < Count; ++k) own[k] = detail::whole(arrays[k].at(place, shape));
    return f(own);
  });
}

/// Solves each harmonic of one call once, however many angles it is wanted at.
template <RealNumber Real>
class SolvedHarmonics {
 public:
  const SpheroidalHarmonic<Real>& operator()(double s, double l, double m, const Complex<Real>& c) {
    detail::require_finite("c", c);
    const Key key{detail::whole(s), detail::whole(l), detail::whole(m), Real(c.real()), Real(c.imag())};
    if (solved_.size() > 10000) solved_.clear();
    return solved_.try_emplace(key, s, l, m, c).first->second;
  }

 private:
  using Key = std::tuple<int, int, int, Real, Real>;
  std::map<Key, SpheroidalHarmonic<Real>> solved_;
};

template <RealNumber Real>
void bind_harmonics(nb::module_& module) {
  using Value = Complex<Real>;
  using H = nb::handle;
  using detail::whole;
  using Six = std::array<int, 6>;

  module.def("wigner_3j", [](const std::array<nb::object, 6>& indices) {
    return of_indices<Real, 6>(indices,
                               [](const Six& x) { return wigner_3j<Real>(x[0], x[1], x[2], x[3], x[4], x[5]); });
  });
  module.def("clebsch_gordan", [](const std::array<nb::object, 6>& indices) {
    return of_indices<Real, 6>(indices,
                               [](const Six& x) { return clebsch_gordan<Real>(x[0], x[1], x[2], x[3], x[4], x[5]); });
  });
  module.def("coupling", [](const std::array<nb::object, 9>& indices) {
    return of_indices<Real, 9>(indices, [](const std::array<int, 9>& x) {
      return coupling<Real>(x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7], x[8]);
    });
  });
  module.def("wigner_3j_family", [](double j2, double j3, double m2, double m3) {
    const CouplingFamily<Real> family = wigner_3j_family<Real>(j2, j3, m2, m3);
    return nb::make_tuple(family.first, to_python(family.values));
  });
  module.def("coupling_family", [](double s1, double l1, double m1, double s2, double l2, double m2) {
    const CouplingFamily<Real> family = coupling_family<Real>(s1, l1, m1, s2, l2, m2);
    return nb::make_tuple(family.first, to_python(family.values));
  });
  module.def("spherical_harmonic", [](H s, H l, H m, H theta, H phi, double derivative) {
    const auto f = [&](double s, double l, double m, const Real& theta, const Real& phi) {
      return spherical_harmonic<Real>(s, l, m, theta, phi, derivative);
    };
    return broadcast<Value>(f, array_of<double>(s), array_of<double>(l), array_of<double>(m), array_of<Real>(theta),
                            array_of<Real>(phi));
  });
  module.def("spheroidal_harmonic", [](H s, H l, H m, H c, H theta, H phi, double derivative) {
    SolvedHarmonics<Real> solved;
    const auto f = [&](double s, double l, double m, const Value& c, const Real& theta, const Real& phi) {
      return solved(s, l, m, c)(theta, phi, derivative);
    };
    return broadcast<Value>(f, array_of<double>(s), array_of<double>(l), array_of<double>(m), array_of<Value>(c),
                            array_of<Real>(theta), array_of<Real>(phi));
  });
  module.def("spheroidal_eigenvalue", [](H s, H l, H m, H c, bool is_lambda) {
    const auto f = [&](double s, double l, double m, const Value& c) {
      const SpheroidalHarmonic<Real> harmonic(s, l, m, c);
      return is_lambda ? harmonic.lambda() : harmonic.eigenvalue();
    };
    return broadcast<Value>(f, array_of<double>(s), array_of<double>(l), array_of<double>(m), array_of<Value>(c));
  });
  module.def("spheroidal_mixing", [](H s, H l, H m, H c, H j) {
    SolvedHarmonics<Real> solved;
    const auto f = [&](double s, double l, double m, const Value& c, double j) { return solved(s, l, m, c).mixing(j); };
    return broadcast<Value>(f, array_of<double>(s), array_of<double>(l), array_of<double>(m), array_of<Value>(c),
                            array_of<double>(j));
  });
}

}  // namespace teuksep::python
