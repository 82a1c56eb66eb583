// What the way a dataset is stored says about its numbers. HDF5 returns zeros for data that is not there.
#pragma once

#include <array>
#include <cmath>

#include "teuksep/io/hdf5.hpp"

namespace teuksep::detail::h5 {

inline void require_known_filters(const Object& x) {
  const Object properties = x.part(H5Dget_create_plist(x));
  for (int k = 0; k < H5Pget_nfilters(properties); ++k) {
    std::array<char, 40> name{};
    std::size_t count = 0;
    const H5Z_filter_t filter =
        H5Pget_filter2(properties, k, nullptr, &count, nullptr, name.size() - 1, name.data(), nullptr);
    if (H5Zfilter_avail(filter) <= 0)
      x.require(false, "is compressed with '", name.data(), "' (filter ", filter,
                "), which this HDF5 library lacks: save it with gzip or uncompressed, or set HDF5_PLUGIN_PATH");
  }
}

/// Whether each dataset that a virtual one draws on can be opened, beside the file or from the working folder.
inline bool has_its_sources(const Object& x, const Object& properties) {
  std::size_t count = 0;
  H5Pget_virtual_count(properties, &count);
  for (std::size_t k = 0; k < count; ++k) {
    const std::filesystem::path file =
        text_from([&](char* to, std::size_t size) { return H5Pget_virtual_filename(properties, k, to, size); });
    const std::string name =
        text_from([&](char* to, std::size_t size) { return H5Pget_virtual_dsetname(properties, k, to, size); });
    const auto holds_it = [&](const std::filesystem::path& path) {
      const hid_t source = H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
      return source >= 0 && H5Lexists(x.part(source), name.c_str(), H5P_DEFAULT) > 0;
    };
    const std::filesystem::path own = x.file_name();
    if (!holds_it(file == "." ? own : file) && !holds_it(own.parent_path() / file) &&
        !holds_it(own.parent_path() / file.filename()))
      return false;
  }
  return true;
}

/// Whether a dataset was created, but some or all of it was never written.
inline bool has_unwritten_data(const Object& x) {
  if (H5Iget_type(x) != H5I_DATASET) return false;
  const Shape shape = x.shape();
  if (std::count(shape.begin(), shape.end(), 0) > 0) return false;
  const Object properties = x.part(H5Dget_create_plist(x));
  if (H5Pget_layout(properties) == H5D_VIRTUAL) return !has_its_sources(x, properties);
#if H5_VERSION_GE(1, 10, 5)
  if (H5Pget_layout(properties) == H5D_CHUNKED) {
    Shape chunk(shape.size());
    hsize_t stored = 0;
    x.check(H5Pget_chunk(properties, static_cast<int>(chunk.size()), chunk.data()), "measured");
    x.check(H5Dget_num_chunks(x, x.space(), &stored), "measured");
    double needed = 1;
    for (std::size_t k = 0; k < shape.size(); ++k)
      needed *= std::ceil(static_cast<double>(shape[k]) / static_cast<double>(chunk[k]));
    return static_cast<double>(stored) < needed;
  }
#endif
  return H5Pget_external_count(properties) == 0 && H5Dget_storage_size(x) == 0;
}

}  // namespace teuksep::detail::h5
