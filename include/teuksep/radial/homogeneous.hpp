// The homogeneous solutions of the radial Teukolsky equation. In Boyer-Lindquist coordinates,
// with k = omega - m a / (2 M r+),
//     R_in -> Delta^-s e^(-i k r*) at r+,        R_up -> r^(-2s - 1) e^(i omega r*) at infinity,
//     R_in -> incidence e^(-i omega r*) / r + reflection r^(-2s - 1) e^(i omega r*) at infinity.
// See docs/radial.md.
#pragma once

#include <optional>

#include "teuksep/radial/framed.hpp"
#include "teuksep/radial/guarded.hpp"
#include "teuksep/spheroidal/harmonic.hpp"

namespace teuksep {

/// Immutable, so threads can share it.
template <RealNumber Real>
class Radial {
 public:
  using Value = Complex<Real>;

  /// lambda is that of the spheroidal harmonic with the label l, unless it is given.
  Radial(const Kerr<Real>& kerr, detail::WholeNumber s, detail::WholeNumber l, detail::WholeNumber m,
         const Value& omega, const std::optional<Value>& lambda = {})
      : equation_(checked(kerr, s, l, m, omega, lambda)),
        up_(equation_, {l, omega.real() < 0 ? -1 : 1, std::numeric_limits<double>::max(),
                        static_cast<double>(kerr.outer_horizon() + (kerr.outer_horizon() - kerr.inner_horizon()) / 8)}),
        down_(equation_.reversed(), {l, omega.real() < 0 ? 1 : -1}),
        in_(equation_.reversed(), static_cast<double>(far_radius())),
        l_(l),
        has_own_lambda_(lambda.has_value()),
        in_phase_(detail::horizon_phase(kerr, m)) {
    match(Real(3 * kerr.outer_horizon() / 2));
  }

  [[nodiscard]] Value lambda() const { return detail::join(equation_.lambda); }

  /// The Boyer-Lindquist Kinnersley values.
  [[nodiscard]] Value in(const Real& r) const {
    detail::require_radius(r);
    if (r <= far_radius() || equation_.is_static()) return checked(r, in_phase_ * value(in_.at(r, 1), r, -1));
    return checked(r, incidence() * value(down_.at(r, 1), r, -1) + reflection() * value(up_.at(r, 1), r, 1));
  }
  [[nodiscard]] Value up(const Real& r) const {
    detail::require_radius(r);
    return checked(r, value(up_.at(r, 1), r, 1));
  }

  /// With r-derivatives, in any frame: pass Taylor<Real>::variable(r, order), or the r that an input's callable gets.
  [[nodiscard]] Taylor<Real> in(const Taylor<Real>& r, const Frame& frame = {Coordinates::boyer_lindquist}) const {
    const Real radius = detail::real_radius(r, frame);
    const int count = r.order() + 1;
    if (radius <= far_radius() || equation_.is_static())
      return checked(radius, in_phase_ * series(in_.at(radius, count), r, -1, frame));
    return checked(radius, incidence() * series(down_.at(radius, count), r, -1, frame) +
                               reflection() * series(up_.at(radius, count), r, 1, frame));
  }
  [[nodiscard]] Taylor<Real> up(const Taylor<Real>& r, const Frame& frame = {Coordinates::boyer_lindquist}) const {
    const Real radius = detail::real_radius(r, frame);
    if (frame.coordinates == Coordinates::ingoing && r.order() > 1)
      if (const std::optional<Taylor<Real>> sum = up_as_two_waves(r, frame)) return checked(radius, *sum);
    return checked(radius, series(up_.at(radius, r.order() + 1), r, 1, frame));
  }

  /// Each solution with its harmonic, ready to be an input.
  [[nodiscard]] RadialMode<Real> in() const { return as_mode(true); }
  [[nodiscard]] RadialMode<Real> up() const { return as_mode(false); }

