// The radial Teukolsky equation on a hyperboloidal slice, with M = 1. In ingoing coordinates the Kinnersley mode is
//     Delta^-s r^beta e^(2 i omega r) f,    beta = 4 i omega - 1,
// and f is smooth at the horizon and at future null infinity exactly when no wave comes in from either.
#pragma once

#include <teuksep/teuksep.hpp>

#include "chebyshev.hpp"

namespace ringdown {

/// Regular on the future horizon, and at future null infinity.
inline constexpr teuksep::Frame near_frame{teuksep::Coordinates::ingoing, teuksep::Tetrad::hartle_hawking};
inline constexpr teuksep::Frame far_frame{};

template <teuksep::RealNumber Real>
class RadialEquation {
 public:
  using Value = teuksep::Complex<Real>;
  using Series = teuksep::Taylor<Real>;

  RadialEquation(const teuksep::Kerr<Real>& kerr, int s, int l, int m, const Value& omega)
      : kerr_(kerr), s_(s), m_(m), w_(Value(0, 2) * omega) {
    const Value a(kerr.spin());
    const Value a2 = a * a;
    const Value beta = Value(2) * w_ - Value(1);
    const Value falling = beta * (beta - Value(1));
    const Value b = Value(2 * s - 2) - w_ * a2 + Value(0, 2 * m) * a;
    const Value lambda = teuksep::Spheroidal<Real>(s, m, a * omega, l).lambda(l);
    in_inverse_r_ = {{{Value(0), Value(0),
                       w_ * (w_ * a2 - Value(4) * beta + b) + falling + Value(2 - 2 * s) * beta - Value(2 * s) - lambda,
                       beta * (Value(2) * w_ * a2 + b) - Value(2) * falling, a2 * falling},
                      {w_, Value(-2 * s), b + Value(2) * w_ * a2 - Value(4) * beta, Value(2) * a2 * beta, Value(0)},
                      {Value(1), Value(-2), a2, Value(0), Value(0)}}};
  }

  [[nodiscard]] const teuksep::Kerr<Real>& kerr() const { return kerr_; }

  /// The polynomials that multiply f, df/dr and d2f/dr2 in r^2 times the equation, expanded about r.
  [[nodiscard]] std::vector<Series> about(const Real& r) const {
    std::vector<Series> polynomials(3, Series(0, 4));
    for (int k = 0; k < 3; ++k)
      for (const Value& c : in_inverse_r_[k]) polynomials[k] = polynomials[k] * Series::variable(r, 4) + c;
    return polynomials;
  }

  /// The equation on the nodes, acting on Chebyshev coefficients in x = 1 / r.
  [[nodiscard]] typename Chebyshev<Real>::Matrix matrix(const Chebyshev<Real>& grid) const {
    return grid.collocate([&](const Real& node) {
      const Value x(node);
      const auto sum = [&](int k, int first) {
        Value total(0);
        for (int n = 4; n >= first; --n) total = total * x + in_inverse_r_[k][n];
        return total;
      };
      return std::array<Value, 3>{sum(0, 2), Value(2) * x * sum(2, 0) - sum(1, 0), x * x * sum(2, 0)};
    });
  }

  /// A mode in either frame, or its source, is this weight times that of f. The two differ by a constant phase that
  /// is linear in m and omega, and so drops out of the ratio. The far weight tends to r^(-2s - 1).
  [[nodiscard]] Series weight(const teuksep::Frame& frame, const Series& r) const {
    const Real& a = kerr_.spin();
    if (frame == near_frame) return exp(w_ * (r + 2 * log(r))) / (r * pow(2 * (r * r + Real(a * a)), s_));
    const Series inner = r - kerr_.inner_horizon();
    const Series angle = log((r - kerr_.outer_horizon()) / inner) / Real(kerr_.outer_horizon() - kerr_.inner_horizon());
    const Value rate = Value(0, 2 * m_) * Value(a) - Value(2) * w_ * Value(kerr_.outer_horizon());
    return exp(2 * (w_ * log(r / inner)) + rate * angle) / (r * pow(kerr_.delta(r), s_));
  }

 private:
  teuksep::Kerr<Real> kerr_;
  int s_, m_;
  Value w_;  // 2 i omega
  /// The coefficients of r^2, r, 1, 1 / r and 1 / r^2 in front of f, df/dr and d2f/dr2.
  std::array<std::array<Value, 5>, 3> in_inverse_r_;
};

}  // namespace ringdown
