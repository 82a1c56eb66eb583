// The modes of one source on one orbit. Each picks its own number of points, and those that agree share a quadrature.
#pragma once

#include <list>
#include <mutex>

#include "teuksep/orbits/quadrature.hpp"
#include "teuksep/orbits/worldline.hpp"
#include "teuksep/radial/fluxes.hpp"

namespace teuksep {

template <RealNumber Real>
struct ParticleMode {
  Real omega, lambda;
  Amplitudes<Real> amplitudes;  ///< the master variable is infinity R_up outside the orbit, and horizon R_in inside
  Fluxes<Real> fluxes;          ///< without (-m, -k, -n)
};

namespace detail {

/// A mode is good enough if its amplitudes have the relative error, or its fluxes the absolute ones.
template <class Real>
struct ModeGoal {
  struct Allowance {
    Real energy = 0, angular_momentum = 0;
  };

  Real relative;
  std::array<Allowance, 2> absolute = {};  ///< at infinity, and at the horizon

  /// The same for the number of quanta that leave at one boundary.
  [[nodiscard]] Real quanta(int side, int m, const Real& omega) const {
    const Real by_momentum = m == 0 ? Real(0) : Real(absolute[side].angular_momentum / std::abs(m));
    if (omega == 0) return by_momentum;
    const Real by_energy = absolute[side].energy / abs(omega);
    return by_momentum > 0 ? std::min(by_energy, by_momentum) : by_energy;
  }
};

/// Which of n and k can be other than zero.
struct Motions {
  bool is_radial, is_polar;
};

/// Nothing here depends on the size of a pack.
template <class Real>
class Emitter {
 public:
  Emitter(const Kerr<Real>& kerr, int spin, const OrbitalFrequencies<Real>& frequencies, Motions motions)
      : kerr(kerr), spin(spin), frequencies(frequencies), motions(motions) {}
  Emitter(const Emitter&) = delete;
  Emitter& operator=(const Emitter&) = delete;
  virtual ~Emitter() = default;

  /// A sum that is zero within its rounding is static.
  [[nodiscard]] Real omega(const ModeIndex& x) const {
    const Real sum = x.m * frequencies.phi + x.k * frequencies.theta + x.n * frequencies.r;
    return abs(sum) < 64 * omega_rounding(x) ? Real(0) : sum;
  }
  [[nodiscard]] Real omega_rounding(const ModeIndex& x) const {
    return epsilon<Real>() *
           (abs(Real(x.m * frequencies.phi)) + abs(Real(x.k * frequencies.theta)) + abs(Real(x.n * frequencies.r)));
  }

  [[nodiscard]] virtual ParticleMode<Real> mode(const ModeIndex& index, const ModeGoal<Real>& goal) const = 0;

  Kerr<Real> kerr;
  int spin;
  OrbitalFrequencies<Real> frequencies;
  Motions motions;
};

template <class Real, int = vector_bytes>
class PointEmitter final : public Emitter<Real> {
 public:
  PointEmitter(const Geodesic<Real>& orbit, const PointSource& source, const InputData<Real>& values)
      : Emitter<Real>(orbit.kerr(), source.graph->weight.spin(), orbit.frequencies(),
                      {orbit.e() > 0, abs(orbit.x()) < 1}),
        coupling_(source.graph, source.matter, orbit.kerr(), values),
        geodesic_(orbit),
        least_(orbit.periapsis()),
        most_(orbit.apoapsis()),
        outline_(geodesic_path(orbit, 16, 1)),
        is_usual_(source.is_usual),
        is_equatorial_(!this->motions.is_polar) {}

  PointEmitter(const Worldline<Real>& orbit, const PointSource& source, const InputData<Real>& values)
      : Emitter<Real>(orbit.kerr(), source.graph->weight.spin(), orbit.frequencies(), {true, false}),
        coupling_(source.graph, source.matter, orbit.kerr(), values),
        least_(orbit.path().radial[0].r),
        most_(least_),
        outline_(orbit.path()),
        is_usual_(source.is_usual),
        is_equatorial_(std::all_of(outline_.polar.begin(), outline_.polar.end(),
                                   [](const PolarNode<Real>& x) { return abs(x.cos) < 4 * epsilon<double>(); })) {
    for (const RadialNode<Real>& x : outline_.radial) {
      least_ = std::min(least_, x.r);
      most_ = std::max(most_, x.r);
    }
  }

