// The wave operator of Kerr at a pack of points, in Boyer-Lindquist coordinates, on a field that is given as series.
#pragma once

#include <vector>

#include "teuksep/core/kerr.hpp"
#include "teuksep/core/pack.hpp"
#include "teuksep/self_force/puncture/wave_operator.hpp"

namespace teuksep::detail {

/// The value, the first and the second derivatives of one component.
template <class Real, int = vector_bytes>
struct TwoDerivatives {
  Pack<Real> value;
  std::array<Pack<Real>, 4> first;
  std::array<std::array<Pack<Real>, 4>, 4> second;
};

/// Sigma box = (a^2 sin^2 - (r^2 + a^2)^2 / Delta) d_t^2 - 4 M a r d_t d_phi / Delta + (1 / sin^2 - a^2 / Delta)
/// d_phi^2
///             + d_r Delta d_r + d_theta^2 + cot(theta) d_theta.
template <class Real>
Pack<Real> box_at(const Kerr<Real>& kerr, const Pack<Real>& r, const Pack<Real>& sine, const Pack<Real>& cosine,
                  const TwoDerivatives<Real>& f) {
  const Real square = kerr.a() * kerr.a();
  const Pack<Real> sum = r * r + square;
  const Pack<Real> delta = kerr.delta(r);
  const Pack<Real> dragged =
      sum * sum * f.second[0][0] + Real(4 * kerr.mass() * kerr.a()) * r * f.second[0][3] + square * f.second[3][3];
  const Pack<Real> radial = delta * f.second[1][1] + 2.0 * (r - kerr.mass()) * f.first[1] - dragged / delta;
  const Pack<Real> polar =
      square * sine * sine * f.second[0][0] + f.second[2][2] + (cosine * f.first[2] + f.second[3][3] / sine) / sine;
  return (radial + polar) / (r * r + square * cosine * cosine);
}

/// E[h], from ds^2 = -dt^2 + Sigma (dr^2 / Delta + dtheta^2) + (r^2 + a^2) sin^2 dphi^2
///                   + 2 M r (dt - a sin^2 dphi)^2 / Sigma.
template <class Real>
std::vector<Pack<Real>> lorenz_operator_at(const Kerr<Real>& kerr, const Pack<Real>& radius, const Pack<Real>& sine,
                                           const Pack<Real>& cosine, const std::vector<TwoDerivatives<Real>>& h) {
  using Series = Polynomial<Pack<Real>>;
  const Monomials& monomials = Monomials::of({.degree = 2, .total = 2});
  const Real& a = kerr.a();
  const Series r = Series::in_one_variable(monomials, 1, {radius, broadcast<Real>(1)});
  const auto [sin, cos] =
      sine_and_cosine(Series::in_one_variable(monomials, 2, {Pack<Real>{}, broadcast<Real>(1)}), sine, cosine);
  const Series sigma = r * r + (cos * cos).times(Real(a * a));
  const Series delta = r.plus(Real(-kerr.outer_horizon())) * r.plus(Real(-kerr.inner_horizon()));
  const Series pull = (r * reciprocal(sigma)).times(Real(2 * kerr.mass()));
  const Series lever = (sin * sin).times(a);
  std::vector<Series> g(10, Series(monomials));
  g[symmetric_index(0, 0)] = pull.plus(Real(-1));
  g[symmetric_index(0, 3)] -= pull * lever;
  g[symmetric_index(1, 1)] = sigma * reciprocal(delta);
  g[symmetric_index(2, 2)] = sigma;
  g[symmetric_index(3, 3)] = (r * r).plus(Real(a * a)) * sin * sin + pull * lever * lever;
  std::vector<Series> field;
  for (const TwoDerivatives<Real>& f : h) {
    Series& x = field.emplace_back(Series::constant(monomials, f.value));
    for (int j = 0; j < 4; ++j) {
      Monomials::Powers n{};
      ++n[j];
      x[monomials.find(n)] = f.first[j];
      for (int k = j; k < 4; --n[k++]) ++n[k], x[monomials.find(n)] = f.second[j][k] * (j == k ? 0.5 : 1.0);
    }
  }
  std::vector<Pack<Real>> result;
  for (const Series& x : WaveOperator<Pack<Real>>(g, 0)(field).value) result.push_back(x[0]);
  return result;
}

}  // namespace teuksep::detail
