// Spin-weighted spherical harmonics sY_lm: unit norm on the sphere and the Condon-Shortley phase, so that
// -2Y_22 = sqrt(5 / 64 pi) (1 + cos theta)^2 e^(2 i phi). Other sources differ by (-1)^s.
// The ladder and the conjugate are those of Spiers, Eqs. (31) to (34).
#pragma once

#include <array>
#include <vector>

#include "teuksep/harmonics/elements.hpp"

namespace teuksep {

namespace detail {

/// mantissa 2^exponent: sin^2000(theta / 2) underflows a double although later l bring it back into range.
template <class Real>
struct Scaled {
  Real mantissa = 1;
  int exponent = 0;

  void multiply(const Real& x) {
    int shift = 0;
    mantissa = frexp(Real(mantissa * x), &shift);
    exponent += shift;
  }
  void multiply_power(const Real& x, int n) {
    int shift = 0;
    const Real base = frexp(x, &shift);
    exponent += n * shift;
    for (; n > 0; n -= 512) multiply(integer_power(base, std::min(n, 512)));
  }
};

/// The three-term recurrence in l, written for the difference from its solution at the nearer pole (Reinsch's
/// form). It takes 1 -+ cos(theta) from the half angle, so its error stays near l epsilon at the poles too.
template <class Real>
class HarmonicRecurrence {
 public:
  HarmonicRecurrence(int s, int m, int l_max)
      : first_(lowest_l(s, m)), l_max_(l_max), powers_{std::abs(m + s), std::abs(m - s)} {
    norm_.multiply(parity(std::max(m, -s)) * sqrt(Real((2 * first_ + 1) / (4 * pi<Real>()))));
    for (int k = 1; k <= powers_[0]; ++k) norm_.multiply(root<Real>(powers_[1] + k, k));
    for (int l = first_; l < l_max; ++l) {
      const long long n = l - first_ + 1;
      const Real inverse = 1 / cos_element<Real>(s, m, l + 1, l);
      for (int pole = 0; pole < 2; ++pole) {
        std::vector<Step>& steps = steps_[pole];
        const Real ratio = root<Real>((2 * l + 3) * (n + powers_[pole]) * (n + 2LL * first_),
                                      (2 * l + 1) * n * (n + powers_[1 - pole]));
        const Real memory = steps.empty() ? Real(0) : Real(inverse / (steps.back().inverse * steps.back().ratio));
        steps.push_back({inverse, ratio, memory});
      }
    }
  }

  /// Writes values[l] at phi = 0 for l = 0 to l_max.
  void evaluate(const Real& sin_half, const Real& cos_half, Real* values) const {
    std::fill(values, values + std::min(first_, l_max_ + 1), Real(0));
    Scaled<Real> start = norm_;
    start.multiply_power(sin_half, powers_[0]);
    start.multiply_power(cos_half, powers_[1]);
    constexpr int rescale = 400;
    int exponent = start.exponent > -rescale ? 0 : start.exponent;
    Real y = ldexp(start.mantissa, start.exponent - exponent);
    const int pole = abs(sin_half) <= abs(cos_half) ? 0 : 1;
    const Real distance = 2 * (pole == 0 ? Real(sin_half * sin_half) : Real(cos_half * cos_half));
    Real difference = 0;
    for (int l = first_; l <= l_max_; ++l) {
      values[l] = exponent == 0 ? y : Real(ldexp(y, exponent));
      if (pole == 1 && (l - first_) % 2 == 1) values[l] = -values[l];
      if (l == l_max_) break;
      const Step& step = steps_[pole][l - first_];
      difference = step.memory * difference - distance * step.inverse * y;
      y = step.ratio * y + difference;
      if (exponent < 0 && abs(y) > 1) {
        const int shift = std::min(rescale, -exponent);
        y = ldexp(y, -shift);
        difference = ldexp(difference, -shift);
        exponent += shift;
      }
    }
  }

 private:
  struct Step {
    Real inverse, ratio, memory;
  };
  int first_, l_max_;
  std::array<int, 2> powers_;
  Scaled<Real> norm_;
  std::array<std::vector<Step>, 2> steps_;
};

/// A theta-derivative of sY_lm at phi = 0, indexed by l. d/dtheta = (edth + edth') / 2 is regular at the poles.
template <class Real>
std::vector<Real> harmonic_values(int s, int m, int l_max, const Real& theta, int derivative = 0) {
  require_finite("theta", theta);
  require_range("the order of the derivative", derivative, 0, limits::derivative_order);
  std::vector<std::vector<Real>> spins(derivative + 1, std::vector<Real>(l_max + 1));
  for (int k = 0; k <= derivative; ++k)
    HarmonicRecurrence<Real>(s - derivative + 2 * k, m, l_max)
        .evaluate(sin(Real(theta / 2)), cos(Real(theta / 2)), spins[k].data());
  for (int left = derivative - 1; left >= 0; --left) {
    for (int k = 0; k <= left; ++k) {
      const int spin = s - left + 2 * k;
      for (int l = 0; l <= l_max; ++l)
        spins[k][l] =
            (ladder_element<Real>(spin, -1, l) * spins[k][l] + ladder_element<Real>(spin, 1, l) * spins[k + 1][l]) / 2;
    }
  }
  return spins[0];
}

template <class Real>
Complex<Real> azimuthal_factor(int m, const Real& phi) {
  require_finite("phi", phi);
  return phase<Real>(m * phi);
}

}  // namespace detail

/// sY_lm, or a theta-derivative of it, for all l at once. The result is indexed by l and is zero below max(|s|, |m|).
template <RealNumber Real>
std::vector<Complex<Real>> spherical_harmonics(int s, int l_max, int m, const std::type_identity_t<Real>& theta,
                                               const std::type_identity_t<Real>& phi, int derivative = 0) {
  detail::require_harmonic(s, l_max, m);
  const Complex<Real> factor = detail::azimuthal_factor<Real>(m, phi);
  std::vector<Complex<Real>> values;
  values.reserve(l_max + 1);
  for (const Real& y : detail::harmonic_values<Real>(s, m, l_max, theta, derivative))
    values.push_back(factor * Complex<Real>(y));
  return values;
}

/// sY_lm(theta, phi), or a theta-derivative of it.
template <RealNumber Real>
Complex<Real> spherical_harmonic(int s, int l, int m, const std::type_identity_t<Real>& theta,
                                 const std::type_identity_t<Real>& phi, int derivative = 0) {
  return spherical_harmonics<Real>(s, l, m, theta, phi, derivative).back();
}

// The same with indices such as 2.0. A fraction is refused.

template <RealNumber Real, class S, class L, class M, class Order = int>
  requires detail::AnyFloating<S, L, M, Order>
std::vector<Complex<Real>> spherical_harmonics(S s, L l_max, M m, const std::type_identity_t<Real>& theta,
                                               const std::type_identity_t<Real>& phi, Order derivative = 0) {
  using detail::whole;
  return spherical_harmonics<Real>(whole(s), whole(l_max), whole(m), theta, phi, whole(derivative));
}

template <RealNumber Real, class S, class L, class M, class Order = int>
  requires detail::AnyFloating<S, L, M, Order>
Complex<Real> spherical_harmonic(S s, L l, M m, const std::type_identity_t<Real>& theta,
                                 const std::type_identity_t<Real>& phi, Order derivative = 0) {
  using detail::whole;
  return spherical_harmonic<Real>(whole(s), whole(l), whole(m), theta, phi, whole(derivative));
}

}  // namespace teuksep
