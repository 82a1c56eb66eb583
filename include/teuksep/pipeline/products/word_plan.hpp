// Which words of the atoms are computed at the nodes, in what order and from what, and the slots that they read.
#pragma once

#include "teuksep/pipeline/products/ladder_relations.hpp"

namespace teuksep::detail {

/// Some r-derivatives of a word, which are computed together. The slot of the first is -1 if it has no sum over l.
struct WordBatch {
  /// The place of another word, and the number of its weight.
  struct Term {
    int from, weight;
  };

  Word word;
  int slot, count, to;
  std::vector<Term> terms;
};

class WordPlan {
 public:
  static constexpr int most_slots = 5;  ///< in a batch

  struct Slot {
    int d_r, d_u;
  };

  /// The word with the number n has the place n stride.
  WordPlan(const std::vector<int>& spins, bool has_frequencies, int stride)
      : spins_(spins), slots_(spins.size()), has_frequencies_(has_frequencies), stride_(stride) {}

  void want(const Word& word, int d_r) {
    wanted_[{word.atom, word.inner, word.outer}];
    int& count = counts_[word.key()];
    count = std::max(count, d_r + 1);
  }

  /// Numbers the words, once all are known.
  void plan(bool is_spheroidal) {
    is_spheroidal_ = is_spheroidal;
    for (const auto& entry : std::exchange(counts_, {}))
      require_slots({entry.first[0], entry.first[1], entry.first[2], entry.first[3]}, entry.second);
    for (const auto& entry : slot_counts_) {
      std::vector<Slot>& slots = slots_[entry.first[0]];
      first_slots_[entry.first] = static_cast<int>(slots.size());
      for (int d_r = 0; d_r < entry.second; ++d_r) slots.push_back({d_r, entry.first[1]});
    }
    for (const auto& entry : counts_) number_of({entry.first[0], entry.first[1], entry.first[2], entry.first[3]});
  }

  /// The r-derivatives of a word have the numbers after its own.
  int number_of(const Word& word) {
    if (const int* known = value_at(numbers_, word.key())) return *known;
    const Relation relation = relation_for(word);
    std::vector<WordBatch::Term> terms;
    for (std::vector<Relation::Term> rest = relation.terms; !rest.empty();) {
      const int from = number_of(rest[0].word);
      std::vector<Relation::Term> alike;
      for (const Relation::Term& x : rest)
        if (number_of(x.word) == from) alike.push_back(x);
      std::erase_if(rest, [&](const Relation::Term& x) { return number_of(x.word) == from; });
      terms.push_back({from * stride_, number_of_weight(alike)});
    }
    const int count = counts_.at(word.key());
    for (int first = 0; first < count; first += most_slots) {
      const int slot = relation.has_sum ? first_slots_.at({word.atom, word.d_u}) + first : -1;
      batches_.push_back({word, slot, std::min(most_slots, count - first), (size_ + first) * stride_, terms});
      for (WordBatch::Term& x : terms) x.from += most_slots * stride_;
    }
    return numbers_[word.key()] = std::exchange(size_, size_ + count);
  }

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] const std::vector<Slot>& slots(int atom) const { return slots_[atom]; }
  /// Each comes after those that it draws on.
  [[nodiscard]] const std::vector<WordBatch>& batches() const { return batches_; }
  /// Each is the sum of some terms, whose words do not matter.
  [[nodiscard]] const std::vector<std::vector<Relation::Term>>& weights() const { return weights_; }

 private:
  /// Without the terms that vanish, and with b as a derivative where the slots take it.
  [[nodiscard]] Relation relation_for(const Word& word) const {
    Relation relation = relation_of(word, spins_[word.atom], wanted_);
    std::erase_if(relation.terms, [&](const Relation::Term& x) {
      return (x.power > 0 && !is_spheroidal_) || (x.constant == 0 && x.m_weight == 0 && x.spin == 0);
    });
    for (Relation::Term& x : relation.terms) x.word.d_u += has_frequencies_ ? 0 : x.power;
    return relation;
  }

  void require_slots(const Word& word, int count) {
    int& known = counts_[word.key()];
    if (count <= known) return;
    known = count;
    const Relation relation = relation_for(word);
    int& slots = slot_counts_[{word.atom, word.d_u}];
    if (relation.has_sum) slots = std::max(slots, count);
    for (const Relation::Term& x : relation.terms) require_slots(x.word, count);
  }

  int number_of_weight(const std::vector<Relation::Term>& terms) {
    std::vector<int> key;
    for (const Relation::Term& x : terms)
      for (const int part : {x.power, x.constant, x.m_weight, x.spin}) key.push_back(part);
    const int number = number_in(weight_numbers_, key);
    if (number == std::ssize(weights_)) weights_.push_back(terms);
    return number;
  }

  std::vector<int> spins_;
  std::vector<std::vector<Slot>> slots_;  // by atom
  bool has_frequencies_, is_spheroidal_ = false;
  int stride_, size_ = 0;
  std::map<Indices, int> wanted_, counts_, numbers_;  // by word
  std::map<Indices, int> slot_counts_, first_slots_;  // by atom and d_u
  std::map<std::vector<int>, int> weight_numbers_;
  std::vector<WordBatch> batches_;
  std::vector<std::vector<Relation::Term>> weights_;
};

}  // namespace teuksep::detail
