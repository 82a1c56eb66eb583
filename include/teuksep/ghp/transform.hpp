// Maps from graphs to graphs: prime, conjugate, substitution, variation and the adjoint.
#pragma once

#include <functional>
#include <set>

#include "teuksep/ghp/node.hpp"

namespace teuksep::detail::graph {

/// Replaces each leaf by rule(leaf).
Graph with_leaves(const Graph& root, const std::function<Graph(const Graph&)>& rule);

Graph apply(const Graph& op, const Graph& argument);

Graph conjugate(const Graph& root);

Graph prime(const Graph& root);

/// Replaces a field by a value, and its conjugate by the conjugate value.
Graph substitute(const Graph& root, const Symbol& field, const Graph& value);

/// The first-order change of an expression, where `change` gives that of each field.
Graph variation(const Graph& root, const std::function<Graph(const Symbol&)>& change);

/// The degree in these fields and their conjugates.
int degree_in(const Graph& root, const std::set<Symbol>& fields);

/// The adjoint of the part of `root` that is linear in the leaves chosen by `is_argument`, as an operator.
Graph adjoint(const Graph& root, Weight argument_weight, const std::function<bool(const Node&)>& is_argument);

}  // namespace teuksep::detail::graph

#ifndef TEUKSEP_COMPILED
#include "teuksep/ghp/transform-inl.hpp"
#endif
