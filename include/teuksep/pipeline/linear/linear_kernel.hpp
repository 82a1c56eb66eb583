// Evaluates a linear form on modes, at O(l_max) a radius:
//     f = sum over denominators of zeta^-i zetabar^-j sum_n X^n sum_k c_nk(r) v_k,
// where X is cos(theta) as a matrix, and v_k is an atom after ladder operators and sines.
#pragma once

#include "teuksep/pipeline/linear/angular_band.hpp"
#include "teuksep/pipeline/linear/coefficients.hpp"
#include "teuksep/pipeline/linear/division.hpp"

namespace teuksep::detail {

/// What the kernels of a plan share. Tables are large enough for every radius from `least_r` outwards.
template <class Real>
struct KernelContext {
  Kerr<Real> kerr;
  Real least_r;
  std::optional<Fourier> fourier;
  std::vector<int> spins;  ///< of the atoms
  Layout layout;
  SigmaCouplings<Real> couplings = {};
  std::map<std::array<int, 6>, AngularBand<Real>> bands = {};

  /// The rows in l over which a pole of this order falls below the working precision.
  [[nodiscard]] int decay(const Real& r, int order) const {
    return decay_length(static_cast<double>(kerr.spin()), static_cast<double>(r), order, log_epsilon<Real>());
  }
};

template <class Real>
class LinearKernel {
  using Z = ComplexPack<Real>;
  static constexpr int tile = Lanes<Real>::width == 8 ? 6 : 4;  // rows in registers, of which AVX-512 has more
  static constexpr std::size_t batch = 16;  // vectors that one sweep sums, so that they stay in the cache

 public:
  struct Scratch {
    std::vector<Z> pieces, coefficients, vectors, windows, sum, spare;
    std::vector<Pack<Real>> series;
    TridiagonalDivision<Real> division;
    int spread = 0;
  };
  /// A view of the rows l = first to last.
  struct Rows {
    const Z* data;
    int first, last;
  };

  LinearKernel(LinearForm<Real> form, const KernelContext<Real>& context) : form_(std::move(form)) {
    const RhoPowers poles = form_.poles();
    pole_order_ = poles.first + poles.second;
    sigma_power_ = std::max(poles.first, poles.second);
    if (context.fourier) {
      const int least = std::exchange(sigma_power_, context.fourier->sigma_power.value_or(sigma_power_));
      require(sigma_power_ >= least, "the common power ", sigma_power_, " of Sigma must be at least ", least,
              " for this source");
    }
    share_denominators(context);
    sort_vectors();
  }

  [[nodiscard]] int sigma_power() const { return sigma_power_; }
  [[nodiscard]] const LinearForm<Real>& form() const { return form_; }

  /// How far all but the division moves l.
  [[nodiscard]] int reach() const {
    int most = 0;
    for (const Piece<Real>& piece : form_.pieces) most = std::max(most, piece.reach());
    return most + lift();
  }

  /// How far the division moves l at this radius.
  [[nodiscard]] int spread(const KernelContext<Real>& context, const Real& r) const {
    return context.fourier ? fourier_order(*context.fourier, context.kerr, r, sigma_power_)
                           : context.decay(r, pole_order_);
  }

