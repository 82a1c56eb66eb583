// The solutions of the radial equation that are simple at its two ends: a power series at r+, and one in 1 / r.
#pragma once

#include <optional>

#include "teuksep/core/taylor.hpp"
#include "teuksep/radial/homogeneous/equation.hpp"

namespace teuksep::detail {

/// The power of r - r+ with which the analytic solution starts. It is 0, unless P(r+) / (r+ - r-) is 0, -1, -2 and so
/// on, as it is where K(r+) = 0 and s < 0.
template <class Real>
int horizon_power(const RadialEquation<Real>& equation) {
  const typename RadialEquation<Real>::Coefficients x = equation.at({equation.kerr.outer_horizon()});
  const double n = std::round(-static_cast<double>(x.p[0].re / x.delta[1].re));
  const bool is_pole = x.p[0].im == 0 && n >= 0 && 2 * n < RadialEquation<Real>::most_terms;
  return is_pole && n * x.delta[1].re + x.p[0].re == 0 ? static_cast<int>(n) + 1 : 0;
}

/// Near |a| = M the other solution can turn thousands of times next to the horizon. Within this distance it turns so
/// fast that the series at r+ falls below rounding before it diverges. A damped one would outgrow that rest.
template <class Real>
Real wave_zone(const RadialEquation<Real>& equation) {
  const Real turns = abs(equation.at({equation.kerr.outer_horizon()}).p[0].im);
  return equation.omega.im == 0 ? std::min<Real>(turns / (-3 * log_epsilon<Real>()), equation.kerr.mass() / 16)
                                : Real(0);
}

/// The solution that is analytic at r+, where it goes as Delta to the horizon_power. Unless a reach is given, it
/// is one over which the terms hardly cancel.
template <class Real>
LocalSeries<Real> horizon_series(const RadialEquation<Real>& equation, const std::optional<Real>& reach = {}) {
  using Z = Split<Real>;
  const Real& horizon = equation.kerr.outer_horizon();
  const typename RadialEquation<Real>::Coefficients x = equation.at({horizon});
  const Real gap = x.delta[1].re;
  const int first = horizon_power(equation);
  const double k_terms = size_of_number(equation.wave()) * static_cast<double>(2 * equation.kerr.mass() * horizon);
  for (Real h = reach.value_or(std::max<Real>(gap / 4, wave_zone(equation)));; h /= 2) {
    LocalSeries<Real> series{std::vector<Z>(first), horizon, h, 0, 1};
    std::vector<Z>& d = series.terms;
    d.push_back({integer_power<Real>(gap * h, first)});
    Z sum = d.back();
    double largest = size_of_number(sum);
    // The terms go on well below rounding, for the sake of high derivatives.
    for (int n = first, small = 0; small < 3 && n < RadialEquation<Real>::most_terms && largest < 1e100; ++n) {
      const Z divisor = (Z{Real(n * gap)} + x.p[0]).times(Real(n + 1));
      series.error = std::max(series.error, k_terms / size_of_number(divisor));
      Z next = (Z{Real(n * (n - 1))} + x.p[1].times(Real(n)) + x.q[0]) * d[n];
      if (n > 0) next.add_product((x.p[2].times(Real(n - 1)) + x.q[1]).times(h), d[n - 1]);
      d.push_back(-(next * divisor.inverse()).times(h));
      sum += d.back();
      largest = std::max(largest, size_of_number(d.back()));
      small = sqrt(d.back().norm()) * integer_power<Real>(n + 1, 8) < epsilon<Real>() * largest ? small + 1 : 0;
    }
    if (std::ssize(d) < RadialEquation<Real>::most_terms && (reach || largest < 8 * size_of_number(sum))) return series;
    require<NotConverged>(!reach && h > epsilon<Real>() * gap, "the series at the horizon does not converge");
  }
}

/// g = r^power sum_n a_n r^-n with a_0 = 1. The power is -2s - 1, or -l - s - 1 at omega = 0. The series is asymptotic,
/// and reaches the working precision from a radius on that it finds.
template <class Real>
class FarSeries {
  using Z = Split<Real>;

