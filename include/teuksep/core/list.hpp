// A growing array for the library's own use, with the part of std::vector's interface that it needs.
//
// It exists for compile time alone. Each element type of std::vector costs the compiler some 60 functions, and the
// pipeline has over a hundred element types. Here all share one ListMemory. The public interface keeps to std::vector.
#pragma once

#include <cstddef>
#include <cstring>
#include <initializer_list>
#include <new>
#include <type_traits>
#include <utility>

namespace teuksep::detail {

/// Moves an element to new memory, or destroys it if `to` is null.
using Manager = void (*)(void* element, void* to);

template <class T>
void manage(void* element, void* to) {
  if (to != nullptr)
    ::new (to) T(static_cast<T&&>(*static_cast<T*>(element)));
  else
    static_cast<T*>(element)->~T();
}

/// What ListMemory knows of its elements. There is no manager where bytes can be copied and forgotten.
struct ElementType {
  std::size_t size, alignment;
  Manager manager;
};

// NOLINTBEGIN(bugprone-sizeof-expression): T can be a pointer
template <class T, bool = std::is_trivially_copyable_v<T>>
inline constexpr ElementType element_type{sizeof(T), alignof(T), manage<T>};
template <class T>
inline constexpr ElementType element_type<T, true>{sizeof(T), alignof(T), nullptr};
// NOLINTEND(bugprone-sizeof-expression)

/// The work of a List that need not know the type of its elements.
class ListMemory {
 public:
  ListMemory(const ListMemory&) = delete;
  ListMemory& operator=(const ListMemory&) = delete;

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }

 protected:
  ListMemory() = default;
  [[gnu::noinline]] ListMemory(ListMemory&& other) noexcept { swap_memory(other); }
  [[gnu::noinline]] ~ListMemory() {
    if (data_ == nullptr) return;
    if (type_->manager != nullptr) keep_first(0);
    if (type_->alignment > __STDCPP_DEFAULT_NEW_ALIGNMENT__)
      ::operator delete(data_, std::align_val_t{type_->alignment});
    else
      ::operator delete(data_);
  }

  /// Moves x to the end, and returns its new place.
  [[gnu::noinline]] void* push(const ElementType& type, void* x) {
    make_room(type, size_ + 1);
    void* const place = element(size_++);
    if (type.manager != nullptr)
      type.manager(x, place);
    else
      std::memcpy(place, x, type.size);
    return place;
  }

  [[gnu::noinline]] void append_bytes(const ElementType& type, const void* first, std::size_t count) {
    if (count == 0) return;
    make_room(type, size_ + count);
    std::memcpy(element(size_), first, count * type.size);
    size_ += count;
  }

  /// New elements are copies of the bytes of `blank`.
  [[gnu::noinline]] void resize_bytes(const ElementType& type, std::size_t count, const void* blank) {
    if (count > size_) {
      make_room(type, count);
      char* const added = static_cast<char*>(element(size_));
      const std::size_t bytes = (count - size_) * type.size;
      std::memcpy(added, blank, type.size);
      for (std::size_t done = type.size; done < bytes; done *= 2)
        std::memcpy(added + done, added, 2 * done < bytes ? done : bytes - done);
    }
    size_ = count;
  }

  [[gnu::noinline]] void keep_first(std::size_t count) noexcept {
    for (std::size_t k = count; k < size_ && type_->manager != nullptr; ++k) type_->manager(element(k), nullptr);
    if (count < size_) size_ = count;
  }

  /// For this many elements in all.
  [[gnu::noinline]] void make_room(const ElementType& type, std::size_t count) {
    if (count <= capacity_) return;
    ListMemory larger;
    larger.type_ = &type;
    larger.capacity_ = count > 2 * size_ ? count : 2 * size_;
    std::size_t bytes = 0;
    if (__builtin_mul_overflow(larger.capacity_, type.size, &bytes)) throw std::bad_array_new_length();
    larger.data_ = type.alignment > __STDCPP_DEFAULT_NEW_ALIGNMENT__
                       ? ::operator new(bytes, std::align_val_t{type.alignment})
                       : ::operator new(bytes);
    larger.size_ = size_;
    if (type.manager == nullptr && size_ > 0) std::memcpy(larger.data_, data_, size_ * type.size);
    for (std::size_t k = 0; k < size_ && type.manager != nullptr; ++k) type.manager(element(k), larger.element(k));
    swap_memory(larger);
  }

  [[gnu::noinline]] void swap_memory(ListMemory& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
    std::swap(type_, other.type_);
  }

  void* data_ = nullptr;
  std::size_t size_ = 0;

