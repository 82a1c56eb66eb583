// Checking finds lost digits.
//
// In:  the rows of the inputs at a pack of radii; later, a result with estimated errors.
// Out: a rough bound that picks the radii to rerun; later, a warning or an exception.
#pragma once

#include "teuksep/pipeline/checking/anchors.hpp"
#include "teuksep/pipeline/checking/carried_error.hpp"
#include "teuksep/pipeline/checking/error_bound.hpp"
#include "teuksep/pipeline/checking/lost_digits.hpp"
#include "teuksep/pipeline/checking/tail_in_m.hpp"
