// The values of a level's factors at one Gauss node, for every group: sums of coefficients times derivatives of atoms.
#pragma once

#include "teuksep/pipeline/products/multiplier.hpp"
#include "teuksep/pipeline/products/node_coefficients.hpp"
#include "teuksep/pipeline/products/node_derivatives.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class NodeFactors {
  using Z = ComplexPack<Real>;
  static constexpr int tile = Lanes<Real>::width > 1 ? 4 : 1;  // groups that are worked on together

 public:
  [[gnu::cold]] void build(const List<LinearForm<Real>>& factors, const List<int>& groups,
                           const KernelContext<Real>& context, const Frequencies<Real>& frequencies,
                           NodeHarmonics<Real>& harmonics) {
    for (const LinearForm<Real>& form : factors) {
      for (const Piece<Real>& piece : form.pieces) {
        coefficients_.add(piece);
        uses_.push_back(derivatives_.number(piece));
      }
      ends_.push_back(static_cast<int>(uses_.size()));
    }
    derivatives_.build(groups, context, frequencies, harmonics);
  }

  /// The work for one pack of radii that all nodes share.
  void prepare(const PackData<Real>& pack, ProductScratch<Real>& scratch) const {
    coefficients_.prepare(pack, scratch.polynomials);
    scratch.derivatives.resize(derivatives_.size() * tile);
  }

  /// Writes factor k of group g to values[k][columns[g]].
  void evaluate(const PackData<Real>& pack, const Real& a, const GaussNode<Real>& node, Table<const Real> y,
                const List<int>& columns, ProductScratch<Real>& scratch, Table<Z> values) const {
    coefficients_.evaluate(pack, a, node, scratch.polynomials.data(), scratch.coefficients);
    const Z* c = scratch.coefficients.data();
    const int* uses = uses_.data();
    const Table<Z> derivatives{scratch.derivatives.data(), tile};  // [derivative][group in the tile]
    const int groups = static_cast<int>(columns.size());
    for (int first = 0; first < groups; first += tile) {
      const int count = std::min(tile, groups - first);
      for (int j = 0; j < count; ++j) derivatives_.evaluate(first + j, pack, y, {derivatives.data + j, tile});
      for (int k = 0, piece = 0; k < std::ssize(ends_); ++k) {
        std::array<Z, tile> total;
        for (const int end = ends_[k]; piece < end; ++piece) {
          const Z* derivative = derivatives[uses[piece]];
#pragma GCC unroll 4
          for (int j = 0; j < tile; ++j) total[j].add_product(c[piece], derivative[j]);
        }
#pragma GCC unroll 4
        for (int j = 0; j < tile; ++j)
          if (j < count) values[k][columns[first + j]] = total[j];
      }
    }
  }

 private:
  NodeCoefficients<Real> coefficients_;
  NodeDerivatives<Real> derivatives_;
  List<int> uses_, ends_;  // the derivative that each piece takes; where the pieces of each factor end
};

}  // namespace teuksep::detail
