// The linear stage applies a linear form to atoms: numerators, division by zeta, and re-expansion.
//
// In:  the rows of the atoms at a pack of radii.
// Out: the rows of the form, in spherical or spheroidal harmonics.
#pragma once

#include "teuksep/pipeline/linear/coefficient_bounds.hpp"
#include "teuksep/pipeline/linear/linear_kernel.hpp"
#include "teuksep/pipeline/linear/reexpansion.hpp"
