// Picks the frame in which a source is lowered, and remembers the recent programs.
#pragma once

#include "teuksep/core/precompiled.hpp"
#include "teuksep/pipeline/lowering/compiler.hpp"
#include "teuksep/pipeline/lowering/lowering.hpp"
#include "teuksep/pipeline/lowering/recent_programs.hpp"

namespace teuksep::detail {

TEUKSEP_FUNCTION std::set<Symbol> fields_of(const Graph& source) {
  std::set<Symbol> fields;
  for (const Graph& x : graph::post_order(source))
    if (x->kind == Node::Kind::symbol && x->symbol->is_field()) fields.insert(*x->symbol);
  return fields;
}

/// Whether the prime of a source exists and has a normal form: it holds nothing of Held's and does not divide by rho.
inline bool can_mirror(const Graph& source) {
  std::set<const Node*> weighted;  // the nodes that hold a scalar with a weight
  for (const Graph& x : graph::post_order(source)) {
    if (x->kind == Node::Kind::scalar && x->weight != Weight{}) weighted.insert(x.get());
    for (const Graph& operand : x->operands)
      if (weighted.contains(operand.get())) weighted.insert(x.get());
    if ((x->kind == Node::Kind::scalar && !letter(x->scalar).has_prime) ||
        (x->kind == Node::Kind::derivative && !letter(x->derivative).has_prime) ||
        (x->kind == Node::Kind::symbol && x->symbol->role == Symbol::Role::held_field) ||
        (x->exponent < 0 && weighted.contains(x.get())))
      return false;
  }
  return true;
}

TEUKSEP_FUNCTION Program compile(const Graph& source, const PowersByField& powers, const Frame& frame, Orders orders) {
  const bool on_future_horizon = frame.coordinates == Coordinates::ingoing && frame.tetrad == Tetrad::hartle_hawking;
  RecentPrograms::Key key{source};
  key.numbers = {on_future_horizon ? 1 : 0, static_cast<int>(frame.domain), orders.envelope, orders.result,
                 orders.spheroidal_steps && source->degree > 1 ? 1 : 0};
  for (const auto& field : powers) {
    key.fields.push_back(field.first);
    key.numbers.push_back(static_cast<int>(field.second.size()));
    for (const RhoPowers& x : field.second) key.numbers.insert(key.numbers.end(), {x.first, x.second});
  }
  static RecentPrograms recent;
  if (const auto known = recent.find(key)) return *known;
  Compiler compiler(powers, on_future_horizon && can_mirror(source), frame.domain, orders);
  const std::vector<ExactForm> forms = compiler.lower(source, orders.result);
  Program program = compiler.take();
  program.root = forms[0];
  program.derivatives.assign(forms.begin() + 1, forms.end());
  program.boost = source->weight.boost();
  recent.keep(std::move(key), std::make_shared<const Program>(program));
  return program;
}

TEUKSEP_FUNCTION PointProgram compile_at_points(const std::vector<std::pair<Graph, int>>& sources,
                                                const PowersByField& powers, const Frame& frame) {
  bool mirrored = frame == horizon_frame;
  for (const auto& source : sources) mirrored = mirrored && can_mirror(source.first);
  Compiler compiler(powers, mirrored, Domain::frequency, {.at_points = true});
  PointProgram result;
  for (const auto& [source, order] : sources) {
    result.weights.push_back(source->weight);
    result.forms.push_back(compiler.lower(source, order));
  }
  result.program = compiler.take();
  return result;
}

}  // namespace teuksep::detail