  /// Delta^(s + 1) (R_in R_up' - R_up R_in'), which does not depend on r.
  [[nodiscard]] Value wronskian() const { return scaled(wronskian_, "the Wronskian"); }
  [[nodiscard]] Value incidence() const { return amplitude(wronskian_, "the incidence"); }
  [[nodiscard]] Value reflection() const { return -amplitude(down_wronskian_, "the reflection"); }

 private:
  using Local = detail::LocalSolution<Real>;

  /// mantissa 2^exponent.
  struct Scaled {
    Value mantissa;
    int exponent = 0;
  };

  static detail::RadialEquation<Real> checked(const Kerr<Real>& kerr, int s, int l, int m, const Value& omega,
                                              const std::optional<Value>& lambda) {
    using std::abs;
    detail::require_radial_limits(kerr, s, l, m, omega);
    if (lambda)
      detail::require(omega != Value(0) && abs(*lambda) < 4 * limits::radial_l * limits::radial_l, "lambda = ", *lambda,
                      " must be within the range of the harmonics, and can be given only where omega is not 0");
    const Value own = lambda ? *lambda : SpheroidalHarmonic<Real>(s, l, m, Value(kerr.spin()) * omega).lambda();
    return {kerr, s, m, detail::split<Real>(omega), detail::split<Real>(own)};
  }

  [[nodiscard]] Real far_radius() const { return std::max(up_.own.far_radius(), down_.own.far_radius()); }

  [[nodiscard]] RadialMode<Real> as_mode(bool is_in) const {
    const Value omega = detail::join(equation_.omega);
    if (has_own_lambda_) {
      const Value own =
          SpheroidalHarmonic<Real>(equation_.s, l_, equation_.m, Value(equation_.kerr.spin()) * omega).lambda();
      detail::require(abs(own - lambda()) < 1e-8 * (1 + abs(own)), "lambda = ", lambda(),
                      " must be that of the harmonic l = ", l_, ", ", own, ", for the solution to be a mode");
    }
    const auto radial = [self = std::make_shared<const Radial>(*this), is_in](const Taylor<Real>& r,
                                                                              const Frame& frame) {
      return is_in ? self->in(r, frame) : self->up(r, frame);
    };
    // Where it is a sum of both waves, the ingoing one is the larger at s > 0, and the outgoing one at s < 0.
    std::optional<Frame> best;
    if (is_in ? equation_.s > 0 : equation_.s < 0) best = is_in ? detail::horizon_frame : Frame{};
    return {equation_.kerr,
            equation_.s,
            l_,
            {equation_.m, omega},
            {radial, {16 * static_cast<double>(detail::epsilon<Real>())}, {}, best}};
  }

  /// omega r* - m r#, as in conversion_factor.
  [[nodiscard]] Value null_phase(const Real& r) const {
    detail::require_off_horizon(equation_.kerr, r, "a Boyer-Lindquist mode");
    const std::array<Real, 2> x = detail::null_coordinates(equation_.kerr, r);
    return detail::join(equation_.omega.times(x[0])) - Value(Real(equation_.m * x[1]));
  }

  /// From outgoing (direction 1) or ingoing (-1) coordinates.
  [[nodiscard]] Value value(const Local& g, const Real& r, int direction) const {
    detail::require_digits(g.error, r);
    Value factor = exp(Value(0, direction) * null_phase(r));
    if (direction < 0) factor *= Value(detail::integer_power<Real>(equation_.kerr.delta(r), -equation_.s));
    return detail::times_power_of_two<Real>(detail::join(g.coefficients[0]) * factor, g.exponent);
  }

  [[nodiscard]] Taylor<Real> series(const Local& g, const Taylor<Real>& r, int direction, const Frame& frame) const {
    return detail::framed(equation_, direction, g, r, frame);
  }

