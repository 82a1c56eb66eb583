// The catalogue of tensors, operators and sources. See docs/catalogue.md.
#pragma once

#include "teuksep/ghp.hpp"
#include "teuksep/teukolsky/einstein.hpp"
#include "teuksep/teukolsky/generic.hpp"
#include "teuksep/teukolsky/lorenz.hpp"
#include "teuksep/teukolsky/matter.hpp"
#include "teuksep/teukolsky/operators.hpp"
#include "teuksep/teukolsky/weyl.hpp"
