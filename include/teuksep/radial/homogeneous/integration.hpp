// Carries a solution of the radial equation by Taylor steps: along the real axis, or in from infinity along a ray.
#pragma once

#include <numbers>

#include "teuksep/radial/homogeneous/ends.hpp"

namespace teuksep::detail {

/// g and its slope at a real radius, times 2^exponent.
template <class Real>
struct RadialState {
  Real r;
  Split<Real> value, slope;
  int exponent = 0;
  double other = 1;  ///< the share of the other solution that rounding has mixed in, in units of epsilon
  double error = 1;  ///< the relative error, likewise. A share that falls has only turned into this solution.
};

/// The value and slope at the end of a step.
template <class Real>
std::array<Split<Real>, 2> end_of(const std::vector<Split<Real>>& terms, const Split<Real>& h) {
  std::array<Split<Real>, 2> sums;
  for (std::size_t n = terms.size(); n-- > 0;) {
    sums[0] += terms[n];
    sums[1].add_product(Real(n), terms[n]);
  }
  return {sums[0], sums[1] * h.inverse()};
}

/// The share of the other solution after a step from r, given the value and slope at both ends. It grows as the
/// Wronskian over this one, and the Wronskian as exp(-integral of P / Delta). Once it has taken over, it stays.
template <class Real>
double other_after(double other, const RadialEquation<Real>& equation, const Split<Real>& r, const Split<Real>& h,
                   const std::array<Split<Real>, 2>& before, const std::array<Split<Real>, 2>& after) {
  double integral = 0;
  std::array<double, 2> weights{};
  for (int k = 0; k <= 2; ++k) {
    const Split<Real> z = r + h.times(Real(k / 2.0));
    const typename RadialEquation<Real>::Coefficients x = equation.at(z);
    integral += (k == 1 ? 4 : 1) * static_cast<double>((h * x.p[0] * x.delta[0].inverse()).re) / 6;
    if (k == 1) continue;
    const double rate = equation.rate(x) + 1 / size_of_number(z);
    const std::array<Split<Real>, 2>& g = k == 0 ? before : after;
    weights[k / 2] = rate * static_cast<double>(g[0].norm()) + static_cast<double>(g[1].norm()) / rate;
  }
  other = (other + 1) * std::exp(-integral) * weights[0] / weights[1];
  return 1e3 * other * epsilon<Real>() < 1 ? other : std::numeric_limits<double>::infinity();
}

/// Takes one step towards a radius, and returns the series that covers it.
template <class Real>
LocalSeries<Real> advance(const RadialEquation<Real>& equation, RadialState<Real>& state, const Real& target) {
  using Z = Split<Real>;
  const auto start = equation.at({state.r});
  const Real most = equation.step({state.r}, start);
  const Real next = std::clamp<Real>(target, state.r - most, state.r + most);
  require(next != state.r, "r = ", target, " is within rounding of the horizon, where this solution is singular");
  const Z h{Real(next - state.r)};
  LocalSeries<Real> series{equation.series(start, h, state.value, state.slope), state.r, h.re, state.exponent};
  const std::array<Z, 2> reached = end_of(series.terms, h);
  const double other = other_after(state.other, equation, {state.r}, h, {state.value, state.slope}, reached);
  const int shift = std::ilogb(size_of_number(reached[0]) + size_of_number(reached[1] * h));
  const Real scale = ldexp(Real(1), -shift);
  state = {next,  reached[0].times(scale),         reached[1].times(scale), state.exponent + shift,
           other, std::max(state.error, other) + 1};
  series.error = state.error;
  series.other = 1 + other;
  return series;
}

/// The Taylor coefficients of a solution at one radius, times 2^exponent.
template <class Real>
struct LocalSolution {
  std::vector<Split<Real>> coefficients;
  int exponent = 0;
  double error = 1;   ///< relative, in units of epsilon
  double other = 0;   ///< the share of the other solution, likewise. It can be much the larger in high derivatives.
  double growth = 1;  ///< each derivative has this times the rounding of the one before
};

template <class Real>
void divide_by_factorials(std::vector<Split<Real>>& derivatives) {
  Real factorial = 1;
  for (int k = 2; k < std::ssize(derivatives); ++k) derivatives[k] = derivatives[k].times(Real(1 / (factorial *= k)));
}

/// The Taylor terms of derivative k over a step h from z, from its value and slope and the terms of the one before.
template <class Real>
std::vector<Split<Real>> derivative_series(const RadialEquation<Real>& equation, const Split<Real>& z,
                                           const Split<Real>& h, int k, const std::array<Split<Real>, 2>& state,
                                           std::vector<Split<Real>> before) {
  const Split<Real> drive = equation.drive(k);
  for (Split<Real>& term : before) term = term * drive;
  return equation.series(equation.at(z, k), h, state[0], state[1], 0, before);
}

/// The end of a path from infinity. The exponent and the errors are those of a LocalSolution.
template <class Real>
struct Descent {
  std::vector<std::array<Split<Real>, 2>> states;  ///< the value and the slope of each derivative
  int exponent = 0;
  double error = 1, growth = 1;

