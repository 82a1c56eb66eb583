// Pointwise evaluates what a source makes of fields at points, and projects that on harmonics by quadrature.
//
// In:  inputs with fields at points, or with the field of a particle that the source multiplies by itself.
// Out: a Runner.
#pragma once

#include "teuksep/pipeline/pointwise/point_runner.hpp"
#include "teuksep/pipeline/pointwise/split_runner.hpp"
