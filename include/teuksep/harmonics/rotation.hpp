// Wigner's matrices d^l_mn(theta), which turn the harmonics about the y-axis:
//     sY_lm(theta, 0) = (-1)^s sqrt((2l + 1) / 4 pi) d^l_(m,-s)(theta).
// Those of a right angle, D, give the Fourier series of any:
//     d^l_mn(theta) = i^(n - m) sum over k from -l to l of D^l_km D^l_kn e^(i k theta).
#pragma once

#include <vector>

#include "teuksep/harmonics/spherical.hpp"

namespace teuksep::detail {

template <class Real>
class WignerMatrices {
 public:
  WignerMatrices(const Real& sin_half, const Real& cos_half, int last) : values_(last + 1) {
    std::vector<Real> y(last + 1);
    for (int m = 0; m <= last; ++m) {
      for (int n = -m; n <= m; ++n) {
        HarmonicRecurrence<Real>(-n, m, last).evaluate(sin_half, cos_half, y.data());
        for (int l = m; l <= last; ++l) values_[l].push_back(parity(n) * y[l] / norm(l));
      }
    }
  }

  static WignerMatrices of_right_angle(int last) { return {root<Real>(1, 2), root<Real>(1, 2), last}; }

  Real operator()(int l, int m, int n) const {
    if (std::abs(n) > std::abs(m)) return (*this)(l, -n, -m);
    return m < 0 ? Real(parity(m - n) * values_[l][m * (m - 1) - n]) : values_[l][m * (m + 1) + n];
  }

  /// For a right angle. sY_lm(theta, 0) is a sum of cos(k theta), or of sin(k theta) if s + m is odd. Their coefficient
  /// is wave_sign(s, m) D^l_km times this.
  [[nodiscard]] Real wave(int s, int l, int k) const { return (k == 0 ? 1 : 2) * norm(l) * (*this)(l, k, -s); }

  static int wave_sign(int s, int m) { return parity(s) * parity((s + m - ((s + m) % 2 != 0 ? 1 : 0)) / 2); }

 private:
  static Real norm(int l) { return sqrt(Real((2 * l + 1) / (4 * pi<Real>()))); }

  std::vector<std::vector<Real>> values_;  // [l][m (m + 1) + n], for m >= |n|
};

}  // namespace teuksep::detail
