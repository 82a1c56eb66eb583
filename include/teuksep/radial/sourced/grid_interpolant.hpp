// A separated source between the radii of its grid, in its own frame and on its own chart. No polynomial crosses a
// join.
#pragma once

#include "teuksep/pipeline/charts/charts.hpp"
#include "teuksep/pipeline/differences.hpp"
#include "teuksep/pipeline/loading/loading.hpp"

namespace teuksep::detail {

/// Zeros with errors, for the rows of a result at other radii.
template <class Real>
ModeData<Real> blank_like(const ModeData<Real>& data, const Frame& frame, const std::vector<Real>& radii) {
  ModeData<Real> result{data.kerr, frame, data.basis, data.spin, data.boost, data.l_max, data.frequencies};
  result.has_errors = true;
  result.allocate(radii);
  return result;
}

template <class Real>
class GridInterpolant {
 public:
  GridInterpolant(const ModeData<Real>& data, const Differences& differences) : data_(data), differences_(differences) {
    const std::span<const Real> radii(data.radii);
    require(!radii.empty(), "a source on a grid needs radii");
    for (const Real& r : radii) x_.push_back(abscissa(r));
    static_cast<void>(Grid<Real>(radii, differences.order, differences.chebyshev, x_));  // checks their order
    for (std::size_t k = 1; k <= radii.size(); ++k) {
      const SlicingPiece<Real>* slices = k < radii.size() ? edge_of_slices(k) : nullptr;
      if (k < radii.size() && !is_join(radii, k) && slices == nullptr) continue;
      require(k - starts_.back() >= (differences.chebyshev ? 4U : differences.order + 2U),
              "the piece of the grid from r = ", radii[starts_.back()], " has ", k - starts_.back(),
              " radii, too few to interpolate at order ", differences.order);
      starts_.push_back(k);
      if (k < radii.size()) joins.push_back(slices != nullptr ? slices->from : radii[k]);
    }
    for (const auto& group : data.groups) {
      Real rounding = rounding_level<Real>();
      for (std::size_t first = 0; first < group.values.size(); first += radii.size())
        rounding = std::max(rounding, stored_rounding(Samples<Real>(&group.values[first], radii.size())));
      roundings_.push_back(rounding);
    }
  }

  std::vector<Real> joins;

  /// The radii of one smooth piece. It has joins.size() + 1 of them.
  [[nodiscard]] std::span<const Real> piece(std::size_t n) const {
    return std::span(data_.radii).subspan(starts_[n], starts_[n + 1] - starts_[n]);
  }

  /// The error is the data's own, plus what leaving out either of the outermost points changes.
  ModeData<Real> operator()(const std::vector<Real>& radii) const {
    ModeData<Real> result = blank_like(data_, data_.frame, radii);
    result.chart = data_.chart;
    for (std::size_t k = 0; k < radii.size(); ++k) {
      const IndexRange points = neighbours(radii[k]);
      const Real x = abscissa(radii[k]);
      const std::span<const Real> nodes = std::span(x_).subspan(points.first, points.count);
      const std::vector<Real> all = lagrange_weights(nodes, x);
      const std::array fewer{lagrange_weights(nodes, x, points.count > 1 ? 0 : no_node),
                             lagrange_weights(nodes, x, points.count > 1 ? points.count - 1 : no_node)};
      for (int group = 0; group < std::ssize(data_.groups); ++group) {
        for (std::size_t row = 0; row < data_.rows(group); ++row) {
          std::array<Split<Real>, 3> sums;
          Real error = 0;
          for (std::size_t j = 0; j < points.count; ++j) {
            const Split<Real> f = split<Real>(data_.groups[group].values[row * data_.radii.size() + points.first + j]);
            require_finite("a value of the source", join(f));
            sums[2].add_product(all[j], f);
            for (const int n : {0, 1}) sums[n].add_product(Real(all[j] - fewer[n][j]), f);
            error += abs(all[j]) * (roundings_[group] * (abs(f.re) + abs(f.im)) +
                                    (data_.has_errors ? data_.groups[group].error[points.first + j] : Real(0)));
          }
          result.groups[group].values[row * radii.size() + k] = join(sums[2]);
          Real& worst = result.groups[group].error[k];
          worst = std::max<Real>(worst, error + Real(abs(join(sums[0]))) + Real(abs(join(sums[1]))));
        }
        result.groups[group].tail[k] = data_.groups[group].tail[above(radii[k])];
      }
      result.tail_in_m[k] = data_.tail_in_m[above(radii[k])];
    }
    return result;
  }

 private:
  [[nodiscard]] Real abscissa(const Real& r) const {
    if (!data_.chart) return r;
    const LocalChart<Real> chart{data_.chart.get()};
    return is_finite(r) ? Real(chart.coordinate(Taylor<Real>(r, 0)).value().real())
                        : FarNodes<Real>(data_.kerr, chart, 0).limit;
  }

  /// The piece of the chart that starts between radius k and the one before, if its slices have an edge there.
  [[nodiscard]] const SlicingPiece<Real>* edge_of_slices(std::size_t k) const {
    if (!data_.chart) return nullptr;
    const SlicingPiece<Real>* own = local_chart<Real>(*data_.chart, data_.radii, k).piece;
    return own != local_chart<Real>(*data_.chart, data_.radii, k - 1).piece && !own->is_smooth ? own : nullptr;
  }

  [[nodiscard]] std::size_t above(const Real& r) const {
    return std::lower_bound(data_.radii.begin(), data_.radii.end() - 1, r) - data_.radii.begin();
  }

  /// A radius of the grid needs only itself.
  [[nodiscard]] IndexRange neighbours(const Real& r) const {
    const std::size_t n = std::upper_bound(joins.begin(), joins.end(), r) - joins.begin();
    const std::size_t next = std::max(above(r), starts_[n]);
    if (data_.radii[next] == r) return {next, 1};
    const std::size_t count = differences_.chebyshev ? starts_[n + 1] - starts_[n] : differences_.order + 2;
    return {std::min(next - std::min(count / 2, next - starts_[n]), starts_[n + 1] - count), count};
  }

  const ModeData<Real>& data_;
  Differences differences_;
  std::vector<Real> x_;                 // the radial coordinate of the radii
  std::vector<std::size_t> starts_{0};  // of the pieces, and the end of the last
  std::vector<Real> roundings_;         // relative, by group
};

}  // namespace teuksep::detail
