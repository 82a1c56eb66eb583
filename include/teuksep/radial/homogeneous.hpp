// The homogeneous solutions of the radial Teukolsky equation. In Boyer-Lindquist coordinates, with k = omega - m a / (2
// M r+),
//     R_in -> Delta^-s e^(-i k r*) at r+,        R_up -> r^(-2s - 1) e^(i omega r*) at infinity,
//     R_in -> incidence e^(-i omega r*) / r + reflection r^(-2s - 1) e^(i omega r*) at infinity.
// See docs/radial.md.
#pragma once

#include <optional>

#include "teuksep/pipeline/frame.hpp"
#include "teuksep/radial/solutions.hpp"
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
        up_(equation_, l, omega.real() < 0 ? -1 : 1),
        down_(equation_.reversed(), l, omega.real() < 0 ? 1 : -1),
        in_(equation_.reversed(), far_radius()) {
    const Real& horizon = kerr.outer_horizon();
    const Real gap = horizon - kerr.inner_horizon();
    up_.tabulate(horizon + gap / 8);
    using std::log;
    in_phase_ = detail::phase<Real>(equation_.m * kerr.spin() / horizon *
                                    (horizon / (2 * kerr.mass()) + log(Real(gap / (2 * kerr.mass())))));
    match(Real(3 * horizon / 2));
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
    const Real radius = radius_of(r, frame);
    const int count = r.order() + 1;
    if (radius <= far_radius() || equation_.is_static())
      return checked(radius, in_phase_ * series(in_.at(radius, count), r, -1, frame));
    return checked(radius, incidence() * series(down_.at(radius, count), r, -1, frame) +
                               reflection() * series(up_.at(radius, count), r, 1, frame));
  }
  [[nodiscard]] Taylor<Real> up(const Taylor<Real>& r, const Frame& frame = {Coordinates::boyer_lindquist}) const {
    const Real radius = radius_of(r, frame);
    return checked(radius, series(up_.at(radius, r.order() + 1), r, 1, frame));
  }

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
    detail::require_range("s", s, -2, 2);
    detail::require_range("l", l, 0, limits::radial_l);
    detail::require_harmonic(s, l, m);
    const Real size = kerr.mass() * Real(abs(omega));
    detail::require(size == 0 || (size >= limits::least_radial_omega && size <= limits::radial_omega),
                    "omega = ", omega, " must be 0, or have M |omega| between ", limits::least_radial_omega, " and ",
                    limits::radial_omega);
    detail::require(abs(kerr.spin()) <= (limits::radial_spin + 1e-15) * kerr.mass(), "a = ", kerr.spin(),
                    " must satisfy |a| <= ", limits::radial_spin, " M");
    if (lambda)
      detail::require(size > 0 && abs(*lambda) < 4 * limits::radial_l * limits::radial_l, "lambda = ", *lambda,
                      " must be within the range of the harmonics, and can be given only where omega is not 0");
    const Value own = lambda ? *lambda : SpheroidalHarmonic<Real>(s, l, m, Value(kerr.spin()) * omega).lambda();
    return {kerr, s, m, detail::split<Real>(omega), detail::split<Real>(own)};
  }

  [[nodiscard]] Real far_radius() const { return std::max(up_.far_radius(), down_.far_radius()); }

  static Real radius_of(const Taylor<Real>& r, const Frame& frame) {
    detail::require(frame.domain == Domain::frequency, "a radial solution belongs to the frequency domain");
    detail::require(r.value().imag() == 0, "the radius r = ", r.value(), " must be real");
    detail::require_radius(Real(r.value().real()));
    return r.value().real();
  }

  /// omega r* - m r#, as in conversion_factor.
  [[nodiscard]] Value null_phase(const Real& r) const {
    using std::log;
    const Kerr<Real>& kerr = equation_.kerr;
    detail::require_off_horizon(kerr, r, "a Boyer-Lindquist mode");
    const Real inner = r - kerr.inner_horizon();
    const Real angle = log(Real((r - kerr.outer_horizon()) / inner)) / (kerr.outer_horizon() - kerr.inner_horizon());
    const Real tortoise = r + 2 * kerr.mass() * (kerr.outer_horizon() * angle + log(Real(inner / (2 * kerr.mass()))));
    return detail::join(equation_.omega.times(tortoise)) - Value(Real(equation_.m * kerr.spin() * angle));
  }

  static void require_digits(const Local& g, const Real& r) {
    detail::require<NotConverged>(2 * std::log(g.error) + detail::log_epsilon<Real>() < 0,
                                  "the radial solution at r = ", r,
                                  " has lost more than half its digits: use a wider Real");
  }

  static Value times_power_of_two(const Value& z, int exponent) {
    using std::ldexp;
    return Value(Real(ldexp(Real(z.real()), exponent)), Real(ldexp(Real(z.imag()), exponent)));
  }

  /// From outgoing (direction 1) or ingoing (-1) coordinates.
  [[nodiscard]] Value value(const Local& g, const Real& r, int direction) const {
    require_digits(g, r);
    Value factor = exp(Value(0, direction) * null_phase(r));
    if (direction < 0) factor *= Value(detail::integer_power<Real>(equation_.kerr.delta(r), -equation_.s));
    return times_power_of_two(detail::join(g.coefficients[0]) * factor, g.exponent);
  }

  [[nodiscard]] Taylor<Real> series(const Local& g, const Taylor<Real>& r, int direction, const Frame& frame) const {
    const Real radius = r.value().real();
    require_digits(g, radius);
    const Taylor<Real> step = r - radius;
    Taylor<Real> f(0, r.order());
    for (int k = r.order(); k >= 0; --k) f = f * step + detail::join(g.coefficients[k]);
    const Kerr<Real>& kerr = equation_.kerr;
    if (direction < 0) f = f * pow(2 * (r * r + Real(kerr.spin() * kerr.spin())), -equation_.s);
    const Frame own = direction < 0 ? Frame{Coordinates::ingoing, Tetrad::hartle_hawking} : Frame{};
    f = f * conversion_factor(kerr, own, frame, {equation_.m, detail::join(equation_.omega)}, equation_.s, r);
    for (int k = 0; k <= r.order(); ++k) f[k] = times_power_of_two(f[k], g.exponent);
    return f;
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
    Value z = times_power_of_two(x.mantissa, x.exponent);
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
    require_digits(inside, r);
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
  detail::FarSolution<Real> up_, down_;
  detail::HorizonSolution<Real> in_;
  Value in_phase_;  // of the ingoing mode on the horizon
  Scaled wronskian_, down_wronskian_;
};

}  // namespace teuksep
