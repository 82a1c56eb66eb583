// Spin-weighted spheroidal harmonics at real and complex a omega.
#pragma once

#include "teuksep/core/decimal.hpp"
#include "teuksep/spheroidal/spheroidal.hpp"
