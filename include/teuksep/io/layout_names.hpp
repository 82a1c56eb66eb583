// The names that a file of inputs can hold. See docs/files.md.
#pragma once

#include <algorithm>
#include <array>
#include <cctype>

#include "teuksep/io/arrays.hpp"

namespace teuksep::detail::h5 {

inline constexpr std::array<std::string_view, 15> root_names{
    "teuksep_format", "content",     "M",      "M_exact", "a",           "a_exact", "radii",
    "radii_exact",    "coordinates", "tetrad", "domain",  "conventions", "zero",    "frequency_tolerance",
    "fields"};

inline constexpr std::array<std::string_view, 16> field_names{"l",
                                                              "m",
                                                              "omega",
                                                              "omega_exact",
                                                              "values",
                                                              "values_exact",
                                                              "rho_power",
                                                              "rho_bar_power",
                                                              "time_derivative",
                                                              "spheroidal",
                                                              "spheroidicity",
                                                              "spheroidicity_exact",
                                                              "conjugate",
                                                              "solves",
                                                              "relative_accuracy",
                                                              "repeats_add"};

inline bool is_root_name(std::string_view name) { return std::count(root_names.begin(), root_names.end(), name) > 0; }
inline bool is_field_name(std::string_view name) {
  return std::count(field_names.begin(), field_names.end(), name) > 0;
}

/// The name in the list that differs only by case, punctuation or a plural, or that means the same. Or nothing.
inline std::string_view likely_meant(std::string_view name, std::span<const std::string_view> names) {
  const auto stem = [](std::string_view text) {
    std::string letters;
    for (const unsigned char c : text)
      if (std::isalnum(c) != 0) letters += static_cast<char>(std::tolower(c));
    if (letters == "basis") return std::string("spheroidal");
    if (letters.size() > 1 && letters.back() == 's') letters.pop_back();
    return letters;
  };
  const auto found =
      std::find_if(names.begin(), names.end(), [&](std::string_view x) { return stem(x) == stem(name); });
  return found == names.end() ? std::string_view() : *found;
}

}  // namespace teuksep::detail::h5
