#include <teuksep/pipeline/plan.hpp>

template class teuksep::Plan<double>;
