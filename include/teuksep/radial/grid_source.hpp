// A separated source on the user's grid, at other radii. It is zero outside the grid, and no polynomial crosses a join.
#pragma once

#include "teuksep/pipeline/differences.hpp"
#include "teuksep/pipeline/loading/loading.hpp"
#include "teuksep/pipeline/modes.hpp"

namespace teuksep::detail {

template <class Real>
class GridSource {
 public:
  GridSource(const ModeData<Real>& data, const Differences& differences) : data_(data), differences_(differences) {
    const std::span<const Real> radii(data.radii);
    static_cast<void>(Grid<Real>(radii, differences.order, differences.chebyshev));  // checks their order
    require(!radii.empty(), "a source on a grid needs radii");
    for (std::size_t k = 1; k <= radii.size(); ++k) {
      if (k < radii.size() && !is_join(radii, k)) continue;
      require(k - starts_.back() >= (differences.chebyshev ? 4U : differences.order + 2U),
              "the piece of the grid from r = ", radii[starts_.back()], " has ", k - starts_.back(),
              " radii, too few to interpolate at order ", differences.order);
      starts_.push_back(k);
    }
    for (const auto& group : data.groups) {
      Real rounding = rounding_level<Real>();
      for (std::size_t first = 0; first < group.values.size(); first += radii.size())
        rounding = std::max(rounding, stored_rounding(Samples<Real>(&group.values[first], radii.size())));
      roundings_.push_back(rounding);
    }
  }

  /// The ends of the grid and its joins, outside the horizon.
  [[nodiscard]] List<Real> edges() const {
    List<Real> radii;
    for (const std::size_t start : starts_) radii.push_back(data_.radii[std::min(start, data_.radii.size() - 1)]);
    radii.remove_if([&](const Real& r) { return r <= data_.kerr.outer_horizon() * (1 + 1e6 * epsilon<Real>()); });
    return radii;
  }

  /// The radii of all samples but those at the edges.
  [[nodiscard]] std::vector<Real> probes() const {
    std::vector<Real> radii;
    for (std::size_t n = 1; n < starts_.size(); ++n)
      for (std::size_t k = starts_[n - 1] + 1; k + 1 < starts_[n]; ++k)
        if (data_.radii[k] > data_.kerr.outer_horizon() * (1 + 1e6 * epsilon<Real>())) radii.push_back(data_.radii[k]);
    return radii;
  }

  /// The source at the first or last radius over its largest value, both weighted about as the solution feels them.
  [[nodiscard]] Real share_at(std::size_t end) const {
    std::vector<Real> sizes(data_.radii.size());
    for (const auto& group : data_.groups) {
      for (std::size_t j = 0; j < group.values.size(); ++j) {
        const Real& r = data_.radii[j % sizes.size()];
        sizes[j % sizes.size()] += Real(abs(group.values[j])) * integer_power(r, 2 * data_.spin - 1) *
                                   abs(Real(r - data_.kerr.outer_horizon()));
      }
    }
    return sizes[end] / (*std::max_element(sizes.begin(), sizes.end()) + std::numeric_limits<Real>::min());
  }

  /// The error is the data's own, plus what leaving out either of the outermost points changes.
  ModeData<Real> operator()(const std::vector<Real>& radii) const {
    ModeData<Real> result{data_.kerr,  data_.frame, data_.basis,      data_.spin,
                          data_.boost, data_.l_max, data_.frequencies};
    result.has_errors = true;
    result.allocate(radii);
    for (std::size_t k = 0; k < radii.size(); ++k) {
      if (radii[k] < data_.radii.front() || radii[k] > data_.radii.back()) continue;
      const IndexRange points = neighbours(radii[k]);
      const List<Real> all = weights(points, radii[k], points.count);
      const std::array fewer{weights(points, radii[k], 0), weights(points, radii[k], points.count - 1)};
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
      }
    }
    return result;
  }

 private:
  [[nodiscard]] IndexRange neighbours(const Real& r) const {
    const std::size_t above = std::lower_bound(data_.radii.begin(), data_.radii.end(), r) - data_.radii.begin();
    const std::size_t* end = std::upper_bound(starts_.begin(), starts_.end(), above);
    const std::size_t count = differences_.chebyshev ? *end - *(end - 1) : differences_.order + 2;
    return {std::min(above - std::min(count / 2, above - *(end - 1)), *end - count), count};
  }

  /// Lagrange's weights, without the point `skipped`.
  [[nodiscard]] List<Real> weights(IndexRange points, const Real& r, std::size_t skipped) const {
    const Real* x = &data_.radii[points.first];
    List<Real> result(points.count);
    for (std::size_t j = 0; j < points.count; ++j) {
      result[j] = j == skipped ? 0 : 1;
      for (std::size_t k = 0; k < points.count; ++k)
        if (k != j && k != skipped) result[j] *= (r - x[k]) / (x[j] - x[k]);
    }
    return result;
  }

  const ModeData<Real>& data_;
  Differences differences_;
  List<std::size_t> starts_{0};  // of the pieces, and the end of the last
  List<Real> roundings_;         // relative, by group
};

}  // namespace teuksep::detail