  [[nodiscard]] ParticleMode<Real> mode(const ModeIndex& index, const ModeGoal<Real>& goal) const override {
    const Kerr<Real>& kerr = this->kerr;
    const int s = this->spin;
    const ModeLabel<Real> label{index, this->omega(index)};
    const int l = index.l;
    const int m = index.m;
    // A wide orbit has modes slower than any that a user may ask of Radial. Here their powers of omega are kept apart.
    const bool is_slow = abs(label.omega) * kerr.mass() < limits::least_radial_omega;
    require_radial_limits(kerr, s, l, m, Complex<Real>(is_slow ? Real(0) : label.omega));
    const Real c = kerr.a() * label.omega;
    const Eigenpair<Real> harmonic = SpheroidalSolver<Real>(s, m, {c, 0}).solve(l);
    ParticleMode<Real> result{label.omega, harmonic.value.re + c * (c - 2 * m), {}, {}};
    if (vanishes(label)) return result;
    const RadialPair<Real> radial({kerr, s, m, {label.omega, 0}, {result.lambda, 0}}, l, least_, most_);
    AngularPart<Real> angular(s, m, harmonic, coupling_.ladders);
    std::array<Real, 2> units{};  // the means that carry the absolute error of the flux
    const std::array<Real, 2> factors = flux_factors(kerr, s, m, label.omega, result.lambda);
    for (int side = 0; side < 2; ++side)
      if (factors[side] != 0)
        units[side] =
            ldexp(Real(sqrt(Real(goal.quanta(side, m, label.omega) * radial.wronskian.norm() / abs(factors[side])))),
                  radial.wronskian_exponent - radial.exponents[side]);
    const Means<Real> means = converged(label, radial, angular, goal.relative, units);
    const std::array<Real, 2> shared_errors = errors_of_frequency(label);
    std::array<Complex<Real>, 2> values;
    std::array<Real, 2> errors;
    for (int side = 0; side < 2; ++side) {
      const int exponent = radial.exponents[side] - radial.wronskian_exponent;
      const Split<Real> z = means.values[side] * radial.wronskian.inverse();
      values[side] = Complex<Real>(Real(ldexp(z.re, exponent)), Real(ldexp(z.im, exponent)));
      const Real error =
          (means.rounding[side] + means.errors[0][side] + means.errors[1][side]) / sqrt(radial.wronskian.norm());
      const Real shared =
          shared_errors[side] + (radial.wronskian_error + 4 * (l + 2) * conditioning()) * epsilon<Real>();
      errors[side] = ldexp(Real(error + shared * sqrt(z.norm())), exponent) + std::numeric_limits<Real>::min();
      require(is_finite(values[side]) && is_finite(errors[side]), "the amplitudes of l = ", l,
              " at omega = ", label.omega, " must lie in the range of Real");
    }
    if (radial.has_pole()) values[1] = Complex<Real>(0);
    result.amplitudes = {values[0], values[1] / horizon_phase(kerr, m), errors[0], errors[1]};
    result.fluxes = fluxes_of(kerr, s, m, label.omega, result.lambda, result.amplitudes, carter_per_quantum(label));
    return result;
  }

 private:
  /// A motion that is absent has no harmonics. A scalar charge is even about the equator. At a = 0 the orbit is an
  /// equatorial one that is turned, and that has the modes m' = k +- m.
  [[nodiscard]] bool vanishes(const ModeLabel<Real>& x) const {
    if ((x.n != 0 && !this->motions.is_radial) || (x.k != 0 && !this->motions.is_polar)) return true;
    if (!is_usual_) return false;
    if (this->spin == 0 && (x.l + x.m + x.k) % 2 != 0 && (geodesic_ || is_equatorial_)) return true;
    if (!geodesic_ || this->kerr.a() != 0) return false;
    const int turned = x.k + (geodesic_->x() < 0 ? -x.m : x.m);
    return std::abs(turned) > x.l || (geodesic_->x() == 0 && x.m * turned == 0 && (x.l + x.m + turned) % 2 != 0);
  }

  Means<Real> converged(const ModeLabel<Real>& label, const RadialPair<Real>& radial, AngularPart<Real>& angular,
                        const Real& tolerance, const std::array<Real, 2>& units) const {
    // Most modes of a sum are small, and need few digits.
    for (std::array<int, 2> counts = first_counts(label, units[0] > 0 ? Real(0.1) : tolerance);;) {
      require<NotConverged>(static_cast<long long>(counts[0]) * counts[1] <= limits::orbit_points,
                            "the mode l = ", label.l, ", m = ", label.m, ", k = ", label.k, ", n = ", label.n,
                            " needs more than ", limits::orbit_points, " points on the orbit");
      Means<Real> means = (*quadrature(counts))(label, radial, angular, conditioning());
      for (Real& rounding : means.rounding) rounding *= polar_cancellation(label);
      const std::array<int, 2> tried = counts;
      for (int side = 0; side < 2 && geodesic_; ++side) {
        const Real size = abs(join(means.values[side]));
        const Real allowed = tolerance * size + means.rounding[side] +
                             (units[side] > 0 ? Real(units[side] / (2 + 2 * size / units[side])) : Real(0));
        for (int motion = 0; motion < 2; ++motion)
          if (2 * means.errors[motion][side] > allowed) counts[motion] = count_above(tried[motion]);
      }
      if (counts == tried) return means;
    }
  }

  [[nodiscard]] Real conditioning() const { return geodesic_ ? geodesic_->radial_motion().conditioning() : Real(1); }

