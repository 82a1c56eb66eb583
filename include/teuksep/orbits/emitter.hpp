// The modes of one source on one orbit. Each picks its own number of points, and those that agree share their tables.
#pragma once

#include "teuksep/orbits/quadrature.hpp"
#include "teuksep/orbits/shared_tables.hpp"
#include "teuksep/orbits/worldline.hpp"
#include "teuksep/radial/fluxes.hpp"

namespace teuksep {

/// Names the mode at omega = m Omega_phi + k Omega_theta + n Omega_r.
struct ParticleLabel {
  int l = 0, m = 0, k = 0, n = 0;  ///< of the harmonic, and of the frequency

  friend auto operator<=>(const ParticleLabel&, const ParticleLabel&) = default;
};

/// The waves of one mode of a particle.
template <RealNumber Real>
struct ParticleMode {
  Real omega, lambda;           ///< its frequency, and its separation constant
  Amplitudes<Real> amplitudes;  ///< the master variable is infinity R_up outside the orbit, and horizon R_in inside
  Fluxes<Real> fluxes;          ///< without (-m, -k, -n)
};

/// All modes of a sum, by rising l, m, k and n. Each amplitude has the digits that the sum needed, and says how many.
template <RealNumber Real>
struct ParticleModes {
  std::vector<ParticleLabel> labels;      ///< of each mode
  std::vector<ParticleMode<Real>> modes;  ///< in the order of the labels
  Fluxes<Real> total;                     ///< its errors include the modes that are left out
};

namespace detail {

template <class Real>
struct ModeLabel : ParticleLabel {
  Real omega;
};

template <class Real>
struct EmittedMode : ParticleMode<Real> {
  /// Both amplitudes times the Wronskian. It does not depend on how R_in and R_up are normalised, and stays in range.
  Split<Real> product = {};
  Real product_error = 0;
};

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
    Real by_momentum = m == 0 ? Real(0) : Real(absolute[side].angular_momentum / std::abs(m));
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
  [[nodiscard]] Real omega(const ParticleLabel& x) const {
    const Real sum = x.m * frequencies.phi + x.k * frequencies.theta + x.n * frequencies.r;
    return abs(sum) < 64 * omega_rounding(x) ? Real(0) : sum;
  }
  [[nodiscard]] Real omega_rounding(const ParticleLabel& x) const {
    return epsilon<Real>() *
           (abs(Real(x.m * frequencies.phi)) + abs(Real(x.k * frequencies.theta)) + abs(Real(x.n * frequencies.r)));
  }

  [[nodiscard]] virtual EmittedMode<Real> mode(const ParticleLabel& index, const ModeGoal<Real>& goal) const = 0;

  Kerr<Real> kerr;
  int spin;
  OrbitalFrequencies<Real> frequencies;
  Motions motions;
  /// Whether (-m, -k, -n) has the same fluxes, and (-1)^(l + k) times the conjugate amplitudes. That needs a source
  /// which is symmetric about the equator.
  bool has_mirrors = false;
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
        stretch_(sqrt(Real(most_ / least_))),
        outline_{radial_nodes(orbit, 16, stretch_), {}},
        is_usual_(source.is_usual),
        is_equatorial_(!this->motions.is_polar) {
    this->has_mirrors = is_usual_;
  }

  PointEmitter(const Worldline<Real>& orbit, const PointSource& source, const InputData<Real>& values)
      : Emitter<Real>(orbit.kerr(), source.graph->weight.spin(), orbit.frequencies(), {true, false}),
        coupling_(source.graph, source.matter, orbit.kerr(), values),
        least_(orbit.path().radial[0].r),
        most_(least_),
        outline_(orbit.path()),
        is_usual_(source.is_usual),
        is_equatorial_(std::all_of(outline_.polar.begin(), outline_.polar.end(),
                                   [](const PolarNode<Real>& x) { return abs(x.cos) < 4 * epsilon<double>(); })) {
    this->has_mirrors = is_usual_ && is_equatorial_;
    for (const RadialNode<Real>& x : outline_.radial) {
      least_ = std::min(least_, x.r);
      most_ = std::max(most_, x.r);
    }
  }

