// A solution of the radial equation at one radius, as a mode in any frame.
#pragma once

#include "teuksep/radial/integration.hpp"
#include "teuksep/radial/null_frames.hpp"

namespace teuksep::detail {

template <class Real>
Complex<Real> times_power_of_two(const Complex<Real>& z, int exponent) {
  return Complex<Real>(Real(ldexp(Real(z.real()), exponent)), Real(ldexp(Real(z.imag()), exponent)));
}

/// `error` is relative, in units of epsilon.
template <class Real>
void require_digits(double error, const Real& r) {
  require<NotConverged>(2 * std::log(error) + log_epsilon<Real>() < 0, "the radial solution at r = ", r,
                        " has lost more than half its digits: use a wider Real");
}

/// From outgoing (direction 1) or ingoing (-1) coordinates.
template <class Real>
Taylor<Real> framed(const RadialEquation<Real>& outgoing, int direction, const LocalSolution<Real>& g,
                    const Taylor<Real>& r, const Frame& frame) {
  const Real radius = r.value().real();
  require_digits(g.error, radius);
  const Taylor<Real> step = r - radius;
  Taylor<Real> f(0, r.order());
  for (int k = r.order(); k >= 0; --k) f = f * step + join(g.coefficients[k]);
  f = f * null_weight(outgoing, direction, frame, r);
  for (int k = 0; k <= r.order(); ++k) f[k] = times_power_of_two<Real>(f[k], g.exponent);
  return f;
}

}  // namespace teuksep::detail
