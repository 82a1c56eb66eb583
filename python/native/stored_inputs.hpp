// Inputs under the names of the HDF5 layout, for teuksep/_input_files.py.
#pragma once

#include <teuksep/pipeline/sampled_field.hpp>

#include "inputs.hpp"

namespace teuksep::python {

/// What the root of the file has of them, and the names of the fields.
template <RealNumber Real>
nb::dict stored_root(const SharedInputs<Real>& inputs, const Kerr<Real>& kerr, nb::handle given) {
  const auto now = inputs.now();
  const detail::InputData<Real>& data = now->inputs.data();
  data.require_black_hole(kerr);
  const std::vector<Real> radii = list_of<Real>("radii", given);
  for (const Real& r : radii)
    if (!data.chart || r != std::numeric_limits<Real>::infinity()) detail::require_radius(r);
  std::string zeros = data.others_zero ? "*" : "";
  for (const detail::Symbol& field : data.zeros) zeros += " " + detail::stored_name(field);
  std::vector<std::string> names;
  for (const auto& entry : detail::stored_terms(data)) names.push_back(detail::stored_name(entry.first));
  nb::dict root;
  root["radii"] = to_python(radii);
  root["zero"] = zeros;
  root["frequency_tolerance"] = data.frequency_resolution;
  root["lattice"] = to_python(data.lattice);
  root["chart"] = stored_chart(data.chart.get(), radii);
  root["fields"] = names;
  return root;
}

/// The group of the field at this place in that list.
template <RealNumber Real>
nb::dict stored_field(const SharedInputs<Real>& inputs, const Kerr<Real>& kerr, nb::handle given, int place,
                      double derivatives, nb::handle progress) {
  const auto now = inputs.now();
  const detail::InputData<Real>& data = now->inputs.data();
  const std::vector<Real> radii = list_of<Real>("radii", given);
  detail::require_range("the order of the derivative", detail::whole(derivatives), 0, limits::derivative_order);
  const auto all = detail::stored_terms(data);
  detail::require_range("the number of a field", place, 0, std::ssize(all) - 1);
  const detail::Symbol& symbol = std::next(all.begin(), place)->first;
  const std::vector<const detail::Term<Real>*>& terms = all.at(symbol);
  detail::SampledField<Real> field(data, terms, kerr, radii, detail::whole(derivatives));
  const auto sample = [&] {
    std::vector<Complex<Real>> values;
    for (std::size_t done = 0; done < terms.size(); detail::report(Watch::progress, ++done, terms.size())) {
      const std::vector<Complex<Real>> own = field.sample(*terms[done]);
      values.insert(values.end(), own.begin(), own.end());
    }
    return values;
  };
  nb::dict group = labels_of(field.modes());
  group["values"] = to_python(watched(sample, progress), {field.modes().size(), field.arrays(), radii.size()});
  group["relative_accuracy"] = field.accuracy();
  if (const std::vector<Complex<Real>> c = field.spheroidicities(); !c.empty()) group["spheroidicity"] = to_python(c);
  if (data.is_equatorial(symbol)) group["equatorial"] = 1;
  if (data.chart && data.chart->r_powers.contains(symbol.name)) group["r_power"] = data.chart->r_powers.at(symbol.name);
  if (const detail::Symbol* partner = detail::value_at(data.conjugates, symbol))
    group["conjugate"] = detail::stored_name(*partner);
  return group;
}

template <RealNumber Real>
void bind_stored_inputs(nb::module_& module) {
  module.def("stored_root", &stored_root<Real>);
  module.def("stored_field", &stored_field<Real>);
}

}  // namespace teuksep::python
