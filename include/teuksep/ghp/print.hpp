// Expressions as text, as LaTeX and as Mathematica input.
#pragma once

#include <ostream>

#include "teuksep/ghp/operator.hpp"

namespace teuksep {

/// LaTeX is for math mode, with amsmath, amssymb and the T1 font encoding.
enum class Notation : std::uint8_t { text, latex, mathematica };

namespace detail {

inline const char* choose(Notation notation, const char* text, const char* latex, const char* mathematica) {
  return std::array{text, latex, mathematica}.at(static_cast<int>(notation));
}

std::string quoted_name(const std::string& name, Notation notation);

std::string printed(const Graph& x, Notation notation);

}  // namespace detail

namespace ghp {

/// An expression as text, as LaTeX or as Mathematica input.
template <Weighted E>
std::string to_string(const E& x, Notation notation = Notation::text) {
  return detail::printed(x.graph(), notation);
}

/// A dot marks the place of the argument. In Mathematica the result is a pure function.
template <int P, int Q>
std::string to_string(const Operator<P, Q>& x, Notation notation = Notation::text) {
  const std::string body = detail::printed(x.body(), notation);
  return notation == Notation::mathematica ? "(" + body + ") &" : body;
}

/// Prints it as text.
template <class T>
  requires Weighted<T> || detail::is_operator<T>
std::ostream& operator<<(std::ostream& out, const T& x) {
  return out << to_string(x);
}

}  // namespace ghp
}  // namespace teuksep

#ifndef TEUKSEP_COMPILED
#include "teuksep/ghp/print-inl.hpp"
#endif
