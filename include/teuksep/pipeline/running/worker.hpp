// One thread's share of a run: the result at some radii, and the estimate of its error there.
#pragma once

#include "teuksep/pipeline/loading/loading.hpp"
#include "teuksep/pipeline/modes.hpp"
#include "teuksep/pipeline/running/kernels.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class Worker {
  using Z = ComplexPack<Real>;

 public:
  /// Column 0 of the result is the radius with the index `first`.
  Worker(const Kernels<Real>& kernels, const std::vector<Reexpansion<Real>>& reexpansions, const RunInputs<Real>& in,
         std::size_t first, ModeData<Real>& result)
      : kernels_(kernels),
        reexpansions_(reexpansions),
        in_(in),
        loader_(in),
        first_(first),
        result_(result),
        scratches_(result.derivatives.size() + 1),
        rows_(result.derivatives.size() + 1),
        sizes_(reexpansions.size()) {}

  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() = default;

  /// Fills the result. Unless `bounds` is empty, each column of it gets a rough bound on the relative error.
  void compute(IndexRange range, std::span<double> bounds) {
    loader_.load(range, 0);
    for (std::size_t k = 0; k < loader_.packs.size(); ++k) {
      PackData<Real>& pack = loader_.packs[k];
      const Pack<Real> scale = prepare(k);
      for (int group = 0; group < std::ssize(result_.groups); ++group)
        for (std::size_t order = 0; order < rows_.size(); ++order) store(k, group, order, scale);
      const std::vector<Pack<Real>>& errors = loader_.difference_errors(k);
      for (std::size_t n = 0; n < errors.size(); ++n)
        for (int lane = 0; lane < pack.count; ++lane)
          result_.derivative_errors[n][pack.first - first_ + lane] = Lanes<Real>::get(errors[n], lane);
      if (!bounds.empty()) bound(pack, scale, bounds.subspan(pack.first - first_));
    }
  }

  /// Fills the errors of a result that is there. Its tails may learn of what the inputs have dropped.
  void estimate(IndexRange range, bool widens_tails) {
    for (int run = 1; run <= reruns; ++run) {
      loader_.load(range, run);
      for (std::size_t k = 0; k < loader_.packs.size(); ++k) {
        const Pack<Real> scale = prepare(k);
        for (int group = 0; group < std::ssize(result_.groups); ++group)
          for (std::size_t order = 0; order < rows_.size(); ++order)
            compare(k, group, order, scale, widens_tails && in_.binding.has_stand_ins);
      }
    }
  }

  /// Fills the result and its errors at an anchor.
  AnchorErrors<Real> run_anchor(IndexRange pack) {
    AnchorErrors<Real> errors;
    compute(pack, {});
    bound_groups(0);
    errors.take_bounds(loader_.packs[0], bounds_, result_, pack.first - first_);
    estimate(pack, true);
    errors.take_errors(result_, pack.first - first_, static_cast<int>(pack.count));
    return errors;
  }

  /// The same on a part of a bridge. A relative error above `limit` is never carried, so none warns without a rerun.
  void run_bridge(IndexRange part, IndexRange bridge, std::span<const AnchorErrors<Real>, 2> ends, double limit) {
    compute(part, {});
    std::vector<IndexRange> doubtful;
    for (std::size_t k = 0; k < loader_.packs.size(); ++k) {
      const PackData<Real>& pack = loader_.packs[k];
      const double way =
          static_cast<double>(pack.first + width - bridge.first) / static_cast<double>(bridge.count + width);
      bound_groups(k);
      if (!ends[0].resembles(ends[1], pack, bounds_) || !carry(pack, ends, way, limit))
        doubtful.push_back({pack.first, static_cast<std::size_t>(pack.count)});
    }
    for (const IndexRange pack : doubtful) estimate(pack, true);
  }

 private:
  static constexpr int width = Lanes<Real>::width;
  static constexpr std::size_t radii_per_bound = 16;  // at most

  /// The last pack that got a bound of its own.
  struct Bounded {
    Pack<Real> r = {}, largest = {};  // the second is the size of its largest group
    std::size_t end = 0;              // of the radii that may take over its bound
  };

  /// Of one group and derivative on a bridge: its largest coefficient, its error, and what its tail gains.
  struct Carried {
    Pack<Real> size, error, tail;
  };

  /// Does what the groups of a pack share, and returns the factor that takes them to the user's tetrad.
  Pack<Real> prepare(std::size_t index) {
    kernels_.multiply(loader_.packs[index], work_);
    for (std::size_t k = 0; k < rows_.size(); ++k)
      kernels_.root(k).prepare(kernels_.context(), loader_.packs[index], scratches_[k]);
    return loader_.tetrad_factor(index);
  }

  /// Leaves the coefficients in rows_, still to be scaled, and returns the tail. Lower derivatives come first.
  Pack<Real> evaluate(std::size_t index, int group, std::size_t order, const Pack<Real>& scale) {
    const Pack<Real> tail = reexpansions_[group].apply(
        kernels_.root(order).run(kernels_.context(), loader_.packs[index], group, scratches_[order]), rows_[order]);
    return order == 0 || in_.change.is_identity()
               ? tail
               : Pack<Real>(tail * undo_change(index, group, static_cast<int>(order), scale));
  }

  /// Solves the change of frame for the user's derivative. Returns about the size of its own factor.
  Pack<Real> undo_change(std::size_t index, int group, int order, const Pack<Real>& scale) {
    in_.change.fill_matrix(loader_.rates(index),
                           {result_.frequencies[group], result_.boost, in_.change.result_r_power(), 0, true}, order,
                           matrix_);
    const Z* weights = Table<const Z>{matrix_.data(), order + 1}[order];
    const Z inverse = weights[order].times(scale).inverse();
    for (std::size_t row = 0; row < result_.rows(group); ++row) {
      for (int k = 0; k < order; ++k) rows_[order][row] -= weights[k].times(scale) * rows_[k][row];
      rows_[order][row] = rows_[order][row] * inverse;
    }
    return size_of<Real>(inverse);
  }

  void store(std::size_t index, int group, std::size_t order, const Pack<Real>& scale) {
    const PackData<Real>& pack = loader_.packs[index];
    const Pack<Real> tail = evaluate(index, group, order, scale) * Lanes<Real>::magnitude(scale);
    const Z* rows = rows_[order].data();
    auto& to = result_.of_order(order).groups[group];
    const std::size_t column = pack.first - first_;
    // The rows lie too far apart for the processor to foresee them.
    const std::size_t ahead = std::min<std::size_t>(2 * width, result_.radii.size() - column);
    Pack<Real> size = tail;
    for (std::size_t row = 0, count = result_.rows(group); row < count; ++row) {
      const Z value = rows[row].times(scale);
      size += size_of<Real>(value);
      Complex<Real>* place = &to.values[row * result_.radii.size() + column];
      Lanes<Real>::store(value, place, pack.count);
      fetch_ahead(place + ahead);
    }
    for (int lane = 0; lane < pack.count; ++lane) {
      if (!is_finite(Lanes<Real>::get(size, lane))) loader_.refuse_result(Lanes<Real>::get(pack.r, lane));
      to.tail[column + lane] = Lanes<Real>::get(tail, lane);
    }
    if (order == 0) sizes_[group] = size;
  }

  /// Digits go gradually, up to 11 for each decade of r - r+. So a pack that lies close to one with digits to spare
  /// takes over its absolute bound, as long as that leaves digits to spare. Differences can fail at once, at a kink.
  void bound(PackData<Real>& pack, const Pack<Real>& scale, std::span<double> bounds) {
    Pack<Real> largest = broadcast(std::numeric_limits<Real>::min());
    for (const Pack<Real>& size : sizes_) largest = larger<Real>(largest, size);
    if (lies_near_the_bound(pack) && write_bounds(pack, scale, largest, bounds)) return;
    kernels_.error_bound().run(in_.binding.worst_accuracy, pack, bound_scratch_);
    bounded_ = {pack.r, largest, pack.first};
    if (write_bounds(pack, scale, largest, bounds) && in_.grid == nullptr) bounded_.end += radii_per_bound;
  }

  [[nodiscard]] bool lies_near_the_bound(const PackData<Real>& pack) const {
    if (pack.first >= bounded_.end) return false;
    const Pack<Real> ratio = (pack.r - in_.kerr.outer_horizon()) / (bounded_.r - in_.kerr.outer_horizon());
    for (int lane = 0; lane < width; ++lane)
      if (const Real x = Lanes<Real>::get(ratio, lane); !(3 * x > 2 && 2 * x < 3)) return false;
    return true;
  }

  /// Returns whether there are digits to spare. The errors count as growing with the result, but not as falling.
  bool write_bounds(const PackData<Real>& pack, const Pack<Real>& scale, const Pack<Real>& largest,
                    std::span<double> bounds) const {
    const Pack<Real> floor = largest * Real(negligible_share) + std::numeric_limits<Real>::min();
    Pack<Real> total{};
    for (std::size_t group = 0; group < sizes_.size(); ++group)
      total = larger<Real>(total, bound_scratch_.result[group].error / larger<Real>(sizes_[group], floor)) +
              0 * total;  // keeps a NaN
    total *= Lanes<Real>::magnitude(scale) * larger<Real>(broadcast<Real>(1), largest / bounded_.largest);
    bool is_safe = true;
    for (int lane = 0; lane < pack.count; ++lane) {
      bounds[lane] = static_cast<double>(Lanes<Real>::get(total, lane));
      is_safe &= bounds[lane] < 1e-9;
    }
    return is_safe;
  }

  /// Fills bounds_, in the user's tetrad. None is zero, since a transform spreads its rounding to all groups.
  void bound_groups(std::size_t index) {
    kernels_.error_bound().run(in_.binding.worst_accuracy, loader_.packs[index], bound_scratch_);
    const Pack<Real> scale = Lanes<Real>::magnitude(loader_.tetrad_factor(index));
    Pack<Real> floor = broadcast(std::numeric_limits<Real>::min());
    for (const Bound<Real>& x : bound_scratch_.result) floor += x.error * scale * epsilon<Real>();
    bounds_.clear();
    for (const Bound<Real>& x : bound_scratch_.result) bounds_.push_back(x.error * scale + floor);
  }

  /// Returns false, and changes nothing, if an error is above the limit.
  bool carry(const PackData<Real>& pack, std::span<const AnchorErrors<Real>, 2> ends, double way, double limit) {
    carried_.clear();
    Pack<Real> largest{};
    for (std::size_t order = 0; order < rows_.size(); ++order) {
      for (int group = 0; group < std::ssize(bounds_); ++group) {
        const std::array<double, 2> ratios = ends[0].ratios(ends[1], way, order, group);
        if (!std::isfinite(ratios[0] + ratios[1])) return false;
        Pack<Real> size{};
        for (std::size_t row = 0, count = result_.rows(group); row < count; ++row)
          size = larger<Real>(size, size_of<Real>(stored(pack, group, order, row)));
        carried_.push_back({size, larger<Real>(bounds_[group] * Real(ratios[0]), size * floor_of(group)),
                            bounds_[group] * Real(ratios[1])});
        if (order == 0) largest = larger<Real>(largest, size);
      }
    }
    for (const Carried& x : std::span(carried_).first(bounds_.size())) {
      const Pack<Real> allowed = larger<Real>(x.size, largest * Real(negligible_share)) * Real(limit / 2);
      for (int lane = 0; lane < pack.count; ++lane)
        if (Lanes<Real>::get(x.error, lane) > Lanes<Real>::get(allowed, lane)) return false;
    }
    for (std::size_t k = 0; k < carried_.size(); ++k) {
      auto& to = result_.of_order(k / bounds_.size()).groups[k % bounds_.size()];
      for (int lane = 0; lane < pack.count; ++lane) {
        to.error[pack.first - first_ + lane] = Lanes<Real>::get(carried_[k].error, lane);
        to.tail[pack.first - first_ + lane] += Lanes<Real>::get(carried_[k].tail, lane);
      }
    }
    return true;
  }

  [[nodiscard]] Z stored(const PackData<Real>& pack, int group, std::size_t order, std::size_t row) const {
    return Lanes<Real>::load({.values = result_.of_order(order).groups[group].values.data()},
                             row * result_.radii.size() + pack.first - first_, pack.count);
  }

  /// The least relative error. The harmonics are the same in every run, so theirs is added.
  [[nodiscard]] Real floor_of(int group) const {
    return rounding_level<Real>() + reexpansions_[group].error() + in_.binding.harmonic_error;
  }

  void compare(std::size_t index, int group, std::size_t order, const Pack<Real>& scale, bool widens_tail) {
    const PackData<Real>& pack = loader_.packs[index];
    const Pack<Real> tail = evaluate(index, group, order, scale) * Lanes<Real>::magnitude(scale);
    auto& to = result_.of_order(order).groups[group];
    const std::size_t column = pack.first - first_;
    Pack<Real> size{};
    Pack<Real> change{};
    for (std::size_t row = 0, count = result_.rows(group); row < count; ++row) {
      const Z value = stored(pack, group, order, row);
      size = larger<Real>(size, size_of<Real>(value));
      change = larger<Real>(change, size_of<Real>(rows_[order][row].times(scale) - value));
    }
    const Pack<Real> error = Real(safety_factor) * change + floor_of(group) * size;
    for (int lane = 0; lane < pack.count; ++lane) {
      const Real own = Lanes<Real>::get(error, lane);
      to.error[column + lane] =
          is_finite(own) ? std::max(to.error[column + lane], own) : std::numeric_limits<Real>::max();
      if (widens_tail && is_finite(own))
        to.tail[column + lane] = std::max<Real>(to.tail[column + lane], Lanes<Real>::get(tail, lane));
    }
  }

  const Kernels<Real>& kernels_;
  const std::vector<Reexpansion<Real>>& reexpansions_;
  const RunInputs<Real>& in_;
  Loader<Real> loader_;
  std::size_t first_;
  ModeData<Real>& result_;
  std::vector<typename LinearKernel<Real>::Scratch> scratches_;  // for each derivative of the result
  typename ErrorBound<Real>::Scratch bound_scratch_;
  typename Kernels<Real>::Scratch work_;
  std::vector<std::vector<Z>> rows_;  // of each derivative
  std::vector<Z> matrix_;
  Bounded bounded_;
  std::vector<Pack<Real>> bounds_;  // on the error of each group
  std::vector<Carried> carried_;
  std::vector<Pack<Real>> sizes_;  // of each group: the sum of |Re| + |Im| over all l
};

}  // namespace teuksep::detail
