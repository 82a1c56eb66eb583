// The strain of the mode at 2 omega over the square of its parent's. See docs/ringdown.md.
#pragma once

#include <teuksep/teuksep.hpp>

namespace ringdown {

template <teuksep::RealNumber Real>
class Ringdown {
 public:
  using Value = teuksep::Complex<Real>;

  struct Ratio {
    Value spheroidal;  ///< A_44 / A_22^2
    Value spherical;   ///< the same after both are re-expanded in spherical harmonics
    Real error;        ///< relative, of the first
  };

  /// The potential is the (2,2,0) mode at spin +2. Its mirror mode makes h symmetric about the equator.
  explicit Ringdown(const Real& spin)
      : kerr_(1, spin), parent_(teuksep::QuasinormalMode<Real>(kerr_, 2, 2, 2, 0).solution()) {
    add_hertz_mode(inputs_, potential_, parent_);
    add_hertz_mode(inputs_, potential_, parent_.mirror());
  }

  [[nodiscard]] const Value& omega() const { return parent_.omega(); }

  [[nodiscard]] Ratio ratio(int l_max, const teuksep::Pieces<Real>& pieces = {}) const {
    using namespace teuksep;
    const Value twice = Value(2) * omega();
    Options<Real> options = at_m(4, l_max);
    if (std::numeric_limits<Real>::digits10 > 30) options.tolerance = 1e-13;  // all digits would take hours
    const RetardedSolution<Real> child =
        solve_teukolsky(ghp::second_order_source<-2>(h_), kerr_, inputs_, options, pieces);
    std::vector<Value> children(l_max + 1);
    for (int l = 4; l <= l_max; ++l) children[l] = strain(child.amplitudes(l, 4, twice).infinity, twice);
    const Value parent = strain(parent_amplitude(), omega());
    const Value a(kerr_.spin());
    const Value spherical_parent = parent * SpheroidalHarmonic<Real>(-2, 2, 2, a * omega()).mixing(2);
    const Amplitudes<Real> z = child.amplitudes(4, 4, twice);
    return {children[4] / (parent * parent),
            Spheroidal<Real>(-2, 4, a * twice, l_max).to_spherical(children)[4] / (spherical_parent * spherical_parent),
            z.infinity_error / Real(abs(z.infinity))};
  }

  /// The largest mode of any component of dG[h], relative to the largest of h at the same radius.
  [[nodiscard]] Real einstein_residual() const {
    using namespace teuksep::ghp::leg;
    const std::vector<Real> radii{2 * kerr_.outer_horizon(), 5, 10, 30, 100};
    const auto sizes = [&](const teuksep::ghp::Tensor<2>& x) {
      std::vector<Real> most(radii.size());
      const auto include = [&](const auto& component) {
        const teuksep::Modes<Real> modes = decompose_source(component, kerr_, inputs_, radii, at_m(2, 6));
        for (std::size_t k = 0; k < radii.size() && modes.contains(2, omega()); ++k)
          for (int j = 2; j <= 6; ++j) most[k] = std::max<Real>(most[k], abs(modes.at(j, 2, omega())[k]));
      };
      // The other components are the mirror images of these.
      include(x(l, l)), include(x(l, n)), include(x(l, m)), include(x(n, n)), include(x(n, m)), include(x(m, m)),
          include(x(m, mb));
      return most;
    };
    const std::vector<Real> einstein = sizes(linear_einstein(h_));
    const std::vector<Real> metric = sizes(h_);
    Real worst = 0;
    for (std::size_t k = 0; k < metric.size(); ++k) worst = std::max<Real>(worst, einstein[k] / metric[k]);
    return worst;
  }

 private:
  /// dG should vanish, and the ratio has an error of its own, so warnings of lost digits are off.
  static teuksep::Options<Real> at_m(int wanted, int l_max) {
    return {.l_max = l_max, .only = [=](int m, const Value&) { return m == wanted; }, .warn = {}};
  }

  /// zeta^4 psi_4 of h is this times R_up, so no Teukolsky-Starobinsky constant enters.
  [[nodiscard]] Value parent_amplitude() const {
    using namespace teuksep;
    const Real r = 5;
    const Modes<Real> psi4 =
        decompose_source(ghp::pow<4>(ghp::zeta) * ghp::weyl_scalar<-2>(h_), kerr_, inputs_, {r}, at_m(2, 2));
    return psi4.at(2, 2, omega())[0] / Radial<Real>(kerr_, -2, 2, 2, omega()).up()(r, inputs_.frame());
  }

  /// Far away psi_4 = amplitude / r is minus half the second time derivative of h_+ - i h_x = A / r.
  static Value strain(const Value& amplitude, const Value& frequency) {
    return Value(2) * amplitude / (frequency * frequency);
  }

  teuksep::Kerr<Real> kerr_;
  teuksep::RadialMode<Real> parent_;
  teuksep::ghp::Field<4, 0> potential_{"Psi"};
  teuksep::ghp::Tensor<2> h_ = reconstructed_metric(potential_) + bar(reconstructed_metric(potential_));
  teuksep::Inputs<Real> inputs_;
};

}  // namespace ringdown