  /// Relative. The wave at infinity goes as a power of omega, and at s > 0 the one at the horizon as omega - m Omega_H.
  /// Either may be a small difference of the frequencies of the orbit.
  [[nodiscard]] std::array<Real, 2> errors_of_frequency(const ModeLabel<Real>& x) const {
    if (x.omega == 0) return {Real(0), Real(0)};
    const Real error = 2 * conditioning() * this->omega_rounding(x);
    const Real k = x.omega - x.m * this->kerr.a() / (2 * this->kerr.mass() * this->kerr.outer_horizon());
    return {(x.l + 3) * error / abs(x.omega), this->spin > 0 && k != 0 ? Real(error / abs(k)) : Real(0)};
  }

  /// At odd l + m the Newtonian term has a harmonic that vanishes on the equator, and keeps its absolute rounding
  /// there. What is left is as small as the tilt of the orbit, or with a spin as its speed.
  [[nodiscard]] Real polar_cancellation(const ModeLabel<Real>& x) const {
    if (!geodesic_ || (x.l + x.m) % 2 == 0 || (is_equatorial_ && this->spin == 0)) return 1;
    const Real tilt = sqrt(Real((1 - geodesic_->x()) * (1 + geodesic_->x())));
    const Real speed = this->spin == 0 ? Real(0) : Real(sqrt(Real(this->kerr.mass() / least_)));
    return 1 + 1 / ((x.l + 1) * tilt + 8 * speed);
  }

  /// 8, 16, 24, 32, 48, 64, 96 and so on.
  static int count_above(double least) {
    int count = 8;
    while (count <= least && count <= limits::orbit_points)
      count += count < 16 ? 8 : (count & (count - 1)) == 0 ? count / 2 : count / 3;
    return count;
  }

  /// Fewer than two points a turn of the integrand would hide their own error.
  [[nodiscard]] std::array<int, 2> first_counts(const ModeLabel<Real>& label, const Real& tolerance) const {
    const std::size_t count = outline_.radial.size();
    double turns = 0;  // in a radial period, at the fastest
    for (std::size_t i = 0; i < count; ++i) {
      const Advance<Real>& x = outline_.radial[i].advance;
      const Advance<Real>& y = outline_.radial[(i + 1) % count].advance;
      turns = std::max(
          turns, std::abs(label.n + static_cast<double>(label.omega * (y.t - x.t) - label.m * (y.phi - x.phi)) * count /
                                        (2 * std::numbers::pi)));
    }
    if (!geodesic_) {
      require<NotConverged>(2 * turns < count, "the mode m = ", label.m, ", n = ", label.n, " needs more than the ",
                            count, " samples of the worldline");
      return {1, 1};
    }
    const double digits = -std::log10(static_cast<double>(tolerance));
    const double tilt = std::sqrt(1 - static_cast<double>(geodesic_->x() * geodesic_->x()));
    return {
        this->motions.is_radial ? count_above(2 * turns + 4 + 5 * digits * static_cast<double>(geodesic_->e())) : 1,
        this->motions.is_polar ? count_above(2 * (std::abs(label.k) + label.l * tilt) + 4 + 1.5 * digits * tilt) : 1};
  }

  /// Those that were used last are kept, up to limits::particle_bytes.
  std::shared_ptr<const Quadrature<Real>> quadrature(std::array<int, 2> counts) const {
    const std::lock_guard lock(mutex_);
    const auto known = std::find_if(kept_.begin(), kept_.end(), [&](const auto& x) { return x.first == counts; });
    if (known != kept_.end()) {
      kept_.splice(kept_.begin(), kept_, known);
      return known->second;
    }
    auto fresh = std::make_shared<const Quadrature<Real>>(
        coupling_, this->kerr, geodesic_ ? geodesic_path(*geodesic_, counts[0], counts[1]) : outline_);
    for (bytes_ += fresh->bytes(); !kept_.empty() && bytes_ > limits::particle_bytes; kept_.pop_back())
      bytes_ -= kept_.back().second->bytes();
    kept_.emplace_front(counts, fresh);
    return fresh;
  }

  /// From Sago et al. (Prog. Theor. Phys. 115, 873):
  ///     dQ/dt = 2 (m L <cot^2> - a^2 E omega <cos^2> + k Upsilon_theta) (dE/dt) / omega.
  [[nodiscard]] Real carter_per_quantum(const ModeLabel<Real>& label) const {
    if (is_equatorial_) return 0;
    if (!geodesic_) return std::numeric_limits<Real>::quiet_NaN();
    const PolarMotion<Real>& polar = geodesic_->polar_motion();
    return 2 * (label.m * polar.mean_excess_rate() + label.k * polar.frequency() - label.omega * polar.mean_rates().t);
  }

  Coupling<Real> coupling_;
  std::optional<Geodesic<Real>> geodesic_;
  Real least_, most_;
  Path<Real> outline_;  // a few points of a geodesic, or all of a worldline
  bool is_usual_;
  bool is_equatorial_;
  mutable std::mutex mutex_;
  mutable std::list<std::pair<std::array<int, 2>, std::shared_ptr<const Quadrature<Real>>>> kept_;
  mutable std::size_t bytes_ = 0;
};

}  // namespace detail

}  // namespace teuksep
