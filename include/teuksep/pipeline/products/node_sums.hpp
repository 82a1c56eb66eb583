// The values of atoms after steps along the ladder, at a pack of Gauss nodes. Each is a sum over l.
//
// The atoms come as a flat list of numbers at one radius. A column of it has one m, and holds a block of rows for each
// atom. A row holds the atom's slots: its derivatives along r and, if the column has no frequency, along u.
#pragma once

#include "teuksep/pipeline/linear/linear.hpp"
#include "teuksep/pipeline/products/node_harmonics.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class NodeSums {
  using Z = ComplexPack<Real>;

 public:
  struct Slot {
    int d_r, d_u;

    bool operator==(const Slot&) const = default;
  };
  struct Block {
    int first, last, slots;
    std::size_t offset;
  };

  explicit NodeSums(const List<int>& spins) : spins_(spins), slots_(spins.size()) {}

  /// The number of a sum. The steps are those of ladder_word.
  [[gnu::cold]] int number_of(int atom, int inner, int outer, const Slot& slot) {
    if (!slots_[atom].contains(slot)) slots_[atom].push_back(slot);
    return numbers_.number(
        {atom, inner != 0 ? inner : outer, inner != 0 ? outer : 0, static_cast<int>(slots_[atom].index_of(slot))});
  }

  /// Once all sums are known. `lasts` has the last l of each atom.
  [[gnu::cold]] void add_column(int m, const List<int>& lasts, NodeHarmonics<Real>& harmonics) {
    if (batches_.empty()) list_batches();
    Column& column = columns_.emplace_back();
    for (std::size_t atom = 0; atom < slots_.size(); ++atom) {
      const Block block{lowest_l(spins_[atom], m), lasts[atom], static_cast<int>(slots_[atom].size()), input_size_};
      input_size_ += static_cast<std::size_t>(std::max(0, block.last - block.first + 1)) * block.slots;
      column.blocks.push_back(block);
    }
    for (Batch& batch : batches_) {
      const Block& block = column.blocks[batch.atom];
      const int spin = spins_[batch.atom] + batch.inner + batch.outer;
      const int first = std::max(block.first, lowest_l(spin, m));
      column.ranges.push_back({first, block.last - first + 1, first - lowest_l(spin, m),
                               block.offset + static_cast<std::size_t>(first - block.first) * block.slots,
                               harmonics.request(spin, m, block.last)});
      operations_ += std::max(0, block.last - first + 1) * (1 + 4 * batch.count);
      for (int l = static_cast<int>(batch.ladder.size()); l <= block.last; ++l)
        batch.ladder.push_back(ladder_word<Real>(spins_[batch.atom], batch.inner, batch.outer, l));
    }
  }

  [[nodiscard]] std::size_t size() const { return numbers_.size(); }
  [[nodiscard]] std::size_t input_size() const { return input_size_; }
  [[nodiscard]] const List<Slot>& slots(int atom) const { return slots_[atom]; }
  [[nodiscard]] const Block& block(int column, int atom) const { return columns_[column].blocks[atom]; }
  /// In all columns.
  [[nodiscard]] double operations() const { return operations_; }

  /// Writes sum n to out[n].
  [[gnu::noinline]] void evaluate(int column, const Split<Real>* input, const Pack<Real>* harmonics, Z* out) const {
    static constexpr std::array<decltype(&sum_rows<1>), most_slots> bodies{sum_rows<1>, sum_rows<2>, sum_rows<3>,
                                                                           sum_rows<4>, sum_rows<5>};
    const Range* range = columns_[column].ranges.data();
    for (const Batch& batch : batches_) {
      bodies[batch.count - 1](batch, *range, {input + range->offset, batch.stride},
                              harmonics + *range->harmonics + range->skipped, out);
      ++range;
    }
  }

 private:
  static constexpr int most_slots = 5;

  /// Some slots of an atom that take the same steps, and are summed together.
  struct Batch {
    int atom, inner, outer, stride;
    int count = 0;
    std::array<int, most_slots> slots = {}, numbers = {};
    List<Real> ladder = {};  // by l
  };
  /// The rows of one batch in one column.
  struct Range {
    int first, rows, skipped;  // the last is how many harmonics lie below the first row
    std::size_t offset;
    const std::size_t* harmonics;
  };
  struct Column {
    List<Block> blocks;  // by atom
    List<Range> ranges;  // by batch
  };

  [[gnu::cold]] void list_batches() {
    for (const auto& entry : numbers_) {
      const Indices& x = entry.first;
      const Batch* last = batches_.empty() ? nullptr : &batches_.back();
      if (last == nullptr || last->atom != x[0] || last->inner != x[1] || last->outer != x[2] ||
          last->count == most_slots)
        batches_.push_back({x[0], x[1], x[2], static_cast<int>(slots_[x[0]].size())});
      Batch& batch = batches_.back();
      batch.slots[batch.count] = x[3];
      batch.numbers[batch.count++] = entry.second;
    }
  }

  template <int Count>
  static void sum_rows(const Batch& batch, const Range& range, Table<const Split<Real>> modes,
                       const Pack<Real>* harmonics, Z* out) {
    std::array<Z, Count> total;
    const Real* ladder = batch.ladder.data();
    for (int k = 0; k < range.rows; ++k) {
      const Pack<Real> weight = ladder[range.first + k] * harmonics[k];
#pragma GCC unroll 5
      for (int n = 0; n < Count; ++n) total[n].add_product(weight, modes[k][batch.slots[n]]);
    }
#pragma GCC unroll 5
    for (int n = 0; n < Count; ++n) out[batch.numbers[n]].assign(total[n]);
  }

  List<int> spins_;
  List<List<Slot>> slots_;  // by atom
  Map<Indices, int> numbers_;
  List<Batch> batches_;
  List<Column> columns_;
  std::size_t input_size_ = 0;
  double operations_ = 0;
};

}  // namespace teuksep::detail
