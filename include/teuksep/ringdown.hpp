// Quadratic quasinormal modes, and shifts of their frequencies. See docs/ringdown.md and docs/shifts.md.
#pragma once

#include "teuksep/ringdown/frequency_shift.hpp"
#include "teuksep/ringdown/quadratic_mode.hpp"
