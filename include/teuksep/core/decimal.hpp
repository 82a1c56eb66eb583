// Decimal text to and from the working precision, without a detour through double.
#pragma once

#include <cstdlib>
#include <iomanip>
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

/// The same number with no decimal point, whose sign the locale chooses: -1.5e-3 becomes -15e-4.
inline std::string without_point(std::string_view text) {
  const std::size_t end = std::min(text.find_first_of("eE"), text.size());
  const std::size_t point = text.find('.');
  long long exponent = end < text.size() ? std::stoll(std::string(text.substr(end + 1))) : 0;
  if (point != std::string_view::npos) exponent -= static_cast<long long>(end - point - 1);
  std::string digits;
  for (const char c : text.substr(0, end))
    if (c >= (digits.empty() ? '1' : '0') && c <= '9') digits += c;
  const char* sign = text[0] == '-' ? "-" : "";
  return digits.empty() ? concatenate(sign, '0') : concatenate(sign, digits, 'e', exponent);
}

/// Reads a number that has no decimal point, such as -15e-4.
template <class Real>
Real from_plain_decimal(const std::string& text) {
  // Streams differ on whether a subnormal number is an error.
  if constexpr (std::same_as<Real, double>)
    return std::strtod(text.c_str(), nullptr);
  else if constexpr (std::floating_point<Real>)
    return std::strtold(text.c_str(), nullptr);
  else
    return Real(text.c_str());
}

/// x as d.ddde+xx with this many digits in all. Boost lets the global locale choose the point and group the exponent.
template <class Real>
std::string scientific(const Real& x, int digits) {
  std::string local = concatenate(std::setiosflags(std::ios::scientific), std::setprecision(digits - 1), x);
  if (!is_finite(x)) return local;
  std::string text;
  for (const char c : local) {
    if ((c < '0' || c > '9') && c != 'e' && c != '+' && c != '-') continue;
    if (text.size() == (local[0] == '-' ? 2U : 1U)) text += '.';
    text += c;
  }
  return text;
}

}  // namespace detail

/// Reads a decimal number such as "0.9" or "-1.5e-3", rounded once. The locale plays no part.
template <RealNumber Real>
Real from_decimal(std::string_view text) {
  detail::require(detail::is_decimal(text), "'", text.substr(0, 80), "' must be a decimal number such as -1.5e-3");
  Real x = detail::from_plain_decimal<Real>(detail::without_point(text));
  detail::require(detail::is_finite(x), "'", text.substr(0, 80), "' must lie in the range of Real");
  return x;
}

/// Writes enough digits for from_decimal to return the same number. The locale plays no part.
template <RealNumber Real>
std::string to_decimal(const Real& x) {
  return detail::scientific(x, std::numeric_limits<Real>::max_digits10);
}

}  // namespace teuksep