 public:
  FarSeries(const RadialEquation<Real>& equation, int l)
      : power_(-1 - equation.s - (equation.is_static() ? l : equation.s)) {
    radius_ = 4 * equation.kerr.outer_horizon();
    if (!equation.is_static()) radius_ = std::max<Real>(radius_, -log_epsilon<Real>() / sqrt(equation.wave().norm()));
    while (!converges(equation)) radius_ *= 1.25;
  }

  [[nodiscard]] const Real& radius() const { return radius_; }
  [[nodiscard]] int power() const { return power_; }

  /// The a_n up to this order.
  [[nodiscard]] Taylor<Real> coefficients(const RadialEquation<Real>& equation, int order) const {
    std::vector<Z> terms{Z{1}};
    Taylor<Real> series(1, order);
    for (int n = 1; n <= order; ++n) series[n] = join(add_term(equation.at({}), equation.is_static(), 1, terms));
    return series;
  }

  /// The k-th derivative at |r| >= radius(), over 2^exponent(r).
  [[nodiscard]] Z derivative(const Z& r, int k) const {
    const Z over_r = r.inverse();
    const Z t = over_r.times(radius_);
    Z sum;
    for (int n = static_cast<int>(terms_.size()) - 1; n >= 0; --n) {
      Z term = terms_[n];
      for (int j = 0; j < k; ++j) term = term * over_r.times(Real(power_ - n - j));
      term.add_product(sum, t);
      sum = term;
    }
    const Z mantissa = r.times(Real(ldexp(Real(1), -binary_exponent(r))));
    const Z factor = power_ < 0 ? mantissa.inverse() : mantissa;
    for (int n = std::abs(power_); n > 0; --n) sum = sum * factor;
    return sum;
  }
  [[nodiscard]] int exponent(const Z& r) const { return power_ * binary_exponent(r); }

 private:
  static int binary_exponent(const Z& r) { return std::ilogb(size_of_number(r)); }

  /// The factor of a_n in the equation, at `lower` powers of r below the highest that it reaches.
  [[nodiscard]] Z factor(const typename RadialEquation<Real>::Coefficients& x, int n, int lower) const {
    const Real k = power_ - n;
    Z sum = lower > 0 ? x.delta[3 - lower].times(Real(k * (k - 1))) : Z{};
    if (lower < 3) sum.add_product(k, x.p[2 - lower]);
    if (lower < 2) sum += x.q[1 - lower];
    return sum;
  }

  /// Appends the next a_n / unit^n.
  const Z& add_term(const typename RadialEquation<Real>::Coefficients& x, bool is_static, const Real& unit,
                    std::vector<Z>& terms) const {
    const int n = static_cast<int>(terms.size());
    const int leading = is_static ? 1 : 0;
    Z sum;
    Real scale = 1;
    for (int j = 1; j <= n && j + leading <= 3; ++j)
      sum.add_product(factor(x, n - j, j + leading), terms[n - j].times(scale /= unit));
    terms.push_back(-(sum * factor(x, n, leading).inverse()));
    return terms.back();
  }

  bool converges(const RadialEquation<Real>& equation) {
    const typename RadialEquation<Real>::Coefficients x = equation.at({});
    terms_ = {Z{1}};
    for (int n = 1, small = 0; small < 2; ++n) {
      add_term(x, equation.is_static(), radius_, terms_);
      if (!(size_of_number(terms_.back()) < 4) || n > RadialEquation<Real>::most_terms) return false;
      // The sixth derivative is held to the same precision.
      small = sqrt(terms_.back().norm()) * integer_power<Real>(n + 3, 6) < 720 * epsilon<Real>() ? small + 1 : 0;
    }
    return true;
  }

  int power_;
  Real radius_;
  std::vector<Z> terms_;  // a_n / radius^n
};

}  // namespace teuksep::detail
