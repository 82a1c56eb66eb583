// The product stage multiplies factors, on Gauss nodes or by 3j symbols.
//
// In:  the rows of the atoms below a level, at a pack of radii.
// Out: the rows of the atoms of that level.
#pragma once

#include "teuksep/pipeline/products/node_multiplier.hpp"
#include "teuksep/pipeline/products/product_cuts.hpp"
#include "teuksep/pipeline/products/quadrature_degree.hpp"
#include "teuksep/pipeline/products/torus_multiplier.hpp"
#include "teuksep/pipeline/products/wigner_multiplier.hpp"
