// Spin-weighted spheroidal harmonics sS_lm = sum_j b_lj sY_jm at real or complex c = a omega, with
// sum_j b_lj^2 = 1 and no conjugate. The label l and the sign of b_l are those reached continuously from c = 0.
#pragma once

#include <exception>
#include <span>
#include <vector>

#include "teuksep/spheroidal/harmonic.hpp"

namespace teuksep {

/// All harmonics of one (s, m, c) up to l_max. Vectors of coefficients are indexed by l from zero. A label that
/// is undefined or past the limit on c throws when it is used, and leaves the others as they are.
template <RealNumber Real>
class Spheroidal {
 public:
  using Value = Complex<Real>;

  /// c = a omega may be complex.
  Spheroidal(detail::WholeNumber s, detail::WholeNumber m, const Value& c, detail::WholeNumber l_max)
      : s_(s), m_(m), l_max_(l_max), c_(c) {
    detail::require_harmonic(s, l_max, m);
    detail::require_spheroidicity<Real>(c, l_max);
    detail::SpheroidalSolver<Real> solver(s, m, detail::split<Real>(c));
    for (int l = l_min(); l <= l_max; ++l) {
      Label& label = labels_.emplace_back();
      try {
        detail::require_spheroidicity<Real>(c, l);
        label.pair = solver.solve(l);
      } catch (const InvalidInput&) {
        label.failure = std::current_exception();
      } catch (const NotConverged&) {
        label.failure = std::current_exception();
      }
      spherical_l_max_ = std::max({spherical_l_max_, l, label.pair.rows.last});
    }
  }

  /// The first and the last l:
  [[nodiscard]] int l_min() const { return detail::lowest_l(s_, m_); }
  [[nodiscard]] int l_max() const { return l_max_; }
  /// The highest spherical harmonic that contributes at this precision.
  [[nodiscard]] int spherical_l_max() const { return spherical_l_max_; }

  /// A, which is l (l + 1) - s (s + 1) at c = 0.
  [[nodiscard]] Value eigenvalue(detail::WholeNumber l) const { return detail::join(pair(l).value); }
  /// lambda = A + c^2 - 2 m c.
  [[nodiscard]] Value lambda(detail::WholeNumber l) const { return eigenvalue(l) + c_ * (c_ - Value(2 * m_)); }

  /// b_lj.
  [[nodiscard]] Value mixing(detail::WholeNumber l, detail::WholeNumber j) const { return pair(l).mixing(j, l_min()); }

  /// An estimate of the error of each b_lj, relative to the largest. Values are as good relative to their largest.
  [[nodiscard]] Real error(detail::WholeNumber l) const { return std::max(pair(l).error, detail::epsilon<Real>()); }

  /// The factor that takes b_l and sS_lm to sum_j |b_lj|^2 = 1 with b_ll real and positive, as in qnm.
  [[nodiscard]] Value unit_norm_factor(detail::WholeNumber l) const {
    const Value diagonal = mixing(l, l);
    const Value turn = diagonal == Value(0) ? Value(1) : Value(conj(diagonal) / Value(abs(diagonal)));
    return turn / Value(detail::square_root(detail::norm_squared(pair(l).vector)));
  }

  /// sS_lm(theta, phi), or a theta-derivative of it.
  Value operator()(detail::WholeNumber l, const Real& theta, const Real& phi,
                   detail::WholeNumber derivative = 0) const {
    return pair(l).sum(detail::harmonic_values<Real>(s_, m_, pair(l).rows.last, theta, derivative)) *
           detail::azimuthal_factor<Real>(m_, phi);
  }

  /// The same for every l.
  [[nodiscard]] std::vector<Value> values(const Real& theta, const Real& phi,
                                          detail::WholeNumber derivative = 0) const {
    const std::vector<Real> y = detail::harmonic_values<Real>(s_, m_, spherical_l_max_, theta, derivative);
    const Value factor = detail::azimuthal_factor<Real>(m_, phi);
    std::vector<Value> result(l_max_ + 1);
    for (int l = l_min(); l <= l_max_; ++l) result[l] = pair(l).sum(y) * factor;
    return result;
  }

  /// The dual harmonic: the integral of dual(l) sS_km over the sphere is delta_lk. At real c it is conj(sS_lm).
  [[nodiscard]] Value dual(detail::WholeNumber l, const Real& theta, const Real& phi) const {
    return (*this)(l, theta, -phi);
  }

  /// f_l = sum_j b_lj f_j: the projection on the dual basis.
  [[nodiscard]] std::vector<Value> from_spherical(std::span<const Value> spherical) const {
    require_coefficients(spherical);
    std::vector<Value> result(l_max_ + 1);
    for (int l = l_min(); l <= l_max_; ++l)
      for (int j = pair(l).rows.first; j <= pair(l).rows.last && j < std::ssize(spherical); ++j)
        result[l] += mixing(l, j) * spherical[j];
    return result;
  }

  /// f_j = sum_l f_l b_lj, up to spherical_l_max().
  [[nodiscard]] std::vector<Value> to_spherical(std::span<const Value> spheroidal) const {
    require_coefficients(spheroidal);
    std::vector<Value> result(spherical_l_max_ + 1);
    for (int l = l_min(); l < std::ssize(spheroidal); ++l) {
      if (l <= l_max_ && spheroidal[l] == Value(0)) continue;
      for (int j = pair(l).rows.first; j <= pair(l).rows.last; ++j) result[j] += mixing(l, j) * spheroidal[l];
    }
    return result;
  }

 private:
  struct Label {
    detail::Eigenpair<Real> pair;
    std::exception_ptr failure;  // why there is no pair
  };

  [[nodiscard]] const detail::Eigenpair<Real>& pair(int l) const {
    detail::require_range("l", l, l_min(), l_max_);
    const Label& label = labels_[l - l_min()];
    if (label.failure) std::rethrow_exception(label.failure);
    return label.pair;
  }

  void require_coefficients(std::span<const Value> x) const {
    for (int l = 0; l < std::ssize(x); ++l) {
      detail::require_finite("a coefficient", x[l]);
      detail::require(l >= l_min() || x[l] == Value(0),
                      "coefficients are indexed by l from zero, so the one at l = ", l,
                      " must be zero: it lies below max(|s|, |m|) = ", l_min());
    }
  }

  int s_, m_, l_max_, spherical_l_max_ = 0;
  Value c_;
  std::vector<Label> labels_;
};

}  // namespace teuksep
