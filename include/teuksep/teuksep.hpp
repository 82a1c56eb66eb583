// Everything that needs only Boost and Eigen. Files are in <teuksep/io.hpp>, and clusters in <teuksep/mpi.hpp>.
#pragma once

#include "teuksep/fourier.hpp"
#include "teuksep/harmonics.hpp"
#include "teuksep/orbits.hpp"
#include "teuksep/pipeline.hpp"
#include "teuksep/radial.hpp"
#include "teuksep/ringdown.hpp"
#include "teuksep/self_force.hpp"
#include "teuksep/spheroidal.hpp"
#include "teuksep/teukolsky.hpp"
#include "teuksep/version.hpp"
