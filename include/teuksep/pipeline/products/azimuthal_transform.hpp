// A radix-2 Fourier transform of packs, for convolutions in m. The values at the azimuths come in bit-reversed order,
// which a pointwise product does not notice, so nothing is permuted.
#pragma once

#include "teuksep/core/list.hpp"
#include "teuksep/core/pack.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class AzimuthalTransform {
 public:
  /// `size` is a power of two.
  explicit AzimuthalTransform(int size) : size_(size) {
    for (int k = 0; k < size / 2; ++k) turns_.push_back(split<Real>(phase<Real>(2 * pi<Real>() * k / size)));
  }

  void to_values(ComplexPack<Real>* f) const {
    for (int half = size_ / 2; half > 0; half /= 2) {
      pass(f, half, [](ComplexPack<Real>& x, ComplexPack<Real>& y, const Split<Real>& turn) {
        const ComplexPack<Real> difference = x - y;
        x += y;
        y = difference.times(turn);
      });
    }
  }

  /// The inverse, times the size.
  void to_modes(ComplexPack<Real>* f) const {
    for (int half = 1; half < size_; half *= 2) {
      pass(f, half, [](ComplexPack<Real>& x, ComplexPack<Real>& y, const Split<Real>& turn) {
        const ComplexPack<Real> turned = y.times(turn.conjugate());
        y = x - turned;
        x += turned;
      });
    }
  }

 private:
  template <class Butterfly>
  void pass(ComplexPack<Real>* f, int half, const Butterfly& butterfly) const {
    const int size = size_;
    for (int k = 0, at = 0, stride = size / (2 * half); k < half; ++k, at += stride) {
      const Split<Real> turn = turns_[at];
      for (int j = k; j < size; j += 2 * half) butterfly(f[j], f[j + half], turn);
    }
  }

  int size_;
  List<Split<Real>> turns_;
};

}  // namespace teuksep::detail
