// A Fourier transform of packs, for convolutions: f(j) = sum_k f_k e^(2 pi i j k / size), in passes of radix 5, 4
// and 2. The values come in digit-reversed order, which a pointwise product does not notice, so nothing is permuted.
#pragma once

#include <algorithm>
#include <array>
#include <utility>

#include "teuksep/core/list.hpp"
#include "teuksep/core/pack.hpp"
#include "teuksep/core/views.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class FourierTransform {
  using Z = ComplexPack<Real>;

 public:
  FourierTransform() = default;
  /// `size` has no prime factors but 2 and 5.
  [[gnu::cold]] explicit FourierTransform(int size) : size_(size) {
    for (int k = 0; k < size; ++k)
      turns_.push_back(split<Real>(phase<Real>(2 * pi<Real>() * (2 * k > size ? k - size : k) / size)));
    add_passes<5>(size);
    add_passes<4>(size);
    add_passes<2>(size);
  }

  [[nodiscard]] int size() const { return size_; }
  /// Where mode k lies in the array.
  [[nodiscard]] int place_of(int k) const { return (k % size_ + size_) % size_; }
  /// e^(2 pi i k / size).
  [[nodiscard]] const Split<Real>& turn(int k) const { return turns_[place_of(k)]; }

  /// Real additions and multiplications in one lane.
  [[nodiscard]] double operations() const {
    double count = 0;
    for (const Pass& x : passes_) {
      const int butterflies = size_ / x.radix;
      const int turned = butterflies - x.runs;
      count += butterflies * (x.radix == 5 ? 48 : x.radix * x.radix) + turned * 6 * (x.radix - 1);
    }
    return count;
  }

  /// The elements are `stride` apart.
  void to_values(Z* f, std::ptrdiff_t stride = 1) const {
    for (const Pass& x : passes_) x.forward(*this, x, {f, stride}, nullptr, nullptr);
  }
  /// The same of the modes from[places[k]], without a copy.
  void to_values(const Z* from, const int* places, Z* f) const {
    f->assign(from[*places]);
    for (const Pass& x : passes_) x.forward(*this, x, {f, 1}, from, std::exchange(places, nullptr));
  }
  /// The inverse, times the size.
  void to_modes(Z* f, std::ptrdiff_t stride = 1) const {
    for (std::size_t k = passes_.size(); k-- > 0;)
      passes_[k].backward(*this, passes_[k], {f, stride}, nullptr, nullptr);
  }

 private:
  /// Splits each of `runs` runs of `length` elements into `radix` shorter transforms.
  struct Pass {
    using Body = void(const FourierTransform&, const Pass&, Table<Z>, const Z*, const int*);

    int radix, length, runs;
    Body *forward, *backward;
  };

  template <int Radix>
  void add_passes(int& length) {
    for (; length % Radix == 0; length /= Radix)
      passes_.push_back({Radix, length, size_ / length, pass<Radix, true>, pass<Radix, false>});
  }

  template <int Radix, bool Forward>
  static void pass(const FourierTransform& self, const Pass& shape, Table<Z> f, const Z* from, const int* places) {
    const int size = self.size_;
    const int length = shape.length;
    const int count = length / Radix;
    for (int k = 0; k < count; ++k) {
      const Table<const Split<Real>> turns{self.turns_.data(), k * shape.runs};
      for (int first = k; first < size; first += length) {
        const Table<Z> at{f[first], count * f.stride};
        std::array<Z, Radix> x;
#pragma GCC unroll 8
        for (int j = 0; j < Radix; ++j) {
          if (Forward)
            x[j].assign(places != nullptr ? from[places[first + j * count]] : *at[j]);
          else
            x[j].assign(j == 0 || k == 0 ? *at[j] : at[j]->times(turns[j]->conjugate()));
        }
        self.butterfly(x);
#pragma GCC unroll 8
        for (int j = 0; j < Radix; ++j)
          at[j]->assign(!Forward ? x[(Radix - j) % Radix] : j == 0 || k == 0 ? x[j] : x[j].times(*turns[j]));
      }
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

  int size_ = 0;
  List<Split<Real>> turns_;
  List<Pass> passes_;
};

}  // namespace teuksep::detail
