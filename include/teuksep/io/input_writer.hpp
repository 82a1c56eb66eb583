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

/// The radial functions of a callable at radius k, as series in the radial coordinate.
template <class Real>
std::vector<Taylor<Real>> series_of(const Term<Real>& term, const Header<Real>& header, std::size_t k, int order) {
  const Taylor<Real> r = Taylor<Real>::variable(header.radii[k], order);
  if (!header.chart) return term.callable(r);
  const LocalChart<Real> chart = local_chart<Real>(*header.chart, header.radii, k);
  if (term.frame_free)
    return {composed(term.frame_free->radial(r, chart.frame(header.frame)) /
                         chart_factor(chart, {term.mode.m, term.mode.omega}, chart.r_power(term.field.name), r),
                     inverted(chart.coordinate(r), header.radii[k]))};
  return term.callable(Taylor<Real>::variable(is_finite(header.radii[k]) ? Real(chart.coordinate(r).value().real())
                                                                         : FarNodes<Real>(header.kerr, chart, 0).limit,
                                              order));
}

/// Returns the largest share of the field, at any radius, that its errors and stand-ins leave unknown.
template <class Real>
Real write_field(const Object& group, const std::vector<const Term<Real>*>& terms, const Header<Real>& header,
                 int derivatives) {
  const Kerr<Real>& kerr = header.kerr;
  const std::vector<Real>& radii = header.radii;
  const auto arrays_of = [&](const Term<Real>* term) -> std::size_t {
    return term->callable || (term->equation && term->samples.size() > 1) ? derivatives + 1 : term->samples.size();
  };
  const std::size_t arrays = arrays_of(terms[0]);
  std::vector<Mode<Real>> modes;
  for (const Term<Real>* term : terms) {
    require(term->factor.re == 1 && term->factor.im == 0 && term->mixing.empty(),
            "what slow_time_inputs returns cannot be stored: store what it was given");
    require(arrays_of(term) == arrays, term->label(), " must have ", arrays - 1,
            " r-derivatives, as the first mode of that field has");
    require(term->callable || term->samples[0].size() == radii.size(), "the arrays of ", term->label(), " must have ",
            radii.size(), " values");
    for (Mode<Real> mode = term->mode; mode.l >= term->l_first; --mode.l) modes.push_back(mode);
  }
  const Shape shape{modes.size(), arrays, radii.size()};
  std::size_t first = 0;
  std::vector<Real> sizes(radii.size());
  std::vector<Real> unknown(radii.size());
  for (const Term<Real>* term : terms) {
    const std::size_t count = term->mode.l - term->l_first + 1;
    std::vector<Complex<Real>> values(count * arrays * radii.size());
    for (std::size_t k = 0; k < radii.size(); ++k) {
      const auto series = term->callable ? series_of(*term, header, k, derivatives) : std::vector<Taylor<Real>>();
      for (std::size_t n = count; n < series.size(); ++n)
        unknown[k] = std::max<Real>(unknown[k], abs(series[n].value()));
      if (term->only_stands_in()) unknown[k] = std::max<Real>(unknown[k], abs(term->samples[0][k]));
      if (term->errors) unknown[k] = std::max(unknown[k], (*term->errors)[0][k]);
      std::vector<Split<Real>> completed(arrays);
      if (!term->callable && arrays > term->samples.size()) {
        for (const int n : {0, 1}) completed[n] = term->samples[n].memory()[k];
        term->equation->complete(radii[k], completed);
      }
      for (std::size_t n = 0; n < count * arrays; ++n) {
        Complex<Real>& value = values[n * radii.size() + k];
        value = term->callable             ? series[count - 1 - n / arrays].derivative(static_cast<int>(n % arrays))
                : n < term->samples.size() ? term->samples[n][k]
                                           : join(completed[n]);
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
                              mode.omega * Complex<Real>(mode.basis == Basis::spheroidal ? kerr.spin() : Real(0)));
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
  const Quiet quiet;
  const detail::PendingFile pending(path);
  {
    const Object file = Object::create(pending.path());
    header.write(file, "inputs");
    std::string zeros = inputs.data().others_zero ? "*" : "";
    for (const detail::Symbol& field : inputs.data().zeros) zeros += " " + stored_name(field);
    write_text(file, "zero", zeros);
    if (const std::optional<double>& tolerance = inputs.data().frequency_tolerance)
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
