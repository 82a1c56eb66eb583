// The compactified hyperboloidal slice on which the sourced equation is solved. It is v = const from the future horizon
// to r = 2 r+, and u = const from there to future null infinity. With g of radial/homogeneous/equation.hpp in those
// coordinates, and the s of that equation,
//     f = r^(2s + 1) g    as a function of    x = 1 / r
// is smooth at both ends exactly if no wave comes in from either.
#pragma once

#include "teuksep/radial/homogeneous/null_frames.hpp"
#include "teuksep/radial/sourced/chebyshev.hpp"

namespace teuksep::detail {

/// A part of the slice, on which x = centre + half t. Its inner end is at t = -1.
template <class Real>
struct SlicePiece {
  Real inner, outer;  ///< the last may be infinite
  int direction;      ///< -1 in ingoing coordinates, and 1 in outgoing ones

  [[nodiscard]] bool reaches_infinity() const { return !is_finite(outer); }
  [[nodiscard]] Real half() const {
    return reaches_infinity() ? Real(-1 / (2 * inner)) : Real((inner - outer) / (2 * inner * outer));
  }
  [[nodiscard]] Real centre() const { return 1 / inner + half(); }
  [[nodiscard]] Frame frame() const { return direction < 0 ? horizon_frame : Frame{}; }

  /// The radius at which (1 + t) / 2 has this share, and (1 - t) / 2 the rest.
  [[nodiscard]] Real radius(const Real& share, const Real& rest) const {
    return reaches_infinity() ? Real(inner / rest)
                              : Real(inner + (outer - inner) * (inner * share / (inner * share + outer * rest)));
  }
  /// t, at a radius or a series.
  template <class Radius>
  [[nodiscard]] Radius coordinate(const Radius& r) const {
    return (inner - r) / (r * Real(inner * half())) - 1;
  }
};

/// A mode in a frame is this times f, and so is its source.
template <class Real>
Taylor<Real> slice_weight(const RadialEquation<Real>& outgoing, int direction, const Frame& frame,
                          const Taylor<Real>& r) {
  return null_weight(outgoing, direction, frame, r) * pow(r, -2 * direction * outgoing.s - 1);
}

/// The Chebyshev series of the factors of f, df/dt and d2f/dt2. With D = Delta x^2, q = 2s + 1 and w = 2 i omega the
/// equation is
///     x^2 D f_xx + (2 (q + 1) x D - w - x B) f_x + (q (q + 1) D - q B - lambda) f = source,
///     B = 2 (s + 1) (1 - M x) + (w a^2 - 2 i a m) x.
template <class Real>
std::array<std::array<Split<Real>, 5>, 3> slice_equation(const RadialEquation<Real>& outgoing,
                                                         const SlicePiece<Real>& piece) {
  const RadialEquation<Real> equation = piece.direction < 0 ? outgoing.reversed() : outgoing;
  const Kerr<Real>& kerr = equation.kerr;
  const Real half = piece.half();
  Taylor<Real> step(half, 4);  // from the inner end, which keeps the digits of Delta in a small piece next to r+
  step[1] = step[0];
  const Taylor<Real> x = step + Real(1 / piece.inner);
  const auto factor = [&](const Real& horizon) { return Real((piece.inner - horizon) / piece.inner) - step * horizon; };
  const Taylor<Real> d = factor(kerr.outer_horizon()) * factor(kerr.inner_horizon());
  const int q = 2 * equation.s + 1;
  const Split<Real> twist = (equation.wave().times(kerr.a()) - Split<Real>{0, Real(2 * equation.m)}).times(kerr.a());
  const Taylor<Real> b = (q + 1) * (1 - x * kerr.mass()) + x * join(twist);
  const std::array powers{q * (q + 1) * d - q * b - join(equation.lambda),
                          (x * (2 * (q + 1) * d - b) - join(equation.wave())) / half, x * x * d / Real(half * half)};
  std::array<std::array<Split<Real>, 5>, 3> series;
  for (int k = 0; k < 3; ++k) {
    const auto c = [&](int n, double weight) { return split<Real>(powers[k][n]).times(Real(weight)); };
    series[k] = {c(0, 1) + c(2, 0.5) + c(4, 0.375), c(1, 1) + c(3, 0.75), c(2, 0.5) + c(4, 0.5), c(3, 0.25),
                 c(4, 0.125)};
  }
  return series;
}

}  // namespace teuksep::detail
