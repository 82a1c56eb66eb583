#include "support/pipeline.hpp"

namespace hertz_test {
using namespace teuksep;
using namespace support;

TEST(HertzPotential, IsTwiceThatOfPybhpt) {
  SKIP_WITHOUT_REFERENCE();
  const Geodesic<double> orbit({1, 0.9}, 10, 0, 1);
  const std::map<std::string, HertzPotential<double>> potentials{{"irg", {orbit, RadiationGauge::ingoing}},
                                                                 {"org", {orbit, RadiationGauge::outgoing}}};
  const std::array particles{Particle(orbit, 2), Particle(orbit, -2)};
  std::ifstream file(reference / "particle_hertz.txt");
  int count = 0;
  for (std::string line; std::getline(file, line);) {
    std::istringstream in(line);
    std::string name;
    int l = 0, m = 0;
    double r = 0;
    if (!(in >> name >> l >> m >> r)) continue;
    const auto mode = [&] {
      if (potentials.contains(name))
        return C(0.5) * (r < 10 ? potentials.at(name).inside(l, m) : potentials.at(name).outside(l, m));
      const Particle<double>& particle = particles.at(name == "psi0" ? 0 : 1);
      const ParticleMode<double> x = particle.mode(l, m);
      const Radial<double> radial(orbit.kerr(), particle.spin_weight(), l, m, x.omega);
      return r < 10 ? x.amplitudes.horizon * radial.in() : x.amplitudes.infinity * radial.up();
    }();
    const Taylor<double> f = mode(Taylor<double>::variable(r, 6));
    double scale = 0;
    int k = 0;
    for (double re = 0, im = 0; in >> re >> im; ++k) {
      scale = std::max(scale * k / r, size(C(re, im)));
      EXPECT_LT(size(f.derivative(k) - C(re, im)), (k < 5 ? 1e-12 : 1e-11) * scale)
          << name << ' ' << l << ' ' << m << ' ' << r << ' ' << k;
    }
    count += k > 0 ? 1 : 0;
  }
  EXPECT_EQ(count, 252);
}

template <int Spin>
void check_metric(const Geodesic<double>& orbit, int l, int m, int k, int n) {
  using namespace ghp;
  const HertzPotential<double> hertz(orbit, Spin < 0 ? RadiationGauge::ingoing : RadiationGauge::outgoing);
  const Field<2 * Spin, 0> potential("Psi");
  const Tensor<2> h = reconstructed_metric(potential) + bar(reconstructed_metric(potential));
  const Tensor<2> einstein = linear_einstein(h);
  for (const bool is_inside : {true, false}) {
    const double r = is_inside ? 0.8 * orbit.periapsis() : 1.5 * orbit.apoapsis();
    Inputs<double> inputs({Coordinates::boyer_lindquist});
    for (const int sign : {1, -1})
      if (sign > 0 || m != 0 || k != 0 || n != 0)
        add_hertz_mode(
            inputs, potential,
            is_inside ? hertz.inside(l, sign * m, sign * k, sign * n) : hertz.outside(l, sign * m, sign * k, sign * n));
    const double omega = Particle(orbit, 0).mode(l, m, k, n, {.warn = {}}).omega;
    const auto value = [&](const auto& source) {
      const Modes<double> modes = decompose_source(source, orbit.kerr(), inputs, {r}, {.l_max = l, .warn = {}});
      return modes.contains(m, omega) ? modes.at(l, m, omega)[0] : C();
    };
    const auto teukolsky = [&](int s) {
      const Amplitudes<double> z = Particle(orbit, s).mode(l, m, k, n).amplitudes;
      const Radial<double> radial(orbit.kerr(), s, l, m, omega);
      return is_inside ? z.horizon * radial.in(r) : z.infinity * radial.up(r);
    };
    EXPECT_LT(relative_error(value(weyl_scalar<2>(h)), teukolsky(2)), 1e-10) << Spin << is_inside << m;
    EXPECT_LT(relative_error(value(pow<4>(zeta) * weyl_scalar<-2>(h)), teukolsky(-2)), 1e-10) << Spin << is_inside << m;
    const double scale = size(value(h(leg::m, leg::m))) / (r * r);
    for (const C x : {value(einstein(leg::l, leg::l)), value(einstein(leg::l, leg::n)), value(einstein(leg::l, leg::m)),
                      value(einstein(leg::n, leg::n)), value(einstein(leg::n, leg::m)), value(einstein(leg::m, leg::m)),
                      value(einstein(leg::m, leg::mb))})
      EXPECT_LT(size(x), 1e-10 * scale) << Spin << is_inside << m;
  }
}

TEST(HertzPotential, GivesAVacuumMetricWithTheRightWeylScalars) {
  const Geodesic<double> orbit({1, 0.9}, 6, 0.5, 0.5);
  check_metric<-2>(orbit, 3, 1, -1, 2);
  check_metric<2>(orbit, 3, 1, -1, 2);
  check_metric<-2>(orbit, 2, 0, 0, 0);
  check_metric<2>({{1, 0.5}, 12, 0.2, -0.7}, 3, 0, 0, 0);
}

TEST(HertzPotential, OneFieldHoldsBothSides) {
  const Geodesic<double> orbit({1, 0.9}, 8, 0.2, 1);
  const HertzPotential<double> hertz(orbit, RadiationGauge::outgoing);
  const ghp::Field<4, 0> potential("Psi");
  const auto source = ghp::thorn(potential) * bar(potential);
  for (const bool has_chart : {false, true}) {
    std::array<Inputs<double>, 3> inputs;  // inside, outside and both
    for (Inputs<double>& x : inputs)
      if (has_chart)
        x.set_chart(
            {Slicing<double>::hyperboloidal(orbit.kerr()), RadialCoordinate<double>::inverse(), {{"Psi", 1}}, 2});
    for (const int m : {1, 2}) {
      add_hertz_mode(inputs[0], potential, hertz.inside(2, m, 0, 1));
      add_hertz_mode(inputs[1], potential, hertz.outside(2, m, 0, 1));
      for (const RadialMode<double>& side : hertz.sides(2, m, 0, 1)) add_hertz_mode(inputs[2], potential, side);
    }
    std::vector<double> radii{1.5, 30, 4, 6.6, orbit.apoapsis(), 5};
    if (has_chart) radii.push_back(std::numeric_limits<double>::infinity());
    const Modes<double> both = decompose_source(source, orbit.kerr(), inputs[2], radii);
    for (std::size_t k = 0; k < radii.size(); ++k) {
      const Modes<double> own = decompose_source(source, orbit.kerr(), inputs[radii[k] < 8 ? 0 : 1], {radii[k]});
      for (const Frequency<double>& x : own.frequencies())
        EXPECT_LT(relative_error(both.at(4, x.m, x.omega)[k], own.at(4, x.m, x.omega)[0]), 1e-12) << radii[k];
    }
    EXPECT_REFUSED("Psi is unknown at r = 8", decompose_source(source, orbit.kerr(), inputs[2], {5.0, 8.0}));
  }
  EXPECT_REFUSED("r = 12 must lie in the range of the mode", hertz.sides(2, 2)[0].mirror()(12.0));
  EXPECT_REFUSED("must not be empty", hertz.sides(2, 2)[0].above(9));
}

}  // namespace hertz_test
