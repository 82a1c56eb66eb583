// The redshift as a sum over l. It takes more l until it meets its tolerance, or its error stops falling.
#pragma once

#include "teuksep/orbits/particle.hpp"
#include "teuksep/self_force/lattice_search.hpp"
#include "teuksep/self_force/requests.hpp"
#include "teuksep/self_force/sums/circular_modes.hpp"
#include "teuksep/self_force/sums/orbit_means.hpp"

namespace teuksep {

/// dtau/dt = z0 + mass value, at fixed frequencies.
template <RealNumber Real>
struct Redshift {
  Real value = 0;         ///< z1
  Real error = 0;         ///< absolute
  int l_max = 0;          ///< the last l of the sum
  std::size_t modes = 0;  ///< how many (l, m, k, n) were computed, without their mirrors
};

namespace detail {

/// z1 is minus half the mean of u u h / u^t, for the regular h. The flat solution has changed the hole, which
/// c_M dg/dM + (a c_M + gamma c_J) dg/da undoes.
template <class Work>
Redshift<Work> lorenz_redshift(const CircularMass<Work>& mass, double tolerance, SelfForceOptions options) {
  const OrbitMeans<Work> means =
      orbit_means(Geodesic<Work>::circular({1, mass.omega < 0 ? Work(-mass.kerr.a()) : mass.kerr.a()}, mass.r), false);
  const Work spin = (mass.omega < 0 ? -1 : 1) * (mass.kerr.a() * mass.mass_share() + mass.gamma() * mass.spin_share());
  const Work hole = mass.mass_share() * means.by_mass + spin * means.by_spin;
  options.static_solution = StaticSolution::flat;
  Redshift<Work> best;
  raise_l_max(tolerance, [&](int l_max, double least) {
    std::vector<Summand<Work>> terms = mass_modes(mass, l_max, tolerance_of_modes(tolerance), options).value;
    for (Summand<Work>& x : terms) x = {x.value / mass.u_t - means.singular, x.error / mass.u_t};
    const RegularSum<Work> sum = regular_sum(terms, false);
    const auto error = static_cast<double>(sum.error / abs(Work(sum.value + hole)));
    if (!(error > least))
      best = {-(sum.value + hole) / 2, sum.error / 2, l_max, static_cast<std::size_t>((l_max + 1) * (l_max + 2) / 2)};
    return error;
  });
  return best;
}

/// The mean of u u h / u^t for one spheroidal l of the field outside the orbit, in either radiation gauge.
///
/// The reconstruction is the adjoint of the source, so the mean of a mode of h over the orbit is the integral that
/// gives the other amplitude. With the inversion of the angular Teukolsky-Starobinsky identity, a mode at s = -2 gives
///     -(8 / pi) Z_infinity Z_horizon W / ((-1)^(l + m + k) D + 12 i M omega),      D^2 = |C|^2 - 144 M^2 omega^2.
/// Its imaginary part is twice the flux over omega.
template <class Real>
Summand<Real> radiation_mode(const Geodesic<Real>& orbit, const Emitter<Real>& emitter, int l, const Real& least,
                             const SelfForceOptions& options, const Progress& progress, std::size_t& count) {
  struct Row {
    Real sum = 0, variance = 0;
    std::size_t modes = 0;
  };
  std::vector<Row> rows(l + 1);
  for_each_chunk({0, rows.size()}, 1, options.threads, progress, [&](Chunks& chunks) {
    for (IndexRange part; chunks.next(part);) {
      const int m = static_cast<int>(part.first);
      Row& row = rows[m];
      search_lattice(orbit, l, m, [&](int k, int n) {
        const EmittedMode<Real> x = emitter.mode({l, m, k, n}, {16 * epsilon<Real>()});
        const Real turn = 12 * orbit.kerr().mass() * x.omega;
        const Real squared = starobinsky_squared(orbit.kerr(), -2, m, x.omega, x.lambda);
        const Real scale = (m == 0 ? -8 : -16) / pi<Real>();  // with its mirror
        const Real term = scale *
                          (parity(l + m + k) * x.product.re * sqrt(Real(squared - turn * turn)) + x.product.im * turn) /
                          squared;
        const Real size = abs(scale) * sqrt(Real(x.product.norm() / squared));
        const Real error = abs(scale) * x.product_error / sqrt(squared);
        const bool matters = size > std::max(least, error);
        row.sum += term;
        row.variance += error * error + (matters || is_equatorial_circle(orbit) ? Real(0) : Real(size * size));
        ++row.modes;
        return matters;
      });
    }
  });
  Summand<Real> total;
  for (const Row& row : rows) total.value += row.sum, total.error += row.variance, count += row.modes;
  return {total.value, sqrt(total.error)};
}

/// Outside the orbit, h also holds E dg/dM + (L - a E) / M dg/da.
template <class Real>
Redshift<Real> radiation_redshift(const Geodesic<Real>& orbit, double tolerance, const SelfForceOptions& options) {
  using Work = WorkingType<Real>;
  constexpr int first_fit = 9;
  constexpr int patience = 4;  // values of l that bring no gain, once their errors could be the cause
  const OrbitMeans<Real> means = orbit_means(orbit, true);
  const Real hole = orbit.energy() * means.by_mass + (orbit.angular_momentum() - orbit.kerr().a() * orbit.energy()) /
                                                         orbit.kerr().mass() * means.by_spin;
  const Real rounding = 16 * epsilon<Real>() * means.singular;
  const Real least = std::max<Real>(1e-6 * tolerance * means.singular, rounding / 64);
  const auto emitter = make_emitter<Real>(orbit, usual_source(-2), {});
  std::vector<Summand<Work>> terms(2, {Work(-means.singular), Work(rounding)});
  Redshift<Real> best{.error = std::numeric_limits<Real>::infinity()};
  std::size_t count = 0;
  for (int l = 2, idle = 0; l <= limits::field_l && idle < patience; ++l) {
    const Progress progress = [&](std::size_t, std::size_t) {
      return !options.progress || options.progress(l, std::max(l + 2, 20));
    };
    const Summand<Real> mode = radiation_mode(orbit, *emitter, l, least, options, progress, count);
    terms.push_back({Work(mode.value) - Work(means.singular), Work(mode.error + rounding)});
    if (l < first_fit) continue;
    const RegularSum<Work> sum = regular_sum(terms, false);
    const Redshift<Real> next{-(static_cast<Real>(sum.value) + hole) / 2, static_cast<Real>(sum.error / 2), l};
    // Fits can agree by chance, while the terms have not yet taken their final form.
    best.error = std::max<Real>(best.error, abs(Real(next.value - best.value)) - next.error / 2);
    idle = next.error < best.error ? 0 : idle + (100 * sum.noise > sum.error ? 1 : 0);
    if (next.error < best.error) best = next;
    if (best.error <= tolerance * abs(best.value)) break;
  }
  report(options.progress, terms.size(), terms.size());
  best.modes = count;
  return best;
}

template <class Real>
Redshift<Real> find_redshift(const Geodesic<Real>& orbit, const SelfForceOptions& options) {
  using Work = WorkingType<Real>;
  require_valid(options);
  const bool is_lorenz = options.gauge == Gauge::lorenz;
  // With no spin, every plane is the equator.
  if (!is_lorenz && orbit.kerr().a() == 0 && abs(orbit.x()) < 1)
    return find_redshift(Geodesic<Real>(orbit.kerr(), orbit.p(), orbit.e(), 1), options);
  warn_of_unused_gauge(options, true);
  if (!is_lorenz && !is_equatorial_circle(orbit))
    return radiation_redshift(orbit, options.tolerance.value_or(1e-7), options);
  const CircularMass<Work> mass = circular_mass(orbit);
  const Redshift<Work> z =
      is_lorenz ? lorenz_redshift(mass, options.tolerance.value_or(1e-9), options)
                : radiation_redshift(
                      Geodesic<Work>::circular({1, orbit.x() < 0 ? Work(-mass.kerr.a()) : mass.kerr.a()}, mass.r),
                      options.tolerance.value_or(1e-13), options);
  const Real value = static_cast<Real>(z.value) / orbit.kerr().mass();
  return {value, static_cast<Real>(z.error) / orbit.kerr().mass() + epsilon<Real>() * abs(value), z.l_max, z.modes};
}

template <class Real>
Redshift<Real> precompiled_redshift(const Geodesic<Real>& orbit, const SelfForceOptions& options);

}  // namespace detail
}  // namespace teuksep
