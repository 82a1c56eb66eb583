// The whole pipeline: expression, coordinate form, spherical modes, spheroidal modes.
#pragma once

#include "teuksep/core/precompiled.hpp"
#include "teuksep/pipeline/charts/charts.hpp"
#include "teuksep/pipeline/pointwise/pointwise.hpp"
#include "teuksep/pipeline/running/running.hpp"

namespace teuksep {

namespace detail {

/// The one place that says who runs a plan. All but the last split a run into parts, each with a runner of its own.
template <class Real>
std::shared_ptr<const Runner<Real>> choose_runner(const Graph& source, const Kerr<Real>& kerr,
                                                  const Inputs<Real>& inputs, const Options<Real>& options) {
  require_valid(options, source->weight.spin());
  if (multiplies_particles(source, inputs.data()))
    return std::make_shared<const SplitRunner<Real>>(source, kerr, inputs.data(), options, choose_runner<Real>);
  if (!inputs.data().points.empty())
    return std::make_shared<const PointRunner<Real>>(source, kerr, inputs.data(), options, choose_runner<Real>);
  if (inputs.data().chart) return std::make_shared<const ChartedRunner<Real>>(source, kerr, inputs.data(), options);
  if (has_own_modes(inputs.data()))
    return std::make_shared<const FrameChoice<Real>>(source, kerr, inputs.data(), options);
  return std::make_shared<const Stages<Real>>(source, kerr, inputs, options);
}

template <class Real>
std::shared_ptr<const Runner<Real>> precompiled_runner(const Graph& source, const Kerr<Real>& kerr,
                                                       const Inputs<Real>& inputs, const Options<Real>& options);

}  // namespace detail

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
  [[nodiscard]] Modes<Real> run(const Inputs<Real>& inputs, std::span<const Real> radii, IndexRange range) const {
    return Modes<Real>(state_->run(inputs, radii, range));
  }

  /// The same as `result = run(inputs, radii)`, in the memory that the result has. Inputs or radii that are refused
  /// before the work starts leave it as it was; a later exception leaves it with no radii.
  void run_into(const Inputs<Real>& inputs, std::span<const Real> radii, Modes<Real>& result) const {
    state_->run_into(inputs, radii, result.data_);
  }

  /// Those that it was made with.
  [[nodiscard]] const Options<Real>& options() const { return state_->options(); }

  /// The least i for which Sigma^i times the source is a polynomial in cos(theta), or the i that the options set.
  [[nodiscard]] int sigma_power() const { return state_->sigma_power(); }

  /// How far in l the removal of rho reaches at a radius. On the Fourier route this is the order k.
  [[nodiscard]] int truncation(const Real& r) const {
    detail::require_radius(r);
    return state_->truncation(r);
  }

 private:
  using State = detail::Runner<Real>;

  static std::shared_ptr<const State> make_state(const detail::Graph& source, const Kerr<Real>& kerr,
                                                 const Inputs<Real>& inputs, const Options<Real>& options);

  std::shared_ptr<const State> state_;
};

// Not inline, so that `extern template class Plan<Real>` keeps the whole pipeline out of a file.
template <RealNumber Real>
std::shared_ptr<const detail::Runner<Real>> Plan<Real>::make_state(const detail::Graph& source, const Kerr<Real>& kerr,
                                                                   const Inputs<Real>& inputs,
                                                                   const Options<Real>& options) {
  if constexpr (detail::Precompiled<Real>)
    return detail::precompiled_runner(source, kerr, inputs, options);
  else
    return detail::choose_runner(source, kerr, inputs, options);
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
