// Running joins the other stages, and shares radii among threads.
//
// In:  a source, a black hole, inputs and options.
// Out: a Runner, which takes inputs and radii to a result.
#pragma once

#include "teuksep/pipeline/running/frame_choice.hpp"
#include "teuksep/pipeline/running/stages.hpp"
