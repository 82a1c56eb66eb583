// An ordered map and a sort for the library's own use. As with List, the reason is compile time: all maps share one
// std::map of pointers, and all sorts one std::sort of indices.
#pragma once

#include <algorithm>
#include <functional>
#include <map>

#include "teuksep/core/error.hpp"
#include "teuksep/core/function_ref.hpp"
#include "teuksep/core/list.hpp"

namespace teuksep::detail {

/// Owns entries of any one type, by the addresses of their keys.
class EntryTree {
 public:
  using Less = bool (*)(const void*, const void*);
  using Destroy = void (*)(void*);  ///< ends the life of an entry, or is null if there is nothing to do
  using Tree = std::map<const void*, void*, Less>;
  struct Position {
    Tree::const_iterator at;

    void operator++() { ++at; }
    bool operator!=(const Position& other) const { return at != other.at; }
    [[nodiscard]] void* entry() const { return at->second; }
  };

  [[gnu::noinline]] EntryTree(Less less, Destroy destroy) : tree_(less), destroy_(destroy) {}
  [[gnu::noinline]] EntryTree(EntryTree&& other) noexcept : EntryTree(other.tree_.key_comp(), other.destroy_) {
    swap(other);
  }
  EntryTree& operator=(EntryTree&&) = delete;
  [[gnu::noinline]] ~EntryTree() {
    for (const auto& entry : tree_) drop(entry.second);
  }

  [[nodiscard]] std::size_t size() const { return tree_.size(); }
  [[nodiscard]] bool empty() const { return tree_.empty(); }
  [[nodiscard]] Position end() const { return {tree_.end()}; }

 protected:
  [[nodiscard]] Position first() const { return {tree_.begin()}; }
  [[nodiscard, gnu::noinline]] Position not_below(const void* key) const { return {tree_.lower_bound(key)}; }

  /// Null if there is none.
  [[nodiscard, gnu::noinline]] void* entry_of(const void* key) const {
    const auto at = tree_.find(key);
    return at == tree_.end() ? nullptr : at->second;
  }
  [[nodiscard, gnu::noinline]] void* known_entry_of(const void* key) const {
    void* entry = entry_of(key);
    require<std::logic_error>(entry != nullptr, "a table lacks a key that it must have");
    return entry;
  }

  [[gnu::noinline]] void adopt(const void* key, void* entry) {
    try {
      tree_.emplace_hint(tree_.end(), key, entry);
    } catch (...) {
      drop(entry);
      throw;
    }
  }
  [[gnu::noinline]] void remove(const void* key) {
    const auto at = tree_.find(key);
    if (at == tree_.end()) return;
    drop(at->second);
    tree_.erase(at);
  }
  [[gnu::noinline]] void swap(EntryTree& other) noexcept { tree_.swap(other.tree_); }

 private:
  [[gnu::noinline]] void drop(void* entry) const noexcept {
    if (destroy_ != nullptr) destroy_(entry);
    ::operator delete(entry);
  }

  Tree tree_;
  Destroy destroy_;
};

/// Maps with one type of key share this.
template <class Key>
bool is_key_less(const void* x, const void* y) {
  if constexpr (std::is_pointer_v<Key>)
    return std::less<const void*>()(*static_cast<const Key*>(x), *static_cast<const Key*>(y));
  else
    return *static_cast<const Key*>(x) < *static_cast<const Key*>(y);
}

template <class T>
void destroy(void* x) {
  static_cast<T*>(x)->~T();
}

template <class T, bool = std::is_trivially_destructible_v<T>>
inline constexpr EntryTree::Destroy destroyer = destroy<T>;
template <class T>
inline constexpr EntryTree::Destroy destroyer<T, true> = nullptr;

/// Entries never move, so references to them last.
template <class Key, class Value>
class Map : public EntryTree {
 public:
  struct Entry {
    Key first;
    Value second;
  };
  struct Iterator : Position {
    Entry& operator*() const { return *static_cast<Entry*>(entry()); }
  };

  Map() : EntryTree(is_key_less<Key>, destroyer<Entry>) {
    static_assert(alignof(Entry) <= __STDCPP_DEFAULT_NEW_ALIGNMENT__, "entries are freed by the plain operator delete");
  }
  [[gnu::noinline]] Map(const Map& other) : Map() {
    for (const Entry& entry : other) {
      auto* copy = new Entry(entry);
      adopt(&copy->first, copy);
    }
  }
  Map(Map&&) noexcept = default;
  Map& operator=(Map other) noexcept {
    swap(other);
    return *this;
  }
  ~Map() = default;

  [[nodiscard]] Iterator begin() const { return {first()}; }
  [[nodiscard]] Iterator lower_bound(const Key& key) const { return {not_below(&key)}; }

  [[nodiscard]] bool contains(const Key& key) const { return entry_of(&key) != nullptr; }
  /// The value, or null.
  [[nodiscard]] Value* find(const Key& key) const {
    auto* entry = static_cast<Entry*>(entry_of(&key));
    return entry == nullptr ? nullptr : &entry->second;
  }
  [[nodiscard]] Value& at(const Key& key) const { return static_cast<Entry*>(known_entry_of(&key))->second; }

  /// The entry of a key, which gets this value if it is new.
  [[gnu::noinline]] Entry& insert(const Key& key, Value value) {
    if (void* known = entry_of(&key)) return *static_cast<Entry*>(known);
    auto* entry = new Entry{key, static_cast<Value&&>(value)};
    adopt(&entry->first, entry);
    return *entry;
  }
  [[gnu::noinline]] Value& operator[](const Key& key) {
    if (void* known = entry_of(&key)) return static_cast<Entry*>(known)->second;
    auto* entry = new Entry{key, Value()};
    adopt(&entry->first, entry);
    return entry->second;
  }
  /// Numbers the distinct keys from zero, as they come.
  int number(const Key& key) { return insert(key, static_cast<int>(size())).second; }

  void erase(const Key& key) { remove(&key); }
};

/// The keys are the members.
template <class Key>
using Set = Map<Key, bool>;

/// A few integers as a key.
struct Indices {
  int values[6];  // NOLINT(modernize-avoid-c-arrays)

  int operator[](int k) const { return values[k]; }
  bool operator<(const Indices& other) const {
    for (int k = 0; k < 6; ++k)
      if (values[k] != other.values[k]) return values[k] < other.values[k];
    return false;
  }
};

/// The indices from 0 to count - 1, in the order of `less`.
[[gnu::noinline]] inline List<int> sorted_indices(std::size_t count, FunctionRef<bool(int, int)> less) {
  List<int> order(count);
  for (std::size_t k = 0; k < count; ++k) order[k] = static_cast<int>(k);
  std::sort(order.begin(), order.end(), less);
  return order;
}

template <class T, class Less>
[[gnu::cold]] void sort_list(List<T>& list, const Less& less) {
  List<T> sorted;
  for (const int k : sorted_indices(list.size(), [&](int x, int y) { return less(list[x], list[y]); }))
    sorted.push_back(static_cast<T&&>(list[k]));
  list.swap(sorted);
}

/// Sorts by <, and keeps one of each run of equal elements.
template <class T>
[[gnu::cold]] void sort_unique(List<T>& list) {
  sort_list(list, [](const T& x, const T& y) { return x < y; });
  std::size_t kept = 0;
  for (const T& x : list)
    if (kept == 0 || list[kept - 1] < x) list[kept++] = x;
  list.truncate(kept);
}

}  // namespace teuksep::detail
