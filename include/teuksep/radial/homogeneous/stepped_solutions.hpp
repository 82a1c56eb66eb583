// R_in and R_up from tables of Taylor steps, their Wronskian, and each of them as an input.
#pragma once

#include <optional>

#include "teuksep/core/decimal.hpp"
#include "teuksep/radial/homogeneous/framed.hpp"
#include "teuksep/radial/homogeneous/guarded.hpp"
#include "teuksep/spheroidal/harmonic.hpp"

namespace teuksep::detail {

/// What Radial asks of its solutions. Behind this, the component `compiled` holds them.
template <class Real>
class RadialSolutions {
 public:
  RadialSolutions() = default;
  RadialSolutions(const RadialSolutions&) = delete;
  RadialSolutions& operator=(const RadialSolutions&) = delete;
  virtual ~RadialSolutions() = default;

  [[nodiscard]] virtual Complex<Real> lambda() const = 0;
  [[nodiscard]] virtual Complex<Real> in(const Real& r) const = 0;
  [[nodiscard]] virtual Complex<Real> up(const Real& r) const = 0;
  [[nodiscard]] virtual Taylor<Real> series(bool is_in, const Taylor<Real>& r, const Frame& frame) const = 0;
  [[nodiscard]] virtual RadialMode<Real> as_mode(bool is_in) const = 0;
  [[nodiscard]] virtual Complex<Real> wronskian() const = 0;
  [[nodiscard]] virtual Complex<Real> incidence() const = 0;
  [[nodiscard]] virtual Complex<Real> reflection() const = 0;
};

template <class Real>
class SteppedSolutions final : public RadialSolutions<Real>,
                               public std::enable_shared_from_this<SteppedSolutions<Real>> {
 public:
  using Value = Complex<Real>;

  SteppedSolutions(const Kerr<Real>& kerr, int s, int l, int m, const Value& omega, const std::optional<Value>& lambda)
      : equation_(checked(kerr, s, l, m, omega, lambda)),
        up_(equation_, {l, omega.real() < 0 ? -1 : 1, std::numeric_limits<double>::infinity(), end_of_table()}),
        down_(equation_.reversed(), {l, omega.real() < 0 ? 1 : -1}),
        in_(equation_.reversed(), static_cast<double>(far_radius())),
        l_(l),
        has_own_lambda_(lambda.has_value()),
        has_pole_(!equation_.is_static() && horizon_power(equation_.reversed()) > 0),
        in_phase_(horizon_phase(kerr, m)) {
    match();
  }

  [[nodiscard]] Value lambda() const override { return join(equation_.lambda); }

  [[nodiscard]] Value in(const Real& r) const override {
    require_radius(r);
    require_in();
    if (r <= far_radius() || equation_.is_static()) return checked(r, in_phase_ * value(in_.at(r, 1), r, -1));
    const Value incident = incidence() * value(down_.at(r, 1), r, -1);
    const Value outgoing = value(up_.at(r, 1), r, 1);
    return checked(r, incident + reflection_beside(incident, outgoing).value * outgoing);
  }
  [[nodiscard]] Value up(const Real& r) const override {
    require_radius(r);
    return checked(r, value(up_.at(r, 1), r, 1));
  }

  [[nodiscard]] Taylor<Real> series(bool is_in, const Taylor<Real>& r, const Frame& frame) const override {
    const Framing<Real> framing{equation_, l_, frame, false};
    return (is_in ? estimated_in(r, framing) : estimated_up(r, framing))[0];
  }

  [[nodiscard]] RadialMode<Real> as_mode(bool is_in) const override {
    const Value omega = join(equation_.omega);
    if (has_own_lambda_) {
      const Value own =
          SpheroidalHarmonic<Real>(equation_.s, l_, equation_.m, Value(equation_.kerr.a()) * omega).lambda();
      require(abs(own - lambda()) < 1e-8 * (1 + abs(own)), "lambda = ", lambda(),
              " must be that of the harmonic l = ", l_, ", ", own, ", for the solution to be a mode");
    }
    return {equation_.kerr,
            equation_.s,
            l_,
            {equation_.m, omega},
            std::make_shared<const Solution>(this->shared_from_this(), is_in)};
  }

  [[nodiscard]] Value wronskian() const override {
    require_match();
    return scaled(wronskian_, "the Wronskian");
  }
  [[nodiscard]] Value incidence() const override { return amplitude(wronskian_, "the incidence").value; }
  [[nodiscard]] Value reflection() const override { return reflection_beside(Value(0), Value(1)).value; }

 private:
  using Local = LocalSolution<Real>;

  class Solution;

  /// mantissa 2^exponent.
  struct Scaled {
    Value mantissa;
    int exponent = 0;
    double error = 0;  // of the mantissa, in units of epsilon
  };

  static RadialEquation<Real> checked(const Kerr<Real>& kerr, int s, int l, int m, const Value& omega,
                                      const std::optional<Value>& lambda) {
    using std::abs;
    require_radial_limits(kerr, s, l, m, omega);
    if (lambda)
      require(omega != Value(0) && abs(*lambda) < 4 * limits::radial_l * limits::radial_l, "lambda = ", *lambda,
              " must be within the range of the harmonics, and can be given only where omega is not 0");
    const Value own = lambda ? *lambda : SpheroidalHarmonic<Real>(s, l, m, Value(kerr.a()) * omega).lambda();
    return {kerr, s, m, split<Real>(omega), split<Real>(own)};
  }

  /// Of R_up. Further in, each call takes its own steps.
  [[nodiscard]] double end_of_table() const {
    const Kerr<Real>& kerr = equation_.kerr;
    const Real gap = kerr.outer_horizon() - kerr.inner_horizon();
    const Real turns = abs(join(equation_.at({kerr.outer_horizon()}).p[0]));
    return static_cast<double>(kerr.outer_horizon() +
                               std::max<Real>(gap / 8, std::min<Real>(turns / 4096, kerr.mass() / 4)));
  }

  /// R_up does not need it.
  void require_in() const {
    if (has_pole_)
      fail("R_in has no limit at omega = ", join(equation_.omega), " with the normalisation Delta^-s e^(-i k r*)");
  }

  void require_match() const {
    require_in();
    require_digits(in_error_, matching_radius());
  }

  [[nodiscard]] Real far_radius() const { return std::max(up_.own.far().radius(), down_.own.far().radius()); }

  /// omega r* - m r#, as in conversion_factor.
  [[nodiscard]] Value null_phase(const Real& r) const {
    require_off_horizon(equation_.kerr, r, "a Boyer-Lindquist mode");
    const std::array<Real, 2> x = null_coordinates(equation_.kerr, r);
    return join(equation_.omega.times(x[0])) - Value(Real(equation_.m * x[1]));
  }

  /// From outgoing (direction 1) or ingoing (-1) coordinates.
  [[nodiscard]] Value value(const Local& g, const Real& r, int direction) const {
    require_digits(g.error, r);
    Value factor = exp(Value(0, direction) * null_phase(r));
    if (direction < 0) factor *= Value(integer_power<Real>(equation_.kerr.delta(r), -equation_.s));
    return times_power_of_two<Real>(join(g.coefficients[0]) * factor, g.exponent);
  }

  [[nodiscard]] Estimated<Real> estimated_in(const Taylor<Real>& r, const Framing<Real>& framing) const {
    const Real radius = real_radius(r, framing.frame);
    const int count = r.order() + 1;
    require_in();
    if (radius <= far_radius() || equation_.is_static()) {
      Estimated<Real> f = framing(-1, in_.at(radius, count), r);
      for (Taylor<Real>& x : f) x = in_phase_ * x;
      return checked(radius, std::move(f));
    }
    const Uncertain<Real> incidence = amplitude(wronskian_, "the incidence");
    Estimated<Real> ingoing = framing(-1, down_.at(radius, count), r);
    const Estimated<Real> outgoing = framing(1, up_.at(radius, count), r);
    const Uncertain<Real> reflection = reflection_beside(incidence.value * ingoing[0][0], outgoing[0][0]);
    return checked(radius, superposed(incidence, std::move(ingoing), reflection, outgoing));
  }

  [[nodiscard]] Estimated<Real> estimated_up(const Taylor<Real>& r, const Framing<Real>& framing) const {
    const Real radius = real_radius(r, framing.frame);
    if (framing.frame.coordinates == Coordinates::ingoing && r.order() > 1)
      if (std::optional<Estimated<Real>> sum = up_as_two_waves(r, framing)) return checked(radius, std::move(*sum));
    return checked(radius, framing(1, up_.at(radius, r.order() + 1), r));
  }

  /// Next to the horizon, the ingoing wave in R_up would cancel on its way to ingoing coordinates. So it is taken as a
  /// sum of R_in and the outgoing wave, unless those are nearly one, as they are at k = 0.
  [[nodiscard]] std::optional<Estimated<Real>> up_as_two_waves(const Taylor<Real>& r,
                                                               const Framing<Real>& framing) const {
    const Real radius = r.value().real();
    const Real& horizon = equation_.kerr.outer_horizon();
    if (!(radius > horizon && 8 * (radius - horizon) < horizon - equation_.kerr.inner_horizon()) ||
        equation_.at({horizon}).p[0].im == 0)
      return std::nullopt;
    const LocalSeries<Real> out = horizon_series(equation_);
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
      return Uncertain<Real>{f[0] * g[1] - f[1] * g[0],
                             framing.has_error ? Real(spread(waves[j][1], g) + spread(f, waves[k][1])) : Real(0)};
    };
    const Value both = cross(0, 1).value;
    if (!(1000 * abs(both) > abs(waves[0][0][0] * waves[1][0][1]))) return std::nullopt;
    Estimated<Real> sum = superposed(cross(2, 1), estimated_in(r, framing), cross(0, 2), outgoing(r));
    for (Taylor<Real>& f : sum) f = f / both;
    return sum;
  }

