// The user's numbers where they lie: complex ones, or real and imaginary parts apart.
#pragma once

#include "teuksep/core/split_complex.hpp"

namespace teuksep::detail {

/// Either `values` or `real` is set. Strides count elements.
template <class Real>
struct Strided {
  const Complex<Real>* values = nullptr;
  const Real* real = nullptr;
  const Real* imag = nullptr;
  std::ptrdiff_t stride = 1;

  Split<Real> operator[](std::size_t k) const {
    const std::ptrdiff_t at = static_cast<std::ptrdiff_t>(k) * stride;
    if (values != nullptr) return split<Real>(values[at]);
    return {real[at], imag == nullptr ? Real(0) : imag[at]};
  }

  /// Asks for the memory of element k, and for complex numbers also that of the line before.
  [[gnu::always_inline]] void fetch_ahead(std::size_t k) const {
    const std::ptrdiff_t at = static_cast<std::ptrdiff_t>(k) * stride;
    if (values != nullptr) {
      __builtin_prefetch(values + at);
      __builtin_prefetch(values + (k < 4 ? 0 : at - 4 * stride));
    } else {
      __builtin_prefetch(real + at);
      if (imag != nullptr) __builtin_prefetch(imag + at);
    }
  }
};

}  // namespace teuksep::detail
