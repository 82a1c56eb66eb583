// Charts, to and from teuksep/_charts.py.
#pragma once

#include <teuksep/pipeline/chart_tables.hpp>

#include "background.hpp"

namespace teuksep::python {

template <RealNumber Real>
RadialMap<Real> map_of(nb::handle function) {
  return function.is_none() ? nullptr : radial_function<Real>(function);
}

/// The radii of the tables increase.
template <RealNumber Real>
void fill_from_tables(const nb::dict& tables, Chart<Real>& chart) {
  const std::vector<Real> radii = list_of<Real>("the radii of a chart", tables["radii"]);
  const auto map = [&](const char* name, std::size_t first, std::size_t end) -> RadialMap<Real> {
    if (!tables.contains(name)) return nullptr;
    const Array<Real> table = array_of<Real>(tables[name]);
    detail::require(table.shape.size() == 2 && table.shape[0] >= 2 && table.shape[1] == radii.size(), "the table ",
                    name, " must have the axes (1 + r-derivatives, ", radii.size(),
                    " radii), with a derivative or more");
    std::vector<Complex<Real>> part;
    for (std::size_t row = 0; row < table.shape[0]; ++row)
      for (std::size_t k = first; k < end; ++k) part.emplace_back(table.values[row * radii.size() + k]);
    for (const Complex<Real>& x : part) detail::require_finite(name, x);
    return detail::tabulated_map<InvalidInput, Real>(std::move(part), std::span(radii).subspan(first, end - first),
                                                     detail::concatenate("the table ", name));
  };
  if (tables.contains("radial_coordinate")) chart.coordinate.of_r = map("radial_coordinate", 0, radii.size());
  if (!tables.contains("base_coordinates")) return;
  std::vector<int> bases;
  for (const double x : list_of<double>("base_coordinates", tables["base_coordinates"]))
    detail::require_range("base_coordinates", bases.emplace_back(detail::whole(x)), 0, 2);
  detail::require(bases.size() == radii.size(), "base_coordinates must have ", radii.size(), " values");
  chart.slicing = detail::tabulated_slicing<Real>(radii, bases, map);
}

/// From what native_chart returns. Only a hyperboloidal slicing needs the black hole.
template <RealNumber Real>
Chart<Real> chart_of(const nb::dict& given, const std::optional<Kerr<Real>>& kerr) {
  Chart<Real> chart{};
  const nb::object slicing = given["slicing"];
  if (slicing.equal(nb::str("hyperboloidal"))) {
    detail::require(kerr.has_value(), "a hyperboloidal slicing needs the black hole: pass kerr too");
    chart.slicing = Slicing<Real>::hyperboloidal(*kerr);
  } else if (slicing.equal(nb::str("v-t-u"))) {
    const std::vector<Real> edges = list_of<Real>("slicing_radii", given["slicing_radii"]);
    detail::require(edges.size() == 2, "a v-t-u slicing has 2 slicing_radii, not ", edges.size());
    chart.slicing = Slicing<Real>::v_t_u(edges[0], edges[1]);
  } else {
    for (const nb::handle x : slicing) {
      const Real start = number_of<Real>("the start of a piece", x[0]);
      detail::require_finite("the start of a piece", start);
      chart.slicing.pieces.push_back({start, static_cast<Coordinates>(nb::cast<int>(x[1])), map_of<Real>(x[2]),
                                      map_of<Real>(x[3]), nb::cast<bool>(x[4])});
    }
  }
  chart.coordinate.of_r = map_of<Real>(given["radial_coordinate"]);
  if (const nb::object scale = given["inverse_radius"]; !scale.is_none())
    chart.coordinate = RadialCoordinate<Real>::inverse(number_of<Real>("inverse_radius", scale));
  if (!given["tables"].is_none()) fill_from_tables(nb::cast<nb::dict>(given["tables"]), chart);
  for (const auto& entry : nb::dict(given["r_powers"]))
    chart.r_powers[nb::str(entry.first).c_str()] = index_of("a power of r", entry.second);
  chart.result_r_power = index_of("result_r_power", given["result_r_power"]);
  return chart;
}

/// Under the names of a file, so with tables for what is not ready-made. No chart gives None.
template <RealNumber Real>
nb::object stored_chart(const Chart<Real>* chart, const std::vector<Real>& radii) {
  if (chart == nullptr) return nb::none();
  nb::dict given;
  const auto& pieces = chart->slicing.pieces;
  if (!chart->slicing.name.empty()) given["slicing"] = chart->slicing.name;
  if (chart->slicing.name == "v-t-u")
    given["slicing_radii"] = to_python(std::vector{pieces[1].from, pieces.back().from});
  if (chart->coordinate.inverse_scale != 0) given["inverse_radius"] = to_python(chart->coordinate.inverse_scale);
  given["result_r_power"] = chart->result_r_power;
  const detail::ChartTables<Real> own(*chart, radii);
  for (const detail::ChartTable<Real>& x : own.tables) given[x.name] = to_python(x.values, {x.rows, radii.size()});
  if (own.base_coordinates) given["base_coordinates"] = *own.base_coordinates;
  return given;
}

}  // namespace teuksep::python
