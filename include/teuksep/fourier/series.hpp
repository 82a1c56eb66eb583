// Fourier series in theta of Sigma^-i and of rho^i rhobar^j, truncated at order k as in Eq. (114) of Spiers:
//     F = c_0 + 2 sum_(n = 1)^k c_n cos(n theta).
// Both rest on zeta = (r + w) (1 - i q z) (1 - i q / z) / 2, with z = e^(i theta), w = sqrt(r^2 + a^2) and
// q = a / (r + w). No difference of r and w occurs, so large radii need no extra digits.
#pragma once

#include <utility>
#include <vector>

#include "teuksep/core/kerr.hpp"
#include "teuksep/fourier/decay.hpp"
#include "teuksep/harmonics/expansion.hpp"

namespace teuksep {

namespace detail {

/// The coefficients of Y_l0 in c_0 + 2 sum_n c_n cos(n theta), by Clenshaw's rule with cos(theta) as a matrix.
template <class Real, class Number>
std::vector<Number> cosines_to_harmonics(const std::vector<Number>& c) {
  std::vector<Number> older;
  std::vector<Number> old;
  const Number unit(Real(sqrt(Real(4 * pi<Real>()))));
  for (int n = static_cast<int>(c.size()) - 1; n >= 0; --n) {
    std::vector<Number> next = multiply_by_cos<Real>(0, 0, old);
    if (n > 0)
      for (Number& x : next) x += x;
    for (std::size_t l = 0; l < older.size(); ++l) next[l] -= older[l];
    next[0] += Number(n > 0 ? 2 : 1) * unit * c[n];
    older = std::exchange(old, std::move(next));
  }
  return old;
}

/// c_n of Sigma^-power for n up to `order`. Odd n vanish, and the rest are sums of positive terms:
///     c_2n = (-q^2)^n (r w)^-i sum_(j < i) binom(n + i - 1, n + j) binom(i - 1 + j, j) x^j,  x = a^2 q^2 / (4 r w).
template <class Real>
std::vector<Real> sigma_coefficients(const Real& a, const Real& r, int power, int order) {
  std::vector<Real> c(order + 1);
  if (power == 0) {
    c[0] = 1;
    return c;
  }
  const Real w = sqrt(Real(r * r + a * a));
  const Real q = a / (r + w);
  const Real x = a * a * q * q / (4 * r * w);
  Real leading = integer_power<Real>(r * w, -power);
  for (int n = 0; 2 * n <= order; ++n) {
    Real sum = 1;
    for (int j = power - 2; j >= 0; --j) sum = 1 + sum * x * ((power - 1 - j) * (power + j)) / ((n + j + 1) * (j + 1));
    c[2 * n] = leading * sum;
    leading *= -q * q * (n + power) / (n + 1);
  }
  return c;
}

/// c_n of rho^i rhobar^j: the correlation of the Taylor coefficients of (1 - i q z)^-i (1 + i q z)^-j.
template <class Real>
std::vector<Complex<Real>> rho_coefficients(const Real& a, const Real& r, int i, int j, int order, int depth) {
  const Real outer = r + sqrt(Real(r * r + a * a));
  const Real q = a / outer;
  std::vector<Real> g{1, (i - j) * q};  // the coefficient of (i z)^k
  for (int k = 1; k < order + depth; ++k) g.push_back(q * ((i - j) * g[k] + (i + j + k - 1) * q * g[k - 1]) / (k + 1));
  std::vector<Complex<Real>> c(order + 1);
  Complex<Real> factor(integer_power<Real>(-2 / outer, i + j));
  for (int n = 0; n <= order; ++n, factor *= Complex<Real>(0, 1)) {
    Real sum = 0;
    for (int k = depth; k >= 0; --k) sum += parity(k) * g[k] * g[k + n];
    c[n] = factor * Complex<Real>(sum);
  }
  return c;
}

}  // namespace detail

/// The series of rho^i rhobar^j at one radius. Sigma^-i is the case j = i.
template <RealNumber Real>
class FourierSeries {
 public:
  using Value = Complex<Real>;

