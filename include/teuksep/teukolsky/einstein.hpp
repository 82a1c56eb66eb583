// Perturbations of the curvature about Kerr, in any gauge: G[g + h] = dG[h] + d2G[h,h] + ...
#pragma once

#include "teuksep/teukolsky/tensor_field.hpp"

namespace teuksep::detail {

/// The first-order change C_cab of the connection, symmetric in its last two indices.
ghp::Tensor<3> connection_change(const ghp::Tensor<2>& h);

/// What the second-order formulas need of one perturbation.
struct Perturbation {
  ghp::Tensor<2> h;
  ghp::Tensor<3> c = connection_change(h);
  ghp::Tensor<4> dc = nabla(c);
  ghp::Tensor<2> ricci{"ab", dc("ccab") - dc("bcac")};
};

/// A bilinear form, not symmetric, that is d2R[h,h] on its diagonal.
ghp::Tensor<2> ricci_pairing(const Perturbation& x, const Perturbation& y);

/// The same for d2G[h,h].
ghp::Tensor<2> einstein_pairing(const Perturbation& x, const Perturbation& y);

template <class Pairing>
ghp::Tensor<2> symmetrised(const Pairing& pairing, const Perturbation& x, const Perturbation& y) {
  return ghp::fraction(1, 2) * (pairing(x, y) + pairing(y, x));
}

}  // namespace teuksep::detail

namespace teuksep::ghp {

/// h less half its trace times g.
Tensor<2> trace_reversed(const Tensor<2>& h);

/// dR[h].
Tensor<2> linear_ricci(const Tensor<2>& h);

/// dG[h].
Tensor<2> linear_einstein(const Tensor<2>& h);

/// d2R[h,h].
Tensor<2> quadratic_ricci(const Tensor<2>& h);

/// d2G[h,h].
Tensor<2> quadratic_einstein(const Tensor<2>& h);

/// The symmetric bilinear form d2R[h,k].
Tensor<2> quadratic_ricci(const Tensor<2>& h, const Tensor<2>& k);

/// The symmetric bilinear form d2G[h,k], so that d2G[h + k, h + k] = d2G[h,h] + 2 d2G[h,k] + d2G[k,k].
Tensor<2> quadratic_einstein(const Tensor<2>& h, const Tensor<2>& k);

/// The divergence on the first index.
Tensor<1> divergence(const Tensor<2>& t);

/// Zero in the Lorenz gauge.
Tensor<1> lorenz_condition(const Tensor<2>& h);

/// The Lie derivative of a tensor along xi. That of metric() is a pure gauge perturbation.
Tensor<2> lie_derivative(const Tensor<1>& xi, const Tensor<2>& t);

}  // namespace teuksep::ghp

#ifndef TEUKSEP_COMPILED
#include "teuksep/teukolsky/einstein-inl.hpp"
#endif
