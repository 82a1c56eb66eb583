// The (2,2,0) quasinormal mode at spin weight +2, which is that of the Hertz potential.
#pragma once

#include "radial_equation.hpp"

namespace ringdown {

template <teuksep::RealNumber Real>
class QuasinormalMode {
 public:
  using Value = teuksep::Complex<Real>;
  using Series = teuksep::Taylor<Real>;
  using Grid = Chebyshev<Real>;

  QuasinormalMode(const Real& spin, int points, const Value& guess)
      : kerr_(1, spin),
        grid_(points, kerr_.outer_horizon()),
        omega_(find_frequency(guess)),
        equation_(kerr_, 2, 2, 2, omega_),
        coefficients_(solve_bordered(omega_).head(points)),
        horizon_series_(local_series(kerr_.outer_horizon(), {Value(1)}, std::numeric_limits<Real>::digits + 40)) {}

  /// Follows the mode from a rough guess at a = 0, in equal steps of asin(a).
  static QuasinormalMode follow(const Real& spin, int points) {
    using std::abs;
    if (!(abs(spin) < 1))
      throw std::invalid_argument("the spin " + std::to_string(static_cast<double>(spin)) +
                                  " must lie strictly between -1 and 1");
    const double angle = std::asin(static_cast<double>(spin));
    const int steps = 1 + static_cast<int>(30 * std::abs(angle));
    std::complex<double> omega(0.37, -0.09);
    std::complex<double> change = 0;
    for (int k = 0; k <= steps; ++k) {
      const std::complex<double> next =
          QuasinormalMode<double>(std::sin(angle * k / steps), std::clamp(points, 40, 100), omega + change).omega();
      if (k > 0) change = next - omega;
      omega = next;
    }
    return {spin, points, Value(omega.real(), omega.imag())};
  }

  [[nodiscard]] const teuksep::Kerr<Real>& kerr() const { return kerr_; }
  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] const Value& omega() const { return omega_; }

  /// The radial function. The source needs six derivatives, which differentiating the Chebyshev series would drown in
  /// rounding, so they come from the equation: from its series about the horizon where that converges well.
  [[nodiscard]] Series radial(const teuksep::Frame& frame, const Series& r) const {
    const Real at = r.value().real();
    const Real& horizon = kerr_.outer_horizon();
    const bool is_near = 2 * (at - horizon) < horizon - kerr_.inner_horizon();
    const Real x = 1 / at;
    const std::vector<Value> series =
        is_near ? horizon_series_
                : local_series(
                      at, {grid_.evaluate(coefficients_, x), Value(Real(-x * x)) * grid_.evaluate(coefficients_, x, 1)},
                      r.order() + 1);
    const Series step = r - (is_near ? horizon : at);
    Series f(0, r.order());
    for (auto c = series.rbegin(); c != series.rend(); ++c) f = f * step + *c;
    return equation_.weight(frame, r) * f;
  }

 private:
  /// Solves L f + mu = 0 with f = 1 on the horizon. The last entry is mu, which vanishes at a quasinormal frequency.
  [[nodiscard]] typename Grid::Vector solve_bordered(const Value& omega) const {
    const int size = grid_.size();
    typename Grid::Matrix matrix = Grid::Matrix::Constant(size + 1, size + 1, Value(1));
    matrix.topLeftCorner(size, size) = RadialEquation<Real>(kerr_, 2, 2, 2, omega).matrix(grid_);
    matrix(size, size) = Value(0);
    return Grid::solve(matrix, Grid::Vector::Unit(size + 1, size));
  }

  /// The secant method. Its order is 1.6, so two steps after one below sqrt(epsilon) only rounding is left.
  [[nodiscard]] Value find_frequency(Value omega) const {
    Value step(Real(1) / 100000);
    Value previous = solve_bordered(omega - step)(grid_.size());
    for (int k = 0, settled = 0; k < 50; ++k) {
      const Value mismatch = solve_bordered(omega)(grid_.size());
      if (mismatch != previous) omega += step *= mismatch / (previous - mismatch);
      previous = mismatch;
      if (Real(norm(step)) < std::numeric_limits<Real>::epsilon() && ++settled == 2) return omega;
    }
    throw teuksep::NotConverged("the quasinormal frequency did not converge: use more points");
  }

  /// Continues Taylor coefficients of f about r: two at an ordinary point, and one at the horizon.
  [[nodiscard]] std::vector<Value> local_series(const Real& r, std::vector<Value> f, int count) const {
    const std::vector<Series> p = equation_.about(r);
    const int given = static_cast<int>(f.size());
    for (int n = 0; n + given < count; ++n) {
      // The factor of f_j in the coefficient of the n-th power.
      const auto factor = [&](int j) {
        const auto part = [&](int k) { return n + k - j >= 0 && n + k - j <= 4 ? p[k][n + k - j] : Value(0); };
        return part(0) + Value(j) * (part(1) + Value(j - 1) * part(2));
      };
      Value sum(0);
      for (int j = std::max(0, n - 4); j < n + given; ++j) sum += factor(j) * f[j];
      f.push_back(-sum / factor(n + given));
    }
    return f;
  }

  teuksep::Kerr<Real> kerr_;
  Grid grid_;
  Value omega_;
  RadialEquation<Real> equation_;
  typename Grid::Vector coefficients_;
  std::vector<Value> horizon_series_;
};

}  // namespace ringdown
