// A rough bound on the error of a result, for a small part of its cost. The source is evaluated once more with every
// number replaced by its size, so that nothing cancels:
//     x + y has the size |x| + |y| and the error dx + dy;      x y has the size |x| |y| and the error dx |y| + |x| dy.
// The bound can be far too large. It only picks the radii at which a rerun is worth its time.
#pragma once

#include "teuksep/pipeline/checking/form_bounds.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class ErrorBound {
 public:
  struct Scratch {
    typename FormBounds<Real>::Scratch forms;
    std::vector<Bound<Real>> factors;  // [group][factor]
    std::vector<int> stand_ins;        // by group
    std::vector<Bound<Real>> known;    // one product, by its pair of stand-ins
    std::vector<char> is_known;
    std::vector<Bound<Real>> products;  // one product, by group
    std::vector<Bound<Real>> result;
  };

  ErrorBound(const Program& program, const Schedule<Real>& schedule, const Layout& layout, const Kerr<Real>& kerr)
      : program_(program),
        schedule_(schedule),
        layout_(layout),
        kerr_(kerr),
        root_({&program.root}, kerr),
        factors_(program.factor_forms(), kerr) {}

  /// Bounds the outputs, in scratch.result, for inputs of this relative accuracy.
  void run(const Real& accuracy, PackData<Real>& pack, Scratch& scratch) const {
    bound_inputs(accuracy, pack);
    for (const Level& level : schedule_.levels)
      if (!level.outputs.empty()) multiply(level, pack, scratch);
    scratch.result.resize(schedule_.outputs.size());
    root_.prepare(pack, scratch.forms);
    Bound<Real>* out = scratch.result.data();
    for (const int group : schedule_.outputs)
      root_.run(layout_, group, schedule_.frequencies[group], pack, scratch.forms, out++);
  }

 private:
  /// The loader has added what the rows do not show: terms that cancelled in them, and the error of differences.
  void bound_inputs(const Real& accuracy, PackData<Real>& pack) const {
    const Pack<Real> distance = Lanes<Real>::magnitude(pack.r - kerr_.outer_horizon());
    const Pack<Real> relative =
        Lanes<Real>::choose(distance, Pack<Real>{}, accuracy + horizon_rounding(kerr_) / distance, broadcast(accuracy));
    for (int atom = 0; atom < std::ssize(program_.atoms); ++atom) {
      if (program_.atoms[atom].level > 0) continue;
      for (const Place& place : layout_.places(atom)) {
        const ComplexPack<Real>* row = pack.modes.data() + place.offset;
        for (int n = 0; n <= program_.atoms[atom].order; ++n) {
          Bound<Real>& bound = pack.bounds[place.bound + n];
          Pack<Real> size = bound.size;
          for (int k = place.size(); k > 0; --k) size += size_of<Real>(*row++);
          bound = {size, bound.error + relative * size};
        }
      }
    }
  }

  static Bound<Real> sum_of_products(const std::vector<std::pair<int, int>>& pairs, const Bound<Real>* left,
                                     const Bound<Real>* right) {
    Pack<Real> size{};
    Pack<Real> from_left{};
    Pack<Real> from_right{};
    for (const std::pair<int, int>& pair : pairs) {
      const Bound<Real>& x = left[pair.first];
      const Bound<Real>& y = right[pair.second];
      size += x.size * y.size;
      from_left += x.error * y.size;
      from_right += x.size * y.error;
    }
    return {size, from_left + from_right};
  }

  void multiply(const Level& level, PackData<Real>& pack, Scratch& scratch) const {
    bound_factors(level, pack, scratch);
    for (const int index : level.atoms) {
      const std::vector<Pairing>& orders = program_.atoms[index].pairings;
      for (std::size_t order = 0; order < orders.size(); ++order) {
        std::vector<std::pair<int, int>> pairs;
        double weight = 0;
        for (const auto& product : orders[order]) {
          pairs.push_back(product.first);
          weight = std::max(weight, std::abs(to_real<double>(product.second)));
        }
        level.route == Route::torus ? spread_evenly(level, pairs, scratch) : sum_triples(level, pairs, scratch);
        for (const Place& place : layout_.places(index))
          pack.bounds[place.bound + order].add(broadcast<Real>(weight), scratch.products[place.group]);
      }
    }
  }

  /// On a torus, their sums over all groups come first. Where only m >= 0 is loaded, the mirror group stands in.
  void bound_factors(const Level& level, const PackData<Real>& pack, Scratch& scratch) const {
    const std::size_t count = factors_.size();
    const bool on_torus = level.route == Route::torus;
    scratch.factors.assign(count * (on_torus ? 2 : level.groups.back() + 1), {});
    scratch.stand_ins.resize(level.groups.back() + 1);
    factors_.prepare(pack, scratch.forms);
    for (const int group : level.groups) {
      const Frequency<Real>& frequency = schedule_.frequencies[group];
      const bool is_loaded = level.partners.empty() || frequency.m >= 0;
      scratch.stand_ins[group] = is_loaded ? group : schedule_.frequencies.mirror(group);
      if (!is_loaded) continue;
      Bound<Real>* out = scratch.factors.data() + (on_torus ? 1 : group) * count;
      factors_.run(layout_, group, frequency, pack, scratch.forms, out);
      const Real copies = level.partners.empty() || frequency.m == 0 ? 1 : 2;
      for (std::size_t k = 0; k < count && on_torus; ++k) scratch.factors[k].add(broadcast(copies), out[k]);
    }
  }

  /// A transform on the torus spreads the errors of the sums over all groups evenly.
  void spread_evenly(const Level& level, const std::vector<std::pair<int, int>>& pairs, Scratch& scratch) const {
    scratch.products.assign(level.outputs.back() + 1, {});
    const Bound<Real> total = sum_of_products(pairs, scratch.factors.data(), scratch.factors.data());
    const Pack<Real> share = broadcast<Real>(1.0 / static_cast<double>(level.groups.size()));
    for (const int group : level.outputs) scratch.products[group].add(share, total);
  }

  /// Up to four triples of a convolution have the same pair of stand-ins, so those products are remembered.
  void sum_triples(const Level& level, const std::vector<std::pair<int, int>>& pairs, Scratch& scratch) const {
    const bool remembers = level.route == Route::convolution && !level.partners.empty();
    const std::size_t groups = scratch.stand_ins.size();
    scratch.products.assign(level.outputs.back() + 1, {});
    scratch.is_known.assign(remembers ? groups * groups : 1, {});
    scratch.known.resize(scratch.is_known.size());
    const Table<const Bound<Real>> factors{scratch.factors.data(), static_cast<std::ptrdiff_t>(factors_.size())};
    for (const Triple& x : level.triples) {
      const int left = scratch.stand_ins[x.left];
      const int right = scratch.stand_ins[x.right];
      const std::size_t both = remembers ? left * groups + right : 0;
      if (!remembers || std::exchange(scratch.is_known[both], 1) == 0)
        scratch.known[both] = sum_of_products(pairs, factors[left], factors[right]);
      scratch.products[x.out].add(broadcast<Real>(1), scratch.known[both]);
    }
  }

  const Program& program_;
  const Schedule<Real>& schedule_;
  const Layout& layout_;
  Kerr<Real> kerr_;
  FormBounds<Real> root_, factors_;
};

}  // namespace teuksep::detail
