// The shift from a radial potential: (R_s + epsilon V) R = 0 gives d omega / d epsilon = -f.p. int Delta^s R V R dr /
// N.
#pragma once

#include <algorithm>
#include <array>

#include "teuksep/ringdown/shifts/options.hpp"

namespace teuksep::detail {

template <class Real>
using Potential = std::function<Complex<Real>(const Complex<Real>&)>;

template <class Real>
Complex<Real> potential_at(const Potential<Real>& potential, const Complex<Real>& r) {
  Complex<Real> value = potential(r);
  require(is_finite(value), "the potential must be finite at complex radii, but is ", value, " at r = ", r);
  return value;
}

/// The integrals of V and of (r - r+) V around a rectangle that holds r+, in steps that grow with the distance from it.
template <class Real>
std::array<SizedSum<Real>, 2> around_horizon(const Potential<Real>& potential, const Real& horizon, const Real& left,
                                             const Real& size) {
  using Z = Split<Real>;
  static const std::vector<GaussNode<Real>> nodes = gauss_nodes<Real>(12);
  std::array<SizedSum<Real>, 2> sums;
  Z x{size, -size};
  for (const Z& corner : {Z{size, size}, Z{-left, size}, Z{-left, -size}, Z{size, -size}}) {
    for (double count = 2; count > 1;) {
      count = std::ceil(1.25 * std::sqrt(static_cast<double>(Real((corner - x).norm() / x.norm()))));
      const Z h = (corner - x).times(Real(1 / count));
      for (const GaussNode<Real>& node : nodes) {
        const Z at = x + h.times(Real((1 + node.cos) / 2));
        const Z term = split<Real>(potential_at<Real>(potential, join(at + Z{horizon}))) * h.times(node.weight);
        sums[0].add(term);
        sums[1].add(term * at);
      }
      x += h;
    }
  }
  return sums;
}

/// The contour leaves the real axis, and would miss a pole or a cut between the two. So Cauchy's theorem is tried on
/// ever larger rectangles, out to a thousand M.
template <class Real>
void require_analytic(const Potential<Real>& potential, const Kerr<Real>& kerr) {
  const Real left = kerr.outer_horizon() - loop_crossing(kerr, Way::second);
  std::array<SizedSum<Real>, 2> inner = around_horizon<Real>(potential, kerr.outer_horizon(), left / 16, left / 16);
  for (Real size = left / 4; size < 4000 * kerr.mass(); size *= 4) {
    const auto outer = around_horizon<Real>(potential, kerr.outer_horizon(), std::min(left, size), size);
    for (int k = 0; k < 2; ++k)
      require(size_of_number(outer.at(k).value - inner.at(k).value) <= 1e-6 * (outer.at(k).size + inner.at(k).size),
              "the potential must be analytic for Re r > ", scientific(Real(kerr.outer_horizon() - left), 3),
              " but for a pole at r+, and grow at most as a power. It does not within ", scientific(size, 2), " of r+");
    inner = outer;
  }
}

/// The weights are computed in Work, and the potential in Real.
template <class Real, class Work>
std::pair<Estimate<Real>, ShiftQuality> potential_shift_in(const QuasinormalMode<Work>& mode,
                                                           const Potential<Real>& potential) {
  const std::vector<Complex<Work>> mixing = mixing_of(mode);
  const RadialEquation<Work> equation = equation_of(mode);
  const PathShape shape = shape_for(equation, mode.l());
  std::array<SizedSum<Work>, 2> shifts;
  ShiftQuality quality;
  double shared_error = 0;
  for (const Way way : {Way::second, Way::first}) {
    const ModeOnContour<Work> own(equation, mode.l(), mixing, shape, way);
    const Split<Work> factor = -own.norm.value.inverse();
    SizedSum<Work>& shift = shifts.at(static_cast<int>(way));
    for (std::size_t k = 0; k < own.densities.size(); ++k) {
      const Complex<Real> value = potential_at<Real>(potential, join(rounded_to<Real>(own.contour.radii()[k])));
      shift.add(factor * own.densities[k] * rounded_to<Work>(split<Real>(value)));
    }
    shared_error = own.shared_error;
    quality.set_negligible(shift.size, own.norm.size * size_of_number(factor));
  }
  Estimate<Real> shift =
      rounded_to<Real>(Estimate<Work>{join(shifts[0].value), error_of(shifts[0], shifts[1], shared_error)});
  quality.size = static_cast<double>(abs(shift.value));
  quality.error = static_cast<double>(shift.error);
  quality.input_error = static_cast<double>(epsilon<Real>()) * shifts[0].size;
  shift.error += quality.input_error;
  return {shift, quality};
}

template <class Real>
Estimate<Real> find_potential_shift(const QuasinormalMode<Real>& mode, const Potential<Real>& potential,
                                    const ShiftOptions& options) {
  require_valid(options);
  require(static_cast<bool>(potential), "the potential must not be an empty function");
  require_analytic<Real>(potential, mode.kerr());
  auto [shift, quality] = potential_shift_in<Real>(mode, potential);
  if constexpr (std::floating_point<Real>)
    if (!quality.is_settled(options))
      std::tie(shift, quality) = potential_shift_in<Real>(in_precision<DoubleDouble>(mode), potential);
  quality.judge("It cancels along the contour: use a wider Real", options);
  return shift;
}

}  // namespace teuksep::detail
