// The whole pipeline: expression, coordinate form, spherical modes, spheroidal modes.
#pragma once

#include "teuksep/pipeline/compiler.hpp"
#include "teuksep/pipeline/kernels.hpp"
#include "teuksep/pipeline/loader.hpp"
#include "teuksep/pipeline/modes.hpp"
#include "teuksep/pipeline/parallel.hpp"

namespace teuksep {

/// Runs on ranges that start at multiples of this give the same bits as one run on all radii.
inline constexpr std::size_t radii_alignment = 8;

/// All work that does not depend on r. A plan is immutable and cheap to copy, and threads can share it.
template <RealNumber Real>
class Plan {
 public:
  /// The inputs give the frame, and the frequencies, powers of rho and range of l of each field. No values are read.
  template <ghp::Weighted Source>
  Plan(const Source& source, const Kerr<Real>& kerr, const Inputs<Real>& inputs, const Options<Real>& options = {})
      : state_(make_state(source.graph(), kerr, inputs, options)) {}

  /// The inputs may be new ones, with any of the modes that were planned.
  [[nodiscard]] Modes<Real> run(const Inputs<Real>& inputs, std::span<const Real> radii) const {
    return run(inputs, radii, {0, radii.size()});
  }

  /// The result at some of the radii. Arrays still hold a value for each of them.
  [[nodiscard]] Modes<Real> run(const Inputs<Real>& inputs, std::span<const Real> radii, IndexRange range) const;

  /// The least i for which Sigma^i times the source is a polynomial in cos(theta), or the i that the options set.
  [[nodiscard]] int sigma_power() const { return state_->kernels->root().sigma_power(); }

  /// How far in l the removal of rho reaches at a radius. On the Fourier route this is the order k.
  [[nodiscard]] int truncation(const Real& r) const {
    detail::require_radius(r);
    return state_->kernels->root().spread(state_->kernels->context(), r);
  }

 private:
  struct State {
    Options<Real> options;
    detail::Program program;
    detail::Schedule<Real> schedule;
    detail::ModeData<Real> empty;
    std::vector<detail::Reexpansion<Real>> reexpansions = {};
    std::shared_ptr<const detail::Kernels<Real>> kernels = {};

    [[nodiscard]] std::shared_ptr<const detail::Kernels<Real>> kernels_from(const Real& least_r) const {
      if (kernels && least_r >= kernels->context().least_r) return kernels;
      return std::make_shared<const detail::Kernels<Real>>(program, schedule, reexpansions, empty.kerr, options,
                                                           least_r);
    }
  };
  class Worker;

  static std::shared_ptr<const State> make_state(const detail::Graph& source, const Kerr<Real>& kerr,
                                                 const Inputs<Real>& inputs, const Options<Real>& options);

  std::shared_ptr<const State> state_;
};

template <RealNumber Real>
std::shared_ptr<const typename Plan<Real>::State> Plan<Real>::make_state(const detail::Graph& source,
                                                                         const Kerr<Real>& kerr,
                                                                         const Inputs<Real>& inputs,
                                                                         const Options<Real>& options) {
  const int spin = source->weight.spin();
  detail::require_valid(options, spin);
  const detail::Entries<Real> entries = detail::entries_of(inputs.data(), detail::fields_of(source), kerr.spin());
  detail::Program program = detail::compile(source, detail::channels_of(entries), inputs.frame());
  detail::Schedule<Real> schedule(program, entries, inputs.data(), options);
  const auto state = std::make_shared<State>(
      State{options,
            std::move(program),
            std::move(schedule),
            {kerr, inputs.frame(), options.basis, spin, source->weight.boost(), options.l_max}});
  for (const int group : state->schedule.outputs) {
    const Frequency<Real>& x = state->schedule.frequencies[group];
    state->empty.frequencies.append(x, {state->schedule.lookup_error(group)});
    state->reexpansions.emplace_back(spin, x.m, Complex<Real>(kerr.spin()) * x.omega, options.l_max, options.basis);
    state->empty.groups.push_back({.harmonics = state->reexpansions.back().harmonics()});
  }
  state->kernels = state->kernels_from(kerr.outer_horizon());
  return state;
}

/// One thread's share of a run.
template <RealNumber Real>
class Plan<Real>::Worker {
  using Lanes = detail::Lanes<Real>;

 public:
  Worker(const State& state, const detail::Kernels<Real>& kernels, const detail::RunInputs<Real>& in, std::size_t first,
         detail::ModeData<Real>& result)
      : state_(state), kernels_(kernels), in_(in), loader_(in), first_(first), result_(result) {}

