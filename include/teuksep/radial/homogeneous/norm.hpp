// The norm of a quasinormal mode, and the weights with which a term in its radial equation moves its frequency:
//     N = f.p. int Delta^s R (dR_s / d omega) R dr,
//     dR_s / d omega = 2 (r^2 + a^2) (K - i s (r - M)) / Delta + 4 i s r - d lambda / d omega.
#pragma once

#include "teuksep/core/perturbation.hpp"
#include "teuksep/radial/homogeneous/contour.hpp"
#include "teuksep/spheroidal/harmonic.hpp"

namespace teuksep {

/// A complex number and its error.
template <RealNumber Real>
struct Estimate {
  Complex<Real> value = {};  ///< the number
  Real error = 0;            ///< absolute
};

namespace detail {

/// A sum, and that of the sizes of its terms, which sets its rounding.
template <class Real>
struct SizedSum {
  Split<Real> value;
  double size = 0;

  void add(const Split<Real>& term) {
    value += term;
    size += size_of_number(term);
  }
};

/// Of a sum along the first way, from that along the second.
template <class Real>
Real error_of(const SizedSum<Real>& first, const SizedSum<Real>& second, double shared_error) {
  return safety_factor * (sqrt((first.value - second.value).norm()) + 4 * epsilon<Real>() * first.size +
                          shared_error * size_of_number(first.value));
}

template <class Real, class Work>
Estimate<Real> rounded_to(const Estimate<Work>& x) {
  const Complex<Real> value = join(rounded_to<Real>(split<Work>(x.value)));
  return {value, static_cast<Real>(x.error) + epsilon<Real>() * Real(abs(value))};
}

/// A quasinormal mode along a contour.
template <class Real>
struct ModeOnContour {
  using Z = Split<Real>;

  /// The mixing of its harmonic is indexed by l.
  ModeOnContour(const RadialEquation<Real>& equation, int l, const std::vector<Complex<Real>>& mixing,
                const PathShape& shape, Way way)
      : contour(equation, l, shape, way) {
    const auto [states, mismatch] = contour.solution(equation);
    const Kerr<Real>& kerr = equation.kerr;
    shared_error =
        16 * mismatch +
        static_cast<double>(epsilon<Real>() * (8 * l + 4 * Real(abs(turns_at(equation, kerr.outer_horizon())))));
    const Z rate = lambda_rate(equation, mixing);
    for (std::size_t k = 0; k < states.size(); ++k) {
      const Z& r = contour.radii()[k];
      const Z delta = equation.at(r).delta[0];
      const Z square = r * r + Z{Real(kerr.a() * kerr.a())};
      const Z is{0, Real(equation.s)};
      const Z k_less = square * equation.omega - Z{Real(equation.m * kerr.a())} - is * (r - Z{kerr.mass()});
      densities.push_back(contour.weights()[k] * split<Real>(integer_power(join(delta), equation.s)) * states[k][0] *
                          states[k][0]);
      norm.add(densities[k] * ((square * k_less * delta.inverse()).times(Real(2)) + (is * r).times(Real(4)) - rate));
    }
  }

  /// d lambda / d omega = 2 a (s b X b - c b X X b + c - m), where X is cos(theta) and b the mixing.
  static Z lambda_rate(const RadialEquation<Real>& equation, const std::vector<Complex<Real>>& b) {
    const std::vector<Complex<Real>> xb = multiply_by_cos<Real>(equation.s, equation.m, b);
    const Z c = equation.omega.times(equation.kerr.a());
    Z sum = c - Z{Real(equation.m)};
    for (std::size_t j = 0; j < xb.size(); ++j) {
      const Z own = j < b.size() ? split<Real>(b[j]) : Z{};
      sum.add_product(own.times(Real(equation.s)) - c * split<Real>(xb[j]), split<Real>(xb[j]));
    }
    return sum.times(Real(2 * equation.kerr.a()));
  }

  ModeContour<Real> contour;
  std::vector<Z> densities;  ///< f.p. int Delta^s R V R dr is the sum of these times V
  SizedSum<Real> norm;
  double shared_error;  ///< relative, and the same on both ways: that of omega, and the rounding of the wave
};

}  // namespace detail
}  // namespace teuksep
