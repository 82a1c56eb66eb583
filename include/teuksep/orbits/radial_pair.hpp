// The radial part of chi, as orbits/coupling.hpp defines it, along an orbit.
#pragma once

#include "teuksep/core/pack.hpp"
#include "teuksep/core/views.hpp"
#include "teuksep/radial/homogeneous/guarded.hpp"
#include "teuksep/radial/homogeneous/null_frames.hpp"

namespace teuksep::detail {

/// R_in and R_up between two radii, each over a power of two.
template <class Real, int = vector_bytes>
class RadialPair {
  using Z = ComplexPack<Real>;
  static constexpr int width = Lanes<Real>::width;

 public:
  RadialPair(const RadialEquation<Real>& equation, int l, const Real& least, const Real& most)
      : equation_(equation),
        ingoing_(equation.reversed()),
        in_(ingoing_, static_cast<double>(most)),
        up_(equation, {l, equation.omega.re < 0 ? -1 : 1, static_cast<double>(most) * (1 + 1e-15),
                       static_cast<double>(least) * (1 - 1e-14)}) {
    const LocalSolution<Real> in = in_.at(most, 2);
    const LocalSolution<Real> up = up_.at(most, 2);
    exponents = {in.exponent, up_.at(least, 1).exponent};
    const Split<Real> cross = in.coefficients[0] * up.coefficients[1] - in.coefficients[1] * up.coefficients[0];
    const Split<Real> last = shift(most) * in.coefficients[0] * up.coefficients[0];
    wronskian = cross.times(equation.kerr.delta(most)) + last;
    wronskian_exponent = in.exponent + up.exponent;
    wronskian_error = (in.error + up.error) * std::max(1.0, size_of_number(last) / size_of_number(wronskian));
  }

  /// Whether R_in is infinite in its usual normalisation, so that its factor is zero.
  [[nodiscard]] bool has_pole() const { return !equation_.is_static() && horizon_power(ingoing_) > 0; }

  std::array<int, 2> exponents;
  Split<Real> wronskian;  ///< without the phase of R_in on the horizon
  int wronskian_exponent;
  double wronskian_error;  ///< in units of epsilon

  /// Writes the r-derivatives of chi in outgoing coordinates for R_in, and then for R_up, at a pack of radii. Both are
  /// divided by `turn`, which is e^(i omega r* - i m r#). Returns their relative error in units of epsilon.
  double at(const Pack<Real>& r, const Z& turn, int order, Z* out) const {
    const Pack<Real> delta = equation_.kerr.delta(r);
    const Pack<Real> over_delta = 1 / delta;
    double error = 0;
    std::array<std::array<Z, 2>, 2> g{value_and_slope(in_, r, exponents[0], error),
                                      value_and_slope(up_, r, exponents[1], error)};
    g[1][1].add_product(over_delta, shift(r) * g[1][0]);
    const std::array scales{turn.conjugate(), turn.times(pack_power<Real>(delta, equation_.s))};
    const Table<Z> f{out, order + 1};
    for (int side = 0; side < 2; ++side)
      for (int k = 0; k <= std::min(order, 1); ++k) f[side][k] = g[side][k] * scales[side];
    for (int k = 0; k + 2 <= order; ++k) {
      // About r+, where P can be small.
      const typename RadialEquation<Real>::Coefficients x = ingoing_.at({equation_.kerr.outer_horizon()}, k);
      const Pack<Real> t = r - equation_.kerr.outer_horizon();
      const Z p{x.p[0].re + t * (x.p[1].re + t * x.p[2].re), x.p[0].im + t * (x.p[1].im + t * x.p[2].im)};
      const Z q{x.q[0].re + t * x.q[1].re, x.q[0].im + t * x.q[1].im};
      for (int side = 0; side < 2; ++side) {
        Z sum = p * f[side][k + 1] + q * f[side][k];
        if (k > 0) sum.add_product(ingoing_.drive(k), f[side][k - 1]);
        f[side][k + 2] = -sum.times(over_delta);
      }
    }
    return error;
  }

 private:
  /// Over 2^exponent. Neighbouring lanes mostly share their series.
  template <class Solution>
  static std::array<Z, 2> value_and_slope(const Solution& solution, const Pack<Real>& r, int exponent, double& error) {
    std::array<Z, 2> g;
    for (int lane = 0; lane < width;) {
      const LocalSeries<Real>* series = solution.own.find(Lanes<Real>::get(r, lane));
      if (series == nullptr || !(series->error < Solution::most_error)) {
        const LocalSolution<Real> own = solution.at(Lanes<Real>::get(r, lane), 2);
        for (int k = 0; k < 2; ++k)
          set_lane<Real>(g[k], lane, own.coefficients[k].times(Real(ldexp(Real(1), own.exponent - exponent))));
        error = std::max(error, own.error);
        ++lane;
        continue;
      }
      const std::array<Z, 2> all = series->value_and_slope(r);
      const Real scale = ldexp(Real(1), series->exponent - exponent);
      error = std::max(error, series->error);
      Pack<Real> is_covered{};
      do Lanes<Real>::set(is_covered, lane, 1);
      while (++lane < width && series->covers(Lanes<Real>::get(r, lane)));
      for (int k = 0; k < 2; ++k)
        for (Pack<Real> Z::*part : {&Z::re, &Z::im})
          g[k].*part = Lanes<Real>::choose(is_covered, Pack<Real>{}, all[k].*part * scale, g[k].*part);
    }
    return g;
  }

  /// s Delta' + 2 i K, at a radius or a pack.
  template <class T>
  [[nodiscard]] Split<T> shift(const T& r) const {
    const Real& a = equation_.kerr.a();
    return {Real(2 * equation_.s) * (r - equation_.kerr.mass()),
            2 * ((r * r + Real(a * a)) * equation_.omega.re - Real(a * equation_.m))};
  }

  RadialEquation<Real> equation_, ingoing_;
  Guarded<Real, HorizonSolution> in_;
  Guarded<Real, FarSolution> up_;
};

}  // namespace teuksep::detail
