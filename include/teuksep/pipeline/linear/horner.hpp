// Sums polynomials in X, the matrix of cos(theta), applied to operands: sum_n X^n sum_k c_nk v_k.
// It is Horner's rule with all powers in one sweep over l. Each power runs one row behind the one above it, and keeps
// only the rows that the next still needs. Rows count from the lowest l.
#pragma once

#include "teuksep/pipeline/linear/division.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class HornerSweep {
  using Z = ComplexPack<Real>;

 public:
  static constexpr int tile = Lanes<Real>::width == 8 ? 6 : 4;  ///< rows in registers, of which AVX-512 has more
  static constexpr std::size_t most_operands = 16;              ///< so that they stay in the cache

  /// The rows of zeros that the matrix and the sum need on either side.
  static constexpr int padding(int degree) { return degree + tile + 1; }

  void reserve(std::size_t operands, int degree, int rows) {
    powers_ = padding(degree);
    capacity_ = rows;
    coefficients_.resize(std::min(most_operands, operands) * powers_);
    operands_.resize(std::min(most_operands, operands) * capacity_);
    windows_.resize(static_cast<std::size_t>(powers_) * (tile + 2));
    counts_.resize(powers_);
  }

  /// Starts a sweep over operands of at most this degree and this many rows.
  void start(int degree, int rows) {
    degree_ = degree;
    rows_ = rows;
    std::fill_n(counts_.data(), degree + 1, 0);
  }

  /// Adds an operand, of no higher degree than the last. `write` fills its rows and returns their end. Returns
  /// where the coefficients of its polynomial go.
  template <class Write>
  Z* add(int degree, const Write& write) {
    Z* v = operands()[counts_[0]];
    std::fill(v - tile, v, Z{});
    std::fill(write(v), v + rows_ + tile, Z{});
    Z* c = coefficients()[counts_[0]];
    for (int n = 0; n <= degree; ++n) ++counts_[n];
    return c;
  }

  /// Adds the rows up to `last` to the sum.
  void run(const CosMatrix<Real>& matrix, int last, Z* sum) {
    const typename CosMatrix<Real>::Row* cos = matrix.data();
    const Table<Z> c = coefficients();
    const Table<Z> v = operands();
    const Table<Z> windows{windows_.data(), tile + 2};
    const int* counts = counts_.data();
    const int degree = degree_;
    const int rows = rows_;
    std::fill(windows[0], windows[degree + 1], Z{});
    for (int front = 0; front - degree <= last; front += tile) {
      for (int n = degree; n >= 0; --n) {
        const int row = front - (degree - n);
        std::array<Z, tile> total;
        for (int k = 0, count = row > -tile && row < rows ? counts[n] : 0; k < count; ++k) {
          const Pack<Real> re = loaded(c[k][n].re);
          const Pack<Real> im = loaded(c[k][n].im);
#pragma GCC unroll 8
          for (int j = 0; j < tile; ++j) {
            const Pack<Real> x = loaded((v[k] + row)[j].re);
            total[j].re += re * x;
            total[j].im += im * x;
            const Pack<Real> y = loaded((v[k] + row)[j].im);
            total[j].re -= im * y;
            total[j].im += re * y;
          }
        }
        if (n < degree) {
          const Z* above = windows[n + 1];  // the rows from row - 1
#pragma GCC unroll 8
          for (int j = 0; j < tile; ++j) {
            total[j].add_product(cos[row + j].below, above[j]);
            total[j].add_product(cos[row + j].diagonal, above[j + 1]);
            total[j].add_product(cos[row + j + 1].below, above[j + 2]);
          }
        }
        Z* own = windows[n];
        own[0].assign(own[tile]);
        own[1].assign(own[tile + 1]);
#pragma GCC unroll 8
        for (int j = 0; j < tile; ++j) {
          if (n > 0)
            own[j + 2].assign(total[j]);
          else
            sum[row + j] += total[j];
        }
      }
    }
  }

 private:
  Table<Z> coefficients() { return {coefficients_.data(), powers_}; }   // [operand][power]
  Table<Z> operands() { return {operands_.data() + tile, capacity_}; }  // [operand][row]

  std::vector<Z> coefficients_, operands_, windows_;
  std::vector<int> counts_;  // of the operands that each power of X has
  int powers_ = 0, capacity_ = 0, degree_ = 0, rows_ = 0;
};

}  // namespace teuksep::detail
