// Perturbations of the curvature about Kerr, in any gauge: G[g + h] = dG[h] + d2G[h,h] + ...
#pragma once

#include "teuksep/teukolsky/tensor_field.hpp"

namespace teuksep::detail {

/// The first-order change C_cab of the connection, symmetric in its last two indices.
template <int = 0>
ghp::Tensor<3> connection_change(const ghp::Tensor<2>& h) {
  const ghp::Tensor<3> dh = nabla(h);
  const ghp::Tensor<3> c("cab", (dh("abc") + dh("bac") - dh("cab")) / 2);
  return named("C", ghp::Tensor<3>([&](const std::vector<int>& legs) {
                 return c.at({legs[0], std::min(legs[1], legs[2]), std::max(legs[1], legs[2])});
               }));
}

/// What the second-order formulas need of one perturbation.
struct Perturbation {
  ghp::Tensor<2> h;
  ghp::Tensor<3> c = connection_change(h);
  ghp::Tensor<4> dc = nabla(c);
  ghp::Tensor<2> ricci{"ab", dc("ccab") - dc("bcac")};
};

/// A bilinear form, not symmetric, that is d2R[h,h] on its diagonal.
template <int = 0>
ghp::Tensor<2> ricci_pairing(const Perturbation& x, const Perturbation& y) {
  return {"ab", x.c("dca") * y.c("dcb") - x.c("dcc") * y.c("dab") - x.h("cd") * (y.dc("cdab") - y.dc("bdac"))};
}

/// The same for d2G[h,h].
template <int = 0>
ghp::Tensor<2> einstein_pairing(const Perturbation& x, const Perturbation& y) {
  const ghp::Tensor<2> ricci = ricci_pairing(x, y);
  return {"ab", ricci("ab") - ghp::metric()("ab") * (ricci("cc") - x.h("cd") * y.ricci("cd")) / 2 -
                    x.h("ab") * y.ricci("cc") / 2};
}

template <class Pairing>
ghp::Tensor<2> symmetrised(const Pairing& pairing, const Perturbation& x, const Perturbation& y) {
  return ghp::fraction(1, 2) * (pairing(x, y) + pairing(y, x));
}

#ifdef TEUKSEP_COMPILED
extern template ghp::Tensor<3> connection_change(const ghp::Tensor<2>&);
extern template ghp::Tensor<2> ricci_pairing(const Perturbation&, const Perturbation&);
extern template ghp::Tensor<2> einstein_pairing(const Perturbation&, const Perturbation&);
#endif

}  // namespace teuksep::detail

namespace teuksep::ghp {

inline Tensor<2> trace_reversed(const Tensor<2>& h) { return {"ab", h("ab") - metric()("ab") * h("cc") / 2}; }

/// dR[h].
inline Tensor<2> linear_ricci(const Tensor<2>& h) { return detail::Perturbation{h}.ricci; }

/// dG[h].
inline Tensor<2> linear_einstein(const Tensor<2>& h) { return trace_reversed(linear_ricci(h)); }

/// d2R[h,h].
inline Tensor<2> quadratic_ricci(const Tensor<2>& h) {
  const detail::Perturbation x{h};
  return named("d2R", detail::ricci_pairing(x, x));
}

/// d2G[h,h].
inline Tensor<2> quadratic_einstein(const Tensor<2>& h) {
  const detail::Perturbation x{h};
  return named("d2G", detail::einstein_pairing(x, x));
}

/// The symmetric bilinear form d2R[h,k].
inline Tensor<2> quadratic_ricci(const Tensor<2>& h, const Tensor<2>& k) {
  return named("d2R", detail::symmetrised(detail::ricci_pairing<>, {h}, {k}));
}

/// The symmetric bilinear form d2G[h,k], so that d2G[h + k, h + k] = d2G[h,h] + 2 d2G[h,k] + d2G[k,k].
inline Tensor<2> quadratic_einstein(const Tensor<2>& h, const Tensor<2>& k) {
  return named("d2G", detail::symmetrised(detail::einstein_pairing<>, {h}, {k}));
}

/// The divergence on the first index.
inline Tensor<1> divergence(const Tensor<2>& t) { return {"b", nabla(t)("aab")}; }

/// Zero in the Lorenz gauge.
inline Tensor<1> lorenz_condition(const Tensor<2>& h) { return divergence(trace_reversed(h)); }

/// The Lie derivative of a tensor along xi. That of metric() is a pure gauge perturbation.
inline Tensor<2> lie_derivative(const Tensor<1>& xi, const Tensor<2>& t) {
  const Tensor<2> dxi = nabla(xi);
  return {"ab", xi("c") * nabla(t)("cab") + t("cb") * dxi("ac") + t("ac") * dxi("bc")};
}

}  // namespace teuksep::ghp
