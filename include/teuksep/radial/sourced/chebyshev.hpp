// Chebyshev series sum_n c_n T_n(t) on -1 <= t <= 1.
#pragma once

#include <vector>

#include "teuksep/core/split_complex.hpp"

namespace teuksep::detail {

template <class Real>
using ChebyshevSeries = std::vector<Split<Real>>;

/// The Gauss points, which include neither end, and the series through values there.
template <class Real>
class ChebyshevNodes {
 public:
  explicit ChebyshevNodes(int count) : count_(count) {
    for (int k = 0; k < 4 * count; ++k) cosines_.push_back(cos(Real(pi<Real>() * k / (2 * count))));
  }

  [[nodiscard]] int count() const { return count_; }

  /// (1 + t) / 2 at node k, counted from t = -1.
  [[nodiscard]] Real share(int k) const {
    return integer_power<Real>(sin(Real(pi<Real>() * (2 * k + 1) / (4 * count_))), 2);
  }

  [[nodiscard]] ChebyshevSeries<Real> interpolate(const std::vector<Split<Real>>& values) const {
    ChebyshevSeries<Real> c(count_);
    for (int n = 0; n < count_; ++n) {
      for (int k = 0; k < count_; ++k) c[n].add_product(cosines_[n * (2 * k + 1) % (4 * count_)], values[k]);
      c[n] = c[n].times(Real(Real(n == 0 ? 1 : 2 * parity(n)) / count_));
    }
    return c;
  }

 private:
  int count_;
  std::vector<Real> cosines_;
};

/// Clenshaw's recurrence.
template <class Real>
Split<Real> chebyshev_value(const ChebyshevSeries<Real>& c, const Real& t) {
  Split<Real> last;
  Split<Real> before;
  for (std::size_t n = c.size(); n-- > 1;) {
    const Split<Real> next = last.times(Real(2 * t)) - before + c[n];
    before = last;
    last = next;
  }
  return c.empty() ? last : last.times(t) - before + c[0];
}

template <class Real>
ChebyshevSeries<Real> chebyshev_derivative(const ChebyshevSeries<Real>& c) {
  if (c.size() < 2) return {};
  ChebyshevSeries<Real> d(c.size() + 1);
  for (std::size_t n = c.size() - 1; n > 0; --n) d[n - 1] = d[n + 1] + c[n].times(Real(2 * n));
  d[0] = d[0].times(Real(0.5));
  d.resize(c.size() - 1);
  return d;
}

/// The integral whose first coefficient is given.
template <class Real>
ChebyshevSeries<Real> chebyshev_integral(const ChebyshevSeries<Real>& c, const Split<Real>& first) {
  ChebyshevSeries<Real> sum{first};
  for (std::size_t n = 1; n <= c.size(); ++n) {
    const Split<Real> below = n == 1 ? c[0] + c[0] : c[n - 1];
    sum.push_back((n + 1 < c.size() ? below - c[n + 1] : below).times(Real(1 / Real(2 * n))));
  }
  return sum;
}

/// The sum of |Re| + |Im| over the last coefficients, or over all. That bounds the series.
template <class Real>
Real chebyshev_size(const ChebyshevSeries<Real>& c, std::size_t last = -1) {
  Real sum = 0;
  for (std::size_t n = c.size() - std::min(last, c.size()); n < c.size(); ++n) sum += abs(c[n].re) + abs(c[n].im);
  return sum;
}

}  // namespace teuksep::detail
