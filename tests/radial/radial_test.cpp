#include "teuksep/radial.hpp"

#include "support/support.hpp"

namespace radial_test {
using namespace teuksep;
using namespace support;

constexpr Frame horizon_frame{Coordinates::ingoing, Tetrad::hartle_hawking};

template <class Real>
void check_edge_rows(double tolerance, double hard_tolerance) {
  for (const Row& row : read_table(data / "edge/radial.csv")) {
    const Radial<Real> radial({1, row.real<Real>("a")}, row.integer("s"), row.integer("l"), row.integer("m"),
                              row.complex<Real>("omega"));
    const Real r = row.real<Real>("r");
    const double allowed = row.real("a") == 0.9999 || row.real("omega_re") == 0.6268 ? hard_tolerance : tolerance;
    EXPECT_LT(relative_error(radial.in(r), row.complex<Real>("in")), allowed) << row.line;
    EXPECT_LT(relative_error(radial.up(r), row.complex<Real>("up")), allowed) << row.line;
    EXPECT_LT(relative_error(radial.in(Taylor<Real>::variable(r, 1))[1], row.complex<Real>("in_slope")), allowed)
        << row.line;
    EXPECT_LT(relative_error(radial.up(Taylor<Real>::variable(r, 1))[1], row.complex<Real>("up_slope")), allowed)
        << row.line;
  }
}

TEST(Radial, EdgeRowsInDouble) { check_edge_rows<double>(1e-11, 1e-9); }
TEST(Radial, EdgeRowsAtFiftyDigits) { check_edge_rows<Mp50>(1e-28, 1e-28); }

TEST(Radial, TheWronskianIsConstant) {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const int s = random.integer(-2, 2), l = random.integer(std::abs(s), 12), m = random.integer(-l, l);
    const Kerr<double> kerr(random.real(1, 2), random.real(-0.99, 0.99));
    const C omega = trial % 10 == 0 ? C() : C(random.real(-2, 2), trial % 3 == 0 ? random.real(-0.1, 0.1) : 0);
    const Radial<double> radial(kerr, s, l, m, omega);
    const double r = kerr.outer_horizon() + std::pow(10, random.real(-2, 3));
    const Taylor<double> in = radial.in(Taylor<double>::variable(r, 1)), up = radial.up(Taylor<double>::variable(r, 1));
    EXPECT_LT(size(in[0] * up[1] - up[0] * in[1] - radial.wronskian() / std::pow(kerr.delta(r), s + 1)),
              1e-10 * (size(in[0] * up[1]) + size(up[0] * in[1])))
        << trial;
  }
}

TEST(Radial, RegularFramesKeepSixDerivativesEverywhere) {
  const Kerr<double> kerr(1, 0.75);
  for (const int s : {-2, 2}) {
    const Radial<double> radial(kerr, s, 2, 2, 0.25);
    const Radial<Mp50> exact({1, 0.75}, s, 2, 2, 0.25);
    const auto check = [](const Taylor<double>& found, const Taylor<Mp50>& expected, double length) {
      double error = 0, largest = 0;
      for (int k = 0; k <= 6; ++k) {
        error = std::max(error,
                         size<Complex<Mp50>>(detail::to_complex<Mp50>(found[k]) - expected[k]) * std::pow(length, k));
        largest = std::max(largest, size(expected[k]) * std::pow(length, k));
      }
      EXPECT_LT(error, 1e-11 * largest) << length;
    };
    for (const double r : {kerr.outer_horizon() + 1e-12, 1.7, 2.2})
      check(radial.in(Taylor<double>::variable(r, 6), horizon_frame),
            exact.in(Taylor<Mp50>::variable(r, 6), horizon_frame), 0.5);
    for (const double r : {5.0, 20.0, 27.0, 70.0, 300.0, 1e5})
      check(radial.up(Taylor<double>::variable(r, 6), {}), exact.up(Taylor<Mp50>::variable(r, 6), {}), r);
    EXPECT_LT(relative_error(radial.in(Taylor<double>::variable(kerr.outer_horizon(), 0), horizon_frame)[0],
                             radial.in(Taylor<double>::variable(kerr.outer_horizon() + 1e-12, 0), horizon_frame)[0]),
              1e-10);
  }
}

TEST(Radial, ARetrogradeWaveKeepsItsDerivativesNearAnExtremalHole) {
  const Radial<double> radial({1, -0.9990234375}, 2, 2, 2, 0.25);
  const Radial<Mp50> exact({1, -0.9990234375}, 2, 2, 2, 0.25);
  for (const double r : {1.0625, 1.125, 1.25, 1.5})
    EXPECT_LT(relative_error(detail::to_complex<Mp50>(radial.in(Taylor<double>::variable(r, 6), horizon_frame)[6]),
                             exact.in(Taylor<Mp50>::variable(r, 6), horizon_frame)[6]),
              1e-10)
        << r;
}