  /// Only a static R_in can vanish, on the horizon.
  [[nodiscard]] Value checked(const Real& r, const Value& x) const {
    const bool underflows = abs(x) < std::numeric_limits<Real>::min() && r != equation_.kerr.outer_horizon();
    require(is_finite(x) && !underflows, "the radial solution at r = ", r, " must lie in the range of Real");
    return x;
  }
  [[nodiscard]] Estimated<Real> checked(const Real& r, Estimated<Real> f) const {
    for (int k = 0; k <= f[0].order(); ++k)
      require(is_finite(f[0][k]), "the radial solution at r = ", r, " must lie in the range of Real");
    static_cast<void>(checked(r, f[0].value()));
    return f;
  }

  static Value scaled(const Scaled& x, const char* name) {
    Value z = times_power_of_two<Real>(x.mantissa, x.exponent);
    require(is_finite(z), name, " of the radial solutions must lie in the range of Real");
    return z;
  }
  [[nodiscard]] Uncertain<Real> amplitude(const Scaled& wronskian, const char* name) const {
    require(!equation_.is_static(), name, " needs a wave, so omega must not be 0");
    require_match();
    const Value wave = join(equation_.wave());
    using std::ldexp;
    return {scaled({wronskian.mantissa / wave, wronskian.exponent}, name),
            ldexp(Real(wronskian.error * epsilon<Real>() / Real(abs(wave))), wronskian.exponent)};
  }

