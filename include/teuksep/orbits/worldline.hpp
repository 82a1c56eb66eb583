// A periodic worldline from its samples. The velocity is that of their Fourier series.
#pragma once

#include <vector>

#include "teuksep/orbits/path.hpp"

namespace teuksep {

/// A periodic path that need not be a geodesic. It takes the place of a Geodesic in a Particle.
template <RealNumber Real>
class Worldline {
 public:
  /// Boyer-Lindquist events over one period, evenly spaced in t or in any smooth parameter. The last repeats r and
  /// theta of the first.
  Worldline(const Kerr<Real>& kerr, const std::vector<Event<Real>>& events) : kerr_(kerr) {
    check(events);
    const int count = static_cast<int>(events.size()) - 1;
    period_ = events.back().t - events[0].t;
    turn_ = events.back().phi - events[0].phi;
    // What is left of t and phi after their mean advance is periodic.
    std::vector<Event<Real>> periodic(events.begin(), events.end() - 1);
    for (int i = 0; i < count; ++i) {
      periodic[i].t -= period_ * i / count;
      periodic[i].phi -= turn_ * i / count;
    }
    const std::vector<Event<Real>> rates = derivatives(periodic);
    for (int i = 0; i < count; ++i)
      add_node(periodic[i], {rates[i].t + period_, rates[i].r, rates[i].theta, rates[i].phi + turn_});
  }

  [[nodiscard]] const Kerr<Real>& kerr() const { return kerr_; }  ///< the black hole
  /// r is 2 pi over the period, and phi the mean rate of the azimuth.
  [[nodiscard]] OrbitalFrequencies<Real> frequencies() const {
    return {2 * detail::pi<Real>() / period_, 0, turn_ / period_, 1};
  }

  [[nodiscard]] const detail::Path<Real>& path() const { return path_; }

 private:
  void check(const std::vector<Event<Real>>& events) const {
    using detail::require;
    using std::abs;
    detail::require_range("the number of samples of a worldline", std::ssize(events), 9, limits::worldline_samples);
    for (std::size_t i = 0; i < events.size(); ++i) {
      const Event<Real>& x = events[i];
      require(detail::is_finite(Real(x.t + x.r + x.theta + x.phi)), "sample ", i, " of the worldline must be finite");
      require(x.r > kerr_.outer_horizon(), "r = ", x.r, " of sample ", i,
              " must lie outside the horizon r+ = ", kerr_.outer_horizon());
      require(x.theta > 0 && x.theta < detail::pi<Real>(), "theta = ", x.theta, " of sample ", i,
              " must lie between 0 and pi");
      if (i == 0) continue;
      require(x.t > events[i - 1].t, "t = ", x.t, " of sample ", i, " must be later than the one before");
      require(abs(Real(x.phi - events[i - 1].phi)) < detail::pi<Real>(), "phi jumps to ", x.phi, " at sample ", i,
              ", but must be continuous: do not reduce it by 2 pi");
    }
    // A missing last sample shows as a gap like the step before it.
    for (Real Event<Real>::*part : {&Event<Real>::r, &Event<Real>::theta}) {
      const Real gap = abs(Real(events.back().*part - events[0].*part));
      require(gap <= 1e-5 * events[0].*part &&
                  gap <= abs(Real(events[1].*part - events[0].*part)) / 2 + 1e-9 * events[0].*part,
              "the last sample of a worldline must repeat r and theta of the first, one period later, but has ",
              events.back().*part, " for ", events[0].*part);
    }
  }

  /// Along the parameter that grows by 1 in a period.
  static std::vector<Event<Real>> derivatives(const std::vector<Event<Real>>& x) {
    using std::cos;
    using std::sin;
    const int count = static_cast<int>(x.size());
    std::vector<Event<Real>> rates(count, {0, 0, 0, 0});
    for (int j = (count - 1) / 2; j > 0; --j) {
      const Real angle = detail::pi<Real>() * j / count;
      const Real weight =
          -detail::parity(j) * detail::pi<Real>() * (count % 2 == 0 ? Real(cos(angle)) : Real(1)) / sin(angle);
      for (int i = 0; i < count; ++i)
        for (Real Event<Real>::*part : {&Event<Real>::t, &Event<Real>::r, &Event<Real>::theta, &Event<Real>::phi})
          rates[i].*part += weight * (x[(i + j) % count].*part - x[(i + count - j) % count].*part);
    }
    return rates;
  }

  /// ds^2 = -Delta (dt - a sin^2 dphi)^2 / Sigma + sin^2 ((r^2 + a^2) dphi - a dt)^2 / Sigma
  ///        + Sigma (dr^2 / Delta + dtheta^2).
  void add_node(const Event<Real>& x, const Event<Real>& rate) {
    using std::cos;
    using std::sin;
    using std::sqrt;
    const Real& a = kerr_.a();
    const Real sine = sin(x.theta);
    const Real cosine = cos(x.theta);
    const Real sigma = x.r * x.r + a * a * cosine * cosine;
    const Real delta = kerr_.delta(x.r);
    const Real along = rate.t - a * sine * sine * rate.phi;
    const detail::Split<Real> across{sigma * rate.theta, sine * ((x.r * x.r + a * a) * rate.phi - a * rate.t)};
    const Real interval = (delta * along * along - across.norm()) / sigma - sigma * rate.r * rate.r / delta;
    detail::require(interval > 0 && rate.t > 0, "the worldline must be slower than light, but is not at sample ",
                    path_.radial.size());
    const Real proper = sqrt(interval);
    path_.radial.push_back({x.r,
                            (sigma * rate.r / delta - along) / proper,
                            -(sigma * rate.r + delta * along) / (2 * proper),
                            {x.t, x.phi},
                            proper / (sigma * period_)});
    path_.polar.push_back({cosine, sine, across.times(Real(detail::root<Real>(1, 2) / proper)), {}});
  }

  Kerr<Real> kerr_;
  Real period_, turn_;
  detail::Path<Real> path_;
};

}  // namespace teuksep
