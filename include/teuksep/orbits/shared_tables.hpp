// Tables that the modes of an orbit share, each made when it is first needed.
#pragma once

#include <memory>
#include <mutex>

#include "teuksep/core/containers.hpp"
#include "teuksep/core/limits.hpp"

namespace teuksep::detail {

/// Threads can share it. A particle has three, and each starts afresh when it has its share of the memory.
template <class T>
class SharedTables {
 public:
  template <class Make>
  std::shared_ptr<const T> at(const Indices& key, const Make& make) const {
    std::unique_lock lock(mutex_);
    if (const auto* known = value_at(tables_, key)) return *known;
    lock.unlock();  // at worst two threads make the same table
    auto fresh = std::make_shared<const T>(make());
    lock.lock();
    if ((bytes_ += fresh->bytes()) > limits::particle_bytes / 3) {
      tables_.clear();
      bytes_ = fresh->bytes();
    }
    return tables_[key] = fresh;
  }

 private:
  mutable std::mutex mutex_;
  mutable std::map<Indices, std::shared_ptr<const T>> tables_;
  mutable std::size_t bytes_ = 0;
};

}  // namespace teuksep::detail
