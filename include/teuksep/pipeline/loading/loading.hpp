// Loading brings the user's data to the kernels.
//
// In:  callables and arrays in the user's frame.
// Out: at a pack of radii, the rows of each input atom and its r-derivatives, in the kernels' frame.
#pragma once

#include "teuksep/pipeline/loading/loader.hpp"
