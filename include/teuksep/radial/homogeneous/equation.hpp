// The radial Teukolsky equation in null coordinates, where its coefficients are polynomials:
//     Delta g'' + P g' + Q g = 0,    P = (s + 1) Delta' + 2 i K,    Q = 2 i (2 s + 1) omega r - lambda.
// g is the Kinnersley mode in outgoing coordinates. In ingoing ones, Delta^s times that mode obeys the same equation
// with (-s, -m, -omega, lambda + 2 s).
#pragma once

#include <array>
#include <vector>

#include "teuksep/core/kerr.hpp"
#include "teuksep/core/limits.hpp"
#include "teuksep/core/split_complex.hpp"

namespace teuksep::detail {

template <class Real>
double size_of_number(const Split<Real>& z) {
  return std::abs(static_cast<double>(z.re)) + std::abs(static_cast<double>(z.im));
}

/// sum_n terms[n] t^n with t = (r - centre) / step, times 2^exponent.
template <class Real>
struct LocalSeries {
  std::vector<Split<Real>> terms;
  Real centre = 0, step = 0;
  int exponent = 0;
  double error = 0;  ///< relative, in units of epsilon
  double other = 0;  ///< the share of the other solution, likewise

  [[nodiscard]] Split<Real> value(const Real& r) const {
    const Real t = (r - centre) / step;
    Split<Real> sum;
    for (std::size_t n = terms.size(); n-- > 0;) sum = sum.times(t) + terms[n];
    return sum;
  }

  /// At one radius, or at a pack of them.
  template <class T>
  [[nodiscard]] std::array<Split<T>, 2> value_and_slope(const T& r) const {
    const T t = (r - centre) / step;
    Split<T> sum;
    Split<T> slope;
    for (std::size_t n = terms.size(); n-- > 0;) {
      slope = slope.times(t) + sum;
      sum = sum.times(t);
      sum += terms[n];
    }
    return {sum, slope.times(Real(1 / step))};
  }

  [[nodiscard]] bool covers(const Real& r) const { return (r - centre) * (centre + step - r) >= 0; }

  /// The first Taylor coefficients about r, by synthetic division.
  [[nodiscard]] std::vector<Split<Real>> about(const Real& r, int count) const {
    const Real t = (r - centre) / step;
    std::vector<Split<Real>> c = terms;
    c.resize(std::max<std::size_t>(c.size(), count));
    Real scale = 1;
    for (int k = 0; k < count; ++k, scale /= step) {
      for (int n = static_cast<int>(c.size()) - 2; n >= k; --n) c[n].add_product(t, c[n + 1]);
      c[k] = c[k].times(scale);
    }
    c.resize(count);
    return c;
  }
};

template <class Real>
class RadialEquation {
 public:
  using Z = Split<Real>;

  /// Delta, P and Q as polynomials in the distance from a point.
  struct Coefficients {
    std::array<Z, 3> delta, p;
    std::array<Z, 2> q;
  };

  RadialEquation(const Kerr<Real>& kerr, int s, int m, const Z& omega, const Z& lambda)
      : kerr(kerr), s(s), m(m), omega(omega), lambda(lambda) {}

  /// The equation in the other null coordinates.
  [[nodiscard]] RadialEquation reversed() const { return {kerr, -s, -m, -omega, lambda + Z{Real(2 * s)}}; }

  [[nodiscard]] bool is_static() const { return omega.re == 0 && omega.im == 0; }

  /// For the k-th derivative u of g, which obeys Delta u'' + P_k u' + Q_k u + drive(k) g^(k - 1) = 0.
  [[nodiscard]] Coefficients at(const Z& r, int k = 0) const {
    const Z outer = r - Z{kerr.outer_horizon()};
    const Z inner = r - Z{kerr.inner_horizon()};
    const Z w = wave();
    const Z slope = outer + inner;
    const Z p1 = Z{Real(2 * s + 2)} + (w * r).times(Real(2));
    const Z p0 =
        slope.times(Real(s + 1 + k)) + w * (r * r + Z{Real(kerr.a() * kerr.a())}) - Z{0, Real(2 * m * kerr.a())};
    const Z q0 = (w * r).times(Real(2 * s + 1)) - lambda + p1.times(Real(k)) + Z{Real(k * (k - 1))};
    return {{outer * inner, slope, Z{1}}, {p0, p1 + Z{Real(2 * k)}, w}, {q0, w.times(Real(2 * s + 1 + 2 * k))}};
  }
  [[nodiscard]] Z drive(int k) const { return wave().times(Real(k * (2 * s + k))); }

