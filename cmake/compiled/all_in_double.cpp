// The whole component in double, for a build without CMake. It needs -DTEUKSEP_COMPILED=double.
#define TEUKSEP_PRECISION double
#include "algebra.cpp"  // NOLINT(bugprone-suspicious-include)
#include "pipeline.hpp"
#include "waves.hpp"