  /// Builds the tables of the next group. Rows up to `l_wanted` will be exact.
  void add_group(KernelContext<Real>& context, int group, const Frequency<Real>& frequency, int l_wanted,
                 int most_spread) {
    const int first = lowest_l(form_.spin, frequency.m);
    std::vector<Source> sources;
    int last = first;
    for (const Vector& vector : vectors_) {
      const Action& action = form_.pieces[vector.pieces[0]];
      const Extent extent = context.layout.at(action.atom, group);
      const int spin = context.spins[action.atom];
      sources.push_back({extent});
      if (extent.size() == 0) continue;
      const std::array key{spin, frequency.m, action.inner, action.outer, action.sines, extent.last};
      sources.back().band = &context.bands.try_emplace(key, spin, frequency.m, action, extent.last).first->second;
      last = std::max(last, extent.last + std::abs(action.sines) + vector.degree + lift());
    }
    require_range("the highest l inside the computation", last + most_spread, 0, 4LL * limits::l);
    if (context.fourier) context.couplings.prepare(form_.spin, frequency.m, last, most_spread);
    const int rows = last + most_spread - first + 2 * padding_;
    capacity_ = std::max(capacity_, rows + padding_);
    groups_.push_back({frequency.m, first, l_wanted, {form_.spin, frequency.m, rows, padding_}, std::move(sources)});
    for (const Piece<Real>& piece : form_.pieces)
      groups_.back().factors.push_back(frequency_factor(piece.d_u, piece.d_phi, frequency, context.kerr.spin()));
  }

  /// The work for one pack of radii that all groups share.
  void prepare(const KernelContext<Real>& context, const Slot<Real>& slot, Scratch& scratch) const {
    scratch.pieces.resize(offsets_.back());
    for (std::size_t k = 0; k < form_.pieces.size(); ++k) form_.pieces[k].evaluate(slot, &scratch.pieces[offsets_[k]]);
    scratch.spread = spread(context, slot.least_r);
    if (context.fourier) scratch.series = sigma_harmonics(context.kerr.spin(), slot.r, sigma_power_, scratch.spread);
    scratch.coefficients.resize(std::min(batch, vectors_.size()) * padding_);
    scratch.vectors.resize(std::min(batch, vectors_.size()) * capacity_);
    scratch.windows.resize(static_cast<std::size_t>(padding_) * (tile + 2));
    scratch.sum.resize(capacity_);
    scratch.spare.resize(capacity_);
  }

  /// The modes of the group that was added as number `index`. They last until the next call.
  Rows run(const KernelContext<Real>& context, const Slot<Real>& slot, int index, Scratch& scratch) const {
    const Group& group = groups_[index];
    int last = group.first;
    for (std::size_t k = 0; k < vectors_.size(); ++k)
      if (group.sources[k].band != nullptr) last = std::max(last, top(k, group, slot) + vectors_[k].degree + lift());
    // A cut in l reflects an error that has to travel out and back, so half the spread suffices.
    const int cut = context.fourier
                        ? last + scratch.spread
                        : std::min(last + scratch.spread, std::max(last, group.l_wanted) + (scratch.spread + 1) / 2);
    const int size = cut - group.first + 1;
    const auto cleared = [&](std::vector<Z>& rows) {
      std::fill_n(rows.begin(), size + 2 * padding_, Z{});
      return rows.data() + padding_;
    };
    Z* sum = cleared(scratch.sum);
    if (context.fourier) {
      Z* numerator = cleared(scratch.spare);
      for (const Denominator& x : denominators_) add_numerator(x, group, slot, scratch, numerator);
      context.couplings.multiply(form_.spin, group.m, scratch.series, numerator, last, sum);
      return {sum, group.first, cut};
    }
    if (pole_order_ > 0) scratch.division.factorise(group.cos, size, slot.r, context.kerr.spin());
    RhoPowers owed = denominators_.empty() ? RhoPowers{} : denominators_[0].powers;
    for (const Denominator& x : denominators_) {
      const RhoPowers shared{std::min(owed.first, x.powers.first), std::min(owed.second, x.powers.second)};
      scratch.division.divide(sum, owed.first - shared.first, owed.second - shared.second);
      owed = shared;
      Z* numerator = x.powers == shared ? sum : cleared(scratch.spare);
      add_numerator(x, group, slot, scratch, numerator);
      if (numerator == sum) continue;
      scratch.division.divide(numerator, x.powers.first - shared.first, x.powers.second - shared.second);
      for (int k = 0; k < size; ++k) sum[k] += numerator[k];
    }
    scratch.division.divide(sum, owed.first, owed.second);
    for (int n = 0; n < lift(); ++n)
      multiply_by_zeta<Real>(group.cos, size, slot.r, (n < -floor_.first ? 1 : -1) * context.kerr.spin(), sum);
    return {sum, group.first, cut};
  }