  /// 2 i omega.
  [[nodiscard]] Z wave() const { return {-2 * omega.im, 2 * omega.re}; }

  /// The terms c_n h^n of a Taylor series from c_0 and c_1: `count` of them, or all that are above rounding.
  /// `driven` is drive(k) times the terms of the derivative before.
  static std::vector<Z> series(const Coefficients& x, const Z& h, const Z& value, const Z& slope, int count = 0,
                               const std::vector<Z>& driven = {}) {
    const Z first = -(h * x.delta[0].inverse());
    const Z second = first * h;
    const std::array<Z, 2> next{first * x.delta[1], first * x.p[0]};
    const std::array<Z, 3> own{second, second * x.p[1], second * x.q[0]};
    const std::array<Z, 2> before{second * h * x.p[2], second * h * x.q[1]};
    std::vector<Z> d(count > 0 ? std::max(count, 2) : std::numeric_limits<Real>::digits);
    d[0] = value;
    d[1] = slope * h;
    const Real floor =
        count > 0 ? Real(-1) : Real(epsilon<Real>() * epsilon<Real>() * (d[0].norm() + d[1].norm()) / 4096);
    for (int n = 0, small = 0;; d.resize(2 * d.size())) {
      std::array<Z, 3> last{n > 0 ? d[n - 1] : Z{}, d[n], d[n + 1]};
      for (; n + 2 < std::ssize(d) && small < 3; ++n) {
        const Real k = n;
        Z sum = (before[0].times(Real(k - 1)) + before[1]) * last[0];
        if (n < std::ssize(driven)) sum.add_product(second, driven[n]);
        sum.add_product((own[0].times(Real(k - 1)) + own[1]).times(k) + own[2], last[1]);
        const Real scale = 1 / ((k + 1) * (k + 2));
        sum = sum.times(scale);
        sum.add_product((next[0].times(k) + next[1]).times(Real((k + 1) * scale)), last[2]);
        last = {last[1], last[2], d[n + 2] = sum};
        small = sum.norm() <= floor ? small + 1 : 0;
      }
      if (count > 0 || small == 3) {
        d.resize(n + 2);
        return d;
      }
      require<NotConverged>(n < most_terms, "a series of the radial equation does not converge");
    }
  }

  /// The inverse of the length over which a solution can change, if the wave e^(-2 i omega r) counts this much.
  static double rate(const Coefficients& x, double wave_weight = 1) {
    const double delta = size_of_number(x.delta[0]);
    return wave_weight * size_of_number(x.p[0]) / delta + std::sqrt(size_of_number(x.q[0]) / delta);
  }

  /// A step over which a Taylor series converges quickly, and its terms hardly cancel.
  [[nodiscard]] double step(const Z& r, const Coefficients& x, double wave_weight = 1) const {
    const auto distance = [&](const Real& horizon) { return std::sqrt(static_cast<double>((r - Z{horizon}).norm())); };
    return std::min(0.35 * std::min(distance(kerr.outer_horizon()), distance(kerr.inner_horizon())),
                    3.5 / rate(x, wave_weight));
  }

  static constexpr int most_terms = 20 * std::numeric_limits<Real>::digits;

  Kerr<Real> kerr;
  int s, m;
  Z omega, lambda;
};

/// The equation of the same mode at -s.
template <class Real>
RadialEquation<Real> opposite_spin(const RadialEquation<Real>& x) {
  return {x.kerr, -x.s, x.m, x.omega, x.lambda + Split<Real>{Real(2 * x.s)}};
}

}  // namespace teuksep::detail