  /// The series of rho^i rhobar^j to the given order.
  static FourierSeries of_rho(const Kerr<Real>& kerr, const Real& r, detail::WholeNumber i, detail::WholeNumber j,
                              detail::WholeNumber order) {
    detail::require_radius(r);
    detail::require_range("the power of rho", i, -limits::rho_power, limits::rho_power);
    detail::require_range("the power of rhobar", j, -limits::rho_power, limits::rho_power);
    detail::require_range("the Fourier order k", order, 0, limits::fourier_order);
    const Real& a = kerr.a();
    // The coefficients past the order go into the error bound.
    const int depth = 2 + std::abs(int{i}) + std::abs(int{j}) +
                      detail::decay_length(static_cast<double>(a), static_cast<double>(r),
                                           std::abs(int{i}) + std::abs(int{j}), detail::log_epsilon<Real>());
    FourierSeries series;
    series.order_ = order;
    if (i == j && i >= 0) {
      const std::vector<Real> real = detail::sigma_coefficients(a, r, i, order + depth);
      series.coefficients_.resize(real.size());
      for (std::size_t n = 0; n < real.size(); ++n) series.coefficients_[n] = Value(real[n]);
    } else {
      series.coefficients_ = detail::rho_coefficients(a, r, i, j, order + depth, depth);
    }
    const Real w = detail::square_root(Real(r * r + a * a));
    series.least_ = detail::integer_power(i + j > 0 ? w : r, -i - j);
    detail::require(series.least_ > 0 && detail::is_finite(series.coefficients_[0]), "the power ", i + j,
                    " of rho must lie in the range of Real at r = ", r);
    return series;
  }

  /// The paper's F[Sigma^-power, order].
  static FourierSeries of_sigma(const Kerr<Real>& kerr, const Real& r, detail::WholeNumber power,
                                detail::WholeNumber order) {
    return of_rho(kerr, r, power, power, order);
  }

  /// The least order at which error_bound() of rho^i rhobar^j is at most the tolerance.
  static int least_order(const Kerr<Real>& kerr, const Real& r, detail::WholeNumber i, detail::WholeNumber j,
                         const Real& tolerance) {
    detail::require(tolerance > 0, "the tolerance ", tolerance, " must be positive");
    for (int reach = 16;; reach = std::min(4 * reach, limits::fourier_order)) {
      FourierSeries series = of_rho(kerr, r, i, j, reach);
      if (series.error_bound() <= tolerance) {
        Real bound = series.error_bound();
        for (; reach > 0; --reach)
          if ((bound += series.term_bound(reach)) > tolerance) break;
        return reach;
      }
      detail::require<NotConverged>(reach < limits::fourier_order, "the Fourier series at r = ", r,
                                    " does not reach the tolerance ", tolerance, " by order ", reach);
    }
  }

  [[nodiscard]] int order() const { return order_; }  ///< k

  /// c_n.
  [[nodiscard]] const Value& coefficient(detail::WholeNumber n) const {
    detail::require_range("n", n, 0, order_);
    return coefficients_[n];
  }

  /// A bound on the relative error of truncation, at every theta.
  [[nodiscard]] Real error_bound() const {
    Real sum = 0;
    for (int n = static_cast<int>(coefficients_.size()) - 1; n > order_; --n) sum += term_bound(n);
    return sum;
  }

  /// The value of the truncated series.
  Value operator()(const Real& theta) const {
    detail::require_finite("theta", theta);
    Value sum(0);
    for (int n = order_; n > 0; --n) sum += coefficients_[n] * Value(Real(2 * detail::phase<Real>(n * theta).real()));
    return sum + coefficients_[0];
  }

  /// The truncated series as a sum of Y_l0 with l up to the order.
  [[nodiscard]] Expansion<0, Real> harmonics() const {
    const std::vector<Value> kept(coefficients_.begin(), coefficients_.begin() + order_ + 1);
    Expansion<0, Real> result;
    int l = 0;
    for (const Value& c : detail::cosines_to_harmonics<Real>(kept)) result.add(l++, 0, c);
    return result;
  }

 private:
  FourierSeries() = default;
  [[nodiscard]] Real term_bound(int n) const { return 2 * Real(abs(coefficients_[n])) / least_; }

  int order_ = 0;
  Real least_ = 1;  // the least modulus of the function over theta
  std::vector<Value> coefficients_;
};

}  // namespace teuksep
