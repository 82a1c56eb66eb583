// The stationary vacuum perturbations that change the mass and the spin, with M = 1. All are sums of
//     g,    dg/dM and dg/da in Boyer-Lindquist coordinates,    L_xi g.
// With ds^2 = -Delta alpha^2 / Sigma + Sigma dr^2 / Delta + Sigma dtheta^2 + sin^2 beta^2 / Sigma,
// alpha = dt - a sin^2 dphi and beta = (r^2 + a^2) dphi - a dt, each is one variation of that form.
#pragma once

#include "teuksep/harmonics/gauss.hpp"
#include "teuksep/self_force/modes/circular_mass.hpp"
#include "teuksep/self_force/modes/sampled_patches.hpp"

namespace teuksep::detail {

/// metric g + mass dg/dM + spin dg/da + L_xi g at one radius, where xi has the t and phi components t (slip, twist),
/// and
///     Sigma xi^r = radial[0] + radial[1] cos^2,        Sigma xi^theta = polar sin cos.
template <class Real>
struct Variation {
  Real metric = 0, mass = 0, spin = 0, slip = 0, twist = 0;
  std::array<Taylor<Real>, 2> radial = {{{0, 1}, {0, 1}}};
  Taylor<Real> polar = {0, 1};

  /// The stored parts, with Sigma^2 times half the trace.
  [[nodiscard]] std::array<Split<Real>, Part::stored> parts(const Kerr<Real>& kerr, const Real& r, const Real& c,
                                                            const Real& s) const {
    const Real& a = kerr.a();
    const Real sum = r * r + a * a;
    const Real delta = kerr.delta(r);
    const Real sigma = r * r + a * a * c * c;
    const Real sigma_by_theta = -2 * a * a * c * s;
    const auto term = [](const Taylor<Real>& x, int k) { return Real(x[k].real()); };
    const Real dr = (term(radial[0], 0) + term(radial[1], 0) * c * c) / sigma;
    const Real dr_by_r = (term(radial[0], 1) + term(radial[1], 1) * c * c - 2 * r * dr) / sigma;
    const Real dr_by_theta = (-2 * term(radial[1], 0) * c * s - sigma_by_theta * dr) / sigma;
    const Real dtheta = term(polar, 0) * s * c / sigma;
    const Real dtheta_by_r = (term(polar, 1) * s * c - 2 * r * dtheta) / sigma;
    const Real dtheta_by_theta = (term(polar, 0) * (c * c - s * s) - sigma_by_theta * dtheta) / sigma;
    const Real of_delta = 2 * ((r - 1) * dr - r * mass + a * spin) / delta;  // relative
    const Real of_sigma = (2 * r * dr + 2 * a * c * c * spin + sigma_by_theta * dtheta) / sigma;
    // A one-form t dt + phi dphi, along alpha and beta.
    const auto along = [&](const Real& t, const Real& phi) {
      return std::array<Real, 2>{(sum * t + a * phi) / sigma, (a * s * s * t + phi) / sigma};
    };
    const std::array<Real, 2> of_alpha = along(slip - a * s * s * twist, -s * (s * spin + 2 * a * c * dtheta));
    const std::array<Real, 2> of_beta = along(sum * twist - spin - a * slip, 2 * (r * dr + a * spin));
    // In Carter's orthonormal frame. The two mixed components are taken times sqrt(Delta).
    const Real h00 = of_sigma - of_delta - 2 * of_alpha[0] - metric;
    const Real h11 = of_sigma - of_delta + 2 * dr_by_r + metric;
    const Real h22 = of_sigma + 2 * dtheta_by_theta + metric;
    const Real h33 = 2 * c * dtheta / s - of_sigma + 2 * of_beta[1] + metric;
    const Real h12 = dr_by_theta + delta * dtheta_by_r;
    const Real h03 = s * of_beta[0] - delta * of_alpha[1] / s;
    const Split<Real> zeta = Split<Real>{r, Real(-a * c)}.times(Real(sigma * root<Real>(1, 2)));
    return {{{Real(sigma * (h00 + h11) / delta)},
             {Real(sigma * delta * (h00 + h11) / 4)},
             {Real(sigma * sigma * (h00 - h11) / 2)},
             {Real(sigma * sigma * (h11 + h22 + h33 - h00) / 2)},
             (zeta.conjugate() * Split<Real>{h12, h03}).times(Real(1 / delta)),
             (zeta * Split<Real>{-h12, h03}).times(Real(0.5)),
             {Real(sigma * (h22 - h33) / 2)}}};
  }
};

/// The four vacuum solutions in the Lorenz gauge of Dolan, Durkan, Kavanagh and Wardell (arXiv:2306.16459) are
///     h_B = L_xi g,            xi_r = (r (r^2 + a^2) - 2 r+^2) / Delta,    xi_theta = a^2 sin cos,
///     h_C = L_xi g,            xi_r = 1 / Delta,
///     h_G = dg/da - L_xi g,    xi_r = a (r sin^2 + cos^2) / Delta,         xi_theta = a sin cos,
///     h_F = L_xi g,            xi^a = (2 a t, -a (r^2 - a^2) cos^2 / Sigma, 0, t) + nabla^a (z_0 + z_2 P_2).
/// Regular on the horizon are h_M = 2 g - h_B, with dM = 1 and dJ = 2 a, and h_J = h_F + gamma h_G - a r+^2 (r+ - r-)
/// h_C, with dJ = gamma. That factor of h_C is not the paper's, which with this z leaves a pole. This is c_M h_M + c_J
/// h_J, or c_M h_M + gamma c_J h_G.
template <class Real>
Variation<Real> restoring_the_hole(const CircularMass<Real>& x, bool has_h_f, const Real& radius) {
  const Real& a = x.kerr.a();
  const Real& outer = x.kerr.outer_horizon();
  const Real& inner = x.kerr.inner_horizon();
  const Taylor<Real> r = Taylor<Real>::variable(radius, 2);
  const Taylor<Real> delta = x.kerr.delta(r);
  const Real b = -x.mass_share();
  const Real f = has_h_f ? x.spin_share() : Real(0);
  const Real g = x.gamma() * x.spin_share();
  const Taylor<Real> z2 = (r - outer) * (r * Real(inner - 5 * outer) + Real(outer * (outer + 3 * inner))) *
                          Real(-a / (12 * (1 - a) * (1 + a)));
  const Taylor<Real> slope0 = (delta + 2 * (r - outer)) * Real(a / 3);  // times Delta
  const Taylor<Real> slope2 = delta * z2.differentiated();
  return {-2 * b,
          0,
          g,
          2 * a * f,
          f,
          {b * (r * (r * r + Real(a * a)) - Real(2 * outer * outer)) - Real(g * a) * r +
               f * (slope0 - slope2 / 2 - Real(a * outer * outer * (outer - inner))),
           Real(g * a) * (r - 1) + f * (3 * slope2 / 2 - a * (r * r - Real(a * a)))},
          Real(b * a * a - g * a) - Real(3 * f) * z2};
}

/// The modes of such a perturbation.
template <class Real>
class CompletionPatches final : public SampledPatches<Real> {
 public:
  static constexpr int last = 8;  ///< each part is a polynomial of at most this degree