  [[nodiscard]] LocalSolution<Real> solution() const {
    LocalSolution<Real> g{{}, exponent, error, 0, growth};
    for (const std::array<Split<Real>, 2>& state : states) g.coefficients.push_back(state[0]);
    divide_by_factorials(g.coefficients);
    return g;
  }
};

/// The far series at a radius below its own, with its derivatives up to this order.
///
/// On the real axis the other solution, e^(-2 i omega r), can outgrow this one, and always outgrows it in high
/// derivatives. So the path comes in along a ray on which that wave dies out, and each derivative follows its own
/// equation. Next to the horizon the ray can be the worse path, which its error shows.
template <class Real>
Descent<Real> descend(const RadialEquation<Real>& equation, const FarSeries<Real>& far, const Real& r, int order,
                      int side) {
  using Z = Split<Real>;
  // The ray i conj(omega) is best, but must keep clear of the horizons.
  const double best = std::numbers::pi / 2 - std::atan2(static_cast<double>(equation.omega.im),
                                                        std::abs(static_cast<double>(equation.omega.re)));
  const double angle = side * std::min(best, 2 * std::numbers::pi / 3);
  const Z direction{std::cos(angle), std::sin(angle)};
  // It is long enough to reach the far series, and for the wave to die out.
  Real distance = sqrt(Real(far.radius() * far.radius() - r * r * direction.im * direction.im)) - r * direction.re;
  distance = std::max<Real>(distance, far.radius() / 2);
  Z z = Z{r} + direction.times(distance);
  Descent<Real> result{{}, far.exponent(z)};
  std::vector<std::array<Z, 2>>& states = result.states;
  for (int k = 0; k <= order; ++k) states.push_back({far.derivative(z, k), far.derivative(z, k + 1)});
  // The equation of a derivative lets its rounding grow by one more power of r, down to where the wave ends.
  result.growth = 1 + static_cast<double>(distance / (r + 1 / sqrt(equation.wave().norm())));
  for (double other = 1; distance > 0;) {
    distance = std::max<Real>(0, distance - equation.step(z, equation.at(z), 0.5));
    const Z next = Z{r} + direction.times(distance);
    const int shift = std::ilogb(size_of_number(states[0][0]));
    const Real scale = ldexp(Real(1), -shift);
    std::vector<Z> terms;
    for (int k = 0; k <= order; ++k) {
      const std::array<Z, 2> before{states[k][0].times(scale), states[k][1].times(scale)};
      terms = derivative_series(equation, z, next - z, k, before, std::move(terms));
      states[k] = end_of(terms, next - z);
      if (k > 0) continue;
      // These steps are long, so their terms cancel if this solution has turned into the fast one.
      double sizes = 0;
      for (const Z& term : terms) sizes += size_of_number(term);
      other = other_after(other, equation, z, next - z, before, states[0]) + sizes / (4 * size_of_number(states[0][0]));
    }
    result.exponent += shift;
    result.error = std::max(result.error, other) + 1;
    z = next;
  }
  return result;
}

}  // namespace teuksep::detail
