// The higher r-derivatives of a homogeneous solution that the user gives as R and R', in any frame.
#pragma once

#include "teuksep/pipeline/kinds/arrays.hpp"
#include "teuksep/radial/homogeneous/ends.hpp"
#include "teuksep/radial/homogeneous/null_frames.hpp"

namespace teuksep::detail {

template <class Real>
class Completion final : public ArrayEquation<Real> {
 public:
  Completion(const RadialEquation<Real>& outgoing, const Frame& frame)
      : outgoing_(outgoing),
        frame_(frame),
        direction_(frame.coordinates == Coordinates::ingoing ? -1 : 1),
        own_(direction_ < 0 ? outgoing.reversed() : outgoing),
        near_(is_regular() ? horizon_series(own_) : LocalSeries<Real>{}) {}

  void complete(const Real& r, std::vector<Split<Real>>& derivatives) const override {
    const int order = static_cast<int>(derivatives.size()) - 1;
    const Taylor<Real> w = null_weight(outgoing_, direction_, frame_, Taylor<Real>::variable(r, order));
    const Complex<Real> value = join(derivatives[0]) / w[0];
    const Complex<Real> slope = (join(derivatives[1]) - w[1] * value) / w[0];
    // On the horizon the equation is of first order, and the value alone decides.
    const bool is_on_horizon = abs(Real(r - own_.kerr.outer_horizon())) <= 4 * epsilon<Real>() * r && is_regular();
    const std::vector<Split<Real>> terms =
        is_on_horizon ? near_.about(near_.centre, order + 1)
                      : own_.series(own_.at({r}), {1}, split<Real>(value), split<Real>(slope), order + 1);
    Taylor<Real> g(0, order);
    for (int k = 0; k <= order; ++k) g[k] = join(is_on_horizon ? terms[k] * split<Real>(value) : terms[k]);
    const Taylor<Real> f = w * g;
    for (int k = 2; k <= order; ++k) derivatives[k] = split<Real>(f.derivative(k));
  }

 private:
  /// Whether the frame is regular on the horizon, and the solution that is analytic there does not vanish.
  [[nodiscard]] bool is_regular() const {
    return frame_ == (direction_ < 0 ? horizon_frame : Frame{}) && horizon_power(own_) == 0;
  }

  RadialEquation<Real> outgoing_;
  Frame frame_;
  int direction_;
  RadialEquation<Real> own_;
  LocalSeries<Real> near_;
};

}  // namespace teuksep::detail
