// All that a plan runs on one pack of radii once the inputs are loaded: the products level by level, then the source.
#pragma once

#include "teuksep/pipeline/checking/checking.hpp"
#include "teuksep/pipeline/linear/linear.hpp"
#include "teuksep/pipeline/products/products.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class Kernels {
 public:
  [[gnu::cold]] Kernels(const Program& program, const Schedule<Real>& schedule,
                        const List<Reexpansion<Real>>& reexpansions, const Kerr<Real>& kerr,
                        const Options<Real>& options, const Real& least_r)
      : context_{kerr, least_r, options.fourier, {}, Layout(program.atoms.size())},
        root_({program.root, kerr}, context_),
        error_bound_(program, schedule, context_.layout, kerr) {
    for (std::size_t k = 0; k < program.atoms.size(); ++k) {
      context_.spins.push_back(program.atoms[k].spin);
      levels_.push_back(program.atoms[k].level);
      input_lasts_.push_back(0);
      for (const int group : schedule.needed[k])
        input_lasts_[k] = std::max(input_lasts_[k], schedule.present[k].at(group));
    }
    for (const Reexpansion<Real>& x : reexpansions) l_read_ = std::max(l_read_, x.l_wanted());
    l_read_ += root_.reach();
    const bool by_wigner =
        options.products == Products::wigner || (options.products == Products::automatic && options.fourier);
    for (const Level& level : schedule.levels) {
      if (level.triples.empty())
        multipliers_.emplace_back();
      else if (by_wigner)
        multipliers_.push_back(std::make_unique<WignerMultiplier<Real>>(program, level, context_));
      else
        multipliers_.push_back(
            std::make_unique<NodeMultiplier<Real>>(program, level, kerr, options.products == Products::automatic));
    }
    lay_out(program, schedule);
    for (const auto& multiplier : multipliers_)
      if (multiplier) multiplier->build_tables(context_, schedule.frequencies);
    const int spread = root_.spread(context_, least_r);
    for (std::size_t k = 0; k < schedule.outputs.size(); ++k)
      root_.add_group(context_, schedule.outputs[k], schedule.frequencies[schedule.outputs[k]],
                      reexpansions[k].l_wanted(), spread);
  }

  [[nodiscard]] const KernelContext<Real>& context() const { return context_; }
  [[nodiscard]] const LinearKernel<Real>& root() const { return root_; }
  [[nodiscard]] const ErrorBound<Real>& error_bound() const { return error_bound_; }

  /// Fills the products of a pack whose inputs are loaded.
  void multiply(PackData<Real>& pack, ProductScratch<Real>& work) const {
    pack.last_l.resize(multipliers_.size());
    for (int& last : pack.last_l) last = std::numeric_limits<int>::max();
    for_each_level(pack.least_r, [&](std::size_t level, int band, int last) {
      pack.last_l[level] = last;
      multipliers_[level]->run(context_, pack, band, last, work);
    });
  }

 private:
  /// Calls visit(level, last l of its products, last l that is kept).
  template <class Visit>
  void for_each_level(const Real& r, const Visit& visit) const {
    if (multipliers_.size() == 1) return;
    List<int> lasts = input_lasts_;
    for (std::size_t level = 1; level < multipliers_.size(); ++level) {
      if (!multipliers_[level]) continue;
      const int band = multipliers_[level]->band(context_, r, lasts);
      require_range("the highest l of a product", band, 0, 4LL * limits::l);
      const int last = level + 1 < multipliers_.size() ? band : std::min(band, l_read_ + root_.spread(context_, r));
      for (std::size_t k = 0; k < lasts.size(); ++k)
        if (levels_[k] == static_cast<int>(level)) lasts[k] = last;
      visit(level, band, last);
    }
  }

  [[gnu::cold]] void lay_out(const Program& program, const Schedule<Real>& schedule) {
    List<int> lasts(multipliers_.size());
    for (int& last : lasts) last = -1;
    for_each_level(context_.least_r, [&](std::size_t level, int /*band*/, int last) { lasts[level] = last; });
    for (std::size_t k = 0; k < program.atoms.size(); ++k) {
      const Atom& atom = program.atoms[k];
      for (const int group : schedule.needed[k])
        context_.layout.add(static_cast<int>(k), atom, group, lowest_l(atom.spin, schedule.frequencies[group].m),
                            atom.level == 0 ? schedule.present[k].at(group) : lasts[atom.level]);
    }
  }

  KernelContext<Real> context_;
  LinearKernel<Real> root_;
  ErrorBound<Real> error_bound_;
  List<std::unique_ptr<Multiplier<Real>>> multipliers_;  // by level
  List<int> levels_, input_lasts_;                       // by atom
  int l_read_ = 0;                                       // the highest l that the source's numerators read
};

}  // namespace teuksep::detail
