// What the component `compiled` holds of radial, orbits and ringdown, at TEUKSEP_PRECISION. The headers only declare
// these.
#pragma once

#include "teuksep/orbits.hpp"
#include "teuksep/ringdown/quadratic_mode.hpp"

namespace teuksep::detail {

template <class Real>
std::shared_ptr<const RadialSolutions<Real>> precompiled_radial(const Kerr<Real>& kerr, int s, int l, int m,
                                                                const Complex<Real>& omega,
                                                                const std::optional<Complex<Real>>& lambda) {
  return std::make_shared<const SteppedSolutions<Real>>(kerr, s, l, m, omega, lambda);
}

template <class Real>
FluxSum<Real> precompiled_flux_sum(const Emitter<Real>& emitter, const Real& tolerance, int threads,
                                   const Progress& progress) {
  return {emitter, tolerance, threads, progress};
}

template <class Real>
QuasinormalNumbers<Real> precompiled_quasinormal(const OvertoneTracker& tracker, const Real& a) {
  return find_quasinormal(tracker, a);
}

template <class Real>
RetardedSolution<Real> precompiled_solve_inputs(const Graph& source, const Kerr<Real>& kerr,
                                                const InputData<Real>& data, const Options<Real>& options,
                                                Pieces<Real> pieces) {
  return solve_inputs(source, kerr, data, options, std::move(pieces));
}

template <class Real>
RetardedSolution<Real> precompiled_solve_grid(const Modes<Real>& source, const Differences& interpolation,
                                              const Options<Real>& options, Pieces<Real> pieces) {
  return solve_grid(source, interpolation, options, std::move(pieces));
}

template <class Real, class Orbit>
std::shared_ptr<const Emitter<Real>> precompiled_emitter(const Orbit& orbit, const PointSource& source,
                                                         const InputData<Real>& values) {
  return std::make_shared<const PointEmitter<Real>>(orbit, source, values);
}

template <class Real>
QuadraticMode<Real> precompiled_child(const Kerr<Real>& kerr, const ParentMode& first, const ParentMode& second, int l,
                                      const QuadraticOptions<Real>& options) {
  return find_child(kerr, first, second, l, options);
}

using Listed = TEUKSEP_PRECISION;

template decltype(precompiled_radial<Listed>) precompiled_radial<Listed>;
template decltype(precompiled_flux_sum<Listed>) precompiled_flux_sum<Listed>;
template decltype(precompiled_quasinormal<Listed>) precompiled_quasinormal<Listed>;
template decltype(precompiled_solve_inputs<Listed>) precompiled_solve_inputs<Listed>;
template decltype(precompiled_solve_grid<Listed>) precompiled_solve_grid<Listed>;
template decltype(precompiled_emitter<Listed, Geodesic<Listed>>) precompiled_emitter<Listed, Geodesic<Listed>>;
template decltype(precompiled_emitter<Listed, Worldline<Listed>>) precompiled_emitter<Listed, Worldline<Listed>>;
template decltype(precompiled_child<Listed>) precompiled_child<Listed>;

}  // namespace teuksep::detail
