// A source for given input modes, as a formula.
#pragma once

#include "inputs.hpp"

namespace teuksep::python {

template <RealNumber Real>
void bind_separated_form(nb::module_& module) {
  using Self = const SeparatedForm<Real>&;
  nb::class_<SeparatedForm<Real>>(module, "SeparatedForm")
      .def("text", [](Self x, int notation) { return to_string(x, static_cast<Notation>(notation)); })
      .def("parts", [](Self x) {
        nb::list terms;
        for (const auto& term : x.terms) {
          nb::list factors;
          for (const RadialFactor& f : term.factors)
            factors.append(nb::make_tuple(f.input, f.name, f.conjugate, f.derivative, f.power));
          terms.append(nb::make_tuple(term.l, term.frequency.m, to_python(term.frequency.omega), factors,
                                      to_python(term.polynomial)));
        }
        return nb::make_tuple(x.spin, x.sigma_power, terms);
      });
  module.def("separated_form",
             [](const AnyExpression& source, const Kerr<Real>& kerr, const SharedInputs<Real>& inputs) {
               return watched([&, now = inputs.now()] { return separated_form(source, kerr, now->inputs); });
             });
}

}  // namespace teuksep::python
