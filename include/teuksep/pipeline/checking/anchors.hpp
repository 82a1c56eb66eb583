// Which packs of a large grid are rerun for the estimate. They are the anchors, and the radii between two of them are a
// bridge, whose errors follow from theirs. The choice depends on the whole grid, and not on the range of one run.
#pragma once

#include "teuksep/core/index_range.hpp"
#include "teuksep/pipeline/inputs.hpp"

namespace teuksep::detail {

struct Anchors {
  struct Bridge {
    IndexRange radii;
    std::size_t left;  ///< the number of the anchor before it. The next one follows it.
  };

  std::vector<IndexRange> packs;  ///< Those at the ends may lie outside the range.
  std::vector<Bridge> bridges;

  void add(IndexRange left, IndexRange right) {
    if (packs.empty() || packs.back().first != left.first) packs.push_back(left);
    bridges.push_back({{left.first + left.count, right.first - left.first - left.count}, packs.size() - 1});
    packs.push_back(right);
  }
};

/// Over two anchors and their bridge, r - r+ changes by a factor of two at most, and the slices have no edge.
template <class Real>
Anchors choose_anchors(const Kerr<Real>& kerr, const InputData<Real>& data, std::span<const Real> radii,
                       IndexRange range, std::size_t width) {
  Anchors anchors;
  const std::size_t behind = (data.first_radius + range.first) % rerun_spacing;
  if (data.first_radius + radii.size() < rerun_spacing || behind % width != 0 || behind > range.first) return anchors;
  const auto pack_at = [&](std::size_t first) { return IndexRange{first, std::min(width, radii.size() - first)}; };
  Real least = 0;
  Real most = 0;
  const auto stays_close = [&](IndexRange pack) {
    for (std::size_t k = pack.first; k < pack.first + pack.count; ++k) {
      const Real distance = radii[k] - kerr.outer_horizon();
      if (!is_finite(distance) || (data.chart && local_chart(*data.chart, radii, k).piece != data.local.piece))
        return false;
      least = std::min(least, distance);
      most = std::max(most, distance);
    }
    return most < 2 * least;
  };
  const std::size_t end = range.first + range.count;
  for (std::size_t span = range.first - behind; span < end; span += rerun_spacing) {
    const std::size_t last = std::min(span + rerun_spacing, radii.size() - 1);  // no anchor starts after it
    for (std::size_t left = span, right = 0; left + width <= last; left = std::max(right, left + width)) {
      least = std::numeric_limits<Real>::max();
      most = 0;
      for (std::size_t next = right = left; next <= last && stays_close(pack_at(next)); next += width) right = next;
      if (right > left + width && right > range.first && left + width < end) anchors.add(pack_at(left), pack_at(right));
    }
  }
  return anchors;
}

}  // namespace teuksep::detail
