// A chart as tables, which is how it is stored. A table has the axes (1 + r-derivatives, radii).
#pragma once

#include <memory>
#include <optional>

#include "teuksep/pipeline/chart.hpp"

namespace teuksep::detail {

/// The function that has a table at these radii, and is known nowhere else. `place` names the table in a message.
template <class Error, class Real>
RadialMap<Real> tabulated_map(std::vector<Complex<Real>> table, std::span<const Real> radii, const std::string& place) {
  require<Error>(std::is_sorted(radii.begin(), radii.end()), place, " needs radii that increase");
  const auto values = std::make_shared<const std::vector<Complex<Real>>>(std::move(table));
  const auto own = std::make_shared<const std::vector<Real>>(radii.begin(), radii.end());
  return [=](const Taylor<Real>& r) {
    const Real radius = r.value().real();
    const std::size_t k =
        std::min<std::size_t>(std::lower_bound(own->begin(), own->end(), radius) - own->begin(), own->size() - 1);
    require<Error>(k < own->size() && abs(Real((*own)[k] - radius)) <= 1e-5 * abs(radius), place,
                   " has no value at r = ", radius, ". Null infinity needs a named slicing and inverse_radius");
    Taylor<Real> f(0, std::min<int>(r.order(), values->size() / own->size() - 1));
    Real factorial = 1;
    for (int n = 0; n <= f.order(); factorial *= ++n) f[n] = (*values)[n * own->size() + k] / Complex<Real>(factorial);
    return f;
  };
}

/// `bases` has the number of the Coordinates beneath each radius, and map(name, first, end) the height or the twist on
/// a part of the radii. A piece ends at each join, and where the coordinates beneath it change.
template <class Real>
Slicing<Real> tabulated_slicing(const std::vector<Real>& radii, const std::vector<int>& bases,
                                const std::function<RadialMap<Real>(const char*, std::size_t, std::size_t)>& map) {
  Slicing<Real> slicing;
  for (std::size_t first = 0, end = 1; end <= radii.size(); ++end) {
    if (end < radii.size() && !is_join<Real>(radii, end) && bases[end] == bases[first]) continue;
    slicing.pieces.push_back({first == 0 ? Real(0) : radii[first], static_cast<Coordinates>(bases[first]),
                              map("height", first, end), map("twist", first, end),
                              first > 0 && !is_join<Real>(radii, first)});
    first = end;
  }
  return slicing;
}

template <class Real>
struct ChartTable {
  const char* name;
  std::size_t rows;
  std::vector<Real> values;
};

/// `function` gives the map that holds at a radius, which may be empty.
template <class Real>
ChartTable<Real> table_of(const char* name, const std::vector<Real>& radii,
                          const std::function<RadialMap<Real>(std::size_t)>& function) {
  int order = limits::derivative_order - 4;
  std::vector<Real> values((order + 1) * radii.size());
  for (std::size_t k = 0; k < radii.size(); ++k) {
    const RadialMap<Real> map = function(k);
    if (!map || !is_finite(radii[k])) continue;
    const Taylor<Real> f = map(Taylor<Real>::variable(radii[k], order));
    order = std::min(order, f.order());
    for (int n = 0; n <= order; ++n) values[n * radii.size() + k] = f.derivative(n).real();
  }
  values.resize((order + 1) * radii.size());
  return {name, order + 1U, std::move(values)};
}

/// All of a chart that is not ready-made, under its names in a file.
template <class Real>
struct ChartTables {
  std::vector<ChartTable<Real>> tables;
  std::optional<std::vector<int>> base_coordinates;

  ChartTables(const Chart<Real>& chart, const std::vector<Real>& radii) {
    if (chart.coordinate.of_r && chart.coordinate.inverse_scale == 0)
      tables.push_back(table_of<Real>("radial_coordinate", radii, [&](std::size_t) { return chart.coordinate.of_r; }));
    if (!chart.slicing.name.empty() || chart.slicing.pieces.empty()) return;
    const auto piece = [&](std::size_t k) { return local_chart<Real>(chart, radii, k).piece; };
    tables.push_back(table_of<Real>("height", radii, [&](std::size_t k) { return piece(k)->height; }));
    tables.push_back(table_of<Real>("twist", radii, [&](std::size_t k) { return piece(k)->twist; }));
    std::vector<int>& bases = base_coordinates.emplace(radii.size());
    for (std::size_t k = 0; k < radii.size(); ++k) bases[k] = static_cast<int>(piece(k)->coordinates);
  }
};

}  // namespace teuksep::detail
