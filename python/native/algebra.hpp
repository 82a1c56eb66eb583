// The GHP algebra, on graphs. teuksep/ghp/_expressions.py gives it its operators.
#pragma once

#include <nanobind/stl/pair.h>

#include "expression.hpp"
#include "numbers.hpp"

namespace teuksep::python {

inline void bind_vocabulary(nb::module_& module) {
  using namespace ghp;
  const auto as_dict = [](std::initializer_list<std::pair<const char*, AnyExpression>> entries) {
    nb::dict all;
    for (const auto& entry : entries) all[entry.first] = entry.second;
    return all;
  };
  // clang-format off
  module.attr("scalars") = as_dict({
      {"rho", erased(rho)}, {"rho_p", erased(rho_p)}, {"tau", erased(tau)}, {"tau_p", erased(tau_p)},
      {"psi2", erased(psi2)}, {"zeta", erased(zeta)}, {"imag_unit", erased(imag_unit)}, {"sqrt2", erased(sqrt2)},
      {"pi", erased(ghp::pi)}, {"kerr_mass", erased(kerr_mass)}, {"kerr_spin", erased(kerr_spin)},
      {"kerr_r", erased(kerr_r)}, {"kerr_a_cos", erased(kerr_a_cos)}, {"kerr_delta", erased(kerr_delta)},
      {"kerr_sigma", erased(kerr_sigma)}, {"held_tau", erased(held_tau)}, {"held_omega", erased(held_omega)},
      {"held_psi", erased(held_psi)}, {"held_rho_p", erased(held_rho_p)}});
  module.attr("derivatives") = as_dict({
      {"thorn", erased(thorn)}, {"thorn_p", erased(thorn_p)}, {"edth", erased(edth)}, {"edth_p", erased(edth_p)},
      {"held_thorn_p", erased(held_thorn_p)}, {"held_edth", erased(held_edth)}, {"held_edth_p", erased(held_edth_p)},
      {"d_r", erased(d_r)}, {"d_u", erased(d_u)}, {"a_d_phi", erased(a_d_phi)}, {"edth_hat", erased(edth_hat)},
      {"edth_hat_p", erased(edth_hat_p)}});
  // clang-format on
  module.attr("hole") = AnyExpression(detail::graph::hole());
}

inline void bind_algebra(nb::module_& module) {
  namespace graph = detail::graph;
  using Any = AnyExpression;
  using detail::Node;
  const nb::call_guard<nb::gil_scoped_release> released;

  nb::class_<Any>(module, "Graph")
      .def_prop_ro("weight", [](const Any& x) { return std::pair(x.weight().p, x.weight().q); })
      .def_prop_ro("name", [](const Any& x) { return x.field().name(); })
      .def("plus", [](const Any& x, const Any& y) { return Any(graph::plus(x.graph(), y.graph())); })
      .def("times", [](const Any& x, const Any& y) { return Any(graph::times(x.graph(), y.graph())); })
      .def("power", [](const Any& x, double n) { return Any(graph::power(x.graph(), detail::whole(n))); })
      .def("apply", [](const Any& x, const Any& y) { return Any(graph::apply(x.graph(), y.graph())); })
      .def("bar", [](const Any& x) { return Any(graph::conjugate(x.graph())); })
      .def("prime", [](const Any& x) { return Any(graph::prime(x.graph())); })
      .def("named",
           [](const Any& x, const std::string& name) {
             return Any(graph::named(detail::make_symbol(detail::Symbol::Role::intermediate, name), x.graph()));
           })
      .def("substitute",
           [](const Any& x, const Any& field, const Any& value) {
             detail::require(value.weight() == field.weight(), field.field().name(), " of weight ", field.weight(),
                             " cannot be replaced by an expression of weight ", value.weight());
             return Any(graph::substitute(x.graph(), field.field().symbol(), value.graph()));
           })
      .def("adjoint", [](const Any& x) { return erased(adjoint(ghp::Operator<0, 0>(x.graph()))); })
      .def("adjoint_on",
           [](const Any& x, const Any& field) {
             const detail::Symbol symbol = field.field().symbol();
             return Any(graph::adjoint(x.graph(), field.weight(), [&](const Node& n) {
               return n.kind == Node::Kind::symbol && *n.symbol == symbol;
             }));
           })
      .def("collect",
           [](const Any& x, int basis) {
             const detail::Collected form =
                 watched([&] { return detail::collect(x.graph(), static_cast<detail::DerivativeBasis>(basis)); });
             return std::pair(Any(form.graph), form.size);
           })
      .def("integral",
           [](const Any& x) {
             const detail::Collected form = watched([&] { return detail::collect_integral(x.graph()); });
             return std::pair(Any(form.graph), form.size);
           })
      .def(
          "text",
          [](const Any& x, int notation, bool is_operator) {
            return is_operator ? to_string(ghp::Operator<0, 0>(x.graph()), static_cast<Notation>(notation))
                               : ghp::to_string(x, static_cast<Notation>(notation));
          },
          released);

  const auto weight_of = [](double p, double q) {
    const detail::Weight weight{detail::whole(p), detail::whole(q)};
    detail::require(weight.p % 2 == 0 ? weight.q % 2 == 0 : weight.q % 2 != 0, "the GHP weight ", weight,
                    " must give an integer spin: p + q must be even");
    return weight;
  };
  module.def("zero", [=](double p, double q) { return Any(graph::zero(weight_of(p, q))); });
  module.def("fraction", [](long long n, long long d) { return erased(ghp::fraction(n, d)); });
  module.def("exact", [](double x) { return erased(detail::lifted(x)); });
  module.def("complex_constant", [](const std::string& name) { return erased(ghp::ComplexConstant(name)); });
  module.def("symbol", [=](int role, const std::string& name, double p, double q, const std::string& primed_name) {
    return Any(graph::symbol(
        detail::make_symbol(static_cast<detail::Symbol::Role>(role), name, weight_of(p, q), primed_name)));
  });
  bind_vocabulary(module);
}

}  // namespace teuksep::python
