// How far in l the products of a plan go at a radius, and how many nodes they need.
//
// The plain rule adds up the reach of each step: of the factors, the source's numerators, its division and the
// re-expansion. But a coefficient of the result is a single integral of the atoms against a smooth function, whose own
// coefficients fall as (a / 2r)^n. So the steps can share one length of decay, and a third of the nodes is saved.
#pragma once

#include <numbers>

#include "teuksep/pipeline/products/multiplier.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class CutRule {
 public:
  CutRule(const Program& program, const std::vector<LinearKernel<Real>>& roots,
          const std::vector<Reexpansion<Real>>& reexpansions, const Kerr<Real>& kerr, const Options<Real>& options)
      : l_max_(options.l_max),
        is_plain_(options.products != Products::automatic || options.fourier),
        source_(LinearForm<Real>(program.derivatives.empty() ? program.root : program.derivatives.back(), kerr)
                    .reach(std::vector<int>(program.atoms.size()))) {
    if (program.levels == 0) return;
    for (const Reexpansion<Real>& x : reexpansions) l_read_ = std::max(l_read_, x.l_wanted());
    log_weights_.push_back(0);
    for (int j = l_max_ + 1; j <= l_read_; ++j) {
      Real most = epsilon<Real>() * epsilon<Real>();
      for (const Reexpansion<Real>& x : reexpansions) most = std::max(most, x.squared_weight(j));
      int exponent = 0;
      static_cast<void>(Real(frexp(most, &exponent)));
      log_weights_.push_back(exponent * std::numbers::ln2 / 2);
    }
    int reach = 0;
    for (const LinearKernel<Real>& root : roots) reach = std::max(reach, root.reach());
    l_read_ += reach;
  }

  /// Of the spherical modes from l_max on, in the result.
  [[nodiscard]] const std::vector<double>& log_weights() const { return log_weights_; }

  /// For products that other products use.
  static ProductCuts whole(int band) { return {band, band, 2 * band}; }

  /// For the last level, which only the source uses. `spread` is that of its division.
  [[nodiscard]] ProductCuts for_source(const KernelContext<Real>& context, const Real& r, int band,
                                       const Reach& products, int spread) const {
    int last = std::min(band, l_read_ + spread);
    if (is_plain_) return {band, last, band + last};
    band = std::min(band, products.undamped + context.decay(r, products.order));
    last = std::min({last, band, read_by_source(context, r, source_.order)});
    return {band, last,
            std::min(band + last, products.undamped + read_by_source(context, r, source_.order + products.order))};
  }

 private:
  /// The last l of the harmonics of the result, times the coefficients of the source and a pole of some more order.
  [[nodiscard]] int read_by_source(const KernelContext<Real>& context, const Real& r, int order) const {
    int last = 0;
    for (int j = 0; j < std::ssize(log_weights_); ++j)
      last = std::max(last, j + context.decay(r, order, log_weights_[j]));
    return l_max_ + source_.undamped + last;
  }

  int l_max_;
  int l_read_ = 0;  // the highest l that the source's numerators read
  bool is_plain_;
  Reach source_;
  std::vector<double> log_weights_;
};

}  // namespace teuksep::detail
