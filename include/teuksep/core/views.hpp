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

/// An index that is kept in bytes, which spares an inner loop the multiplication.
template <class T>
class Offset {
 public:
  Offset() = default;
  explicit Offset(int index) : bytes_(index * static_cast<std::ptrdiff_t>(sizeof(T))) {}

  [[gnu::always_inline]] const T* in(const T* array) const {
    const void* element = static_cast<const char*>(static_cast<const void*>(array)) + bytes_;
    asm("" : "+r"(element));  // or g++ forms the sum anew for each element that follows
    return static_cast<const T*>(element);
  }

 private:
  std::ptrdiff_t bytes_ = 0;
};

}  // namespace teuksep::detail
