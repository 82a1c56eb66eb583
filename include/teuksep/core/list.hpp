// A growing array for the library's own use, with the part of std::vector's interface that it needs.
//
// It exists for compile time alone. Each element type of std::vector costs the compiler some 60 functions, and the
// pipeline has over a hundred element types. Here it costs about ten. The public interface keeps to std::vector.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <new>
#include <type_traits>

namespace teuksep::detail {

[[gnu::noinline]] inline void* allocate(std::size_t count, std::size_t size, std::size_t alignment) {
  std::size_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes)) throw std::bad_array_new_length();
  if (alignment > __STDCPP_DEFAULT_NEW_ALIGNMENT__) return ::operator new(bytes, std::align_val_t{alignment});
  return ::operator new(bytes);
}

[[gnu::noinline]] inline void release(void* memory, std::size_t alignment) noexcept {
  if (alignment > __STDCPP_DEFAULT_NEW_ALIGNMENT__)
    ::operator delete(memory, std::align_val_t{alignment});
  else
    ::operator delete(memory);
}

/// Moving an element must not throw.
template <class T>
class List {
 public:
  using value_type = T;

  List() = default;
  explicit List(std::size_t count) : List() { resize(count); }
  List(const T* first, const T* last) : List() { append(first, last); }
  List(std::initializer_list<T> elements) : List(elements.begin(), elements.end()) {}
  List(const List& other) : List(other.data_, other.data_ + other.size_) {}
  List(List&& other) noexcept : data_(other.data_), size_(other.size_), capacity_(other.capacity_) {
    other.data_ = nullptr;
    other.size_ = other.capacity_ = 0;
  }
  List& operator=(List other) noexcept {
    swap(other);
    return *this;
  }
  ~List() {
    if constexpr (!std::is_trivially_destructible_v<T>) truncate(0);
    release(data_, alignof(T));
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  T* data() { return data_; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  T& back() { return data_[size_ - 1]; }
  T& operator[](std::size_t k) { return data_[k]; }
  [[nodiscard]] const T* data() const { return data_; }
  [[nodiscard]] const T* begin() const { return data_; }
  [[nodiscard]] const T* end() const { return data_ + size_; }
  [[nodiscard]] const T& back() const { return data_[size_ - 1]; }
  const T& operator[](std::size_t k) const { return data_[k]; }

  [[gnu::noinline]] void push_back(T x) {
    if (size_ == capacity_) reserve(2 * size_ + 2);
    ::new (data_ + size_) T(static_cast<T&&>(x));
    ++size_;
  }

  template <class... Arguments>
  T& emplace_back(const Arguments&... arguments) {
    push_back(T(arguments...));
    return back();
  }

  /// The elements must be those of another list.
  [[gnu::noinline]] void append(const T* first, const T* last) {
    if (size_ + (last - first) > capacity_) reserve(2 * size_ + (last - first));
    for (; first != last; ++first, ++size_) ::new (data_ + size_) T(*first);
  }

  void insert(const T* before, T x) {
    const std::size_t at = before - data_;
    push_back(x);
    for (std::size_t k = size_ - 1; k > at; --k) data_[k] = static_cast<T&&>(data_[k - 1]);
    data_[at] = static_cast<T&&>(x);
  }

  /// New elements are zero, or default.
  [[gnu::noinline]] void resize(std::size_t count) {
    if (count > capacity_) reserve(count > 2 * size_ ? count : 2 * size_);
    for (; size_ < count; ++size_) ::new (data_ + size_) T();
    truncate(count);
  }

  /// All elements become zero, or default.
  void reset(std::size_t count) {
    truncate(0);
    resize(count);
  }

  /// Keeps at most this many elements.
  void truncate(std::size_t count) {
    if constexpr (!std::is_trivially_destructible_v<T>)
      for (std::size_t k = count; k < size_; ++k) data_[k].~T();
    if (count < size_) size_ = count;
  }

  void clear() { truncate(0); }

  template <class Predicate>
  void remove_if(const Predicate& is_unwanted) {
    std::size_t kept = 0;
    for (std::size_t k = 0; k < size_; ++k)
      if (!is_unwanted(data_[k]) && kept++ != k) data_[kept - 1] = static_cast<T&&>(data_[k]);
    truncate(kept);
  }

  void swap(List& other) noexcept {
    T* const data = data_;
    const std::size_t size = size_;
    const std::size_t capacity = capacity_;
    data_ = other.data_, size_ = other.size_, capacity_ = other.capacity_;
    other.data_ = data, other.size_ = size, other.capacity_ = capacity;
  }

  friend bool operator==(const List& x, const List& y) {
    if (x.size_ != y.size_) return false;
    for (std::size_t k = 0; k < x.size_; ++k)
      if (!(x.data_[k] == y.data_[k])) return false;
    return true;
  }

  friend bool operator<(const List& x, const List& y) {
    for (std::size_t k = 0; k < x.size_ && k < y.size_; ++k)
      if (!(x.data_[k] == y.data_[k])) return x.data_[k] < y.data_[k];
    return x.size_ < y.size_;
  }

 private:
  [[gnu::noinline]] void reserve(std::size_t capacity) {
    T* const moved = static_cast<T*>(allocate(capacity, sizeof(T), alignof(T)));  // NOLINT(bugprone-sizeof-expression)
    for (std::size_t k = 0; k < size_; ++k) {
      ::new (moved + k) T(static_cast<T&&>(data_[k]));
      data_[k].~T();
    }
    release(data_, alignof(T));
    data_ = moved;
    capacity_ = capacity;
  }

  T* data_ = nullptr;
  std::size_t size_ = 0, capacity_ = 0;
};

}  // namespace teuksep::detail
