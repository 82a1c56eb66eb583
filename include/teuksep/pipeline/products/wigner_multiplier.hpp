// The paper's products: the modes of every factor first, then sums over pairs of l with 3j symbols.
#pragma once

#include "teuksep/pipeline/products/multiplier.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class WignerMultiplier final : public Multiplier<Real> {
  using Z = ComplexPack<Real>;
  using Base = Multiplier<Real>;

 public:
  WignerMultiplier(const Program& program, const Level& level, const KernelContext<Real>& context,
                   const Frequencies<Real>& frequencies)
      : Base(program, level, context.kerr, frequencies) {
    for (const LinearForm<Real>& form : this->factors_) kernels_.emplace_back(form, context);
    for (const auto& output : this->outputs_) {
      by_spins_.emplace_back();
      for (const auto& x : output.pairs)
        by_spins_.back()[{this->factors_[x.left].spin, this->factors_[x.right].spin}].push_back(x);
    }
  }

  [[nodiscard]] int band(const KernelContext<Real>& context, const Real& r, const std::vector<int>& lasts,
                         const Reach& /*reach*/) const override {
    std::vector<int> bands;
    for (const LinearKernel<Real>& kernel : kernels_)
      bands.push_back(kernel.form().reach(lasts).numerator + kernel.spread(context, r));
    return this->largest_sum(bands);
  }

  void build_tables(KernelContext<Real>& context, const Frequencies<Real>& frequencies) override {
    for (int group = 0; group < frequencies.size(); ++group) m_.push_back(frequencies[group].m);
    for (LinearKernel<Real>& kernel : kernels_) {
      const int spread = kernel.spread(context, context.least_r);
      for (const int group : this->groups_) kernel.add_group(context, group, frequencies[group], 4 * limits::l, spread);
    }
  }

  void run(const KernelContext<Real>& context, PackData<Real>& pack, const std::vector<ProductCuts>& cuts,
           ProductScratch<Real>& scratch) const override {
    const int last = pack.last_l[this->level_];
    int band = 0;
    for (const ProductCuts& x : cuts) band = std::max(band, x.band);
    const Factors factors{scratch.result, kernels_.size(), this->groups_.size()};
    const int top = evaluate_factors(context, pack, factors);
    std::vector<Real> norms;
    for (int l = 0; l <= std::max(top, last); ++l) norms.push_back(root<Real>(2 * l + 1));
    for (int l1 = 0; l1 <= top; ++l1)
      for (int l2 = std::max(0, l1 - last); l2 <= std::min({top, l1 + last, band - l1}); ++l2)
        couple(context.layout, pack, factors, norms, {l1, l2});
  }

 private:
  /// [l][group][factor].
  struct Factors {
    std::vector<Z>& values;
    std::size_t count, groups;

    [[nodiscard]] std::size_t index(std::size_t l, std::size_t group) const { return (l * groups + group) * count; }
  };

  int evaluate_factors(const KernelContext<Real>& context, const PackData<Real>& pack, const Factors& factors) const {
    typename LinearKernel<Real>::Scratch scratch;
    factors.values.clear();
    int top = -1;
    for (std::size_t k = 0; k < kernels_.size(); ++k) {
      kernels_[k].prepare(context, pack, scratch);
      for (int group = 0; group < std::ssize(this->groups_); ++group) {
        const auto rows = kernels_[k].run(context, pack, group, scratch);
        top = std::max(top, rows.last);
        factors.values.resize(factors.index(top + 1, 0));
        for (int l = rows.first; l <= rows.last; ++l) factors.values[factors.index(l, group) + k] = rows[l];
      }
    }
    return top;
  }

  /// The coupling coefficient is the product of one 3j family in the m and one in the spins, so each is found once.
  void couple(const Layout& layout, PackData<Real>& pack, const Factors& factors, const std::vector<Real>& norms,
              std::pair<int, int> degrees) const {
    const int l1 = degrees.first;
    const int l2 = degrees.second;
    std::map<Indices, CouplingFamily<Real>> families;
    const auto family = [&](int m1, int m2) -> const CouplingFamily<Real>& {
      CouplingFamily<Real>& known = families[{m1, m2}];
      if (known.values.empty() && std::abs(m1) <= l1 && std::abs(m2) <= l2)
        known = wigner_3j_family<Real>(l1, l2, m1, m2);
      return known;
    };
    const Real scale = norms[l1] * norms[l2] / sqrt(Real(4 * pi<Real>()));
    for (const auto& target : this->targets_) {
      for (const std::pair<int, int>& pair : target.pairs) {
        const CouplingFamily<Real>& azimuthal = family(m_[this->groups_[pair.first]], m_[this->groups_[pair.second]]);
        if (azimuthal.values.empty()) continue;
        const Z* left = factors.values.data() + factors.index(l1, pair.first);
        const Z* right = factors.values.data() + factors.index(l2, pair.second);
        for (std::size_t k = 0; k < by_spins_.size(); ++k) {
          const auto& output = this->outputs_[k];
          const Rows<Z> rows = pack.rows(layout.at(output.atom, target.group), output.order);
          for (const auto& entry : by_spins_[k]) {
            const CouplingFamily<Real>& spins = family(-entry.first[0], -entry.first[1]);
            Z sum;
            for (const auto& x : entry.second) sum.add_product(x.weight, left[x.left] * right[x.right]);
            sum = sum.times(Real(parity(output.spin + m_[target.group]) * scale));
            for (int l = std::max(rows.first, spins.first); l <= std::min(rows.last, spins.last()); ++l)
              rows[l].add_product(Real(norms[l] * azimuthal(l) * spins(l)), sum);
          }
        }
      }
    }
  }

  std::vector<LinearKernel<Real>> kernels_;
  std::vector<std::map<Indices, std::vector<typename ProductOutput<Real>::Pair>>> by_spins_;
  std::vector<int> m_;
};

}  // namespace teuksep::detail
