// One mode of the master variable, R(r) sS_lm e^(-i omega time), that can be had in any frame.
#pragma once

#include "teuksep/radial/inputs/changed_mode.hpp"

namespace teuksep {

/// Radial::in(), Radial::up(), QuasinormalMode::solution() and RetardedSolution::mode() return one. It is cheap to
/// copy.
template <RealNumber Real>
class RadialMode {
 public:
  using Value = Complex<Real>;

  RadialMode(const Kerr<Real>& kerr, int s, int l, const Frequency<Real>& frequency,
             std::shared_ptr<const detail::RadialInput<Real>> input)
      : kerr_(kerr), s_(s), l_(l), frequency_(frequency), input_(std::move(input)) {}

  [[nodiscard]] const Kerr<Real>& kerr() const { return kerr_; }  ///< the black hole
  [[nodiscard]] int spin_weight() const { return s_; }            ///< s
  [[nodiscard]] int spin() const { return spin_weight(); }        ///< its older name
  /// Its labels:
  [[nodiscard]] int l() const { return l_; }
  [[nodiscard]] int m() const { return frequency_.m; }
  [[nodiscard]] const Value& omega() const { return frequency_.omega; }

  /// R, with r-derivatives if r is a series.
  Value operator()(const Real& r, const Frame& frame = {Coordinates::boyer_lindquist}) const {
    return (*this)(Taylor<Real>(r, 0), frame).value();
  }
  Taylor<Real> operator()(const Taylor<Real>& r, const Frame& frame = {Coordinates::boyer_lindquist}) const {
    detail::require(r.value().imag() == 0, "the radius r = ", r.value(), " must be real");
    const Real radius = r.value().real();
    const detail::RadialRange<Real>& range = input_->traits().range;
    detail::require(range.holds(radius), "r = ", radius, " must lie in the range of the mode, from ", range.inner,
                    " to below ", range.outer);
    const detail::Reading<Real> at{std::span(&radius, 1), r.order(), frame, false};
    detail::Derivatives<Real> values;
    values.reset(1, at);
    input_->read(at, values);
    return detail::composed(values.series(0, 0), r);
  }

  /// conj(R) at (-m, -conj(omega)).
  [[nodiscard]] RadialMode mirror() const { return changed({.conjugates = true}); }

  /// The mode for radii below r alone, or for r and above. As an input it adds nothing elsewhere, and other modes of
  /// its field must cover those radii.
  [[nodiscard]] RadialMode below(const Real& r) const {
    detail::require_radius(r);
    return changed({.range = {.outer = r}});
  }
  /// The mode for r and above alone.
  [[nodiscard]] RadialMode above(const Real& r) const {
    detail::require_radius(r);
    return changed({.range = {.inner = r}});
  }

  /// A multiple of it.
  friend RadialMode operator*(const Value& factor, const RadialMode& x) { return x.changed({factor}); }

  [[nodiscard]] const std::shared_ptr<const detail::RadialInput<Real>>& data() const { return input_; }

  [[nodiscard]] RadialMode changed(const detail::ModeChange<Real>& change) const {
    detail::require_finite("the factor of a mode", change.factor);
    return {kerr_, s_, l_, change.conjugates ? Frequency<Real>{-m(), -conj(omega())} : frequency_,
            std::make_shared<const detail::ChangedMode<Real>>(input_, change)};
  }

 private:
  Kerr<Real> kerr_;
  int s_, l_;
  Frequency<Real> frequency_;
  std::shared_ptr<const detail::RadialInput<Real>> input_;
};

}  // namespace teuksep
