#include "support/support.hpp"
#include "teuksep/teuksep.hpp"

namespace field_test {

using namespace teuksep;
using namespace teuksep::ghp;
using support::C;
using support::commented_table;

const SymmetricField h{"h"};

/// c1 to c10 of Dolan, Durkan, Kavanagh and Wardell, each with the power of r that it goes as.
std::vector<std::pair<Modes<double>, int>> components(const ParticleField<double>& field,
                                                      const std::vector<double>& radii) {
  Inputs<double> inputs(Frame{Coordinates::boyer_lindquist});
  add_particle_field(inputs, h, field);
  std::vector<std::pair<Modes<double>, int>> all;
  const auto add = [&](const auto& c, int power) {
    all.emplace_back(
        decompose_source(c, field.orbit().kerr(), inputs, radii, {.l_max = 6, .basis = Basis::spherical, .warn = {}}),
        power);
  };
  const auto sigma2 = pow<2>(kerr_sigma);
  add(h.ll, 0);
  add(4 * sigma2 * h.nn / pow<2>(kerr_delta), 0);
  add(2 * pow<2>(bar(zeta)) * h.mm, 2);
  add(2 * pow<2>(zeta) * h.mbmb, 2);
  add(sqrt2 * pow<2>(bar(zeta)) * h.lm, 2);
  add(sqrt2 * pow<2>(zeta) * h.lmb, 2);
  add(-2 * sqrt2 * sigma2 * h.nm / kerr_delta, 2);
  add(-2 * sqrt2 * sigma2 * h.nmb / kerr_delta, 2);
  add(-2 * sigma2 * h.ln, 4);
  add(h("aa").scalar(), 0);
  return all;
}

TEST(LorenzField, HasTheModesOfTheTable) {
  const std::vector<support::Row> table = commented_table(support::data / "lorenz_modes.csv");
  const std::vector<double> radii{3, 10, 30};
  for (const double a : {0.0, 0.6}) {
    const Geodesic<double> orbit({1, a}, 10, 0, 1);
    const ParticleField field(orbit, 2, 6, {.tolerance = 1e-11});
    const auto all = components(field, radii);
    std::map<std::pair<int, double>, std::array<double, 2>> sizes;  // of the values and of the differences
    for (const support::Row& row : table) {
      if (row.real("a") != a) continue;
      const int l = row.integer("l");
      const int m = row.integer("m");
      for (int k = 0; k < 10; ++k) {
        const auto& [modes, power] = all[k];
        const C exact = row.complex("c" + std::to_string(k + 1));
        const C own = l < modes.l_min(m)
                          ? C()
                          : modes.at(l, m, m * orbit.frequencies().phi)[detail::index_in(radii, row.real("r"))];
        std::array<double, 2>& most = sizes[{m, row.real("r")}];
        most = {std::max(most[0], abs(exact) / std::pow(row.real("r"), power)),
                std::max(most[1], abs(own - exact) / std::pow(row.real("r"), power))};
      }
    }
    EXPECT_EQ(sizes.size(), 9);
    for (const auto& [where, most] : sizes)
      EXPECT_LT(most[1], 1e-9 * most[0]) << "m = " << where.first << ", r = " << where.second;
  }
}

TEST(LorenzField, HasTheJumpsOfTheTable) {
  using namespace teuksep::detail;
  std::map<std::array<double, 3>, std::vector<support::Row>> cases;
  for (const support::Row& row : commented_table(support::data / "lorenz_jumps.csv"))
    cases[{row.real("a"), row.real("r0"), row.real("m")}].push_back(row);
  for (const auto& [label, rows] : cases) {
    const int m = static_cast<int>(label[2]);
    const CircularMass<double> mass(label[0], label[1], 1);
    const Potentials<double> potentials(mass.kerr, m * mass.omega, {m, 16});
    const PartsOfPotentials<double> parts(potentials.steps(1));
    const OrbitJumps<double> found(mass, potentials, parts, parts);
    EXPECT_LT(found.error(6), 1e-9);
    const std::vector<Series<double>> spherical = BandedOperator<double>(potentials.mixing, 4)(
        {found.jumps[0][0], found.jumps[1][0], found.jumps[2][0], found.jumps[2][1]}, {mass.r, 1});
    const Taylor<double> turn = conversion_factor<double>(mass.kerr, {}, {Coordinates::boyer_lindquist},
                                                          {m, m * mass.omega}, 0, Taylor<double>::variable(mass.r, 1));
    for (const support::Row& row : rows) {
      const int l = row.integer("l");
      double largest = 0;
      double worst = 0;
      for (int k = 0; k < 4; ++k) {
        const int s = std::min(k - 2, 0);
        if (l < -s) continue;
        const SpheroidalHarmonic<double> harmonic(s, l, m, mass.kerr.a() * m * mass.omega);
        Taylor<double> jump(0, 1);
        for (int j = lowest_l(s, m); j <= 16; ++j)
          for (int n = 0; n < 2; ++n) jump[n] += harmonic.mixing(j) * join(spherical[k].get(n, j - m));
        jump *= turn * (s == 0 ? 2 : 1);  // of H and kappa only half is held
        const std::string name = std::array{"P", "phi", "H", "kappa"}[k];
        const std::array exact{k == 2 ? C() : row.complex(name), row.complex("d" + name)};
        for (int n = 0; n < 2; ++n)
          largest = std::max(largest, abs(exact[n])), worst = std::max(worst, abs(jump[n] - exact[n]));
      }
      EXPECT_LT(worst, 1e-9 * largest) << row.line;
    }
  }
}

// Just inside the orbit, its l = 6 differs from lorenz_modes.csv by 5.7e-3 of the largest component.
TEST(LorenzField, AgreesWithDolansSample) {
  SKIP_WITHOUT_REFERENCE();
  const Geodesic<double> orbit({1, 0.6}, 10, 0, 1);
  const std::vector<double> radii{2, 5, 9.75, 10.25, 20, 60};
  const auto all = components(ParticleField(orbit, 2, 6, {.tolerance = 1e-9}), radii);
  std::map<std::array<int, 2>, double> worst;  // by l and m
  std::map<int, double> largest;               // by l
  for (const support::Row& row : support::read_table(support::reference / "kerr_lorenz_h1.csv")) {
    const std::size_t index = detail::index_in(radii, row.real("r"));
    const int l = row.integer("l");
    const int m = row.integer("m");
    for (int k = 0; k < 10 && l <= 6; ++k) {
      const C exact = row.complex("c" + std::to_string(k + 1));
      largest[l] = std::max(largest[l], abs(exact));
      if (index == radii.size()) continue;
      const Modes<double>& modes = all[k].first;
      const C own = l < modes.l_min(m) ? C() : modes.at(l, m, m * orbit.frequencies().phi)[index];
      worst[{l, m}] = std::max(worst[{l, m}], abs(own - exact));
    }
  }
  for (const auto& [lm, miss] : worst)
    EXPECT_LT(miss, (lm[0] <= lm[1] + 1 ? 5e-6 : 6e-3) * largest[lm[0]]) << "l = " << lm[0] << ", m = " << lm[1];
  EXPECT_EQ(worst.size(), 11);
}

// The slow twin of the separated modes.
TEST(CoupledSolver, GivesTheSeparatedMode) {
  using namespace teuksep::detail;
  using Problem = CoupledProblem<double>;
  const int m = 2;
  const CircularMass<double> mass(0.3, 6, 1);
  const Frequency<double> frequency{m, m * mass.omega};
  Problem problem{.degrees = {m, 7},
                  .equations = {},
                  .fields = Part::count,
                  .unknowns = {},
                  .junction = {},
                  .edges = {mass.kerr.outer_horizon(), 3.4, 6, 11, 24, 80, std::numeric_limits<double>::infinity()},
                  .join = 2,
                  .points = 20};
  for (int side = 0; side < 2; ++side)
    problem.equations[side] =
        diagonals_of(lower_operator(parts_of(lorenz_operator(tensor_of(part_fields()))), part_fields(), side == 0),
                     mass.kerr, m * mass.omega, problem.degrees);
  for (int l = m; l <= problem.degrees.last; ++l) {
    for (int part = 0; part < Part::stored; ++part) {
      const int s = metric_parts[part].weight().spin();
      for (const Split<double>& unit : {Split<double>{1, 0}, Split<double>{0, 1}}) {
        Problem::Unknown x{l, {{part, unit}}, {metric_parts[part].dimension(), metric_parts[part].dimension() - 1}};
        if (s != 0) x.shares.push_back({part + 3, unit.times(parity(s + l + m))});
        if (s != 0 || (l + m) % 2 == 0) problem.unknowns.push_back(x);
      }
    }
  }
  const Taylor<double> r = Taylor<double>::variable(mass.r, 1);
  problem.junction = [&](int part, int l) {
    const Weight weight = metric_parts[part].weight();
    const Taylor<double> turn = conversion_factor(mass.kerr, {Coordinates::ingoing}, {}, frequency, 0, r) *
                                pow(mass.kerr.delta(r) / -2, -weight.boost());
    const C kink = conversion_factor(mass.kerr, {Coordinates::boyer_lindquist}, {}, frequency, 0, mass.r) *
                   join(mass.kink(part)) * on_equator<double>(weight.spin(), m, l)[l];
    return Problem::Junction{{{{}, split<double>(kink)}}, {split<double>(turn[0]), split<double>(turn[1])}};
  };
  const CoupledSolution<double> twin(problem, 1e-9);

  Inputs<double> inputs;
  add_particle_field(inputs, h, ParticleField(Geodesic<double>::circular(mass.kerr, 6), 2, 3, {.tolerance = 1e-9}));
  const auto check = [&](const auto& expression, int part) {
    const Modes<double> own =
        decompose_source(expression, mass.kerr, inputs, {8}, {.l_max = 2, .basis = Basis::spherical, .warn = {}});
    EXPECT_LT(support::relative_error(join(twin.at(2, 8, 0)[0][part][0]), own.at(2, m, frequency.omega)[0]), 1e-7)
        << part;
  };
  check(h.ll, Part::ll);
  check(pow<2>(kerr_sigma) * h.nm, Part::nm);
  check(pow<2>(zeta) * h.mbmb, Part::mbmb);
}

TEST(CoupledSolver, TakesAnExtendedSource) {
  using namespace teuksep::detail;
  const Kerr<double> kerr(1, 0.7);
  const Field<0, 0> phi{"phi"};
  const Field<0, 0> known{"known"};
  const Degrees degrees{0, 6};
  const auto equation = diagonals_of(
      lower_operator({(wave_operator(phi) - wave_operator(known)).graph()}, {phi.graph(), known.graph()}, false), kerr,
      0.0, degrees);
  const auto [edges, join] = static_edges(kerr, 5.0, 6, 8);
  CoupledProblem<double> problem{
      degrees, {equation, equation}, 1, {}, [](int, int) { return CoupledProblem<double>::Junction{}; }, edges, join,
      24};
  for (int l = 0; l <= 6; l += 2) problem.unknowns.push_back({l, {{0, {1}}}, {0, -1}});
  problem.given = [](int, int, int derivative, double r) {
    return std::vector<Split<double>>{
        {}, {}, split<double>((1 / (1 + Taylor<double>::variable(r, 2))).derivative(derivative))};
  };
  const CoupledSolution<double> solution(problem, 1e-13);
  for (const std::size_t piece : {std::size_t{0}, join + 1}) {
    const double r = (edges[piece] + edges[piece + 1]) / 2;
    const auto found = solution.at(piece, r, 2);
    EXPECT_NEAR(found[0][0][2].re, 1 / (1 + r), 1e-11);
    EXPECT_NEAR(found[2][0][2].re, 2 / std::pow(1 + r, 3), 1e-10);
    EXPECT_NEAR(found[0][0][0].re, 0, 1e-11);
  }
}

TEST(ParticleField, InARadiationGaugeHasTheWavesOfItsParticle) {
  const Geodesic<double> orbit({1, 0.7}, 9, 0, 0.95);
  const Particle<double> particle(orbit, -2);
  for (const Gauge gauge : {Gauge::ingoing, Gauge::outgoing}) {
    Inputs<double> inputs(Frame{Coordinates::boyer_lindquist});
    add_particle_field(inputs, h, ParticleField(orbit, 2, 2, {.gauge = gauge, .tolerance = 1e-2}));
    const Modes<double> psi =
        decompose_source(pow<4>(zeta) * weyl_scalar<-2>(h), orbit.kerr(), inputs, {4, 20}, {.l_max = 2, .warn = {}});
    const ParticleMode<double> mode = particle.mode(2, 1, 1);
    const Radial<double> radial(orbit.kerr(), -2, 2, 1, mode.omega);
    EXPECT_LT(support::relative_error(psi.at(2, LatticePoint{1, 1, 0})[0], mode.amplitudes.horizon * radial.in(4)),
              1e-11);
    EXPECT_LT(support::relative_error(psi.at(2, LatticePoint{1, 1, 0})[1], mode.amplitudes.infinity * radial.up(20)),
              1e-11);
  }
}

TEST(ParticleField, RefusesWhatItCannotDo) {
  const Geodesic<double> eccentric({1, 0.5}, 10, 0.1, 1);
  const Geodesic<double> circle({1, 0.5}, 10, 0, 1);
  EXPECT_REFUSED("radiation gauges", ParticleField(eccentric, 2, 4));
  EXPECT_REFUSED("s = 1 must be 2", ParticleField(circle, 1, 4));
  EXPECT_REFUSED("l_max", ParticleField(circle, 2, 1));
  EXPECT_REFUSED("needs a = 0", ParticleField(circle, 2, 4, {.static_solution = StaticSolution::barack_sago}));
  const ParticleField charge(eccentric, 0, 1, {.tolerance = 1e-2});
  const Field<0, 0> phi{"phi"};
  Inputs<double> inputs;
  EXPECT_REFUSED("not a SymmetricField", add_particle_field(inputs, h, charge));
  EXPECT_FALSE(inputs.lattice());
  add_particle_field(inputs, phi, charge);
  EXPECT_REFUSED("unknown at r = 10", decompose_source(phi, eccentric.kerr(), inputs, {10}));
  EXPECT_REFUSED("lattice of the orbit", add_particle_field(inputs, phi, ParticleField(circle, 0, 0)));
}

TEST(AtTheParticle, TheFourVelocityIsTheTangent) {
  const Geodesic<double> orbit({1.3, 0.9}, 11, 0.4, -0.6);
  const Event<double> u = orbit.four_velocity(0.37);
  const Event<double> x = orbit(0.37);
  const Event<double> before = orbit(0.37 - 1e-5);
  const Event<double> after = orbit(0.37 + 1e-5);
  const double proper = 2e-5 * (x.r * x.r + 0.81 * std::pow(std::cos(x.theta), 2));
  for (double Event<double>::*part : {&Event<double>::t, &Event<double>::r, &Event<double>::theta, &Event<double>::phi})
    EXPECT_NEAR(u.*part, (after.*part - before.*part) / proper, 1e-8);
}

// dU of Dolan et al. (arXiv:1406.4890), and z1 of Nasipak (arXiv:2507.07746).
TEST(AtTheParticle, CitedRedshifts) {
  const Geodesic<double> circle({1, 0}, 20, 0, 1);
  const double exact = 0.055827718602493851 / std::pow(circle.four_velocity(0).t, 2);
  for (const Gauge gauge : {Gauge::outgoing, Gauge::lorenz}) {
    const Redshift<double> z = redshift(circle, {.gauge = gauge, .tolerance = 1e-9});
    EXPECT_NEAR(z.value, exact, z.error);
    EXPECT_LT(z.error, 1e-9 * exact);
  }
  EXPECT_NEAR(redshift(Geodesic<double>({1, 0.9}, 30.5, 0, 0.9)).value, 0.03083186597, 2e-8);
}

TEST(AtTheParticle, TheForceOnACharge) {
  const SelfForce<double> f = self_force(Geodesic<double>({1, 0.9}, 20, 0, 1), 0, {.tolerance = 1e-6});
  EXPECT_NEAR(f.t, 2.03980574937619038e-06, f.t_error);
  EXPECT_NEAR(f.r, -8.35474074946433126e-07, f.error);
  EXPECT_LT(f.error, 3e-12);
  EXPECT_REFUSED("circular equatorial", self_force(Geodesic<double>({1, 0.9}, 20, 0.1, 1), 0));
}

}  // namespace field_test
