// The label of a set of modes, which go as e^(-i omega time + i m azimuth).
#pragma once

#include "teuksep/core/real.hpp"

namespace teuksep {

/// The azimuthal number and frequency that a set of modes shares.
template <RealNumber Real>
struct Frequency {
  /// The mode goes as e^(i m azimuth - i omega time):
  int m = 0;
  Complex<Real> omega = {};
};

}  // namespace teuksep