  /// Next to the horizon, the ingoing wave in R_up would cancel on its way to ingoing coordinates. So it is taken as a
  /// sum of R_in and the outgoing wave, unless those are nearly one, as they are at k = 0.
  [[nodiscard]] std::optional<Taylor<Real>> up_as_two_waves(const Taylor<Real>& r, const Frame& frame) const {
    const Real radius = r.value().real();
    const Real& horizon = equation_.kerr.outer_horizon();
    if (!(radius > horizon && 8 * (radius - horizon) < horizon - equation_.kerr.inner_horizon()) ||
        equation_.at({horizon}).p[0].im == 0)
      return std::nullopt;
    const detail::LocalSeries<Real> out = detail::horizon_series(equation_);
    if (radius > horizon + out.step) return std::nullopt;
    const auto outgoing = [&](const Taylor<Real>& x) {
      return series({out.about(x.value().real(), x.order() + 1)}, x, 1, frame);
    };
    const Taylor<Real> edge = Taylor<Real>::variable(horizon + out.step, 1);
    const std::array waves{in(edge, frame), outgoing(edge), up(edge, frame)};
    const auto cross = [&](int j, int k) { return Value(waves[j][0] * waves[k][1] - waves[j][1] * waves[k][0]); };
    if (!(1000 * abs(cross(0, 1)) > abs(waves[0][0] * waves[1][1]))) return std::nullopt;
    return (cross(2, 1) * in(r, frame) + cross(0, 2) * outgoing(r)) / cross(0, 1);
  }

  /// Only a static R_in can vanish, on the horizon.
  [[nodiscard]] Value checked(const Real& r, const Value& x) const {
    const bool underflows = abs(x) < std::numeric_limits<Real>::min() && r != equation_.kerr.outer_horizon();
    detail::require(detail::is_finite(x) && !underflows, "the radial solution at r = ", r,
                    " must lie in the range of Real");
    return x;
  }
  [[nodiscard]] Taylor<Real> checked(const Real& r, const Taylor<Real>& f) const {
    for (int k = 0; k <= f.order(); ++k)
      detail::require(detail::is_finite(f[k]), "the radial solution at r = ", r, " must lie in the range of Real");
    static_cast<void>(checked(r, f.value()));
    return f;
  }

  static Value scaled(const Scaled& x, const char* name) {
    Value z = detail::times_power_of_two<Real>(x.mantissa, x.exponent);
    detail::require(detail::is_finite(z), name, " of the radial solutions must lie in the range of Real");
    return z;
  }
  [[nodiscard]] Value amplitude(const Scaled& wronskian, const char* name) const {
    detail::require(!equation_.is_static(), name, " needs a wave, so omega must not be 0");
    return scaled({wronskian.mantissa / detail::join(equation_.wave()), wronskian.exponent}, name);
  }

  /// The Wronskians of R_in with R_up, and with the solution that falls as e^(-i omega r*) / r. They are taken near the
  /// hole, where neither wave hides the other.
  void match(const Real& r) {
    const Local inside = in_.at(r, 2);
    detail::require_digits(inside.error, r);
    const Value g = in_phase_ * detail::join(inside.coefficients[0]);
    const Value slope = in_phase_ * detail::join(inside.coefficients[1]);
    const Real delta = equation_.kerr.delta(r);
    const detail::Split<Real> p = equation_.at({r}).p[0];
    const Value shift = detail::join(p) - Value(Real(2 * (r - equation_.kerr.mass())));  // s Delta' + 2 i K
    const auto cross = [&](const Local& x) {
      return Value(delta) * (g * detail::join(x.coefficients[1]) - slope * detail::join(x.coefficients[0]));
    };
    const Local out = up_.at(r, 2);
    wronskian_ = {cross(out) + shift * g * detail::join(out.coefficients[0]), inside.exponent + out.exponent};
    if (equation_.is_static()) return;
    const Local down = down_.at(r, 2);
    down_wronskian_ = {
        cross(down) * Value(detail::integer_power(delta, -equation_.s)) * exp(Value(0, -2) * null_phase(r)),
        inside.exponent + down.exponent};
  }

  detail::RadialEquation<Real> equation_;
  detail::Guarded<Real, detail::FarSolution> up_, down_;
  detail::Guarded<Real, detail::HorizonSolution> in_;
  int l_;
  bool has_own_lambda_;
  Value in_phase_;  // of the ingoing mode on the horizon
  Scaled wronskian_, down_wronskian_;
};

}  // namespace teuksep
