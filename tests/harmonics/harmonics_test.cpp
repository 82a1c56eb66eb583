#include "teuksep/harmonics.hpp"

#include "support/support.hpp"

namespace harmonics_test {
using namespace teuksep;
using namespace support;
constexpr double pi = std::numbers::pi;

template <class Real>
void check_edge_rows(double tolerance) {
  for (const Row& row : read_table(data / "edge/spherical.csv")) {
    const auto y =
        spherical_harmonic<Real>(row.integer("s"), row.integer("l"), row.integer("m"), row.real<Real>("theta"), 0);
    EXPECT_LT(relative_error(y, Complex<Real>(row.real<Real>("value"))), tolerance) << row.line;
  }
  for (const Row& row : read_table(data / "edge/wigner_3j.csv")) {
    const Real symbol = wigner_3j<Real>(row.integer("j1"), row.integer("j2"), row.integer("j3"), row.integer("m1"),
                                        row.integer("m2"), row.integer("m3"));
    EXPECT_LE(relative_error(symbol, row.real<Real>("value")), row.real("value") == 0 ? 0 : tolerance) << row.line;
  }
}

TEST(Harmonics, EdgeRowsInDouble) { check_edge_rows<double>(1e-11); }
TEST(Harmonics, EdgeRowsAtFiftyDigits) { check_edge_rows<Mp50>(1e-28); }

TEST(Spherical, FollowsThePhaseConvention) {
  const double t = 0.7;
  for (const int s : {-1, 1})
    EXPECT_LT(relative_error(spherical_harmonic<double>(s, 1, 0, t, 0), s * std::sqrt(3 / (8 * pi)) * std::sin(t)),
              1e-15);
  EXPECT_LT(relative_error(spherical_harmonic<double>(0, 1, 1, t, 0.3),
                           -std::polar(std::sqrt(3 / (8 * pi)) * std::sin(t), 0.3)),
            1e-15);
}

TEST(Spherical, KeepsItsDigitsAtHighDegreeAndNextToThePoles) {
  for (const auto& [s, m, theta] :
       {std::tuple{-2, 2, 1e-4}, {0, 0, 3.1415}, {2, 1200, 0.6}, {-700, 900, 0.2}, {1, -1999, 1.5}}) {
    const auto exact = spherical_harmonic<Mp50>(s, 2000, m, theta, 0);
    EXPECT_LT(relative_error(spherical_harmonic<double>(s, 2000, m, theta, 0), static_cast<double>(exact.real())),
              1e-11)
        << m;
  }
}

TEST(Spherical, SolvesTheAngularEquation) {
  Random random(1);
  for (int trial = 0; trial < 50; ++trial) {
    const int l = random.integer(0, 60), s = random.integer(-l, l), m = random.integer(-l, l);
    const double t = random.real(0.2, 3);
    const auto y = [&](int n) { return spherical_harmonic<double>(s, l, m, t, 0, n); };
    const double potential = l * (l + 1) - s * s - std::pow((m + s * std::cos(t)) / std::sin(t), 2);
    EXPECT_LT(size(y(2) + y(1) / std::tan(t) + potential * y(0)), 1e-13 * (1 + l * l));
  }
  EXPECT_LT(relative_error(spherical_harmonic<double>(1, 1, 0, 0, 0, 1), std::sqrt(3 / (8 * pi))), 1e-15);
}

/// Racah's sum, at enough digits to survive its cancellation.
double racah(int j1, int j2, int j3, int m1, int m2, int m3) {
  const auto f = [](int n) {
    Mp50 product = 1;
    while (n > 1) product *= n--;
    return product;
  };
  Mp50 sum = 0;
  for (int k = std::max({0, j2 - j3 - m1, j1 - j3 + m2}); k <= std::min({j1 + j2 - j3, j1 - m1, j2 + m2}); ++k)
    sum += detail::parity(k) /
           (f(k) * f(j1 + j2 - j3 - k) * f(j1 - m1 - k) * f(j2 + m2 - k) * f(j3 - j2 + m1 + k) * f(j3 - j1 - m2 + k));
  const Mp50 triangle = f(j1 + j2 - j3) * f(j1 - j2 + j3) * f(j2 + j3 - j1) / f(j1 + j2 + j3 + 1);
  return detail::parity(j1 - j2 - m3) * static_cast<double>(sum * sqrt(triangle * f(j1 + m1) * f(j1 - m1) * f(j2 + m2) *
                                                                       f(j2 - m2) * f(j3 + m3) * f(j3 - m3)));
}

TEST(Wigner, FamiliesMatchRacahsSum) {
  Random random(2);
  for (int trial = 0; trial < 300; ++trial) {
    const int most = trial < 270 ? 5 : 50;
    const int j2 = random.integer(0, most), j3 = random.integer(0, most), m2 = random.integer(-j2, j2),
              m3 = random.integer(-j3, j3);
    const auto family = wigner_3j_family<double>(j2, j3, m2, m3);
    for (int j = family.first; j <= family.last(); ++j) {
      const double exact = racah(j, j2, j3, -m2 - m3, m2, m3);
      EXPECT_NEAR(family(j), exact, 1e-15 + 1e-13 * std::abs(exact));
    }
  }
}

TEST(Wigner, SymmetriesAndOrthogonalityAtLargeJ) {
  Random random(3);
  for (int trial = 0; trial < 200; ++trial) {
    const int j2 = random.integer(1, 2000), j3 = random.integer(1, 2000), m2 = random.integer(1 - j2, j2),
              m3 = random.integer(-j3, j3 - 1);
    const auto family = wigner_3j_family<double>(j2, j3, m2, m3);
    const auto other = wigner_3j_family<double>(j2, j3, m2 - 1, m3 + 1);
    double overlap = 0;
    for (int j = family.first; j <= family.last(); ++j) overlap += (2 * j + 1) * family(j) * other(j);
    EXPECT_NEAR(overlap, 0, 1e-12);
    const int j1 = random.integer(family.first, family.last()), m1 = -m2 - m3;
    const double nearby = std::hypot(family(j1), family(j1 + 1), 1e-280);
    EXPECT_NEAR(wigner_3j<double>(j2, j3, j1, m2, m3, m1), family(j1), 1e-11 * nearby);
    EXPECT_NEAR(wigner_3j<double>(j1, j2, j3, -m1, -m2, -m3), detail::parity(j1 + j2 + j3) * family(j1),
                1e-11 * nearby);
  }
}

TEST(Wigner, SelectionRulesAndRefusals) {
  EXPECT_EQ(wigner_3j<double>(3, 2, 2, 1, 1, 1), 0);
  EXPECT_EQ(wigner_3j<double>(40, 40, 31, 7, 7, -14), 0);
  EXPECT_EQ(coupling<double>(1, 2, 0, 0, 1, 0, 0, 1, 0), 0);
  EXPECT_NEAR(clebsch_gordan<double>(1, 0, 1, 1, 1, 1), -std::sqrt(0.5), 1e-15);
  EXPECT_NEAR(coupling<double>(-2, 3, 1, -2, 3, 1, 0, 0, 0), 1 / std::sqrt(4 * pi), 1e-15);
  EXPECT_REFUSED("m = 3", wigner_3j<double>(2, 2, 2, 3, -2, -1));
  EXPECT_REFUSED("j = -1", wigner_3j<double>(-1, 2, 2, 0, 0, 0));
  EXPECT_REFUSED("l = 2001", spherical_harmonic<double>(0, 2001, 0, 1, 0));
  EXPECT_REFUSED("s = -2", spherical_harmonic<double>(-2, 1, 0, 1, 0));
  EXPECT_REFUSED("theta", spherical_harmonic<double>(0, 1, 0, NAN, 0));
}

template <int Spin>
Expansion<Spin> random_expansion(Random& random) {
  Expansion<Spin> f;
  for (int l = std::abs(Spin); l <= 5; ++l)
    for (int m = -l; m <= l; ++m) f.add(l, m, random.complex());
  return f;
}

TEST(Expansion, OperationsMatchTheirPointwiseMeaning) {
  Random random(4);
  const auto f = random_expansion<-2>(random), h = random_expansion<-2>(random);
  const auto g = random_expansion<1>(random);
  const double t = 1.1, p = 0.4, step = 1e-5;
  EXPECT_LT(relative_error((f * g)(t, p), f(t, p) * g(t, p)), 1e-13);
  EXPECT_LT(relative_error((f - C(0, 2) * h)(t, p), f(t, p) - C(0, 2) * h(t, p)), 1e-13);
  EXPECT_LT(relative_error(g.conjugate()(t, p), conj(g(t, p))), 1e-13);
  EXPECT_LT(relative_error(f.times_cos()(t, p), std::cos(t) * f(t, p)), 1e-13);
  EXPECT_LT(relative_error(f.times_sin<1>()(t, p), std::sin(t) * f(t, p)), 1e-13);
  EXPECT_LT(relative_error(g.times_sin<-1>()(t, p), std::sin(t) * g(t, p)), 1e-13);
  const C d_theta = (f(t + step, p) - f(t - step, p)) / (2 * step);
  const C rest = (C(0, 1) * (f(t, p + step) - f(t, p - step)) / (2 * step) + 2 * std::cos(t) * f(t, p)) / std::sin(t);
  EXPECT_LT(relative_error(f.raised()(t, p), d_theta + rest), 1e-8);
  EXPECT_LT(relative_error(f.lowered()(t, p), d_theta - rest), 1e-8);
}

TEST(Expansion, ProjectionShowsOrthonormality) {
  Random random(5);
  const auto f = random_expansion<-2>(random);
  const auto projected = Expansion<-2>::of(f, 7);
  for (int l = 2; l <= 7; ++l)
    for (int m = -l; m <= l; ++m) EXPECT_LT(size(projected.at(l, m) - f.at(l, m)), 1e-14);
}

TEST(Indices, MustBeWhole) {
  EXPECT_REFUSED("0.5 must be a whole number", wigner_3j<double>(.5, .5, 1, .5, -.5, 0));
  EXPECT_REFUSED("index 1.5", wigner_3j_family<double>(1.5, 1, 0, 0));
  EXPECT_REFUSED("index 0.5", clebsch_gordan<double>(1, 0, 1, 0, 1, .5F));
  EXPECT_REFUSED("index 2.5", coupling<double>(0, 2.5, 0, 0, 1, 0, 0, 1, 0));
  EXPECT_REFUSED("index nan", coupling_family<double>(0, 1, 0, 0, NAN, 0));
  EXPECT_REFUSED("index 0.5", spherical_harmonic<double>(0, 2, 0, 1, 0, .5));
  EXPECT_REFUSED("index 1e+20", spherical_harmonics<double>(0, 1e20, 0, 1, 0));
  EXPECT_REFUSED("index 1.5", Expansion<0>().add(1.5, 0, 1));
  EXPECT_REFUSED("index 4294967298", Expansion<0>().at((1LL << 32) + 2, 0));
  EXPECT_REFUSED("index 1.5", wigner_3j_family<double>(1, 1, 0, 0)(1.5));
  double (*const typed)(int, int, int, int, int, int) = wigner_3j<double>;
  const auto deduced = wigner_3j<double>;
  EXPECT_EQ(wigner_3j<double>(2.0, 2.0, 2, 1.0, -1, 0), typed(2, 2, 2, 1, -1, 0));
  EXPECT_EQ(wigner_3j_family<double>(2.0, 2, -1, 0)(2.0), deduced(2, 2, 2, 1, -1, 0));
  EXPECT_EQ(spherical_harmonic<double>(-2.0, 2.0, 2.0, 1, 0), spherical_harmonic<double>(-2, 2, 2, 1, 0));
}

}  // namespace harmonics_test
