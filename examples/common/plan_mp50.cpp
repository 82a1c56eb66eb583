#include <teuksep/pipeline/plan.hpp>

template class teuksep::Plan<boost::multiprecision::cpp_bin_float_50>;
