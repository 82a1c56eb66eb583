// The last step: spherical modes into the basis of the result, and the size of what l_max leaves out.
#pragma once

#include <memory>

#include "teuksep/core/pack.hpp"
#include "teuksep/core/views.hpp"
#include "teuksep/pipeline/frame.hpp"
#include "teuksep/spheroidal/spheroidal.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class Reexpansion {
  using Z = ComplexPack<Real>;
  static constexpr int tile = 4;

 public:
  Reexpansion(int s, int m, const Complex<Real>& c, int l_max, Basis basis)
      : first_(lowest_l(s, m)), l_max_(l_max), l_wanted_(l_max), is_real_(c.imag() == 0) {
    if (basis == Basis::spherical || c == Complex<Real>(0)) return;
    harmonics_ = std::make_shared<const Spheroidal<Real>>(s, m, c, l_max);
    l_wanted_ = harmonics_->spherical_l_max();
    for (int l = first_; l <= l_max; ++l) error_ = std::max(error_, harmonics_->error(l));
    for (int l = first_; l <= l_max; l += tile) forward_.push_back(make_tile(l, l_wanted_, false));
    for (int j = l_max + 1; j <= l_wanted_; j += tile) backward_.push_back(make_tile(j, l_max, true));
  }

  /// The highest spherical mode that the result draws on.
  [[nodiscard]] int l_wanted() const { return l_wanted_; }
  /// The largest |b_lj|^2 of a spherical mode j above l_max.
  [[nodiscard]] Real squared_weight(int j) const {
    Real most = 0;
    if (j > l_wanted_) return most;
    for (const auto& column : backward_[(j - l_max_ - 1) / tile].columns)
      most = std::max(most, column[(j - l_max_ - 1) % tile].norm());
    return most;
  }
  /// The relative error of the harmonics.
  [[nodiscard]] const Real& error() const { return error_; }
  /// Null where the basis is the spherical one.
  [[nodiscard]] const std::shared_ptr<const Spheroidal<Real>>& harmonics() const { return harmonics_; }

  /// Writes the result from the lowest l on. Returns the sum of |Re| + |Im| over the spherical modes above
  /// l_max that the result does not account for.
  Pack<Real> apply(Rows<const Z> f, std::vector<Z>& out) const {
    out.resize(l_wanted_ - first_ + 2 * tile);
    if (!harmonics_)
      for (int l = first_; l <= l_max_; ++l) out[l - first_] = l <= f.last ? f[l] : Z{};
    Z* to = out.data();
    for (const Tile& x : forward_) to = multiply(x, f, to);
    to = out.data() + (l_max_ + 1 - first_);
    for (const Tile& x : backward_) to = multiply(x, {out.data(), first_, l_max_}, to);
    Pack<Real> tail{};
    for (int j = l_max_ + 1; j <= std::max(f.last, l_wanted_); ++j) {
      const Z left = (j <= f.last ? f[j] : Z{}) - (j <= l_wanted_ ? out[j - first_] : Z{});
      tail += size_of<Real>(left);
    }
    return tail;
  }

 private:
  /// Four rows of the matrix b or of its transpose, over the columns where any is nonzero.
  struct Tile {
    int first = 0;
    std::vector<std::array<Split<Real>, tile>> columns;
  };

  [[nodiscard]] Tile make_tile(int row, int last_column, bool transposed) const {
    Tile result;
    std::size_t used = 0;
    for (int column = first_; column <= last_column; ++column) {
      std::array<Split<Real>, tile> elements;
      bool is_zero = true;
      for (int k = 0; k < tile && (transposed || row + k <= l_max_); ++k) {
        elements[k] =
            split<Real>(transposed ? harmonics_->mixing(column, row + k) : harmonics_->mixing(row + k, column));
        is_zero &= elements[k].re == 0 && elements[k].im == 0;
      }
      if (result.columns.empty()) result.first = column;
      if (!is_zero || !result.columns.empty()) result.columns.push_back(elements);
      if (!is_zero) used = result.columns.size();
    }
    result.columns.resize(used);
    return result;
  }

  Z* multiply(const Tile& x, Rows<const Z> f, Z* to) const {
    std::array<Z, tile> total;
    const int count = std::min(static_cast<int>(x.columns.size()), f.last - x.first + 1);
    const auto* columns = x.columns.data();
    for (int j = 0; j < count; ++j) {
      const Z& value = f[x.first + j];
#pragma GCC unroll 4
      for (int k = 0; k < tile; ++k) {
        if (is_real_)
          total[k].add_product(columns[j][k].re, value);
        else
          total[k].add_product(columns[j][k], value);
      }
    }
#pragma GCC unroll 4
    for (int k = 0; k < tile; ++k) to[k] = total[k];
    return to + tile;
  }

  int first_, l_max_, l_wanted_;
  bool is_real_;
  Real error_ = 0;
  std::shared_ptr<const Spheroidal<Real>> harmonics_;
  std::vector<Tile> forward_, backward_;
};

}  // namespace teuksep::detail
