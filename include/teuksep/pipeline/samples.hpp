// One value a radius, read in place wherever the layout allows.
#pragma once

#include <memory>
#include <ranges>
#include <vector>

#include "teuksep/core/strided.hpp"

namespace teuksep {

namespace detail {

template <class T, class Real>
concept SampleOf = std::same_as<T, Real> || std::same_as<T, Complex<Real>>;

template <class T>
concept EigenObject = requires { typename std::remove_cvref_t<T>::PlainObject; };

}  // namespace detail

/// A view of real or complex numbers, which must outlive it. A temporary container or Eigen expression is kept.
template <RealNumber Real>
class Samples {
 public:
  using Value = Complex<Real>;

  /// Strides count elements.
  Samples(const Value* values, std::size_t size, std::ptrdiff_t stride = 1) { point_at(values, size, stride); }
  /// Part of something that these keep alive.
  Samples(const Value* values, std::size_t size, const std::shared_ptr<const std::vector<Value>>& owner)
      : owner_(owner) {
    point_at(values, size, 1);
  }
  Samples(const Real* real, const Real* imag, std::size_t size, std::ptrdiff_t stride = 1) {
    memory_.imag = imag;
    point_at(real, size, stride);
  }

  template <std::ranges::contiguous_range Range>
    requires(!detail::EigenObject<Range> && detail::SampleOf<std::ranges::range_value_t<Range>, Real>)
  Samples(Range&& range) {  // NOLINT(google-explicit-constructor,bugprone-forwarding-reference-overload)
    if constexpr (std::ranges::borrowed_range<Range>)
      point_at(std::ranges::data(range), std::ranges::size(range), 1);
    else
      keep(std::forward<Range>(range));
  }

  template <detail::EigenObject Vector>
  Samples(Vector&& x) {  // NOLINT(google-explicit-constructor,bugprone-forwarding-reference-overload)
    using Type = std::remove_cvref_t<Vector>;
    static_assert(Type::IsVectorAtCompileTime, "samples are a vector: pass a row or a column of the matrix");
    static_assert(detail::SampleOf<typename Type::Scalar, Real>, "samples are of type Real or Complex<Real>");
    constexpr bool is_temporary = !std::is_lvalue_reference_v<Vector> && std::same_as<Type, typename Type::PlainObject>;
    constexpr unsigned direct_access = 0x40;  // Eigen::DirectAccessBit
    if constexpr ((Type::Flags & direct_access) != 0 && !is_temporary)
      point_at(x.data(), x.size(), x.innerStride());
    else
      keep(typename Type::PlainObject(std::forward<Vector>(x)));
  }

  [[nodiscard]] std::size_t size() const { return size_; }  ///< the number of radii
  /// The value at radius k.
  Value operator[](std::size_t k) const { return detail::join(memory_[k]); }
  [[nodiscard]] const detail::Strided<Real>& memory() const { return memory_; }

 private:
  template <class T>
  void point_at(const T* data, std::size_t size, std::ptrdiff_t stride) {
    detail::require(data != nullptr || size == 0, "the pointer to ", size, " samples must not be null");
    if constexpr (std::same_as<T, Real>)
      memory_.real = data;
    else
      memory_.values = data;
    size_ = size;
    memory_.stride = stride;
  }

  template <class Container>
  void keep(Container&& container) {
    const auto kept = std::make_shared<const std::remove_cvref_t<Container>>(std::forward<Container>(container));
    point_at(kept->data(), kept->size(), 1);
    owner_ = kept;
  }

  detail::Strided<Real> memory_;
  std::size_t size_ = 0;
  std::shared_ptr<const void> owner_;
};

}  // namespace teuksep
