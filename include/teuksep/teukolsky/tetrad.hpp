// A null tetrad of g + h to first order, and its spin coefficients.
#pragma once

#include "teuksep/teukolsky/einstein.hpp"

namespace teuksep::ghp {

/// That the legs stay null and normalised leaves a Lorentz transformation free.
enum class TetradChoice : std::uint8_t {
  symmetric,         ///< each leg e changes by -h e / 2
  campanelli_lousto  ///< l changes along n alone, and n along l and n (Phys. Rev. D 59, 124022)
};

/// E(v, w) is the change of the leg v, dotted with the leg w by the metric of Kerr. E(v, w) + E(w, v) = -h(v, w).
Tensor<2> tetrad_change(const Tensor<2>& h, TetradChoice tetrad);

/// The first-order changes of the spin coefficients. The last four are those of the connection one-forms on the legs of
/// Kerr: the changes of epsilon, beta and their primes also have the forms of Kerr on the changed legs, which are not
/// GHP quantities.
struct SpinCoefficients {
  /// A trailing _p is a prime:
  Expression<3, 1> kappa;
  Expression<3, -1> sigma;
  Expression<1, 1> rho;
  Expression<1, -1> tau;
  Expression<-3, -1> kappa_p;
  Expression<-3, 1> sigma_p;
  Expression<-1, -1> rho_p;
  Expression<-1, 1> tau_p;
  Expression<1, 1> epsilon;
  Expression<1, -1> beta;
  Expression<-1, -1> epsilon_p;
  Expression<-1, 1> beta_p;
};

/// With gamma(e, v, w) = w . (the derivative of v along e), the change is nabla_e E_vw + C_wev + E_e^f gamma_fvw.
SpinCoefficients spin_coefficient_changes(const Tensor<2>& h, TetradChoice tetrad);

}  // namespace teuksep::ghp

#ifndef TEUKSEP_COMPILED
#include "teuksep/teukolsky/tetrad-inl.hpp"
#endif
