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
  Worker(const Kernels<Real>& kernels, const List<Reexpansion<Real>>& reexpansions, const RunInputs<Real>& in,
         std::size_t first, ModeData<Real>& result)
      : kernels_(kernels),
        reexpansions_(reexpansions),
        in_(in),
        loader_(in),
        first_(first),
        result_(result),
        sizes_(reexpansions.size()) {}

  /// Fills the result. Unless `bounds` is empty, each column of it gets a rough bound on the relative error.
  void compute(IndexRange range, std::span<double> bounds) {
    loader_.load(range, 0);
    for (std::size_t k = 0; k < loader_.packs.size(); ++k) {
      PackData<Real>& pack = loader_.packs[k];
      const Pack<Real> scale = prepare(k);
      for (int group = 0; group < std::ssize(result_.groups); ++group) store(pack, group, scale);
      const List<Pack<Real>>& errors = loader_.difference_errors(k);
      for (std::size_t n = 0; n < errors.size(); ++n)
        for (int lane = 0; lane < pack.count; ++lane)
          result_.derivative_errors[n][pack.first - first_ + lane] = Lanes<Real>::get(errors[n], lane);
      if (!bounds.empty() && !follows_a_safe_pack(pack)) bound(pack, scale, bounds.subspan(pack.first - first_));
    }
  }

  /// Fills the errors of a result that is there.
  void estimate(IndexRange range) {
    for (int run = 1; run <= reruns; ++run) {
      loader_.load(range, run);
      for (std::size_t k = 0; k < loader_.packs.size(); ++k) {
        const Pack<Real> scale = prepare(k);
        for (int group = 0; group < std::ssize(result_.groups); ++group) compare(loader_.packs[k], group, scale);
      }
    }
  }

 private:
  /// Does what the groups of a pack share, and returns the factor that takes them to the user's tetrad.
  Pack<Real> prepare(std::size_t index) {
    kernels_.multiply(loader_.packs[index], work_);
    kernels_.root().prepare(kernels_.context(), loader_.packs[index], scratch_);
    return loader_.tetrad_factor(index);
  }

  /// Leaves the coefficients in rows_, and returns the tail.
  Pack<Real> evaluate(const PackData<Real>& pack, int group) {
    return reexpansions_[group].apply(kernels_.root().run(kernels_.context(), pack, group, scratch_), rows_);
  }

  void store(const PackData<Real>& pack, int group, const Pack<Real>& scale) {
    const Pack<Real> tail = evaluate(pack, group) * Lanes<Real>::magnitude(scale);
    auto& to = result_.groups[group];
    const std::size_t column = pack.first - first_;
    Pack<Real> size = tail;
    for (std::size_t row = 0, count = result_.rows(group); row < count; ++row) {
      const Z value = rows_[row].times(scale);
      size += size_of<Real>(value);
      Lanes<Real>::store(value, &to.values[row * result_.radii.size() + column], pack.count);
    }
    for (int lane = 0; lane < pack.count; ++lane) {
      if (!is_finite(Lanes<Real>::get(size, lane))) loader_.refuse_result(Lanes<Real>::get(pack.r, lane));
      to.tail[column + lane] = Lanes<Real>::get(tail, lane);
    }
    sizes_[group] = size;
  }

  /// Digits go gradually, up to 11 for each decade of r - r+. So a pack needs no bound of its own if it lies close to
  /// one that had digits to spare. Differences can fail at once, at a kink.
  bool follows_a_safe_pack(const PackData<Real>& pack) {
    if (!std::exchange(last_is_safe_, false) || in_.grid) return false;
    const Pack<Real> ratio = (pack.r - in_.kerr.outer_horizon()) / (last_r_ - in_.kerr.outer_horizon());
    for (int lane = 0; lane < Lanes<Real>::width; ++lane)
      if (const Real x = Lanes<Real>::get(ratio, lane); !(3 * x > 2 && 2 * x < 3)) return false;
    return true;
  }

  void bound(PackData<Real>& pack, const Pack<Real>& scale, std::span<double> bounds) {
    kernels_.error_bound().run(in_.binding.worst_accuracy, pack, bound_scratch_);
    Pack<Real> floor{};
    for (const Pack<Real>& size : sizes_) floor = larger<Real>(floor, size);
    floor = floor * Real(negligible_share) + std::numeric_limits<Real>::min();
    Pack<Real> total{};
    for (std::size_t group = 0; group < sizes_.size(); ++group)
      total += bound_scratch_.result[group].error / larger<Real>(sizes_[group], floor);
    total *= Lanes<Real>::magnitude(scale);
    for (int lane = 0; lane < pack.count; ++lane) bounds[lane] = static_cast<double>(Lanes<Real>::get(total, lane));
    last_r_ = pack.r;
    last_is_safe_ = true;
    for (int lane = 0; lane < pack.count; ++lane) last_is_safe_ &= bounds[lane] < 1e-9;
  }

  /// The harmonics are the same in every run, so their error is added.
  void compare(const PackData<Real>& pack, int group, const Pack<Real>& scale) {
    evaluate(pack, group);
    auto& to = result_.groups[group];
    const std::size_t column = pack.first - first_;
    Pack<Real> size{};
    Pack<Real> change{};
    for (std::size_t row = 0, count = result_.rows(group); row < count; ++row) {
      const Z value = Lanes<Real>::load({.values = to.values.data()}, row * result_.radii.size() + column, pack.count);
      size = larger<Real>(size, size_of<Real>(value));
      change = larger<Real>(change, size_of<Real>(rows_[row].times(scale) - value));
    }
    const Real floor = rounding_level<Real>() + reexpansions_[group].error() + in_.binding.harmonic_error;
    const Pack<Real> error = Real(safety_factor) * change + floor * size;
    for (int lane = 0; lane < pack.count; ++lane) {
      const Real own = Lanes<Real>::get(error, lane);
      to.error[column + lane] =
          is_finite(own) ? std::max(to.error[column + lane], own) : std::numeric_limits<Real>::max();
    }
  }

  const Kernels<Real>& kernels_;
  const List<Reexpansion<Real>>& reexpansions_;
  const RunInputs<Real>& in_;
  Loader<Real> loader_;
  std::size_t first_;
  ModeData<Real>& result_;
  typename LinearKernel<Real>::Scratch scratch_;
  typename ErrorBound<Real>::Scratch bound_scratch_;
  ProductScratch<Real> work_;
  List<Z> rows_;
  Pack<Real> last_r_ = {};  // of the last pack that got a bound
  bool last_is_safe_ = false;
  List<Pack<Real>> sizes_;  // of each group: the sum of |Re| + |Im| over all l
};

}  // namespace teuksep::detail
