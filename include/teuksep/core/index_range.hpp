// Some of the radii of a run.
#pragma once

#include <cstddef>

#include "teuksep/core/error.hpp"
#include "teuksep/core/limits.hpp"

namespace teuksep {

/// The radii with the indices first to first + count - 1.
struct IndexRange {
  /// Where they begin, and how many they are:
  std::size_t first = 0;
  std::size_t count = 0;
};

/// Runs on ranges that start at multiples of this give the same bits as one run on all radii.
inline constexpr std::size_t radii_alignment = 8;

/// On a grid with this many radii or more, the estimate of the error reruns the packs at the multiples of this, and
/// some between. So it also reads the radii from the multiple before a range to radii_alignment past the one after it.
inline constexpr std::size_t rerun_spacing = 128;

namespace detail {

inline void require_within(IndexRange range, std::size_t radii) {
  require_range("the number of radii", static_cast<long long>(radii), 0, limits::radii);
  require(range.first <= radii && range.count <= radii - range.first, "the range of ", range.count,
          " radii from index ", range.first, " must lie within the ", radii, " radii");
}

}  // namespace detail

}  // namespace teuksep