 private:
  /// Pieces that differ only in their coefficients.
  struct Vector {
    std::vector<int> pieces;
    int degree = 0;
  };
  struct Denominator {
    RhoPowers powers;
    std::size_t begin, end;  // of its vectors, which come by falling degree
  };
  struct Source {
    Extent extent;
    const AngularBand<Real>* band = nullptr;
  };
  struct Group {
    int m, first, l_wanted;
    CosMatrix<Real> cos;
    std::vector<Source> sources;
    std::vector<Split<Real>> factors = {};
  };

  [[nodiscard]] int lift() const { return -floor_.first - floor_.second; }

  /// All pieces of an atom get one denominator; on the Fourier route, all pieces do.
  void share_denominators(const KernelContext<Real>& context) {
    const auto raise = [](RhoPowers& powers, const Piece<Real>& x) {
      powers = {std::max(powers.first, x.zeta), std::max(powers.second, x.zeta_bar)};
    };
    RhoPowers most{-limits::exponent, -limits::exponent};
    for (const Piece<Real>& x : form_.pieces) raise(most, x);
    if (!context.fourier && !form_.pieces.empty()) floor_ = {std::min(most.first, 0), std::min(most.second, 0)};
    std::map<int, RhoPowers> of_atom;
    for (const Piece<Real>& x : form_.pieces) raise(of_atom.emplace(x.atom, floor_).first->second, x);
    for (Piece<Real>& x : form_.pieces) {
      const RhoPowers powers = context.fourier ? RhoPowers{sigma_power_, sigma_power_} : of_atom[x.atom];
      x.widen(powers.first, powers.second, context.kerr.spin());
      offsets_.push_back(offsets_.back() + x.degree() + 1);
      padding_ = std::max(padding_, x.degree() + tile + 1);
    }
  }

  void sort_vectors() {
    std::map<std::array<int, 5>, Vector> distinct;
    for (std::size_t k = 0; k < form_.pieces.size(); ++k) {
      const Piece<Real>& x = form_.pieces[k];
      Vector& vector = distinct[{x.atom, x.d_r, x.inner, x.outer, x.sines}];
      vector.pieces.push_back(static_cast<int>(k));
      vector.degree = std::max(vector.degree, x.degree());
    }
    std::multimap<std::array<int, 3>, const Vector*, std::greater<>> sorted;
    for (const auto& entry : distinct) {
      const Piece<Real>& x = form_.pieces[entry.second.pieces[0]];
      sorted.emplace(std::array{x.zeta + x.zeta_bar, x.zeta, entry.second.degree}, &entry.second);
    }
    for (const auto& entry : sorted) {
      const RhoPowers powers{entry.first[1], entry.first[0] - entry.first[1]};
      if (denominators_.empty() || denominators_.back().powers != powers)
        denominators_.push_back({powers, vectors_.size(), 0});
      vectors_.push_back(*entry.second);
      denominators_.back().end = vectors_.size();
    }
  }

  /// The last l of a vector.
  [[nodiscard]] int top(std::size_t k, const Group& group, const Slot<Real>& slot) const {
    return slot.last(group.sources[k].extent) + std::abs(form_.pieces[vectors_[k].pieces[0]].sines);
  }

  void add_numerator(const Denominator& denominator, const Group& group, const Slot<Real>& slot, Scratch& scratch,
                     Z* sum) const {
    for (std::size_t k = denominator.begin; k < denominator.end; k += batch)
      add_vectors(k, std::min(k + batch, denominator.end), group, slot, scratch, sum);
  }

