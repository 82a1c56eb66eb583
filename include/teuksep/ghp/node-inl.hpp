// How graphs are built and walked.
#pragma once

#include "teuksep/core/precompiled.hpp"
#include "teuksep/ghp/node.hpp"

namespace teuksep::detail::graph {

TEUKSEP_FUNCTION Graph finish(Node node) {
  for (const Graph& x : node.operands) {
    node.depth = std::max(node.depth, x->depth + 1);
    node.degree =
        node.kind == Node::Kind::product ? node.degree + x->degree : std::max(node.degree, node.exponent * x->degree);
  }
  require_range("the nesting of an expression", node.depth, 0, limits::nesting);
  require_range("the degree of an expression in its fields", node.degree, 0, limits::exponent);
  return std::make_shared<const Node>(std::move(node));
}

TEUKSEP_FUNCTION Graph zero(Weight weight) { return finish({.weight = weight}); }

TEUKSEP_FUNCTION Graph number(const Rational& x) { return finish({.number = x}); }

TEUKSEP_FUNCTION Graph hole() { return finish({.kind = Node::Kind::hole}); }

TEUKSEP_FUNCTION Graph scalar(Scalar x) {
  return finish({.kind = Node::Kind::scalar, .weight = letter(x).weight, .scalar = x});
}

TEUKSEP_FUNCTION Graph symbol(const Symbol& x) {
  return finish({.kind = Node::Kind::symbol,
                 .weight = x.weight,
                 .symbol = std::make_shared<const Symbol>(x),
                 .degree = x.is_field() ? 1 : 0});
}

/// Short sums and products are merged into their parent, so that one built in a loop stays shallow.
TEUKSEP_FUNCTION std::vector<Graph> flattened(Node::Kind kind, const std::vector<Graph>& operands) {
  std::vector<Graph> flat;
  for (const Graph& x : operands) {
    if (x->kind == kind && flat.size() + x->operands.size() < 256)
      flat.insert(flat.end(), x->operands.begin(), x->operands.end());
    else
      flat.push_back(x);
  }
  return flat;
}

TEUKSEP_FUNCTION Graph sum(std::vector<Graph> terms) {
  const Weight weight = terms[0]->weight;
  for (const Graph& x : terms)
    require(x->weight == weight, "terms of weights ", weight, " and ", x->weight, " cannot be added");
  std::erase_if(terms, [](const Graph& x) { return x->is_zero(); });
  if (terms.size() < 2) return terms.empty() ? zero(weight) : terms[0];
  return finish({.kind = Node::Kind::sum, .weight = weight, .operands = flattened(Node::Kind::sum, terms)});
}

TEUKSEP_FUNCTION Graph product(const std::vector<Graph>& factors) {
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

TEUKSEP_FUNCTION Graph plus(const Graph& x, const Graph& y) { return sum({x, y}); }

TEUKSEP_FUNCTION Graph times(const Graph& x, const Graph& y) { return product({x, y}); }

TEUKSEP_FUNCTION Graph scaled(const Rational& factor, const Graph& x) { return times(number(factor), x); }

TEUKSEP_FUNCTION Graph power(const Graph& x, int exponent) {
  require_range("the exponent", exponent, -limits::exponent, limits::exponent);
  if (exponent == 0 || exponent == 1) return exponent == 0 ? number(1) : x;
  require(exponent > 0 || x->degree == 0, "an expression must be polynomial in its fields, so none can divide");
  require(exponent > 0 || !x->is_zero(), "a divisor must not be zero");
  if (x->is_zero()) return zero(exponent * x->weight);
  if (x->kind == Node::Kind::number)
    return product(std::vector(std::abs(exponent), exponent > 0 ? x : number(Rational(1) / x->number)));
  return finish({.kind = Node::Kind::power, .weight = exponent * x->weight, .operands = {x}, .exponent = exponent});
}

TEUKSEP_FUNCTION Graph derivative(Derivative d, const Graph& x) {
  const Weight weight = x->weight + letter(d).weight;
  if (x->kind == Node::Kind::number) return zero(weight);
  return finish({.kind = Node::Kind::derivative, .weight = weight, .operands = {x}, .derivative = d});
}

TEUKSEP_FUNCTION Graph named(const Symbol& name, const Graph& x) {
  if (x->is_zero()) return x;
  return finish({.kind = Node::Kind::named,
                 .weight = x->weight,
                 .operands = {x},
                 .symbol = std::make_shared<const Symbol>(name)});
}

TEUKSEP_FUNCTION Graph rebuilt(const Graph& x, const std::vector<Graph>& operands) {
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

TEUKSEP_FUNCTION std::vector<Graph> post_order(const Graph& root) {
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

}  // namespace teuksep::detail::graph
