// A stationary, axisymmetric change of the black hole, and those along the Kerr family. In the coordinates
// (t + sigma r*, r, theta, phi + sigma r#), with the one-forms A = dt - a sin^2 dphi and B = (r^2 + a^2) dphi - a dt,
//     g = -(Delta / Sigma) A^2 + 2 sigma A dr + (1 - sigma^2) (Sigma / Delta) dr^2 + Sigma dtheta^2 + sin^2 B^2 /
//     Sigma.
#pragma once

#include "teuksep/ringdown/shifts/stationary_series.hpp"
#include "teuksep/teukolsky.hpp"

namespace teuksep {

/// The real metric g + epsilon h solves G + epsilon E = 0.
template <RealNumber Real>
struct BackgroundChange {
  ghp::Tensor<2> h;              ///< stationary and axisymmetric, in any gauge
  Inputs<Real> inputs = {};      ///< of the fields, constants and radial functions in h and E
  ghp::Tensor<2> equation = {};  ///< E, as a generic formula
  double residual = 0;           ///< of dG[h] + E, relative to E, if stationary_background has solved for h
};

namespace detail {

/// The parts of the metric, as tensors that are regular on the axis. sin(theta) is a field of spin weight 1.
struct CarterForms {
  explicit CarterForms(int sigma) {
    using namespace ghp;
    dr.set(-rho * zeta, leg::l);
    dr.set(-rho_p * zeta, leg::n);
    time.set((1 + sigma) * kerr_sigma / kerr_delta * dr(leg::l), leg::l);
    time.set((sigma - 1) * kerr_sigma / kerr_delta * dr(leg::n), leg::n);
    polar.set(sine / (sqrt2 * bar(zeta)), leg::m);
    polar.set(bar(polar(leg::m)), leg::mb);
    axial.set(imag_unit * zeta * sine / sqrt2, leg::m);
    axial.set(bar(axial(leg::m)), leg::mb);
    sphere.set(fraction(1, 1), leg::m, leg::mb);
    sphere.set(fraction(1, 1), leg::mb, leg::m);
  }

  /// x y + y x.
  static ghp::Tensor<2> twice(const ghp::Tensor<1>& x, const ghp::Tensor<1>& y) {
    return {"ab", x("a") * y("b") + y("a") * x("b")};
  }
  static ghp::Tensor<2> square(const ghp::Tensor<1>& x) { return {"ab", x("a") * x("b")}; }

  template <class Work>
  static StationarySeries<Work> sine_series() {
    StationarySeries<Work> x{1};
    x.rows[1].fill({{sqrt(Work(8 * pi<Work>() / 3))}});
    return x;
  }

  ghp::Field<1, -1> sine{"sin_theta"};
  ghp::Expression<0, 0> sine_squared = sine * bar(sine);
  ghp::Tensor<1> time, dr;
  ghp::Tensor<1> polar, axial;  ///< sin dtheta, and sin^2 B
  ghp::Tensor<2> sphere;        ///< the last two terms of g
};

inline int sigma_of(Coordinates coordinates) { return static_cast<int>(coordinates) - 1; }

}  // namespace detail

/// dg/dM at fixed a and at fixed coordinates of this kind.
template <RealNumber Real>
BackgroundChange<Real> mass_change(const Kerr<Real>& /*kerr*/, Coordinates coordinates = Coordinates::ingoing) {
  using namespace ghp;
  const int sigma = detail::sigma_of(coordinates);
  const detail::CarterForms x(sigma);
  return {2 * kerr_r / kerr_sigma * x.square(x.time) +
          2 * (1 - sigma * sigma) * kerr_r * kerr_sigma / pow<2>(kerr_delta) * x.square(x.dr)};
}

/// dg/da at fixed M, likewise.
template <RealNumber Real>
BackgroundChange<Real> spin_change(const Kerr<Real>& kerr, Coordinates coordinates = Coordinates::ingoing) {
  using namespace ghp;
  const int sigma = detail::sigma_of(coordinates);
  const detail::CarterForms x(sigma);
  const Expression<0, 0> a = kerr_spin;
  const Expression<0, 0> ratio = kerr_delta / kerr_sigma;
  const Expression<0, 0> d_ratio = 2 * a * (1 - ratio * (1 - x.sine_squared)) / kerr_sigma;
  const Tensor<1> d_time = -1 / kerr_sigma * (x.axial + a * x.sine_squared * x.time);
  BackgroundChange<Real> change{-d_ratio * (x.square(x.time) + (1 - sigma * sigma) / pow<2>(ratio) * x.square(x.dr)) +
                                x.twice(sigma * x.dr - ratio * x.time, d_time) +
                                (a * a - kerr_r * kerr_r) / pow<2>(kerr_sigma) * x.twice(x.axial, x.time) +
                                2 * a * (1 / kerr_sigma * x.sphere - x.square(x.polar))};
  detail::add_stationary(change.inputs, x.sine, kerr, x.sine_series<detail::WorkingType<Real>>());
  return change;
}

}  // namespace teuksep
