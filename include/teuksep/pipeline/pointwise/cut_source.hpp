// Cuts a source into what is evaluated at points, and the linear operator around that, which then acts on its modes.
// An angular derivative that is taken at points next to a singularity would cancel in the projection.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "teuksep/ghp/transform.hpp"

namespace teuksep::detail {

class CutSource {
 public:
  /// These fields are given at points.
  CutSource(const Graph& source, const std::set<Symbol>& fields) {
    for (const Graph& x : graph::post_order(source)) classify(x, fields);
    outer = cut(source);
  }

  Graph outer;                ///< the source, with a name in place of each part
  std::vector<Graph> parts;   ///< fields that are given at points, and sums of products that hold one
  std::vector<Symbol> names;  ///< of the parts

 private:
  void classify(const Graph& x, const std::set<Symbol>& fields) {
    int with_fields = 0;
    std::size_t with_products = 0;
    bool holds =
        x->kind == Node::Kind::symbol && (fields.contains(*x->symbol) || fields.contains(x->symbol->conjugated()));
    for (const Graph& operand : x->operands) {
      holds = holds || at_points_.contains(operand.get());
      with_fields += operand->degree > 0 ? 1 : 0;
      with_products += products_.count(operand.get());
    }
    if (!holds) return;
    at_points_.insert(x.get());
    if (x->kind == Node::Kind::power || (x->kind == Node::Kind::product && (with_fields > 1 || with_products == 1)) ||
        (x->kind == Node::Kind::sum && with_products == x->operands.size()))
      products_.insert(x.get());
  }

  Graph cut(const Graph& x) {
    if (!at_points_.contains(x.get())) return x;
    if (x->kind == Node::Kind::symbol) {
      if (!by_field_.contains(*x->symbol)) by_field_[*x->symbol] = name_for(x);
      return by_field_.at(*x->symbol);
    }
    if (const Graph* known = value_at(by_node_, x.get())) return *known;
    if (products_.contains(x.get())) return by_node_[x.get()] = name_for(x);
    std::vector<Graph> operands;
    std::vector<Graph> products;
    for (const Graph& operand : x->operands) {
      if (x->kind == Node::Kind::sum && products_.contains(operand.get()))
        products.push_back(operand);
      else
        operands.push_back(cut(operand));
    }
    if (!products.empty()) operands.push_back(name_for(graph::sum(products)));
    return by_node_[x.get()] = graph::rebuilt(x, operands);
  }

  Graph name_for(const Graph& part) {
    names.push_back(make_symbol(Symbol::Role::field, concatenate("part ", parts.size(), " at points"), part->weight));
    parts.push_back(part);
    return graph::symbol(names.back());
  }

  std::set<const Node*> at_points_;  // the nodes that hold such a field
  std::set<const Node*> products_;   // those of them that are sums of products, with no derivative or name between
  std::map<Symbol, Graph> by_field_;
  std::map<const Node*, Graph> by_node_;
};

}  // namespace teuksep::detail
