// The radial Teukolsky equation, without a source and with one. See docs/radial.md and docs/sourced.md.
#pragma once

#include "teuksep/core/decimal.hpp"
#include "teuksep/radial/quasinormal.hpp"
#include "teuksep/radial/retarded.hpp"
