// What the component `compiled` holds of self_force. The headers only declare these. All precisions share one file,
// since all work in DoubleDouble.
#pragma once

#include "teuksep/self_force.hpp"

namespace teuksep::detail {

template <class Real>
FieldData<Real> precompiled_field(const Geodesic<Real>& orbit, int s, int l_max, const SelfForceOptions& options) {
  return make_field(orbit, s, l_max, options);
}

template <class Real>
Redshift<Real> precompiled_redshift(const Geodesic<Real>& orbit, const SelfForceOptions& options) {
  return find_redshift(orbit, options);
}

template <class Real>
SelfForce<Real> precompiled_self_force(const Geodesic<Real>& orbit, int s, const SelfForceOptions& options) {
  return find_self_force(orbit, s, options);
}

template <class Real>
std::shared_ptr<const PunctureData<Real>> precompiled_puncture(const PunctureRequest<Real>& request) {
  return std::make_shared<const PunctureField<Real>>(request);
}

template <class Real>
SplitField<Real> precompiled_split_field(const RegularRequest<Real>& request) {
  return make_split_field(request);
}

}  // namespace teuksep::detail

#define TEUKSEP_HOLD_SELF_FORCE(Real)                                             \
  namespace teuksep::detail {                                                     \
  template decltype(precompiled_field<Real>) precompiled_field<Real>;             \
  template decltype(precompiled_puncture<Real>) precompiled_puncture<Real>;       \
  template decltype(precompiled_split_field<Real>) precompiled_split_field<Real>; \
  template decltype(precompiled_redshift<Real>) precompiled_redshift<Real>;       \
  template decltype(precompiled_self_force<Real>) precompiled_self_force<Real>;   \
  }
