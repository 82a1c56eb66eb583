// Wigner 3j symbols of integer arguments, Clebsch-Gordan coefficients, and the coupling of two harmonics.
// A family in j1 comes from the recurrence of Schulten and Gordon, run inwards from both ends so that it always
// follows the growing solution. The coupling is Eq. (37) of Spiers.
#pragma once

#include <vector>

#include "teuksep/core/pack.hpp"
#include "teuksep/harmonics/elements.hpp"

namespace teuksep {

/// Values for consecutive j. All others vanish by a selection rule.
template <RealNumber Real>
struct CouplingFamily {
  int first = 0;             ///< the j of values[0]
  std::vector<Real> values;  ///< by j, from `first` on

  /// The j of the last value.
  [[nodiscard]] int last() const { return first + static_cast<int>(values.size()) - 1; }
  /// The value at any j.
  Real operator()(detail::WholeNumber j) const { return j < first || j > last() ? Real(0) : values[j - first]; }
};

namespace detail {

inline void require_momentum(int j, int m) {
  require_range("j", j, 0, limits::wigner_j);
  require(-j <= m && m <= j, "m = ", m, " must satisfy |m| <= j = ", j);
}

/// j A(j + 1) f(j + 1) + B(j) f(j) + (j + 1) A(j) f(j - 1) = 0, with f(j) the symbol at j1 = j.
template <class Real>
struct WignerRecurrence {
  Real difference_squared, sum_squared, m_squared, b_constant, b_slope;

  WignerRecurrence(long long j2, long long j3, long long m2, long long m3)
      : difference_squared((j2 - j3) * (j2 - j3)),
        sum_squared((j2 + j3 + 1) * (j2 + j3 + 1)),
        m_squared((m2 + m3) * (m2 + m3)),
        b_constant((m2 + m3) * (j2 * (j2 + 1) - j3 * (j3 + 1))),
        b_slope(m3 - m2) {}

