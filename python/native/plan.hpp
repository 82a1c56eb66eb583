// Options, plans and their runs.
#pragma once

#include "inputs.hpp"
#include "modes.hpp"

namespace teuksep::python {

template <class... Arguments>
std::function<bool(Arguments...)> predicate(nb::handle function) {
  if (function.is_none()) return nullptr;
  return [kept = keep(function)](Arguments... arguments) {
    const nb::gil_scoped_acquire gil;
    return static_cast<bool>(nb::bool_((*kept)(arguments...)));
  };
}

inline std::optional<int> optional_index(const nb::dict& given, const char* name) {
  return given[name].is_none() ? std::nullopt : std::optional(index_of(name, given[name]));
}
inline std::optional<double> optional_number(const nb::dict& given, const char* name) {
  return given[name].is_none() ? std::nullopt : std::optional(number_of<double>(name, given[name]));
}

/// teuksep/_options.py has filled in the defaults.
template <RealNumber Real>
Options<Real> options_of(const nb::dict& given) {
  Options<Real> options{.l_max = index_of("l_max", given["l_max"]),
                        .basis = static_cast<Basis>(nb::cast<int>(given["basis"])),
                        .products = static_cast<Products>(nb::cast<int>(given["products"])),
                        .threads = index_of("threads", given["threads"]),
                        .progress = Watch::progress,
                        .warn = nb::bool_(given["warn"]) ? Watch::warn : nullptr,
                        .estimate_error = static_cast<bool>(nb::bool_(given["estimate_error"])),
                        .tolerance = optional_number(given, "tolerance"),
                        .only_labels = predicate<int, int, int>(given["only_labels"]),
                        .derivatives = index_of("derivatives", given["derivatives"]),
                        .max_error = optional_number(given, "max_error"),
                        .rerun_all = static_cast<bool>(nb::bool_(given["rerun_all"]))};
  if (const auto only = predicate<int, std::complex<double>>(given["only"]))
    options.only = [only](int m, const Complex<Real>& omega) {
      return only(m, {static_cast<double>(omega.real()), static_cast<double>(omega.imag())});
    };
  if (!given["fourier"].is_none()) {
    const auto fourier = nb::cast<nb::dict>(given["fourier"]);
    options.fourier = {optional_index(fourier, "order"), optional_number(fourier, "tolerance"),
                       optional_index(fourier, "sigma_power")};
  }
  return options;
}

/// The callable gets the labels of a mode.
template <RealNumber Real>
FrequencyRate<Real> frequency_rate(nb::handle function) {
  return [kept = keep(function)](const Mode<Real>& x) {
    const nb::gil_scoped_acquire gil;
    return number_of<Complex<Real>>("the rate of omega", (*kept)(x.m, x.k, x.n, to_python(x.omega)));
  };
}

template <RealNumber Real>
void bind_plan(nb::module_& module) {
  using Given = const SharedInputs<Real>&;
  nb::class_<Plan<Real>>(module, "Plan")
      .def("sigma_power", [](const Plan<Real>& plan) { return plan.sigma_power(); })
      .def("truncation", [](const Plan<Real>& plan, nb::handle r) { return plan.truncation(number_of<Real>("r", r)); })
      .def("run", [](const Plan<Real>& plan, Given inputs, nb::handle radii, nb::handle progress) {
        const std::vector<Real> at = list_of<Real>("radii", radii);
        return watched([&, now = inputs.now()] { return plan.run(now->inputs, at); }, progress);
      });
  module.def("plan", [](const AnyExpression& source, const Kerr<Real>& kerr, Given inputs, const nb::dict& given) {
    const Options<Real> options = options_of<Real>(given);
    return watched([&, now = inputs.now()] { return Plan<Real>(source, kerr, now->inputs, options); });
  });
  module.def("slow_time_inputs", [](const Kerr<Real>& kerr, Given inputs, nb::handle omega_rate) {
    const FrequencyRate<Real> rate = frequency_rate<Real>(omega_rate);
    SharedInputs<Real> result = inputs;  // which keeps the arrays
    Inputs<Real> own = watched([&, now = result.now()] { return slow_time_inputs(kerr, now->inputs, rate); });
    result.edit([&](Inputs<Real>& x) { x = std::move(own); });
    return result;
  });
  module.def("differentiate", [](nb::handle radii, nb::handle samples, double k, double order, bool chebyshev) {
    const std::vector<Real> at = list_of<Real>("radii", radii);
    const Samples<Real> values(list_of<Complex<Real>>("the samples", samples));
    const Differentiated<Real> x =
        watched([&] { return differentiate<Real>(at, values, k, {detail::whole(order), chebyshev}); });
    return nb::make_tuple(to_python(x.values), to_python(x.errors));
  });
  module.def(
      "slow_time_correction", [](const AnyExpression& source, const Kerr<Real>& kerr, Given inputs,
                                 nb::handle omega_rate, nb::handle radii, const nb::dict& given, nb::handle progress) {
        const Options<Real> options = options_of<Real>(given);
        const std::vector<Real> at = list_of<Real>("radii", radii);
        const FrequencyRate<Real> rate = frequency_rate<Real>(omega_rate);
        return watched(
            [&, now = inputs.now()] { return slow_time_correction(source, kerr, now->inputs, rate, at, options); },
            progress);
      });
}

}  // namespace teuksep::python
