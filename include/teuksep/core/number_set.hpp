// A set of the numbers of some things, such as atoms or groups. They count from zero, so each has a flag.
#pragma once

#include <vector>

namespace teuksep::detail {

class NumberSet {
 public:
  /// Gives the members in rising order.
  struct Iterator {
    const NumberSet* set;
    int number;

    int operator*() const { return number; }
    void operator++() { number = set->next_from(number + 1); }
    bool operator!=(const Iterator& other) const { return number != other.number; }
  };

  [[nodiscard]] Iterator begin() const { return {this, next_from(0)}; }
  [[nodiscard]] Iterator end() const { return {this, static_cast<int>(flags_.size())}; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool contains(int number) const {
    return static_cast<std::size_t>(number) < flags_.size() && flags_[number];
  }

  /// Returns whether the number is new. It is not negative.
  bool insert(int number) {
    if (contains(number)) return false;
    if (flags_.size() <= static_cast<std::size_t>(number)) flags_.resize(number + 1);
    flags_[number] = true;
    ++size_;
    return true;
  }

 private:
  [[nodiscard]] int next_from(int number) const {
    while (static_cast<std::size_t>(number) < flags_.size() && !flags_[number]) ++number;
    return number;
  }

  std::vector<bool> flags_;
  std::size_t size_ = 0;
};

}  // namespace teuksep::detail