  void add_vectors(std::size_t begin, std::size_t end, const Group& group, const Slot<Real>& slot, Scratch& scratch,
                   Z* sum) const {
    int rows = 0;
    int degree = 0;
    int last = -1;
    for (std::size_t k = begin; k < end; ++k) {
      if (group.sources[k].band == nullptr) continue;
      rows = std::max(rows, top(k, group, slot) - group.first + 1);
      last = std::max(last, top(k, group, slot) - group.first + vectors_[k].degree);
      degree = std::max(degree, vectors_[k].degree);
    }
    std::array<int, limits::exponent + 1> counts;  // of the vectors that each power of X has
    require_range("the degree in cos(theta)", degree, 0, limits::exponent);
    std::fill_n(counts.begin(), degree + 1, 0);
    for (std::size_t k = begin; k < end; ++k) {
      const Source& source = group.sources[k];
      if (source.band == nullptr) continue;
      Z* v = &scratch.vectors[static_cast<std::size_t>(counts[0]) * capacity_ + tile];
      const Z* modes = &slot.modes[source.extent.start(form_.pieces[vectors_[k].pieces[0]].d_r)];
      std::fill(v - tile, v, Z{});
      std::fill(source.band->apply(modes, source.extent.first, slot.last(source.extent), v), v + rows + tile, Z{});
      Z* c = &scratch.coefficients[static_cast<std::size_t>(counts[0]) * padding_];
      for (int n = 0; n <= vectors_[k].degree; ++n) c[n].assign({});
      for (const int piece : vectors_[k].pieces)
        for (int n = offsets_[piece]; n < offsets_[piece + 1]; ++n)
          c[n - offsets_[piece]].add_product(group.factors[piece], scratch.pieces[n]);
      for (int n = 0; n <= vectors_[k].degree; ++n) ++counts[n];
    }
    horner(group.cos.data(), counts.data(), degree, rows, last, scratch, sum);
  }

  /// Horner's rule in X, all powers in one sweep over l. Each power runs one row behind the one above it, and keeps
  /// only the rows that the next still needs.
  void horner(const typename CosMatrix<Real>::Row* cos, const int* counts, int degree, int rows, int last,
              Scratch& scratch, Z* sum) const {
    constexpr std::ptrdiff_t window = tile + 2;
    Z* windows = scratch.windows.data();
    std::fill_n(windows, (degree + 1) * window, Z{});
    for (int front = 0; front - degree <= last; front += tile) {
      for (int n = degree; n >= 0; --n) {
        const int row = front - (degree - n);
        std::array<Z, tile> total;
        if (row > -tile && row < rows) {
          const Z* c = scratch.coefficients.data() + n;
          const Z* v = scratch.vectors.data() + tile + row;
          for (int k = counts[n]; k > 0; --k, c += padding_, v += capacity_) {
#pragma GCC unroll 8
            for (int j = 0; j < tile; ++j) total[j].add_product(*c, v[j]);
          }
        }
        if (n < degree) {
          const Z* above = windows + (n + 1) * window;  // the rows from row - 1
#pragma GCC unroll 8
          for (int j = 0; j < tile; ++j) {
            total[j].add_product(cos[row + j].below, above[j]);
            total[j].add_product(cos[row + j].diagonal, above[j + 1]);
            total[j].add_product(cos[row + j + 1].below, above[j + 2]);
          }
        }
        Z* own = windows + n * window;
        own[0].assign(own[tile]);
        own[1].assign(own[tile + 1]);
#pragma GCC unroll 8
        for (int j = 0; j < tile; ++j) {
          if (n > 0)
            own[j + 2].assign(total[j]);
          else
            sum[row + j] += total[j];
        }
      }
    }
  }

  LinearForm<Real> form_;
  RhoPowers floor_;  // minus the powers of zeta and its conjugate that divide every piece, and are applied last
  int pole_order_ = 0;
  int sigma_power_ = 0;
  int padding_ = tile + 1;
  int capacity_ = 0;
  std::vector<int> offsets_{0};
  std::vector<Vector> vectors_;
  std::vector<Denominator> denominators_;
  std::vector<Group> groups_;
};

}  // namespace teuksep::detail
