// Running joins the other stages, and shares radii among threads.
//
// In:  a source, a black hole, inputs and options.
// Out: a Runner, which takes inputs and radii to a result.
#pragma once

#include "teuksep/core/precompiled.hpp"
#include "teuksep/pipeline/running/stages.hpp"

namespace teuksep::detail {

template <class Real>
std::shared_ptr<const Runner<Real>> precompiled_runner(const Graph& source, const Kerr<Real>& kerr,
                                                       const Inputs<Real>& inputs, const Options<Real>& options);

template <class Real>
std::shared_ptr<const Runner<Real>> make_runner(const Graph& source, const Kerr<Real>& kerr, const Inputs<Real>& inputs,
                                                const Options<Real>& options) {
  require_valid(options, source->weight.spin());
  if (inputs.data().planner != nullptr) return inputs.data().planner(source, kerr, inputs.data(), options);
  if constexpr (Precompiled<Real>)
    return precompiled_runner(source, kerr, inputs, options);
  else
    return std::make_shared<const Stages<Real>>(source, kerr, inputs, options);
}

}  // namespace teuksep::detail
