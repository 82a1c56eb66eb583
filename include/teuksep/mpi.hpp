// Runs shared among MPI ranks. Link teuksep::mpi. See docs/files.md.
#pragma once

#include "teuksep/mpi/run.hpp"
