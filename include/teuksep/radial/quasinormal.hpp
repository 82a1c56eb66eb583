// Quasinormal modes. See docs/radial.md.
#pragma once

#include "teuksep/radial/homogeneous.hpp"
#include "teuksep/radial/homogeneous/norm.hpp"
#include "teuksep/radial/homogeneous/overtones.hpp"

namespace teuksep {

template <RealNumber Real>
class QuasinormalMode;

namespace detail {

template <class Real>
Estimate<Real> find_norm(const QuasinormalMode<Real>& mode);
template <class Real>
Estimate<Real> precompiled_norm(const QuasinormalMode<Real>& mode);

}  // namespace detail

/// A free, damped oscillation of the black hole. Its overtones n are labelled as in the package qnm.
template <RealNumber Real>
class QuasinormalMode {
 public:
  using Value = Complex<Real>;

  /// The mode with Re(omega) > 0.
  QuasinormalMode(const Kerr<Real>& kerr, detail::WholeNumber s, detail::WholeNumber l, detail::WholeNumber m,
                  detail::WholeNumber n)
      : kerr_(kerr), s_(s), l_(l), m_(m), n_(n) {
    using std::abs;
    detail::require_range("s", s, -2, 2);
    detail::require_range("l", l, 0, limits::quasinormal_l);
    detail::require_harmonic(s, l, m);
    detail::require_range("the overtone n", n, 0, limits::overtone);
    detail::require(
        !detail::OvertoneTracker::is_special(s, l, n),
        "the overtone n = 8 of l = 2 starts on the imaginary axis, and must not be asked for: its label is in doubt");
    const Real a = kerr.a() / kerr.mass();
    detail::require(abs(a) <= limits::quasinormal_spin + 1e-15, "a = ", kerr.a(),
                    " must satisfy |a| <= ", limits::quasinormal_spin, " M");
    // Both signs of s have one spectrum, and A(s) = A(-s) - 2s.
    const detail::OvertoneTracker tracker(-std::abs(s_), l, m, n);
    detail::QuasinormalNumbers<Real> found;
    if constexpr (detail::Precompiled<Real>)
      found = detail::precompiled_quasinormal(tracker, a);
    else
      found = detail::find_quasinormal(tracker, a);
    omega_ = found[0] / Value(kerr.mass());
    eigenvalue_ = found[1] - Value(s_ + std::abs(s_));
  }

  /// What it was made of:
  [[nodiscard]] const Kerr<Real>& kerr() const { return kerr_; }
  [[nodiscard]] int spin_weight() const { return s_; }
  [[nodiscard]] int l() const { return l_; }
  [[nodiscard]] int m() const { return m_; }
  [[nodiscard]] int n() const { return n_; }
  [[nodiscard]] const Value& omega() const { return omega_; }  ///< the complex frequency
  /// The angular eigenvalue A.
  [[nodiscard]] const Value& eigenvalue() const { return eigenvalue_; }

  /// The mode at (-m, -conj(omega)).
  [[nodiscard]] QuasinormalMode mirror() const {
    QuasinormalMode other = *this;
    other.m_ = -m_;
    other.omega_ = -conj(omega_);
    other.eigenvalue_ = conj(eigenvalue_);
    return other;
  }

  /// The harmonic with this mode's A, whichever label the straight line from c = 0 would give it.
  [[nodiscard]] SpheroidalHarmonic<Real> harmonic() const {
    return SpheroidalHarmonic<Real>::nearest(s_, m_, Value(kerr_.a()) * omega_, eigenvalue_);
  }

  /// The radial solutions, of which R_in is reflection() times R_up.
  [[nodiscard]] Radial<Real> radial() const {
    const Value c = Value(kerr_.a()) * omega_;
    return {kerr_, s_, l_, m_, omega_, Value(eigenvalue_ + c * (c - Value(2 * m_)))};
  }

