// Evaluates a linear form on the rows of its atoms, at O(l_max) a radius: it sums the numerators, and divides.
#pragma once

#include "teuksep/pipeline/linear/numerators.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class LinearKernel {
  using Z = ComplexPack<Real>;

 public:
  /// Each thread has one.
  struct Scratch {
    std::vector<Z> sum, spare;
    std::vector<Pack<Real>> monomials, series;
    HornerSweep<Real> sweep;
    TridiagonalDivision<Real> division;
    int spread = 0;
  };

  LinearKernel(LinearForm<Real> form, const KernelContext<Real>& context)
      : fractions_(std::move(form), context.kerr.a(), context.fourier) {}

  [[nodiscard]] int sigma_power() const { return fractions_.sigma_power; }
  [[nodiscard]] const LinearForm<Real>& form() const { return fractions_.form; }

  /// How far all but the division moves l.
  [[nodiscard]] int reach() const {
    int most = 0;
    for (const Piece<Real>& piece : form().pieces) most = std::max(most, piece.reach());
    return most + fractions_.lift();
  }

  /// How far the division moves l at this radius.
  [[nodiscard]] int spread(const KernelContext<Real>& context, const Real& r) const {
    return context.fourier ? fourier_order(*context.fourier, context.kerr, r, sigma_power())
                           : context.decay(r, fractions_.pole_order);
  }

  /// Builds the tables of the next group, after which the kernel must not move. Rows up to `l_wanted` will be exact.
  void add_group(KernelContext<Real>& context, int group, const Frequency<Real>& frequency, int l_wanted,
                 int most_spread) {
    groups_.push_back({frequency.m, l_wanted, {fractions_, context, group, frequency, most_spread}});
    capacity_ = std::max(capacity_, groups_.back().numerators.cos().size());
  }

  /// The work for one pack of radii that all groups share.
  void prepare(const KernelContext<Real>& context, const PackData<Real>& pack, Scratch& scratch) const {
    fractions_.polynomials.prepare(pack, scratch.monomials);
    scratch.spread = spread(context, pack.least_r);
    if (context.fourier) scratch.series = sigma_harmonics(context.kerr.a(), pack.r, sigma_power(), scratch.spread);
    scratch.sweep.reserve(fractions_.operands.size(), fractions_.degree, capacity_);
    scratch.sum.resize(capacity_);
    scratch.spare.resize(capacity_);
  }

  /// The rows of the group that was added as number `index`. They last until the next call.
  Rows<const Z> run(const KernelContext<Real>& context, const PackData<Real>& pack, int index, Scratch& scratch) const {
    return context.fourier ? by_series(context, groups_[index], pack, scratch)
                           : by_solves(context.kerr.a(), groups_[index], pack, scratch);
  }

 private:
  struct Group {
    int m, l_wanted;
    Numerators<Real> numerators;
  };

  Z* cleared(std::vector<Z>& rows, int size) const {
    const int padding = HornerSweep<Real>::padding(fractions_.degree);
    std::fill_n(rows.data(), size + 2 * padding, Z{});
    return rows.data() + padding;
  }

  Rows<const Z> by_series(const KernelContext<Real>& context, const Group& group, const PackData<Real>& pack,
                          Scratch& scratch) const {
    const int first = group.numerators.first();
    const int last = group.numerators.last(pack);
    Z* sum = cleared(scratch.sum, last + scratch.spread - first + 1);
    Z* numerator = cleared(scratch.spare, last + scratch.spread - first + 1);
    for (const auto& x : fractions_.fractions)
      group.numerators.add(x, pack, scratch.monomials.data(), scratch.sweep, numerator);
    context.couplings.multiply(form().spin, group.m, scratch.series, numerator, last, sum);
    return {sum, first, last + scratch.spread};
  }

  /// The sum so far is divided by what the next fraction does not share with it, so each solve serves many fractions.
  Rows<const Z> by_solves(const Real& a, const Group& group, const PackData<Real>& pack, Scratch& scratch) const {
    const Numerators<Real>& numerators = group.numerators;
    const int last = numerators.last(pack);
    // A cut in l reflects an error that has to travel out and back, so half the spread suffices.
    const int cut = std::min(last + scratch.spread, std::max(last, group.l_wanted) + (scratch.spread + 1) / 2);
    const int size = cut - numerators.first() + 1;
    Z* sum = cleared(scratch.sum, size);
    if (fractions_.pole_order > 0) scratch.division.factorise(numerators.cos(), size, pack.r, a);
    RhoPowers owed = fractions_.fractions.empty() ? RhoPowers{} : fractions_.fractions[0].powers;
    for (const auto& x : fractions_.fractions) {
      const RhoPowers shared{std::min(owed.first, x.powers.first), std::min(owed.second, x.powers.second)};
      scratch.division.divide(sum, owed.first - shared.first, owed.second - shared.second);
      owed = shared;
      Z* numerator = x.powers == shared ? sum : cleared(scratch.spare, size);
      numerators.add(x, pack, scratch.monomials.data(), scratch.sweep, numerator);
      if (numerator == sum) continue;
      scratch.division.divide(numerator, x.powers.first - shared.first, x.powers.second - shared.second);
      for (int k = 0; k < size; ++k) sum[k] += numerator[k];
    }
    scratch.division.divide(sum, owed.first, owed.second);
    for (int n = 0; n < fractions_.lift(); ++n)
      multiply_by_zeta<Real>(numerators.cos(), size, pack.r, (n < -fractions_.common.first ? 1 : -1) * a, sum);
    return {sum, numerators.first(), cut};
  }

  Fractions<Real> fractions_;
  std::vector<Group> groups_;
  int capacity_ = 0;  // the most rows of a group, with their padding
};

}  // namespace teuksep::detail
