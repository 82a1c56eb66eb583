// The fluxes of a mode from its amplitudes (Teukolsky and Press, Astrophys. J. 193, 443). Maxwell fields are in
// Gaussian units, and a scalar field has T_ab = (d_a phi d_b phi - ...) / 4 pi.
#pragma once

#include <array>

#include "teuksep/core/kerr.hpp"

namespace teuksep {

/// The mode is infinity r^(-2s - 1) e^(i omega r*) far away, and horizon Delta^-s e^(-i k r*) at r+.
template <RealNumber Real>
struct Amplitudes {
  Complex<Real> infinity = {}, horizon = {};   ///< the two factors
  Real infinity_error = 0, horizon_error = 0;  ///< absolute
};

/// What leaves through one boundary in a unit of time.
template <RealNumber Real>
struct Flux {
  Real energy = 0, angular_momentum = 0;  ///< E, and L about the axis
  Real energy_error = 0;                  ///< absolute
  /// Of a particle on a geodesic or in the equatorial plane, for a unit mass. Otherwise it is not known, and NaN.
  Real carter = 0;
  Real angular_momentum_error = 0, carter_error = 0;  ///< absolute

  /// Adds the values, and the errors.
  Flux& operator+=(const Flux& other) {
    energy += other.energy;
    angular_momentum += other.angular_momentum;
    energy_error += other.energy_error;
    carter += other.carter;
    angular_momentum_error += other.angular_momentum_error;
    carter_error += other.carter_error;
    return *this;
  }
};

/// The fluxes through both boundaries.
template <RealNumber Real>
struct Fluxes {
  Flux<Real> infinity = {}, horizon = {};  ///< what the waves carry off there

  /// Adds both.
  Fluxes& operator+=(const Fluxes& other) {
    infinity += other.infinity;
    horizon += other.horizon;
    return *this;
  }
};

namespace detail {

/// The squared Teukolsky-Starobinsky constant.
template <class Real>
Real starobinsky_squared(const Kerr<Real>& kerr, int s, int m, const Real& omega, const Real& own_lambda) {
  const Real lambda = own_lambda + (s + std::abs(s));  // that of -|s|
  const Real c = kerr.a() * omega;
  const Real mixed = c * (m - c);
  if (std::abs(s) == 1) return lambda * lambda + 4 * mixed;
  return ((lambda + 2) * (lambda + 2) + 4 * mixed) * (lambda * lambda + 36 * mixed) +
         48 * (2 * lambda + 3) * c * (2 * c - m) + 144 * (kerr.mass() * kerr.mass() * omega * omega - c * c);
}

/// The energy fluxes at infinity and at the horizon, over omega |amplitude|^2. A static mode has none, but it
/// still puts a torque on a spinning hole.
template <class Real>
std::array<Real, 2> flux_factors(const Kerr<Real>& kerr, int s, int m, const Real& omega, const Real& lambda) {
  const Real area = 2 * kerr.mass() * kerr.outer_horizon();
  const Real k = omega - m * kerr.a() / area;
  const Real gravity = (kerr.outer_horizon() - kerr.inner_horizon()) / (2 * area);  // the surface gravity
  const Real first = k * k + gravity * gravity;
  const Real constant = pi<Real>() * (s == 0 ? Real(1) : starobinsky_squared(kerr, s, m, omega, lambda));
  const Real cubed = omega * omega * omega;
  if (s == 0) return {omega / (4 * pi<Real>()), area * k / (4 * pi<Real>())};
  const Real over_omega = omega == 0 ? Real(0) : Real(1 / omega);
  if (s == -1) return {over_omega / (2 * pi<Real>()), 8 * integer_power(area, 3) * k * first / constant};
  if (s == -2)
    return {over_omega * over_omega * over_omega / (4 * pi<Real>()),
            64 * integer_power(area, 5) * k * first * (first + 3 * gravity * gravity) / constant};
  // With s > 0 the amplitude on the horizon vanishes with k.
  const Real over_k = k == 0 ? Real(0) : Real(1 / (k * pi<Real>()));
  if (s == 1) return {2 * cubed / constant, over_k / (8 * area)};
  return {4 * cubed * omega * omega / constant, over_k / (64 * integer_power(area, 3) * first)};
}

/// A mode carries quanta of energy omega and angular momentum m. `carter` is what each takes of that constant.
template <class Real>
Fluxes<Real> fluxes_of(const Kerr<Real>& kerr, int s, int m, const Real& omega, const Real& lambda,
                       const Amplitudes<Real>& z, const Real& carter = std::numeric_limits<Real>::quiet_NaN()) {
  const std::array<Real, 2> factors = flux_factors(kerr, s, m, omega, lambda);
  const auto flux = [&](const Real& factor, const Real& size, const Real& size_error) {
    const Real quanta = factor * size * size;
    const Real error = abs(factor) * size_error * (2 * size + size_error);
    return Flux<Real>{
        quanta * omega,      quanta * m,
        error * abs(omega),  quanta * carter,
        error * std::abs(m), is_finite(carter) ? Real(error * abs(carter)) : std::numeric_limits<Real>::infinity()};
  };
  return {flux(factors[0], abs(z.infinity), z.infinity_error), flux(factors[1], abs(z.horizon), z.horizon_error)};
}

}  // namespace detail

}  // namespace teuksep
