// All that a plan runs on one pack of radii once the inputs are loaded: the products level by level, then the source.
#pragma once

#include "teuksep/pipeline/checking/checking.hpp"
#include "teuksep/pipeline/linear/linear.hpp"
#include "teuksep/pipeline/products/products.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class Kernels {
 public:
  /// Each thread has one.
  struct Scratch {
    std::vector<ProductScratch<Real>> levels;
    typename QuadratureDegree<Real>::Scratch degree;
  };

  Kernels(const Program& program, const Schedule<Real>& schedule, const std::vector<Reexpansion<Real>>& reexpansions,
          const Kerr<Real>& kerr, const Options<Real>& options, const Real& least_r)
      : context_{kerr, least_r, options.fourier, {}, Layout(program.atoms.size())},
        roots_(roots_of(program, context_)),
        error_bound_(program, schedule, context_.layout, kerr),
        cut_rule_(program, roots_, reexpansions, kerr, options) {
    for (std::size_t k = 0; k < program.atoms.size(); ++k) {
      context_.spins.push_back(program.atoms[k].spin);
      levels_.push_back(program.atoms[k].level);
      input_lasts_.push_back(0);
      for (const int group : schedule.needed[k])
        input_lasts_[k] = std::max(input_lasts_[k], schedule.present[k].at(group));
    }
    for (std::size_t k = 0; program.levels > 0 && k < schedule.levels[1].partners.size(); ++k)
      input_lasts_[k] = std::max(input_lasts_[k], input_lasts_[schedule.levels[1].partners[k]]);

    std::vector<Multiplier<Real>*> unfinished;
    for (const Level& level : schedule.levels) {
      std::unique_ptr<Multiplier<Real>> multiplier = make_multiplier(program, level, schedule.frequencies, options);
      if (multiplier) unfinished.push_back(multiplier.get());
      multipliers_.push_back(std::move(multiplier));
    }
    if (multipliers_.size() > 1 && multipliers_[1]) first_reach_ = multipliers_[1]->reach(input_lasts_);
    lay_out(program, schedule);
    for (Multiplier<Real>* multiplier : unfinished) multiplier->build_tables(context_, schedule.frequencies);
    if (program.levels == 1 && multipliers_[1] && schedule.levels[1].route != Route::pairs)
      degree_ = std::make_shared<const QuadratureDegree<Real>>(program, schedule, context_, options.l_max,
                                                               cut_rule_.log_weights());
    for (LinearKernel<Real>& root : roots_) {
      const int spread = root.spread(context_, least_r);
      for (std::size_t k = 0; k < schedule.outputs.size(); ++k) {
        allow_interruption();
        root.add_group(context_, schedule.outputs[k], schedule.frequencies[schedule.outputs[k]],
                       reexpansions[k].l_wanted(), spread);
      }
    }
  }

  [[nodiscard]] const KernelContext<Real>& context() const { return context_; }
  /// The source, or one of its r-derivatives.
  [[nodiscard]] const LinearKernel<Real>& root(std::size_t derivative = 0) const { return roots_[derivative]; }
  [[nodiscard]] const ErrorBound<Real>& error_bound() const { return error_bound_; }

  /// At all radii of a pack whose inputs are loaded. Only those of a NodeMultiplier are counted.
  [[nodiscard]] double product_operations(PackData<Real>& pack) const {
    Scratch scratch;
    const std::vector<std::vector<ProductCuts>> cuts = cuts_of(pack, scratch);
    double count = 0;
    for (std::size_t level = 1; level < multipliers_.size(); ++level)
      if (const auto* on_nodes = dynamic_cast<const NodeMultiplier<Real>*>(multipliers_[level].get()))
        for (const ProductCuts& own : cuts[level]) count += on_nodes->operations(own);
    return count;
  }

  /// Fills the products of a pack whose inputs are loaded.
  void multiply(PackData<Real>& pack, Scratch& scratch) const {
    const std::vector<std::vector<ProductCuts>> cuts = cuts_of(pack, scratch);
    scratch.levels.resize(multipliers_.size());
    for (int atom = 0; atom < context_.layout.atoms(); ++atom)
      if (levels_[atom] > 0) clear(atom, pack);
    for (std::size_t level = 1; level < multipliers_.size(); ++level)
      if (multipliers_[level]) multipliers_[level]->run(context_, pack, cuts[level], scratch.levels[level]);
  }

 private:
  /// Only as far in l as the pack needs, which is half the room of a product where r is large.
  void clear(int atom, PackData<Real>& pack) const {
    for (const Place& place : context_.layout.places(atom))
      for (int n = 0; n <= place.order; ++n) {
        const Rows<ComplexPack<Real>> rows = pack.rows(place, n);
        std::fill_n(rows.data, rows.size(), ComplexPack<Real>{});
      }
  }

  /// By level and lane. The pack learns how far its rows go.
  std::vector<std::vector<ProductCuts>> cuts_of(PackData<Real>& pack, Scratch& scratch) const {
    pack.last_l.assign(multipliers_.size(), {});
    pack.last_l[0] = std::numeric_limits<int>::max();
    std::vector<std::vector<ProductCuts>> cuts(multipliers_.size() == 1 ? 0 : multipliers_.size());
    for (int lane = 0; lane < pack.count && !cuts.empty(); ++lane) {
      // The Fourier series has one order for the whole pack.
      for_each_level(context_.fourier ? pack.least_r : Real(abs(Lanes<Real>::get(pack.r, lane))),
                     [&](std::size_t level, const ProductCuts& own) {
                       pack.last_l[level] = std::max(pack.last_l[level], own.last);
                       cuts[level].push_back(own);
                     });
    }
    if (degree_) degree_->lower(pack, scratch.degree, cuts[1]);
    return cuts;
  }

  static std::vector<LinearKernel<Real>> roots_of(const Program& program, const KernelContext<Real>& context) {
    std::vector<LinearKernel<Real>> roots;
    for (const ExactForm* form : program.root_forms()) roots.push_back({{*form, context.kerr}, context});
    return roots;
  }

  /// Null for a level with no products.
  std::unique_ptr<Multiplier<Real>> make_multiplier(const Program& program, const Level& level,
                                                    const Frequencies<Real>& frequencies,
                                                    const Options<Real>& options) const {
    if (level.outputs.empty()) return nullptr;
    if (!multiplies_on_nodes(options))
      return std::make_unique<WignerMultiplier<Real>>(program, level, context_, frequencies);
    if (level.route == Route::torus)
      return std::make_unique<TorusMultiplier<Real>>(program, level, context_, frequencies);
    return std::make_unique<NodeMultiplier<Real>>(program, level, context_, frequencies);
  }

  /// Calls visit(level, cuts).
  void for_each_level(const Real& r, const std::function<void(std::size_t, const ProductCuts&)>& visit) const {
    if (multipliers_.size() == 1) return;
    std::vector<int> lasts = input_lasts_;
    for (std::size_t level = 1; level < multipliers_.size(); ++level) {
      if (!multipliers_[level]) continue;
      const Reach reach = level == 1 ? first_reach_ : multipliers_[level]->reach(lasts);
      const int band = multipliers_[level]->band(context_, r, lasts, reach);
      require_range("the highest l of a product", band, 0, 4LL * limits::l);
      const ProductCuts cuts = level + 1 < multipliers_.size()
                                   ? CutRule<Real>::whole(band)
                                   : cut_rule_.for_source(context_, r, band, reach, roots_.back().spread(context_, r));
      for (std::size_t k = 0; k < lasts.size(); ++k)
        if (levels_[k] == static_cast<int>(level)) lasts[k] = cuts.last;
      visit(level, cuts);
    }
  }

  void lay_out(const Program& program, const Schedule<Real>& schedule) {
    std::vector<int> lasts(multipliers_.size(), -1);
    for_each_level(context_.least_r, [&](std::size_t level, const ProductCuts& cuts) { lasts[level] = cuts.last; });
    for (std::size_t k = 0; k < program.atoms.size(); ++k) {
      const Atom& atom = program.atoms[k];
      for (const int group : schedule.needed[k])
        context_.layout.add(static_cast<int>(k), atom, group, lowest_l(atom.spin, schedule.frequencies[group].m),
                            atom.level == 0 ? schedule.present[k].at(group) : lasts[atom.level]);
    }
  }

  KernelContext<Real> context_;
  std::vector<LinearKernel<Real>> roots_;
  ErrorBound<Real> error_bound_;
  CutRule<Real> cut_rule_;
  std::shared_ptr<const QuadratureDegree<Real>> degree_;              // null where the cuts do not look at the modes
  std::vector<std::shared_ptr<const Multiplier<Real>>> multipliers_;  // by level
  std::vector<int> levels_, input_lasts_;                             // by atom
  Reach first_reach_;                                                 // that of level 1 is the same at all radii
};

}  // namespace teuksep::detail
