// One mode of a retarded solution as an input.
#pragma once

#include "teuksep/radial/sourced/slice_mode.hpp"

namespace teuksep::detail {

template <class Real>
class SolvedMode final : public RadialInput<Real> {
 public:
  SolvedMode(std::shared_ptr<const SliceMode<Real>> mode, std::vector<Real> joins)
      : RadialInput<Real>({.is_in_any_frame = true,
                           .joins = std::move(joins),
                           .accuracies = mode->accuracies(),
                           .far_power = -2 * mode->equation.s - 1}),
        mode_(std::move(mode)) {}

  void read(const Reading<Real>& at, Derivatives<Real>& out) const override {
    for (std::size_t k = 0; k < at.radii.size(); ++k) out.set(k, {(*mode_)(at.r(k), at.frame)});
  }

  [[nodiscard]] std::vector<Taylor<Real>> far(int order) const override { return {mode_->far(order)}; }

 private:
  std::shared_ptr<const SliceMode<Real>> mode_;
};

}  // namespace teuksep::detail
