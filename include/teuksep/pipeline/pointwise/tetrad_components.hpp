// Takes the components of a field at points to those that a program works on. In the coordinates
// (t + sigma r*, r, theta, phi + sigma r#), the Kinnersley legs are made of four real vectors:
//     l = ((1 + sigma) (r^2 + a^2) / Delta, 1, 0, (1 + sigma) a / Delta),
//     Sigma n = ((1 - sigma) (r^2 + a^2), -Delta, 0, (1 - sigma) a) / 2,
//     sqrt(2) zetabar m = (0, 0, 1, 0) + i (a sin(theta), 0, 0, 1 / sin(theta)).
#pragma once

#include <array>
#include <map>
#include <vector>

#include "teuksep/core/containers.hpp"
#include "teuksep/pipeline/pointwise/sphere_points.hpp"

namespace teuksep::detail {

/// At one radius.
template <class Real, int = vector_bytes>
class TetradComponents {
  using RealSeries = Polynomial<Pack<Real>>;
  using Series = Polynomial<ComplexPack<Real>>;

 public:
  TetradComponents(const SphereFrame<Real>& sphere, const PointTerm<Real>& term, const Monomials& monomials,
                   const Real& radius)
      : a_(sphere.kerr.a()), in_coordinates_(term.input->facts.in_coordinates && term.fields.size() > 1) {
    const Taylor<Real> r = Taylor<Real>::variable(radius, monomials.truncation.total);
    const auto series = [&](const Taylor<Real>& f) { return along_radius(monomials, f); };
    r_ = series(r);
    if (!in_coordinates_) {
      for (const Symbol& field : term.fields)
        factors_.push_back(series(sphere.tetrad_factor(term.input->frame.tetrad, field.weight.boost(), r)));
      return;
    }
    const int sigma = static_cast<int>(term.input->frame.coordinates) - 1;
    const Taylor<Real> delta = sphere.kerr.delta(r);
    for (const int sign : {1, -1}) {
      // The radial component is 1 or -Delta / 2, and the other way round in a mirrored program.
      const bool has_delta = (sign < 0) != (sphere.frame == horizon_frame);
      legs_[sign > 0 ? 0 : 1][along_r] = series(has_delta ? delta / -2 : Taylor<Real>(1, r.order()));
      if (sign * sigma < 0) continue;
      const Taylor<Real> turn = (sign + sigma) * (has_delta ? Taylor<Real>(-0.5, r.order()) : 1 / delta);
      legs_[sign > 0 ? 0 : 1][along_t] = series(turn * (r * r + Real(a_ * a_)));
      legs_[sign > 0 ? 0 : 1][along_phi] = series(turn * a_);
    }
    legs_[2][along_theta] = series(Taylor<Real>(1, 0));
  }

  void convert(const PolarSeries<Real>& polar, std::vector<Series>& components) {
    if (!in_coordinates_) {
      for (std::size_t k = 0; k < components.size(); ++k) components[k] = factors_[k] * components[k];
      return;
    }
    legs_[3][along_t] = polar.sin.times(a_);
    legs_[3][along_phi] = polar.cosec;
    const RealSeries y = polar.cos.times(a_);
    over_sigma_ = reciprocal(r_ * r_ + y * y);
    const RealSeries size = over_sigma_.times(root<Real>(1, 2));
    over_zeta_ = {complex_series(r_ * size, y.times(-1.0) * size), complex_series(r_ * size, y * size)};
    if (components.size() == 4) {
      const std::array<Series, 4> vector = contracted([&](int k) -> const Series& { return components[k]; }, 0);
      components.assign(vector.begin(), vector.end());
      return;
    }
    std::array<std::array<Series, 4>, 4> once;  // [coordinate][leg]
    for (int j = 0; j < 4; ++j)
      once[j] = contracted([&](int k) -> const Series& { return components[symmetric_index(j, k)]; }, 0);
    for (int leg = 0; leg < 4; ++leg) {
      std::array<Series, 4> twice = contracted([&](int k) -> const Series& { return once[k][leg]; }, leg);
      for (int other = leg; other < 4; ++other) components[symmetric_index(leg, other)] = std::move(twice[other]);
    }
  }

 private:
  /// A vector with its index down, on the legs from `first` on.
  template <class Vector>
  [[nodiscard]] std::array<Series, 4> contracted(const Vector& vector, int first) const {
    std::array<Series, 4> x;
    for (int leg = std::min(first, 2); leg < 4; ++leg) {
      x[leg] = Series(r_.monomials());
      for (int k = 0; k < 4; ++k)
        if (legs_[leg][k].size() > 0) x[leg].add_product(legs_[leg][k], vector(k));
    }
    if (first <= 1) x[1] = over_sigma_ * x[1];
    const Series across = x[3].times(Split<Real>{0, 1});
    x[3] = over_zeta_[1] * (x[2] - across);
    if (first <= 2) x[2] = over_zeta_[0] * (x[2] + across);
    return x;
  }

  Real a_;
  bool in_coordinates_;
  RealSeries r_, over_sigma_;
  std::vector<RealSeries> factors_;                // of tetrad components
  std::array<std::array<RealSeries, 4>, 4> legs_;  // the real vectors. A component that vanishes is empty.
  std::array<Series, 2> over_zeta_;                // 1 / (sqrt(2) zetabar), and its conjugate
};

}  // namespace teuksep::detail
