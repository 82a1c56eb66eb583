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

 private:
  static constexpr std::size_t radii_per_bound = 16;  // at most

  /// The last pack that got a bound of its own.
  struct Bounded {
    Pack<Real> r = {}, largest = {};  // the second is the size of its largest group
    std::size_t end = 0;              // of the radii that may take over its bound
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
    const std::size_t ahead = std::min<std::size_t>(2 * Lanes<Real>::width, result_.radii.size() - column);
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
    for (int lane = 0; lane < Lanes<Real>::width; ++lane)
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

  /// The harmonics are the same in every run, so their error is added.
  void compare(std::size_t index, int group, std::size_t order, const Pack<Real>& scale, bool widens_tail) {
    const PackData<Real>& pack = loader_.packs[index];
    const Pack<Real> tail = evaluate(index, group, order, scale) * Lanes<Real>::magnitude(scale);
    auto& to = result_.of_order(order).groups[group];
    const std::size_t column = pack.first - first_;
    Pack<Real> size{};
    Pack<Real> change{};
    for (std::size_t row = 0, count = result_.rows(group); row < count; ++row) {
      const Z value = Lanes<Real>::load({.values = to.values.data()}, row * result_.radii.size() + column, pack.count);
      size = larger<Real>(size, size_of<Real>(value));
      change = larger<Real>(change, size_of<Real>(rows_[order][row].times(scale) - value));
    }
    const Real floor = rounding_level<Real>() + reexpansions_[group].error() + in_.binding.harmonic_error;
    const Pack<Real> error = Real(safety_factor) * change + floor * size;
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
  std::vector<Pack<Real>> sizes_;  // of each group: the sum of |Re| + |Im| over all l
};

}  // namespace teuksep::detail