  /// The mode as an input, normalised as R_up. Near the horizon it is computed as R_in.
  [[nodiscard]] RadialMode<Real> solution() const {
    const Radial<Real> both = radial();
    const Real middle = detail::frame_boundary(kerr_);
    const RadialMode<Real> far = both.up();
    // R_in has an ingoing wave as large as the rounding of omega, which shows in the slope.
    const Taylor<Real> at = Taylor<Real>::variable(middle, 1);
    const Taylor<Real> ratio = both.up(at) / both.in(at);
    const auto error = static_cast<double>(Real(abs(ratio[1] / ratio[0])) * kerr_.mass());
    const RadialMode<Real> near = both.in().changed({.factor = ratio[0], .error = error});
    return {kerr_,
            s_,
            l_,
            {m_, omega_},
            std::make_shared<const detail::PatchedMode<Real>>(near.data(), middle, far.data())};
  }

  /// N, the finite part of the integral of Delta^s R (dR_s / d omega) R from r+ to infinity, with R normalised as R_up.
  [[nodiscard]] Estimate<Real> norm() const {
    if constexpr (detail::PrecompiledIn32Digits<Real>)
      return detail::precompiled_norm(*this);
    else
      return detail::find_norm(*this);
  }

  /// B = reflection / (2 omega d incidence / d omega) = i / N. It has the relative error of norm().
  [[nodiscard]] Value excitation_factor() const { return Value(0, 1) / norm().value; }

 private:
  Kerr<Real> kerr_;
  int s_, l_, m_, n_;
  Value omega_, eigenvalue_;
};

namespace detail {

template <class Real>
RadialEquation<Real> equation_of(const QuasinormalMode<Real>& mode) {
  const Split<Real> omega = split<Real>(mode.omega());
  const Split<Real> c = omega.times(mode.kerr().a());
  return {mode.kerr(), mode.spin_weight(), mode.m(), omega,
          split<Real>(mode.eigenvalue()) + c * (c - Split<Real>{Real(2 * mode.m())})};
}

/// Indexed by l.
template <class Real>
std::vector<Complex<Real>> mixing_of(const QuasinormalMode<Real>& mode) {
  const SpheroidalHarmonic<Real> harmonic = mode.harmonic();
  std::vector<Complex<Real>> mixing(harmonic.spherical_l_max() + 1);
  for (int j = lowest_l(mode.spin_weight(), mode.m()); j < std::ssize(mixing); ++j) mixing[j] = harmonic.mixing(j);
  return mixing;
}

template <class Work, class Real>
QuasinormalMode<Work> in_precision(const QuasinormalMode<Real>& x) {
  const bool is_mirror = x.omega().real() < 0;
  const QuasinormalMode<Work> mode({static_cast<Work>(x.kerr().mass()), static_cast<Work>(x.kerr().a())},
                                   x.spin_weight(), x.l(), is_mirror ? -x.m() : x.m(), x.n());
  return is_mirror ? mode.mirror() : mode;
}

template <class Real>
Estimate<Real> norm_in_its_own_type(const QuasinormalMode<Real>& mode) {
  const std::vector<Complex<Real>> mixing = mixing_of(mode);
  const RadialEquation<Real> equation = equation_of(mode);
  const PathShape shape = shape_for(equation, mode.l());
  const ModeOnContour<Real> first(equation, mode.l(), mixing, shape, Way::first);
  const ModeOnContour<Real> second(equation, mode.l(), mixing, shape, Way::second);
  return {join(first.norm.value), error_of(first.norm, second.norm, first.shared_error)};
}

template <class Real>
Estimate<Real> find_norm(const QuasinormalMode<Real>& mode) {
  Estimate<Real> norm = norm_in_its_own_type(mode);
  if constexpr (std::floating_point<Real>)
    if (!(norm.error <= 1e4 * epsilon<Real>() * abs(norm.value)))
      norm = rounded_to<Real>(norm_in_its_own_type(in_precision<DoubleDouble>(mode)));
  require<NotConverged>(norm.error <= 1e-4 * abs(norm.value), "the norm of the mode omega = ", mode.omega(),
                        " has fewer than four digits: use a wider Real");
  return norm;
}

}  // namespace detail

/// The frequency with Re(omega) > 0. That of the mirror mode at this m is
/// -conj(quasinormal_frequency(kerr, s, l, -m, n)).
template <RealNumber Real>
Complex<Real> quasinormal_frequency(const Kerr<Real>& kerr, detail::WholeNumber s, detail::WholeNumber l,
                                    detail::WholeNumber m, detail::WholeNumber n) {
  return QuasinormalMode<Real>(kerr, s, l, m, n).omega();
}

}  // namespace teuksep
