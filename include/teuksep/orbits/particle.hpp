// The amplitudes and fluxes of a point particle of unit mass or charge. See docs/particles.md.
#pragma once

#include <atomic>

#include "teuksep/orbits/flux_sum.hpp"
#include "teuksep/pipeline/checking/checking.hpp"
#include "teuksep/teukolsky/operators.hpp"

namespace teuksep {

/// For the modes and fluxes of a particle.
struct ParticleOptions {
  /// Relative. Unless it is set, a mode is computed to rounding, and a sum of fluxes to 1e-6.
  std::optional<double> tolerance = {};
  int threads = 0;  ///< of a sum or a list of modes; 0 leaves the number to OpenMP
  /// Called on the caller's thread as their modes are finished. The total of a sum is an estimate. Returning false ends
  /// the work with Cancelled.
  std::function<bool(std::size_t done, std::size_t total)> progress = {};
  WarningHandler warn = print_warning;  ///< empty for silence
};

namespace detail {

template <class Orbit, class Real>
concept OrbitOf = std::same_as<Orbit, Geodesic<Real>> || std::same_as<Orbit, Worldline<Real>>;

template <class Matter>
concept PointMatter = requires(const Matter& x) { matter_components(x); };

/// That of a mass or a charge.
PointSource usual_source(int s);

template <class Real, class Orbit>
std::shared_ptr<const Emitter<Real>> precompiled_emitter(const Orbit& orbit, const PointSource& source,
                                                         const InputData<Real>& values);

template <class Real, class Orbit>
std::shared_ptr<const Emitter<Real>> make_emitter(const Orbit& orbit, const PointSource& source,
                                                  const InputData<Real>& values) {
  if constexpr (Precompiled<Real>)
    return precompiled_emitter<Real>(orbit, source, values);
  else
    return std::make_shared<const PointEmitter<Real>>(orbit, source, values);
}

template <class Real>
FluxSum<Real> precompiled_flux_sum(const Emitter<Real>& emitter, const Real& tolerance, int threads,
                                   const Progress& progress);

template <class Real>
FluxSum<Real> sum_fluxes(const Emitter<Real>& emitter, const Real& tolerance, int threads, const Progress& progress) {
  if constexpr (Precompiled<Real>)
    return precompiled_flux_sum(emitter, tolerance, threads, progress);
  else
    return {emitter, tolerance, threads, progress};
}

/// Far from the largest, most modes are below rounding. So only the first is named, among all copies of this.
class CancellationWarning {
 public:
  template <class Real>
  void check(const ParticleLabel& label, const Complex<Real>& amplitude, const Real& error,
             const ParticleOptions& options) const {
    const double allowed = options.tolerance.value_or(few_digits);
    if (error <= allowed * Real(abs(amplitude)) || !options.warn || is_given_->exchange(true)) return;
    warn(options.warn, "an amplitude of l = ", label.l, ", m = ", label.m, ", k = ", label.k, ", n = ", label.n,
         " has a relative error above ", allowed,
         ", since it nearly cancels over the orbit. Use a wider Real, or more samples of a worldline, unless it is too "
         "small to matter. Of later modes only their errors will say so");
  }

 private:
  std::shared_ptr<std::atomic<bool>> is_given_ = std::make_shared<std::atomic<bool>>(false);
};

}  // namespace detail

/// Immutable, cheap to copy, and threads can share it.
template <RealNumber Real>
class Particle {
 public:
  /// A mass at s = +-2, an electric charge at s = +-1, and a scalar charge at s = 0.
  template <detail::OrbitOf<Real> Orbit>
  Particle(const Orbit& orbit, detail::WholeNumber s)
      : emitter_(detail::make_emitter<Real>(orbit, detail::usual_source(s), {})) {}

  /// Any master source that is linear in `matter`: a SymmetricField for T_ab, a VectorField for the current, or a
  /// Field<0, 0> for the density. `values` gives the source's constants and radial functions.
  template <detail::OrbitOf<Real> Orbit, ghp::Weighted Source, detail::PointMatter Matter>
  Particle(const Orbit& orbit, const Source& source, const Matter& matter, const Inputs<Real>& values = {})
      : emitter_(detail::make_emitter<Real>(orbit, {source.graph(), detail::matter_components(matter), false},
                                            values.data())) {
    static_assert(Source::q == 0 && ghp::TeukolskySpin<Source::p / 2>,
                  "a master source has the GHP weight {2s,0} with |s| <= 2");
  }

  [[nodiscard]] int spin_weight() const { return emitter_->spin; }  ///< s
  [[nodiscard]] int spin() const { return spin_weight(); }          ///< its older name

  /// The mode at omega = m Omega_phi + k Omega_theta + n Omega_r.
  [[nodiscard]] ParticleMode<Real> mode(detail::WholeNumber l, detail::WholeNumber m, detail::WholeNumber k = 0,
                                        detail::WholeNumber n = 0, const ParticleOptions& options = {}) const {
    return mode(std::vector<ParticleLabel>{{l, m, k, n}}, {.tolerance = options.tolerance, .warn = options.warn})[0];
  }

