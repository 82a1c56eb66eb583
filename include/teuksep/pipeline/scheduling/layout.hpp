// Where the modes of the atoms lie while one pack of radii is worked on.
#pragma once

#include "teuksep/pipeline/lowering/lowering.hpp"

namespace teuksep::detail {

/// The rows l = first to last of one group of one atom. Each r-derivative follows the one before.
struct Place {
  int first = 0;
  int last = -1;
  std::size_t offset = 0;
  int level = 0;
  int group = 0, order = 0;  ///< the second is its highest r-derivative
  std::size_t bound = 0;     ///< where the bounds of its r-derivatives start

  [[nodiscard]] int size() const { return std::max(0, last - first + 1); }
  [[nodiscard]] std::size_t start(int derivative) const {
    return offset + static_cast<std::size_t>(derivative) * size();
  }
};

class Layout {
 public:
  explicit Layout(std::size_t atoms) : places_(atoms), numbers_(atoms) {}

  /// The groups of an atom come in rising order.
  void add(int index, const Atom& atom, int group, int first, int last) {
    std::vector<Place>& places = places_[index];
    places.push_back({first, last, size_, atom.level, group, atom.order, bound_count_});
    numbers_[index].resize(group - places[0].group + 1);
    numbers_[index].back() = static_cast<int>(places.size());
    bound_count_ += atom.order + 1;
    size_ = places.back().start(atom.order + 1);
  }

  /// An empty place where the atom lacks the group.
  [[nodiscard]] Place at(int atom, int group) const {
    const std::vector<Place>& places = places_[atom];
    if (places.empty() || group < places[0].group || group > places.back().group) return {};
    const int number = numbers_[atom][group - places[0].group];
    return number == 0 ? Place{} : places[number - 1];
  }
  [[nodiscard]] const std::vector<Place>& places(int atom) const { return places_[atom]; }
  [[nodiscard]] int atoms() const { return static_cast<int>(places_.size()); }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t bound_count() const { return bound_count_; }

 private:
  std::vector<std::vector<Place>> places_;
  std::vector<std::vector<int>> numbers_;  // of an atom's places, from 1, for each group from its first on
  std::size_t size_ = 0;
  std::size_t bound_count_ = 0;
};

}  // namespace teuksep::detail