  /// At a number or at a pack of them.
  template <class Number>
  [[nodiscard]] Number a_squared(const Number& j) const {
    const Number square = j * j;
    return (square - difference_squared) * (sum_squared - square) * (square - m_squared);
  }
  [[nodiscard]] Real a(const Real& j) const { return sqrt(a_squared(j)); }
  template <class Number>
  [[nodiscard]] Number b(const Number& j) const {
    return (2 * j + 1) * (b_constant + j * (j + 1) * b_slope);
  }
};

/// Keeps the values from `begin` to `end` clear of overflow. Says whether it changed them.
template <class Real>
bool rescale_if_large(const Real& newest, Real* begin, Real* end) {
  if (abs(newest) <= 0x1p200) [[likely]]
    return false;
  std::for_each(begin, end, [](Real& x) { x *= 0x1p-200; });
  return true;
}

/// Fills f upwards for as long as it grows. Returns the last index written, which is at least 1.
template <class Real>
int wigner_upwards(const WignerRecurrence<Real>& rule, int first, int size, Real* f) {
  Real below = rule.a(Real(first + 1));
  f[0] = 1;
  f[1] = first == 0 ? Real(-rule.b_slope / below) : Real(-rule.b(Real(first)) / (first * below));
  int k = 1;
  for (; k + 1 < size && abs(f[k]) > abs(f[k - 1]); ++k) {
    const Real j = first + k;
    const Real above = rule.a(Real(j + 1));
    const Real scale = -1 / (j * above);
    f[k + 1] = (scale * rule.b(j)) * f[k] + (scale * (j + 1) * below) * f[k - 1];
    below = above;
    rescale_if_large(f[k + 1], f, f + k + 2);
  }
  return k;
}

/// Fills f downwards from its end to the index `stop`. The roots and divisions are taken for a pack of j at a time.
template <class Real, int = vector_bytes>
void wigner_downwards(const WignerRecurrence<Real>& rule, int first, int size, int stop, Real* f) {
  constexpr int width = Lanes<Real>::width;
  Real above = 0;
  Real previous = 0;
  Real current = f[size - 1] = 1;
  Pack<Real> j{};
  for (int lane = 0; lane < width; ++lane) Lanes<Real>::set(j, lane, Real(first + size - 1 - lane));
  for (int k = size - 1; k > stop; j -= Real(width)) {
    const Pack<Real> own = larger<Real>(j, broadcast<Real>(first + 1));  // lanes past the end stay finite
    const Pack<Real> below = Lanes<Real>::root(rule.a_squared(own));
    const Pack<Real> scale = -1 / ((own + 1) * below);
    const Pack<Real> near = scale * rule.b(own);
    const Pack<Real> far = scale * own;
#pragma GCC unroll 8
    for (int lane = 0; lane < width; ++lane) {
      if (k == stop) break;
      Real next = (Lanes<Real>::get(far, lane) * above) * previous;
      next += Lanes<Real>::get(near, lane) * current;
      previous = current;
      f[--k] = current = next;
      above = Lanes<Real>::get(below, lane);
    }
    if (rescale_if_large(Real(abs(current) + abs(previous)), f + k, f + size)) current = f[k], previous = f[k + 1];
  }
}

/// The sum of (2j + 1) f(j)^2.
template <class Real, int = vector_bytes>
Real wigner_norm(int first, int size, const Real* f) {
  constexpr int width = Lanes<Real>::width;
  Pack<Real> weight{};
  Pack<Real> sums{};
  for (int lane = 0; lane < width; ++lane) Lanes<Real>::set(weight, lane, Real(2 * (first + lane) + 1));
  int n = 0;
  for (; n + width <= size; n += width, weight += Real(2 * width)) {
    const Pack<Real> x = Lanes<Real>::load({.real = f}, n, width).re;
    sums += weight * x * x;
  }
  Real sum = 0;
  for (; n < size; ++n) sum += (2 * (first + n) + 1) * f[n] * f[n];
  for (int lane = 0; lane < width; ++lane) sum += Lanes<Real>::get(sums, lane);
  return sum;
}

}  // namespace detail

/// The symbols (j1 j2 j3; -m2-m3 m2 m3) for every j1.
template <RealNumber Real>
CouplingFamily<Real> wigner_3j_family(int j2, int j3, int m2, int m3) {
  detail::require_momentum(j2, m2);
  detail::require_momentum(j3, m3);
  const int m1 = -m2 - m3;
  const int first = detail::lowest_l(j2 - j3, m1);
  const int size = j2 + j3 - first + 1;
  CouplingFamily<Real> family{first, std::vector<Real>(size, Real(1))};
  Real* f = family.values.data();
  if (size > 1) {
    const detail::WignerRecurrence<Real> rule(j2, j3, m2, m3);
    const int k = detail::wigner_upwards(rule, first, size, f);
    const Real lower = f[k - 1];
    const Real upper = f[k];
    detail::wigner_downwards(rule, first, size, k - 1, f);
    const Real match = (lower * f[k - 1] + upper * f[k]) / (lower * lower + upper * upper);
    for (int n = 0; n < k - 1; ++n) f[n] *= match;
  }
  const Real scale = detail::parity(j2 - j3 - m1) / detail::square_root(detail::wigner_norm(first, size, f));
  for (int n = 0; n < size; ++n) f[n] *= scale;
  // Two equal columns and an odd j1 + j2 + j3 give zero.
  if (m1 == m2 && j2 >= first && j3 % 2 == 1) f[j2 - first] = 0;
  if (m1 == m3 && j3 >= first && j2 % 2 == 1) f[j3 - first] = 0;
  return family;
}

/// The symbol (j1 j2 j3; m1 m2 m3). It costs as much as its family.
template <RealNumber Real>
Real wigner_3j(int j1, int j2, int j3, int m1, int m2, int m3) {
  detail::require_momentum(j1, m1);
  const CouplingFamily<Real> family = wigner_3j_family<Real>(j2, j3, m2, m3);
  return m1 + m2 + m3 == 0 ? family(j1) : Real(0);
}

/// <j1 m1 j2 m2 | j m>.
template <RealNumber Real>
Real clebsch_gordan(int j1, int m1, int j2, int m2, int j, int m) {
  detail::require_momentum(j, m);
  const Real symbol = wigner_3j<Real>(j, j1, j2, -m, m1, m2);
  return detail::parity(j1 - j2 + m) * detail::root<Real>(2 * j + 1) * symbol;
}

/// The coefficients C in s1Y_l1m1 s2Y_l2m2 = sum_l C(l) (s1 + s2)Y_l(m1 + m2).
template <RealNumber Real>
CouplingFamily<Real> coupling_family(int s1, int l1, int m1, int s2, int l2, int m2) {
  detail::require_momentum(l1, s1);
  detail::require_momentum(l2, s2);
  const CouplingFamily<Real> spins = wigner_3j_family<Real>(l1, l2, -s1, -s2);
  CouplingFamily<Real> family = wigner_3j_family<Real>(l1, l2, m1, m2);
  const Real scale = Real((2 * l1 + 1) * (2 * l2 + 1)) / (4 * detail::pi<Real>());
  for (int l = family.first; l <= family.last(); ++l)
    family.values[l - family.first] *=
        detail::parity(s1 + s2 + m1 + m2) * detail::square_root(Real((2 * l + 1) * scale)) * spins(l);
  return family;
}

/// The integral of conj(sY_lm) s1Y_l1m1 s2Y_l2m2 over the sphere where s = s1 + s2, and zero otherwise.
template <RealNumber Real>
Real coupling(int s, int l, int m, int s1, int l1, int m1, int s2, int l2, int m2) {
  detail::require_momentum(l, s);
  detail::require_momentum(l, m);
  const CouplingFamily<Real> family = coupling_family<Real>(s1, l1, m1, s2, l2, m2);
  return s == s1 + s2 && m == m1 + m2 ? family(l) : Real(0);
}

// The same with indices such as 2.0. A fraction is refused.

template <RealNumber Real, class... Index>
  requires(sizeof...(Index) == 4 && detail::AnyFloating<Index...>)
CouplingFamily<Real> wigner_3j_family(Index... indices) {
  return wigner_3j_family<Real>(detail::whole(indices)...);
}

template <RealNumber Real, class... Index>
  requires(sizeof...(Index) == 6 && detail::AnyFloating<Index...>)
Real wigner_3j(Index... indices) {
  return wigner_3j<Real>(detail::whole(indices)...);
}

template <RealNumber Real, class... Index>
  requires(sizeof...(Index) == 6 && detail::AnyFloating<Index...>)
Real clebsch_gordan(Index... indices) {
  return clebsch_gordan<Real>(detail::whole(indices)...);
}

template <RealNumber Real, class... Index>
  requires(sizeof...(Index) == 6 && detail::AnyFloating<Index...>)
CouplingFamily<Real> coupling_family(Index... indices) {
  return coupling_family<Real>(detail::whole(indices)...);
}

template <RealNumber Real, class... Index>
  requires(sizeof...(Index) == 9 && detail::AnyFloating<Index...>)
Real coupling(Index... indices) {
  return coupling<Real>(detail::whole(indices)...);
}

}  // namespace teuksep
