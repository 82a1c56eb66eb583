// Ladder operators followed by powers of sin(theta), as one banded matrix in l.
#pragma once

#include "teuksep/harmonics/elements.hpp"
#include "teuksep/pipeline/scheduling/scheduling.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class AngularBand {
 public:
  /// For modes of spin s up to l = last.
  AngularBand(int s, int m, const PieceShape& shape, int last)
      : half_(std::abs(shape.sines)),
        first_(lowest_l(s + shape.inner + shape.outer + shape.sines, m)),
        elements_(static_cast<std::size_t>(last + half_ + 1) * (2 * half_ + 1)) {
    const int step = shape.sines < 0 ? -1 : 1;
    for (int column = lowest_l(s, m); column <= last; ++column) {
      std::vector<Real> image{ladder_word<Real>(s, shape.inner, shape.outer, column)};
      for (int n = 0; n < half_; ++n) {
        std::vector<Real> next(image.size() + 2);
        const int spin = s + shape.inner + shape.outer + n * step;
        for (int k = 0; k <= 2 * n; ++k)
          for (int d = 0; d < 3; ++d)
            next[k + d] += sin_element<Real>(spin, step, m, column - n + k + d - 1, column - n + k) * image[k];
        image = std::move(next);
      }
      for (int row = std::max(first_, column - half_); row <= column + half_; ++row)
        elements_[row * (2 * half_ + 1) + column - row + half_] = image[row - column + half_];
    }
  }

  /// Writes y from the lowest l of the result to x.last + |sines|, and returns its
  /// end.
  ComplexPack<Real>* apply(Rows<const ComplexPack<Real>> x, ComplexPack<Real>* y) const {
    switch (half_) {
      case 0:
        return apply(std::integral_constant<int, 0>(), x, y);
      case 1:
        return apply(std::integral_constant<int, 1>(), x, y);
      case 2:
        return apply(std::integral_constant<int, 2>(), x, y);
      default:
        return apply(half_, x, y);
    }
  }

 private:
  template <class Half>
  ComplexPack<Real>* apply(Half width, Rows<const ComplexPack<Real>> x, ComplexPack<Real>* y) const {
    const int half = width;
    const Table<const Real> elements{elements_.data() + half, 2 * half + 1};  // [row][column - row]
    const auto at_edge = [&](int row) {
      ComplexPack<Real> sum;
      for (int l = std::max(x.first, row - half); l <= std::min(x.last, row + half); ++l)
        sum.add_product(elements[row][l - row], x[l]);
      (y++)->assign(sum);
    };
    int row = first_;
    for (; row < x.first + half && row <= x.last + half; ++row) at_edge(row);
    for (; row <= x.last - half; ++row) {
      ComplexPack<Real> sum = x[row - half].times(elements[row][-half]);
#pragma GCC unroll 4
      for (int d = 1 - half; d <= half; ++d) sum.add_product(elements[row][d], x[row + d]);
      (y++)->assign(sum);
    }
    for (; row <= x.last + half; ++row) at_edge(row);
    return y;
  }

  int half_, first_;
  std::vector<Real> elements_;
};

}  // namespace teuksep::detail
