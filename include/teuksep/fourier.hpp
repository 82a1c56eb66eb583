// Fourier series of Sigma^-i and of rho^i rhobar^j.
#pragma once

#include "teuksep/core/decimal.hpp"
#include "teuksep/fourier/series.hpp"
