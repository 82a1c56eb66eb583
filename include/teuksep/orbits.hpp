// Bound orbits, the waves of point particles on them, and their Hertz potentials. See docs/particles.md.
#pragma once

#include "teuksep/orbits/hertz.hpp"
#include "teuksep/orbits/shape_rates.hpp"
#include "teuksep/radial/as_inputs.hpp"
