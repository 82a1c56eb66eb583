// The two motions of a geodesic, each over the half period after its start, in Mino time lambda:
//     dt/dlambda = E (r^2 + 2 M r + 4 M^2) + ((8 M^3 E - 2 M a L) r - 4 M^2 a^2 E) / Delta + a^2 E cos^2(theta),
//     dphi/dlambda = a (2 M r E - a L) / Delta + L / sin^2(theta).
// The integrals are those of Fujita and Hikida (Class. Quantum Grav. 26, 135002), in Carlson's form, which has no
// singular cases.
#pragma once

#include <boost/math/special_functions/ellint_rd.hpp>
#include <boost/math/special_functions/ellint_rf.hpp>
#include <boost/math/special_functions/ellint_rj.hpp>
#include <boost/math/special_functions/jacobi_elliptic.hpp>
#include <vector>

#include "teuksep/core/lagrange.hpp"
#include "teuksep/orbits/constants.hpp"

namespace teuksep::detail {

/// Boost would compute a double as a long double, which is seven times as slow and gains no digit.
using OwnPrecision = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

/// Jacobi's functions, within a quarter period of zero.
template <class Real>
struct Jacobi {
  Real sn, cn, dn;

  /// The integral of sn^2 / (1 - n sn^2) up to here, given 1 - n.
  [[nodiscard]] Real weighted(const Real& rest) const {
    return sn * sn * sn / 3 *
           boost::math::ellint_rj(Real(cn * cn), Real(dn * dn), Real(1), Real(cn * cn + rest * sn * sn),
                                  OwnPrecision());
  }
  /// The integral of sn^2.
  [[nodiscard]] Real squared() const {
    return sn * sn * sn / 3 * boost::math::ellint_rd(Real(cn * cn), Real(dn * dn), Real(1), OwnPrecision());
  }
};

template <class Real>
class Modulus {
 public:
  /// k^2 and 1 - k^2.
  Modulus(const Real& squared, const Real& rest)
      : squared(squared),
        quarter(boost::math::ellint_rf(Real(0), rest, Real(1), OwnPrecision())),
        complement_(sqrt(rest)) {}

  /// At this share of the quarter period K. The second half comes from the first, so cn keeps its digits up to K.
  [[nodiscard]] Jacobi<Real> at(const Real& share, const Real& rest) const {
    Jacobi<Real> x{};
    x.sn = boost::math::jacobi_elliptic(Real(sqrt(squared)), Real(quarter * std::min(share, rest)), &x.cn, &x.dn,
                                        OwnPrecision());
    x.dn = sqrt(Real(x.cn * x.cn + complement_ * complement_ * x.sn * x.sn));
    return share <= rest ? x : Jacobi<Real>{x.cn / x.dn, complement_ * x.sn / x.dn, complement_ / x.dn};
  }

  Real squared, quarter;

 private:
  Real complement_;
};

/// What a motion adds to t and phi.
template <class Real>
struct Advance {
  Real t = 0, phi = 0;
};

/// The advances are those beyond the mean rates, so they are periodic and odd.
template <class Real>
struct RadialPoint {
  Real r, rate;
  Advance<Real> advance = {};
};
template <class Real>
struct PolarPoint {
  Real cos, sin, rate;  ///< of theta
  Advance<Real> advance = {};
};

/// r = r3 + (r2 - r3) / (1 - h sn^2(u)), from periapsis.
template <class Real>
class RadialMotion {
 public:
  RadialMotion(const Kerr<Real>& kerr, const OrbitConstants<Real>& orbit, const Real& x)
      : kerr_(kerr),
        orbit_(orbit),
        momentum_(orbit.total * x),
        h_(is_circle() ? Real(0) : Real(gap(0, 1) / gap(0, 2))),
        modulus_(is_circle()
                     ? Modulus<Real>(0, 1)
                     : Modulus<Real>(h_ * gap(2, 3) / gap(1, 3), gap(0, 3) * gap(1, 2) / (gap(0, 2) * gap(1, 3)))),
        speed_(sqrt(is_circle() ? std::max<Real>(0, stiffness()) : Real(orbit.binding * gap(0, 2) * gap(1, 3))) / 2),
        whole_(is_circle() ? Advance<Real>{} : integrals(modulus_.quarter, modulus_.at(1, 0))) {}

