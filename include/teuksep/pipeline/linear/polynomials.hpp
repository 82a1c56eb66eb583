// The polynomials in cos(theta) that multiply the operands of a linear form. Each of their coefficients is a sum of
// weights times monomials, which are powers of r, of Delta and of the user's scalars. The monomials depend only on the
// radius, and the weights only on the group: they hold all pieces of the operand, with their factors of omega and m.
#pragma once

#include "teuksep/pipeline/linear/coefficients.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class Polynomials {
  using Z = ComplexPack<Real>;

 public:
  /// Adds the polynomial of the next operand, which is the sum of these pieces of the form.
  void add(const LinearForm<Real>& form, const std::vector<int>& pieces, int degree) {
    starts_.push_back(static_cast<int>(ends_.size()) - 1);
    for (int n = 0; n <= degree; ++n) {
      std::map<int, int> terms;  // by monomial
      for (const int piece : pieces) {
        const Piece<Real>& x = form.pieces[piece];
        for (std::size_t k = 0; n <= x.degree() && k < x.numerator[n].size(); ++k) {
          if (x.numerator[n][k].re == 0 && x.numerator[n][k].im == 0) continue;
          const int monomial = monomial_of(x, k);
          const int term = terms.try_emplace(monomial, static_cast<int>(monomials_.size())).first->second;
          if (term == std::ssize(monomials_)) monomials_.push_back(monomial);
          shares_.push_back({term, piece, x.numerator[n][k]});
        }
      }
      ends_.push_back(static_cast<int>(monomials_.size()));
    }
  }

  /// For a group at which the derivatives along u and phi give the pieces these factors.
  [[nodiscard]] std::vector<Split<Real>> weights(const std::vector<Split<Real>>& rates) const {
    std::vector<Split<Real>> sums(monomials_.size());
    for (const Share& x : shares_) sums[x.term].add_product(rates[x.piece], x.number);
    return sums;
  }

  /// The monomials at a pack of radii.
  void prepare(const PackData<Real>& pack, std::vector<Pack<Real>>& monomials) const {
    monomials.resize(monomial_count_);
    for (const Family& family : families_) {
      Pack<Real> power = pack.scale_of(family.shape);
      for (const int number : family.powers) monomials[number] = power, power *= pack.r;
    }
  }

  /// Writes the coefficient of each power of cos(theta).
  void evaluate(std::size_t operand, int degree, const Split<Real>* weights, const Pack<Real>* monomials, Z* c) const {
    const int* ends = ends_.data() + starts_[operand];
    const int* numbers = monomials_.data();
    for (int n = 0, term = ends[0]; n <= degree; ++n) {
      Z sum;
      for (; term < ends[n + 1]; ++term) sum.add_product(monomials[numbers[term]], weights[term]);
      c[n].assign(sum);
    }
  }

 private:
  /// The monomials with the same powers of Delta and of the scalars.
  struct Family {
    PieceShape shape;
    std::vector<int> powers = {};  // the number of the monomial for each power of r
  };
  /// What one piece adds to the weight of a term.
  struct Share {
    int term, piece;
    Split<Real> number;
  };

  int monomial_of(const PieceShape& x, std::size_t r_power) {
    const int family = number_in(family_numbers_, x.scale_key());
    if (family == std::ssize(families_)) families_.push_back({x});
    std::vector<int>& powers = families_[family].powers;
    while (powers.size() <= r_power) powers.push_back(monomial_count_++);
    return powers[r_power];
  }

  std::map<std::vector<int>, int> family_numbers_;
  std::vector<Family> families_;
  int monomial_count_ = 0;
  std::vector<int> monomials_;  // of each term
  std::vector<int> ends_{0};    // of the terms of each coefficient, after a first 0
  std::vector<int> starts_;     // of the coefficients of each operand
  std::vector<Share> shares_;
};

}  // namespace teuksep::detail
