// The radial equation on one piece, by the tau method. The unknowns are the first Chebyshev coefficients of f and
// df/dt, and all those of d2f/dt2. That makes the matrix banded, and keeps rounding out of the derivatives.
#pragma once

#include "teuksep/radial/sourced/slice.hpp"

namespace teuksep::detail {

/// f, df/dt and d2f/dt2 on a piece.
template <class Real>
using PieceFunction = std::array<ChebyshevSeries<Real>, 3>;

template <class Real>
PieceFunction<Real> piece_function(const std::vector<Split<Real>>& unknowns) {
  const ChebyshevSeries<Real> second(unknowns.begin() + 2, unknowns.end());
  const ChebyshevSeries<Real> first = chebyshev_integral(second, unknowns[1]);
  return {chebyshev_integral(first, unknowns[0]), first, second};
}

/// One of the solutions on a piece.
template <class Real>
struct PieceSolution {
  std::vector<Split<Real>> unknowns;
  std::array<std::array<Split<Real>, 2>, 2> ends;  ///< f and df/dx, at the inner end and at the outer

  PieceSolution(const std::vector<Split<Real>>& values, const SlicePiece<Real>& piece) : unknowns(values) {
    const PieceFunction<Real> f = piece_function(values);
    for (int k = 0; k < 2; ++k) {
      for (std::size_t n = f[k].size(); n-- > 0;) {
        ends[0][k] += n % 2 == 0 ? f[k][n] : -f[k][n];
        ends[1][k] += f[k][n];
      }
    }
    for (int side = 0; side < 2; ++side) ends[side][1] = ends[side][1].times(Real(1 / piece.half()));
  }
};

/// All solutions for some sources: a particular one of each, plus any sum of the homogeneous ones. There is only one of
/// those if the other is far from any polynomial: at an end of the slice, or over many wavelengths.
template <class Real>
struct PieceSolutions {
  std::vector<PieceSolution<Real>> homogeneous, particular;
};

/// Gaussian elimination from the highest degree down. Eigen has no banded solver, and this system is not square.
template <class Real>
class PieceSolver {
  using Z = Split<Real>;

 public:
  /// Takes the first `rows` coefficients of the equation, and finds `free` homogeneous solutions.
  PieceSolver(const RadialEquation<Real>& equation, const SlicePiece<Real>& piece, int rows, int free,
              const std::vector<ChebyshevSeries<Real>>& sources)
      : piece_(piece), free_(free), columns_(rows + free_), rows_(rows) {
    for (int row = 0; row < rows; ++row) {
      rows_[row].resize(columns_);
      for (const ChebyshevSeries<Real>& source : sources) rows_[row].push_back(source[row]);
    }
    const std::array<std::array<Z, 5>, 3> factors = slice_equation(equation, piece);
    for (int column = 0; column < columns_; ++column)
      add_term(factors, std::min(column, 2), std::max(column - 2, 0), 1, column);
    for (int column = columns_ - 1; column >= free_; --column) eliminate(column);
  }

  [[nodiscard]] PieceSolutions<Real> solutions() const {
    PieceSolutions<Real> all;
    for (int k = 0; k < free_; ++k) all.homogeneous.push_back(substitute(k));
    for (int k = columns_; k < std::ssize(rows_[0]); ++k) all.particular.push_back(substitute(k));
    return all;
  }

 private:
  static constexpr int band = 4;
  /// Any two of the lowest unknowns can vanish together in some solution, so the free ones are picked among these.
  static constexpr int choices = 4;

  /// Adds weight T_n in derivative k, and its integrals in the lower ones.
  void add_term(const std::array<std::array<Z, 5>, 3>& factors, int k, int n, const Real& weight, int column) {
    for (int j = 0; j < 3 + k; ++j) {
      const Z half = factors[k][j].times(Real(weight / 2));
      for (const int row : {n + j, std::abs(n - j)})
        if (row < std::ssize(rows_)) rows_[row][column] += half;
    }
    if (k == 0) return;
    add_term(factors, k - 1, n + 1, weight / (n == 0 ? 1 : 2 * (n + 1)), column);
    if (n > 1) add_term(factors, k - 1, n - 1, -weight / (2 * (n - 1)), column);
  }

  static int first_column(int column) { return column < 2 * band + choices ? 0 : column - 2 * band; }

  void eliminate(int column) {
    const int last = column - free_;
    const int first = std::max(0, column - 2 - band);
    std::array<int, 2> best{last, column};
    Real largest = 0;
    for (int row = first; row <= last; ++row) {
      for (int j = column < choices ? 0 : column; j <= column; ++j) {
        if (const Real size = abs(rows_[row][j].re) + abs(rows_[row][j].im); size > largest) {
          largest = size;
          best = {row, j};
        }
      }
    }
    require<NotConverged>(largest > 0, "the radial equation is singular between r = ", piece_.inner, " and ",
                          piece_.outer);
    rows_[last].swap(rows_[best[0]]);
    if (best[1] != column) {
      std::swap(order_[column], order_[best[1]]);
      for (std::vector<Z>& row : rows_) std::swap(row[column], row[best[1]]);
    }
    const auto for_each_column = [&](const auto& visit) {
      for (int j = first_column(column); j < column; ++j) visit(j);
      for (int j = columns_; j < std::ssize(rows_[last]); ++j) visit(j);
    };
    std::vector<Z>& pivot = rows_[last];
    const Z scale = pivot[column].inverse();
    for_each_column([&](int j) { pivot[j] = pivot[j] * scale; });
    for (int row = first; row < last; ++row) {
      const Z factor = -rows_[row][column];
      for_each_column([&](int j) { rows_[row][j].add_product(factor, pivot[j]); });
    }
  }

  /// The solution that belongs to a free unknown, or to the column of a source.
  [[nodiscard]] PieceSolution<Real> substitute(int given) const {
    std::vector<Z> values(columns_);
    if (given < free_) values[given] = {1};
    for (int column = free_; column < columns_; ++column) {
      const std::vector<Z>& row = rows_[column - free_];
      Z sum = given < free_ ? Z{} : -row[given];
      for (int j = first_column(column); j < column; ++j) sum.add_product(row[j], values[j]);
      values[column] = -sum;
    }
    std::vector<Z> unknowns = values;
    for (int k = 0; k < choices; ++k) unknowns[order_[k]] = values[k];
    return {unknowns, piece_};
  }

  SlicePiece<Real> piece_;
  int free_, columns_;
  std::vector<std::vector<Z>> rows_;  // the matrix, and then the sources
  std::array<int, choices> order_{0, 1, 2, 3};
};

}  // namespace teuksep::detail