 private:
  [[nodiscard]] void* element(std::size_t k) const { return static_cast<char*>(data_) + k * type_->size; }

  std::size_t capacity_ = 0;
  const ElementType* type_ = nullptr;  // known once there is memory
};

/// Moving an element must not throw.
template <class T>
class List : public ListMemory {
 public:
  using value_type = T;

  List() = default;
  explicit List(std::size_t count) { resize(count); }
  List(const T* first, const T* last) { append(first, last); }
  List(std::initializer_list<T> elements) { append(elements.begin(), elements.end()); }
  List(const List& other) : ListMemory() {
    append(static_cast<T*>(other.data_), static_cast<T*>(other.data_) + other.size_);
  }
  List(List&&) noexcept = default;
  List& operator=(List other) noexcept {
    swap_memory(other);
    return *this;
  }
  ~List() = default;

  T* data() { return static_cast<T*>(data_); }
  T* begin() { return static_cast<T*>(data_); }
  T* end() { return static_cast<T*>(data_) + size_; }
  T& back() { return static_cast<T*>(data_)[size_ - 1]; }
  T& operator[](std::size_t k) { return static_cast<T*>(data_)[k]; }
  [[nodiscard]] const T* data() const { return static_cast<T*>(data_); }
  [[nodiscard]] const T* begin() const { return static_cast<T*>(data_); }
  [[nodiscard]] const T* end() const { return static_cast<T*>(data_) + size_; }
  [[nodiscard]] const T& back() const { return static_cast<T*>(data_)[size_ - 1]; }
  const T& operator[](std::size_t k) const { return static_cast<T*>(data_)[k]; }

  void push_back(T x) { push(element_type<T>, &x); }

  template <class... Arguments>
  T& emplace_back(const Arguments&... arguments) {
    T x(arguments...);
    return *static_cast<T*>(push(element_type<T>, &x));
  }

  /// The elements must be those of another list.
  void append(const T* first, const T* last)
    requires std::is_trivially_copyable_v<T>
  {
    append_bytes(element_type<T>, first, last - first);
  }
  [[gnu::noinline]] void append(const T* first, const T* last) {
    make_room(element_type<T>, size_ + (last - first));
    for (; first != last; ++first, ++size_) ::new (static_cast<T*>(data_) + size_) T(*first);
  }

  void insert(const T* before, T x) {
    const std::size_t at = before - data();
    push_back(x);
    for (std::size_t k = size_ - 1; k > at; --k) data()[k] = static_cast<T&&>(data()[k - 1]);
    data()[at] = static_cast<T&&>(x);
  }

  /// New elements are zero, or default.
  void resize(std::size_t count)
    requires std::is_trivially_copyable_v<T>
  {
    const T blank = T();
    resize_bytes(element_type<T>, count, &blank);
  }
  [[gnu::noinline]] void resize(std::size_t count) {
    if (count < size_) keep_first(count);
    if (count > size_) make_room(element_type<T>, count);
    for (; size_ < count; ++size_) ::new (static_cast<T*>(data_) + size_) T();
  }

  /// All elements become zero, or default.
  void reset(std::size_t count) {
    truncate(0);
    resize(count);
  }

  /// Keeps at most this many elements.
  void truncate(std::size_t count) {
    if constexpr (std::is_trivially_copyable_v<T>)
      size_ = count < size_ ? count : size_;
    else
      keep_first(count);
  }

  void clear() { truncate(0); }

  template <class Predicate>
  void remove_if(const Predicate& is_unwanted) {
    std::size_t kept = 0;
    for (std::size_t k = 0; k < size_; ++k)
      if (!is_unwanted(data()[k]) && kept++ != k) data()[kept - 1] = static_cast<T&&>(data()[k]);
    truncate(kept);
  }

  /// Of the first element that equals x, or else size().
  [[nodiscard]] std::size_t index_of(const T& x) const {
    std::size_t k = 0;
    while (k < size_ && !(data()[k] == x)) ++k;
    return k;
  }
  [[nodiscard]] bool contains(const T& x) const { return index_of(x) < size_; }

  void swap(List& other) noexcept { swap_memory(other); }

  friend bool operator==(const List& x, const List& y) {
    if (x.size_ != y.size_) return false;
    for (std::size_t k = 0; k < x.size_; ++k)
      if (!(x[k] == y[k])) return false;
    return true;
  }

  friend bool operator<(const List& x, const List& y) {
    for (std::size_t k = 0; k < x.size_ && k < y.size_; ++k)
      if (!(x[k] == y[k])) return x[k] < y[k];
    return x.size_ < y.size_;
  }
};

}  // namespace teuksep::detail
