// A Fourier transform of packs, for convolutions: f(j) = sum_k f_k e^(2 pi i j k / size), in passes of radix 5, 4, 2
// and 8. The values come in digit-reversed order, which a pointwise product does not notice. The same transform of the
// values, taken in their true order, gives mode k as the value at -k, times the size.
#pragma once

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "teuksep/core/pack.hpp"
#include "teuksep/core/views.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class FourierTransform {
  using Z = ComplexPack<Real>;

 public:
  FourierTransform() = default;
  /// `size` has no prime factors but 2 and 5.
  explicit FourierTransform(int size) : size_(size), root_half_(root<Real>(1, 2)) {
    for (int k = 0; k < size; ++k)
      turns_.push_back(split<Real>(phase<Real>(2 * pi<Real>() * (2 * k > size ? k - size : k) / size)));
    for (last_ = size; last_ > (passes_.empty() ? 2 : 8) || last_ == 5;) {
      Pass& x = passes_.emplace_back();
      x.radix = last_ % 5 == 0 ? 5 : 4;
      x.count = last_ / x.radix;
      for (int k = 0; k < x.count; ++k)
        for (int j = 1; j < x.radix; ++j) x.turns.push_back(turns_[j * k * (size / last_)]);
      last_ = x.count;
    }
  }

  [[nodiscard]] int size() const { return size_; }
  /// Where mode k lies before a transform.
  [[nodiscard]] int place_of(int k) const { return (k % size_ + size_) % size_; }
  /// Where value j lies after it.
  [[nodiscard]] int place_of_value(int j) const {
    int place = 0;
    j = place_of(j);
    for (const Pass& x : passes_) place += std::exchange(j, j / x.radix) % x.radix * x.count;
    return place + j;
  }
  /// e^(2 pi i k / size).
  [[nodiscard]] const Split<Real>& turn(int k) const { return turns_[place_of(k)]; }

  /// Real additions and multiplications in one lane.
  [[nodiscard]] double operations() const {
    double count = size_ * (last_ == 8 ? 7.5 : last_ == 1 ? 0 : last_);
    for (const Pass& x : passes_) count += size_ * (x.radix == 5 ? 14.4 : 8.5);
    return count;
  }

  /// Mode k lies in `from` at places[k]. Those of the next transform are fetched meanwhile.
  void run(const Z* from, const Offset<Z>* places, const Z* next, Z* f) const {
    if (passes_.empty()) {
      for (int k = 0; k < size_; ++k) f[k].assign(*places[k].in(from));
    } else {
      auto x = passes_.begin();
      x->radix == 5 ? pass<5, true>(*x, f, from, places, next) : pass<4, true>(*x, f, from, places, next);
      while (++x != passes_.end())
        for (Z* run = f; run != f + size_; run += x->radix * x->count)
          x->radix == 5 ? pass<5, false>(*x, run, from, places, next) : pass<4, false>(*x, run, from, places, next);
    }
    if (last_ == 2) last_pass<2>(f);
    if (last_ == 4) last_pass<4>(f);
    if (last_ == 8) last_pass<8>(f);
  }

 private:
  /// Splits a run of radix times count elements into `radix` transforms of `count`.
  struct Pass {
    int radix = 0;
    std::ptrdiff_t count = 0;
    std::vector<Split<Real>> turns;  // in the order of their use
  };

  template <int Radix, bool IsFirst>
  void pass(const Pass& shape, Z* f, const Z* from, const Offset<Z>* places, const Z* next) const {
    const std::ptrdiff_t count = shape.count;
    const Split<Real>* turn = shape.turns.data();
    for (const Z* end = f + count; f != end; ++f, ++places, turn += Radix - 1) {
      std::array<Z, Radix> x;
#pragma GCC unroll 8
      for (int j = 0; j < Radix; ++j) {
        x[j].assign(IsFirst ? *places[j * count].in(from) : f[j * count]);
        if (IsFirst) fetch_ahead(places[j * count].in(next));
      }
      butterfly(x);
#pragma GCC unroll 8
      for (int j = 0; j < Radix; ++j) f[j * count].assign(j == 0 ? x[j] : x[j].times(turn[j - 1]));
    }
  }

  template <int Radix>
  void last_pass(Z* f) const {
    for (const Z* end = f + size_; f != end; f += Radix) {
      std::array<Z, Radix> x;
#pragma GCC unroll 8
      for (int j = 0; j < Radix; ++j) x[j].assign(f[j]);
      butterfly(x);
#pragma GCC unroll 8
      for (int j = 0; j < Radix; ++j) f[j].assign(x[j]);
    }
  }

  /// x + i y and x - i y.
  [[gnu::always_inline]] static void turn_apart(const Z& x, const Z& y, Z& plus, Z& minus) {
    plus.assign({x.re - y.im, x.im + y.re});
    minus.assign({x.re + y.im, x.im - y.re});
  }

  [[gnu::always_inline]] static void butterfly(std::array<Z, 2>& x) {
    const Z difference = x[0] - x[1];
    x[0] += x[1];
    x[1].assign(difference);
  }

  [[gnu::always_inline]] static void butterfly(std::array<Z, 4>& x) {
    const Z even = x[0] + x[2];
    const Z odd = x[1] + x[3];
    turn_apart(x[0] - x[2], x[1] - x[3], x[1], x[3]);
    x[0].assign(even + odd);
    x[2].assign(even - odd);
  }

  [[gnu::always_inline]] void butterfly(std::array<Z, 5>& x) const {
    const Split<Real>& one = turns_[size_ / 5];
    const Split<Real>& two = turns_[2 * size_ / 5];
    const Z outer = x[1] + x[4];
    const Z inner = x[2] + x[3];
    const Z outer_odd = x[1] - x[4];
    const Z inner_odd = x[2] - x[3];
    turn_apart(x[0] + outer.times(one.re) + inner.times(two.re), outer_odd.times(one.im) + inner_odd.times(two.im),
               x[1], x[4]);
    turn_apart(x[0] + outer.times(two.re) + inner.times(one.re), outer_odd.times(two.im) - inner_odd.times(one.im),
               x[2], x[3]);
    x[0] += outer + inner;
  }

  /// Two of radix 4, joined by the powers of (1 + i) / sqrt(2).
  [[gnu::always_inline]] void butterfly(std::array<Z, 8>& x) const {
    std::array<Z, 4> even{x[0], x[2], x[4], x[6]};
    butterfly(even);
    std::array<Z, 4> odd{x[1], x[3], x[5], x[7]};
    butterfly(odd);
    const Z one = Z{odd[1].re - odd[1].im, odd[1].re + odd[1].im}.times(root_half_);
    const Z three = Z{odd[3].re - odd[3].im, odd[3].re + odd[3].im}.times(root_half_);
    x[0].assign(even[0] + odd[0]);
    x[4].assign(even[0] - odd[0]);
    x[1].assign(even[1] + one);
    x[5].assign(even[1] - one);
    turn_apart(even[2], odd[2], x[2], x[6]);
    turn_apart(even[3], three, x[3], x[7]);
  }

  int size_ = 0;
  int last_ = 1;  // the radix of the last pass, which turns nothing
  Real root_half_ = 0;
  std::vector<Split<Real>> turns_;
  std::vector<Pass> passes_;
};

}  // namespace teuksep::detail
