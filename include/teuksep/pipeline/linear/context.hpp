// The black hole, the route, and the tables that all linear forms of a plan draw on.
#pragma once

#include "teuksep/pipeline/linear/angular_band.hpp"
#include "teuksep/pipeline/linear/division.hpp"

namespace teuksep::detail {

/// What the kernels of a plan share. Tables are large enough for every radius from `least_r` outwards.
template <class Real, int = vector_bytes>
struct KernelContext {
  Kerr<Real> kerr;
  Real least_r;
  std::optional<Fourier> fourier;
  std::vector<int> spins;  ///< of the atoms
  Layout layout;
  SigmaCouplings<Real> couplings = {};
  std::map<Indices, AngularBand<Real>> bands = {};

  /// The rows in l over which a pole of this order falls below the working precision, if it starts at e^log_size.
  [[nodiscard]] int decay(const Real& r, int order, double log_size = 0) const {
    return decay_length(static_cast<double>(kerr.a()), static_cast<double>(r), order, log_epsilon<Real>() - log_size);
  }
};

}  // namespace teuksep::detail
