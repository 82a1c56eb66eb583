#include "teuksep/core/eigen.hpp"

#include <Eigen/Eigenvalues>

#include "support/support.hpp"
#include "teuksep/core/pack.hpp"

namespace eigen_test {
using namespace support;
using Value = teuksep::Complex<Mp50>;

TEST(Eigen, KnowsThatBoostsComplexNumbersAreComplex) {
  Eigen::Matrix<Value, 1, 1> z;
  z << Value(3, 4);
  EXPECT_EQ(z.norm(), 5);
  EXPECT_EQ(z.adjoint()(0), Value(3, -4));
  EXPECT_EQ(z.imag()(0), 4);
  EXPECT_EQ(z.dot(z), Value(25));
  EXPECT_EQ((z * Mp50(2)).cwiseAbs().maxCoeff(), 10);
}

TEST(Eigen, SolvesEigenproblemsInFiftyDigits) {
  Eigen::Matrix<Mp50, 2, 2> matrix;
  matrix << 1, 1, 1, -1;
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix<Mp50, 2, 2>> solver(matrix);
  EXPECT_LT(relative_error<Mp50>(solver.eigenvalues()(1), sqrt(Mp50(2))), 1e-48);
}

TEST(Eigen, MultipliesLargeMatricesOfDoubleDouble) {
  using teuksep::DoubleDouble;
  using Matrix = Eigen::Matrix<DoubleDouble, Eigen::Dynamic, Eigen::Dynamic>;
  const Matrix thirds = Matrix::Constant(27, 27, DoubleDouble(1) / 3);
  EXPECT_LT(abs(Matrix(thirds * thirds)(4, 5) - 3), 1e-30);
}

}  // namespace eigen_test
