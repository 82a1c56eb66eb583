// Runs shared among MPI ranks. Link teuksep::mpi. See docs/clusters.md.
#pragma once

#include "teuksep/mpi/run.hpp"
