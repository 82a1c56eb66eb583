// The path of the finite part of an integral from r+ to infinity over two quasinormal waves, in Taylor steps.
//
// The path is parted at a corner near the light ring. Outwards it goes up past the poles of rho on [-ia, ia], and on
// along the ray where the wave dies fastest. Inwards the integrand is (r - r+)^alpha times a function with at most a
// pole, so a loop around r+ gives e^(+-2 pi i alpha) - 1 times that part. The loop crosses the axis midway between the
// horizons. So neither the order of the pole nor the growth far away has to be known.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "teuksep/radial/homogeneous/integration.hpp"

namespace teuksep::detail {

/// The second contour takes another way with fewer points. The difference of the two results is the error.
enum class Way : std::uint8_t { first, second };

template <class Real>
Real loop_crossing(const Kerr<Real>& kerr, Way way) {
  return kerr.mass() - (way == Way::first ? 0 : 1) * (kerr.outer_horizon() - kerr.inner_horizon()) / 32;
}

/// 2i K / (r+ - r-) on a horizon. At r+ it is -alpha.
template <class Real>
Complex<Real> turns_at(const RadialEquation<Real>& x, const Real& horizon) {
  const Split<Real> twice_ik =
      x.wave().times(Real(2 * x.kerr.mass() * horizon)) - Split<Real>{0, Real(2 * x.m * x.kerr.a())};
  return join(twice_ik.times(Real(1 / (x.kerr.outer_horizon() - x.kerr.inner_horizon()))));
}

/// No result depends on these, but its rounding does.
struct PathShape {
  double corner;      ///< its distance from r+
  double height = 1;  ///< of the loop, over its width
  double lean = 1;    ///< above 1, the way up from the corner leans outwards
};

template <class Real>
class ContourPath {
  using Z = Split<Real>;
  using Value = Complex<Real>;

 public:
  using State = std::array<Z, 2>;  ///< g and its slope
  struct Step {
    Z from, h;
    Value log_factor;             ///< of its part of the path
    int shift = 0, exponent = 0;  ///< g is scaled by 2^-shift at its start, and by 2^-exponent in all
  };

  ContourPath(const RadialEquation<Real>& equation, int l, const PathShape& shape, Way way)
      : equation_(equation), l_(l) {
    lay(shape, way);
    State state;
    for (std::size_t n = 0; n < steps.size(); ++n) {
      restart(equation, n, state);
      steps[n].shift = std::ilogb(size_of_number(state[0]) + size_of_number(state[1] * steps[n].h));
      if (n < second_half) steps[n].exponent = steps[n].shift + (n > 0 ? steps[n - 1].exponent : 0);
      advance(equation, steps[n], state);
    }
    steps.back().exponent = steps[first_half - 1].exponent;
    for (std::size_t n = steps.size() - 1; n > second_half; --n)
      steps[n - 1].exponent = steps[n].exponent - steps[n].shift;
  }

  std::vector<Step> steps;
  std::size_t first_half = 0, second_half = 0;  ///< the steps with which those of the loop start

  /// 2i (omega r* - m r#), and the factors of the step.
  [[nodiscard]] Value log_weight(const Step& step, const Z& r) const {
    const Kerr<Real>& kerr = equation_.kerr;
    const auto log_from = [&](const Real& horizon) {
      return Value(turns_at(equation_, horizon) * log(join((r - Z{horizon}).times(Real(1 / (2 * kerr.mass()))))));
    };
    return join(equation_.wave() * r) + log_from(kerr.outer_horizon()) - log_from(kerr.inner_horizon()) +
           step.log_factor + Value(Real(2 * step.exponent * boost::math::constants::ln_two<Real>()));
  }

  /// The logarithm of the integral of |wave Delta^s g^2| over a step, roughly.
  [[nodiscard]] double log_size(const Step& step) const {
    const Z r = step.from + step.h.times(Real(0.5));
    return static_cast<double>(log_weight(step, r).real()) + std::log(size_of_number(step.h)) +
           equation_.s * std::log(size_of_number(equation_.at(r).delta[0]));
  }

  /// The logarithm of |r - r+| / length.
  [[nodiscard]] double log_distance(const Step& step, double length) const {
    return std::log(static_cast<double>((step.from - Z{equation_.kerr.outer_horizon()}).norm()) / (length * length)) /
           2;
  }

  /// The path starts with R_up. The second half of the loop starts anew with R_in, since rounding that has tunnelled
  /// past the horizon would swamp it: there g = u Delta^-s e^(-2i (omega r* - m r#)), and u is analytic.
  void restart(const RadialEquation<Real>& equation, std::size_t n, State& state) const {
    const Z& r = steps[n].from;
    if (n == 0) {
      const FarSeries<Real> far(equation, l_);
      const Real scale = ldexp(Real(1), far.exponent(r));
      state = {far.derivative(r, 0).times(scale), far.derivative(r, 1).times(scale)};
    } else if (n == second_half) {
      const Real reach = r.re - equation.kerr.outer_horizon();
      const State u = end_of(horizon_series(equation.reversed(), std::optional(reach)).terms, Z{reach});
      const auto x = equation.at(r);
      state = {u[0], u[1] - u[0] * (x.p[0] - x.delta[1]) * x.delta[0].inverse()};
    }
  }

  /// Takes the state over the step, and returns the Taylor terms.
  static std::vector<Z> advance(const RadialEquation<Real>& equation, const Step& step, State& state) {
    const Real scale = ldexp(Real(1), -step.shift);
    std::vector<Z> terms =
        equation.series(equation.at(step.from), step.h, state[0].times(scale), state[1].times(scale));
    state = end_of(terms, step.h);
    return terms;
  }

