// R_in up to a radius, or R_up from one on, as an input. It tabulates only that stretch of that one solution, and so
// has a tenth of the size of a Radial. That counts where an orbit has tens of thousands of modes.
#pragma once

#include "teuksep/radial/homogeneous/framed.hpp"
#include "teuksep/radial/homogeneous/guarded.hpp"

namespace teuksep::detail {

template <class Real>
class OneSide final : public RadialInput<Real> {
 public:
  OneSide(const RadialEquation<Real>& equation, int l, bool is_in, const Real& edge)
      : RadialInput<Real>({.has_errors = true,
                           .is_in_any_frame = true,
                           .range = is_in ? RadialRange<Real>{.outer = edge} : RadialRange<Real>{.inner = edge},
                           .joins = {edge},
                           .is_homogeneous = true,
                           .accuracies = {16 * static_cast<double>(epsilon<Real>())},
                           .far_power = equation.is_static() ? -l - equation.s - 1 : -2 * equation.s - 1}),
        equation_(equation),
        l_(l) {
    require(!is_in || equation.is_static() || horizon_power(equation.reversed()) == 0,
            "R_in has no limit at omega = ", join(equation.omega), " with the normalisation Delta^-s e^(-i k r*)");
    if (is_in)
      in_.emplace(equation.reversed(), static_cast<double>(edge));
    else
      up_.emplace(equation, FarExtent{l, equation.omega.re < 0 ? -1 : 1, std::numeric_limits<double>::infinity(),
                                      static_cast<double>(edge) * (1 - 1e-14)});
  }

  void read(const Reading<Real>& at, Derivatives<Real>& out) const override {
    const Framing<Real> framing{equation_, l_, at.frame, at.wants_errors};
    const Complex<Real> phase = in_ ? horizon_phase(equation_.kerr, equation_.m) : Complex<Real>(1);
    for (std::size_t k = 0; k < at.radii.size(); ++k) {
      const Real& r = at.radii[k];
      Estimated<Real> f = framing(in_ ? -1 : 1, in_ ? in_->at(r, at.order + 1) : up_->at(r, at.order + 1), at.r(k));
      for (Taylor<Real>& x : f) x = phase * x;
      require(is_finite(f[0][0]) && is_finite(f[0][at.order]), "the radial solution at r = ", r,
              " must lie in the range of Real");
      out.set(k, f);
    }
  }

  [[nodiscard]] std::vector<Taylor<Real>> far(int order) const override {
    if (in_) return {};
    return {up_->own.far().coefficients(equation_, order)};
  }

 private:
  RadialEquation<Real> equation_;
  int l_;
  std::optional<Guarded<Real, HorizonSolution>> in_;
  std::optional<Guarded<Real, FarSolution>> up_;
};

}  // namespace teuksep::detail
