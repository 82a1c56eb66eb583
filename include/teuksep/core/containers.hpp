// What the library often does with the standard containers.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <vector>

namespace teuksep::detail {

/// A few integers as a key. Those that are left out are zero.
using Indices = std::array<int, 6>;

/// The place of a component of a symmetric tensor among its ten.
constexpr int symmetric_index(int j, int k) { return std::min(j, k) * (7 - std::min(j, k)) / 2 + std::max(j, k); }

/// The value of a key, or null.
template <class Map>
auto* value_at(Map& map, const typename Map::key_type& key) {
  const auto found = map.find(key);
  return found == map.end() ? nullptr : &found->second;
}

/// Numbers the distinct keys from zero, as they come.
template <class Map>
int number_in(Map& numbers, const typename Map::key_type& key) {
  return numbers.try_emplace(key, static_cast<int>(numbers.size())).first->second;
}

/// The place of the first element that equals x, or else the size.
template <class T>
std::size_t index_in(const std::vector<T>& list, const T& x) {
  return std::find(list.begin(), list.end(), x) - list.begin();
}

/// Sorts by <, and keeps one of each run of equal elements.
template <class T>
void sort_unique(std::vector<T>& list) {
  std::sort(list.begin(), list.end());
  list.erase(std::unique(list.begin(), list.end(), [](const T& x, const T& y) { return !(x < y); }), list.end());
}

}  // namespace teuksep::detail
