// The degree that the quadrature of the products needs for the modes at hand.
//
// A coefficient of the result is one integral over the sphere. If the integrand is at most M for |Im theta| <= t, then
// a quadrature of degree n misses about M e^(-(n + 1) t). That must be below the rounding error of the terms. So a
// term counts by its size, and inputs that fall with l take few nodes.
//
// Transforms spread the rounding of the largest group over all others. Only where they are used is this rule applied.
#pragma once

#include "teuksep/pipeline/products/multiplier.hpp"
#include "teuksep/pipeline/products/strip_bounds.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class QuadratureDegree {
  using Size = StripSize<Real>;

 public:
  struct Scratch {
    typename StripBounds<Real>::Scratch factors, roots;
    std::vector<Size> products;
  };

  /// For a program with one level. Its weights are those of CutRule, and all arguments must outlive this.
  QuadratureDegree(const Program& program, const Schedule<Real>& schedule, const KernelContext<Real>& context,
                   int l_max, const std::vector<double>& log_weights)
      : program_(program),
        schedule_(schedule),
        context_(context),
        factors_(program.factor_forms(), program.atoms, schedule.levels[1].partners, context.kerr),
        roots_(program.root_forms(), program.atoms, {}, context.kerr),
        groups_(schedule.levels[1].loaded_groups(schedule.frequencies)),
        l_max_(l_max),
        log_weights_(log_weights) {
    for (int atom = 0; atom < context.layout.atoms(); ++atom)
      for (const Place& place : context.layout.places(atom))
        if (place.level == 0) last_ = std::max(last_, place.last);
  }

  /// Lowers the degree at each radius of a pack whose inputs are loaded, unless the growth is not finite.
  void lower(const PackData<Real>& pack, Scratch& scratch, std::vector<ProductCuts>& cuts) const {
    const Strip<Real> strip = strip_at(pack.r);
    bound_factors(pack, strip, scratch.factors);
    bound_products(scratch);
    const Pack<Real> growth = growth_of_source(pack, strip, cuts, scratch);
    for (int lane = 0; lane < pack.count; ++lane) {
      const double t = std::asinh(static_cast<double>(Lanes<Real>::get(strip.sinh, lane)));
      double of_harmonics = 0;
      for (int j = 0; j < std::ssize(log_weights_); ++j) of_harmonics += std::exp(log_weights_[j] + j * t);
      const double own = static_cast<double>(Lanes<Real>::get(growth, lane)) + least_growth;
      const double needed = 2 * last_ + l_max_ + (std::log(own * of_harmonics) - log_epsilon<Real>()) / t;
      // For the sake of the tail, what folds onto the rows above l_max comes from beyond the middle of them.
      const int least = std::min(cuts[lane].degree, (3 * cuts[lane].last + l_max_) / 2);
      if (needed < cuts[lane].degree) cuts[lane].degree = std::max(least, static_cast<int>(needed));
    }
  }

 private:
  static constexpr double least_growth = 1e-100;  // stands for what may have underflowed

  /// Any strip short of the poles gives a bound. This one is near the best, and keeps |a omega| cosh(t) moderate.
  [[nodiscard]] Strip<Real> strip_at(const Pack<Real>& r) const {
    const Pack<Real> widest = broadcast<Real>(48);
    const Pack<Real> own = Lanes<Real>::magnitude(r) * Real(0.7 / (abs(context_.kerr.a()) + epsilon<Real>()));
    const Pack<Real> sinh = Lanes<Real>::choose(own, widest, widest, own);
    return {Lanes<Real>::root(1 + sinh * sinh), sinh};
  }

  /// Sizes on the strip leave out a factor e^(last t).
  void bound_factors(const PackData<Real>& pack, const Strip<Real>& strip,
                     typename StripBounds<Real>::Scratch& scratch) const {
    const Pack<Real> fall = 1 / (strip.cosh + strip.sinh);
    factors_.start(pack, strip, scratch);
    for (const int group : groups_) {
      const Frequency<Real>& frequency = schedule_.frequencies[group];
      factors_.add_set(frequency, std::max(1, std::abs(frequency.m)), broadcast<Real>(last_), strip, scratch);
    }
    for (int atom = 0; atom < context_.layout.atoms(); ++atom) {
      const int sure = factors_.first_sure_l(program_.atoms[atom].spin);
      for (int set = 0; set < std::ssize(groups_) && program_.atoms[atom].level == 0; ++set) {
        const Place place = context_.layout.at(atom, groups_[set]);
        for (int d_r = 0; d_r <= program_.atoms[atom].order && place.size() > 0; ++d_r) {
          const Rows<const ComplexPack<Real>> rows = pack.rows(place, d_r);
          Pack<Real> on_axis{};
          Pack<Real> on_strip{};
          for (int l = rows.first; l <= rows.last; ++l) {
            const Pack<Real> own = size_of<Real>(rows[l]);
            if (l >= sure) on_axis += own;
            on_strip = on_strip * fall + own;
          }
          factors_.add(set, atom, d_r, {on_axis, on_strip * pack_power<Real>(fall, last_ - rows.last)}, scratch);
        }
      }
    }
    factors_.finish(scratch);
  }

  void bound_products(Scratch& scratch) const {
    scratch.products.clear();
    for (const int atom : schedule_.levels[1].atoms) {
      for (const Pairing& pairing : program_.atoms[atom].pairings) {
        Size& sum = scratch.products.emplace_back();
        for (const auto& x : pairing) {
          const Real weight = std::abs(to_real<double>(x.second));
          const Size& left = scratch.factors.forms[x.first.first];
          sum.add_product({left.axis * weight, left.strip * weight}, scratch.factors.forms[x.first.second]);
        }
      }
    }
  }

  /// The largest ratio of the sizes on the strip and on the axis, among the groups and derivatives of the result.
  Pack<Real> growth_of_source(const PackData<Real>& pack, const Strip<Real>& strip,
                              const std::vector<ProductCuts>& cuts, Scratch& scratch) const {
    // The source's steps act on the rounding of the rows near l_max, and on what is missed of any row.
    const int low = l_max_ < roots_.first_sure_l(program_.root.spin) ? 0 : l_max_;
    Pack<Real> high{};
    for (int lane = 0; lane < pack.count; ++lane) Lanes<Real>::set(high, lane, cuts[lane].last);
    Pack<Real> growth{};
    roots_.start(pack, strip, scratch.roots);
    for (int set = 0; set < std::ssize(schedule_.outputs); ++set) {
      const int group = schedule_.outputs[set];
      roots_.add_set(schedule_.frequencies[group], low, high, strip, scratch.roots);
      const Size* product = scratch.products.data();
      bool has_products = false;
      for (const int atom : schedule_.levels[1].atoms) {
        const bool has_this = context_.layout.at(atom, group).size() > 0;
        has_products |= has_this;
        for (int d_r = 0; d_r < std::ssize(program_.atoms[atom].pairings); ++d_r, ++product)
          if (has_this) roots_.add(set, atom, d_r, *product, scratch.roots);
      }
      if (!has_products) continue;
      roots_.finish(scratch.roots);
      for (const Size& x : scratch.roots.forms)
        growth =
            larger<Real>(growth, (x.strip + std::numeric_limits<Real>::min()) / x.axis) + 0 * growth;  // keeps a NaN
    }
    return growth;
  }

  const Program& program_;
  const Schedule<Real>& schedule_;
  const KernelContext<Real>& context_;
  StripBounds<Real> factors_, roots_;
  std::vector<int> groups_;  // of the factors, as far as they are loaded
  int l_max_;
  int last_ = 0;  // of the inputs
  const std::vector<double>& log_weights_;
};

}  // namespace teuksep::detail