 private:
  /// Far enough for the wave to die out, and for the series of R_up.
  [[nodiscard]] Z far_end(const Z& from) const {
    const Real rate = sqrt(equation_.wave().norm());
    const auto mass = static_cast<double>(equation_.kerr.mass());
    const double power = 16 + 4 * mass * std::abs(static_cast<double>(equation_.omega.im));
    double length = mass;
    for (int k = 0; k < 4; ++k)
      length = (power * std::log(2 + length / (4 * mass)) - log_epsilon<Real>()) / static_cast<double>(rate);
    Real distance = length;
    for (const RadialEquation<Real>& x : {equation_, opposite_spin(equation_)})
      distance = std::max<Real>(distance, FarSeries<Real>(x, l_).radius() + size_of_number(from));
    return from - equation_.wave().conjugate().times(Real(distance / rate));
  }

  /// In from far away, and then round the loop, whose first half is the smaller. The second half is on the branch of
  /// the real axis.
  void lay(const PathShape& shape, Way way) {
    const Kerr<Real>& kerr = equation_.kerr;
    const Real corner = kerr.outer_horizon() + shape.corner;
    const int side = equation_.omega.re < 0 ? -1 : 1;
    const Real rise = (way == Way::first ? 1 : 1.0625) * (kerr.mass() + 1.25 * abs(kerr.a()));
    const Z above{Real(corner + (shape.lean - 1) * rise), Real(side * rise)};
    const Value inwards(0, pi<Real>());  // the logarithm of -1
    add_steps({far_end(above), above, Z{corner}}, inwards);

    const int sense = turns_at(equation_, kerr.outer_horizon()).imag() < 0 ? -1 : 1;
    const Value monodromy =
        Value(0, Real(-2 * sense * pi<Real>())) * turns_at(equation_, kerr.outer_horizon());  // its logarithm
    const Value rest = -log(Value(1) - exp(-monodromy));
    const Real crossing = loop_crossing(kerr, way);
    const Real size = corner - crossing;
    const Z shoulder{Real(crossing + 0.75 * size), Real(0.625 * sense * shape.height * size)};
    const Z top{crossing, Real(sense * shape.height * size)};
    first_half = steps.size();
    add_steps({Z{corner}, shoulder, top, Z{crossing}}, rest - monodromy);
    second_half = steps.size();
    add_steps({Z{crossing}, top.conjugate(), shoulder.conjugate(), Z{corner}}, rest);
  }

  void add_steps(const std::vector<Z>& corners, const Value& log_factor) {
    Z r = corners[0];
    for (const Z& target : corners) {
      for (Real left = 0; (left = sqrt((target - r).norm())) > 0;) {
        const Z pole{0, Real((r.im < 0 ? -1 : 1) * abs(equation_.kerr.a()))};
        const double length = std::min(equation_.step(r, equation_.at(r), 0.625),
                                       0.35 * std::sqrt(static_cast<double>((r - pole).norm())));
        const double count = std::ceil(static_cast<double>(left) / length);
        const Z next = count <= 1 ? target : r + (target - r).times(Real(1 / count));
        steps.push_back({r, next - r, log_factor});
        r = next;
        require<NotConverged>(std::ssize(steps) < limits::radial_steps,
                              "the contour of the mode omega = ", join(equation_.omega), " needs more than ",
                              limits::radial_steps, " steps");
      }
    }
  }

  RadialEquation<Real> equation_;
  int l_;
};

/// The real distance from r+ at which the two waves come nearest to turning into each other:
/// K^2 = Delta (lambda + s (s + 1)).
inline double saddle_distance(const RadialEquation<double>& x) {
  const Kerr<double>& kerr = x.kerr;
  std::pair<double, double> best{std::numeric_limits<double>::infinity(), 0};
  for (double distance = (kerr.outer_horizon() - kerr.inner_horizon()) / 4; distance < 3 * kerr.mass();
       distance *= 1.125) {
    const double r = kerr.outer_horizon() + distance;
    const std::complex<double> k = join(x.omega) * (r * r + kerr.a() * kerr.a()) - x.m * kerr.a();
    best = std::min(best, {abs(k * k / kerr.delta(r) - join(x.lambda) - x.s * (x.s + 1.0)), distance});
  }
  return best.second;
}

/// Changes one number at a time, as long as that lowers the sum of sizes by a third. A source may have a pole at r+, so
/// sizes inside half the gap between the horizons count more.
inline PathShape best_shape(const RadialEquation<double>& equation, int l) {
  const double gap = equation.kerr.outer_horizon() - equation.kerr.inner_horizon();
  const auto log_sum = [&](const PathShape& shape) {
    const ContourPath<double> path(equation, l, shape, Way::first);
    double total = -std::numeric_limits<double>::max();
    for (const ContourPath<double>::Step& step : path.steps) {
      const double size = path.log_size(step) - 2 * std::min(0.0, path.log_distance(step, gap / 2));
      total = std::max(total, size) + std::log1p(std::exp(-std::abs(total - size)));
    }
    return total;
  };
  PathShape best{saddle_distance(equation)};
  double least = log_sum(best);
  for (double before = least + 2; least < before - 1;) {
    before = least;
    for (double PathShape::*number : {&PathShape::height, &PathShape::corner, &PathShape::lean}) {
      for (const double factor : {0.75, 1 / 0.75}) {
        for (PathShape next = best;; best = next) {
          next.*number *= factor;
          const double own = next.lean < 0.4 ? least : log_sum(next);
          if (!(own < least - 0.4)) break;
          least = own;
        }
      }
    }
  }
  return best;
}

}  // namespace teuksep::detail
