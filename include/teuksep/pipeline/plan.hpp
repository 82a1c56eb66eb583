// The whole pipeline: expression, coordinate form, spherical modes, spheroidal modes.
#pragma once

#include "teuksep/pipeline/compiler.hpp"
#include "teuksep/pipeline/lost_digits.hpp"
#include "teuksep/pipeline/parallel.hpp"
#include "teuksep/pipeline/worker.hpp"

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

  [[nodiscard]] const Options<Real>& options() const { return state_->options; }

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
    /// Where the Fourier route has to estimate its error: the same plan with solves, which has no truncation.
    std::shared_ptr<const State> twin = {};

    [[nodiscard]] detail::ModeData<Real> run(const Inputs<Real>& inputs, std::span<const Real> radii,
                                             IndexRange range) const;

    [[nodiscard]] std::shared_ptr<const detail::Kernels<Real>> kernels_from(const Real& least_r) const {
      if (kernels && least_r >= kernels->context().least_r) return kernels;
      return std::make_shared<const detail::Kernels<Real>>(program, schedule, reexpansions, empty.kerr, options,
                                                           least_r);
    }
  };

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
  const bool estimates = options.estimate_error || options.tolerance;
  state->empty.has_errors = estimates && !options.fourier;
  if (estimates && options.fourier) {
    Options<Real> by_solves = options;
    by_solves.fourier.reset();
    by_solves.progress = {};
    by_solves.warn = {};
    state->twin = make_state(source, kerr, inputs, by_solves);
  }
  return state;
}

template <RealNumber Real>
detail::ModeData<Real> Plan<Real>::State::run(const Inputs<Real>& inputs, std::span<const Real> radii,
                                              IndexRange range) const {
  const Kerr<Real>& kerr = empty.kerr;
  detail::require_within(range, radii.size());
  detail::require(inputs.frame() == empty.frame, "the inputs of a run must be in the frame that was planned");
  const detail::FrameChange<Real> change(kerr, inputs.frame(), program.mirrored);
  Real least_r = kerr.outer_horizon();
  for (const Real& r : radii.subspan(range.first, range.count)) {
    detail::require_radius(r);
    change.require_regular(r);
    if (r < least_r) least_r = r;
  }
  const std::shared_ptr<const detail::Kernels<Real>> tables = kernels_from(least_r);
  const detail::Layout& layout = tables->context().layout;
  const detail::Binding<Real> binding(program, schedule, layout, inputs.data(), kerr.spin(), radii.size(), change);
  detail::ModeData<Real> result = empty;
  result.allocate(radii.subspan(range.first, range.count));
  std::optional<detail::Grid<Real>> grid;
  if (binding.missing > 0) {
    grid.emplace(radii, *inputs.data().differences);
    result.derivative_errors.assign(binding.order + 1, std::vector<Real>(range.count));
  }
  const detail::RunInputs<Real> in{program, kerr, change, binding, grid, radii, layout};
  constexpr std::size_t width = detail::Lanes<Real>::width;
  // Small jobs read several packs at a time, as many as stay in the cache.
  const std::size_t packs =
      width == 1 || program.levels > 0 ? 1 : std::clamp<std::size_t>(4096 / (layout.size() + 1), 1, 64 / width);
  const auto worker = [&] { return detail::Worker<Real>(*tables, reexpansions, in, range.first, result); };
  std::vector<double> bounds(result.has_errors || twin || !options.warn ? 0 : range.count);
  detail::for_each_chunk(range, packs * width, options.threads, options.progress, [&]() -> detail::Task {
    return [&, own = worker()](IndexRange part) mutable {
      own.compute(part, bounds);
      if (result.has_errors) own.estimate(part);
    };
  });
  const std::vector<std::size_t> suspects = detail::suspect_columns(bounds, width);
  if (suspects.empty()) return result;
  result.keep_errors(true);
  detail::for_each_chunk({0, suspects.size()}, 1, options.threads, {}, [&]() -> detail::Task {
    return [&, own = worker()](IndexRange which) mutable {
      const std::size_t first = suspects[which.first] / width * width;
      own.estimate({range.first + first, std::min(width, range.count - first)});
    };
  });
  detail::report_lost_digits(result, options);
  result.keep_errors(false);
  return result;
}

template <RealNumber Real>
Modes<Real> Plan<Real>::run(const Inputs<Real>& inputs, std::span<const Real> radii, IndexRange range) const {
  detail::ModeData<Real> result = state_->run(inputs, radii, range);
  if (state_->twin) result.take_errors_from(state_->twin->run(inputs, radii, range));
  if (result.has_errors) detail::report_lost_digits(result, state_->options);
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
