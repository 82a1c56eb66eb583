// Lowering does all the symbolic work, and knows no Real.
//
// In:  a source, the powers of rho that the terms of its fields carry, and the frame.
// Out: an exact Program.
#pragma once

#include "teuksep/pipeline/frame.hpp"
#include "teuksep/pipeline/lowering/program.hpp"

// compile is a template only so that the component `compiled` can hold it.
#ifdef TEUKSEP_COMPILED
namespace teuksep::detail {

template <int>
Program compile(const Graph& source, const PowersByField& powers, const Frame& frame, Orders orders);

}  // namespace teuksep::detail
#else
#include "teuksep/pipeline/lowering/compiler.hpp"
#endif

namespace teuksep::detail {

inline std::set<Symbol> fields_of(const Graph& source) {
  std::set<Symbol> fields;
  for (const Graph& x : graph::post_order(source))
    if (x->kind == Node::Kind::symbol && x->symbol->is_field()) fields.insert(*x->symbol);
  return fields;
}

}  // namespace teuksep::detail
