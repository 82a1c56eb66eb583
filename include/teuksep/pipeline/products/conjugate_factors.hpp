// Of real atoms, many factors are the conjugates of others, as C_mml is that of C_mbmbl. Only one of each such pair is
// evaluated and transformed.
#pragma once

#include "teuksep/pipeline/products/node_derivatives.hpp"

namespace teuksep::detail {

/// A factor is the weight times a row of the factors' values, or times its conjugate.
template <class Real>
struct FactorSource {
  int row = 0;
  bool is_conjugate = false;
  Real weight = 1;
};

template <class Real, int = vector_bytes>
class ConjugateFactors {
 public:
  /// The form must outlive this. It gets the next row, unless it is the conjugate of an earlier one.
  FactorSource<Real> add(const LinearForm<Real>& form, NodeDerivatives<Real>& derivatives) {
    Pieces own;
    bool is_comparable = derivatives.is_real();
    for (const Piece<Real>& x : form.pieces) {
      if (!is_comparable || derivatives.weight_of(x) == 0) continue;
      const auto value = derivatives.value_of(x);
      is_comparable = std::exchange(own[{value.numbers[0], value.sign, x.d_u, x.d_phi}], &x) == nullptr;
    }
    if (!is_comparable) own = {};
    for (int row = 0; row < std::ssize(rows_) && !own.empty(); ++row)
      if (const Real weight = ratio(own, rows_[row]); weight != 0) return {row, true, weight};
    rows_.push_back(std::move(own));
    return {static_cast<int>(rows_.size()) - 1};
  }

 private:
  using Pieces = std::map<Indices, const Piece<Real>*>;  // by the value that they take, its sign, d_u and d_phi

  /// The real w for which x = w conj(y) up to rounding, or zero.
  static Real ratio(const Pieces& x, const Pieces& y) {
    Real weight = 0;
    if (x.size() != y.size()) return 0;
    for (const auto& entry : x) {
      const Indices& key = entry.first;
      const Piece<Real>* const* other = value_at(y, {key[0], -key[1], key[2], key[3]});
      Split<Real> own;
      if (other == nullptr || !entry.second->is_multiple_of(**other, own, true)) return 0;
      if (weight == 0) weight = own.re;
      if (!(abs(own.re - weight) + abs(own.im) <= 2 * epsilon<Real>() * abs(weight))) return 0;
    }
    return weight;
  }

  std::vector<Pieces> rows_;
};

}  // namespace teuksep::detail
