// Rough upper bounds on the coefficients of linear forms, over all theta with |Im theta| <= t.
//
// There |cos(theta)| and |sin(theta)| are at most cosh(t). Where zeta comes as near to zero as r - |a| sinh(t), its
// conjugate is r + |a| sinh(t). So each bound is a sum of monomials in those two, r and cosh(t), which pieces share.
#pragma once

#include <array>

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
  CoefficientBounds(const std::vector<const ExactForm*>& forms, const Kerr<Real>& kerr) : spin_(abs(kerr.a())) {
    std::map<std::vector<int>, int> scales;
    std::map<Indices, int> numbers;
    int count = 0;
    for (const ExactForm* form : forms) {
      for (const ExactPiece& exact : form->pieces) {
        const int scale = number_in(scales, exact.scale_key());
        if (scale == std::ssize(scales_)) scales_.push_back(&exact);
        const int near = std::max({0, exact.zeta, exact.zeta_bar});
        const Piece<Real> piece(exact, kerr);
        for (int n = 0; n <= piece.degree(); ++n) {
          for (int k = 0; k < std::ssize(piece.numerator[n]); ++k) {
            const Real weight = abs(piece.numerator[n][k].re) + abs(piece.numerator[n][k].im);
            const Indices powers{scale, k, n + std::abs(exact.sines), near, near - exact.zeta - exact.zeta_bar};
            if (weight != 0) terms_.push_back({weight, count, number_of(powers, numbers)});
          }
        }
        ++count;
      }
    }
  }

  /// Piece after piece.
  [[nodiscard]] const std::vector<Term>& terms() const { return terms_; }

  /// The values of the monomials.
  void evaluate(const PackData<Real>& pack, const Strip<Real>& strip, std::vector<Pack<Real>>& values) const {
    values.resize(monomials_.size());
    const Pack<Real> r = Lanes<Real>::magnitude(pack.r);
    const Pack<Real> far = r + spin_ * strip.sinh;
    const std::array<Pack<Real>, 5> bases{r, strip.cosh, 1 / (r - spin_ * strip.sinh), far, 1 / far};
    Pack<Real>* out = values.data();
    for (const Step& x : monomials_)
      *out++ = x.base < 0 ? Lanes<Real>::magnitude(pack.scale_of(*scales_[x.from]))
                          : Pack<Real>(values[x.from] * bases[x.base]);
  }

 private:
  /// A monomial is an earlier one times a base, or with no base one of the scales.
  struct Step {
    int from, base;
  };

  /// The key has the scale, and the powers of r, cosh(t), 1 / (r - |a| sinh(t)) and r + |a| sinh(t).
  int number_of(const Indices& key, std::map<Indices, int>& numbers) {
    if (const int* known = value_at(numbers, key)) return *known;
    Step step{key[0], -1};
    for (int k = 1; k <= 4 && step.base < 0; ++k) {
      if (key[k] == 0) continue;
      Indices lower = key;
      lower[k] -= key[k] > 0 ? 1 : -1;
      step = {number_of(lower, numbers), key[k] > 0 ? k - 1 : 4};
    }
    monomials_.push_back(step);
    return number_in(numbers, key);
  }

  Real spin_;
  std::vector<const PieceShape*> scales_;  // one piece for each product of powers of Delta and the user's scalars
  std::vector<Step> monomials_;
  std::vector<Term> terms_;
};

}  // namespace teuksep::detail
