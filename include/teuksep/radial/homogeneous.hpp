// The homogeneous solutions of the radial Teukolsky equation. In Boyer-Lindquist coordinates,
// with k = omega - m a / (2 M r+),
//     R_in -> Delta^-s e^(-i k r*) at r+,        R_up -> r^(-2s - 1) e^(i omega r*) at infinity,
//     R_in -> incidence e^(-i omega r*) / r + reflection r^(-2s - 1) e^(i omega r*) at infinity.
// See docs/radial.md.
#pragma once

#include <optional>

#include "teuksep/core/decimal.hpp"
#include "teuksep/radial/homogeneous/framed.hpp"
#include "teuksep/radial/homogeneous/guarded.hpp"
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
        up_(equation_, {l, omega.real() < 0 ? -1 : 1, std::numeric_limits<double>::max(), end_of_table()}),
        down_(equation_.reversed(), {l, omega.real() < 0 ? 1 : -1}),
        in_(equation_.reversed(), static_cast<double>(far_radius())),
        l_(l),
        has_own_lambda_(lambda.has_value()),
        has_pole_(!equation_.is_static() && detail::horizon_power(equation_.reversed()) > 0),
        in_phase_(detail::horizon_phase(kerr, m)) {
    match();
  }

  [[nodiscard]] Value lambda() const { return detail::join(equation_.lambda); }

  /// The Boyer-Lindquist Kinnersley values.
  [[nodiscard]] Value in(const Real& r) const {
    detail::require_radius(r);
    require_in();
    if (r <= far_radius() || equation_.is_static()) return checked(r, in_phase_ * value(in_.at(r, 1), r, -1));
    const Value incident = incidence() * value(down_.at(r, 1), r, -1);
    const Value outgoing = value(up_.at(r, 1), r, 1);
    return checked(r, incident + reflection_beside(incident, outgoing).value * outgoing);
  }
  [[nodiscard]] Value up(const Real& r) const {
    detail::require_radius(r);
    return checked(r, value(up_.at(r, 1), r, 1));
  }

  /// With r-derivatives, in any frame: pass Taylor<Real>::variable(r, order), or the r that an input's callable gets.
  [[nodiscard]] Taylor<Real> in(const Taylor<Real>& r, const Frame& frame = {Coordinates::boyer_lindquist}) const {
    return estimated_in(r, {equation_, l_, frame, false})[0];
  }
  [[nodiscard]] Taylor<Real> up(const Taylor<Real>& r, const Frame& frame = {Coordinates::boyer_lindquist}) const {
    return estimated_up(r, {equation_, l_, frame, false})[0];
  }

  /// Each solution with its harmonic, ready to be an input.
  [[nodiscard]] RadialMode<Real> in() const { return as_mode(true); }
  [[nodiscard]] RadialMode<Real> up() const { return as_mode(false); }

  /// Delta^(s + 1) (R_in R_up' - R_up R_in'), which does not depend on r.
  [[nodiscard]] Value wronskian() const {
    require_match();
    return scaled(wronskian_, "the Wronskian");
  }
  [[nodiscard]] Value incidence() const { return amplitude(wronskian_, "the incidence").value; }
  /// It falls as e^(-4 pi M |omega|), and throws NotConverged where a wider type has not half the digits of Real left.
  [[nodiscard]] Value reflection() const { return reflection_beside(Value(0), Value(1)).value; }

 private:
  using Local = detail::LocalSolution<Real>;
  using Estimated = detail::Estimated<Real>;
  using Framing = detail::Framing<Real>;

  class Solution;

  /// mantissa 2^exponent.
  struct Scaled {
    Value mantissa;
    int exponent = 0;
    double error = 0;  // of the mantissa, in units of epsilon
  };

  static detail::RadialEquation<Real> checked(const Kerr<Real>& kerr, int s, int l, int m, const Value& omega,
                                              const std::optional<Value>& lambda) {
    using std::abs;
    detail::require_radial_limits(kerr, s, l, m, omega);
    if (lambda)
      detail::require(omega != Value(0) && abs(*lambda) < 4 * limits::radial_l * limits::radial_l, "lambda = ", *lambda,
                      " must be within the range of the harmonics, and can be given only where omega is not 0");
    const Value own = lambda ? *lambda : SpheroidalHarmonic<Real>(s, l, m, Value(kerr.a()) * omega).lambda();
    return {kerr, s, m, detail::split<Real>(omega), detail::split<Real>(own)};
  }

  /// Of R_up. Further in, each call takes its own steps.
  [[nodiscard]] double end_of_table() const {
    const Kerr<Real>& kerr = equation_.kerr;
    const Real gap = kerr.outer_horizon() - kerr.inner_horizon();
    const Real turns = abs(detail::join(equation_.at({kerr.outer_horizon()}).p[0]));
    return static_cast<double>(kerr.outer_horizon() +
                               std::max<Real>(gap / 8, std::min<Real>(turns / 4096, kerr.mass() / 4)));
  }

  /// R_up does not need it.
  void require_in() const {
    if (has_pole_)
      detail::fail("R_in has no limit at omega = ", detail::join(equation_.omega),
                   " with the normalisation Delta^-s e^(-i k r*)");
  }

  void require_match() const {
    require_in();
    detail::require_digits(in_error_, matching_radius());
  }

  [[nodiscard]] Real far_radius() const { return std::max(up_.own.far().radius(), down_.own.far().radius()); }

  [[nodiscard]] RadialMode<Real> as_mode(bool is_in) const {
    const Value omega = detail::join(equation_.omega);
    if (has_own_lambda_) {
      const Value own =
          SpheroidalHarmonic<Real>(equation_.s, l_, equation_.m, Value(equation_.kerr.a()) * omega).lambda();
      detail::require(abs(own - lambda()) < 1e-8 * (1 + abs(own)), "lambda = ", lambda(),
                      " must be that of the harmonic l = ", l_, ", ", own, ", for the solution to be a mode");
    }
    return {equation_.kerr, equation_.s, l_, {equation_.m, omega}, std::make_shared<const Solution>(*this, is_in)};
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

  [[nodiscard]] Estimated estimated_in(const Taylor<Real>& r, const Framing& framing) const {
    const Real radius = detail::real_radius(r, framing.frame);
    const int count = r.order() + 1;
    require_in();
    if (radius <= far_radius() || equation_.is_static()) {
      Estimated f = framing(-1, in_.at(radius, count), r);
      for (Taylor<Real>& x : f) x = in_phase_ * x;
      return checked(radius, std::move(f));
    }
    const detail::Uncertain<Real> incidence = amplitude(wronskian_, "the incidence");
    Estimated ingoing = framing(-1, down_.at(radius, count), r);
    const Estimated outgoing = framing(1, up_.at(radius, count), r);
    const detail::Uncertain<Real> reflection = reflection_beside(incidence.value * ingoing[0][0], outgoing[0][0]);
    return checked(radius, detail::superposed(incidence, std::move(ingoing), reflection, outgoing));
  }

  [[nodiscard]] Estimated estimated_up(const Taylor<Real>& r, const Framing& framing) const {
    const Real radius = detail::real_radius(r, framing.frame);
    if (framing.frame.coordinates == Coordinates::ingoing && r.order() > 1)
      if (std::optional<Estimated> sum = up_as_two_waves(r, framing)) return checked(radius, std::move(*sum));
    return checked(radius, framing(1, up_.at(radius, r.order() + 1), r));
  }

  /// Next to the horizon, the ingoing wave in R_up would cancel on its way to ingoing coordinates. So it is taken as a
  /// sum of R_in and the outgoing wave, unless those are nearly one, as they are at k = 0.
  [[nodiscard]] std::optional<Estimated> up_as_two_waves(const Taylor<Real>& r, const Framing& framing) const {
    const Real radius = r.value().real();
    const Real& horizon = equation_.kerr.outer_horizon();
    if (!(radius > horizon && 8 * (radius - horizon) < horizon - equation_.kerr.inner_horizon()) ||
        equation_.at({horizon}).p[0].im == 0)
      return std::nullopt;
    const detail::LocalSeries<Real> out = detail::horizon_series(equation_);
    if (radius > horizon + out.step) return std::nullopt;
    const auto outgoing = [&](const Taylor<Real>& x) {
      return framing(1, {out.about(x.value().real(), x.order() + 1), 0, out.error}, x);
    };
    const Taylor<Real> edge = Taylor<Real>::variable(horizon + out.step, 1);
    const std::array waves{estimated_in(edge, framing), outgoing(edge), estimated_up(edge, framing)};
    const auto cross = [&](int j, int k) {
      const Taylor<Real>&f = waves[j][0], &g = waves[k][0];
      const auto spread = [](const Taylor<Real>& x, const Taylor<Real>& y) -> Real {
        return Real(abs(x[0] * y[1])) + Real(abs(x[1] * y[0]));
      };
      return detail::Uncertain<Real>{
          f[0] * g[1] - f[1] * g[0],
          framing.has_error ? Real(spread(waves[j][1], g) + spread(f, waves[k][1])) : Real(0)};
    };
    const Value both = cross(0, 1).value;
    if (!(1000 * abs(both) > abs(waves[0][0][0] * waves[1][0][1]))) return std::nullopt;
    Estimated sum = detail::superposed(cross(2, 1), estimated_in(r, framing), cross(0, 2), outgoing(r));
    for (Taylor<Real>& f : sum) f = f / both;
    return sum;
  }

  /// Only a static R_in can vanish, on the horizon.
  [[nodiscard]] Value checked(const Real& r, const Value& x) const {
    const bool underflows = abs(x) < std::numeric_limits<Real>::min() && r != equation_.kerr.outer_horizon();
    detail::require(detail::is_finite(x) && !underflows, "the radial solution at r = ", r,
                    " must lie in the range of Real");
    return x;
  }
  [[nodiscard]] Estimated checked(const Real& r, Estimated f) const {
    for (int k = 0; k <= f[0].order(); ++k)
      detail::require(detail::is_finite(f[0][k]), "the radial solution at r = ", r, " must lie in the range of Real");
    static_cast<void>(checked(r, f[0].value()));
    return f;
  }

  static Value scaled(const Scaled& x, const char* name) {
    Value z = detail::times_power_of_two<Real>(x.mantissa, x.exponent);
    detail::require(detail::is_finite(z), name, " of the radial solutions must lie in the range of Real");
    return z;
  }
  [[nodiscard]] detail::Uncertain<Real> amplitude(const Scaled& wronskian, const char* name) const {
    detail::require(!equation_.is_static(), name, " needs a wave, so omega must not be 0");
    require_match();
    const Value wave = detail::join(equation_.wave());
    using std::ldexp;
    return {scaled({wronskian.mantissa / wave, wronskian.exponent}, name),
            ldexp(Real(wronskian.error * detail::epsilon<Real>() / Real(abs(wave))), wronskian.exponent)};
  }

  /// The reflection, with the digits that incident + reflection outgoing needs.
  [[nodiscard]] detail::Uncertain<Real> reflection_beside(const Value& incident, const Value& outgoing) const {
    const auto loses = [&](const detail::Uncertain<Real>& x, const Real& relative) {
      return x.error * Real(abs(outgoing)) > relative * (Real(abs(incident)) + Real(abs(x.value * outgoing)));
    };
    detail::Uncertain<Real> x = amplitude(down_wronskian_, "the reflection");
    if (!loses(x, in_.most_error * detail::epsilon<Real>())) return x;
    const Real r = matching_radius();
    x = amplitude(down_wronskian(in_.wider_at(r, 2), down_.wider_at(r, 2)), "the reflection");
    using std::sqrt;
    detail::require<NotConverged>(!loses(x, sqrt(detail::epsilon<Real>())),
                                  "the reflection at omega = ", detail::join(equation_.omega), " is below ",
                                  detail::scientific(Real(abs(x.value)) + x.error, 1),
                                  ", and lost in the rounding of the incident wave: use a wider Real");
    return x;
  }

  /// Near the hole neither wave hides the other.
  [[nodiscard]] Real matching_radius() const { return 3 * equation_.kerr.outer_horizon() / 2; }

  /// factor (f g' - f' g), from solutions in Real or in a wider type.
  template <class T>
  [[nodiscard]] Scaled cross(const Value& factor, const detail::LocalSolution<T>& f,
                             const detail::LocalSolution<T>& g) const {
    const std::array terms{f.coefficients[0] * g.coefficients[1], f.coefficients[1] * g.coefficients[0]};
    const detail::Split<T> sum = terms[0] - terms[1];
    const double steps = (f.error + g.error) / 2 * std::exp(detail::log_epsilon<T>() - detail::log_epsilon<Real>());
    const double error = steps * (detail::size_of_number(terms[0]) + detail::size_of_number(terms[1])) +
                         (l_ + 2) * detail::size_of_number(sum);
    return {factor * Value(static_cast<Real>(sum.re), static_cast<Real>(sum.im)), f.exponent + g.exponent,
            error * static_cast<double>(abs(factor))};
  }

  /// Of the solution that falls as e^(-i omega r*) / r with R_in.
  template <class T>
  [[nodiscard]] Scaled down_wronskian(const detail::LocalSolution<T>& inside,
                                      const detail::LocalSolution<T>& down) const {
    const Real r = matching_radius();
    const Value weight(detail::integer_power(equation_.kerr.delta(r), 1 - equation_.s));
    return cross(in_phase_ * weight * exp(Value(0, -2) * null_phase(r)), down, inside);
  }

  void match() {
    const Real r = matching_radius();
    const Local inside = in_.at(r, 2);
    in_error_ = inside.error;
    const Real delta = equation_.kerr.delta(r);
    const detail::Split<Real> shift =
        equation_.at({r}).p[0] - detail::Split<Real>{Real(2 * (r - equation_.kerr.mass()))};
    Local out = up_.at(r, 2);  // in ingoing coordinates its slope gains (s Delta' + 2 i K) / Delta times its value
    out.coefficients[1].add_product(shift.times(Real(1 / delta)), out.coefficients[0]);
    wronskian_ = cross(in_phase_ * Value(delta), inside, out);
    if (!equation_.is_static()) down_wronskian_ = down_wronskian(inside, down_.at(r, 2));
  }

  detail::RadialEquation<Real> equation_;
  detail::Guarded<Real, detail::FarSolution> up_, down_;
  detail::Guarded<Real, detail::HorizonSolution> in_;
  int l_;
  bool has_own_lambda_;
  bool has_pole_;        // in R_in
  Value in_phase_;       // of the ingoing mode on the horizon
  double in_error_ = 0;  // at the matching radius
  Scaled wronskian_, down_wronskian_;
};

