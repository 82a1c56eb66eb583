// Views that keep the index arithmetic out of the kernels. They own nothing, and compile to pointer arithmetic.
#pragma once

#include <cstddef>

namespace teuksep::detail {

/// The coefficients of the harmonics l = first to last.
template <class T>
struct Rows {
  T* data = nullptr;
  int first = 0, last = -1;

  [[nodiscard]] int size() const { return last - first + 1; }
  T& operator[](int l) const { return data[l - first]; }
};

/// Arrays at equal distances: table[k][j] is element j of array k.
template <class T>
struct Table {
  T* data = nullptr;
  std::ptrdiff_t stride = 0;

  T* operator[](std::ptrdiff_t k) const { return data + k * stride; }
};

}  // namespace teuksep::detail
