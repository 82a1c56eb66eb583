// A sum over l at the particle. Its terms tend to a constant, which is taken off, and then fall as a series in
//     P_k(l) = 1 / product over j = 1..k of ((2l + 1)^2 - 4 j^2).
// Each P_k sums to zero over all l >= 0, so the tail of the sum follows from a fit to its last terms. From l = n on,
//     P_k sums to n / ((2k - 1) product over j = 1..k of (4 n^2 - (2j - 1)^2)).
#pragma once

#include <Eigen/QR>
#include <vector>

#include "teuksep/core/eigen.hpp"

namespace teuksep::detail {

/// With an absolute error.
template <class Real>
struct Summand {
  Real value = 0, error = 0;
};

/// The terms before `end`, and the tail of a fit with so many P_k. The error is that of the terms alone.
template <class Real>
Summand<Real> sum_with_fit(const std::vector<Summand<Real>>& terms, int end, int shapes, bool fits_constant) {
  using Vector = Eigen::Matrix<Real, Eigen::Dynamic, 1>;
  const int columns = shapes + (fits_constant ? 1 : 0);
  const int rows = columns + 2;
  const int first = end - rows;
  Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic> basis(rows, columns);
  Vector tails = Vector::Zero(rows);
  // The sum is linear in the terms. Its weights are the least that give each shape its tail.
  Vector shape(rows);
  for (int row = 0; row < rows; ++row) shape[row] = terms[end - 1].error / terms[first + row].error;
  const Vector weights_of_rows = shape;
  if (fits_constant) basis.col(shapes) = shape, tails[shapes] = -end;
  Real tail = end;
  for (int k = 1; k <= shapes; ++k) {
    const Real scale = 4 * end * end;
    for (int row = 0; row < rows; ++row)
      shape[row] *= scale / ((2 * (first + row) + 1) * (2 * (first + row) + 1) - 4 * k * k);
    basis.col(k - 1) = shape;
    tail *= scale / (scale - (2 * k - 1) * (2 * k - 1));
    tails[k - 1] = tail / (2 * k - 1);
  }
  const Eigen::HouseholderQR<decltype(basis)> qr(basis);
  qr.matrixQR().topRows(columns).transpose().template triangularView<Eigen::Lower>().solveInPlace(tails.head(columns));
  const Vector weights = qr.householderQ() * tails;
  Summand<Real> sum;
  for (int l = 0; l < end; ++l) {
    const Real weight = l < first ? Real(1) : Real(1 + weights[l - first] * weights_of_rows[l - first]);
    sum.value += weight * terms[l].value;
    sum.error += weight * weight * terms[l].error * terms[l].error;
  }
  return {sum.value, sqrt(sum.error)};
}

template <class Real>
struct RegularSum : Summand<Real> {
  Real noise = 0;  ///< the part of the error that the terms bring
};

/// The best of the fits. Its error holds the change with one shape more or less, and with fewer terms. Each term must
/// have a positive error, and there must be 10 at least.
template <class Real>
RegularSum<Real> regular_sum(const std::vector<Summand<Real>>& terms, bool fits_constant) {
  const int end = static_cast<int>(terms.size());
  const int fewer = end - std::max(2, end / 8);
  RegularSum<Real> best{{0, std::numeric_limits<Real>::infinity()}};
  std::vector<Summand<Real>> sums;
  for (int shapes = 1; shapes + 4 <= fewer && 3 * shapes <= 2 * end; ++shapes) {
    sums.push_back(sum_with_fit(terms, end, shapes, fits_constant));
    if (shapes < 3) continue;
    const Summand<Real>& x = sums[shapes - 2];
    const Real changes = abs(Real(sums[shapes - 3].value - x.value)) + abs(Real(sums[shapes - 1].value - x.value)) +
                         abs(Real(sum_with_fit(terms, fewer, shapes - 1, fits_constant).value - x.value));
    if (const Real error = x.error + 2 * changes; error < best.error) best = {{x.value, error}, x.error};
  }
  return best;
}

}  // namespace teuksep::detail