  [[nodiscard]] EmittedMode<Real> mode(const ParticleLabel& index, const ModeGoal<Real>& goal) const override {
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
    EmittedMode<Real> result{{label.omega, harmonic.value.re + c * (c - 2 * m), {}, {}}};
    if (vanishes(label)) return result;
    const RadialPair<Real> radial({kerr, s, m, {label.omega, 0}, {result.lambda, 0}}, l, least_, most_);
    std::array<Real, 2> units{};  // the means that carry the absolute error of the flux
    const std::array<Real, 2> factors = flux_factors(kerr, s, m, label.omega, result.lambda);
    for (int side = 0; side < 2; ++side)
      if (factors[side] != 0)
        units[side] =
            ldexp(Real(sqrt(Real(goal.quanta(side, m, label.omega) * radial.wronskian.norm() / abs(factors[side])))),
                  radial.wronskian_exponent - radial.exponents[side]);
    const auto [means, rounding] = converged(label, radial, harmonic, goal.relative, units);
    const std::array<Real, 2> shared_errors = errors_of_frequency(label);
    std::array<Complex<Real>, 2> values;
    std::array<Real, 2> errors;
    std::array<Real, 2> mean_errors;
    for (int side = 0; side < 2; ++side) {
      const int exponent = radial.exponents[side] - radial.wronskian_exponent;
      const Split<Real> z = means.values[side] * radial.wronskian.inverse();
      values[side] = Complex<Real>(Real(ldexp(z.re, exponent)), Real(ldexp(z.im, exponent)));
      const Real error =
          (rounding[side] + means.errors[0][side] + means.errors[1][side]) / sqrt(radial.wronskian.norm());
      const Real shared =
          shared_errors[side] + (radial.wronskian_error + 4 * (l + 2) * conditioning()) * epsilon<Real>();
      mean_errors[side] = (error + shared * sqrt(z.norm())) * sqrt(radial.wronskian.norm());
      errors[side] = ldexp(Real(error + shared * sqrt(z.norm())), exponent) + std::numeric_limits<Real>::min();
      require(is_finite(values[side]) && is_finite(errors[side]), "the amplitudes of l = ", l,
              " at omega = ", label.omega, " must lie in the range of Real");
    }
    const Split<Real> over_wronskian = radial.wronskian.inverse().times(
        Real(ldexp(Real(1), radial.exponents[0] + radial.exponents[1] - radial.wronskian_exponent)));
    result.product = means.values[0] * means.values[1] * over_wronskian;
    result.product_error =
        Real(abs(join(over_wronskian))) * (mean_errors[0] * (Real(abs(join(means.values[1]))) + mean_errors[1]) +
                                           mean_errors[1] * Real(abs(join(means.values[0]))));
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

  /// The means, and their rounding. Only the motion whose points do not suffice is done again.
  std::pair<Means<Real>, std::array<Real, 2>> converged(const ModeLabel<Real>& label, const RadialPair<Real>& pair,
                                                        const Eigenpair<Real>& harmonic, const Real& tolerance,
                                                        const std::array<Real, 2>& units) const {
    std::vector<Split<Real>> rates;
    for (const auto& x : coupling_.terms)
      rates.push_back(
          frequency_factor<Real>(x.d_u, x.d_phi, {-label.m, Complex<Real>(Real(-label.omega))}, this->kerr.a()));
    std::shared_ptr<const RadialPoints<Real>> radial;
    typename RadialPoints<Real>::Factors factors;
    typename PolarPoints<Real>::Shapes shapes;
    // Most modes of a sum are small, and need few digits.
    for (std::array<int, 2> counts = first_counts(label, units[0] > 0 ? Real(0.1) : tolerance), tried{};;) {
      require<NotConverged>(static_cast<long long>(counts[0]) * counts[1] <= limits::orbit_points,
                            "the mode l = ", label.l, ", m = ", label.m, ", k = ", label.k, ", n = ", label.n,
                            " needs more than ", limits::orbit_points, " points on the orbit");
      if (counts[0] != tried[0]) {
        radial = radial_points(counts[0]);
        factors = radial->factors(label.m, label.n, label.omega, pair, coupling_.order, conditioning());
      }
      if (counts[1] != tried[1]) {
        const auto polar = polar_points(counts[1]);
        shapes = polar->shapes(coupling_, label.m, label.k, label.omega, harmonic,
                               *polar_harmonics(*polar, label.m, harmonic.rows.last));
      }
      tried = counts;
      const Means<Real> means = Quadrature<Real>(coupling_, rates, *radial, factors, shapes).means();
      std::array<Real, 2> rounding;
      for (int side = 0; side < 2; ++side) {
        rounding[side] =
            (factors.error + label.l + 8) * epsilon<Real>() * polar_cancellation(label) * means.sizes[side] / 4;
        const Real size = abs(join(means.values[side]));
        const Real allowed = tolerance * size + rounding[side] +
                             (units[side] > 0 ? Real(units[side] / (2 + 2 * size / units[side])) : Real(0));
        for (int motion = 0; motion < 2 && geodesic_; ++motion)
          if (2 * means.errors[motion][side] > allowed) counts[motion] = count_above(tried[motion]);
      }
      if (counts == tried) return {means, rounding};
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
    const Real speed = this->spin == 0 ? Real(0) : Real(sqrt(Real(this->kerr.mass() / least_)));
    return 1 + 1 / ((x.l + 1) * height() + 8 * speed);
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
      const RadialNode<Real>& x = outline_.radial[i];
      const RadialNode<Real>& y = outline_.radial[(i + 1) % count];
      const auto angle = static_cast<double>(label.omega * (y.advance.t - x.advance.t) -
                                             label.m * (y.advance.phi - x.advance.phi) + label.n * (y.lag - x.lag));
      turns = std::max(turns, std::abs(label.n + angle * count / (2 * std::numbers::pi)));
    }
    if (!geodesic_) {
      require<NotConverged>(2 * turns < count, "the mode m = ", label.m, ", n = ", label.n, " needs more than the ",
                            count, " samples of the worldline");
      return {1, 1};
    }
    const double digits = -std::log10(static_cast<double>(tolerance));
    const auto tilt = static_cast<double>(height());
    return {
        this->motions.is_radial ? count_above(2 * turns + 16 + 5 * digits * static_cast<double>(geodesic_->e())) : 1,
        this->motions.is_polar ? count_above(2 * (std::abs(label.k) + label.l * tilt) + 16 + 1.5 * digits * tilt) : 1};
  }

  /// The largest |cos(theta)| of a geodesic.
  [[nodiscard]] Real height() const { return sqrt(Real((1 - geodesic_->x()) * (1 + geodesic_->x()))); }

  [[nodiscard]] std::shared_ptr<const RadialPoints<Real>> radial_points(int count) const {
    return radial_points_.at({count}, [&]() -> RadialPoints<Real> {
      if (!geodesic_) return {coupling_, this->kerr, outline_};
      return {coupling_, *geodesic_, height(), radial_nodes(*geodesic_, count, stretch_)};
    });
  }

  [[nodiscard]] std::shared_ptr<const PolarPoints<Real>> polar_points(int count) const {
    return polar_points_.at({count}, [&]() -> PolarPoints<Real> {
      if (!geodesic_) return {coupling_, outline_.polar, false};
      return {coupling_, *geodesic_, height(), count};
    });
  }

  /// They reach a little past the last l, so that neighbouring modes share them.
  [[nodiscard]] std::shared_ptr<const PolarHarmonics<Real>> polar_harmonics(const PolarPoints<Real>& points, int m,
                                                                            int last) const {
    const int reach = (last + 15) / 16 * 16;
    return polar_harmonics_.at({points.circle.count(), m, reach}, [&] {
      return PolarHarmonics<Real>(coupling_, points.circle, points.nodes, this->spin, m, reach);
    });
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
  Real stretch_ = 1;    // see radial_nodes
  Path<Real> outline_;  // a few points of a geodesic, or all of a worldline
  bool is_usual_;
  bool is_equatorial_;
  SharedTables<RadialPoints<Real>> radial_points_;
  SharedTables<PolarPoints<Real>> polar_points_;
  SharedTables<PolarHarmonics<Real>> polar_harmonics_;
};

}  // namespace detail

}  // namespace teuksep
