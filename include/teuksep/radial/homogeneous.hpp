// The homogeneous solutions of the radial Teukolsky equation. In Boyer-Lindquist coordinates,
// with k = omega - m a / (2 M r+),
//     R_in -> Delta^-s e^(-i k r*) at r+,        R_up -> r^(-2s - 1) e^(i omega r*) at infinity,
//     R_in -> incidence e^(-i omega r*) / r + reflection r^(-2s - 1) e^(i omega r*) at infinity.
// See docs/radial.md.
#pragma once

#include "teuksep/core/precompiled.hpp"
#include "teuksep/radial/homogeneous/stepped_solutions.hpp"

namespace teuksep {

namespace detail {

template <class Real>
std::shared_ptr<const RadialSolutions<Real>> precompiled_radial(const Kerr<Real>& kerr, int s, int l, int m,
                                                                const Complex<Real>& omega,
                                                                const std::optional<Complex<Real>>& lambda);

}  // namespace detail

/// Immutable, cheap to copy, and threads can share it.
template <RealNumber Real>
class Radial {
 public:
  using Value = Complex<Real>;

  /// lambda is that of the spheroidal harmonic with the label l, unless it is given.
  Radial(const Kerr<Real>& kerr, detail::WholeNumber s, detail::WholeNumber l, detail::WholeNumber m,
         const Value& omega, const std::optional<Value>& lambda = {}) {
    if constexpr (detail::Precompiled<Real>)
      solutions_ = detail::precompiled_radial<Real>(kerr, s, l, m, omega, lambda);
    else
      solutions_ = std::make_shared<const detail::SteppedSolutions<Real>>(kerr, s, l, m, omega, lambda);
  }

  [[nodiscard]] Value lambda() const { return solutions_->lambda(); }  ///< the separation constant

  /// The Boyer-Lindquist Kinnersley values.
  [[nodiscard]] Value in(const Real& r) const { return solutions_->in(r); }
  /// R_up in the same way: at a number, at a series in any frame, or as an input.
  [[nodiscard]] Value up(const Real& r) const { return solutions_->up(r); }

  /// With r-derivatives, in any frame: pass Taylor<Real>::variable(r, order), or the r that an input's callable gets.
  [[nodiscard]] Taylor<Real> in(const Taylor<Real>& r, const Frame& frame = {Coordinates::boyer_lindquist}) const {
    return solutions_->series(true, r, frame);
  }
  [[nodiscard]] Taylor<Real> up(const Taylor<Real>& r, const Frame& frame = {Coordinates::boyer_lindquist}) const {
    return solutions_->series(false, r, frame);
  }

  /// Each solution with its harmonic, ready to be an input.
  [[nodiscard]] RadialMode<Real> in() const { return solutions_->as_mode(true); }
  [[nodiscard]] RadialMode<Real> up() const { return solutions_->as_mode(false); }

  /// Delta^(s + 1) (R_in R_up' - R_up R_in'), which does not depend on r.
  [[nodiscard]] Value wronskian() const { return solutions_->wronskian(); }
  /// The factor of e^(-i omega r*) / r in R_in at infinity.
  [[nodiscard]] Value incidence() const { return solutions_->incidence(); }
  /// It falls as e^(-4 pi M |omega|), and throws NotConverged where a wider type has not half the digits of Real left.
  [[nodiscard]] Value reflection() const { return solutions_->reflection(); }

 private:
  std::shared_ptr<const detail::RadialSolutions<Real>> solutions_;
};

}  // namespace teuksep
