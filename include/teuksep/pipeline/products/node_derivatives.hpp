// The values at a pack of Gauss nodes of every derivative of an atom that the factors use, from the sums over l.
//
// If the atoms come with their conjugates, a derivative J and its conjugate are A + i B and A - i B, and the values are
// those of the real functions A and B, whose modes at -m are the conjugates of those at m.
//
// If omega = m Omega in all columns, as on a circular orbit, then d/du = -Omega d/dphi, and only the second is taken.
#pragma once

#include "teuksep/pipeline/products/node_sums.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class NodeDerivatives {
  using Z = ComplexPack<Real>;

 public:
  /// The derivative is value[number] + i sign value[number + 1].
  struct Value {
    int number, sign;
  };

  /// `partners` has the conjugate of each atom, or is empty. `rotation` is Omega, if there is one.
  NodeDerivatives(const List<int>& spins, const List<int>& partners, const Real& a, bool has_frequencies,
                  const std::optional<Real>& rotation)
      : sums(spins), partners_(partners), a_(a), rotation_(rotation), has_frequencies_(has_frequencies) {}

  NodeSums<Real> sums;

  [[nodiscard]] bool is_real() const { return !partners_.empty(); }

  /// A piece takes this number times its value. It is zero if the piece vanishes, as many do at a = 0.
  [[nodiscard]] Real weight_of(const Piece<Real>& x) const {
    if (x.is_zero()) return 0;
    return integer_power(a_, x.d_phi) * (rotation_ ? integer_power(Real(-*rotation_), x.d_u) : Real(1));
  }

  [[gnu::cold]] Value value_of(const PieceShape& x) {
    // Steps in one direction count as inner ones, so that an operator has one key.
    const Indices own{x.atom, x.inner != 0 ? x.inner : x.outer, x.inner != 0 ? x.outer : 0};
    const Indices conjugate = is_real() && (partners_[x.atom] != x.atom || x.inner + x.outer != 0)
                                  ? Indices{partners_[x.atom], -own[1], -own[2]}
                                  : own;
    const int sign = own < conjugate ? 1 : conjugate < own ? -1 : 0;
    const typename NodeSums<Real>::Slot slot{x.d_r, has_frequencies_ ? 0 : x.d_u};
    const int sum = sum_of(sign < 0 ? conjugate : own, slot, x.is_spheroidal);
    const int rate =
        rates_.number({rotation_ ? 0 : x.d_u - slot.d_u, rotation_ ? x.d_phi + x.d_u : x.d_phi, std::abs(sign)});
    const int number = numbers_.insert({sum, rate}, size_).second;
    if (number < size_) return {number, sign};
    size_ += 1 + std::abs(sign);
    (sign == 0 ? singles_ : pairs_)
        .push_back({sum, sum_of(sign < 0 ? own : conjugate, slot, x.is_spheroidal), rate, number});
    return {number, sign};
  }

  /// Once all derivatives are known. `lasts` has the last l of each atom.
  [[gnu::cold]] void add_column(const Frequency<Real>& frequency, const List<int>& lasts,
                                NodeHarmonics<Real>& harmonics) {
    for (const auto& entry : std::exchange(unsorted_, {})) corrections_.push_back(entry.second);
    sums.add_column(frequency.m, lasts, harmonics);
    Column& column = columns_.emplace_back();
    column.rates.resize(rates_.size());
    for (const auto& rate : rates_)
      column.rates[rate.second] =
          frequency_factor(rate.first[0], rate.first[1], frequency, Real(1)).times(Real(Real(1) / (1 + rate.first[2])));
    // i a d/du is a omega, or i a where the slot has taken the derivative.
    column.spheroidicity = (has_frequencies_ ? split<Real>(frequency.omega) : Split<Real>{0, 1}).times(a_);
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  /// What `evaluate` needs to work in.
  [[nodiscard]] std::size_t scratch_size() const { return sums.size() + multiples_.size(); }

  [[nodiscard]] double operations() const {
    return sums.operations() +
           static_cast<double>(columns_.size() * (8 * corrections_.size() + 6 * singles_.size() + 16 * pairs_.size()));
  }

  /// Writes value n to out[n][0].
  [[gnu::noinline]] void evaluate(int column, const Split<Real>* input, const NodePack<Real>& nodes, Z* scratch,
                                  Table<Z> out) const {
    sums.evaluate(column, input, nodes.of_atoms.data(), scratch);
    Z* multiples = scratch + sums.size();
    for (const auto& entry : multiples_) {
      Z power{broadcast<Real>(entry.first[1])};
      for (int n = 0; n < entry.first[0]; ++n) power = power.times(columns_[column].spheroidicity).times(nodes.sin);
      multiples[entry.second].assign(power);
    }
    for (const Correction& x : corrections_) {
      Z sum{scratch[x.to].re, scratch[x.to].im};
      sum.add_product(multiples[x.multiple], scratch[x.from]);
      scratch[x.to].assign(sum);
    }
    const Split<Real>* rates = columns_[column].rates.data();
    for (const Use& x : singles_) out[x.number]->assign(scratch[x.own].times(rates[x.rate]));
    for (const Use& x : pairs_) {
      const Split<Real> rate = rates[x.rate];
      const Z real = scratch[x.own] + scratch[x.conjugate];
      const Z difference = scratch[x.own] - scratch[x.conjugate];
      const Table<Z> to{out[x.number], out.stride};
      to[0]->assign(real.times(rate));
      to[1]->assign(difference.times(Split<Real>{rate.im, -rate.re}));
    }
  }

 private:
  /// The sums that give one value, or a pair of them.
  struct Use {
    int own, conjugate, rate, number;
  };
  /// Adds one sum to another, times a multiple of a power of i a sin(theta) d/du.
  struct Correction {
    int to, from, multiple;
  };
  struct Column {
    List<Split<Real>> rates;  // (-i omega)^d_u (i m)^d_phi, halved for a pair
    Split<Real> spheroidicity;
  };

  /// `word` has the atom and its steps. The binomial theorem makes spheroidal steps of the plain ones.
  [[gnu::cold]] int sum_of(const Indices& word, const typename NodeSums<Real>::Slot& slot, bool is_spheroidal) {
    const int sum = sums.number_of(word[0], word[1], word[2], slot);
    const int inner = is_spheroidal && a_ != 0 ? std::abs(word[1]) : 0;
    const int outer = inner > 0 ? std::abs(word[2]) : 0;
    const int step = word[1] < 0 ? -1 : 1;  // the outer ones go the other way
    for (int j = 0, of_inner = 1; j <= inner; of_inner = of_inner * step * (inner - j) / (j + 1), ++j) {
      for (int k = 0, of_outer = 1; k <= outer; of_outer = of_outer * -step * (outer - k) / (k + 1), ++k) {
        if (j + k == 0) continue;
        const int from = sums.number_of(word[0], word[1] - step * j, word[2] + step * k,
                                        {slot.d_r, has_frequencies_ ? 0 : slot.d_u + j + k});
        unsorted_[{-inner - outer, j, k, sum}] = {sum, from, multiples_.number({j + k, of_inner * of_outer})};
      }
    }
    return sum;
  }

  List<int> partners_;
  Real a_;
  std::optional<Real> rotation_;
  bool has_frequencies_;
  Map<Indices, int> numbers_, rates_, multiples_;
  int size_ = 0;
  List<Use> singles_, pairs_;
  Map<Indices, Correction> unsorted_;
  List<Correction> corrections_;  // of the longest words first, which read the plain sums of shorter ones
  List<Column> columns_;
};

}  // namespace teuksep::detail
