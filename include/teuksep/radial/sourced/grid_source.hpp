// A separated source on the user's grid, at any radius. Past an end that is no join it is continued if it can be, and
// is otherwise cut off.
#pragma once

#include "teuksep/radial/pieces.hpp"
#include "teuksep/radial/sourced/end_fit.hpp"
#include "teuksep/radial/sourced/grid_interpolant.hpp"
#include "teuksep/radial/sourced/slice_source.hpp"

namespace teuksep::detail {

template <class Real>
class GridSource {
 public:
  GridSource(const ModeData<Real>& data, const Differences& differences, const std::vector<Join<Real>>& named)
      : data_(data), given_(data, differences), joins_(given_.joins) {
    const Real& horizon = data.kerr.outer_horizon();
    const auto is_named = [&](const Real& r) {
      return std::any_of(named.begin(), named.end(),
                         [&](const Join<Real>& x) { return abs(Real(x.r - r)) < 1e-12 * r; });
    };
    for (const int side : {0, 1}) {
      const Real& r = side == 0 ? data.radii.front() : data.radii.back();
      if (!is_on_slice(r)) continue;
      if (is_named(r)) {
        joins_.push_back(r);
        continue;
      }
      // Further from the horizon, the source may well start at the first radius.
      const std::vector<Real> radii = end_radii(side, named);
      if (radii.size() >= EndFit<Real>::least_window && (side == 1 || 100 * (r - horizon) < horizon))
        fits_[side].emplace(converted(given_(radii), regular_frame(r)), side * (2 * data.spin + 1),
                            side == 0 ? Real(1 / horizon) : Real(0));
      add_cut(side, r);
    }
    std::erase_if(joins_, [&](const Real& r) { return !is_on_slice(r); });
    std::vector<Real> far = end_radii(1, {});
    if (data.chart || differences.chebyshev || data.frame.coordinates == Coordinates::outgoing ||
        std::ssize(far) < differences.order + 2)
      return;
    std::reverse(far.begin(), far.end());
    outgoing_.emplace(outgoing_data_.emplace(converted(given_(far), Frame{})), differences);
  }
  GridSource(const GridSource&) = delete;
  GridSource& operator=(const GridSource&) = delete;
  ~GridSource() = default;

  /// Those of the grid, and its ends where the source is meant to end.
  [[nodiscard]] const std::vector<Real>& joins() const { return joins_; }

  /// It refers to this. Every sample inside a piece of the grid is a probe.
  [[nodiscard]] SliceSource<Real> for_solver() const {
    SliceSource<Real> source{[this](const std::vector<Real>& radii, const Frame& frame) { return at(radii, frame); },
                             blank_like(data_, data_.frame, {}),
                             {},
                             cuts_};
    for (std::size_t n = 0; n <= given_.joins.size(); ++n)
      for (const Real& r : given_.piece(n).subspan(1, given_.piece(n).size() - 2))
        if (is_on_slice(r)) source.probes.push_back(r);
    return source;
  }

 private:
  /// Strictly between the horizon and infinity.
  [[nodiscard]] bool is_on_slice(const Real& r) const {
    return is_finite(r) && r > data_.kerr.outer_horizon() * (1 + 1e6 * epsilon<Real>());
  }
  [[nodiscard]] Frame regular_frame(const Real& r) const {
    return r < frame_boundary(data_.kerr) ? horizon_frame : Frame{};
  }

  /// From the first or the last radius to the next join, on that side of frame_boundary.
  [[nodiscard]] std::vector<Real> end_radii(int side, const std::vector<Join<Real>>& named) const {
    const std::span<const Real> piece = given_.piece(side == 0 ? 0 : given_.joins.size());
    std::vector<Real> radii(piece.begin(), piece.end());
    if (side == 1) std::reverse(radii.begin(), radii.end());
    radii.pop_back();
    const Real end = radii[0];
    std::erase_if(radii, [&](const Real& r) {
      const auto is_between = [&](const Join<Real>& x) { return (x.r - r) * (x.r - end) <= 0; };
      return !is_on_slice(r) || (regular_frame(r) == Frame{}) != (side == 1) ||
             std::any_of(named.begin(), named.end(), is_between);
    });
    return radii;
  }

