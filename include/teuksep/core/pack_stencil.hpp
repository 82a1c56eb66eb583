// The stencils of a pack of radii, applied to all of them at once.
#pragma once

#include "teuksep/core/pack.hpp"
#include "teuksep/core/stencil.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class PackStencil {
  using Z = ComplexPack<Real>;
  static constexpr int width = Lanes<Real>::width;

 public:
  /// A lane with a shorter stencil gets weights of zero.
  void set(const Grid<Real>& grid, std::size_t first, int count, int derivatives, int run) {
    std::vector<Stencil<Real>> own;
    points_ = 0;
    is_shifted_ = count == width;
    for (int lane = 0; lane < width; ++lane) {
      own.push_back(lane < count ? grid.stencil(first + lane, derivatives, run) : own.back());
      firsts_[lane] = own[lane].first;
      sizes_[lane] = own[lane].weights[0].size();
      Lanes<Real>::set(size_, lane, Real(sizes_[lane]));
      points_ = std::max(points_, sizes_[lane]);
      is_shifted_ &= firsts_[lane] == firsts_[0] + lane && sizes_[lane] == sizes_[0];
    }
    first_ = first;
    count_ = count;
    weights_.assign(derivatives * points_, Pack<Real>{});
    errors_.assign(derivatives * points_, Pack<Real>{});
    steps_.resize(points_);
    for (int lane = 0; lane < width; ++lane) {
      for (int k = 0; k < derivatives; ++k) {
        for (std::size_t j = 0; j < sizes_[lane]; ++j) {
          Lanes<Real>::set(weights_[k * points_ + j], lane, own[lane].weights[k][j]);
          if (run == 0) Lanes<Real>::set(errors_[k * points_ + j], lane, own[lane].errors[k][j]);
        }
      }
    }
  }

  /// Takes the samples for the sums below.
  void read(const Strided<Real>& f) {
    middle_.assign(Lanes<Real>::load(f, first_, count_));
    for (std::size_t j = 0; j < points_; ++j) {
      Z value;
      if (is_shifted_) value.assign(Lanes<Real>::load(f, firsts_[0] + j, width));
      for (int lane = 0; lane < width && !is_shifted_; ++lane)
        set_lane<Real>(value, lane, f[firsts_[lane] + std::min(j, sizes_[lane] - 1)]);
      steps_[j].assign(value - middle_);
    }
  }

  [[nodiscard]] Z derivative(int k) const { return apply(&weights_[(k - 1) * points_]); }
  [[nodiscard]] Pack<Real> error(int k) const { return size_of<Real>(apply(&errors_[(k - 1) * points_])); }

  /// What stands for the error of derivative k in a rerun. On a coarse grid another stencil shows only part of it, so
  /// its change counts twice. But a wider one is far worse where it reaches into much larger values, and then leaving
  /// out a point shows the error.
  [[nodiscard]] Z change_to(const PackStencil& other, int k) const {
    const Z change = (other.derivative(k) - derivative(k)).times(Real(2));
    const Pack<Real> size = size_of<Real>(change);
    const Pack<Real> most = Lanes<Real>::choose(other.size_, size_, Real(16) * error(k), size);
    return change.times(Lanes<Real>::choose(size, most, most / size, broadcast<Real>(1)));
  }

  /// About how far derivative k moves if each sample moves by its own size, with irregular signs. Equal samples
  /// are rounded alike, so they do not count.
  [[nodiscard]] Pack<Real> sensitivity(int k) const {
    Pack<Real> sum{};
    for (std::size_t j = 0; j < points_; ++j)
      sum += Lanes<Real>::choose(
          size_of<Real>(steps_[j]), Pack<Real>{},
          Lanes<Real>::magnitude(weights_[(k - 1) * points_ + j]) * size_of<Real>(steps_[j] + middle_), Pack<Real>{});
    return sum;
  }

  /// About how far derivative k moves if the samples are the independent errors of others.
  [[nodiscard]] Pack<Real> spread(int k) const {
    Pack<Real> sum{};
    for (std::size_t j = 0; j < points_; ++j)
      sum += Lanes<Real>::magnitude(weights_[(k - 1) * points_ + j]) * size_of<Real>(steps_[j] + middle_);
    return sum;
  }

 private:
  /// Not inlined, so that all callers round alike.
  [[gnu::noinline]] Z apply(const Pack<Real>* weights) const {
    Z sum;
    for (std::size_t j = 0; j < points_; ++j) sum.add_product(weights[j], steps_[j]);
    return sum;
  }

  Pack<Real> size_ = {};  // the number of points in each lane
  Z middle_;
  std::array<std::size_t, width> firsts_ = {}, sizes_ = {};
  std::size_t first_ = 0, points_ = 0;
  int count_ = 0;
  bool is_shifted_ = false;                   // each lane's stencil lies one radius beyond that of the lane before
  std::vector<Pack<Real>> weights_, errors_;  // [derivative][point]
  std::vector<Z> steps_;                      // the samples, less the one at the radius itself
};

}  // namespace teuksep::detail
