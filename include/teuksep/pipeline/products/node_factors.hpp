// The values of a level's factors at one Gauss node, for every group.
#pragma once

#include <span>

#include "teuksep/harmonics/gauss.hpp"
#include "teuksep/pipeline/linear/linear.hpp"
#include "teuksep/pipeline/scheduling/scheduling.hpp"

namespace teuksep::detail {

/// sY_lm at one node, for each (s, m) that was asked for.
template <class Real>
class NodeHarmonics {
 public:
  /// Returns a handle for `at`.
  int request(int s, int m, int last) {
    const auto entry = handles_.emplace(std::pair{s, m}, lasts_.size());
    if (entry.second) lasts_.push_back(last);
    lasts_[entry.first->second] = std::max(lasts_[entry.first->second], last);
    stride_ = std::max<std::size_t>(stride_, last + 1);
    return entry.first->second;
  }
  void build() {
    for (const auto& entry : handles_)
      recurrences_.emplace_back(entry.second,
                                HarmonicRecurrence<Real>(entry.first.first, entry.first.second, lasts_[entry.second]));
  }
  void evaluate(const GaussNode<Real>& node, std::vector<Real>& values) const {
    values.resize(lasts_.size() * stride_);
    for (const auto& entry : recurrences_)
      entry.second.evaluate(node.sin_half, node.cos_half, &values[entry.first * stride_]);
  }
  /// Indexed by l.
  [[nodiscard]] const Real* at(const std::vector<Real>& values, int handle) const { return &values[handle * stride_]; }

 private:
  std::map<std::pair<int, int>, int> handles_;
  std::vector<int> lasts_;
  std::size_t stride_ = 1;
  std::vector<std::pair<int, HarmonicRecurrence<Real>>> recurrences_;
};

template <class Real>
class NodeFactors {
  using Z = ComplexPack<Real>;
  static constexpr int tile = Lanes<Real>::width > 1 ? 4 : 1;  // groups that are worked on together

 public:
  NodeFactors(const std::vector<LinearForm<Real>>& factors, const std::vector<int>& groups,
              const KernelContext<Real>& context, const Frequencies<Real>& frequencies, NodeHarmonics<Real>& harmonics)
      : factors_(factors), group_count_(static_cast<int>(groups.size())) {
    index_jets();
    for (Word& word : words_) {
      const int spin = context.spins[word.atom];
      for (const int group : groups) {
        const Extent extent = context.layout.at(word.atom, group);
        word.sources.push_back({extent, extent.size() == 0 ? -1
                                                           : harmonics.request(spin + word.inner + word.outer,
                                                                               frequencies[group].m, extent.last)});
        while (std::ssize(word.ladder) <= extent.last)
          word.ladder.push_back(ladder_word<Real>(spin, word.inner, word.outer, static_cast<int>(word.ladder.size())));
      }
    }
    for (const int group : groups)
      for (const std::pair<int, int>& d : rates_)
        rate_factors_.push_back(frequency_factor(d.first, d.second, frequencies[group], context.kerr.spin()));
  }

  /// The number of packs that `prepare` and `evaluate` use.
  [[nodiscard]] std::size_t work_size() const { return polynomial_size_ + terms_.size() + jet_count_ * tile; }

  void prepare(const Slot<Real>& slot, Z* work) const {
    for (const Term& term : terms_) {
      term.piece->evaluate(slot, work);
      work += term.degree + 1;
    }
  }

  /// Writes factor k of group g to values[k * stride + places[g]].
  void evaluate(const Slot<Real>& slot, const Real& a, const GaussNode<Real>& node,
                const NodeHarmonics<Real>& harmonics, const std::vector<Real>& y, Z* work, std::span<const int> places,
                std::size_t stride, Z* values) const {
    Z* coefficients = work + polynomial_size_;
    Z* jets = coefficients + terms_.size();
    evaluate_coefficients(slot, a, node, work, coefficients);
    for (int first = 0; first < group_count_; first += tile) {
      const int count = std::min(tile, group_count_ - first);
      for (int j = 0; j < count; ++j)
        for (const Word& word : words_) synthesise(word, first + j, slot, harmonics, y, jets + j);
      const Term* term = terms_.data();
      const Z* c = coefficients;
      for (std::size_t k = 0; k < factors_.size(); ++k) {
        std::array<Z, tile> total;
        for (const Term* end = term + factors_[k].pieces.size(); term != end; ++term, ++c) {
          const Z* jet = jets + term->jet * tile;
#pragma GCC unroll 4
          for (int j = 0; j < tile; ++j) total[j].add_product(*c, jet[j]);
        }
#pragma GCC unroll 4
        for (int j = 0; j < tile; ++j)
          if (j < count) values[k * stride + places[first + j]] = total[j];
      }
    }
  }

 private:
  struct Source {
    Extent extent;
    int harmonic;
  };
  /// An atom after ladder operators. Each r-derivative of it gives a jet for each choice of u- and phi-derivatives.
  struct Word {
    int atom, inner, outer;
    std::vector<std::map<int, std::size_t>> jets = {};  // [d_r][rate]
    std::vector<std::array<int, 3>> uses = {};          // d_r, rate, jet
    std::vector<Real> ladder = {};
    std::vector<Source> sources = {};
  };
  struct Term {
    const Piece<Real>* piece;
    std::size_t jet;
    int degree, denominator;
  };

