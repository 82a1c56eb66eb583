// Graphs as plain lists, for pickles. These are a stored format, so all letters go by their names.
//
// A node is (kind, its operands by their places in the list, texts, integers). Operands come before their users.
#pragma once

#include <nanobind/stl/tuple.h>

#include "algebra.hpp"

namespace teuksep::python {

using StoredNode = std::tuple<std::string, std::vector<std::size_t>, std::vector<std::string>, std::vector<int>>;

inline constexpr std::array node_kinds{"number",  "scalar", "symbol",     "hole", "sum",
                                       "product", "power",  "derivative", "named"};
inline constexpr std::array symbol_roles{"constant", "radial", "held_field", "field", "intermediate"};

/// The letters have their names in Mathematica.
inline const char* stored_name(detail::Scalar x) { return letter(x).spelling[2]; }
inline const char* stored_name(detail::Derivative x) { return letter(x).spelling[2]; }
inline const char* stored_name(detail::Node::Kind x) { return node_kinds.at(static_cast<int>(x)); }
inline const char* stored_name(detail::Symbol::Role x) { return symbol_roles.at(static_cast<int>(x)); }

template <class Enum>
Enum from_stored_name(const std::string& name, Enum last) {
  for (int k = 0; k <= static_cast<int>(last); ++k)
    if (name == stored_name(static_cast<Enum>(k))) return static_cast<Enum>(k);
  detail::fail("a pickled expression holds '", name.substr(0, 80), "', which this release does not know");
}

inline detail::Rational integer_of(const std::string& digits) {
  detail::Rational x;
  for (const char c : digits) x = x * 10 + detail::Rational(c - '0');
  return x;
}

inline StoredNode stored_node(const detail::Node& x, const std::vector<std::size_t>& operands) {
  using Kind = detail::Node::Kind;
  std::vector<std::string> texts;
  std::vector<int> integers;
  if (x.kind == Kind::number) {
    texts = {detail::digits_of(x.number.numerator()), detail::digits_of(x.number.denominator())};
    integers = {x.weight.p, x.weight.q, x.number.numerator() < 0 ? -1 : 1};
  } else if (x.symbol) {
    texts = {stored_name(x.symbol->role), x.symbol->name, x.symbol->primed_name};
    integers = {x.symbol->weight.p, x.symbol->weight.q, x.symbol->bar ? 1 : 0};
  }
  if (x.kind == Kind::scalar) texts = {stored_name(x.scalar)};
  if (x.kind == Kind::derivative) texts = {stored_name(x.derivative)};
  if (x.kind == Kind::power) integers = {x.exponent};
  return {stored_name(x.kind), operands, texts, integers};
}

inline detail::Graph restored_node(const StoredNode& node, const std::vector<detail::Graph>& operands) {
  namespace graph = detail::graph;
  using Kind = detail::Node::Kind;
  const std::vector<std::string>& texts = std::get<2>(node);
  const std::vector<int>& integers = std::get<3>(node);
  const auto symbol = [&] {
    return detail::Symbol{from_stored_name(texts.at(0), detail::Symbol::Role::intermediate),
                          texts.at(1),
                          texts.at(2),
                          {integers.at(0), integers.at(1)},
                          integers.at(2) != 0};
  };
  switch (from_stored_name(std::get<0>(node), Kind::named)) {
    case Kind::number:
      if (texts.at(0) == "0") return graph::zero({integers.at(0), integers.at(1)});
      detail::require(!integer_of(texts.at(1)).is_zero(), "a pickled fraction must not divide by zero");
      return graph::number(integer_of(texts.at(0)) * integers.at(2) / integer_of(texts.at(1)));
    case Kind::scalar:
      return graph::scalar(from_stored_name(texts.at(0), detail::Scalar::unit));
    case Kind::symbol:
      return graph::symbol(symbol());
    case Kind::hole:
      return graph::hole();
    case Kind::sum:
      detail::require(!operands.empty(), "a pickled sum must have terms");
      return graph::sum(operands);
    case Kind::product:
      return graph::product(operands);
    case Kind::power:
      return graph::power(operands.at(0), integers.at(0));
    case Kind::derivative:
      return graph::derivative(from_stored_name(texts.at(0), detail::Derivative::lower), operands.at(0));
    default:
      return graph::named(symbol(), operands.at(0));
  }
}

/// Several graphs go into one list, so that they keep what they share. Its places of the graphs come with it.
inline void bind_stored_graphs(nb::module_& module) {
  module.def("store_graphs", [](const std::vector<AnyExpression>& graphs) {
    detail::Node all{.kind = detail::Node::Kind::sum};
    for (const AnyExpression& x : graphs) all.operands.push_back(x.graph());
    std::vector<StoredNode> nodes;
    detail::graph::fold<std::size_t>(std::make_shared<const detail::Node>(all),
                                     [&](const detail::Graph& x, const std::vector<std::size_t>& operands) {
                                       nodes.push_back(stored_node(*x, operands));
                                       return nodes.size() - 1;
                                     });
    const std::vector<std::size_t> places = std::get<1>(nodes.back());
    nodes.pop_back();
    return std::pair(nodes, places);
  });
  module.def("restore_graphs", [](const std::vector<StoredNode>& nodes, const std::vector<std::size_t>& places) {
    std::vector<detail::Graph> made;
    const auto at = [&](const std::vector<std::size_t>& wanted) {
      std::vector<detail::Graph> found;
      found.reserve(wanted.size());
      for (const std::size_t k : wanted) found.push_back(made.at(k));
      return found;
    };
    made.reserve(nodes.size());
    for (const StoredNode& node : nodes) made.push_back(restored_node(node, at(std::get<1>(node))));
    const std::vector<detail::Graph> graphs = at(places);
    return std::vector<AnyExpression>(graphs.begin(), graphs.end());
  });
}

}  // namespace teuksep::python
