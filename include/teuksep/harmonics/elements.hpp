// Matrix elements in the basis sY_lm at fixed m: the ladder operators are diagonal in l, and cos(theta) and
// sin(theta) are tridiagonal. An element that involves a harmonic with l < max(|s|, |m|) is zero.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "teuksep/core/limits.hpp"
#include "teuksep/core/real.hpp"

namespace teuksep::detail {

constexpr int lowest_l(int s, int m) { return std::max({s, -s, m, -m}); }

inline void require_harmonic(int s, int l, int m) {
  require_range("l", l, 0, limits::l);
  require(-l <= s && s <= l, "l = ", l, " must be at least |s|, with s = ", s);
  require(-l <= m && m <= l, "l = ", l, " must be at least |m|, with m = ", m);
}

/// The factor by which edth (step = 1) or edth' (step = -1) turns sY_lm into (s + step)Y_lm.
template <class Real>
Real ladder_element(int s, int step, int l) {
  if (l < lowest_l(s, s + step)) return 0;
  return -step * root<Real>((l - step * s) * (l + step * s + 1LL));
}

/// The factor of `inner` steps along the ladder and then `outer` steps. Their signs give the directions.
template <class Real>
Real ladder_word(int s, int inner, int outer, int l) {
  Real factor = 1;
  for (const int steps : {inner, outer}) {
    const int step = steps < 0 ? -1 : 1;
    for (int k = 0; k != steps; k += step, s += step) factor *= ladder_element<Real>(s, step, l);
  }
  return factor;
}

/// The coefficient of sY_(row)m in cos(theta) sY_(column)m.
template <class Real>
Real cos_element(int s, int m, int row, int column) {
  if (std::min(row, column) < lowest_l(s, m) || std::abs(row - column) > 1) return 0;
  const long long l = std::max(row, column);
  if (row == column) return l == 0 ? Real(0) : Real(Real(-m * s) / Real(l * (l + 1)));
  return root<Real>((l - m) * (l + m) * (l - s) * (l + s), (4 * l * l - 1) * l * l);
}

/// The coefficient of (s + step)Y_(row)m in sin(theta) sY_(column)m, for step = 1 or -1.
template <class Real>
Real sin_element(int s, int step, int m, int row, int column) {
  if (step < 0) {  // the transpose of raising from s - 1
    std::swap(row, column);
    --s;
  }
  if (column < lowest_l(s, m) || row < lowest_l(s + 1, m) || std::abs(row - column) > 1) return 0;
  const long long l = std::max(row, column);
  if (row == column) return m * root<Real>((l - s) * (l + s + 1)) / Real(l * (l + 1));
  const long long n = row > column ? l + s : l - s - 1;
  return (row - column) * root<Real>((l - m) * (l + m) * n * (n + 1), (4 * l * l - 1) * l * l);
}

/// Applies a tridiagonal operator to coefficients that are indexed by l from zero. The result is one longer.
template <class Number, class Element>
std::vector<Number> apply_tridiagonal(const std::vector<Number>& x, const Element& element) {
  std::vector<Number> y(x.size() + 1);
  for (int l = 0; l < static_cast<int>(x.size()); ++l) {
    if (x[l] == Number(0)) continue;
    for (int row = std::max(l - 1, 0); row <= l + 1; ++row) y[row] += Number(element(row, l)) * x[l];
  }
  return y;
}

template <class Real, class Number>
std::vector<Number> multiply_by_cos(int s, int m, const std::vector<Number>& x) {
  return apply_tridiagonal(x, [&](int row, int column) { return cos_element<Real>(s, m, row, column); });
}

template <class Real, class Number>
std::vector<Number> multiply_by_sin(int s, int step, int m, const std::vector<Number>& x) {
  return apply_tridiagonal(x, [&](int row, int column) { return sin_element<Real>(s, step, m, row, column); });
}

}  // namespace teuksep::detail
