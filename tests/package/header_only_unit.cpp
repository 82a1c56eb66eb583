#include "square.hpp"

bool header_only_square_is_right() { return square_is_right<double>(); }
