// The background: Delta = r^2 - 2 M r + a^2 = (r - r+)(r - r-).
#pragma once

#include "teuksep/core/real.hpp"

namespace teuksep {

/// A Kerr black hole with M > 0 and |a| <= M.
template <RealNumber Real>
class Kerr {
 public:
  /// a is the angular momentum over the mass. In a wide Real, write from_decimal<Real>("0.9").
  Kerr(const Real& mass, const Real& a) : mass_(mass), a_(a) {
    using std::abs;
    using std::sqrt;
    detail::require(detail::is_finite(mass) && mass > 0, "M = ", mass, " must be positive and finite");
    detail::require(abs(a) <= mass, "a = ", a, " must satisfy |a| <= M = ", mass);
    outer_ = mass + sqrt((mass - a) * (mass + a));
    inner_ = abs(a) == mass ? mass : Real(a * a / outer_);
  }

  [[nodiscard]] const Real& mass() const { return mass_; }            ///< M
  [[nodiscard]] const Real& a() const { return a_; }                  ///< J / M
  [[nodiscard]] const Real& spin() const { return a_; }               ///< the older name of a()
  [[nodiscard]] const Real& outer_horizon() const { return outer_; }  ///< r+
  [[nodiscard]] const Real& inner_horizon() const { return inner_; }  ///< r-

  /// Delta at a number or a Taylor series. It is exactly zero at outer_horizon().
  template <std::copyable Radius>
    requires(!std::integral<Radius>)
  [[nodiscard]] Radius delta(const Radius& r) const {
    return (r - outer_) * (r - inner_);
  }

 private:
  Real mass_, a_, outer_, inner_;
};

namespace detail {

template <class Real>
void require_radius(const Real& r) {
  require(is_finite(r) && r > 0, "the radius r = ", r, " must be positive and finite");
}

/// One of them may have been rounded to a double on its way.
template <class Real>
bool is_same_radius(const Real& x, const Real& y) {
  return x == y || abs(Real(x - y)) <= 4 * epsilon<double>() * std::min(x, y);
}

}  // namespace detail
}  // namespace teuksep