/// R_in or R_up as an input.
template <RealNumber Real>
class Radial<Real>::Solution final : public detail::RadialInput<Real> {
 public:
  Solution(const Radial& radial, bool is_in)
      : detail::RadialInput<Real>({.has_errors = true,
                                   .is_in_any_frame = true,
                                   .best_frame = best_frame(radial.equation_.s, is_in),
                                   .is_homogeneous = true,
                                   .accuracies = {16 * static_cast<double>(detail::epsilon<Real>())},
                                   .far_power = radial.up_.own.far().power()}),
        radial_(radial),
        is_in_(is_in) {}

  void read(const detail::Reading<Real>& at, detail::Derivatives<Real>& out) const override {
    const Framing framing{radial_.equation_, radial_.l_, at.frame, at.wants_errors};
    for (std::size_t k = 0; k < at.radii.size(); ++k)
      out.set(k, is_in_ ? radial_.estimated_in(at.r(k), framing) : radial_.estimated_up(at.r(k), framing));
  }

  [[nodiscard]] std::vector<Taylor<Real>> far(int order) const override {
    if (is_in_) return {};
    return {radial_.up_.own.far().coefficients(radial_.equation_, order)};
  }

 private:
  /// Where it is a sum of both waves, the ingoing one is the larger at s > 0, and the outgoing one at s < 0.
  static std::optional<Frame> best_frame(int s, bool is_in) {
    if (is_in ? s <= 0 : s >= 0) return std::nullopt;
    return is_in ? detail::horizon_frame : Frame{};
  }

  Radial radial_;
  bool is_in_;
};

}  // namespace teuksep