  [[nodiscard]] Real frequency() const { return pi<Real>() * speed_ / modulus_.quarter; }
  [[nodiscard]] Advance<Real> mean_rates() const {
    if (is_circle()) return rates_at(orbit_.roots[1]);
    return {whole_.t * speed_ / modulus_.quarter, whole_.phi * speed_ / modulus_.quarter};
  }

  /// How much the motion magnifies the rounding of its constants, which is most near the separatrix.
  [[nodiscard]] Real conditioning() const {
    const Real& r = orbit_.roots[1];
    return r / (is_circle() ? Real(r - kerr_.outer_horizon()) : gap(1, 2));
  }

  /// At this share of a period, between 0 and 1.
  [[nodiscard]] RadialPoint<Real> at(const Real& turns) const {
    if (is_circle()) return {orbit_.roots[1], 0};
    if (2 * turns > 1) {
      const RadialPoint<Real> x = at(1 - turns);
      return {x.r, -x.rate, {-x.advance.t, -x.advance.phi}};
    }
    const Jacobi<Real> x = modulus_.at(2 * turns, 1 - 2 * turns);
    const Advance<Real> sum = integrals(2 * turns * modulus_.quarter, x);
    const Real below = denominator(x);
    return {orbit_.roots[1] + gap(1, 2) * h_ * x.sn * x.sn / below,
            2 * speed_ * gap(1, 2) * h_ * x.sn * x.cn * x.dn / (below * below),
            {sum.t - 2 * turns * whole_.t, sum.phi - 2 * turns * whole_.phi}};
  }

 private:
  [[nodiscard]] Real gap(int j, int k) const { return orbit_.roots[j] - orbit_.roots[k]; }
  [[nodiscard]] bool is_circle() const { return gap(0, 1) == 0; }

  /// Minus half the second derivative of the radial potential, at periapsis. A circle is stable if it is positive.
  [[nodiscard]] Real stiffness() const {
    const Real& r = orbit_.roots[1];
    const Real& a = kerr_.a();
    return 6 * r * (orbit_.binding * r - kerr_.mass()) + a * a * orbit_.binding + momentum_ * momentum_ + orbit_.carter;
  }

  [[nodiscard]] Advance<Real> rates_at(const Real& r) const {
    const Real diameter = 2 * kerr_.mass();
    const Real pole = (diameter * r * orbit_.energy - kerr_.a() * momentum_) / kerr_.delta(r);
    return {orbit_.energy * r * (r + diameter) + diameter * r * pole, kerr_.a() * pole};
  }

  [[nodiscard]] Real denominator(const Jacobi<Real>& x) const {
    return x.cn * x.cn + gap(1, 2) / gap(0, 2) * x.sn * x.sn;
  }

  [[nodiscard]] Advance<Real> integrals(const Real& u, const Jacobi<Real>& x) const {
    const std::array<Real, 4>& r = orbit_.roots;
    const Real& mass = kerr_.mass();
    const Real& energy = orbit_.energy;
    const Real rise = gap(1, 2) * h_ * x.weighted(gap(1, 2) / gap(0, 2));  // the integral of r - r2
    const Real squares = r[1] * r[1] * u + ((r[0] + r[1] + r[2] + r[3]) * rise +
                                            gap(0, 1) * gap(1, 3) * (u - x.sn * x.cn * x.dn / denominator(x)) -
                                            gap(0, 1) * gap(2, 3) * x.squared()) /
                                               2;
    const Advance<Real> poles = over_delta(u, x);
    return {(energy * (squares + 2 * mass * (rise + (r[1] + 2 * mass) * u)) + poles.t) / speed_, poles.phi / speed_};
  }

  /// The terms in 1 / Delta, if it had these roots: a divided difference of integrals of 1 / (r - root).
  [[nodiscard]] Advance<Real> with_roots(const Real& outer, const Real& inner, const Real& u,
                                         const Jacobi<Real>& x) const {
    const std::array<Real, 4>& r = orbit_.roots;
    Advance<Real> sum;
    for (const int sign : {1, -1}) {
      const Real& root = sign > 0 ? outer : inner;
      const Real height = r[1] - root;
      const Real pole = sign *
                        (u - gap(1, 2) * h_ / height * x.weighted(gap(1, 2) * (r[0] - root) / (gap(0, 2) * height))) /
                        (height * (outer - inner)) * (2 * kerr_.mass() * root * orbit_.energy - kerr_.a() * momentum_);
      sum.t += 2 * kerr_.mass() * root * pole;
      sum.phi += kerr_.a() * pole;
    }
    return sum;
  }

