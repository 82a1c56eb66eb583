// The constants of a bound geodesic from its shape. With r = p / (1 + e cos(chi)) and cos^2(theta_min) = 1 - x^2, the
// radial potential is
//     (dr/dlambda)^2 = (E (r^2 + a^2) - a L)^2 - Delta (r^2 + (L - a E)^2 + Q) = (1 - E^2) (r1 - r) (r - r2) (r - r3)
//     (r - r4).
#pragma once

#include <array>
#include <optional>

#include "teuksep/core/kerr.hpp"

namespace teuksep::detail {

template <class Real>
struct OrbitConstants {
  Real binding;  ///< 1 - E^2
  Real energy;
  Real total;  ///< L / x, which stays finite over the pole
  Real carter;
  std::array<Real, 4> roots;  ///< apoapsis, periapsis, and the two below
};

/// The potential is c[0] - c[1] (1 - E^2) - c[2] E (L / x) - c[3] (L / x)^2. These are the c for its value at r2, and
/// for its divided difference between r2 and r1, which is its slope at e = 0.
template <class Real>
std::array<std::array<Real, 4>, 2> turning_conditions(const Kerr<Real>& kerr, const Real& r1, const Real& r2,
                                                      const Real& x) {
  const Real& mass = kerr.mass();
  const Real a2 = kerr.a() * kerr.a();
  const Real z2 = (1 - x) * (1 + x);
  const std::array<std::array<Real, 5>, 4> polynomials{{{0, 2 * mass * a2, 0, 2 * mass, 0},
                                                        {a2 * a2 * z2, 2 * mass * a2 * x * x, a2 * (1 + z2), 0, 1},
                                                        {0, 4 * mass * kerr.a() * x, 0, 0, 0},
                                                        {a2 * z2, -2 * mass, 1, 0, 0}}};
  std::array<std::array<Real, 4>, 2> c{};
  for (int k = 0; k < 4; ++k) {
    for (int n = 4; n >= 0; --n) {
      c[1][k] = c[1][k] * r1 + c[0][k];
      c[0][k] = c[0][k] * r2 + polynomials[k][n];
    }
  }
  return c;
}

/// Nothing if there is no stable bound orbit of this shape: r3 must lie below (1 + slack) r2.
template <class Real>
std::optional<OrbitConstants<Real>> orbit_constants(const Kerr<Real>& kerr, const Real& p, const Real& e, const Real& x,
                                                    double slack = 0) {
  const Real r1 = p / (1 - e);
  const Real r2 = p / (1 + e);
  if (!(r2 > kerr.outer_horizon())) return std::nullopt;
  const std::array<std::array<Real, 4>, 2> c = turning_conditions(kerr, r1, r2, x);
  const auto cofactor = [&](int j, int k) -> Real { return c[0][j] * c[1][k] - c[1][j] * c[0][k]; };
  // 1 - E^2 and (L / x)^2 are linear in w = E L / x, and their product gives a quadratic for w.
  const std::array<Real, 2> binding{cofactor(0, 3) / cofactor(1, 3), -cofactor(2, 3) / cofactor(1, 3)};
  const std::array<Real, 2> squared{cofactor(1, 0) / cofactor(1, 3), -cofactor(1, 2) / cofactor(1, 3)};
  const Real first = 1 + binding[1] * squared[1];
  const Real half = (binding[1] * squared[0] - (1 - binding[0]) * squared[1]) / 2;
  const Real last = (binding[0] - 1) * squared[0];
  const Real discriminant = half * half - first * last;
  if (!(discriminant >= 0)) return std::nullopt;
  const Real larger = half < 0 ? Real(sqrt(discriminant) - half) : Real(-sqrt(discriminant) - half);
  for (const Real& w : {Real(larger / first), Real(last / larger)}) {
    OrbitConstants<Real> orbit{binding[0] + binding[1] * w, 0, 0, 0, {r1, r2, 0, 0}};
    if (!(w > 0 && orbit.binding > 0 && orbit.binding < 1)) continue;
    orbit.total = w / sqrt(Real(1 - orbit.binding));
    // Newton's method restores the digits that a small cofactor(1, 3) costs.
    for (int step = 0; step < 3; ++step) {
      orbit.energy = sqrt(Real(1 - orbit.binding));
      std::array<std::array<Real, 3>, 2> rows;
      for (int k = 0; k < 2; ++k)
        rows[k] = {c[k][1] - c[k][2] * orbit.total / (2 * orbit.energy),
                   c[k][2] * orbit.energy + 2 * c[k][3] * orbit.total,
                   c[k][0] - c[k][1] * orbit.binding - (c[k][2] * orbit.energy + c[k][3] * orbit.total) * orbit.total};
      if (step == 2) break;
      const Real determinant = rows[0][0] * rows[1][1] - rows[0][1] * rows[1][0];
      orbit.binding += (rows[0][2] * rows[1][1] - rows[0][1] * rows[1][2]) / determinant;
      orbit.total += (rows[0][0] * rows[1][2] - rows[0][2] * rows[1][0]) / determinant;
    }
    const Real& a = kerr.a();
    orbit.carter = (1 - x) * (1 + x) * (a * a * orbit.binding + orbit.total * orbit.total);
    const Real product = a * a * orbit.carter / (orbit.binding * r1 * r2);  // r3 r4
    const Real mean =
        (2 * kerr.mass() * (integer_power<Real>(orbit.total * x - a * orbit.energy, 2) + orbit.carter) / orbit.binding -
         (r1 + r2) * product) /
        (2 * r1 * r2);
    orbit.roots[2] = mean + sqrt(std::max<Real>(0, mean * mean - product));
    orbit.roots[3] = product / orbit.roots[2];
    if (orbit.binding > 0 && orbit.total > 0 && orbit.roots[2] < r2 + slack * r2) return orbit;
  }
  return std::nullopt;
}

/// Of an equatorial circle with L > 0, stable or not (Bardeen, Press and Teukolsky, Astrophys. J. 178, 347). Nothing
/// inside the light ring. It needs no other roots.
template <class Real>
std::optional<OrbitConstants<Real>> circle_constants(const Kerr<Real>& kerr, const Real& r) {
  const Real u = kerr.mass() / r;
  const Real b = kerr.a() / r;
  const Real v = sqrt(u);
  const Real norm = 1 - 3 * u + 2 * b * v;
  if (!(r > kerr.outer_horizon() && norm > 0)) return std::nullopt;
  const Real lag = 2 * u - b * v;
  return OrbitConstants<Real>{
      (u - lag * lag) / norm, (1 - lag) / sqrt(norm), r * v * (1 - 2 * b * v + b * b) / sqrt(norm), 0, {r, r, 0, 0}};
}

}  // namespace teuksep::detail
