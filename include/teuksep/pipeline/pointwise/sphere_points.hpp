// Points of a sphere, and the frame in which a program is evaluated on it.
#pragma once

#include <span>
#include <vector>

#include "teuksep/core/pack.hpp"
#include "teuksep/core/polynomial.hpp"
#include "teuksep/pipeline/kinds/point_input.hpp"

namespace teuksep::detail {

/// The angles are offsets from a centre, which keeps their digits next to it.
template <class Real>
struct SpherePoints {
  std::vector<Real> d_theta, d_phi, cos, sin;  ///< the last two are those of theta itself

  [[nodiscard]] std::size_t size() const { return cos.size(); }
};

template <class Real>
Pack<Real> load_pack(std::span<const Real> x, std::size_t first) {
  const std::size_t count = std::min<std::size_t>(Lanes<Real>::width, x.size() - first);
  return Lanes<Real>::load({.real = x.data()}, first, static_cast<int>(count)).re;
}

/// A program works in outgoing coordinates on Kinnersley components. A mirrored one works in ingoing coordinates, on
/// (-Delta / 2)^boost times those. On each sphere its time and azimuth are shifted by constants, so that they agree
/// there with the reference coordinates.
template <class Real>
struct SphereFrame {
  Kerr<Real> kerr;
  Frame frame;  ///< the default one, or horizon_frame
  Coordinates reference;

  /// The factor that takes a component from a tetrad to what the program works on.
  [[nodiscard]] Taylor<Real> tetrad_factor(Tetrad from, int boost, const Taylor<Real>& r) const {
    const Taylor<Real> factor = conversion_factor<Real>(kerr, {frame.coordinates, from}, frame, {}, boost, r);
    return frame == horizon_frame ? factor * pow(-(r * r + Real(kerr.a() * kerr.a())), boost) : factor;
  }

  /// The factor that takes a mode in the coordinates of the program to the shifted ones.
  [[nodiscard]] Complex<Real> phase(const Frequency<Real>& x, const Real& r) const {
    return conversion_factor<Real>(kerr, {frame.coordinates}, {reference}, x, 0, r);
  }

  /// The Taylor coefficients along r of the time of other coordinates, and of what their azimuth gains, where the
  /// shifted time is zero.
  [[nodiscard]] std::array<std::vector<Real>, 2> offsets(Coordinates other, const Real& r, int order) const {
    const int at_radius = static_cast<int>(other) - static_cast<int>(reference);
    const int along = static_cast<int>(other) - static_cast<int>(frame.coordinates);
    std::array<std::vector<Real>, 2> result{std::vector<Real>(order + 1), std::vector<Real>(order + 1)};
    if (at_radius == 0 && along == 0) return result;
    require_off_horizon(kerr, r, "the frame of a field at points");
    const std::array<Taylor<Real>, 2> series = tortoise_and_twist(kerr, Taylor<Real>::variable(r, order));
    for (int k = 0; k < 2; ++k)
      for (int n = 0; n <= order; ++n) result[k][n] = (n == 0 ? at_radius : along) * Real(series[k][n].real());
    return result;
  }
};

/// A real function of r as a series at a pack of points.
template <class Real>
Polynomial<Pack<Real>> along_radius(const Monomials& monomials, const Taylor<Real>& f) {
  std::vector<Pack<Real>> coefficients;
  for (int n = 0; n <= f.order(); ++n) coefficients.push_back(broadcast<Real>(f[n].real()));
  return Polynomial<Pack<Real>>::in_one_variable(monomials, along_r, coefficients);
}

/// The functions of theta at a pack of points, as series.
template <class Real, int = vector_bytes>
struct PolarSeries {
  PolarSeries(const Monomials& monomials, const Pack<Real>& sine, const Pack<Real>& cosine) {
    const auto step =
        Polynomial<Pack<Real>>::in_one_variable(monomials, along_theta, {Pack<Real>{}, broadcast<Real>(1)});
    auto [own_sin, own_cos] = sine_and_cosine(step, sine, cosine);
    sin = std::move(own_sin);
    cos = std::move(own_cos);
    cosec = reciprocal(sin);
  }

  Polynomial<Pack<Real>> sin, cos, cosec;
};

/// re + i im.
template <class T>
Polynomial<Split<T>> complex_series(const Polynomial<T>& re, const Polynomial<T>& im) {
  Polynomial<Split<T>> z(re.monomials(), re.degree());
  for (int k = 0; k < z.size(); ++k) z[k] = {re[k], im[k]};
  return z;
}

}  // namespace teuksep::detail
