// Spin-weighted spherical harmonics, 3j symbols and mode expansions.
#pragma once

#include "teuksep/core/decimal.hpp"
#include "teuksep/harmonics/expansion.hpp"
#include "teuksep/harmonics/spherical.hpp"
#include "teuksep/harmonics/wigner.hpp"
