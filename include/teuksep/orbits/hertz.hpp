// The Hertz potential of a point mass, in the vacuum inside and outside its orbit. For h = reconstructed_metric(Psi)
// plus its conjugate,
//     ingoing gauge:   psi_0 = D^4 conj(Psi) / 4,
//     outgoing gauge:  zeta^4 psi_4 = Delta^2 D'^4 Delta^2 conj(Psi / zeta^4) / 64,
// where D and D' are d/dr in outgoing and in ingoing coordinates. The Teukolsky-Starobinsky identities invert these
// mode by mode.
#pragma once

#include "teuksep/orbits/particle.hpp"
#include "teuksep/radial/homogeneous.hpp"

namespace teuksep {

/// In the ingoing gauge h has no l components, and in the outgoing one no n components.
enum class RadiationGauge : std::uint8_t { ingoing, outgoing };

namespace detail {

template <class Real>
struct HertzFactors {
  Real omega, lambda;
  std::array<ModeChange<Real>, 2> sides = {};  ///< inside and outside
};

}  // namespace detail

/// The modes go to add_hertz_mode, with a potential of weight {-4,0} in the ingoing gauge and {4,0} in the outgoing
/// one.
template <RealNumber Real>
class HertzPotential {
 public:
  using Value = Complex<Real>;

  /// That of a unit mass. It is twice pybhpt's.
  HertzPotential(const Geodesic<Real>& orbit, RadiationGauge gauge)
      : kerr_(orbit.kerr()),
        periapsis_(orbit.periapsis()),
        apoapsis_(orbit.apoapsis()),
        particle_(orbit, gauge == RadiationGauge::ingoing ? 2 : -2) {}

  /// For r below periapsis. A real h needs (-m, -k, -n) too.
  [[nodiscard]] RadialMode<Real> inside(detail::WholeNumber l, detail::WholeNumber m, detail::WholeNumber k = 0,
                                        detail::WholeNumber n = 0, const ParticleOptions& options = {}) const {
    return mode(l, m, k, n, options, true);
  }
  /// For r above apoapsis.
  [[nodiscard]] RadialMode<Real> outside(detail::WholeNumber l, detail::WholeNumber m, detail::WholeNumber k = 0,
                                         detail::WholeNumber n = 0, const ParticleOptions& options = {}) const {
    return mode(l, m, k, n, options, false);
  }

  /// Both, each limited to its side of the orbit, so that one field can hold them.
  [[nodiscard]] std::array<RadialMode<Real>, 2> sides(detail::WholeNumber l, detail::WholeNumber m,
                                                      detail::WholeNumber k = 0, detail::WholeNumber n = 0,
                                                      const ParticleOptions& options = {}) const {
    return {inside(l, m, k, n, options).below(periapsis_), outside(l, m, k, n, options).above(apoapsis_)};
  }

  /// What multiplies R_in and R_up of the spin of the potential.
  [[nodiscard]] detail::HertzFactors<Real> factors(const ParticleLabel& x, const ParticleOptions& options) const {
    detail::require_harmonic(2, x.l, x.m);
    const int s = particle_.spin_weight();
    const ParticleMode<Real> mirror =
        particle_.mode(x.l, -x.m, -x.k, -x.n, {.tolerance = options.tolerance, .warn = {}});
    const Real squared = detail::starobinsky_squared(kerr_, s, -x.m, mirror.omega, mirror.lambda);
    detail::HertzFactors<Real> result{-mirror.omega, mirror.lambda + 2 * s};
    for (const bool is_inside : {true, false}) {
      // The four derivatives take the solution of spin -s to this times that of spin s.
      Value ratio = first_ratio(x.l, -x.m, mirror.omega, is_inside);
      if (is_inside == (s < 0)) ratio = Value(squared) / ratio;
      const Value amplitude = is_inside ? mirror.amplitudes.horizon : mirror.amplitudes.infinity;
      const Real& error = is_inside ? mirror.amplitudes.horizon_error : mirror.amplitudes.infinity_error;
      result.sides[is_inside ? 0 : 1] = {
          .factor = Value(detail::parity(x.m) * (s > 0 ? 4 : 64)) * conj(amplitude / ratio),
          .error = amplitude == Value(0) ? 0 : static_cast<double>(error / Real(abs(amplitude)))};
    }
    return result;
  }

 private:
  [[nodiscard]] RadialMode<Real> mode(int l, int m, int k, int n, const ParticleOptions& options,
                                      bool is_inside) const {
    const detail::HertzFactors<Real> all = factors({l, m, k, n}, options);
    const detail::ModeChange<Real>& change = all.sides[is_inside ? 0 : 1];
    const Radial<Real> radial(kerr_, -particle_.spin_weight(), l, m, Value(all.omega));
    cancellation_.check<Real>({l, m, k, n}, change.factor, Real(change.error * Real(abs(change.factor))), options);
    return (is_inside ? radial.in() : radial.up()).changed(change);
  }

  /// For R_in from spin -2 to +2, and for R_up from +2 to -2. The way back is the squared constant over this.
  [[nodiscard]] Value first_ratio(int l, int m, const Real& omega, bool is_inside) const {
    const Real area = 2 * kerr_.mass() * kerr_.outer_horizon();
    const Value turn(Real(0), Real(2 * (m * kerr_.a() - area * omega)));  // -2 i K(r+)
    if (is_inside ? omega == 0 && turn == Value(0) : omega == 0)
      return Value(Real(Real((l - 1) * l) * ((l + 1) * (l + 2))));
    if (!is_inside) return Value(detail::integer_power<Real>(2 * omega, 4));
    const Value gap(Real(kerr_.outer_horizon() - kerr_.inner_horizon()));
    return (turn + gap + gap) * (turn + gap) * turn * (turn - gap);
  }

  Kerr<Real> kerr_;
  Real periapsis_, apoapsis_;
  Particle<Real> particle_;
  detail::CancellationWarning cancellation_;
};

}  // namespace teuksep
