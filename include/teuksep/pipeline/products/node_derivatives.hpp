// The values at one Gauss node of every derivative of an atom that the factors use. Each is a sum over l.
#pragma once

#include "teuksep/pipeline/linear/linear.hpp"
#include "teuksep/pipeline/products/node_harmonics.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class NodeDerivatives {
  using Z = ComplexPack<Real>;

 public:
  /// The number of the derivative that a piece takes.
  int number(const PieceShape& x) { return numbers_.number({x.atom, x.inner, x.outer, x.d_r, x.d_u, x.d_phi}); }
  [[nodiscard]] std::size_t size() const { return numbers_.size(); }

  /// Called once, when all derivatives have their numbers.
  [[gnu::cold]] void build(const List<int>& groups, const KernelContext<Real>& context,
                           const Frequencies<Real>& frequencies, NodeHarmonics<Real>& harmonics) {
    Map<Indices, int> rates;
    const Indices* previous = nullptr;
    for (const auto& entry : numbers_) {
      const Indices& x = entry.first;
      if (previous == nullptr || *previous < Indices{x[0], x[1], x[2]})
        add_ladder(x[0], x[1], x[2], groups, context, frequencies, harmonics);
      previous = &x;
      ladders_.back().uses.push_back({x[3], rates.number({x[4], x[5]}), entry.second});
    }
    rate_count_ = static_cast<int>(rates.size());
    rates_.resize(groups.size() * rates.size());
    for (std::size_t k = 0; k < groups.size(); ++k)
      for (const auto& rate : rates)
        rates_[k * rate_count_ + rate.second] =
            frequency_factor(rate.first[0], rate.first[1], frequencies[groups[k]], context.kerr.spin());
  }

  /// Writes derivative n to out[n][0]. `group` counts those that were given to `build`.
  void evaluate(int group, const PackData<Real>& pack, Table<const Real> y, Table<Z> out) const {
    const Split<Real>* rates = Table<const Split<Real>>{rates_.data(), rate_count_}[group];
    for (const Ladder& ladder : ladders_) {
      const PlacedHarmonics& x = ladder.groups[group];
      const Table<const Z> modes = pack.derivatives(x.place);
      const int orders = ladder.uses.back().d_r + 1;
      const Use* use = ladder.uses.data();
      for (int first = 0; first < orders; first += 3) {
        std::array<Z, 3> sums;
        const auto sum = orders - first >= 3 ? sum_rows<3> : orders - first == 2 ? sum_rows<2> : sum_rows<1>;
        if (x.handle >= 0)
          sum({modes[first], modes.stride}, &ladder.factors[x.place.first], y[x.handle] + x.place.first,
              pack.last(x.place) - x.place.first + 1, sums.data());
        for (; use <= &ladder.uses.back() && use->d_r < first + 3; ++use)
          *out[use->number] = sums[use->d_r - first].times(rates[use->rate]);
      }
    }
  }

 private:
  struct Use {
    int d_r, rate, number;
  };
  /// An atom after ladder operators, and the derivatives along r, u and phi that are taken of that.
  struct Ladder {
    List<Real> factors;  // by l
    List<PlacedHarmonics> groups;
    List<Use> uses;  // by rising d_r
  };

  [[gnu::cold]] void add_ladder(int atom, int inner, int outer, const List<int>& groups,
                                const KernelContext<Real>& context, const Frequencies<Real>& frequencies,
                                NodeHarmonics<Real>& harmonics) {
    Ladder& ladder = ladders_.emplace_back();
    const int spin = context.spins[atom];
    for (const int group : groups) {
      const Place place = context.layout.at(atom, group);
      ladder.groups.push_back(harmonics.request(spin + inner + outer, frequencies[group].m, place));
      for (int l = static_cast<int>(ladder.factors.size()); l <= place.last; ++l)
        ladder.factors.push_back(ladder_word<Real>(spin, inner, outer, l));
    }
  }

  /// The sums over l for `Count` r-derivatives at once.
  template <int Count>
  static void sum_rows(Table<const Z> modes, const Real* ladder, const Real* y, int rows, Z* out) {
    std::array<Z, Count> total;
    for (int k = 0; k < rows; ++k) {
      const Real weight = ladder[k] * y[k];
#pragma GCC unroll 3
      for (int n = 0; n < Count; ++n) total[n].add_product(weight, modes[n][k]);
    }
#pragma GCC unroll 3
    for (int n = 0; n < Count; ++n) out[n] = total[n];
  }

  Map<Indices, int> numbers_;
  List<Ladder> ladders_;
  List<Split<Real>> rates_;  // (-i omega)^d_u (i a m)^d_phi, for each group and distinct (d_u, d_phi)
  int rate_count_ = 0;
};

}  // namespace teuksep::detail
