// Rough upper bounds on the coefficients of linear forms, over all theta with |Im theta| <= t.
//
// There |cos(theta)| and |sin(theta)| are at most cosh(t). Where zeta comes as near to zero as r - |a| sinh(t), its
// conjugate is r + |a| sinh(t). So each bound is a sum of monomials in those two, r and cosh(t), which pieces share.
#pragma once

#include "teuksep/pipeline/linear/coefficients.hpp"

namespace teuksep::detail {

/// The complex theta with |Im theta| <= t, at each radius of a pack. By default it is the real axis.
template <class Real, int = vector_bytes>
struct Strip {
  Pack<Real> cosh = broadcast<Real>(1), sinh = {};
};

template <class Real, int = vector_bytes>
class CoefficientBounds {
 public:
  /// A part of the bound of one piece. The pieces are numbered through all forms.
  struct Term {
    Real weight;
    int piece, monomial;
  };

  /// The forms must outlive this.
  [[gnu::cold]] CoefficientBounds(const List<const ExactForm*>& forms, const Kerr<Real>& kerr)
      : spin_(abs(kerr.spin())) {
    Map<List<int>, int> numbers;
    int count = 0;
    for (const ExactForm* form : forms) {
      for (const ExactPiece& exact : form->pieces) {
        const Piece<Real> piece(exact, kerr);
        const int near = std::max({0, exact.zeta, exact.zeta_bar});
        List<int> key{0, 0, near, exact.zeta + exact.zeta_bar - near, exact.delta};
        for (const auto& scalar : exact.scalars) key.push_back(scalar.first), key.push_back(scalar.second);
        for (int n = 0; n <= piece.degree(); ++n) {
          key[0] = 0;
          key[1] = n + std::abs(exact.sines);
          for (const Split<Real>& z : piece.numerator[n]) {
            if (const Real weight = abs(z.re) + abs(z.im); weight != 0) {
              terms_.push_back({weight, count, numbers.number(key)});
              if (numbers.size() > monomials_.size()) monomials_.push_back({key[0], key[1], key[2], key[3], &exact});
            }
            ++key[0];
          }
        }
        ++count;
      }
    }
  }

  /// Piece after piece.
  [[nodiscard]] const List<Term>& terms() const { return terms_; }

  /// The values of the monomials.
  [[gnu::noinline]] void evaluate(const PackData<Real>& pack, const Strip<Real>& strip,
                                  List<Pack<Real>>& values) const {
    values.resize(monomials_.size());
    const Pack<Real> r = Lanes<Real>::magnitude(pack.r);
    const Pack<Real> over_near = 1 / (r - spin_ * strip.sinh);
    const Pack<Real> far = r + spin_ * strip.sinh;
    Pack<Real>* out = values.data();
    for (const Powers& x : monomials_)
      *out++ = pack_power<Real>(r, x.r) * pack_power<Real>(strip.cosh, x.cosh) * pack_power<Real>(over_near, x.near) *
               pack_power<Real>(far, -x.far) * Lanes<Real>::magnitude(pack.scale_of(*x.shape));
  }

 private:
  /// r^r cosh^cosh / ((r - |a| sinh)^near (r + |a| sinh)^far), times Delta and the scalars as in the shape.
  struct Powers {
    int r, cosh, near, far;
    const PieceShape* shape;
  };

  Real spin_;
  List<Powers> monomials_;
  List<Term> terms_;
};

}  // namespace teuksep::detail