  /// What is cut off goes on as the power of r - r+ that has led there from the largest value, and falls at least as
  /// fast as the first.
  void add_cut(int side, const Real& end) {
    SourceCut<Real> cut{converted(given_({end}), regular_frame(end)), {}};
    const int power = 2 * data_.spin + 1 - (data_.chart ? data_.chart->result_r_power : 0);
    const Real& horizon = data_.kerr.outer_horizon();
    const std::size_t count = data_.radii.size();
    for (int group = 0; group < std::ssize(data_.groups); ++group) {
      std::vector<Real> sizes(count);
      for (std::size_t j = 0; j < data_.groups[group].values.size(); ++j)
        if (const Real& r = data_.radii[j % count]; is_on_slice(r))
          sizes[j % count] += Real(abs(data_.groups[group].values[j])) * integer_power(r, power);
      const std::size_t peak = std::max_element(sizes.begin(), sizes.end()) - sizes.begin();
      const Real& last = side == 0 ? sizes.front() : sizes.back();
      using std::log;
      const Real slope =
          last > 0 && sizes[peak] > last
              ? Real((log(sizes[peak]) - log(last)) / abs(log(Real((data_.radii[peak] - horizon) / (end - horizon)))))
              : Real(0);
      const bool is_continued = fits_[side] && fits_[side]->holds(group);
      cut.lengths.push_back(is_continued ? Real(0) : Real((end - horizon) / std::max<Real>(1, slope)));
    }
    if (std::any_of(cut.lengths.begin(), cut.lengths.end(), [](const Real& x) { return x > 0; }))
      cuts_.push_back(std::move(cut));
  }

  [[nodiscard]] ModeData<Real> at(const std::vector<Real>& radii, const Frame& frame) const {
    ModeData<Real> result = blank_like(data_, frame, radii);
    std::vector<Real> within;
    std::vector<std::size_t> columns;
    for (std::size_t k = 0; k < radii.size(); ++k) {
      if (radii[k] >= data_.radii.front() && radii[k] <= data_.radii.back()) {
        within.push_back(radii[k]);
        columns.push_back(k);
      } else if (const std::optional<EndFit<Real>>& fit = fits_[radii[k] < data_.radii.front() ? 0 : 1]) {
        fit->fill(result, k);
      }
    }
    ModeData<Real> part = converted(given_(within), frame);
    if (outgoing_ && frame == Frame{}) prefer_outgoing(part);
    result.insert(part, columns);
    return result;
  }

  /// Far away a grid can be too coarse for an outgoing wave, and still resolve it in outgoing coordinates.
  void prefer_outgoing(ModeData<Real>& part) const {
    const std::size_t count = part.radii.size();
    std::vector<Real> radii = part.radii;
    for (Real& r : radii) r = std::max(r, outgoing_data_->radii[0]);
    const ModeData<Real> other = (*outgoing_)(radii);
    for (std::size_t group = 0; group < part.groups.size(); ++group) {
      for (std::size_t k = 0; k < count; ++k) {
        if (radii[k] != part.radii[k] || 4 * other.groups[group].error[k] >= part.groups[group].error[k]) continue;
        part.groups[group].error[k] = other.groups[group].error[k];
        for (std::size_t j = k; j < part.groups[group].values.size(); j += count)
          part.groups[group].values[j] = other.groups[group].values[j];
      }
    }
  }

  const ModeData<Real>& data_;
  GridInterpolant<Real> given_;
  std::vector<Real> joins_;
  std::array<std::optional<EndFit<Real>>, 2> fits_;  // towards the horizon, and towards infinity
  std::vector<SourceCut<Real>> cuts_;
  std::optional<ModeData<Real>> outgoing_data_;  // the last piece, outside frame_boundary
  std::optional<GridInterpolant<Real>> outgoing_;
};

}  // namespace teuksep::detail
