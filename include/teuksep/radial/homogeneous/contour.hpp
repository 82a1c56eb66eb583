// The finite part of an integral from r+ to infinity over two quasinormal waves, as a sum over complex radii:
//     f.p. int e^(2i (omega r* - m r#)) X dr = sum_k weight_k X(r_k),    X bilinear in two outgoing g.
// The finite part is the analytic continuation in the exponents at both ends.
#pragma once

#include "teuksep/harmonics/gauss.hpp"
#include "teuksep/radial/homogeneous/contour_path.hpp"

namespace teuksep::detail {

template <class Real>
PathShape shape_for(const RadialEquation<Real>& x, int l) {
  const Kerr<double> kerr(static_cast<double>(x.kerr.mass()), static_cast<double>(x.kerr.a()));
  return best_shape({kerr, x.s, x.m, rounded_to<double>(x.omega), rounded_to<double>(x.lambda)}, l);
}

template <class Real>
class ModeContour {
  using Z = Split<Real>;
  using Step = typename ContourPath<Real>::Step;

 public:
  using State = typename ContourPath<Real>::State;
  struct Solution {
    std::vector<State> states;
    double mismatch;  ///< relative, of R_in and R_up at the corner. It shows the error of omega.
  };

  /// The equation is that of a quasinormal mode. A step has points unless it would be below rounding even if
  /// X / (Delta^s g^2) grew as r^8 or as Delta^-12. The second way allows two powers fewer.
  ModeContour(const RadialEquation<Real>& equation, int l, const PathShape& shape, Way way)
      : path_(equation, l, shape, way),
        gauss_(gauss_nodes<Real>((std::numeric_limits<Real>::digits10 + 1) * (way == Way::first ? 5 : 4) / 6)) {
    double largest = -std::numeric_limits<double>::infinity();
    for (const Step& step : path_.steps) largest = std::max(largest, path_.log_size(step));
    for (const Step& step : path_.steps) {
      const double out = path_.log_distance(step, shape.corner);
      const double allowance = 4 + std::abs(out) * ((out > 0 ? 8 : 12) - (way == Way::first ? 0 : 2));
      has_points_.push_back(path_.log_size(step) + allowance > largest + log_epsilon<Real>());
      for (std::size_t k = 0; k < gauss_.size() && has_points_.back(); ++k) {
        const Z r = radii_.emplace_back(step.from + step.h.times(Real((1 + gauss_[k].cos) / 2)));
        weights_.push_back(split<Real>(exp(path_.log_weight(step, r))) *
                           step.h.times(Real(gauss_[k].weight / (4 * pi<Real>()))));
      }
    }
  }

  [[nodiscard]] const std::vector<Z>& radii() const { return radii_; }
  [[nodiscard]] const std::vector<Z>& weights() const { return weights_; }

  /// g at each radius, normalised as R_up, for either sign of s. It lacks a power of 2, which the weight holds.
  [[nodiscard]] Solution solution(const RadialEquation<Real>& equation) const {
    std::vector<State> result;
    State state;
    State at_corner;
    std::size_t before_return = 0;
    for (std::size_t n = 0; n < path_.steps.size(); ++n) {
      if (n == path_.first_half) at_corner = state;
      if (n == path_.second_half) before_return = result.size();
      path_.restart(equation, n, state);
      const LocalSeries<Real> series{path_.advance(equation, path_.steps[n], state), 0, 1};
      for (std::size_t k = 0; k < gauss_.size() && has_points_[n]; ++k) {
        const State x = series.value_and_slope(Real((1 + gauss_[k].cos) / 2));
        result.push_back({x[0], x[1] * path_.steps[n].h.inverse()});
      }
    }
    const Real square = path_.steps.back().h.norm();
    const Z match = (state[0].conjugate() * at_corner[0] + (state[1].conjugate() * at_corner[1]).times(square))
                        .times(Real(1 / (state[0].norm() + state[1].norm() * square)));
    for (std::size_t k = before_return; k < result.size(); ++k)
      result[k] = {match * result[k][0], match * result[k][1]};
    const Real left = (match * state[0] - at_corner[0]).norm() + (match * state[1] - at_corner[1]).norm() * square;
    return {result, std::sqrt(static_cast<double>(Real(left / (at_corner[0].norm() + at_corner[1].norm() * square))))};
  }

 private:
  ContourPath<Real> path_;
  std::vector<GaussNode<Real>> gauss_;
  std::vector<bool> has_points_;
  std::vector<Z> radii_, weights_;
};

}  // namespace teuksep::detail