TEST(Radial, AScalarWaveConservesItsFlux) {
  const Kerr<double> kerr(1, 0.9);
  for (const double omega : {0.3, 0.7}) {
    const Radial<double> radial(kerr, 0, 2, 2, omega);
    const double absorbed = (2 * kerr.outer_horizon() * omega - 2 * 0.9) / omega;
    EXPECT_NEAR((norm(radial.reflection()) + absorbed) / norm(radial.incidence()), 1, 1e-13);
    EXPECT_EQ(norm(radial.reflection()) > norm(radial.incidence()), omega == 0.3);
  }
}

TEST(Radial, StaticSolutionsAreTheKnownOnes) {
  const Kerr<double> kerr(1, 0);
  EXPECT_LT(relative_error(Radial<double>(kerr, 0, 0, 0, 0).up(3), std::log(3.0) / 2), 1e-14);
  EXPECT_LT(relative_error(Radial<double>(kerr, 0, 1, 0, 0).in(50), 49.0), 1e-14);
  EXPECT_LT(relative_error(Radial<double>(kerr, -2, 2, 0, 0).in(5), 225.0), 1e-14);
  EXPECT_LT(relative_error(Radial<double>(kerr, 2, 2, 0, 0).in(5), 1.0), 1e-14);
}

TEST(Radial, RefusesWhatItCannotDo) {
  const Kerr<double> kerr(1, 0.9);
  EXPECT_REFUSED("s = 3", Radial<double>(kerr, 3, 3, 0, 1));
  EXPECT_REFUSED("l = 201", Radial<double>(kerr, 0, 201, 0, 1));
  EXPECT_REFUSED("omega = (51,0)", Radial<double>(kerr, 0, 2, 0, 51));
  EXPECT_REFUSED("a = 1 must", Radial<double>({1, 1}, 0, 2, 0, 1));
  EXPECT_REFUSED("inside the horizon", Radial<double>(kerr, 0, 2, 0, 1).in(1.2));
  EXPECT_REFUSED("singular", Radial<double>(kerr, 0, 2, 0, 1).in(kerr.outer_horizon()));
  EXPECT_REFUSED("range of Real", Radial<double>(kerr, 0, 100, 0, 1e-5).up(3));
  EXPECT_REFUSED("omega must not be 0", Radial<double>(kerr, 0, 2, 0, 0).incidence());
}

TEST(Radial, StronglyDampedSolutionsKeepTheirDigits) {
  const Radial<double> radial({1, -0.998046875}, 0, 1, 0, {0.875, -0.75});
  const Radial<Mp50> exact({1, -0.998046875}, 0, 1, 0, {0.875, -0.75});
  for (const double r : {1.125, 7.0}) {
    EXPECT_LT(relative_error(detail::to_complex<Mp50>(radial.in(r)), exact.in(r)), 1e-11);
    EXPECT_LT(relative_error(detail::to_complex<Mp50>(radial.up(r)), exact.up(r)), 1e-11);
  }
}

TEST(Quasinormal, FrequenciesAreThePublishedOnes) {
  SKIP_WITHOUT_REFERENCE();
  for (const Row& row : read_table(reference / "kerr_qnm.csv"))
    EXPECT_LT(size(quasinormal_frequency(Kerr<double>(1, row.real("a")), -2, row.integer("l"), row.integer("m"),
                                         row.integer("n")) -
                   row.complex("omega")),
              1e-10)
        << row.line;
}

TEST(Quasinormal, ADampedModeNearTheImaginaryAxisKeepsItsDigits) {
  const C omega = quasinormal_frequency(Kerr<double>(1, -0.9990234375), -2, 3, 3, 7);
  EXPECT_LT(size<Complex<Mp50>>(detail::to_complex<Mp50>(omega) -
                                quasinormal_frequency(Kerr<Mp50>(1, -0.9990234375), -2, 3, 3, 7)),
            1e-10);
}

// The frequency comes from a continued fraction and the solutions from Taylor steps, which share nothing.
TEST(Quasinormal, NoWaveComesIn) {
  for (int s = -2; s <= 2; ++s) {
    const QuasinormalMode<double> mode({2, -1.4}, s, 2, 1, std::abs(s));
    for (const QuasinormalMode<double>& x : {mode, mode.mirror()}) {
      const Radial<double> radial = x.radial();
      EXPECT_LT(relative_error(radial.in(5), radial.reflection() * radial.up(5)), 1e-10) << s;
      EXPECT_LT(relative_error(x.harmonic().lambda(), radial.lambda()), 1e-13);
    }
  }
  const Radial<Mp50> precise = QuasinormalMode<Mp50>({1, Mp50(7) / 10}, -2, 2, 2, 0).radial();
  EXPECT_LT(size(precise.incidence()), 1e-44 * size(precise.reflection()));
  EXPECT_REFUSED("overtone n = 8", quasinormal_frequency(Kerr<double>(1, 0), -2, 2, 2, 8));
  EXPECT_REFUSED("overtone n = 21", quasinormal_frequency(Kerr<double>(1, 0), -2, 3, 2, 21));
}

}  // namespace radial_test
