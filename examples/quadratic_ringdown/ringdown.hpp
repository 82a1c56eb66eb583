// The strain of the mode at 2 omega over the square of its parent's. See docs/ringdown.md.
#pragma once

#include "quasinormal_mode.hpp"

namespace ringdown {

template <teuksep::RealNumber Real>
class Ringdown {
 public:
  using Value = teuksep::Complex<Real>;
  using Series = teuksep::Taylor<Real>;
  using Grid = Chebyshev<Real>;

  struct Ratio {
    Value spheroidal;  ///< A_44 / A_22^2
    Value spherical;   ///< the same after both are re-expanded in spherical harmonics
  };

  Ringdown(const Real& spin, int points) : parent_(QuasinormalMode<Real>::follow(spin, points)) {
    const teuksep::ghp::Tensor<2> complex_h = reconstructed_metric(potential_);
    h_ = complex_h + bar(complex_h);
  }

  [[nodiscard]] const Value& omega() const { return parent_.omega(); }

  [[nodiscard]] Ratio ratio(int l_max) const {
    using namespace teuksep::ghp;
    const Grid& grid = parent_.grid();
    const Value a(parent_.kerr().spin());
    const Value twice = Value(2) * omega();
    const auto psi4 = separate(pow<4>(zeta) * weyl_scalar<-2>(h_), 1, 2);
    const Value parent = strain(grid.interpolate(on_nodes(psi4, {parent_.kerr(), -2, 2, 2, omega()}, 2)), omega());
    const auto source = separate(second_order_source<-2>(h_), 2, l_max);
    std::vector<Value> children(l_max + 1);
    for (int l = 4; l <= l_max; ++l) {
      const RadialEquation<Real> equation(parent_.kerr(), -2, l, 4, twice);
      children[l] = strain(Grid::solve(equation.matrix(grid), on_nodes(source, equation, l)), twice);
    }
    const Value spherical_parent = parent * teuksep::Spheroidal<Real>(-2, 2, a * omega(), 2).mixing(2, 2);
    return {children[4] / (parent * parent),
            teuksep::Spheroidal<Real>(-2, 4, a * twice, l_max).to_spherical(children)[4] /
                (spherical_parent * spherical_parent)};
  }

  /// The largest mode of any component of dG[h] at a node, relative to the largest of h there.
  [[nodiscard]] Real einstein_residual() const {
    using namespace teuksep::ghp::leg;
    const auto sizes = [&](const teuksep::ghp::Tensor<2>& x) {
      std::vector<Real> most(parent_.grid().size());
      const auto include = [&](const auto& component) {
        auto size = most.begin();
        for (const teuksep::Modes<Real>& modes : separate(component, 1, 6))
          for (std::size_t k = 0; k < modes.radii().size(); ++k, ++size)
            for (int j = 2; j <= 6 && modes.contains(2, omega()); ++j)
              *size = std::max<Real>(*size, abs(modes.at(j, 2, omega())[k]));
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
  /// The modes at `harmonic` times (m, omega) of the parent: at the nodes near the horizon, and at the rest. dG should
  /// vanish, and the ratio is checked by its convergence, so warnings of lost digits are off.
  template <teuksep::ghp::Weighted Source>
  [[nodiscard]] std::vector<teuksep::Modes<Real>> separate(const Source& source, int harmonic, int l_max) const {
    std::vector<teuksep::Modes<Real>> parts;
    for (const teuksep::Frame& frame : {near_frame, far_frame}) {
      std::vector<Real> radii;
      for (int k = 0; k < parent_.grid().size(); ++k)
        if ((2 * k < parent_.grid().size()) == (frame == near_frame)) radii.push_back(1 / parent_.grid().node(k));
      // The potential is zeta^4 times a solution at spin +2. The mirror mode makes h symmetric about the equator.
      teuksep::Inputs<Real> inputs(frame);
      const auto radial = [this, frame](const Series& r) { return parent_.radial(frame, r); };
      inputs.add(potential_, {.l = 2, .m = 2, .omega = omega(), .rho_power = -4, .basis = teuksep::Basis::spheroidal},
                 radial);
      inputs.add(potential_,
                 {.l = 2, .m = -2, .omega = -conj(omega()), .rho_power = -4, .basis = teuksep::Basis::spheroidal},
                 [radial](const Series& r) { return conj(radial(r)); });
      parts.push_back(decompose_source(
          source, parent_.kerr(), inputs, radii,
          {.l_max = l_max, .only = [=](int m, const Value&) { return m == 2 * harmonic; }, .warn = {}}));
    }
    return parts;
  }

  /// Mode l on the slice of an equation.
  [[nodiscard]] typename Grid::Vector on_nodes(const std::vector<teuksep::Modes<Real>>& parts,
                                               const RadialEquation<Real>& equation, int l) const {
    typename Grid::Vector values(parent_.grid().size());
    int node = 0;
    for (const teuksep::Modes<Real>& modes : parts) {
      const teuksep::Frequency<Real> x = modes.frequencies().at(0);
      for (std::size_t k = 0; k < modes.radii().size(); ++k)
        values(node++) =
            modes.at(l, x.m, x.omega)[k] / equation.weight(modes.frame(), Series(modes.radii()[k], 0)).value();
    }
    return values;
  }

  /// Far away psi_4 = f(0) / r is minus half the second time derivative of h_+ - i h_x = A / r.
  [[nodiscard]] Value strain(const typename Grid::Vector& f, const Value& frequency) const {
    return Value(2) * parent_.grid().evaluate(f, 0) / (frequency * frequency);
  }

  QuasinormalMode<Real> parent_;
  teuksep::ghp::Field<4, 0> potential_{"Psi"};
  teuksep::ghp::Tensor<2> h_;
};

}  // namespace ringdown
