// The kinds of input that are made of others.
#pragma once

#include <memory>

#include "teuksep/core/split_complex.hpp"
#include "teuksep/pipeline/kinds/radial_input.hpp"

namespace teuksep::detail {

/// f becomes factor f, or factor conj(f), on a range of r.
template <class Real>
struct ModeChange {
  Complex<Real> factor = Complex<Real>(1);
  bool conjugates = false;
  double error = 0;  ///< of the factor, relative
  RadialRange<Real> range = {};
};

template <class Real>
class ChangedMode final : public RadialInput<Real> {
 public:
  ChangedMode(std::shared_ptr<const RadialInput<Real>> mode, const ModeChange<Real>& change)
      : RadialInput<Real>(traits_of(mode->traits(), change)), mode_(std::move(mode)), change_(change) {}

  void read(const Reading<Real>& at, Derivatives<Real>& out) const override {
    mode_->read(at, out);
    for (int n = 0; n <= at.order; ++n)
      for (std::size_t k = 0; k < at.radii.size(); ++k) apply(out(0, n, k), out.error(n, k));
  }

  [[nodiscard]] std::vector<Taylor<Real>> far(int order) const override {
    std::vector<Taylor<Real>> series = mode_->far(order);
    if (series.empty()) return series;
    series.resize(2, Taylor<Real>(0, order));
    for (int n = 0; n <= order; ++n) apply(series[0][n], series[1][n]);
    return series;
  }

 private:
  static InputTraits<Real> traits_of(InputTraits<Real> traits, const ModeChange<Real>& change) {
    traits.has_errors = traits.has_errors || change.error > 0;
    RadialRange<Real>& range = traits.range;
    range = {std::max(range.inner, change.range.inner), std::min(range.outer, change.range.outer)};
    require(range.inner < range.outer, "the range of a mode, from r = ", range.inner, " to ", range.outer,
            ", must not be empty");
    for (const Real& r : {change.range.inner, change.range.outer})
      if (is_finite(r)) traits.joins.push_back(r);
    return traits;
  }

  void apply(Complex<Real>& value, Complex<Real>& error) const {
    for (Complex<Real>* x : {&value, &error})
      *x = join(split<Real>(change_.factor) * (change_.conjugates ? split<Real>(*x).conjugate() : split<Real>(*x)));
    error += join(split<Real>(value) * Split<Real>{0, change_.error});
  }

  std::shared_ptr<const RadialInput<Real>> mode_;
  ModeChange<Real> change_;
};

/// One solution that is computed in two ways: as `near` below a radius, and as `far` from there on.
template <class Real>
class PatchedMode final : public RadialInput<Real> {
 public:
  PatchedMode(std::shared_ptr<const RadialInput<Real>> near, const Real& middle,
              std::shared_ptr<const RadialInput<Real>> far)
      : RadialInput<Real>(traits_of(far->traits())), near_(std::move(near)), far_(std::move(far)), middle_(middle) {}

  void read(const Reading<Real>& at, Derivatives<Real>& out) const override {
    read_within(*near_, {.outer = middle_}, at, out);
    read_within(*far_, {.inner = middle_}, at, out);
  }

  [[nodiscard]] std::vector<Taylor<Real>> far(int order) const override { return far_->far(order); }

 private:
  static InputTraits<Real> traits_of(InputTraits<Real> traits) {
    traits.best_frame.reset();
    return traits;
  }

  std::shared_ptr<const RadialInput<Real>> near_, far_;
  Real middle_;
};

}  // namespace teuksep::detail
