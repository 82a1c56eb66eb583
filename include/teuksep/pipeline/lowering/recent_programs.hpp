// The last few programs, so that a source which is planned again, as in a sweep over the spin, is lowered only once.
#pragma once

#include <array>
#include <memory>
#include <mutex>

#include "teuksep/ghp/node.hpp"
#include "teuksep/pipeline/lowering/program.hpp"

namespace teuksep::detail {

class RecentPrograms {
 public:
  struct Key {
    std::weak_ptr<const Node> source;  ///< a program is dropped some time after its source
    std::vector<Symbol> fields = {};
    std::vector<int> numbers = {};  ///< all else that the program depends on

    bool operator==(const Key& other) const {
      return source.lock() == other.source.lock() && fields == other.fields && numbers == other.numbers;
    }
  };

  std::shared_ptr<const Program> find(const Key& key) {
    const std::lock_guard lock(mutex_);
    for (Entry& entry : entries_) {
      if (entry.key.source.expired()) entry.program = nullptr;
      if (entry.key == key) return entry.program;
    }
    return nullptr;
  }

  void keep(Key key, std::shared_ptr<const Program> program) {
    const std::lock_guard lock(mutex_);
    std::size_t place = 0;
    while (place < entries_.size() && entries_[place].program) ++place;
    entries_[place < entries_.size() ? place : oldest_++ % entries_.size()] = {std::move(key), std::move(program)};
  }

 private:
  struct Entry {
    Key key;
    std::shared_ptr<const Program> program;
  };

  std::mutex mutex_;
  std::array<Entry, 8> entries_;
  std::size_t oldest_ = 0;
};

}  // namespace teuksep::detail
