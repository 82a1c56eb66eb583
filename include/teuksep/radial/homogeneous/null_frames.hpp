// From the variable g of the radial equation, in either of the null coordinates, to a mode in any frame.
#pragma once

#include "teuksep/harmonics/elements.hpp"
#include "teuksep/radial/homogeneous/equation.hpp"
#include "teuksep/radial/mode.hpp"

namespace teuksep::detail {

/// The mode is this times g. The direction is 1 if g is that of outgoing coordinates, and -1 for ingoing ones.
template <class Real>
Taylor<Real> null_weight(const RadialEquation<Real>& outgoing, int direction, const Frame& frame,
                         const Taylor<Real>& r) {
  const Kerr<Real>& kerr = outgoing.kerr;
  const Taylor<Real> factor = conversion_factor(kerr, direction < 0 ? horizon_frame : Frame{}, frame,
                                                {outgoing.m, join(outgoing.omega)}, outgoing.s, r);
  return direction > 0 ? factor : factor * pow(2 * (r * r + Real(kerr.a() * kerr.a())), -outgoing.s);
}

/// r* and r# outside the horizon, as conversion_factor has them for a series.
template <class Real>
std::array<Real, 2> null_coordinates(const Kerr<Real>& kerr, const Real& r) {
  using std::log;
  const Real inner = r - kerr.inner_horizon();
  const Real angle = twist_per_spin(kerr, r);
  return {r + 2 * kerr.mass() * (kerr.outer_horizon() * angle + log(Real(inner / (2 * kerr.mass())))),
          kerr.a() * angle};
}

/// The ingoing g on the horizon of the mode that goes as Delta^-s e^(-i k r*) there.
template <class Real>
Complex<Real> horizon_phase(const Kerr<Real>& kerr, int m) {
  using std::log;
  const Real& horizon = kerr.outer_horizon();
  const Real diameter = 2 * kerr.mass();
  const Real root = sqrt(Real((kerr.mass() - kerr.a()) * (kerr.mass() + kerr.a())));  // (r+ - r-) / 2
  return phase<Real>(m * kerr.a() / horizon * (horizon / diameter + log(Real(root / kerr.mass()))));
}

template <class Real>
Real real_radius(const Taylor<Real>& r, const Frame& frame) {
  require(frame.domain == Domain::frequency, "a radial solution belongs to the frequency domain");
  require(r.value().imag() == 0, "the radius r = ", r.value(), " must be real");
  require_radius(Real(r.value().real()));
  return r.value().real();
}

template <class Real>
void require_radial_limits(const Kerr<Real>& kerr, int s, int l, int m, const Complex<Real>& omega) {
  require_range("s", s, -2, 2);
  require_range("l", l, 0, limits::radial_l);
  require_harmonic(s, l, m);
  const Real size = is_finite(omega) ? Real(kerr.mass() * Real(abs(omega))) : Real(-1);
  require(size == 0 || (size >= limits::least_radial_omega && size <= limits::radial_omega), "omega = ", omega,
          " must be 0, or have M |omega| between ", limits::least_radial_omega, " and ", limits::radial_omega);
  require(abs(kerr.a()) <= (limits::radial_spin + 1e-15) * kerr.mass(), "a = ", kerr.a(),
          " must satisfy |a| <= ", limits::radial_spin, " M");
}

}  // namespace teuksep::detail
