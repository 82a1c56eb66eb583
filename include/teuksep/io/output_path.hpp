// What must hold of the path of a result before the work on it starts.
#pragma once

#include "teuksep/io/header.hpp"
#include "teuksep/io/pending_file.hpp"

namespace teuksep::io {

/// The file that a result at this path would make or replace, as an absolute path without links. Throws FileError if it
/// cannot be written, or is an HDF5 file with something other than a result in it.
inline std::filesystem::path checked_output_path(const std::filesystem::path& path) {
  using namespace detail::h5;
  const Quiet quiet;
  if (std::filesystem::is_regular_file(path) && H5Fis_hdf5(path.c_str()) > 0) {
    const Object file = Object::open(path);
    detail::require<FileError>(
        file.has("content") ? read_text(file, "content") == "source" : file.members().empty(), path.string(),
        " holds inputs or other data, not a result, so it is not replaced: choose another name, or remove it");
  }
  return std::filesystem::weakly_canonical(std::filesystem::absolute(detail::replaceable_file(path)));
}

}  // namespace teuksep::io
