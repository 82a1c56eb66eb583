// A solution of the radial equation at one radius, as a mode in any frame, with its error.
#pragma once

#include "teuksep/core/perturbation.hpp"
#include "teuksep/pipeline/chart.hpp"
#include "teuksep/radial/homogeneous/integration.hpp"
#include "teuksep/radial/homogeneous/null_frames.hpp"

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

/// A mode, and if it is asked for, a likely difference from the true one.
template <class Real>
using Estimated = std::vector<Taylor<Real>>;

/// A number with its absolute error.
template <class Real>
struct Uncertain {
  Complex<Real> value;
  Real error = 0;
};

template <class Real>
Estimated<Real> superposed(const Uncertain<Real>& x, Estimated<Real> f, const Uncertain<Real>& y,
                           const Estimated<Real>& g) {
  if (f.size() > 1) f[1] = f[1] * x.value + f[0] * x.error + (g[1] * y.value + g[0] * y.error) * Complex<Real>(0, 1);
  f[0] = f[0] * x.value + g[0] * y.value;
  return f;
}

/// Takes the solutions of one equation from outgoing (direction 1) or ingoing (-1) coordinates to a frame.
template <class Real>
struct Framing {
  const RadialEquation<Real>& outgoing;
  int l;
  Frame frame;
  bool has_error;

  Estimated<Real> operator()(int direction, const LocalSolution<Real>& g, const Taylor<Real>& r) const {
    const Real radius = r.value().real();
    require_digits(g.error, radius);
    const Taylor<Real> weight = null_weight(outgoing, direction, frame, r);
    const auto in_frame = [&](const std::vector<Split<Real>>& coefficients) {
      Taylor<Real> f(0, r.order());
      for (int k = 0; k <= r.order(); ++k) f[k] = join(coefficients[k]);
      f = composed(f, r) * weight;
      for (int k = 0; k <= r.order(); ++k) f[k] = times_power_of_two<Real>(f[k], g.exponent);
      return f;
    };
    Estimated<Real> result{in_frame(g.coefficients)};
    if (has_error) result.push_back(in_frame(deviation(direction, g, radius)));
    return result;
  }

 private:
  /// What the rounding of r and of r+ does to the phase omega r* - m r#, where the mode has that phase.
  [[nodiscard]] double phase_error(int direction, const Real& r) const {
    const Kerr<Real>& kerr = outgoing.kerr;
    const bool is_own = frame.coordinates == (direction < 0 ? Coordinates::ingoing : Coordinates::outgoing);
    if (is_own && (direction < 0 || r > frame_boundary(kerr))) return 0;
    return size_of_number(outgoing.at({r}).p[0]) * static_cast<double>(r / kerr.delta(r));
  }

  /// R_in grows as the power l of the distance from r+, in units of r+ - r- or of K(r+). Near |a| = M both are rounded.
  [[nodiscard]] double growth_error() const {
    const Kerr<Real>& kerr = outgoing.kerr;
    const typename RadialEquation<Real>::Coefficients x = outgoing.at({kerr.outer_horizon()});
    return l * static_cast<double>(kerr.mass() / (x.delta[1].re + abs(x.p[0].im)));
  }

  /// The errors of the steps are bounds, which independent roundings stay well below.
  [[nodiscard]] std::vector<Split<Real>> deviation(int direction, const LocalSolution<Real>& g, const Real& r) const {
    const int count = static_cast<int>(g.coefficients.size());
    const Real unit = epsilon<Real>() / 3;
    std::vector<Split<Real>> errors(count);
    if (g.other > 0 && count > 1) {
      const RadialEquation<Real> own = direction < 0 ? outgoing.reversed() : outgoing;
      const typename RadialEquation<Real>::Coefficients x = own.at({r});
      const Real slope = size_of_number(g.coefficients[0]) * (own.rate(x) + 1 / r) + size_of_number(g.coefficients[1]);
      errors = own.series(x, {1}, {}, {Real(unit * g.other * slope)}, count);
    }
    const Real shared = unit * (g.error + 4 * l + 2 * phase_error(direction, r) + (direction < 0 ? growth_error() : 0));
    // A derivative that nearly vanishes keeps the rounding of the value, except in the far series.
    Real grown = g.growth > 1 ? Real(2 * unit * g.error) : unit;
    const Real length = r - (direction < 0 ? outgoing.kerr.inner_horizon() : outgoing.kerr.outer_horizon());
    Real floor = 6 * unit * size_of_number(g.coefficients[0]);
    for (int k = 0; k < count; ++k, grown *= g.growth, floor *= integer_power(std::min(1.0, g.growth), 4) / length) {
      errors[k].add_product(g.coefficients[k], Split<Real>{shared} + noise<Real>(grown, {k}));
      errors[k] += noise(floor, {k, 1});
    }
    return errors;
  }
};

}  // namespace teuksep::detail
