// The errors on a bridge, without a rerun. The rough bound is far too large, but by a factor that varies slowly:
//     error(r) = bound(r) (error / bound at the left anchor)^(1 - w) (the same at the right one)^w,
// where w is the share of the way. The factor can also jump anywhere on the bridge, so it is raised, at most threefold,
// to a third of the larger one. That holds while the errors are of the kind that the anchors saw. So a pack is refused
// if one of its inputs is much less accurate than there, or its bound is out of their range.
#pragma once

#include "teuksep/pipeline/mode_data.hpp"
#include "teuksep/pipeline/scheduling/scheduling.hpp"

namespace teuksep::detail {

/// What the reruns of one anchor have shown. It is empty if they failed.
template <class Real, int = vector_bytes>
class AnchorErrors {
 public:
  /// Before the reruns. `bounds` are those of the groups, and the pack is at this column of the result.
  void take_bounds(const PackData<Real>& pack, const std::vector<Pack<Real>>& bounds, const ModeData<Real>& result,
                   std::size_t column) {
    for (const Bound<Real>& x : pack.bounds)
      accuracies_.push_back(extremes(x.error / (x.size + std::numeric_limits<Real>::min())).most);
    bounds_ = bounds;
    for (const Pack<Real>& bound : bounds) ranges_.push_back(extremes(bound));
    for (std::size_t order = 0; order <= result.derivatives.size(); ++order)
      for (const auto& group : result.of_order(order).groups) tails_.push_back(read(group.tail, column, pack.count));
  }

  /// After them.
  void take_errors(const ModeData<Real>& result, std::size_t column, int count) {
    const auto ratio = [&](const Pack<Real>& x) {
      return static_cast<double>(extremes(x / bounds_[ratios_.size() % bounds_.size()]).most);
    };
    for (std::size_t order = 0; order <= result.derivatives.size(); ++order)
      for (const auto& group : result.of_order(order).groups)
        ratios_.push_back(
            {ratio(read(group.error, column, count)), ratio(read(group.tail, column, count) - tails_[ratios_.size()])});
  }

  /// Whether a pack between this anchor and the next is like them.
  [[nodiscard]] bool resembles(const AnchorErrors& next, const PackData<Real>& pack,
                               const std::vector<Pack<Real>>& bounds) const {
    if (ratios_.empty() || next.ratios_.empty()) return false;
    Pack<Real> excess{};  // a sum, which keeps a NaN
    const auto limit = [&](const Pack<Real>& x, const Pack<Real>& most) {
      excess += larger<Real>(Pack<Real>{}, x - most);
    };
    for (std::size_t k = 0; k < accuracies_.size(); ++k)
      limit(pack.bounds[k].error, pack.bounds[k].size * Real(slack * std::max(accuracies_[k], next.accuracies_[k])));
    for (std::size_t k = 0; k < bounds.size(); ++k) {
      limit(bounds[k], broadcast<Real>(slack * std::max(ranges_[k].most, next.ranges_[k].most)));
      limit(broadcast<Real>(std::min(ranges_[k].least, next.ranges_[k].least) / slack), bounds[k]);
    }
    return extremes(excess).most == 0;
  }

  /// The error and what the tail gains, as multiples of the bound, at the share w of the way to the next anchor.
  [[nodiscard]] std::array<double, 2> ratios(const AnchorErrors& next, double w, std::size_t order, int group) const {
    std::array<double, 2> result{};
    for (int k = 0; k < 2; ++k) {
      const double left = ratios_[order * bounds_.size() + group][k];
      const double right = next.ratios_[order * bounds_.size() + group][k];
      const double mean = left == 0 || right == 0 ? left + right : left * std::pow(right / left, w);
      result[k] = std::clamp(std::max(left, right) / 3, mean, 3 * mean);
    }
    return result;
  }

 private:
  static constexpr int slack = 4;

  struct Range {
    Real least, most;
  };

  static Pack<Real> read(const std::vector<Real>& row, std::size_t column, int count) {
    return Lanes<Real>::load({.real = row.data()}, column, count).re;
  }

  /// Over the lanes. The largest is NaN if a lane is not finite.
  static Range extremes(const Pack<Real>& x) {
    Range range{Lanes<Real>::get(x, 0), 0};
    for (int lane = 0; lane < Lanes<Real>::width; ++lane) {
      const Real own = Lanes<Real>::get(x, lane);
      range = {std::min(range.least, own), std::max(range.most, own) + 0 * own};
    }
    return range;
  }

  std::vector<Real> accuracies_;               // the largest error over size, for each bound of the pack
  std::vector<Pack<Real>> bounds_;             // by group
  std::vector<Range> ranges_;                  // of those
  std::vector<Pack<Real>> tails_;              // [order][group]
  std::vector<std::array<double, 2>> ratios_;  // likewise
};

}  // namespace teuksep::detail
