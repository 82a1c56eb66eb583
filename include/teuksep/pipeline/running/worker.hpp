// One thread's share of a run: the result at some radii, and the estimate of its error there.
#pragma once

#include "teuksep/pipeline/loading/loading.hpp"
#include "teuksep/pipeline/modes.hpp"
#include "teuksep/pipeline/running/kernels.hpp"

namespace teuksep::detail {

template <class Real>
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
        sizes_(reexpansions.size()) {}

  /// Fills the result. Unless `bounds` is empty, each column of it gets a rough bound on the relative error.
  void compute(IndexRange range, std::span<double> bounds) {
    loader_.load(range, 0);
    for (std::size_t k = 0; k < loader_.slots.size(); ++k) {
      Slot<Real>& slot = loader_.slots[k];
      const Pack<Real> scale = prepare(k);
      for (int group = 0; group < std::ssize(result_.groups); ++group) store(slot, group, scale);
      const std::vector<Pack<Real>>& errors = loader_.extras[k].errors;
      for (std::size_t n = 0; n < errors.size(); ++n)
        for (int lane = 0; lane < slot.count; ++lane)
          result_.derivative_errors[n][slot.first - first_ + lane] = Lanes<Real>::get(errors[n], lane);
      if (!bounds.empty()) bound(slot, scale, bounds.subspan(slot.first - first_));
    }
  }

  /// Fills the errors of a result that is there.
  void estimate(IndexRange range) {
    for (int run = 1; run <= reruns; ++run) {
      loader_.load(range, run);
      for (std::size_t k = 0; k < loader_.slots.size(); ++k) {
        const Pack<Real> scale = prepare(k);
        for (int group = 0; group < std::ssize(result_.groups); ++group) compare(loader_.slots[k], group, scale);
      }
    }
  }

 private:
  /// Does what the groups of a slot share, and returns the factor that takes them to the user's tetrad.
  Pack<Real> prepare(std::size_t index) {
    kernels_.multiply(loader_.slots[index], work_);
    kernels_.root().prepare(kernels_.context(), loader_.slots[index], scratch_);
    return in_.change.is_identity() ? broadcast<Real>(1)
                                    : pack_power<Real>(loader_.extras[index].rates.tetrad, -in_.program.boost);
  }

  /// Leaves the coefficients in rows_, and returns the tail.
  Pack<Real> evaluate(const Slot<Real>& slot, int group) {
    const auto rows = kernels_.root().run(kernels_.context(), slot, group, scratch_);
    return reexpansions_[group].apply(rows.data, rows.last, rows_);
  }

  void store(const Slot<Real>& slot, int group, const Pack<Real>& scale) {
    const Pack<Real> tail = evaluate(slot, group) * Lanes<Real>::magnitude(scale);
    auto& to = result_.groups[group];
    const std::size_t column = slot.first - first_;
    Pack<Real> size = tail;
    for (std::size_t row = 0, count = result_.rows(group); row < count; ++row) {
      const Z value = rows_[row].times(scale);
      size += size_of<Real>(value);
      Lanes<Real>::store(value, &to.values[row * result_.radii.size() + column], slot.count);
    }
    for (int lane = 0; lane < slot.count; ++lane) {
      if (!is_finite(Lanes<Real>::get(size, lane))) loader_.refuse_result(Lanes<Real>::get(slot.r, lane));
      to.tail[column + lane] = Lanes<Real>::get(tail, lane);
    }
    sizes_[group] = size;
  }

  void bound(Slot<Real>& slot, const Pack<Real>& scale, std::span<double> bounds) {
    kernels_.error_bound().run(in_.binding.worst_accuracy, slot, bound_scratch_);
    Pack<Real> floor{};
    for (const Pack<Real>& size : sizes_) floor = larger<Real>(floor, size);
    floor = floor * Real(negligible_share) + std::numeric_limits<Real>::min();
    Pack<Real> total{};
    for (std::size_t group = 0; group < sizes_.size(); ++group)
      total += bound_scratch_.result[group].error / larger<Real>(sizes_[group], floor);
    total *= Lanes<Real>::magnitude(scale);
    for (int lane = 0; lane < slot.count; ++lane) bounds[lane] = static_cast<double>(Lanes<Real>::get(total, lane));
  }

  /// The harmonics are the same in every run, so their error is added.
  void compare(const Slot<Real>& slot, int group, const Pack<Real>& scale) {
    evaluate(slot, group);
    auto& to = result_.groups[group];
    const std::size_t column = slot.first - first_;
    Pack<Real> size{};
    Pack<Real> change{};
    for (std::size_t row = 0, count = result_.rows(group); row < count; ++row) {
      const Z value = Lanes<Real>::load({.values = to.values.data()}, row * result_.radii.size() + column, slot.count);
      size = larger<Real>(size, size_of<Real>(value));
      change = larger<Real>(change, size_of<Real>(rows_[row].times(scale) - value));
    }
    const Real floor = rounding_level<Real>() + reexpansions_[group].error() + in_.binding.harmonic_error;
    const Pack<Real> error = Real(safety_factor) * change + floor * size;
    for (int lane = 0; lane < slot.count; ++lane) {
      const Real own = Lanes<Real>::get(error, lane);
      to.error[column + lane] =
          is_finite(own) ? std::max(to.error[column + lane], own) : std::numeric_limits<Real>::max();
    }
  }

  const Kernels<Real>& kernels_;
  const std::vector<Reexpansion<Real>>& reexpansions_;
  const RunInputs<Real>& in_;
  Loader<Real> loader_;
  std::size_t first_;
  ModeData<Real>& result_;
  typename LinearKernel<Real>::Scratch scratch_;
  typename ErrorBound<Real>::Scratch bound_scratch_;
  std::vector<Z> work_, rows_;
  std::vector<Pack<Real>> sizes_;  // of each group: the sum of |Re| + |Im| over all l
};

}  // namespace teuksep::detail
