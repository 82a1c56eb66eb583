// Solutions of the radial Teukolsky equation, and quasinormal modes. See docs/radial.md.
#pragma once

#include "teuksep/core/decimal.hpp"
#include "teuksep/radial/quasinormal.hpp"
#include "teuksep/radial/retarded.hpp"
