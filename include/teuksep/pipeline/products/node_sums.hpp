// The values of atoms after steps along the ladder, at a pack of Gauss nodes: sums over l, and multiples of each other.
//
// The atoms come as a flat list of numbers at one radius. A column of it has one m, and holds a block of rows for each
// atom. A row holds the atom's slots: its derivatives along r and, if the column has no frequency, along u.
#pragma once

#include "teuksep/pipeline/linear/linear.hpp"
#include "teuksep/pipeline/products/word_plan.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class NodeSums {
  using Z = ComplexPack<Real>;

 public:
  /// The columns whose values lie side by side. Each takes four registers in NodeFactors, and AVX-512 has more.
  static constexpr int tile = !std::same_as<Real, double> ? 1 : vector_bytes == 64 ? 4 : 3;

  /// It has the rows from l = first to last.
  struct Block {
    int first, last, slots;
    std::size_t offset;

    [[nodiscard]] int rows_below(int l) const { return std::max(0, l - first); }
  };

  NodeSums(const std::vector<int>& spins, bool has_frequencies) : words(spins, has_frequencies, tile), spins_(spins) {}

  WordPlan words;

  /// Once all words are known.
  void plan(bool is_spheroidal) {
    words.plan(is_spheroidal);
    for (const WordBatch& batch : words.batches()) batches_.push_back({batch});
    for (const std::vector<Relation::Term>& terms : words.weights()) weights_.add(terms);
  }

  /// `lasts` has the last l of each atom. `spheroidicity` is i a d/du, or i a where the slots take the derivative.
  void add_column(int m, const Split<Real>& spheroidicity, const std::vector<int>& lasts,
                  NodeHarmonics<Real>& harmonics) {
    weights_.add_column(m, spheroidicity);
    operations_ += static_cast<double>(weights_.operations());
    Column& column = columns_.emplace_back();
    for (int atom = 0; atom < std::ssize(spins_); ++atom) {
      const Block block{lowest_l(spins_[atom], m), lasts[atom], static_cast<int>(words.slots(atom).size()),
                        input_size_};
      input_size_ += static_cast<std::size_t>(block.rows_below(block.last + 1)) * block.slots;
      column.blocks.push_back(block);
    }
    for (Batch& batch : batches_) {
      Range& range = column.ranges.emplace_back();
      operations_ += (spheroidicity.im != 0 ? 8.0 : 4.0) * batch.count * static_cast<double>(batch.terms.size());
      if (batch.slot < 0) continue;
      const Word& word = batch.word;
      const Block& block = column.blocks[word.atom];
      const int spin = spins_[word.atom] + word.inner + word.outer;
      const int skipped = block.rows_below(lowest_l(spin, m));
      const int first = block.first + skipped;
      range = {first,
               std::max(0, block.rows_below(block.last + 1) - skipped),
               first - lowest_l(spin, m),
               block.slots,
               block.offset + static_cast<std::size_t>(skipped) * block.slots + batch.slot,
               harmonics.request(spin, m, block.last)};
      operations_ += range.rows * (1 + 4 * batch.count);
      for (int l = static_cast<int>(batch.ladder.size()); l <= block.last; ++l)
        batch.ladder.push_back(ladder_word<Real>(spins_[word.atom], word.inner, word.outer, l));
    }
  }

  [[nodiscard]] std::size_t scratch_size() const { return weights_.size(); }
  [[nodiscard]] std::size_t input_size() const { return input_size_; }
  [[nodiscard]] const Block& block(int column, int atom) const { return columns_[column].blocks[atom]; }
  /// In all columns.
  [[nodiscard]] double operations() const { return operations_; }

  /// Writes the word with the number n to out[n tile].
  void evaluate(int column, const Split<Real>* input, const NodePack<Real>& nodes, Z* scratch, Z* out) const {
    static constexpr std::array<decltype(&sum<1>), WordPlan::most_slots> bodies{sum<1>, sum<2>, sum<3>, sum<4>, sum<5>};
    weights_.evaluate(column, nodes, scratch);
    const Arrays arrays{input, nodes.of_atoms.data(), scratch, weights_.is_complex()};
    const Range* range = columns_[column].ranges.data();
    for (const Batch& batch : batches_) bodies[batch.count - 1](batch, *range++, arrays, out);
  }

 private:
  struct Batch : WordBatch {
    std::vector<Real> ladder = {};  // by l
  };
  /// The rows of one batch in one column.
  struct Range {
    int first = 0, rows = 0, skipped = 0;  // the last is how many harmonics lie below the first row
    int stride = 0;                        // in the input
    std::size_t offset = 0;
    const std::size_t* harmonics = nullptr;
  };
  struct Column {
    std::vector<Block> blocks;  // by atom
    std::vector<Range> ranges;  // by batch
  };
  struct Arrays {
    const Split<Real>* input;
    const Pack<Real>* harmonics;
    const Z* weights;
    bool is_complex;
  };

  template <int Count>
  static void sum(const Batch& batch, const Range& range, const Arrays& arrays, Z* out) {
    std::array<Z, Count> total;
    if (range.rows > 0) {
      const Split<Real>* modes = arrays.input + range.offset;
      const Pack<Real>* harmonics = arrays.harmonics + *range.harmonics + range.skipped;
      const Real* ladder = batch.ladder.data() + range.first;
      for (std::ptrdiff_t k = 0; k < range.rows; ++k, modes += range.stride) {
        const Pack<Real> weight = ladder[k] * harmonics[k];
#pragma GCC unroll 5
        for (int n = 0; n < Count; ++n) total[n].add_product(weight, modes[n]);
      }
    }
    for (const WordBatch::Term& x : batch.terms) {
      const Table<const Z> from{out + x.from, tile};
      const Z& weight = arrays.weights[x.weight];
#pragma GCC unroll 5
      for (int n = 0; n < Count; ++n) total[n].add_product(weight.re, *from[n]);
      if (!arrays.is_complex) continue;
#pragma GCC unroll 5
      for (int n = 0; n < Count; ++n) total[n].add_product(weight.im, Z{-from[n]->im, from[n]->re});
    }
    const Table<Z> to{out + batch.to, tile};
#pragma GCC unroll 5
    for (int n = 0; n < Count; ++n) to[n]->assign(total[n]);
  }

  std::vector<int> spins_;
  RelationWeights<Real> weights_;
  std::vector<Batch> batches_;
  std::vector<Column> columns_;
  std::size_t input_size_ = 0;
  double operations_ = 0;
};

}  // namespace teuksep::detail
