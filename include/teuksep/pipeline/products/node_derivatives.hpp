// The values at a pack of Gauss nodes of every derivative of an atom that the factors use, from the sums over l.
//
// If the atoms come with their conjugates, a derivative J and its conjugate are (A +- i B) / 2, and the values are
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
  static constexpr int tile = NodeSums<Real>::tile;

  /// The derivative is (value[numbers[0]] + i sign value[numbers[1]]) / 2, or the first alone if the sign is 0.
  struct Value {
    std::array<int, 2> numbers;
    int sign;
  };

  /// `rotation` is Omega, if there is one.
  NodeDerivatives(const std::vector<int>& spins, const Level& level, const Real& a, const std::optional<Real>& rotation)
      : sums(spins, level.route != Route::torus),
        partners_(level.partners),
        a_(a),
        rotation_(rotation),
        has_frequencies_(level.route != Route::torus) {}

  NodeSums<Real> sums;

  [[nodiscard]] bool is_real() const { return !partners_.empty(); }

  /// A piece takes this number times its derivative. It is zero if the piece vanishes, as many do at a = 0.
  [[nodiscard]] Real weight_of(const Piece<Real>& x) const {
    if (x.is_zero()) return 0;
    return integer_power(a_, x.d_phi) * (rotation_ ? integer_power(Real(-*rotation_), x.d_u) : Real(1));
  }

  /// Comes before `value_of`.
  void plan(const std::vector<LinearForm<Real>>& factors) {
    bool is_spheroidal = false;
    for (const LinearForm<Real>& form : factors) {
      for (const Piece<Real>& x : form.pieces) {
        if (weight_of(x) == 0) continue;
        is_spheroidal = x.is_spheroidal && a_ != 0;
        for (const Word& word : words_of(x)) sums.words.want(word, x.d_r);
      }
    }
    sums.plan(is_spheroidal);
    size_ = sums.words.size();
  }

  Value value_of(const PieceShape& x) {
    const std::array<Word, 2> words = words_of(x);
    const int own = sums.words.number_of(words[0]) + x.d_r;
    const int conjugate = sums.words.number_of(words[1]) + x.d_r;
    Value value{{std::min(own, conjugate), std::max(own, conjugate)}, own < conjugate ? 1 : conjugate < own ? -1 : 0};
    const std::pair<int, int> pair{value.numbers[0] * tile, value.numbers[1] * tile};
    if (value.sign != 0 && !std::exchange(is_paired_[{pair.first}], 1)) pairs_.push_back(pair);
    const Indices powers{rotation_ ? 0 : x.d_u - words[0].d_u, rotation_ ? x.d_phi + x.d_u : x.d_phi};
    if (powers[0] + powers[1] == 0) return value;
    const int rate = number_in(rates_, powers);
    for (int& number : value.numbers) {
      const int from = std::exchange(number, numbers_.try_emplace({number, rate}, size_).first->second);
      if (number == size_) multiples_.push_back({from * tile, size_++ * tile, rate});
    }
    return value;
  }

  /// Once all derivatives are known. `lasts` has the last l of each atom.
  void add_column(const Frequency<Real>& frequency, const std::vector<int>& lasts, NodeHarmonics<Real>& harmonics) {
    sums.add_column(frequency.m, (has_frequencies_ ? split<Real>(frequency.omega) : Split<Real>{0, 1}).times(a_), lasts,
                    harmonics);
    std::vector<Split<Real>>& rates = columns_.emplace_back(rates_.size());
    for (const auto& rate : rates_)
      rates[rate.second] = frequency_factor(rate.first[0], rate.first[1], frequency, Real(1));
  }

  [[nodiscard]] std::size_t size() const { return size_; }

  [[nodiscard]] double operations() const {
    return sums.operations() + static_cast<double>(columns_.size() * (4 * pairs_.size() + 6 * multiples_.size()));
  }

  /// Writes value n to out[n tile].
  void evaluate(int column, const Split<Real>* input, const NodePack<Real>& nodes, Z* scratch, Z* out) const {
    sums.evaluate(column, input, nodes, scratch, out);
    for (const std::pair<int, int>& pair : pairs_) {
      Z& first = out[pair.first];
      Z& second = out[pair.second];
      const Z x{first.re, first.im};
      const Z y{second.re, second.im};
      first.assign(x + y);
      second.assign({x.im - y.im, y.re - x.re});
    }
    const Split<Real>* rates = columns_[column].data();
    for (const Multiple& x : multiples_) out[x.to].assign(out[x.from].times(rates[x.rate]));
  }

 private:
  /// A value times (-i omega)^d_u (i m)^d_phi.
  struct Multiple {
    int from, to, rate;
  };

  /// That of a piece, and its conjugate if the atoms are real.
  [[nodiscard]] std::array<Word, 2> words_of(const PieceShape& x) const {
    const Word own = Word{x.atom, 0, 0, has_frequencies_ ? 0 : x.d_u}.with_steps(x.inner, x.outer);
    if (!is_real() || (partners_[x.atom] == x.atom && x.inner + x.outer == 0)) return {own, own};
    return {own, {partners_[x.atom], -own.inner, -own.outer, own.d_u}};
  }

  std::vector<int> partners_;
  Real a_;
  std::optional<Real> rotation_;
  bool has_frequencies_;
  std::map<Indices, int> is_paired_, numbers_, rates_;
  int size_ = 0;
  std::vector<std::pair<int, int>> pairs_;  // the places of J and its conjugate, which A and B then take
  std::vector<Multiple> multiples_;
  std::vector<std::vector<Split<Real>>> columns_;  // the rates in each
};

}  // namespace teuksep::detail
