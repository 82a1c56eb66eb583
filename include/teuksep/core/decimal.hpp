// Decimal text to and from the working precision, without a detour through double.
#pragma once

#include <locale>
#include <sstream>
#include <string>
#include <string_view>

#include "teuksep/core/real.hpp"

namespace teuksep {

namespace detail {

/// Whether all of the text is [sign] digits [. digits] [e [sign] digits], with at most six digits of exponent.
inline bool is_decimal(std::string_view text) {
  const auto skip = [&](std::string_view characters, std::size_t most) {
    const std::size_t count = std::min({text.find_first_not_of(characters), text.size(), most});
    text.remove_prefix(count);
    return count;
  };
  constexpr std::string_view digits = "0123456789";
  skip("+-", 1);
  std::size_t mantissa = skip(digits, text.size());
  if (skip(".", 1) > 0) mantissa += skip(digits, text.size());
  if (skip("eE", 1) > 0) {
    skip("+-", 1);
    if (skip(digits, 6) == 0) return false;
  }
  return mantissa > 0 && text.empty();
}

}  // namespace detail

/// Reads a decimal number such as "0.9" or "-1.5e-3", rounded once.
template <RealNumber Real>
Real from_decimal(std::string_view text) {
  detail::require(detail::is_decimal(text), "'", text.substr(0, 80), "' must be a decimal number such as -1.5e-3");
  std::istringstream in{std::string(text)};
  in.imbue(std::locale::classic());
  Real x = 0;
  in >> x;
  detail::require(!in.fail() && detail::is_finite(x), "'", text.substr(0, 80), "' must lie in the range of Real");
  return x;
}

/// Writes enough digits for from_decimal to return the same number.
template <RealNumber Real>
std::string to_decimal(const Real& x) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  out.precision(std::numeric_limits<Real>::max_digits10 - 1);
  out << std::scientific << x;
  return out.str();
}

}  // namespace teuksep
