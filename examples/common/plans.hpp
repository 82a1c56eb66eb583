// Tells a translation unit that the pipeline is compiled elsewhere, which saves most of its compile time.
#pragma once

#include <teuksep/pipeline/plan.hpp>

extern template class teuksep::Plan<double>;
extern template class teuksep::Plan<boost::multiprecision::cpp_bin_float_50>;
