// The evenly spaced points of one period, in packs. A motion of a geodesic comes back through the same places with the
// opposite advance. So the packs hold only the way out, and each has two branches: out, and back.
//
// The trapezoidal rule on them converges geometrically. Its error is the Fourier coefficient of the integrand at the
// number of points, which is extrapolated from those at a quarter and at half of it.
#pragma once

#include <array>
#include <vector>

#include "teuksep/core/pack.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class Circle {
  using Z = ComplexPack<Real>;
  static constexpr int width = Lanes<Real>::width;

 public:
  /// Something on the way out, and on the way back. Without that way, the second is zero.
  using Branches = std::array<Z, 2>;

  Circle(std::size_t count, bool comes_back)
      : count_(static_cast<int>(count)), distinct_(comes_back ? count_ / 2 + 1 : count_), comes_back_(comes_back) {
    for (int k = 0; k < count_; ++k) roots_.push_back(split<Real>(phase<Real>(2 * pi<Real>() * k / count_)));
    for (int pack = 0; pack < packs(); ++pack) {
      std::array<Z, 3>& waves = waves_.emplace_back();
      for (int k = 0; k < 3; ++k)
        waves[k] = turns(pack, std::array{count_ / 2, count_ / 2 - 1, count_ / 4}[k], Pack<Real>{});
    }
  }

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] int packs() const { return (distinct_ + width - 1) / width; }

  /// The pack of get(node). Spare lanes repeat the last.
  template <class Node, class Get>
  [[nodiscard]] Pack<Real> gather(const std::vector<Node>& nodes, int pack, const Get& get, int branch = 0) const {
    Pack<Real> x{};
    for (int lane = 0; lane < width; ++lane) {
      const int point = std::min(pack * width + lane, distinct_ - 1);
      Lanes<Real>::set(x, lane, get(nodes[branch == 0 ? point : (count_ - point) % count_]));
    }
    return x;
  }

  /// 1 where a lane is a point of its own, and otherwise 0. The turning points belong to the way out.
  [[nodiscard]] Pack<Real> share(int pack, int branch) const {
    Pack<Real> x{};
    for (int lane = 0, point = pack * width; lane < width && point < distinct_; ++lane, ++point)
      if (branch == 0 || (comes_back_ && point > 0 && 2 * point < count_)) Lanes<Real>::set(x, lane, 1);
    return x;
  }

  /// e^(i angle + i harmonic chi) on the way out. The way back has the conjugate.
  [[nodiscard]] Z turns(int pack, int harmonic, const Pack<Real>& angle) const {
    const int step = (harmonic % count_ + count_) % count_;
    auto at = static_cast<int>(1LL * step * pack * width % count_);
    Z roots;
    for (int lane = 0; lane < width; ++lane, at += at + step < count_ ? step : step - count_)
      set_lane<Real>(roots, lane, roots_[at]);
    return roots * phases(pack, angle);
  }

  /// e^(i angle), but zero in the spare lanes.
  [[nodiscard]] Z phases(int pack, const Pack<Real>& angle) const {
    Z z;
    for (int lane = 0; lane < std::min(width, distinct_ - pack * width); ++lane) {
      const Real x = Lanes<Real>::get(angle, lane);
      set_lane<Real>(z, lane, {cos(x), sin(x)});
    }
    return z;
  }

  /// The error of the sum of value(pack, branch).
  template <class Value>
  [[nodiscard]] Real aliasing(const Value& value) const {
    if (count_ == 1) return 0;
    std::array<Real, 3> sizes;
    for (int k = 0; k < 3; ++k) {
      Z even;
      Z odd;
      for (int pack = 0; pack < packs(); ++pack) {
        even.add_product(waves_[pack][k].re, value(pack, 0) + value(pack, 1));
        odd.add_product(waves_[pack][k].im, value(pack, 0) - value(pack, 1));
      }
      const Split<Real> c = sum_of_lanes<Real>(even);
      const Split<Real> s = sum_of_lanes<Real>(odd);
      sizes[k] = std::max<Real>(abs(Real(c.re - s.im)) + abs(Real(c.im + s.re)),
                                abs(Real(c.re + s.im)) + abs(Real(c.im - s.re)));
    }
    // A neighbour guards against a coefficient that vanishes by chance.
    const Real half = std::max(sizes[0], sizes[1]);
    return half < sizes[2] ? Real(half * (half / sizes[2])) : half;
  }

 private:
  int count_, distinct_;
  bool comes_back_;
  std::vector<Split<Real>> roots_;       // of unity
  std::vector<std::array<Z, 3>> waves_;  // by pack: the harmonics of `aliasing`
};

}  // namespace teuksep::detail
