// The factors of R_up and R_in in a static solution. Those fall faster than f can show at an end of the slice, so they
// come from a Wronskian with the other solution,
//     factor(r) = (g' - c g) / (R' - c R),        c = R_other' / R_other,
// which is the integral of the Green's function up to r. Towards the end it converges, and rounding grows.
#pragma once

#include "teuksep/radial/homogeneous/framed.hpp"
#include "teuksep/radial/homogeneous/solutions.hpp"
#include "teuksep/radial/sourced/slice_mode.hpp"

namespace teuksep::detail {

template <class Real>
class StaticAmplitude {
  using Z = Split<Real>;

 public:
  /// At infinity for the direction 1, and at the horizon for -1.
  StaticAmplitude(const SliceMode<Real>& mode, int direction)
      : mode_(mode),
        direction_(direction),
        in_(mode.equation.reversed(), static_cast<double>(frame_boundary(mode.equation.kerr))),
        up_(mode.equation, {mode.l, 1, std::numeric_limits<double>::infinity(),
                            static_cast<double>(frame_boundary(mode.equation.kerr))}) {}

  /// The factor at the radius where its rounding and what later radii still add are least.
  [[nodiscard]] Uncertain<Real> best() const {
    const std::vector<Uncertain<Real>> all = factors();
    Uncertain<Real> result{all[0].value, std::numeric_limits<Real>::max()};
    for (std::size_t j = 0; j + 1 < all.size(); ++j) {
      Real rest = (power() + 2) * Real(abs(all[j + 1].value - all[j].value));
      for (std::size_t k = j + 1; k < all.size(); ++k)
        rest = std::max<Real>(rest, 2 * (Real(abs(all[k].value - all[j].value)) - all[k].error));
      if (all[j].error + rest < result.error) result = {all[j].value, all[j].error + rest};
    }
    return result;
  }

 private:
  /// With which f falls towards the end.
  [[nodiscard]] int power() const { return direction_ > 0 ? mode_.l - mode_.equation.s : mode_.equation.s; }

  /// At both ends of each piece on the way, and then ever nearer to the end of the slice.
  [[nodiscard]] std::vector<Uncertain<Real>> factors() const {
    std::vector<Uncertain<Real>> all;
    const std::size_t count = mode_.pieces.size();
    for (std::size_t n = 0; n < count; ++n) {
      const std::size_t k = direction_ > 0 ? n : count - 1 - n;
      const SlicePiece<Real>& piece = mode_.pieces[k];
      if (piece.direction != direction_) continue;
      Real left = 1;
      for (int step = 0; step < (n + 1 < count ? 2 : std::numeric_limits<Real>::digits * 3 / 4); ++step) {
        const Uncertain<Real> x =
            factor(k, direction_ > 0 ? piece.radius(1 - left, left) : piece.radius(left, 1 - left));
        if (is_finite(x.value) && is_finite(x.error)) all.push_back(x);
        left *= n + 1 < count ? Real(0) : Real(Real(power() + 1) / (power() + 2));
      }
    }
    require(!all.empty(), "the static amplitude of l = ", mode_.l, " must lie in the range of Real");
    return all;
  }

  [[nodiscard]] Uncertain<Real> factor(std::size_t k, const Real& r) const {
    const RadialEquation<Real>& equation = mode_.equation;
    const SlicePiece<Real>& piece = mode_.pieces[k];
    const LocalSolution<Real> own = direction_ > 0 ? up_.at(r, 2) : in_.at(r, 2);
    const LocalSolution<Real> other = direction_ > 0 ? in_.at(r, 2) : up_.at(r, 2);
    // From one of the null coordinates to the other, c changes by (s Delta' + 2 i K) / Delta.
    const Z shift = equation.at({r}).p[0] - Z{Real(2 * (r - equation.kerr.mass()))};
    const Z c = other.coefficients[1] * other.coefficients[0].inverse() -
                shift.times(Real(direction_ / equation.kerr.delta(r)));
    // g = f r^-q.
    const int q = 2 * direction_ * equation.s + 1;
    const Z of_value = -(c + Z{Real(q / r)});
    const Real of_slope = -1 / (r * r * piece.half());
    const PieceFunction<Real>& f = mode_.values[k];
    const Real t = piece.coordinate(r);
    const Z sum = of_value * chebyshev_value(f[0], t) + chebyshev_value(f[1], t).times(of_slope);
    const Real steps = own.error + other.error + (power() + 2) * r / (r - equation.kerr.outer_horizon());
    const Real error = Real(abs(join(of_value))) * mode_.error_in(k) +
                       of_slope * (chebyshev_size(mode_.errors[k][1]) + rounding_level<Real>() * chebyshev_size(f[1])) +
                       steps * epsilon<Real>() * Real(abs(join(sum)));
    const Complex<Real> scale =
        Complex<Real>(integer_power(r, -q)) / join(own.coefficients[1] - c * own.coefficients[0]);
    return {times_power_of_two<Real>(join(sum) * scale, -own.exponent),
            ldexp(Real(error * Real(abs(scale))), -own.exponent)};
  }

  const SliceMode<Real>& mode_;
  int direction_;
  HorizonSolution<Real> in_;
  FarSolution<Real> up_;
};

}  // namespace teuksep::detail
