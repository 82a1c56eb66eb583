// The values of a level's factors at a pack of Gauss nodes, in every column: sums of coefficients times derivatives.
//
// A factor sum c V has the modes X + i Y, where X = sum Re(c) V_m and Y = sum Im(c) V_m. If the derivatives V are real
// functions, it has conj(X) + i conj(Y) at -m, so one sum gives both columns.
#pragma once

#include "teuksep/pipeline/products/conjugate_factors.hpp"
#include "teuksep/pipeline/products/node_coefficients.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class NodeFactors {
  using Z = ComplexPack<Real>;
  using RealSum = std::map<int, typename NodeCoefficients<Real>::Parts>;  // the coefficient of each value in X or Y
  static constexpr int tile = NodeSums<Real>::tile;  // the columns that share the load of a coefficient

 public:
  /// The factors must outlive this.
  NodeFactors(const std::vector<LinearForm<Real>>& factors, const KernelContext<Real>& context, const Level& level,
              const std::optional<Real>& rotation)
      : derivatives(context.spins, level, context.kerr.a(), rotation) {
    derivatives.plan(factors);
    ConjugateFactors<Real> conjugates;
    for (const LinearForm<Real>& form : factors)
      if (!sources.emplace_back(conjugates.add(form, derivatives)).is_conjugate) add_row(form);
  }

  NodeCoefficients<Real> coefficients;
  NodeDerivatives<Real> derivatives;
  std::vector<FactorSource<Real>> sources;  ///< by factor

  [[nodiscard]] std::size_t rows() const { return ends_.size(); }

  /// For this many columns of values.
  [[nodiscard]] double operations(std::size_t columns) const {
    return coefficients.operations() + derivatives.operations() +
           (derivatives.is_real() ? 2.0 : 4.0) * static_cast<double>(coefficients.size() * columns);
  }

  /// Writes values[row][column], in all columns of the table but the last. Of real atoms, the column at -m follows
  /// that at m. `c` holds the coefficients at the nodes.
  void evaluate(const Pack<Real>* c, const Split<Real>* input, const NodePack<Real>& nodes, std::vector<Z>& memory,
                Table<Z> values) const {
    memory.resize(derivatives.size() * tile + derivatives.sums.scratch_size());
    Z* scratch = memory.data() + derivatives.size() * tile;
    const int signs = derivatives.is_real() ? 2 : 1;
    for (int first = 0, end = static_cast<int>(values.stride - 1) / signs; first < end; first += tile) {
      const int count = std::min(tile, end - first);
      for (int j = 0; j < count; ++j) derivatives.evaluate(first + j, input, nodes, scratch, memory.data() + j);
      add_up(c, memory.data(), count, {values.data + first * signs, values.stride});
    }
  }

 private:
  /// The terms of X and Y come in three runs: on both, on X and on Y.
  using Ends = std::array<int, 3>;

  /// Adds X and Y. A derivative (A + i B) / 2 gives a term on each value.
  void add_row(const LinearForm<Real>& form) {
    std::array<RealSum, 2> x;
    for (const Piece<Real>& piece : form.pieces) {
      Real weight = derivatives.weight_of(piece);
      if (weight == 0) continue;
      const auto value = derivatives.value_of(piece);
      if (value.sign != 0) weight /= 2;
      for (int k = 0; k <= std::abs(value.sign); ++k) {
        const int number = value.numbers[k];
        coefficients.add(piece, k == 0 ? Split<Real>{weight} : Split<Real>{0, value.sign * weight}, x[0][number],
                         x[1][number]);
        for (int part = 0; part < 2; ++part)
          if (x[part][number].empty()) x[part].erase(number);
      }
    }
    add_terms(x[0], x[1]);
  }

  void add_terms(const RealSum& x, const RealSum& y) {
    Ends& ends = ends_.emplace_back();
    for (int run = 0; run < 3; ++run) {
      for (const auto& term : run < 2 ? x : y) {
        const auto* other = value_at((run < 2 ? y : x), term.first);
        if ((other != nullptr) != (run == 0)) continue;
        coefficients.append(term.second);
        if (run == 0) coefficients.append(*other);
        uses_.emplace_back(term.first * tile);
      }
      ends[run] = static_cast<int>(uses_.size());
    }
  }

  void add_up(const Pack<Real>* c, const Z* derivative, int count, Table<Z> values) const {
    const Offset<Z>* uses = uses_.data();
    const Offset<Z>* use = uses;
    const bool is_real = derivatives.is_real();
    for (const Ends& ends : ends_) {
      std::array<Z, tile> x;
      std::array<Z, tile> y;
      for (; use != uses + ends[0]; ++use, c += 2) {
        const Z* value = use->in(derivative);
#pragma GCC unroll 4
        for (int j = 0; j < tile; ++j) {
          const Pack<Real> real_part = loaded(value[j].re);
          x[j].re += c[0] * real_part;
          y[j].re += c[1] * real_part;
          const Pack<Real> imaginary_part = loaded(value[j].im);
          x[j].im += c[0] * imaginary_part;
          y[j].im += c[1] * imaginary_part;
        }
      }
      const auto add = [&](std::array<Z, tile>& total, const Offset<Z>* stop) {
        for (; use != stop; ++use, ++c) {
          const Z* value = use->in(derivative);
#pragma GCC unroll 4
          for (int j = 0; j < tile; ++j) total[j].add_product(*c, value[j]);
        }
      };
      add(x, uses + ends[1]);
      add(y, uses + ends[2]);
#pragma GCC unroll 4
      for (int j = 0; j < tile; ++j) {
        if (j >= count) continue;
        values.data[is_real ? 2 * j : j].assign({x[j].re - y[j].im, x[j].im + y[j].re});
        if (is_real) values.data[2 * j + 1].assign({x[j].re + y[j].im, y[j].re - x[j].im});
      }
      values.data += values.stride;
    }
  }

  std::vector<Offset<Z>> uses_;  // where the value of each term lies
  std::vector<Ends> ends_;       // by row
};

}  // namespace teuksep::detail