  /// The reflection, with the digits that incident + reflection outgoing needs.
  [[nodiscard]] Uncertain<Real> reflection_beside(const Value& incident, const Value& outgoing) const {
    const auto loses = [&](const Uncertain<Real>& x, const Real& relative) {
      return x.error * Real(abs(outgoing)) > relative * (Real(abs(incident)) + Real(abs(x.value * outgoing)));
    };
    Uncertain<Real> x = amplitude(down_wronskian_, "the reflection");
    if (!loses(x, in_.most_error * epsilon<Real>())) return x;
    const Real r = matching_radius();
    x = amplitude(down_wronskian(in_.wider_at(r, 2), down_.wider_at(r, 2)), "the reflection");
    using std::sqrt;
    require<NotConverged>(!loses(x, sqrt(epsilon<Real>())), "the reflection at omega = ", join(equation_.omega),
                          " is below ", scientific(Real(abs(x.value)) + x.error, 1),
                          ", and lost in the rounding of the incident wave: use a wider Real");
    return x;
  }

  /// Near the hole neither wave hides the other.
  [[nodiscard]] Real matching_radius() const { return 3 * equation_.kerr.outer_horizon() / 2; }

  /// factor (f g' - f' g), from solutions in Real or in a wider type.
  template <class T>
  [[nodiscard]] Scaled cross(const Value& factor, const LocalSolution<T>& f, const LocalSolution<T>& g) const {
    const std::array terms{f.coefficients[0] * g.coefficients[1], f.coefficients[1] * g.coefficients[0]};
    const Split<T> sum = terms[0] - terms[1];
    const double steps = (f.error + g.error) / 2 * std::exp(log_epsilon<T>() - log_epsilon<Real>());
    const double error = steps * (size_of_number(terms[0]) + size_of_number(terms[1])) + (l_ + 2) * size_of_number(sum);
    return {factor * Value(static_cast<Real>(sum.re), static_cast<Real>(sum.im)), f.exponent + g.exponent,
            error * static_cast<double>(abs(factor))};
  }