  /// The same for many labels, on threads.
  [[nodiscard]] std::vector<ParticleMode<Real>> mode(const std::vector<ParticleLabel>& labels,
                                                     const ParticleOptions& options = {}) const {
    detail::require_range("the number of threads", options.threads, 0, limits::threads);
    for (const ParticleLabel& x : labels) {
      detail::require_range("k", x.k, -limits::orbit_harmonic, limits::orbit_harmonic);
      detail::require_range("n", x.n, -limits::orbit_harmonic, limits::orbit_harmonic);
    }
    const Real allowed = tolerance(options, 0);
    std::vector<ParticleMode<Real>> modes(labels.size());
    detail::for_each_chunk({0, labels.size()}, 1, options.threads, options.progress, [&](detail::Chunks& chunks) {
      for (IndexRange part; chunks.next(part);) modes[part.first] = emitter_->mode(labels[part.first], {allowed});
    });
    for (std::size_t k = 0; k < labels.size(); ++k) {
      const Amplitudes<Real>& z = modes[k].amplitudes;
      cancellation_.check<Real>(labels[k], z.infinity, z.infinity_error, options);
      cancellation_.check<Real>(labels[k], z.horizon, z.horizon_error, options);
    }
    return modes;
  }

  /// Summed over all modes.
  [[nodiscard]] Fluxes<Real> fluxes(const ParticleOptions& options = {}) const { return total(sum(options), options); }

  /// The same sum, with the modes that it took.
  [[nodiscard]] ParticleModes<Real> modes(const ParticleOptions& options = {}) const {
    const detail::FluxSum<Real> all = sum(options);
    ParticleModes<Real> result{{}, {}, total(all, options)};
    for (const auto& [label, mode] : all.modes()) {
      result.labels.push_back(label);
      result.modes.push_back(mode);
    }
    return result;
  }

 private:
  static constexpr double usual_tolerance = 1e-6;  // of a sum

  [[nodiscard]] detail::FluxSum<Real> sum(const ParticleOptions& options) const {
    detail::require_range("the number of threads", options.threads, 0, limits::threads);
    return detail::sum_fluxes(*emitter_, tolerance(options, usual_tolerance), options.threads, options.progress);
  }

  [[nodiscard]] Fluxes<Real> total(const detail::FluxSum<Real>& sum, const ParticleOptions& options) const {
    const Real allowed = tolerance(options, usual_tolerance);
    Fluxes<Real> total = sum.total();
    using std::abs;
    warn_of_resonance(sum, total.infinity.energy + abs(total.horizon.energy), allowed, options.warn);
    const Real error = total.infinity.energy_error + total.horizon.energy_error;
    if (error <= allowed * (total.infinity.energy + abs(total.horizon.energy))) return total;
    const std::string loss =
        detail::concatenate("the flux ", total.infinity.energy, " has the error ", detail::scientific(error, 2),
                            ", above the tolerance ", allowed, ": use a wider Real, or more samples of a worldline");
    detail::require<NotConverged>(total.infinity.energy <= error, loss);
    detail::warn(options.warn, loss, ". If it should vanish, all is well");
    return total;
  }

  /// Only an even difference in k counts, since the orbit is symmetric about the equator. At a = 0 none does.
  void warn_of_resonance(const detail::FluxSum<Real>& sum, const Real& flux, const Real& allowed,
                         const WarningHandler& warn) const {
    if (!emitter_->motions.is_radial || !emitter_->motions.is_polar || emitter_->kerr.a() == 0) return;
    const auto ratio = static_cast<double>(emitter_->frequencies.theta / emitter_->frequencies.r);
    for (int k = 2; k <= 64 && k * ratio < limits::orbit_harmonic; k += 2) {
      const int n = static_cast<int>(std::lround(k * ratio));
      if (std::abs(k * ratio - n) > 1e-6 * k) continue;
      if (const Real most = sum.interference(k, -n); most > allowed * flux)
        detail::warn(warn, "the orbit is on the resonance ", k, " Omega_theta = ", n,
                     " Omega_r, where modes interfere. The sum is the mean over the phases of the orbit, and one orbit "
                     "can differ from it by up to ",
                     detail::scientific(Real(most / flux), 1), " of it: a Worldline has its own");
      return;
    }
  }

  static Real tolerance(const ParticleOptions& options, double usual) {
    detail::require(options.tolerance.value_or(0.5) > 0 && options.tolerance.value_or(0.5) < 1, "the tolerance ",
                    options.tolerance.value_or(0), " must lie between 0 and 1");
    return std::max<Real>(options.tolerance.value_or(usual), 16 * detail::epsilon<Real>());
  }

  std::shared_ptr<const detail::Emitter<Real>> emitter_;
  detail::CancellationWarning cancellation_;
};

template <RealNumber Real, class... Rest>
Particle(const Geodesic<Real>&, const Rest&...) -> Particle<Real>;
template <RealNumber Real, class... Rest>
Particle(const Worldline<Real>&, const Rest&...) -> Particle<Real>;

}  // namespace teuksep

#ifndef TEUKSEP_COMPILED
#include "teuksep/orbits/particle-inl.hpp"
#endif
