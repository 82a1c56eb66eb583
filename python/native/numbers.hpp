// Numbers and arrays between Python and Real. teuksep/_numbers.py splits what a user gives into arrays of doubles: the
// high parts, and for DoubleDouble the low ones.
#pragma once

#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/complex.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include <functional>
#include <numeric>
#include <teuksep/core/real.hpp>

#include "watch.hpp"

namespace teuksep::python {

using Shape = std::vector<std::size_t>;

template <class T>
concept WideNumber = std::same_as<T, DoubleDouble> || std::same_as<T, Complex<DoubleDouble>>;
template <class T>
concept ComplexNumber = std::same_as<T, Complex<double>> || std::same_as<T, Complex<DoubleDouble>>;
template <class T>
concept Number = WideNumber<T> || ComplexNumber<T> || std::same_as<T, double>;

/// The type of the high and of the low part.
template <Number T>
using Part = std::conditional_t<ComplexNumber<T>, std::complex<double>, double>;

inline DoubleDouble from_parts(double hi, double lo) { return DoubleDouble(hi) + lo; }
inline Complex<DoubleDouble> from_parts(std::complex<double> hi, std::complex<double> lo) {
  return {from_parts(hi.real(), lo.real()), from_parts(hi.imag(), lo.imag())};
}

inline std::array<double, 2> parts_of(const DoubleDouble& x) { return {x.backend().parts.hi, x.backend().parts.lo}; }
inline std::array<std::complex<double>, 2> parts_of(const Complex<DoubleDouble>& z) {
  const std::array<double, 2> real = parts_of(DoubleDouble(z.real()));
  const std::array<double, 2> imag = parts_of(DoubleDouble(z.imag()));
  return {{{real[0], imag[0]}, {real[1], imag[1]}}};
}

/// Calls a function of teuksep/_numbers.py.
template <class... Arguments>
nb::object call_numbers(const char* name, const Arguments&... arguments) {
  return Shutdown::shielded([&] { return nb::module_::import_("teuksep._numbers").attr(name)(arguments...); });
}

inline std::size_t size_of(const Shape& shape) {
  std::size_t size = 1;
  for (const std::size_t extent : shape)
    if (__builtin_mul_overflow(size, extent, &size)) throw std::bad_alloc();
  return size;
}

/// In C order. A number has an empty shape.
template <Number T>
struct Array {
  std::vector<T> values;
  Shape shape;

  /// The element that NumPy's broadcasting puts at this place of a larger array.
  [[nodiscard]] const T& at(std::size_t place, const Shape& larger) const {
    std::size_t own = 0;
    std::size_t stride = 1;
    for (std::size_t k = 1; k <= shape.size(); ++k) {
      const std::size_t extent = larger[larger.size() - k];
      if (shape[shape.size() - k] > 1) own += place % extent * std::exchange(stride, stride * extent);
      place /= extent;
    }
    return values[own];
  }
};

template <Number T>
[[gnu::noinline]] Array<T> array_of(nb::handle x) {
  if (PyFloat_CheckExact(x.ptr()) != 0) return {{T(nb::cast<double>(x))}, {}};
  using Parts = nb::ndarray<const Part<T>, nb::c_contig>;
  const nb::object parts = call_numbers("split", x, ComplexNumber<T>, WideNumber<T>);
  const auto hi = nb::cast<Parts>(parts[0]);
  Array<T> array{{}, {hi.shape_ptr(), hi.shape_ptr() + hi.ndim()}};
  if constexpr (WideNumber<T>) {
    const auto lo = nb::cast<Parts>(parts[1]);
    detail::require(lo.size() == hi.size(), "the parts hi and lo of a DoubleDouble must have one shape");
    for (std::size_t k = 0; k < hi.size(); ++k) array.values.push_back(from_parts(hi.data()[k], lo.data()[k]));
  } else {
    array.values.assign(hi.data(), hi.data() + hi.size());
  }
  return array;
}

template <Number T>
[[gnu::noinline]] T number_of(const char* name, nb::handle x) {
  const Array<T> array = array_of<T>(x);
  detail::require(array.shape.empty(), name, " must be one number, not an array");
  return array.values[0];
}

/// A number counts as a list of one.
template <Number T>
[[gnu::noinline]] std::vector<T> list_of(const char* name, nb::handle x) {
  Array<T> array = array_of<T>(x);
  detail::require(array.shape.size() <= 1, name, " must have one axis, but has ", array.shape.size());
  return std::move(array.values);
}

/// 2.0 is an index, but 2.5 is not.
inline int index_of(const char* name, nb::handle x) { return detail::whole(number_of<double>(name, x)); }

/// A NumPy array, or a teuksep.DoubleDouble. With an empty shape it is a number.
template <Number T>
[[gnu::noinline]] nb::object to_python(std::vector<T> values, const Shape& shape) {
  if constexpr (WideNumber<T>) {
    std::array<std::vector<Part<T>>, 2> parts;
    for (const T& x : values)
      for (int k = 0; k < 2; ++k) parts[k].push_back(parts_of(x)[k]);
    return call_numbers("join", to_python(std::move(parts[0]), shape), to_python(std::move(parts[1]), shape));
  } else {
    if (shape.empty()) return nb::cast(values[0]);
    values.reserve(1);  // so that an empty array has an address
    auto* kept = new std::vector<T>(std::move(values));
    const nb::capsule owner(kept, [](void* x) noexcept { delete static_cast<std::vector<T>*>(x); });
    return nb::ndarray<nb::numpy, T>(kept->data(), shape.size(), shape.data(), owner).cast();
  }
}
template <Number T>
nb::object to_python(const std::vector<T>& values) {
  return to_python(values, {values.size()});
}
template <Number T>
nb::object to_python(const T& x) {
  return to_python(std::vector<T>{x}, {});
}

inline Shape broadcast_shape(const std::vector<Shape>& shapes) {
  return nb::cast<Shape>(call_numbers("broadcast_shape", shapes));
}

/// The array of element(place), computed without the GIL.
template <Number T>
[[gnu::noinline]] nb::object tabulate(const Shape& shape, const std::function<T(std::size_t)>& element) {
  const auto all = [&] {
    std::vector<T> values(size_of(shape));
    for (std::size_t k = 0; k < values.size(); ++k) {
      values[k] = element(k);
      if (k % 16 == 0) Watch::progress(k, values.size());
    }
    return values;
  };
  return to_python(watched(all), shape);
}

/// f of the elements of the arrays, which are broadcast.
template <Number Result, class Function, Number... T>
nb::object broadcast(const Function& f, const Array<T>&... arrays) {
  const Shape shape = broadcast_shape({arrays.shape...});
  return tabulate<Result>(shape, [&](std::size_t k) { return Result(f(arrays.at(k, shape)...)); });
}

}  // namespace teuksep::python
