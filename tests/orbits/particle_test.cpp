#include "support/pipeline.hpp"

namespace particle_test {
using namespace teuksep;
using namespace support;

template <class Real = double>
Geodesic<Real> orbit_of(const Row& row) {
  return {{1, row.real<Real>("a")}, row.real<Real>("p"), row.real<Real>("e"), row.real<Real>("x")};
}

TEST(Geodesic, HasThePublishedConstantsAndFrequencies) {
  SKIP_WITHOUT_REFERENCE();
  for (const Row& row : read_table(reference / "particle_orbits.csv")) {
    const Geodesic<double> orbit = orbit_of(row);
    const OrbitalFrequencies<double> mino = orbit.mino_frequencies();
    const OrbitalFrequencies<double> omega = orbit.frequencies();
    const std::map<std::string, double> ours{
        {"E", orbit.energy()},         {"Lz", orbit.angular_momentum()}, {"Q", orbit.carter()}, {"Omega_r", omega.r},
        {"Omega_theta", omega.theta},  {"Omega_phi", omega.phi},         {"Upsilon_t", mino.t}, {"Upsilon_r", mino.r},
        {"Upsilon_theta", mino.theta}, {"Upsilon_phi", mino.phi}};
    for (const auto& [name, value] : ours) {
      if (row.real(name) == 0 && name != "Q") continue;  // a motion that is absent
      EXPECT_LT(relative_error(value, row.real(name)), 1e-12) << name << ' ' << row.line;
    }
  }
}

// The velocity of the path, by differences, has unit norm and the stated constants.
TEST(Geodesic, FollowsTheEquationsOfMotion) {
  Random random(3);
  for (int trial = 0; trial < 100; ++trial) {
    const Kerr<double> kerr(1.5, 1.5 * random.real(-0.999, 0.999));
    const double a = kerr.a(), e = trial % 5 == 0 ? 0 : random.real(0, 0.9),
                 x = trial % 7 == 0 ? -1 : random.real(-1, 1);
    const Geodesic<double> orbit(kerr, separatrix(kerr, e, x) + std::pow(10, random.real(-2, 1.5)), e, x);
    const double time = random.real(-9, 9), step = 1e-6;
    const Event<double> at = orbit(time), after = orbit(time + step), before = orbit(time - step);
    const double sine = std::pow(std::sin(at.theta), 2), delta = kerr.delta(at.r), ring = at.r * at.r + a * a;
    const double p = orbit.energy() * ring - a * orbit.angular_momentum(),
                 b = orbit.angular_momentum() - a * orbit.energy() * sine;
    const auto rate = [&](double Event<double>::*part) { return (after.*part - before.*part) / (2 * step); };
    EXPECT_NEAR(rate(&Event<double>::t) / (ring * p / delta + a * b), 1, 1e-6) << trial;
    EXPECT_NEAR(rate(&Event<double>::phi), a * p / delta + b / sine, 1e-5) << trial;
    const double k = std::pow(orbit.angular_momentum() - a * orbit.energy(), 2) + orbit.carter();
    EXPECT_NEAR((std::pow(rate(&Event<double>::r), 2) + delta * (at.r * at.r + k)) / (p * p), 1, 1e-7) << trial;
    EXPECT_NEAR((std::pow(rate(&Event<double>::theta), 2) + b * b / sine + a * a * (1 - sine)) / k, 1, 1e-7) << trial;
  }
}

TEST(Geodesic, RefusesWhatIsNotBound) {
  const Kerr<double> kerr(1, 0);
  EXPECT_NEAR(separatrix(kerr, 0.3, 0.2), 6.6, 1e-13);
  EXPECT_NEAR(separatrix(Kerr<double>(1, 0.9), 0, 1), 2.3208830417619, 1e-12);
  EXPECT_NEAR(separatrix(Kerr<double>(1, 0.9), 0, -1), 8.7173522796065, 1e-12);
  EXPECT_REFUSED("separatrix p = 7", Geodesic<double>(kerr, 6.9, 0.5, 1));
  EXPECT_REFUSED("separatrix p = 7", Geodesic<double>(kerr, -1, 0.5, 1));
  EXPECT_REFUSED("separatrix, which ends at p = 8", Geodesic<double>(kerr, 20, 1.2, 1));
  EXPECT_REFUSED("x = 30", Geodesic<double>(kerr, 20, 0, 30));
  EXPECT_REFUSED("e = -0.1", Geodesic<double>(kerr, 20, -0.1, 1));
}

TEST(Particle, HasTheModesOfPybhpt) {
  SKIP_WITHOUT_REFERENCE();
  std::map<int, Row> orbits;
  for (const Row& row : read_table(reference / "particle_orbits.csv")) orbits[row.integer("orbit")] = row;
  for (const Row& row : read_table(reference / "particle_modes.csv")) {
    const Geodesic<double> orbit = orbit_of(orbits.at(row.integer("orbit")));
    const int s = row.integer("s"), l = row.integer("l"), m = row.integer("m");
    const ParticleMode<double> mode = Particle(orbit, s).mode(l, m, row.integer("k"), row.integer("n"));
    const Radial<double> radial(orbit.kerr(), s, l, m, mode.omega);
    for (const auto& [name, value] :
         std::map<std::string, C>{{"Zinf", mode.amplitudes.infinity},
                                  {"Zhor", mode.amplitudes.horizon},
                                  {"psi_in", mode.amplitudes.horizon * radial.in(row.real("r_in"))},
                                  {"psi_out", mode.amplitudes.infinity * radial.up(row.real("r_out"))}})
      EXPECT_LT(relative_error(value, row.complex(name)), 1e-10) << name << ' ' << row.line;
    for (const auto& [name, value] : std::map<std::string, double>{{"omega", mode.omega},
                                                                   {"lambda", mode.lambda},
                                                                   {"Edot_inf", mode.fluxes.infinity.energy},
                                                                   {"Edot_hor", mode.fluxes.horizon.energy},
                                                                   {"Ldot_inf", mode.fluxes.infinity.angular_momentum},
                                                                   {"Ldot_hor", mode.fluxes.horizon.angular_momentum}})
      EXPECT_LT(relative_error(value, row.real(name)), 1e-10) << name << ' ' << row.line;
  }
}

TEST(Particle, HasTheAmplitudesOfTheToolkit) {
  SKIP_WITHOUT_REFERENCE();
  std::ifstream file(reference / "particle_toolkit.csv");
  std::stringstream table;
  for (std::string line; std::getline(file, line);) table << line.substr(0, line.rfind(',')) << '\n';
  for (const Row& row : read_table(table)) {
    const int s = row.integer("s");
    const Amplitudes<double> z = Particle(orbit_of(row), s)
                                     .mode(row.integer("l"), row.integer("m"), row.integer("k"), row.integer("n"))
                                     .amplitudes;
    const double allowed = s == -2 && row.real("e") > 0 ? 1e-6 : 1e-10;  // the table's own digits
    const double sign = std::abs(s) == 1 ? -1 : 1;                       // ours is that of the swinging charge below
    EXPECT_LT(relative_error(sign * z.infinity, row.complex("Zinf")), allowed) << row.line;
    EXPECT_LT(relative_error(sign * z.horizon, row.complex("Zhor")), allowed) << row.line;
  }
}

TEST(Particle, BothSignsOfTheSpinGiveOneFlux) {
  for (const double x : {0.6, -0.3, 1e-4, 0.0}) {
    const Geodesic<double> orbit({1, 0.9}, 11, 0.4, x);
    for (const int s : {1, 2}) {
      const Fluxes<double> plus = Particle(orbit, s).mode(3, -1, 2, 1).fluxes;
      const Fluxes<double> minus = Particle(orbit, -s).mode(3, -1, 2, 1).fluxes;
      EXPECT_NEAR(plus.infinity.energy / minus.infinity.energy, 1, 1e-11) << s << ' ' << x;
      EXPECT_NEAR(plus.horizon.carter / minus.horizon.carter, 1, 1e-11) << s << ' ' << x;
    }
  }
}

TEST(Particle, DoubleAgreesWithFiftyDigits) {
  const auto check = [](double a, double p, double e, double x, int s, int l, int m, int k, int n) {
    const Amplitudes<double> z = Particle(Geodesic<double>({1, a}, p, e, x), s).mode(l, m, k, n).amplitudes;
    const Amplitudes<Mp50> exact =
        Particle(Geodesic<Mp50>({1, a}, p, e, x), s).mode(l, m, k, n, {.tolerance = 1e-20}).amplitudes;
    const double error = size<Complex<Mp50>>(detail::to_complex<Mp50>(z.infinity) - exact.infinity);
    EXPECT_LT(error, std::min(z.infinity_error, 1e-11 * size(exact.infinity))) << p;
    EXPECT_LT(relative_error(detail::to_complex<Mp50>(z.horizon), exact.horizon), 1e-11) << p;
  };
  check(0.9, 6, 0.5, 0.5, -2, 3, 2, -1, 3);
  check(0.99, 5, 0.8, 1, 2, 2, 2, 0, 30);
  check(0.5, 1000, 0.1, -0.01, 1, 1, 0, 1, 0);
  check(0.999, 1.25, 0, 1, -2, 40, 40, 0, 0);
}

// In Schwarzschild an inclined orbit is an equatorial one that is turned, and L^2 + Q is its angular momentum squared.
TEST(Particle, TotalFluxesDoNotDependOnThePlane) {
  const Kerr<double> kerr(1, 0);
  const Geodesic<double> flat(kerr, 25, 0.2, 1);
  const Geodesic<double> tilted(kerr, 25, 0.2, -0.6);
  std::size_t calls = 0;
  const Fluxes<double> exact = Particle(flat, -2).fluxes({.tolerance = 1e-9});
  const Fluxes<double> found =
      Particle(tilted, -2).fluxes({.tolerance = 1e-5, .progress = [&](std::size_t done, std::size_t total) {
                                     return ++calls > 0 && done <= total;
                                   }});
  EXPECT_GT(calls, 10);
  EXPECT_LT(std::abs(found.infinity.energy - exact.infinity.energy), found.infinity.energy_error);
  EXPECT_NEAR(found.horizon.energy / exact.horizon.energy, 1, 1e-5);
  EXPECT_NEAR(found.infinity.angular_momentum / exact.infinity.angular_momentum, -0.6, 1e-5);
  EXPECT_NEAR(found.infinity.carter / (2 * flat.angular_momentum() * exact.infinity.angular_momentum), 0.64, 1e-5);
  EXPECT_EQ(Particle(flat, 0).fluxes({.threads = 1}).horizon.energy,
            Particle(flat, 0).fluxes({.threads = 2}).horizon.energy);
  EXPECT_THROW(
      static_cast<void>(Particle(flat, 0).fluxes({.progress = [](std::size_t, std::size_t) { return false; }})),
      Cancelled);
}

// Radiation keeps a spherical orbit spherical (Kennefick and Ori), which ties the three fluxes together.
TEST(Particle, TheCarterFluxKeepsAnOrbitSpherical) {
  const Geodesic<double> orbit({1, 0.9}, 6, 0, 0.5);
  const Flux<double> flux = Particle(orbit, -2).mode(3, 1, 2).fluxes.infinity;
  const double a = 0.9, r = 6, p = orbit.energy() * (r * r + a * a) - a * orbit.angular_momentum();
  const double k_rate =
      2 * (orbit.angular_momentum() - a * orbit.energy()) * (flux.angular_momentum - a * flux.energy) + flux.carter;
  EXPECT_NEAR(2 * p * (flux.energy * (r * r + a * a) - a * flux.angular_momentum) / (orbit.kerr().delta(r) * k_rate), 1,
              1e-12);
}

TEST(Particle, TakesAnyLinearSource) {
  using namespace ghp;
  const Geodesic<double> orbit({1, 0.7}, 8, 0.3, 0.8);
  const SymmetricField t("T");
  const Constant c("c");
  Inputs<double> values;
  values.set(c, 3);
  // The trace of T is minus the density, and T is its own conjugate.
  const Expression<0, 0> trace = Tensor<2>(bar(t))("aa").scalar();
  const Particle<double> scalar(orbit, c * master_source<0>(trace), t, values);
  EXPECT_LT(relative_error(scalar.mode(2, 1, 1, 1).amplitudes.horizon,
                           -3.0 * Particle(orbit, 0).mode(2, 1, 1, 1).amplitudes.horizon),
            1e-12);
  // The master operator on anything confined radiates nothing, at any order in the derivatives.
  const Amplitudes<double> silent =
      Particle(orbit, master_operator<-2>()(master_source<-2>(t)), t).mode(2, 2, 0, 1, {.warn = {}}).amplitudes;
  EXPECT_LT(size(silent.infinity), 1e-12 * size(Particle(orbit, -2).mode(2, 2, 0, 1).amplitudes.infinity));
  EXPECT_REFUSED("must be linear", Particle(orbit, t.ll * t.nn, t));
  EXPECT_REFUSED("no component of its matter", Particle(orbit, Field<0, 0>("f"), t));
}

std::vector<Event<double>> sampled(const Geodesic<double>& orbit, int count) {
  std::vector<Event<double>> events;
  for (int k = 0; k <= count; ++k)
    events.push_back(orbit(2 * std::numbers::pi * k / (count * orbit.mino_frequencies().r)));
  return events;
}

TEST(Worldline, OfAGeodesicGivesItsModes) {
  const Geodesic<double> orbit({1, 0.9}, 7, 0.4, 1);
  const C exact = Particle(orbit, -2).mode(2, 2, 0, 3).amplitudes.infinity;
  for (const int count : {24, 31, 101}) {
    const Amplitudes<double> z =
        Particle(Worldline<double>(orbit.kerr(), sampled(orbit, count)), -2).mode(2, 2, 0, 3, {.warn = {}}).amplitudes;
    EXPECT_LT(size(z.infinity - exact), count < 100 ? z.infinity_error : 1e-12 * size(exact)) << count;
  }
  std::vector<Event<double>> events = sampled(orbit, 32);
  EXPECT_TRUE(throws<NotConverged>(
      [&] { return Particle(Worldline<double>(orbit.kerr(), events), 0).mode(2, 2, 0, 20); }, "32 samples"));
  events.pop_back();
  EXPECT_REFUSED("must repeat r and theta", Worldline<double>(orbit.kerr(), events));
}

// Larmor's formula, for a slow charge that swings through the equator far from the hole.
TEST(Worldline, ASwingingChargeRadiatesAsInFlatSpace) {
  const double omega = 1e-3, height = 0.5, r = 100;
  std::vector<Event<double>> events;
  for (int k = 0; k <= 32; ++k)
    events.push_back({k * std::numbers::pi / (16 * omega), r,
                      std::numbers::pi / 2 + height / r * std::sin(k * std::numbers::pi / 16), 0});
  const Particle<double> charge(Worldline<double>({1e-4, 0}, events), -1);
  EXPECT_NEAR(charge.fluxes({.tolerance = 1e-4}).infinity.energy / (std::pow(height * omega * omega, 2) / 3), 1, 2e-4);
  // phi_2 = E_theta / sqrt(2), with E_theta = sin(theta) (d2z/dt2) / r for a positive charge.
  const C dipole(0, -height * omega * omega * std::sqrt(std::numbers::pi / 3));
  EXPECT_LT(relative_error(charge.mode(1, 0, 0, 1).amplitudes.infinity, dipole), 0.01);
}

TEST(Particle, GivesTheModesOfASumAndOfAList) {
  const Geodesic<double> orbit({1, 0.7}, 20, 0.1, 0.9);
  const Particle<double> particle(orbit, -2);
  const ParticleModes<double> taken = particle.modes({.tolerance = 1e-2});
  EXPECT_TRUE(std::is_sorted(taken.labels.begin(), taken.labels.end()));
  const std::vector<ParticleMode<double>> exact = particle.mode(taken.labels, {.threads = 2, .warn = {}});
  double energy = 0;
  for (std::size_t k = 0; k < exact.size(); ++k) {
    const Amplitudes<double>& z = taken.modes[k].amplitudes;
    EXPECT_LE(abs(z.infinity - exact[k].amplitudes.infinity),
              3 * (z.infinity_error + exact[k].amplitudes.infinity_error));
    energy += taken.modes[k].fluxes.infinity.energy;
  }
  EXPECT_NEAR(energy / taken.total.infinity.energy, 1, 1e-13);
}

// transform_ELQ_fluxes_to_pex of pybhpt 0.9.11 (Nasipak).
TEST(ShapeRates, AreThoseOfPybhpt) {
  const Fluxes<double> fluxes{{.energy = 1e-4, .angular_momentum = 2e-3}, {.carter = 5e-3}};
  const ShapeRates<double> rates = shape_rates(Geodesic<double>({1, 0.9}, 8, 0.3, 0.6), fluxes);
  EXPECT_LT(relative_error(rates.p, -0.013794449934211639), 1e-12);
  EXPECT_LT(relative_error(rates.e, -0.0006883070491720298), 1e-12);
  EXPECT_LT(relative_error(rates.x, -0.00024686993949266214), 1e-12);
}

}  // namespace particle_test
