// The whole component in double, for a build without CMake. It needs -DTEUKSEP_COMPILED=double.
#define TEUKSEP_PRECISION double
#include "algebra.cpp"  // NOLINT(bugprone-suspicious-include)
#include "pipeline.hpp"
#include "self_force.hpp"
#include "shifts.hpp"
#include "waves.hpp"

TEUKSEP_HOLD_SELF_FORCE(double)
TEUKSEP_HOLD_SHIFTS(double)
