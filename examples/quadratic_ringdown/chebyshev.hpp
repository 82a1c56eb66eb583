// Chebyshev series in x = 1 / r, from future null infinity (x = 0) to the horizon, collocated on the Gauss points.
#pragma once

#include <Eigen/LU>
#include <array>
#include <boost/multiprecision/eigen.hpp>
#include <teuksep/core/real.hpp>

namespace ringdown {

template <teuksep::RealNumber Real>
class Chebyshev {
 public:
  using Value = teuksep::Complex<Real>;
  using Vector = Eigen::Matrix<Value, Eigen::Dynamic, 1>;
  using Matrix = Eigen::Matrix<Value, Eigen::Dynamic, Eigen::Dynamic>;

  Chebyshev(int size, const Real& horizon) : size_(size), length_(1 / horizon) {}

  [[nodiscard]] int size() const { return size_; }

  /// Node 0 is the nearest to the horizon. None lies on either end.
  [[nodiscard]] Real node(int k) const {
    using std::cos;
    const Real c = cos(Real(boost::math::constants::pi<Real>() * (2 * k + 1) / (4 * size_)));
    return length_ * c * c;
  }

  /// Each polynomial's value and first two derivatives at x, as three rows.
  [[nodiscard]] Matrix basis(const Real& x) const {
    const Real slope = 2 / length_;
    const Real y = slope * x - 1;
    Matrix rows(3, size_);
    std::array<Real, 3> previous{y, slope, 0};
    std::array<Real, 3> t{1, 0, 0};
    for (int n = 0; n < size_; ++n) {
      for (int k = 0; k < 3; ++k) rows(k, n) = Value(t[k]);
      previous = std::exchange(t, {2 * y * t[0] - previous[0], 2 * y * t[1] + 2 * slope * t[0] - previous[1],
                                   2 * y * t[2] + 4 * slope * t[1] - previous[2]});
    }
    return rows;
  }

  [[nodiscard]] Value evaluate(const Vector& coefficients, const Real& x, int derivative = 0) const {
    return basis(x).row(derivative).transpose().cwiseProduct(coefficients).sum();
  }

  /// The matrix of c[0] f + c[1] f' + c[2] f'' at the nodes, where c = coefficients(x).
  template <std::invocable<Real> Coefficients>
  [[nodiscard]] Matrix collocate(const Coefficients& coefficients) const {
    Matrix matrix(size_, size_);
    for (int k = 0; k < size_; ++k) {
      const std::array<Value, 3> c = coefficients(node(k));
      const Matrix rows = basis(node(k));
      for (int n = 0; n < size_; ++n) matrix(k, n) = c[0] * rows(0, n) + c[1] * rows(1, n) + c[2] * rows(2, n);
    }
    return matrix;
  }

  static Vector solve(const Matrix& matrix, const Vector& right) { return matrix.partialPivLu().solve(right); }

  /// The series through values at the nodes.
  [[nodiscard]] Vector interpolate(const Vector& values) const {
    return solve(collocate([](const Real&) { return std::array{Value(1), Value(0), Value(0)}; }), values);
  }

 private:
  int size_;
  Real length_;
};

}  // namespace ringdown
