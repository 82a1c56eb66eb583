// Wigner 3j symbols of integer arguments, Clebsch-Gordan coefficients, and the coupling of two harmonics.
// A family in j1 comes from the recurrence of Schulten and Gordon, run inwards from both ends so that it always
// follows the growing solution.
#pragma once

#include <vector>

#include "teuksep/harmonics/elements.hpp"

namespace teuksep {

/// Values for consecutive j. All others vanish by a selection rule.
template <RealNumber Real>
struct CouplingFamily {
  int first = 0;
  std::vector<Real> values;

  [[nodiscard]] int last() const { return first + static_cast<int>(values.size()) - 1; }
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

  [[nodiscard]] Real a(const Real& j) const {
    const Real square = j * j;
    return sqrt(Real((square - difference_squared) * (sum_squared - square) * (square - m_squared)));
  }
  [[nodiscard]] Real b(const Real& j) const { return (2 * j + 1) * (b_constant + j * (j + 1) * b_slope); }
};

/// Keeps the values from `begin` to `end` clear of overflow.
template <class Real>
void rescale_if_large(const Real& newest, Real* begin, Real* end) {
  if (abs(newest) > 0x1p200) [[unlikely]]
    std::for_each(begin, end, [](Real& x) { x *= 0x1p-200; });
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
    const Real above = rule.a(j + 1);
    const Real scale = -1 / (j * above);
    f[k + 1] = (scale * rule.b(j)) * f[k] + (scale * (j + 1) * below) * f[k - 1];
    below = above;
    rescale_if_large(f[k + 1], f, f + k + 2);
  }
  return k;
}

/// Fills f downwards from its end to the index `stop`.
template <class Real>
void wigner_downwards(const WignerRecurrence<Real>& rule, int first, int size, int stop, Real* f) {
  Real above = 0;
  Real previous = 0;
  Real current = 1;
  Real j = first + size - 1;
  f[size - 1] = 1;
  for (int k = size - 1; k > stop; --k, j -= 1) {
    const Real below = rule.a(j);
    const Real scale = -1 / ((j + 1) * below);
    f[k - 1] = (scale * rule.b(j)) * current + (scale * j * above) * previous;
    rescale_if_large(f[k - 1], f + k - 1, f + size);
    previous = f[k];
    current = f[k - 1];
    above = below;
  }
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
  Real even = 0;
  Real odd = 0;  // two sums, so that the additions overlap
  for (int n = 0; n < size; n += 2) {
    even += (2 * (first + n) + 1) * f[n] * f[n];
    if (n + 1 < size) odd += (2 * (first + n) + 3) * f[n + 1] * f[n + 1];
  }
  const Real scale = detail::parity(j2 - j3 - m1) / detail::square_root(Real(even + odd));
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
