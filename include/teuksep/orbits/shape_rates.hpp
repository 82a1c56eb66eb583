// How an orbit shrinks as it loses E, L and Q. Its turning points are roots of the radial potential
//     R = P^2 - Delta (r^2 + (L - a E)^2 + Q) = (r1 - r) (r - r2) G,        P = E (r^2 + a^2) - a L,
// so with H = dR / G they move by dr1 = H(r1) / (r1 - r2) and dr2 = -H(r2) / (r1 - r2). Then
//     dp = (p^2 / 2) (H1 / r1^2 - H2 / r2^2) / (r1 - r2),        de = p (H1 / r1 + H2 / r2) / (e (r1 + r2)^2),
// and dx follows from L = x T and Q = (1 - x^2) (a^2 (1 - E^2) + T^2).
#pragma once

#include "teuksep/orbits/geodesic.hpp"
#include "teuksep/radial/fluxes.hpp"

namespace teuksep {

/// dp/dt, de/dt and dx/dt.
template <RealNumber Real>
struct ShapeRates {
  Real p = 0, e = 0, x = 0;                    ///< for a unit mass
  Real p_error = 0, e_error = 0, x_error = 0;  ///< absolute
};

namespace detail {

/// G, by powers of r.
template <class Real>
std::array<Real, 3> other_roots(const Geodesic<Real>& orbit) {
  const Real& binding = orbit.constants().binding;
  const Real& a = orbit.kerr().a();
  return {a * a * orbit.carter() / (orbit.apoapsis() * orbit.periapsis()),
          (orbit.apoapsis() + orbit.periapsis()) * binding - 2 * orbit.kerr().mass(), binding};
}

/// The changes of p, e and x for small ones of E, L and Q.
template <class Real>
std::array<Real, 3> shape_change(const Geodesic<Real>& orbit, const Real& d_e, const Real& d_l, const Real& d_q) {
  const OrbitConstants<Real>& constants = orbit.constants();
  const Real& mass = orbit.kerr().mass();
  const Real& a = orbit.kerr().a();
  const Real& r1 = orbit.apoapsis();
  const Real& r2 = orbit.periapsis();
  const Real& energy = constants.energy;
  const Real& total = constants.total;
  const Real momentum = orbit.angular_momentum();
  const Real d_k = 2 * (momentum - a * energy) * (d_l - a * d_e) + d_q;
  const std::array<Real, 3> g = other_roots(orbit);
  // By powers of r: dR, and r^2 G.
  const std::array<Real, 5> change{-a * a * d_q, 2 * mass * d_k, 2 * (a * a * energy * d_e - momentum * d_l) - d_q, 0,
                                   2 * energy * d_e};
  const std::array<Real, 5> rest{0, 0, g[0], g[1], g[2]};
  // The value at r2, and the divided difference, which keeps its digits at a small e.
  std::array<Real, 2> top{};
  std::array<Real, 2> bottom{};
  for (int n = 4; n >= 0; --n) {
    top = {top[0] * r2 + change[n], top[1] * r1 + top[0]};
    bottom = {bottom[0] * r2 + rest[n], bottom[1] * r1 + bottom[0]};
  }
  const Real inner = top[0] / bottom[0];  // H2 / r2^2
  const Real slope = (top[1] - inner * bottom[1]) / (bottom[0] + (r1 - r2) * bottom[1]);
  const Real& p = orbit.p();
  const Real& x = orbit.x();
  const Real tilt = (1 - x) * (1 + x);
  return {p * p * slope / 2, orbit.e() == 0 ? Real(0) : Real(p * (inner / orbit.e() + r1 * slope) / (r1 + r2)),
          (2 * total * tilt * d_l - x * (d_q + 2 * tilt * a * a * energy * d_e)) /
              (2 * (x * x * a * a * constants.binding + total * total))};
}

}  // namespace detail

/// For a unit mass that loses these fluxes. Multiply by the mass for another. A circle stays a circle.
template <RealNumber Real>
ShapeRates<Real> shape_rates(const Geodesic<Real>& orbit, const Fluxes<Real>& fluxes) {
  using std::abs;
  std::array<Real, 3> rates{};
  std::array<Real, 3> errors{};
  // Near the separatrix, G is a small difference at periapsis.
  const std::array<Real, 3> parts = detail::other_roots(orbit);
  const Real& r = orbit.periapsis();
  const Real conditioning = 2 * orbit.kerr().mass() * r / abs(Real(parts[0] + r * (parts[1] + r * parts[2])));
  detail::require(64 * conditioning * detail::epsilon<Real>() < 1e-3, "p = ", orbit.p(),
                  " must lie off the separatrix, where the rates diverge");
  const auto add = [&](const char* name, const Real& flux, const Real& error, const std::array<Real, 3>& change) {
    detail::require_finite(name, flux);
    for (int k = 0; k < 3; ++k) {
      rates[k] -= change[k] * flux;
      errors[k] += abs(change[k]) * (error + 16 * (1 + conditioning) * detail::epsilon<Real>() * abs(flux));
    }
  };
  for (const Flux<Real>& x : {fluxes.infinity, fluxes.horizon}) {
    add("the flux of energy", x.energy, x.energy_error, detail::shape_change<Real>(orbit, 1, 0, 0));
    add("the flux of angular momentum", x.angular_momentum, x.angular_momentum_error,
        detail::shape_change<Real>(orbit, 0, 1, 0));
    add("the flux of Carter's constant", x.carter, x.carter_error, detail::shape_change<Real>(orbit, 0, 0, 1));
  }
  return {rates[0], rates[1], rates[2], errors[0], errors[1], errors[2]};
}

}  // namespace teuksep
