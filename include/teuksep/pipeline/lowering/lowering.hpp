// Lowering does all the symbolic work, and knows no Real.
//
// In:  a source, the powers of rho that the terms of its fields carry, and the frame.
// Out: an exact Program.
#pragma once

#include "teuksep/pipeline/lowering/compiler.hpp"
