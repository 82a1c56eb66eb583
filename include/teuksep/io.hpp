// Inputs and results in HDF5, and results in CSV. Link teuksep::io. See docs/files.md.
#pragma once

#include "teuksep/io/csv.hpp"
#include "teuksep/io/input_file.hpp"
#include "teuksep/io/output_path.hpp"
#include "teuksep/io/result_file.hpp"
