// Writes the modes of fields to HDF5.
#pragma once

#include "teuksep/io/header.hpp"
#include "teuksep/io/mode_list.hpp"
#include "teuksep/io/pending_file.hpp"
#include "teuksep/pipeline/sampled_field.hpp"

namespace teuksep {

namespace detail::h5 {

template <class Real>
void write_field(const Object& group, const InputData<Real>& data, const std::vector<const Term<Real>*>& terms,
                 const Header<Real>& header, int derivatives) {
  SampledField<Real> field(data, terms, header.kerr, header.radii, derivatives);
  const std::vector<Mode<Real>>& modes = field.modes();
  const Shape shape{modes.size(), field.arrays(), header.radii.size()};
  std::size_t first = 0;
  for (const Term<Real>* term : terms) {
    const std::size_t count = term->mode.l - term->l_first + 1;
    const std::vector<Complex<Real>> values = field.sample(*term);
    if (count > 0) write_numbers<Real>(group, "values", shape, Slab(shape, 0, {first, count}), values);
    first += count;
  }
  const auto column = [&](const auto& get) {
    std::vector<std::remove_cvref_t<decltype(std::invoke(get, modes[0]))>> values(modes.size());
    std::transform(modes.begin(), modes.end(), values.begin(),
                   [&](const Mode<Real>& mode) { return std::invoke(get, mode); });
    return values;
  };
  for (const auto& entry : mode_columns<Real>)
    if (header.lattice || (entry.second != &Mode<Real>::k && entry.second != &Mode<Real>::n))
      write_integers(group, entry.first, column(entry.second), {modes.size()});
  write_integers(group, "spheroidal", column([](const Mode<Real>& mode) { return static_cast<int>(mode.basis); }),
                 {modes.size()});
  write_numbers<Real>(group, "omega", {modes.size()}, column(&Mode<Real>::omega));
  if (const std::vector<Complex<Real>> c = field.spheroidicities(); !c.empty())
    write_numbers<Real>(group, "spheroidicity", {modes.size()}, c);
  if (first_repeat(modes)) write_integers(group, "repeats_add", {1}, {});
  if (const std::optional<double> accuracy = field.accuracy())
    write_numbers<double>(group, "relative_accuracy", {}, std::vector{*accuracy});
}

}  // namespace detail::h5

namespace io {

/// Stores modes and declarations, but no constants or radial functions. Callables are sampled with this many
/// derivatives.
template <RealNumber Real>
void write_inputs(const std::filesystem::path& path, const Kerr<Real>& kerr, const Inputs<Real>& inputs,
                  const std::type_identity_t<std::span<const Real>>& radii, int derivatives = 4) {
  using namespace detail::h5;
  using detail::stored_name;
  detail::require_range("the order of the derivative", derivatives, 0, limits::derivative_order);
  const Header<Real> header{
      kerr, inputs.frame(), {radii.begin(), radii.end()}, inputs.data().lattice, inputs.data().chart};
  header.require_radii();
  const auto by_field = detail::stored_terms(inputs.data());
  const Quiet quiet;
  const detail::PendingFile pending(path);
  {
    const Object file = Object::create(pending.path());
    header.write(file, "inputs");
    std::string zeros = inputs.data().others_zero ? "*" : "";
    for (const detail::Symbol& field : inputs.data().zeros) zeros += " " + stored_name(field);
    write_text(file, "zero", zeros);
    if (const std::optional<double>& tolerance = inputs.data().frequency_resolution)
      write_numbers<double>(file, "frequency_tolerance", {}, std::vector{*tolerance});
    const Object all = file.add_group("fields");
    for (const auto& entry : by_field) {
      const Object group = all.add_group(stored_name(entry.first));
      write_field(group, inputs.data(), entry.second, header, derivatives);
      if (inputs.data().is_equatorial(entry.first)) write_integers(group, "equatorial", {1}, {});
      if (header.chart && header.chart->r_powers.contains(entry.first.name))
        write_integers(group, "r_power", {header.chart->r_powers.at(entry.first.name)}, {});
      if (const detail::Symbol* partner = detail::value_at(inputs.data().conjugates, entry.first))
        write_text(group, "conjugate", stored_name(*partner));
    }
    file.flush();
  }
  pending.commit();
}

}  // namespace io

}  // namespace teuksep
