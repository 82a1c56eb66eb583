// The names that a file of inputs can hold. See docs/files.md.
#pragma once

#include <algorithm>
#include <array>
#include <cctype>

#include "teuksep/io/arrays.hpp"

namespace teuksep::detail::h5 {

/// Those of version 1 come first.
inline std::span<const std::string_view> root_names(int version) {
  // clang-format off
  static constexpr std::array<std::string_view, 30> names{
      "teuksep_format", "content", "M", "M_exact", "a", "a_exact", "radii", "radii_exact", "coordinates", "tetrad",
      "domain", "conventions", "zero", "frequency_tolerance", "fields",
      "lattice", "lattice_exact", "slicing", "slicing_radii", "slicing_radii_exact", "height", "height_exact", "twist",
      "twist_exact", "base_coordinates", "inverse_radius", "inverse_radius_exact", "radial_coordinate",
      "radial_coordinate_exact", "result_r_power"};
  // clang-format on
  return {names.data(), version == 1 ? 15 : names.size()};
}

inline std::span<const std::string_view> field_names(int version) {
  // clang-format off
  static constexpr std::array<std::string_view, 24> names{
      "l", "m", "omega", "omega_exact", "values", "values_exact", "rho_power", "rho_bar_power", "time_derivative",
      "spheroidal", "spheroidicity", "spheroidicity_exact", "conjugate", "solves", "relative_accuracy", "repeats_add",
      "k", "n", "r_power", "equatorial", "theta", "theta_exact", "components", "real"};
  // clang-format on
  return {names.data(), version == 1 ? 16 : names.size()};
}

inline bool is_listed(std::span<const std::string_view> names, std::string_view name) {
  return std::count(names.begin(), names.end(), name) > 0;
}

/// The fewest letters that must be added, dropped, replaced or exchanged with the next, to make one word of the other.
inline int edit_distance(std::string_view x, std::string_view y) {
  std::vector<std::vector<int>> d(x.size() + 1, std::vector<int>(y.size() + 1));
  for (std::size_t i = 0; i <= x.size(); ++i) {
    for (std::size_t j = 0; j <= y.size(); ++j) {
      d[i][j] = i == 0 || j == 0
                    ? static_cast<int>(i + j)
                    : std::min({d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (x[i - 1] == y[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && x[i - 1] == y[j - 2] && x[i - 2] == y[j - 1])
        d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
    }
  }
  return d[x.size()][y.size()];
}

/// A name without case, punctuation and plural.
inline std::string stem_of(std::string_view name) {
  std::string letters;
  for (const unsigned char c : name.substr(0, limits::name_length))
    if (std::isalnum(c) != 0) letters += static_cast<char>(std::tolower(c));
  if (letters == "basis") return "spheroidal";
  if (letters.size() > 1 && letters.back() == 's') letters.pop_back();
  return letters;
}

/// The name in the list with the same stem, or else the nearest that the owner lacks. Or nothing. A slip is one letter
/// in a name of four or five, and up to two in a longer one.
inline std::string_view likely_meant(std::string_view name, std::span<const std::string_view> names,
                                     const Object& owner) {
  std::string_view nearest;
  int least = 3;
  for (const std::string_view ours : names) {
    const int distance = edit_distance(stem_of(ours), stem_of(name));
    const int slip = ours.size() < 4 ? 0 : ours.size() < 6 ? 1 : 2;
    if (distance > slip || distance >= least || (distance > 0 && owner.is_group() && owner.has(std::string(ours))))
      continue;
    nearest = ours;
    least = distance;
  }
  return nearest;
}

}  // namespace teuksep::detail::h5
