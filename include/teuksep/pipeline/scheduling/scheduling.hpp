// Scheduling finds which (m, omega) meet, and what has to be computed of each atom.
//
// In:  a program, the labels of the input terms, and the options.
// Out: a Schedule of groups, and a Layout of their rows in the memory of a pack.
#pragma once

#include "teuksep/pipeline/scheduling/pack_data.hpp"
#include "teuksep/pipeline/scheduling/schedule.hpp"