  template <class T>
  static int index_of(std::vector<T>& list, const T& x) {
    const auto found = std::find(list.begin(), list.end(), x);
    if (found != list.end()) return static_cast<int>(found - list.begin());
    list.push_back(x);
    return static_cast<int>(list.size()) - 1;
  }

  void index_jets() {
    std::map<std::array<int, 3>, int> words;
    for (const LinearForm<Real>& form : factors_) {
      for (const Piece<Real>& x : form.pieces) {
        const auto entry = words.emplace(std::array{x.atom, x.inner, x.outer}, words_.size());
        if (entry.second) words_.push_back({x.atom, x.inner, x.outer});
        Word& word = words_[entry.first->second];
        if (std::ssize(word.jets) <= x.d_r) word.jets.resize(x.d_r + 1);
        const int rate = index_of(rates_, {x.d_u, x.d_phi});
        const auto jet = word.jets[x.d_r].emplace(rate, jet_count_);
        if (jet.second) word.uses.push_back({x.d_r, rate, static_cast<int>(jet_count_++)});
        terms_.push_back(
            {&x, jet.first->second, x.degree(), index_of(denominators_, {x.zeta, x.zeta_bar, std::abs(x.sines)})});
        polynomial_size_ += x.degree() + 1;
      }
    }
    std::sort(words_.begin(), words_.end(), [](const Word& x, const Word& y) { return x.atom < y.atom; });
  }

  void evaluate_coefficients(const Slot<Real>& slot, const Real& a, const GaussNode<Real>& node, const Z* polynomials,
                             Z* out) const {
    const Z over_zeta = Z{slot.r, broadcast<Real>(-a * node.cos)}.inverse();
    std::vector<Z> scales;
    for (const std::array<int, 3>& powers : denominators_) {
      Z scale{broadcast(integer_power(node.sin, powers[2]))};
      for (int n = 0; n < powers[0] + powers[1]; ++n)
        scale = scale * (n < powers[0] ? over_zeta : over_zeta.conjugate());
      scales.push_back(scale);
    }
    const Real cos = node.cos;
    for (const Term& term : terms_) {
      Z sum = polynomials[term.degree];
      for (int n = term.degree - 1; n >= 0; --n) sum = sum.times(cos) + polynomials[n];
      *out++ = sum * scales[term.denominator];
      polynomials += term.degree + 1;
    }
  }

  /// The sums over l for `Count` r-derivatives at once.
  template <int Count>
  static void sum_rows(const Z* modes, std::ptrdiff_t stride, const Real* ladder, const Real* y, int rows, Z* out) {
    std::array<Z, Count> total;
    for (int k = 0; k < rows; ++k) {
      const Real weight = ladder[k] * y[k];
#pragma GCC unroll 3
      for (int n = 0; n < Count; ++n) total[n].add_product(weight, modes[n * stride + k]);
    }
#pragma GCC unroll 3
    for (int n = 0; n < Count; ++n) out[n] = total[n];
  }

  void synthesise(const Word& word, int group, const Slot<Real>& slot, const NodeHarmonics<Real>& harmonics,
                  const std::vector<Real>& y, Z* jets) const {
    const Source& source = word.sources[group];
    if (source.harmonic < 0) {
      for (const std::array<int, 3>& use : word.uses) jets[static_cast<std::ptrdiff_t>(use[2]) * tile] = {};
      return;
    }
    const Extent& extent = source.extent;
    const int orders = static_cast<int>(word.jets.size());
    const Split<Real>* factors = &rate_factors_[group * rates_.size()];
    for (int first = 0; first < orders; first += 3) {
      std::array<Z, 3> sums;
      const auto sum = orders - first >= 3 ? sum_rows<3> : orders - first == 2 ? sum_rows<2> : sum_rows<1>;
      sum(&slot.modes[extent.start(first)], extent.size(), &word.ladder[extent.first],
          harmonics.at(y, source.harmonic) + extent.first, slot.last(extent) - extent.first + 1, sums.data());
      for (const std::array<int, 3>& use : word.uses)
        if (use[0] >= first && use[0] < first + 3)
          jets[static_cast<std::ptrdiff_t>(use[2]) * tile] = sums[use[0] - first].times(factors[use[1]]);
    }
  }

  const std::vector<LinearForm<Real>>& factors_;
  int group_count_;
  std::vector<Word> words_;
  std::vector<Term> terms_;
  std::vector<std::pair<int, int>> rates_;        // the distinct (d_u, d_phi)
  std::vector<Split<Real>> rate_factors_;         // [group][rate]
  std::vector<std::array<int, 3>> denominators_;  // the distinct powers of 1 / zeta, its conjugate and sin(theta)
  std::size_t jet_count_ = 0;
  std::size_t polynomial_size_ = 0;
};

}  // namespace teuksep::detail