  /// Of the solution that falls as e^(-i omega r*) / r with R_in.
  template <class T>
  [[nodiscard]] Scaled down_wronskian(const LocalSolution<T>& inside, const LocalSolution<T>& down) const {
    const Real r = matching_radius();
    const Value weight(integer_power(equation_.kerr.delta(r), 1 - equation_.s));
    return cross(in_phase_ * weight * exp(Value(0, -2) * null_phase(r)), down, inside);
  }

  void match() {
    const Real r = matching_radius();
    const Local inside = in_.at(r, 2);
    in_error_ = inside.error;
    const Real delta = equation_.kerr.delta(r);
    const Split<Real> shift = equation_.at({r}).p[0] - Split<Real>{Real(2 * (r - equation_.kerr.mass()))};
    Local out = up_.at(r, 2);  // in ingoing coordinates its slope gains (s Delta' + 2 i K) / Delta times its value
    out.coefficients[1].add_product(shift.times(Real(1 / delta)), out.coefficients[0]);
    wronskian_ = cross(in_phase_ * Value(delta), inside, out);
    if (!equation_.is_static()) down_wronskian_ = down_wronskian(inside, down_.at(r, 2));
  }

  RadialEquation<Real> equation_;
  Guarded<Real, FarSolution> up_, down_;
  Guarded<Real, HorizonSolution> in_;
  int l_;
  bool has_own_lambda_;
  bool has_pole_;        // in R_in
  Value in_phase_;       // of the ingoing mode on the horizon
  double in_error_ = 0;  // at the matching radius
  Scaled wronskian_, down_wronskian_;
};

/// R_in or R_up as an input.
template <class Real>
class SteppedSolutions<Real>::Solution final : public RadialInput<Real> {
 public:
  Solution(std::shared_ptr<const SteppedSolutions> radial, bool is_in)
      : RadialInput<Real>({.has_errors = true,
                           .is_in_any_frame = true,
                           .best_frame = best_frame(radial->equation_.s, is_in),
                           .is_homogeneous = true,
                           .accuracies = {16 * static_cast<double>(epsilon<Real>())},
                           .far_power = radial->up_.own.far().power()}),
        radial_(std::move(radial)),
        is_in_(is_in) {}

  void read(const Reading<Real>& at, Derivatives<Real>& out) const override {
    const Framing<Real> framing{radial_->equation_, radial_->l_, at.frame, at.wants_errors};
    for (std::size_t k = 0; k < at.radii.size(); ++k)
      out.set(k, is_in_ ? radial_->estimated_in(at.r(k), framing) : radial_->estimated_up(at.r(k), framing));
  }

  [[nodiscard]] std::vector<Taylor<Real>> far(int order) const override {
    if (is_in_) return {};
    return {radial_->up_.own.far().coefficients(radial_->equation_, order)};
  }

 private:
  /// Where it is a sum of both waves, the ingoing one is the larger at s > 0, and the outgoing one at s < 0.
  static std::optional<Frame> best_frame(int s, bool is_in) {
    if (is_in ? s <= 0 : s >= 0) return std::nullopt;
    return is_in ? horizon_frame : Frame{};
  }

  std::shared_ptr<const SteppedSolutions> radial_;
  bool is_in_;
};

}  // namespace teuksep::detail
