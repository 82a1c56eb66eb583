#include "teuksep/spheroidal.hpp"

#include <Eigen/Eigenvalues>

#include "support/support.hpp"

namespace spheroidal_test {
using namespace teuksep;
using namespace support;

template <class Real>
Spheroidal<Real> of_row(const Row& row) {
  return {row.integer("s"), row.integer("m"), row.complex<Real>("c"), row.integer("l")};
}

template <class Real>
void check_edge_rows(double tolerance) {
  for (const Row& row : read_table(data / "edge/spheroidal.csv")) {
    const auto harmonics = of_row<Real>(row);
    const int l = row.integer("l");
    EXPECT_LT(relative_error(harmonics.eigenvalue(l), row.complex<Real>("A")), tolerance) << row.line;
    EXPECT_LT(relative_error(harmonics(l, row.real<Real>("theta"), 0), row.complex<Real>("S")), tolerance) << row.line;
  }
}

TEST(Spheroidal, EdgeRowsInDouble) { check_edge_rows<double>(1e-11); }
TEST(Spheroidal, EdgeRowsAtFiftyDigits) { check_edge_rows<Mp50>(1e-28); }

TEST(Spheroidal, ToolkitTables) {
  SKIP_WITHOUT_REFERENCE();
  for (const Row& row : read_table(reference / "spheroidal_eigenvalues.csv")) {
    const auto exact = row.complex<Mp50>("A");
    EXPECT_LT(size(of_row<Mp50>(row).eigenvalue(row.integer("l")) - exact),
              std::pow(10.0, -row.integer("digits")) * std::max(1.0, size(exact)))
        << row.line;
  }
  for (const Row& row : read_table(reference / "spheroidal_values.csv")) {
    const auto value = of_row<Mp50>(row)(row.integer("l"), row.real<Mp50>("theta"), row.real<Mp50>("phi"));
    EXPECT_LT(relative_error(value, row.complex<Mp50>("S")), std::pow(10.0, -row.integer("digits"))) << row.line;
  }
}

TEST(Spheroidal, RingdownTables) {
  SKIP_WITHOUT_REFERENCE();
  const auto key = [](const Row& row) {
    return std::tuple(row.integer("l"), row.integer("m"), row.integer("n"), row.real("a"));
  };
  std::map<std::tuple<int, int, int, double>, Spheroidal<double>> modes;
  for (const Row& row : read_table(reference / "kerr_qnm.csv")) {
    const Spheroidal<double> harmonics(-2, row.integer("m"), row.real("a") * row.complex("omega"), row.integer("l"));
    EXPECT_LT(size(harmonics.eigenvalue(row.integer("l")) - row.complex("A")), 1e-13 * size(row.complex("A")))
        << row.line;
    modes.emplace(key(row), harmonics);
  }
  for (const Row& row : read_table(reference / "kerr_qnm_mixing.csv")) {
    const auto& harmonics = modes.at(key(row));
    const int l = row.integer("l");
    EXPECT_LT(size(harmonics.mixing(l, row.integer("lp")) * harmonics.unit_norm_factor(l) - row.complex("C")), 1e-14)
        << row.line;
  }
}

TEST(Spheroidal, BiorthogonalityResidualAndSymmetry) {
  Random random(6);
  for (int trial = 0; trial < 30; ++trial) {
    const int s = random.integer(-3, 3), m = random.integer(-5, 5), l_max = 12;
    const C c = 5.0 * random.complex();
    const Spheroidal<double> harmonics(s, m, c, l_max), mirror(s, -m, -conj(c), l_max);
    const double t = random.real(0.3, 2.8), x = std::cos(t);
    for (int l = harmonics.l_min(); l <= l_max; ++l) {
      std::vector<C> unit(l + 1);
      unit[l] = 1;
      const auto back = harmonics.from_spherical(harmonics.to_spherical(unit));
      for (int k = 0; k <= l_max; ++k) EXPECT_LT(size(back[k] - C(k == l ? 1 : 0)), 1e-12);
      const C potential =
          c * c * x * x - 2.0 * c * (s * x) - std::pow(m + s * x, 2) / (1 - x * x) + C(s) + harmonics.eigenvalue(l);
      EXPECT_LT(
          size(harmonics(l, t, 1, 2) + harmonics(l, t, 1, 1) / std::tan(t) + potential * harmonics.values(t, 1)[l]),
          1e-11);
      EXPECT_LT(relative_error(mirror.lambda(l), conj(harmonics.lambda(l))), 1e-12);
      EXPECT_LT(size(mirror(l, std::numbers::pi - t, 1) - C(detail::parity(l + s)) * conj(harmonics(l, t, 1))), 1e-12);
    }
  }
}

TEST(Spheroidal, LabelsMatchADenseSolverAtLargeRealC) {
  constexpr int s = -2, m = 1, size = 120;
  constexpr double c = 50;
  Eigen::MatrixXd x(size + 1, size + 1);
  for (int i = 0; i <= size; ++i)
    for (int j = 0; j <= size; ++j) x(i, j) = detail::cos_element<double>(s, m, i + 2, j + 2);
  Eigen::MatrixXd h = (2 * c * s * x - c * c * x * x).topLeftCorner(size, size);
  for (int i = 0; i < size; ++i) h(i, i) += (i + 2) * (i + 3) - s * (s + 1);
  const Eigen::VectorXd sorted =
      Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(h, Eigen::EigenvaluesOnly).eigenvalues();
  const Spheroidal<double> harmonics(s, m, c, 6);
  int changes = 0;
  for (int l = 2; l <= 6; ++l) EXPECT_LT(relative_error(harmonics.eigenvalue(l), sorted(l - 2)), 1e-13);
  // The pair l = 5, 6 is degenerate far below rounding. Each member lives at both poles, and they differ by a node.
  for (const int l : {5, 6}) {
    const double north = harmonics(l, 0.2, 0).real(), south = harmonics(l, 3, 0).real();
    EXPECT_GT(std::min(std::abs(north), std::abs(south)), 0.05) << l;
    changes += north * south < 0 ? 1 : 0;
  }
  EXPECT_EQ(changes, 1);
}

TEST(Spheroidal, LabelsFollowSmallStepsAtComplexC) {
  const C end(9, -7);
  std::vector<C> previous(9);
  for (int l = 2; l <= 8; ++l) previous[l] = spherical_harmonic<double>(-2, l, 2, 1, 0);
  for (int step = 1; step <= 300; ++step) {
    const auto values = Spheroidal<double>(-2, 2, end * (step / 300.0), 8).values(1, 0);
    for (int l = 2; l <= 8; ++l)
      ASSERT_LT(size(values[l] - previous[l]), 0.03 + 0.2 * size(values[l])) << step << ' ' << l;
    previous = values;
  }
}

TEST(Spheroidal, ReportsAMergerAndRefusesBadInput) {
  // The first branch point of s = m = 0, where l = 0 meets l = 2.
  const C branch(2.601670692890318, 1.824770749208805);
  EXPECT_TRUE(throws<NotConverged>([&] { return Spheroidal<double>(0, 0, branch, 2).eigenvalue(0); }, "merges"));
  EXPECT_TRUE(throws<NotConverged>([&] { return Spheroidal<double>(0, 0, 1.5 * branch, 2).eigenvalue(2); }, "merges"));
  const C turn = std::polar(1.0, 1e-4);
  const Spheroidal<double> left(0, 0, 1.5 * branch * turn, 2), right(0, 0, 1.5 * branch / turn, 2);
  EXPECT_LT(relative_error(left.eigenvalue(0), right.eigenvalue(2)), 1e-2);
  EXPECT_REFUSED("|c| <= 100", Spheroidal<double>(0, 0, 101, 2));
  EXPECT_REFUSED("l = 1", Spheroidal<double>(-2, 0, 1, 1));
  EXPECT_REFUSED("l = 3", left.eigenvalue(3));
}

TEST(Spheroidal, IndicesMustBeWhole) {
  EXPECT_REFUSED("index 0.5", Spheroidal<double>(.5, .5, 1.5, .5));
  const Spheroidal<double> harmonics(-2.0, 2.0, 1.5, 3.0);
  EXPECT_EQ(harmonics.eigenvalue(3.0), Spheroidal<double>(-2, 2, 1.5, 3).eigenvalue(3));
  EXPECT_REFUSED("index 2.5", harmonics.mixing(2, 2.5));
}

// The values are from Leaver's recurrence in high precision.
TEST(Spheroidal, ReachesLargeC) {
  EXPECT_LT(relative_error(Spheroidal<Mp50>(-2, 2, 51, 2).eigenvalue(2), Mp50("-2699.98529591218747577327722623")),
            1e-28);
  EXPECT_LT(relative_error(SpheroidalHarmonic<Mp50>(-2, 120, 120, Mp50("52.5474")).eigenvalue(),
                           Mp50("14499.9496746151875001199634181")),
            1e-28);
  EXPECT_LT(relative_error(Spheroidal<double>(-2, 120, 52.5474, 120).eigenvalue(120), 14499.9496746151875), 1e-14);
  const Spheroidal<double> beyond(-2, 200, 105, 211);
  EXPECT_EQ(beyond.eigenvalue(210), SpheroidalHarmonic<double>(-2, 210, 200, 105).eigenvalue());
  EXPECT_REFUSED("l / 2 with l = 209", beyond.eigenvalue(209));
}

TEST(Spheroidal, ValuesAreAccurateRelativeToTheLargest) {
  const Mp50 exact("1.42241441608124660487e-13");
  const Spheroidal<double> harmonics(-2, 2, 30, 2);
  EXPECT_LT(size(harmonics(2, std::numbers::pi / 2, 0) - static_cast<double>(exact)),
            harmonics.error(2) * size(harmonics(2, 0, 0)));
  EXPECT_LT(harmonics.error(2), 1e-13);
  EXPECT_LT(relative_error(Spheroidal<Mp50>(-2, 2, 30, 2)(2, detail::pi<Mp50>() / 2, 0), exact), 1e-19);
}

// A tiny imaginary part forces the continuation, which is the slow twin of ordering by size.
TEST(Spheroidal, OrderingAgreesWithContinuation) {
  for (const auto& [s, m, c] : {std::tuple{-2, 2, 24.0}, {0, 1, -22.0}, {1, -6, 27.0}}) {
    const Spheroidal<double> ordered(s, m, c, std::abs(m) + 7), followed(s, m, {c, 1e-18}, std::abs(m) + 7);
    for (int l = ordered.l_min(); l <= ordered.l_max(); ++l)
      for (int j = ordered.l_min(); j <= 30; ++j)
        ASSERT_LT(size(ordered.mixing(l, j) - followed.mixing(l, j)), 1e-12) << s << ' ' << l << ' ' << j;
  }
}

TEST(Spheroidal, PairsStayApartAtTheLimit) {
  const Spheroidal<double> even_and_odd(0, 0, 100, 3);
  for (int l = 0; l <= 3; ++l) {
    EXPECT_GT(even_and_odd(l, 0, 0).real(), 1);
    EXPECT_LT(size(even_and_odd(l, 0, 0) - C(detail::parity(l)) * even_and_odd(l, std::numbers::pi, 0)), 1e-13);
  }
}

TEST(Spheroidal, AnUndefinedLabelLeavesTheOthers) {
  const Spheroidal<double> harmonics(0, 0, {3.902506, -2.737156}, 3);
  EXPECT_LT(relative_error(harmonics.eigenvalue(1), C(-1.0544538186870926681, 15.7462354060454662339)), 1e-13);
  EXPECT_TRUE(throws<NotConverged>([&] { return harmonics.eigenvalue(0); }, "label is undefined"));
  EXPECT_TRUE(throws<NotConverged>([&] { return harmonics.values(1, 0); }, "label is undefined"));
}

TEST(Spheroidal, FindsTheEigenvalueNearestToAGuess) {
  // On the path of overtone 12 this is l = 2.
  const Complex<Mp50> c(Mp50("-0.110920"), Mp50("-4.924789"));
  const Complex<Mp50> exact(Mp50("13.6834868991616765055"), Mp50("-3.2837345790138511942"));
  EXPECT_LT(relative_error(SpheroidalHarmonic<Mp50>::nearest(-2, -2, c, {13, -3}).eigenvalue(), exact), 1e-19);
  const auto found = SpheroidalHarmonic<double>::nearest(-2, -2, {-0.110920, -4.924789}, {13, -3});
  const SpheroidalHarmonic<double> labelled(-2, 3, -2, {-0.110920, -4.924789});
  EXPECT_LT(relative_error(found.lambda(), labelled.lambda()), 1e-13);
  EXPECT_LT(relative_error(found(1, 2) / found.mixing(3), labelled(1, 2) / labelled.mixing(3)), 1e-12);
  EXPECT_LT(size(SpheroidalHarmonic<double>::nearest(0, 0, 0, 6).eigenvalue() - 6.0), 1e-14);
  EXPECT_LT(relative_error(SpheroidalHarmonic<double>::nearest(0, 0, 30, -2400).eigenvalue(),
                           SpheroidalHarmonic<double>(0, 0, 0, 30).eigenvalue()),
            1e-14);
  EXPECT_TRUE(throws<NotConverged>([] { return SpheroidalHarmonic<double>::nearest(0, 0, 0, 4); }, "give a closer"));
}

}  // namespace spheroidal_test
