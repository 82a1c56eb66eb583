// The catalogue of teuksep/teukolsky.hpp. What is a template argument there is the first argument here.
#pragma once

#include "tensors.hpp"

namespace teuksep::python {

using Optional = std::optional<Components>;

template <class Function>
AnyExpression with_spin(double s, const Function& f) {
  return with_constant<-2, 2>("the spin must lie between -2 and 2", detail::whole(s), f);
}
template <class Function>
AnyExpression with_gravitational_spin(double s, const Function& f) {
  return with_constant<-2, 2, 4>("the spin must be -2 or 2", detail::whole(s), f);
}

/// What sources a field of this spin: a scalar, a vector or a tensor.
template <int Spin>
auto matter(const Components& x) {
  if constexpr (Spin == 0)
    return ghp::Expression<0, 0>(tensor<0>(x).at({}));
  else
    return tensor<(Spin < 0 ? -Spin : Spin)>(x);
}

inline void bind_geometry(nb::module_& module) {
  using namespace ghp;
  using C = const Components&;
  module.def("metric", [] { return erased(metric()); });
  module.def("time_translation", [] { return erased(time_translation()); });
  module.def("weyl_tensor", [] { return erased(weyl_tensor()); });
  module.def("trace_reversed", [](C h) { return erased(trace_reversed(tensor<2>(h))); });
  module.def("divergence", [](C t) { return erased(divergence(tensor<2>(t))); });
  module.def("lorenz_condition", [](C h) { return erased(lorenz_condition(tensor<2>(h))); });
  module.def("lie_derivative", [](C xi, C t) { return erased(lie_derivative(tensor<1>(xi), tensor<2>(t))); });
  module.def("lorenz_operator", [](C h) { return erased(lorenz_operator(tensor<2>(h))); });
  module.def("principal_tensor", [] { return erased(principal_tensor()); });
  module.def("linear_ricci", [](C h) { return erased(linear_ricci(tensor<2>(h))); });
  module.def("linear_einstein", [](C h) { return erased(linear_einstein(tensor<2>(h))); });
  module.def("linear_weyl", [](C h) { return erased(linear_weyl(tensor<2>(h))); });
  module.def("quadratic_ricci", [](C h, const Optional& k) {
    return erased(k ? quadratic_ricci(tensor<2>(h), tensor<2>(*k)) : quadratic_ricci(tensor<2>(h)));
  });
  module.def("quadratic_einstein", [](C h, const Optional& k) {
    return erased(k ? quadratic_einstein(tensor<2>(h), tensor<2>(*k)) : quadratic_einstein(tensor<2>(h)));
  });
  module.def("quadratic_weyl", [](C h, const Optional& k) {
    return erased(k ? quadratic_weyl(tensor<2>(h), tensor<2>(*k)) : quadratic_weyl(tensor<2>(h)));
  });
  module.def("tetrad_change",
             [](C h, int tetrad) { return erased(tetrad_change(tensor<2>(h), static_cast<TetradChoice>(tetrad))); });
  module.def("spin_coefficient_changes", [](C h, int tetrad) {
    const SpinCoefficients x = spin_coefficient_changes(tensor<2>(h), static_cast<TetradChoice>(tetrad));
    return Components{erased(x.kappa),   erased(x.sigma),   erased(x.rho),       erased(x.tau),
                      erased(x.kappa_p), erased(x.sigma_p), erased(x.rho_p),     erased(x.tau_p),
                      erased(x.epsilon), erased(x.beta),    erased(x.epsilon_p), erased(x.beta_p)};
  });
}

inline void bind_generic(nb::module_& module) {
  using namespace ghp;
  using C = const Components&;
  module.def("volume_form", [] { return erased(volume_form()); });
  module.def("dual", [](C x) {
    return with_constant<2, 4, 2>("the rank of a tensor under dual must be 2 or 4", rank_of(x),
                                  [&]<int Rank>() { return erased(dual(tensor<Rank>(x))); });
  });
  module.def("generic_weyl", [] { return erased(generic_weyl()); });
  module.def("generic_ricci", [] { return erased(generic_ricci()); });
  module.def("generic_riemann", [] { return erased(generic_riemann()); });
  module.def("generic_nabla", [](C x) {
    return with_constant<0, limits::tensor_rank - 1>(
        "the rank of a tensor under nabla must be at most 5", rank_of(x),
        [&]<int Rank>() { return erased(generic_nabla(tensor<Rank>(x))); });
  });
  module.def("fixed_tensor", [](C x) { return with_rank(x, [](const auto& t) { return erased(fixed_tensor(t)); }); });
  module.def("on_kerr", [](C x) { return with_rank(x, [](const auto& t) { return erased(on_kerr(t)); }); });
  module.def("change_under", [](C h, C x) {
    return with_rank(x, [&](const auto& t) { return erased(change_under(tensor<2>(h), t)); });
  });
  module.def("field_equation", [](const AnyExpression& l) { return erased(field_equation(l.of_weight())); });
}

inline void bind_matter(nb::module_& module) {
  using namespace ghp;
  using C = const Components&;
  using Any = const AnyExpression&;
  module.def("perfect_fluid", [](Any density, Any pressure, C u) {
    return erased(perfect_fluid(density.of_weight(), pressure.of_weight(), tensor<1>(u)));
  });
  module.def("scalar_stress_energy",
             [](Any phi, Any mass) { return erased(scalar_stress_energy(phi.of_weight(), mass.of_weight())); });
  module.def("complex_scalar_stress_energy",
             [](Any phi, Any mass) { return erased(complex_scalar_stress_energy(phi.of_weight(), mass.of_weight())); });
  module.def("wave_operator", [](Any phi) { return erased(wave_operator(phi.of_weight())); });
  module.def("wave_operator_change",
             [](C h, Any phi) { return erased(wave_operator_change(tensor<2>(h), phi.of_weight())); });
  module.def("field_strength", [](C a) { return erased(field_strength(tensor<1>(a))); });
  module.def("maxwell_operator", [](C a) { return erased(maxwell_operator(tensor<1>(a))); });
  module.def("maxwell_operator_change",
             [](C h, C a) { return erased(maxwell_operator_change(tensor<2>(h), tensor<1>(a))); });
  module.def("maxwell_stress_energy", [](C a) { return erased(maxwell_stress_energy(tensor<1>(a))); });
  module.def("maxwell_scalar", [](double s, C a) {
    return with_constant<-1, 1>("the spin must lie between -1 and 1", detail::whole(s),
                                [&]<int S>() { return erased(maxwell_scalar<S>(tensor<1>(a))); });
  });
}

inline void bind_teukolsky(nb::module_& module) {
  using namespace ghp;
  using C = const Components&;
  module.def("teukolsky_operator",
             [](double s) { return with_spin(s, []<int S>() { return erased(teukolsky_operator<S>()); }); });
  module.def("master_operator",
             [](double s) { return with_spin(s, []<int S>() { return erased(master_operator<S>()); }); });
  module.def("decoupling",
             [](double s, C x) { return with_spin(s, [&]<int S>() { return erased(decoupling<S>(matter<S>(x))); }); });
  module.def("master_source", [](double s, C x) {
    return with_spin(s, [&]<int S>() { return erased(master_source<S>(matter<S>(x))); });
  });
  module.def("second_order_source", [](double s, C h, C t2) {
    return with_gravitational_spin(
        s, [&]<int S>() { return erased(second_order_source<S>(tensor<2>(h), tensor<2>(t2))); });
  });
  module.def("full_second_order_source", [](double s, C h, int tetrad, C t2) {
    return with_gravitational_spin(s, [&]<int S>() {
      return erased(full_second_order_source<S>(tensor<2>(h), static_cast<TetradChoice>(tetrad), tensor<2>(t2)));
    });
  });
  module.def("weyl_scalar", [](double s, C h) {
    return with_constant<-2, 2, 4>("with no tetrad, the spin must be -2 or 2", detail::whole(s),
                                   [&]<int S>() { return erased(weyl_scalar<S>(tensor<2>(h))); });
  });
  module.def("weyl_scalar_on", [](double s, C h, int tetrad) {
    return with_spin(s,
                     [&]<int S>() { return erased(weyl_scalar<S>(tensor<2>(h), static_cast<TetradChoice>(tetrad))); });
  });
  module.def("quadratic_weyl_scalar", [](double s, C h, const Optional& k, int tetrad) {
    const auto choice = static_cast<TetradChoice>(tetrad);
    return with_gravitational_spin(s, [&]<int S>() {
      return erased(k ? quadratic_weyl_scalar<S>(tensor<2>(h), tensor<2>(*k), choice)
                      : quadratic_weyl_scalar<S>(tensor<2>(h), choice));
    });
  });
  using Any = const AnyExpression&;
  module.def("spin_raising", [] { return erased(spin_raising()); });
  module.def("reconstructed_potential",
             [](Any phi) { return erased(reconstructed_potential(phi.of_weight<-2, 0>())); });
  module.def("lorenz_tensor_mode", [](Any p) { return erased(lorenz_tensor_mode(p.of_weight<-4, 0>())); });
  module.def("lorenz_vector_mode", [](Any phi) { return erased(lorenz_vector_mode(phi.of_weight<-2, 0>())); });
  module.def("lorenz_scalar_mode",
             [](Any h, Any kappa) { return erased(lorenz_scalar_mode(h.of_weight(), kappa.of_weight())); });
  module.def("reconstructed_metric", [](const AnyExpression& potential) {
    detail::require(std::abs(potential.weight().p) == 4 && potential.weight().q == 0,
                    "a Hertz potential must have the GHP weight {-4,0} or {4,0}, not ", potential.weight());
    return erased(potential.weight().p < 0 ? reconstructed_metric(potential.of_weight<-4, 0>())
                                           : reconstructed_metric(potential.of_weight<4, 0>()));
  });
}

}  // namespace teuksep::python
