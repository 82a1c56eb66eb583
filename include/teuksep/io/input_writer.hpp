// Writes the modes of fields to HDF5.
#pragma once

#include "teuksep/io/header.hpp"
#include "teuksep/io/mode_list.hpp"
#include "teuksep/io/pending_file.hpp"
#include "teuksep/pipeline/charts/charts.hpp"

namespace teuksep {

namespace detail::h5 {

inline const std::string& stored_name(const Symbol& field) {
  require(!field.bar && field.name.find_first_of("/ ") == std::string::npos && field.name != "." && field.name != "*",
          "the field '", field.name,
          "' cannot be stored: it must be no conjugate, and its name must hold no slash or blank");
  return field.name;
}

/// The derivatives of a term in the radial coordinate, at radius k.
template <class Real>
void read_for_file(const Term<Real>& term, const Header<Real>& header, std::size_t k, int order,
                   Derivatives<Real>& out) {
  const LocalChart<Real> chart = header.chart ? local_chart<Real>(*header.chart, header.radii, k) : LocalChart<Real>{};
  const Frame frame = chart.frame(header.frame);
  const Real& r = header.radii[k];
  if (header.chart && !term.traits().is_in_any_frame) {
    const Real x = is_finite(r) ? Real(chart.coordinate(Taylor<Real>(r, 0)).value().real())
                                : FarNodes<Real>(header.kerr, chart, 0).limit;
    return term.read(header.kerr, frame, {std::span(&x, 1), order, frame, true, k}, out);
  }
  term.read(header.kerr, frame, {std::span(&r, 1), order, frame, true, k, chart}, out);
  if (!chart.has_coordinate()) return;
  const Taylor<Real> r_of_x = inverted(chart.coordinate(Taylor<Real>::variable(r, order)), r);
  std::vector<Taylor<Real>> series;
  for (int function = 0; function <= out.functions(); ++function)
    series.push_back(composed(out.series(function, 0), r_of_x));
  out.set(0, series);
}

/// Returns the largest share of the field, at any radius, that its errors and stand-ins leave unknown.
template <class Real>
Real write_field(const Object& group, const std::vector<const Term<Real>*>& terms, const Header<Real>& header,
                 int derivatives) {
  const Kerr<Real>& kerr = header.kerr;
  const std::vector<Real>& radii = header.radii;
  const auto arrays_of = [&](const Term<Real>* term) -> std::size_t {
    return term->arrays() == nullptr || term->arrays()->has_all_orders() ? derivatives + 1
                                                                         : term->arrays()->samples.size();
  };
  require_covered<Real>(terms, radii);
  const std::size_t arrays = arrays_of(terms[0]);
  std::vector<Mode<Real>> modes;
  for (const Term<Real>* term : terms) {
    require(term->factor.re == 1 && term->factor.im == 0 && term->mixing.empty(),
            "what slow_time_inputs returns cannot be stored: store what it was given");
    require(arrays_of(term) == arrays, term->label(), " must have ", arrays - 1,
            " r-derivatives, as the first mode of that field has");
    require(term->arrays() == nullptr || term->arrays()->samples[0].size() == radii.size(), "the arrays of ",
            term->label(), " must have ", radii.size(), " values");
    for (Mode<Real> mode = term->mode; mode.l >= term->l_first; --mode.l) modes.push_back(mode);
  }
  const Shape shape{modes.size(), arrays, radii.size()};
  std::size_t first = 0;
  std::vector<Real> sizes(radii.size());
  std::vector<Real> unknown(radii.size());
  Derivatives<Real> own;
  for (const Term<Real>* term : terms) {
    const std::size_t count = term->mode.l - term->l_first + 1;
    std::vector<Complex<Real>> values(count * arrays * radii.size());
    for (std::size_t k = 0; k < radii.size(); ++k) {
      read_for_file(*term, header, k, static_cast<int>(arrays) - 1, own);
      for (auto function = static_cast<int>(count); function <= own.functions(); ++function)
        unknown[k] = std::max<Real>(unknown[k], abs(own(function, 0, 0)));
      for (std::size_t n = 0; n < count * arrays; ++n) {
        Complex<Real>& value = values[n * radii.size() + k];
        value = own(static_cast<int>(count - 1 - n / arrays), static_cast<int>(n % arrays), 0);
        if (!is_finite(value)) fail(term->label(), " at r = ", radii[k], " is ", value, ", but must be finite");
        if (n % arrays == 0) sizes[k] = std::max<Real>(sizes[k], abs(value));
      }
    }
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
  if (std::any_of(modes.begin(), modes.end(), [](const Mode<Real>& mode) { return mode.spheroidicity.has_value(); }))
    write_numbers<Real>(group, "spheroidicity", {modes.size()}, column([&](const Mode<Real>& mode) {
                          return mode.spheroidicity.value_or(
                              mode.omega * Complex<Real>(mode.basis == Basis::spheroidal ? kerr.a() : Real(0)));
                        }));
  if (first_repeat(modes)) write_integers(group, "repeats_add", {1}, {});
  Real share = 0;
  for (std::size_t k = 0; k < radii.size(); ++k)
    if (unknown[k] > 0) share = std::max<Real>(share, unknown[k] / (sizes[k] + 2 * unknown[k]));
  return share;
}

}  // namespace detail::h5

namespace io {

/// Stores modes and declarations, but no constants or radial functions. Callables are sampled with this many
/// derivatives.
template <RealNumber Real>
void write_inputs(const std::filesystem::path& path, const Kerr<Real>& kerr, const Inputs<Real>& inputs,
                  const std::type_identity_t<std::span<const Real>>& radii, int derivatives = 4) {
  using namespace detail::h5;
  detail::require_range("the order of the derivative", derivatives, 0, limits::derivative_order);
  const Header<Real> header{
      kerr, inputs.frame(), {radii.begin(), radii.end()}, inputs.data().lattice, inputs.data().chart};
  header.require_radii();
  inputs.data().require_no_points("a file");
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
    std::map<detail::Symbol, std::vector<const detail::Term<Real>*>> by_field;
    for (const detail::Term<Real>& term : inputs.data().terms) by_field[term.field].push_back(&term);
    const Object all = file.add_group("fields");
    for (const auto& entry : by_field) {
      if (std::all_of(entry.second.begin(), entry.second.end(), std::mem_fn(&detail::Term<Real>::only_stands_in)))
        continue;
      const Object group = all.add_group(stored_name(entry.first));
      std::optional<double> accuracy = inputs.data().stated_accuracy(entry.first);
      if (const Real unknown = write_field(group, entry.second, header, derivatives);
          unknown > 1000 * detail::epsilon<Real>())
        accuracy = std::max(accuracy.value_or(0), static_cast<double>(unknown));
      if (inputs.data().is_equatorial(entry.first)) write_integers(group, "equatorial", {1}, {});
      if (header.chart && header.chart->r_powers.contains(entry.first.name))
        write_integers(group, "r_power", {header.chart->r_powers.at(entry.first.name)}, {});
      if (accuracy) write_numbers<double>(group, "relative_accuracy", {}, std::vector{*accuracy});
      if (const detail::Symbol* partner = detail::value_at(inputs.data().conjugates, entry.first))
        write_text(group, "conjugate", stored_name(*partner));
    }
    file.flush();
  }
  pending.commit();
}

}  // namespace io

}  // namespace teuksep
