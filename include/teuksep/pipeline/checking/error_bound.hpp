// A rough bound on the error of a result, for a small part of its cost. The source is evaluated once more with every
// number replaced by its size, so that nothing cancels:
//     x + y has the size |x| + |y| and the error dx + dy;      x y has the size |x| |y| and the error dx |y| + |x| dy.
// The bound can be far too large. It only picks the radii at which a rerun is worth its time.
#pragma once

#include "teuksep/pipeline/linear/linear.hpp"
#include "teuksep/pipeline/scheduling/scheduling.hpp"

namespace teuksep::detail {

/// Linear forms in which each coefficient is a bound over all theta.
template <class Real, int = vector_bytes>
class FormBounds {
 public:
  struct Scratch {
    List<Pack<Real>> monomials, coefficients;
    List<Bound<Real>> derivatives;
  };

  [[gnu::cold]] FormBounds(const List<const ExactForm*>& forms, const Kerr<Real>& kerr)
      : coefficients_(forms, kerr), spin_(abs(kerr.spin())) {
    Map<Indices, int> numbers;
    for (const ExactForm* form : forms) {
      for (const PieceShape& x : form->pieces) {
        uses_.push_back(numbers.number({x.atom, x.d_r, x.steps(), x.d_u, x.d_phi}));
        if (numbers.size() > derivatives_.size()) derivatives_.push_back(&x);
      }
      ends_.push_back(static_cast<int>(uses_.size()));
    }
  }

  [[nodiscard]] std::size_t size() const { return ends_.size(); }

  /// The work for one pack of radii that all groups share.
  void prepare(const PackData<Real>& pack, Scratch& scratch) const {
    scratch.derivatives.resize(derivatives_.size());
    scratch.coefficients.reset(uses_.size());
    coefficients_.evaluate(pack, {}, scratch.monomials);
    for (const auto& x : coefficients_.terms())
      scratch.coefficients[x.piece] += x.weight * scratch.monomials[x.monomial];
  }

  /// Writes the bound of each form at one group. A step along the ladder multiplies by about l.
  void run(const Layout& layout, int group, const Frequency<Real>& frequency, const PackData<Real>& pack,
           Scratch& scratch, Bound<Real>* out) const {
    const Real rate = Frequencies<Real>::distance(frequency.omega, {});
    Place place;
    for (std::size_t k = 0; k < derivatives_.size(); ++k) {
      const PieceShape& x = *derivatives_[k];
      if (k == 0 || x.atom != derivatives_[k - 1]->atom) place = layout.at(x.atom, group);
      Real factor = 1;
      for (int n = x.steps(); n > 0; --n)
        factor *= pack.last(place) + 1 + (x.is_spheroidal ? Real(spin_ * rate) : Real(0));
      for (int n = x.d_u; n > 0; --n) factor *= rate;
      for (int n = x.d_phi; n > 0; --n) factor *= spin_ * std::abs(frequency.m);
      scratch.derivatives[k] = {};
      if (place.size() > 0) scratch.derivatives[k].add(broadcast(factor), pack.bounds[place.bound + x.d_r]);
    }
    int piece = 0;
    for (const int end : ends_) {
      Bound<Real> total;
      for (; piece < end; ++piece) total.add(scratch.coefficients[piece], scratch.derivatives[uses_[piece]]);
      *out++ = total;
    }
  }

 private:
  CoefficientBounds<Real> coefficients_;
  Real spin_;
  List<int> uses_, ends_;                // the derivative that each piece uses; where each form ends
  List<const PieceShape*> derivatives_;  // one piece for each distinct derivative of an atom
};

template <class Real, int = vector_bytes>
class ErrorBound {
 public:
  struct Scratch {
    typename FormBounds<Real>::Scratch forms;
    List<Bound<Real>> factors, products, result;
    List<int> is_known;  // of the products
  };

  [[gnu::cold]] ErrorBound(const Program& program, const Schedule<Real>& schedule, const Layout& layout,
                           const Kerr<Real>& kerr)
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

  [[gnu::noinline]] static Bound<Real> sum_of_products(const List<std::pair<int, int>>& pairs, const Bound<Real>* left,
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
    const std::size_t count = factors_.size();
    const bool on_torus = level.route == Route::torus;
    scratch.factors.reset(count * (on_torus ? 2 : level.groups.back() + 1));
    factors_.prepare(pack, scratch.forms);
    // Where only m >= 0 is loaded, the mirror group stands in.
    List<int> stand_in(level.groups.back() + 1);
    for (const int group : level.groups) {
      const Frequency<Real>& frequency = schedule_.frequencies[group];
      stand_in[group] = level.partners.empty() || frequency.m >= 0 ? group : schedule_.frequencies.mirror(group);
      if (stand_in[group] != group) continue;
      Bound<Real>* out = &scratch.factors[(on_torus ? 1 : group) * count];
      factors_.run(layout_, group, frequency, pack, scratch.forms, out);
      const Real copies = level.partners.empty() || frequency.m == 0 ? 1 : 2;
      for (std::size_t k = 0; k < count && on_torus; ++k) scratch.factors[k].add(broadcast(copies), out[k]);
    }
    // Up to four triples of a convolution then have the same pair of stand-ins.
    const int shared_groups =
        level.route == Route::convolution && !level.partners.empty() ? level.groups.back() + 1 : 0;
    for (const int index : level.atoms) {
      const List<Pairing>& orders = program_.atoms[index].pairings;
      for (std::size_t order = 0; order < orders.size(); ++order) {
        List<std::pair<int, int>> products;
        double weight = 0;
        for (const auto& product : orders[order]) {
          products.push_back(product.first);
          weight = std::max(weight, std::abs(to_real<double>(product.second)));
        }
        const auto product_of = [&](int left, int right) {
          return sum_of_products(products, &scratch.factors[left * count], &scratch.factors[right * count]);
        };
        const auto add = [&](int group, double share, const Bound<Real>& total) {
          if (const Place place = layout_.at(index, group); place.size() > 0)
            pack.bounds[place.bound + order].add(broadcast<Real>(weight * share), total);
        };
        Bound<Real> sum;
        scratch.is_known.reset(shared_groups * shared_groups + 1);
        scratch.products.resize(scratch.is_known.size());
        for (const Triple& x : level.triples) {
          const std::size_t pair = shared_groups == 0 ? 0 : stand_in[x.left] * shared_groups + stand_in[x.right];
          if (std::exchange(scratch.is_known[pair], shared_groups) == 0)
            scratch.products[pair] = product_of(stand_in[x.left], stand_in[x.right]);
          sum.add(broadcast<Real>(1), scratch.products[pair]);
          if (&x == &level.triples.back() || (&x + 1)->out != x.out) add(x.out, 1, std::exchange(sum, {}));
        }
        if (!on_torus) continue;
        // A transform spreads the errors of the sums over all groups evenly.
        const Bound<Real> total = product_of(0, 0);
        for (const int group : level.outputs) add(group, 1.0 / static_cast<double>(level.groups.size()), total);
      }
    }
  }

  const Program& program_;
  const Schedule<Real>& schedule_;
  const Layout& layout_;
  Kerr<Real> kerr_;
  FormBounds<Real> root_, factors_;
};

}  // namespace teuksep::detail
