// One spin-weighted spheroidal harmonic sS = sum_j b_j sY_jm, with sum_j b_j^2 = 1 and no conjugate.
#pragma once

#include "teuksep/spheroidal/continuation.hpp"

namespace teuksep {

namespace detail {

template <class Real>
void require_spheroidicity(const Complex<Real>& c, int l) {
  require_finite("c", c);
  require(abs(c) <= std::max<double>(limits::spheroidicity, l / 2.0) * (1 + 1e-14), "c = a omega = ", c,
          " must satisfy |c| <= ", limits::spheroidicity, ", or |c| <= l / 2 with l = ", l);
}

}  // namespace detail

/// One harmonic sS = sum_j b_j sY_jm at a real or complex c = a omega, with sum_j b_j^2 = 1 and no conjugate.
template <RealNumber Real>
class SpheroidalHarmonic {
 public:
  using Value = Complex<Real>;

  /// The label l and the sign are those reached continuously along the straight line from c = 0.
  SpheroidalHarmonic(detail::WholeNumber s, detail::WholeNumber l, detail::WholeNumber m, const Value& c)
      : s_(s), m_(m), c_(c) {
    detail::require_harmonic(s, l, m);
    detail::require_spheroidicity<Real>(c, l);
    pair_ = detail::SpheroidalSolver<Real>(s, m, detail::split<Real>(c)).solve(l);
  }

  /// The harmonic whose A is nearest to the guess, for sequences that leave that line. Its largest b_j has Re > 0.
  static SpheroidalHarmonic nearest(detail::WholeNumber s, detail::WholeNumber m, const Value& c, const Value& guess) {
    detail::require_finite("the guess", guess);
    detail::require(abs(guess) <= limits::l * (limits::l + 1), "the guess A = ", guess,
                    " must lie within l (l + 1) for l = ", limits::l);
    const int l = std::max(static_cast<int>(std::sqrt(static_cast<double>(abs(guess)))),
                           static_cast<int>(std::min<long long>(limits::l, std::max(std::llabs(s), std::llabs(m)))));
    detail::require_harmonic(s, l, m);
    detail::require_spheroidicity<Real>(c, l);
    return {detail::SpheroidalSolver<Real>(s, m, detail::split<Real>(c)).nearest(detail::split<Real>(guess)), s, m, c};
  }

  /// A, which is l (l + 1) - s (s + 1) at c = 0.
  [[nodiscard]] Value eigenvalue() const { return detail::join(pair_.value); }
  /// lambda = A + c^2 - 2 m c.
  [[nodiscard]] Value lambda() const { return eigenvalue() + c_ * (c_ - Value(2 * m_)); }

  /// The highest spherical harmonic that contributes at this precision.
  [[nodiscard]] int spherical_l_max() const { return pair_.rows.last; }
  /// b_j.
  [[nodiscard]] Value mixing(detail::WholeNumber j) const { return pair_.mixing(j, detail::lowest_l(s_, m_)); }

  /// sS(theta, phi), or a theta-derivative of it.
  Value operator()(const Real& theta, const Real& phi, detail::WholeNumber derivative = 0) const {
    return pair_.sum(detail::harmonic_values<Real>(s_, m_, pair_.rows.last, theta, derivative)) *
           detail::azimuthal_factor<Real>(m_, phi);
  }

 private:
  SpheroidalHarmonic(detail::Eigenpair<Real> pair, int s, int m, const Value& c)
      : s_(s), m_(m), c_(c), pair_(std::move(pair)) {}

  int s_, m_;
  Value c_;
  detail::Eigenpair<Real> pair_;
};

}  // namespace teuksep
