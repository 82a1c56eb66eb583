// An expression at run time: an immutable graph whose nodes are shared. Zeros and ones are cleared as it is built.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "teuksep/core/containers.hpp"
#include "teuksep/ghp/alphabet.hpp"
#include "teuksep/ghp/rational.hpp"

namespace teuksep::detail {

struct Node;

using Graph = std::shared_ptr<const Node>;

struct Node {
  /// An operator is a graph that is linear in `hole`, the place of its argument.
  enum class Kind : std::uint8_t { number, scalar, symbol, hole, sum, product, power, derivative, named };

  Kind kind = Kind::number;
  Weight weight = {};
  std::vector<Graph> operands = {};
  Rational number = {};
  Scalar scalar = {};
  Derivative derivative = {};
  int exponent = 1;
  std::shared_ptr<const Symbol> symbol = {};
  int depth = 0;
  int degree = 0;  ///< in the fields

  [[nodiscard]] bool is_zero() const { return kind == Kind::number && number.is_zero(); }
};

inline void require_weight(const Node& x, Weight weight) {
  require(x.weight == weight, "an expression of weight ", x.weight, " cannot stand for one of weight ", weight);
}

/// An expression that is fully expanded, and the number of its terms.
struct Collected {
  Graph graph;
  std::size_t size;
};

namespace graph {

Graph zero(Weight weight);
Graph number(const Rational& x);
Graph hole();
Graph scalar(Scalar x);
Graph symbol(const Symbol& x);

/// There is at least one term.
Graph sum(std::vector<Graph> terms);

/// A number comes first among the operands, and only there.
Graph product(const std::vector<Graph>& factors);

Graph plus(const Graph& x, const Graph& y);
Graph times(const Graph& x, const Graph& y);
Graph scaled(const Rational& factor, const Graph& x);

Graph power(const Graph& x, int exponent);

Graph derivative(Derivative d, const Graph& x);

Graph named(const Symbol& name, const Graph& x);

/// The same kind of node over other operands.
Graph rebuilt(const Graph& x, const std::vector<Graph>& operands);

/// Every node once, operands before their users.
std::vector<Graph> post_order(const Graph& root);

/// Calls rule(node, results of its operands) once for each node, from the leaves up.
template <class Result, class Rule>
Result fold(const Graph& root, const Rule& rule) {
  std::map<const Node*, Result> results;
  for (const Graph& x : post_order(root)) {
    std::vector<Result> operands;
    for (const Graph& operand : x->operands) operands.push_back(results.at(operand.get()));
    results.try_emplace(x.get(), rule(x, operands));
  }
  return results.at(root.get());
}

}  // namespace graph
}  // namespace teuksep::detail

#ifndef TEUKSEP_COMPILED
#include "teuksep/ghp/node-inl.hpp"
#endif
