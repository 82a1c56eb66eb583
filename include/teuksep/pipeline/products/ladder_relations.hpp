// How the steps of a function f of spin s follow from each other at a point, so that few need a sum over l.
//
// A step down differs from one up by no derivative: lower = raise + P_s, with P_s = 2 (m + s cos(theta)) / sin(theta).
// Spheroidal steps are U = raise + b and D = lower - b, where b = i a sin(theta) d/du counts as a constant. Then
//     D f  = U f + (P_s - 2 b) f,                 D U f = U D f + 2 s f,
//     UU f = D U f - (P_s+1 - 2 b) U f + 2 cot(theta) b f,
//     DD f = U D f + (P_s-1 - 2 b) D f - 2 cot(theta) b f.
// Each use of P can lose a factor 1 / sin(theta) at a pole. The weights of a quadrature make up for two, but no more.
#pragma once

#include "teuksep/pipeline/products/node_harmonics.hpp"

namespace teuksep::detail {

/// An atom after the steps of ladder_word, and derivatives along u. Steps in one direction count as inner ones.
struct Word {
  int atom, inner, outer, d_u;

  [[nodiscard]] int steps() const { return std::abs(inner) + std::abs(outer); }
  [[nodiscard]] Word with_steps(int first, int second) const {
    return {atom, first != 0 ? first : second, first != 0 ? second : 0, d_u};
  }
  [[nodiscard]] Indices key() const { return {atom, inner, outer, d_u}; }
};

/// A word is the sum over l of its plain steps, if it has one, plus multiples of other words.
struct Relation {
  /// b^power (constant + 2 (m_weight m + spin cos(theta)) / sin(theta)) times a word.
  struct Term {
    Word word;
    int power, constant, m_weight = 0, spin = 0;
  };

  bool has_sum;
  std::vector<Term> terms = {};
};

/// `wanted` has the keys of the words that are needed for their own sake, with d_u = 0.
inline Relation relation_of(const Word& word, int s, const std::map<Indices, int>& wanted) {
  const auto is_wanted = [&](int inner, int outer) { return wanted.contains({word.atom, inner, outer}); };
  const int step = word.inner < 0 ? -1 : 1;  // the outer ones go the other way
  const Word f = word.with_steps(0, 0);
  if (word.steps() == 1 && step < 0 && is_wanted(1, 0))
    return {false, {{word.with_steps(1, 0), 0, 1}, {f, 0, 0, 1, s}, {f, 1, -2}}};
  if (word.steps() == 2) {
    const int first = is_wanted(1, -1) ? 1 : -1;
    if (word.inner == first) return {true, {{f, 1, 0, 1, s}, {f, 2, -1}}};
    Relation relation{false, {{word.with_steps(first, -first), 0, 1}, {f, 0, (step - first) * s}}};
    if (word.outer != 0) return relation;
    relation.terms.push_back({word.with_steps(step, 0), 0, 0, -step, -step * (s + step)});
    relation.terms.push_back({word.with_steps(step, 0), 1, 2 * step});
    relation.terms.push_back({f, 1, 0, 0, step});
    if (is_wanted(first, -first) || is_wanted(-word.inner, 0)) return relation;
  }
  // The plain steps are (U - b)^j (D + b)^k, by the binomial theorem.
  Relation relation{true};
  const int inner = std::abs(word.inner);
  const int outer = std::abs(word.outer);
  for (int j = 0; j <= inner; ++j) {
    for (int k = j == 0 ? 1 : 0; k <= outer; ++k) {
      const int sign = -parity(j) * (step < 0 ? parity(j + k) : 1);
      relation.terms.push_back({word.with_steps(word.inner - step * j, word.outer + step * k), j + k,
                                sign * static_cast<int>(binomial(inner, j) * binomial(outer, k))});
    }
  }
  return relation;
}

/// The functions of theta by which relations multiply words, in each column.
template <class Real, int = vector_bytes>
class RelationWeights {
  using Z = ComplexPack<Real>;

 public:
  /// Makes the next weight: the sum of these terms, whose words do not matter.
  void add(const std::vector<Relation::Term>& terms) {
    for (const Relation::Term& x : terms) {
      terms_.push_back(x);
      sums_.push_back(count_);
      powers_ = std::max(powers_, x.power + 1);
    }
    ++count_;
  }

  /// Once all sums are known. `spheroidicity` is b / sin(theta).
  void add_column(int m, const Split<Real>& spheroidicity) {
    is_complex_ |= spheroidicity.im != 0;
    spheroidicities_.push_back(spheroidicity);
    for (const Relation::Term& x : terms_)
      for (const int part : {x.constant, x.m_weight * m + x.spin, x.m_weight * m - x.spin}) parts_.push_back(part);
  }

  [[nodiscard]] bool is_complex() const { return is_complex_; }
  /// What `evaluate` needs to work in.
  [[nodiscard]] std::size_t size() const { return count_ + powers_; }
  [[nodiscard]] std::size_t operations() const { return 8 * terms_.size(); }

  /// Writes sum n to out[n]. In half angles, nothing cancels at a pole.
  void evaluate(int column, const NodePack<Real>& nodes, Z* out) const {
    Z* powers = out + count_;
    for (Z* x = out; x != powers; ++x) x->assign({});
    powers->assign({broadcast<Real>(1)});
    for (int n = 1; n < powers_; ++n) powers[n].assign(powers[n - 1].times(spheroidicities_[column]).times(nodes.sin));
    const Real* part = parts_.data() + 3 * terms_.size() * column;
    const int* sum = sums_.data();
    for (const Relation::Term& x : terms_) {
      out[*sum++].add_product(Pack<Real>(part[0] + part[1] * nodes.cot_half + part[2] * nodes.tan_half),
                              powers[x.power]);
      part += 3;
    }
  }

 private:
  std::vector<Relation::Term> terms_;
  std::vector<int> sums_;                     // that each term belongs to
  std::vector<Real> parts_;                   // three for each column and term
  std::vector<Split<Real>> spheroidicities_;  // by column
  int count_ = 0, powers_ = 1;
  bool is_complex_ = false;
};

}  // namespace teuksep::detail
