// One mode of the master variable, R(r) sS_lm e^(-i omega time), that can be had in any frame.
#pragma once

#include <functional>
#include <memory>

#include "teuksep/pipeline/frame_free.hpp"

namespace teuksep {

namespace detail {

inline constexpr Frame horizon_frame{Coordinates::ingoing, Tetrad::hartle_hawking};  ///< regular on the future horizon

/// For most solutions, inside this radius horizon_frame keeps more digits, and outside it the default frame does.
template <class Real>
Real frame_boundary(const Kerr<Real>& kerr) {
  return 2 * kerr.outer_horizon();
}

}  // namespace detail

/// Radial::in(), Radial::up(), QuasinormalMode::solution() and RetardedSolution::mode() return one. It is cheap to
/// copy.
template <RealNumber Real>
class RadialMode {
 public:
  using Value = Complex<Real>;

  RadialMode(const Kerr<Real>& kerr, int s, int l, const Frequency<Real>& frequency, detail::FrameFree<Real> function)
      : kerr_(kerr),
        s_(s),
        l_(l),
        frequency_(frequency),
        function_(std::make_shared<const detail::FrameFree<Real>>(std::move(function))) {}

  [[nodiscard]] const Kerr<Real>& kerr() const { return kerr_; }
  [[nodiscard]] int spin() const { return s_; }
  [[nodiscard]] int l() const { return l_; }
  [[nodiscard]] int m() const { return frequency_.m; }
  [[nodiscard]] const Value& omega() const { return frequency_.omega; }

  /// R, with r-derivatives if r is a series.
  Value operator()(const Real& r, const Frame& frame = {Coordinates::boyer_lindquist}) const {
    return function_->radial(Taylor<Real>(r, 0), frame).value();
  }
  Taylor<Real> operator()(const Taylor<Real>& r, const Frame& frame = {Coordinates::boyer_lindquist}) const {
    return function_->radial(r, frame);
  }

  /// conj(R) at (-m, -conj(omega)).
  [[nodiscard]] RadialMode mirror() const {
    return changed({-m(), -conj(omega())}, [](const Taylor<Real>& f) { return conj(f); });
  }

  friend RadialMode operator*(const Value& factor, const RadialMode& x) {
    detail::require_finite("the factor of a mode", factor);
    return x.changed(x.frequency_, [factor](const Taylor<Real>& f) { return f * factor; });
  }

  [[nodiscard]] const std::shared_ptr<const detail::FrameFree<Real>>& data() const { return function_; }

 private:
  template <class Change>
  [[nodiscard]] RadialMode changed(const Frequency<Real>& frequency, const Change& change) const {
    detail::FrameFree<Real> next = *function_;
    next.radial = [before = function_, change](const Taylor<Real>& r, const Frame& frame) {
      return change(before->radial(r, frame));
    };
    if (next.with_error)
      next.with_error = [before = function_, change](const Taylor<Real>& r, const Frame& frame) {
        std::vector<Taylor<Real>> series = before->with_error(r, frame);
        for (Taylor<Real>& f : series) f = change(f);
        return series;
      };
    if (next.far) next.far = [before = function_, change](int order) { return change(before->far(order)); };
    return {kerr_, s_, l_, frequency, std::move(next)};
  }

  Kerr<Real> kerr_;
  int s_, l_;
  Frequency<Real> frequency_;
  std::shared_ptr<const detail::FrameFree<Real>> function_;
};

namespace detail {

/// A mode times a factor that has this relative error.
template <class Real>
RadialMode<Real> scaled_mode(const Complex<Real>& factor, double error, const RadialMode<Real>& x) {
  FrameFree<Real> function = *(factor * x).data();
  function.factor_error += error;
  return {x.kerr(), x.spin(), x.l(), {x.m(), x.omega()}, std::move(function)};
}

}  // namespace detail

}  // namespace teuksep
