// A chart in a file: by its name if it is ready-made, and otherwise as tables of values and r-derivatives at the radii.
#pragma once

#include "teuksep/io/arrays.hpp"
#include "teuksep/pipeline/chart_tables.hpp"

namespace teuksep::detail::h5 {

/// The table of one function, (1 + derivatives, radii), as a function of the radii from `first` to `end`.
template <class Real>
RadialMap<Real> tabulated(const Object& file, const std::string& name, const std::vector<Real>& radii,
                          std::size_t first, std::size_t end) {
  if (!file.has(name)) return nullptr;
  const Numbers<Real> table(file, name, 2);
  const std::size_t rows = std::clamp<std::size_t>(table.shape()[0], 2, 2 * limits::derivative_order);
  return tabulated_map<io::FileError, Real>(
      table.with_shape({rows, radii.size()}).read(Slab(table.shape(), 1, {first, end - first})),
      std::span(radii).subspan(first, end - first), table.object().place());
}

template <class Real>
Slicing<Real> read_slicing_table(const Object& file, Coordinates coordinates, const std::vector<Real>& radii) {
  const std::vector<int> bases = file.has("base_coordinates")
                                     ? Numbers<double>::list(file, "base_coordinates", radii.size()).integers()
                                     : std::vector<int>(radii.size(), static_cast<int>(coordinates));
  for (const int base : bases)
    if (base < 0 || base > 2) file["base_coordinates"].require(false, "holds ", base, ", but must hold 0, 1 or 2");
  return tabulated_slicing<Real>(radii, bases, [&](const char* name, std::size_t first, std::size_t end) {
    return tabulated(file, name, radii, first, end);
  });
}

/// Null if the file has none. The powers of r of the fields are in their groups.
template <class Real>
std::shared_ptr<const Chart<Real>> read_chart(const Object& file, const Kerr<Real>& kerr, Coordinates coordinates,
                                              const std::vector<Real>& radii) {
  Chart<Real> chart;
  const bool has_table = file.has("height") || file.has("twist") || file.has("base_coordinates");
  file.require(!(has_table && file.has("slicing")) && !(file.has("inverse_radius") && file.has("radial_coordinate")),
               "must give its slicing and its radial coordinate each by name or by a table, not both");
  if (has_table) chart.slicing = read_slicing_table(file, coordinates, radii);
  if (file.has("slicing")) {
    const std::string name = read_text(file, "slicing");
    file["slicing"].require(name == "hyperboloidal" || name == "v-t-u", "is '", name.substr(0, 80),
                            "', but must be hyperboloidal or v-t-u");
    const std::vector<Real> edges =
        name == "v-t-u" ? Numbers<Real>::list(file, "slicing_radii", 2).reals() : std::vector<Real>();
    chart.slicing = edges.empty() ? Slicing<Real>::hyperboloidal(kerr) : Slicing<Real>::v_t_u(edges[0], edges[1]);
  }
  chart.coordinate.of_r = tabulated(file, "radial_coordinate", radii, 0, radii.size());
  if (file.has("inverse_radius"))
    chart.coordinate = RadialCoordinate<Real>::inverse(Numbers<Real>(file, "inverse_radius", 0).reals()[0]);
  if (file.has("result_r_power")) chart.result_r_power = read_integer(file, "result_r_power");
  for (const std::string& name : file.has("fields") ? file["fields"].members() : std::vector<std::string>())
    if (file["fields"][name].has("r_power")) chart.r_powers[name] = read_integer(file["fields"][name], "r_power");
  const bool is_plain =
      chart.slicing.pieces.empty() && !chart.coordinate.of_r && chart.r_powers.empty() && !file.has("result_r_power");
  return is_plain ? nullptr : std::make_shared<const Chart<Real>>(chart);
}

template <class Real>
void write_chart(const Object& file, const Chart<Real>& chart, const std::vector<Real>& radii) {
  write_integers(file, "result_r_power", {chart.result_r_power}, {});
  if (chart.coordinate.inverse_scale != 0)
    write_numbers<Real>(file, "inverse_radius", {}, std::vector{chart.coordinate.inverse_scale});
  const Slicing<Real>& slicing = chart.slicing;
  if (!slicing.name.empty()) write_text(file, "slicing", slicing.name);
  if (slicing.name == "v-t-u")
    write_numbers<Real>(file, "slicing_radii", {2}, std::vector{slicing.pieces[1].from, slicing.pieces.back().from});
  const ChartTables<Real> own(chart, radii);
  for (const ChartTable<Real>& x : own.tables) write_numbers<Real>(file, x.name, {x.rows, radii.size()}, x.values);
  if (own.base_coordinates) write_integers(file, "base_coordinates", *own.base_coordinates, {radii.size()});
}

}  // namespace teuksep::detail::h5
