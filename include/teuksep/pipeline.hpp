// From a source and the modes of its inputs to radial functions. See docs/pipeline.md.
#pragma once

#include "teuksep/ghp.hpp"
#include "teuksep/pipeline/coordinate_components.hpp"
#include "teuksep/pipeline/eigen.hpp"
#include "teuksep/pipeline/plan.hpp"
#include "teuksep/pipeline/point_field.hpp"
#include "teuksep/pipeline/result_inputs.hpp"
#include "teuksep/pipeline/separated_form.hpp"
#include "teuksep/pipeline/slow_time.hpp"