  CompletionPatches(const Kerr<Real>& kerr, const Real& orbit, double digits,
                    std::function<Variation<Real>(const Real& r)> variation)
      : SampledPatches<Real>(kerr, last, static_points(digits)),
        variation_(std::move(variation)),
        nodes_(gauss_nodes<Real>(last + 1)) {
    std::tie(this->edges, this->orbit_edge) = static_edges(kerr, orbit, last, digits);
    this->trace_power = 2;
    for (int s = 0; s <= 2; ++s)
      for (const GaussNode<Real>& x : nodes_) harmonics_[s].push_back(harmonic_values<Real>(s, 0, last, x.theta()));
  }

  [[nodiscard]] typename SampledPatches<Real>::Values at(std::size_t /*piece*/, const Real& r) const override {
    const Variation<Real> variation = variation_(r);
    std::vector modes(Part::stored, std::vector<Split<Real>>(last + 1));
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      const auto parts = variation.parts(this->kerr, r, nodes_[k].cos, nodes_[k].sin);
      for (int part = 0; part < Part::stored; ++part) {
        const int s = metric_parts[part].weight().spin();
        for (int l = s; l <= last; l += s == 1 ? 1 : 2)
          modes[part][l].add_product(Real(nodes_[k].weight * harmonics_[s][k][l]), parts[part]);
      }
    }
    return modes;
  }

 private:
  std::function<Variation<Real>(const Real&)> variation_;
  std::vector<GaussNode<Real>> nodes_;
  std::array<std::vector<std::vector<Real>>, 3> harmonics_;  // [s][node][l]
};

}  // namespace teuksep::detail
