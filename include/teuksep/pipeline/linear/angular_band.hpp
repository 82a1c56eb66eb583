// Ladder operators followed by powers of sin(theta), as one banded matrix in l.
#pragma once

#include "teuksep/harmonics/elements.hpp"
#include "teuksep/pipeline/scheduling/scheduling.hpp"

namespace teuksep::detail {

template <class Real>
class AngularBand {
 public:
  /// For modes of spin s up to l = last.
  AngularBand(int s, int m, const Action& action, int last)
      : half_(std::abs(action.sines)),
        first_(lowest_l(s + action.inner + action.outer + action.sines, m)),
        elements_(static_cast<std::size_t>(last + half_ + 1) * (2 * half_ + 1)) {
    const int step = action.sines < 0 ? -1 : 1;
    for (int column = lowest_l(s, m); column <= last; ++column) {
      std::vector<Real> image{ladder_word<Real>(s, action.inner, action.outer, column)};
      for (int n = 0; n < half_; ++n) {
        std::vector<Real> next(image.size() + 2);
        const int spin = s + action.inner + action.outer + n * step;
        for (int k = 0; k <= 2 * n; ++k)
          for (int d = 0; d < 3; ++d)
            next[k + d] += sin_element<Real>(spin, step, m, column - n + k + d - 1, column - n + k) * image[k];
        image = std::move(next);
      }
      for (int row = std::max(first_, column - half_); row <= column + half_; ++row)
        elements_[row * (2 * half_ + 1) + column - row + half_] = image[row - column + half_];
    }
  }

  /// Maps the rows `first` to `last` of x. Writes y from the lowest l of the result to last + |sines|, and returns its
  /// end.
  ComplexPack<Real>* apply(const ComplexPack<Real>* x, int first, int last, ComplexPack<Real>* y) const {
    switch (half_) {
      case 0:
        return apply(std::integral_constant<int, 0>(), x, first, last, y);
      case 1:
        return apply(std::integral_constant<int, 1>(), x, first, last, y);
      case 2:
        return apply(std::integral_constant<int, 2>(), x, first, last, y);
      default:
        return apply(half_, x, first, last, y);
    }
  }

 private:
  template <class Half>
  ComplexPack<Real>* apply(Half width, const ComplexPack<Real>* x, int first, int last, ComplexPack<Real>* y) const {
    const int half = width;
    const Real* elements = elements_.data();
    for (int row = first_; row <= last + half; ++row) {
      const Real* weights = elements + static_cast<std::ptrdiff_t>(row) * (2 * half + 1) + half;
      ComplexPack<Real> sum;
      if (row - half >= first && row + half <= last) {
#pragma GCC unroll 5
        for (int d = -half; d <= half; ++d) sum.add_product(weights[d], x[row + d - first]);
      } else {
        for (int l = std::max(first, row - half); l <= std::min(last, row + half); ++l)
          sum.add_product(weights[l - row], x[l - first]);
      }
      *y++ = sum;
    }
    return y;
  }

  int half_, first_;
  std::vector<Real> elements_;
};

}  // namespace teuksep::detail
