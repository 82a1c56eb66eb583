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

// A `template <int = 0>` is a plain function that the component `compiled` can hold.
namespace graph {

template <int = 0>
Graph finish(Node node) {
  for (const Graph& x : node.operands) {
    node.depth = std::max(node.depth, x->depth + 1);
    node.degree =
        node.kind == Node::Kind::product ? node.degree + x->degree : std::max(node.degree, node.exponent * x->degree);
  }
  require_range("the nesting of an expression", node.depth, 0, limits::nesting);
  require_range("the degree of an expression in its fields", node.degree, 0, limits::exponent);
  return std::make_shared<const Node>(std::move(node));
}

template <int = 0>
Graph zero(Weight weight) {
  return finish({.weight = weight});
}
template <int = 0>
Graph number(const Rational& x) {
  return finish({.number = x});
}
inline Graph hole() { return finish({.kind = Node::Kind::hole}); }
template <int = 0>
Graph scalar(Scalar x) {
  return finish({.kind = Node::Kind::scalar, .weight = letter(x).weight, .scalar = x});
}
template <int = 0>
Graph symbol(const Symbol& x) {
  return finish({.kind = Node::Kind::symbol,
                 .weight = x.weight,
                 .symbol = std::make_shared<const Symbol>(x),
                 .degree = x.is_field() ? 1 : 0});
}

/// Short sums and products are merged into their parent, so that one built in a loop stays shallow.
inline std::vector<Graph> flattened(Node::Kind kind, const std::vector<Graph>& operands) {
  std::vector<Graph> flat;
  for (const Graph& x : operands) {
    if (x->kind == kind && flat.size() + x->operands.size() < 256)
      flat.insert(flat.end(), x->operands.begin(), x->operands.end());
    else
      flat.push_back(x);
  }
  return flat;
}

/// There is at least one term.
template <int = 0>
Graph sum(std::vector<Graph> terms) {
  const Weight weight = terms[0]->weight;
  for (const Graph& x : terms)
    require(x->weight == weight, "terms of weights ", weight, " and ", x->weight, " cannot be added");
  std::erase_if(terms, [](const Graph& x) { return x->is_zero(); });
  if (terms.size() < 2) return terms.empty() ? zero(weight) : terms[0];
  return finish({.kind = Node::Kind::sum, .weight = weight, .operands = flattened(Node::Kind::sum, terms)});
}

/// A number comes first among the operands, and only there.
template <int = 0>
Graph product(const std::vector<Graph>& factors) {
  Node node{.kind = Node::Kind::product};
  Rational coefficient = 1;
  for (const Graph& x : flattened(Node::Kind::product, factors)) {
    node.weight = node.weight + x->weight;
    if (x->kind == Node::Kind::number)
      coefficient *= x->number;
    else
      node.operands.push_back(x);
  }
  if (coefficient.is_zero()) return zero(node.weight);
  if (coefficient != Rational(1) || node.operands.empty())
    node.operands.insert(node.operands.begin(), number(coefficient));
  return node.operands.size() == 1 ? node.operands[0] : finish(std::move(node));
}

inline Graph plus(const Graph& x, const Graph& y) { return sum({x, y}); }
inline Graph times(const Graph& x, const Graph& y) { return product({x, y}); }
inline Graph scaled(const Rational& factor, const Graph& x) { return times(number(factor), x); }

template <int = 0>
Graph power(const Graph& x, int exponent) {
  require_range("the exponent", exponent, -limits::exponent, limits::exponent);
  if (exponent == 0 || exponent == 1) return exponent == 0 ? number(1) : x;
  require(exponent > 0 || x->degree == 0, "an expression must be polynomial in its fields, so none can divide");
  require(exponent > 0 || !x->is_zero(), "a divisor must not be zero");
  if (x->is_zero()) return zero(exponent * x->weight);
  if (x->kind == Node::Kind::number)
    return product(std::vector(std::abs(exponent), exponent > 0 ? x : number(Rational(1) / x->number)));
  return finish({.kind = Node::Kind::power, .weight = exponent * x->weight, .operands = {x}, .exponent = exponent});
}

template <int = 0>
Graph derivative(Derivative d, const Graph& x) {
  const Weight weight = x->weight + letter(d).weight;
  if (x->kind == Node::Kind::number) return zero(weight);
  return finish({.kind = Node::Kind::derivative, .weight = weight, .operands = {x}, .derivative = d});
}

inline Graph named(const Symbol& name, const Graph& x) {
  if (x->is_zero()) return x;
  return finish({.kind = Node::Kind::named,
                 .weight = x->weight,
                 .operands = {x},
                 .symbol = std::make_shared<const Symbol>(name)});
}

/// The same kind of node over other operands.
inline Graph rebuilt(const Graph& x, const std::vector<Graph>& operands) {
  if (operands == x->operands) return x;
  switch (x->kind) {
    case Node::Kind::sum:
      return sum(operands);
    case Node::Kind::product:
      return product(operands);
    case Node::Kind::power:
      return power(operands[0], x->exponent);
    case Node::Kind::derivative:
      return derivative(x->derivative, operands[0]);
    default:
      return named(*x->symbol, operands[0]);
  }
}

/// Every node once, operands before their users.
template <int = 0>
std::vector<Graph> post_order(const Graph& root) {
  std::vector<Graph> order;
  std::map<const Node*, int> next;
  for (std::vector<Graph> path{root}; !path.empty();) {
    const Graph x = path.back();
    const auto k = static_cast<std::size_t>(next[x.get()]++);
    if (k == x->operands.size()) {
      order.push_back(x);
      path.pop_back();
    } else if (!next.contains(x->operands[k].get())) {
      path.push_back(x->operands[k]);
    }
  }
  return order;
}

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

#ifdef TEUKSEP_COMPILED
extern template Graph finish(Node);
extern template Graph zero(Weight);
extern template Graph number(const Rational&);
extern template Graph scalar(Scalar);
extern template Graph symbol(const Symbol&);
extern template Graph sum(std::vector<Graph>);
extern template Graph product(const std::vector<Graph>&);
extern template Graph power(const Graph&, int);
extern template Graph derivative(Derivative, const Graph&);
extern template std::vector<Graph> post_order(const Graph&);
#endif

}  // namespace graph
}  // namespace teuksep::detail
