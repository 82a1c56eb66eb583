// From a graph to its normal form, and back to a graph that can be printed and used.
#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "teuksep/core/precompiled.hpp"
#include "teuksep/ghp/any_calculus.hpp"
#include "teuksep/ghp/normal_form.hpp"
#include "teuksep/ghp/thorn_inverse.hpp"

namespace teuksep::detail {

/// x times the power of the unit that gives it this weight.
inline Graph with_weight(const Graph& x, Weight weight) {
  return graph::product({x, graph::power(graph::scalar(Scalar::unit), weight.p - x->weight.p)});
}

inline Graph jet_graph(const Calculus& calculus, const Jet& jet) {
  const Symbol& symbol = calculus.symbol(jet.symbol);
  const std::vector<Derivative>& derivatives = basis_derivatives(calculus.basis());
  Graph x = graph::symbol(symbol);
  for (int slot = static_cast<int>(derivatives.size()) - 1; slot >= 0; --slot) {
    for (int k = 0; k < jet.d[slot]; ++k) {
      x = graph::derivative(derivatives[slot], x);
      // A covariant thorn of a radial function is its r-derivative only up to the unit.
      if (symbol.role == Symbol::Role::radial) x = with_weight(x, {});
    }
  }
  return graph::power(x, jet.power);
}

/// A form as a sum of coefficients times jets, in an order that depends only on the form.
inline Graph form_graph(const Calculus& calculus, const Form& form, Weight weight) {
  using Key = std::vector<std::tuple<Symbol, std::array<std::uint8_t, 6>, std::int16_t, int>>;
  const auto by_symbol = [](const Key& x, const Key& y) {
    return std::lexicographical_compare(x.begin(), x.end(), y.begin(), y.end(), [](const auto& a, const auto& b) {
      return std::get<0>(a) == std::get<0>(b)
                 ? std::tie(std::get<1>(a), std::get<2>(a)) > std::tie(std::get<1>(b), std::get<2>(b))
                 : std::get<0>(a) < std::get<0>(b);
    });
  };
  std::map<Key, std::vector<Graph>, decltype(by_symbol)> coefficients(by_symbol);
  for (const auto& term : form.terms()) {
    Key key;
    for (const Jet& jet : term.first.jets) key.emplace_back(calculus.symbol(jet.symbol), jet.d, jet.power, jet.symbol);
    std::stable_sort(key.begin(), key.end(),
                     [](const auto& a, const auto& b) { return std::get<0>(a) < std::get<0>(b); });
    std::vector<Graph> factors{graph::number(term.second)};
    for (int k = 0; k < scalar_count; ++k)
      if (const int power = term.first.powers[k])
        factors.push_back(graph::power(graph::scalar(static_cast<Scalar>(k)), power));
    coefficients[key].push_back(graph::product(factors));
  }
  std::vector<Graph> terms{graph::zero(weight)};
  for (auto& entry : coefficients) {
    std::vector<Graph> factors;
    for (const auto& [symbol, d, power, index] : entry.first) factors.push_back(jet_graph(calculus, {index, d, power}));
    const Graph jets = graph::product(factors);
    for (Graph& x : entry.second) x = with_weight(x, weight + -1 * jets->weight);
    terms.push_back(graph::product({graph::sum(entry.second), jets}));
  }
  return graph::sum(terms);
}

TEUKSEP_FUNCTION Collected collect(const Graph& x, DerivativeBasis basis) {
  AnyCalculus calculus(basis);
  const Form& form = calculus.lower(x);
  return {form_graph(calculus, form, x->weight), form.terms().size()};
}

TEUKSEP_FUNCTION Collected collect_integral(const Graph& x) {
  AnyCalculus calculus(DerivativeBasis::held);
  const Form form = integrate_thorn(calculus, calculus.lower(x));
  return {form_graph(calculus, form, x->weight + Weight{-1, -1}), form.terms().size()};
}

}  // namespace teuksep::detail
