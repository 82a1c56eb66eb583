// The GHP and Held algebra. See docs/ghp.md.
#pragma once

#include "teuksep/ghp/integrate.hpp"
#include "teuksep/ghp/normal_form.hpp"
#include "teuksep/ghp/print.hpp"
#include "teuksep/ghp/vocabulary.hpp"