  void operator()(IndexRange range) {
    loader_.load(range);
    for (std::size_t k = 0; k < loader_.slots.size(); ++k) {
      detail::Slot<Real>& slot = loader_.slots[k];
      const auto& extra = loader_.extras[k];
      kernels_.multiply(slot, work_);
      kernels_.root().prepare(kernels_.context(), slot, scratch_);
      const detail::Pack<Real> scale = in_.change.is_identity()
                                           ? detail::broadcast<Real>(1)
                                           : detail::pack_power<Real>(extra.rates.tetrad, -state_.program.boost);
      for (int group = 0; group < std::ssize(result_.groups); ++group) finish(slot, group, scale);
      for (std::size_t n = 0; n < extra.errors.size(); ++n)
        for (int lane = 0; lane < slot.count; ++lane)
          result_.derivative_errors[n][slot.first - first_ + lane] = Lanes::get(extra.errors[n], lane);
    }
  }

 private:
  void finish(const detail::Slot<Real>& slot, int group, const detail::Pack<Real>& scale) {
    const auto rows = kernels_.root().run(kernels_.context(), slot, group, scratch_);
    const detail::Pack<Real> tail =
        state_.reexpansions[group].apply(rows.data, rows.last, rows_) * Lanes::magnitude(scale);
    auto& to = result_.groups[group];
    const std::size_t column = slot.first - first_;
    detail::Pack<Real> check = tail;
    for (std::size_t row = 0, count = result_.rows(group); row < count; ++row) {
      const detail::ComplexPack<Real> value = rows_[row].times(scale);
      check += value.re + value.im;
      Lanes::store(value, &to.values[row * result_.radii.size() + column], slot.count);
    }
    for (int lane = 0; lane < slot.count; ++lane) {
      if (!detail::is_finite(Lanes::get(check, lane))) loader_.refuse_result(Lanes::get(slot.r, lane));
      to.tail[column + lane] = Lanes::get(tail, lane);
    }
  }

  const State& state_;
  const detail::Kernels<Real>& kernels_;
  const detail::RunInputs<Real>& in_;
  detail::Loader<Real> loader_;
  std::size_t first_;
  detail::ModeData<Real>& result_;
  typename detail::LinearKernel<Real>::Scratch scratch_;
  std::vector<detail::ComplexPack<Real>> work_, rows_;
};

template <RealNumber Real>
Modes<Real> Plan<Real>::run(const Inputs<Real>& inputs, std::span<const Real> radii, IndexRange range) const {
  const State& state = *state_;
  const Kerr<Real>& kerr = state.empty.kerr;
  detail::require_within(range, radii.size());
  detail::require(inputs.frame() == state.empty.frame, "the inputs of a run must be in the frame that was planned");
  const detail::FrameChange<Real> change(kerr, inputs.frame(), state.program.mirrored);
  Real least_r = kerr.outer_horizon();
  for (const Real& r : radii.subspan(range.first, range.count)) {
    detail::require_radius(r);
    change.require_regular(r);
    if (r < least_r) least_r = r;
  }
  const std::shared_ptr<const detail::Kernels<Real>> kernels = state.kernels_from(least_r);
  const detail::Layout& layout = kernels->context().layout;
  const detail::Binding<Real> binding(state.program, state.schedule, layout, inputs.data(), kerr.spin(), radii.size(),
                                      change);
  detail::ModeData<Real> result = state.empty;
  result.allocate(radii.subspan(range.first, range.count));
  std::optional<detail::Grid<Real>> grid;
  if (binding.missing > 0) {
    grid.emplace(radii, *inputs.data().differences);
    result.derivative_errors.assign(binding.order + 1, std::vector<Real>(range.count));
  }
  const detail::RunInputs<Real> in{state.program, kerr, change, binding, grid, radii, layout.size()};
  constexpr std::size_t width = detail::Lanes<Real>::width;
  // Small jobs read several packs at a time, as many as stay in the cache.
  const std::size_t packs =
      width == 1 || state.program.levels > 0 ? 1 : std::clamp<std::size_t>(4096 / (layout.size() + 1), 1, 64 / width);
  detail::for_each_chunk(range, packs * width, state.options.threads, state.options.progress,
                         [&] { return detail::Worker(Worker(state, *kernels, in, range.first, result)); });
  return Modes<Real>(std::move(result));
}

/// The modes of a source at the given radii. To run on several sets of radii or inputs, keep a Plan.
template <RealNumber Real, ghp::Weighted Source>
Modes<Real> decompose_source(const Source& source, const Kerr<Real>& kerr, const Inputs<Real>& inputs,
                             const std::type_identity_t<std::span<const Real>>& radii,
                             const std::type_identity_t<Options<Real>>& options = {}) {
  return Plan<Real>(source, kerr, inputs, options).run(inputs, radii);
}

template <RealNumber Real, ghp::Weighted Source>
Modes<Real> decompose_source(const Source& source, const Kerr<Real>& kerr, const Inputs<Real>& inputs,
                             std::initializer_list<std::type_identity_t<Real>> radii,
                             const std::type_identity_t<Options<Real>>& options = {}) {
  return decompose_source(source, kerr, inputs, std::span(radii.begin(), radii.size()), options);
}

}  // namespace teuksep
