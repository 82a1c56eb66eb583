// Lowering does all the symbolic work, and knows no Real.
//
// In:  a source, the powers of rho that the terms of its fields carry, and the frame.
// Out: an exact Program.
#pragma once

#include "teuksep/pipeline/frame.hpp"
#include "teuksep/pipeline/lowering/program.hpp"

namespace teuksep::detail {

Program compile(const Graph& source, const PowersByField& powers, const Frame& frame, Orders orders);

/// Each source comes with its highest r-derivative. The frame is in the frequency domain.
PointProgram compile_at_points(const std::vector<std::pair<Graph, int>>& sources, const PowersByField& powers,
                               const Frame& frame);

std::set<Symbol> fields_of(const Graph& source);

}  // namespace teuksep::detail

#ifndef TEUKSEP_COMPILED
#include "teuksep/pipeline/lowering/lowering-inl.hpp"
#endif