  /// Near |a| = M that difference cancels. It is smooth in d^2 for the roots M +- d, and is interpolated from larger d.
  [[nodiscard]] Advance<Real> over_delta(const Real& u, const Jacobi<Real>& x) const {
    const Real& mass = kerr_.mass();
    const Real own = kerr_.outer_horizon() - mass;
    const Real reach = std::min<Real>(orbit_.roots[1] - mass, mass) / 8;
    if (16 * own > reach) return with_roots(kerr_.outer_horizon(), kerr_.inner_horizon(), u, x);
    std::vector<Real> nodes(std::numeric_limits<Real>::digits / 8 + 2);
    std::vector<Real> squares;
    for (std::size_t j = 0; j < nodes.size(); ++j) {
      nodes[j] = reach * cos(Real(pi<Real>() * (2 * j + 1) / (4 * nodes.size())));
      squares.push_back(nodes[j] * nodes[j]);
    }
    const std::vector<Real> weights = lagrange_weights<Real>(squares, own * own);
    Advance<Real> sum;
    for (std::size_t j = 0; j < nodes.size(); ++j) {
      const Advance<Real> value = with_roots(mass + nodes[j], mass - nodes[j], u, x);
      sum.t += weights[j] * value.t;
      sum.phi += weights[j] * value.phi;
    }
    return sum;
  }

  Kerr<Real> kerr_;
  OrbitConstants<Real> orbit_;
  Real momentum_, h_;
  Modulus<Real> modulus_;
  Real speed_;  // du/dlambda
  Advance<Real> whole_;
};

/// cos(theta) = z1 sn(K - u), from the least theta.
template <class Real>
class PolarMotion {
 public:
  PolarMotion(const Real& a, const OrbitConstants<Real>& orbit, const Real& x)
      : x_(x),
        height_(sqrt(Real((1 - x) * (1 + x)))),
        momentum_(orbit.total * x),
        drag_(a * a * orbit.energy),
        speed_(sqrt(Real(a * a * orbit.binding + orbit.total * orbit.total))),
        modulus_(orbit.binding * integer_power<Real>(a * height_ / speed_, 2),
                 1 - orbit.binding * integer_power<Real>(a * height_ / speed_, 2)),
        whole_(integrals(modulus_.at(1, 0))) {}

  [[nodiscard]] Real frequency() const { return pi<Real>() * speed_ / (2 * modulus_.quarter); }
  [[nodiscard]] Advance<Real> mean_rates() const {
    return {drag_ * mean_cos_squared(), momentum_ + mean_excess_rate()};
  }
  [[nodiscard]] Real mean_cos_squared() const { return whole_[0] / modulus_.quarter; }
  /// The mean of L cot^2(theta).
  [[nodiscard]] Real mean_excess_rate() const { return momentum_ * whole_[1] / modulus_.quarter; }

  [[nodiscard]] PolarPoint<Real> at(const Real& turns) const {
    if (4 * turns > 1) {
      const bool is_back = 2 * turns > 1;
      const PolarPoint<Real> x = at(is_back ? Real(1 - turns) : Real(Real(1) / 2 - turns));
      return {is_back ? x.cos : Real(-x.cos), x.sin, is_back ? Real(-x.rate) : x.rate, {-x.advance.t, -x.advance.phi}};
    }
    const Real rest = 1 - 4 * turns;
    const Jacobi<Real> x = modulus_.at(rest, 4 * turns);
    const std::array<Real, 2> sum = integrals(x);
    const Real sine = sqrt(Real(x_ * x_ + height_ * height_ * x.cn * x.cn));
    return {height_ * x.sn,
            sine,
            height_ * speed_ * x.cn * x.dn / sine,
            {drag_ * (rest * whole_[0] - sum[0]) / speed_, momentum_ * (rest * whole_[1] - sum[1]) / speed_}};
  }

 private:
  /// Of cos^2(theta) and cot^2(theta), from the equator.
  [[nodiscard]] std::array<Real, 2> integrals(const Jacobi<Real>& x) const {
    return {height_ * height_ * x.squared(), height_ * height_ * x.weighted(x_ * x_)};
  }

  Real x_, height_, momentum_, drag_, speed_;
  Modulus<Real> modulus_;
  std::array<Real, 2> whole_;
};

}  // namespace teuksep::detail
