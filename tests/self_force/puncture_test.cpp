#include "support/support.hpp"
#include "teuksep/teuksep.hpp"

namespace puncture_test {

using namespace teuksep;
using namespace teuksep::ghp;
using support::C;
using Matrix = Eigen::Matrix4d;

const Kerr<double> kerr(1, 0.9);
const Geodesic<double> circle = Geodesic<double>::circular(kerr, 6);
const SymmetricField h{"h"};
const Field<0, 0> phi("phi");

Matrix metric_at(double r, double theta) {
  const double square = std::pow(std::sin(theta), 2);
  const double sigma = r * r + 0.81 * (1 - square);
  const Eigen::Vector4d dragged(1, 0, 0, -0.9 * square);
  return Matrix(Eigen::Vector4d(-1, sigma / kerr.delta(r), sigma, (r * r + 0.81) * square).asDiagonal()) +
         2 * r / sigma * dragged * dragged.transpose();
}

TEST(Puncture, HasTheFieldOfTheTable) {
  const std::array<std::string, 4> names{"t", "r", "th", "ph"};
  std::map<double, std::vector<Puncture<double>>> punctures;
  for (const support::Row& row : support::commented_table(support::data / "singular_field.csv")) {
    const Event<double> at{0, row.real("r0"), row.real("theta0"), 0};
    const Matrix inverse = metric_at(at.r, at.theta).inverse();
    Eigen::Vector4d u(0, row.real("u_r"), row.real("u_theta"), row.real("L"));
    const double mixed = (inverse * u)[0];
    u[0] = (std::sqrt(mixed * mixed - inverse(0, 0) * (1 + u.dot(inverse * u))) - mixed) / inverse(0, 0);
    u = (inverse * u).eval();
    std::vector<Puncture<double>>& both = punctures[at.r];
    for (int s = 0; s <= 2 && both.size() < 2; s += 2)
      both.push_back(at.r == 6 ? Puncture(circle, s, 10 - s) : Puncture(kerr, at, {u[0], u[1], u[2], u[3]}, s, 8 - s));
    const Event<double> offset{0, row.real("dr"), row.real("dtheta"), row.real("dphi")};
    EXPECT_NEAR(both[0].at_offsets({offset})[0].value / row.real("Phi"), 1, 1e-14);
    const std::vector<PunctureValue<double>> values = both[1].at_offsets({offset});
    Matrix own;
    Matrix exact;
    for (int j = 0; j < 4; ++j) {
      for (int k = 0; k < 4; ++k) {
        own(j, k) = values[detail::symmetric_index(j, k)].value;
        exact(j, k) = row.real("hbar_" + names[std::min(j, k)] + '_' + names[std::max(j, k)]);
      }
    }
    const Matrix g = metric_at(at.r + offset.r, at.theta + offset.theta);
    const Matrix unit = g.diagonal().cwiseAbs().cwiseSqrt().cwiseInverse().asDiagonal();
    own -= g * (g.inverse() * own).trace() / 2;
    EXPECT_LT((unit * (own - exact) * unit).cwiseAbs().maxCoeff(),
              std::pow(10, 1 - row.integer("digits_h")) * (unit * exact * unit).cwiseAbs().maxCoeff())
        << row.line.substr(0, 90);
  }
}

TEST(Puncture, LeavesASourceThatFallsWithItsOrder) {
  const Geodesic<double> generic(kerr, 7, 0.3, 0.6);
  for (const Geodesic<double>& orbit :
       {circle, generic, Geodesic<double>(kerr, 7, 0, 0), Geodesic<double>(kerr, 12, 0, -1)}) {
    for (const int s : {0, 2}) {
      for (const int order : {2, 3, 4, 6}) {
        const std::vector<PunctureValue<double>> values =
            Puncture(orbit, s, order).at_offsets({{31, 0.08, 0.012, -0.008}, {31, 0.04, 0.006, -0.004}});
        std::array<double, 2> sizes{};
        for (std::size_t k = 0; k < values.size(); ++k)
          sizes[2 * k / values.size()] += std::abs(values[k].effective_source);
        EXPECT_NEAR(std::log2(sizes[0] / sizes[1]), order - 3, 0.25) << orbit.e() << ' ' << orbit.x() << ' ' << s;
      }
    }
  }
}

TEST(Puncture, IsOneFunctionAlongItsOrbit) {
  const Puncture puncture(Geodesic<double>(kerr, 7, 0.3, 0.6), 2, 3);
  const Event<double> particle = puncture.particle(50);
  const Event<double> at{50, particle.r + 0.5, particle.theta - 0.1, particle.phi + 0.2};
  constexpr double step = 1e-4;
  const auto values = puncture.at({at, {at.t + step, at.r, at.theta, at.phi}, {at.t - step, at.r, at.theta, at.phi}});
  for (int k = 0; k < 10; ++k) {
    EXPECT_NEAR((values[10 + k].value - values[20 + k].value) / (2 * step), values[k].first[0], 1e-7);
    for (int j = 0; j < 4; ++j)
      EXPECT_NEAR((values[10 + k].first[j] - values[20 + k].first[j]) / (2 * step), values[k].second[0][j], 1e-6);
  }
  EXPECT_REFUSED("off the particle", puncture.at_offsets({{50, 0, 0, 0}}));
  EXPECT_REFUSED("outside the horizon", puncture.at({{50, 1, 1, 0}}));
  EXPECT_REFUSED("off the axis", puncture.at({{50, 5, 0, 0}}));
  EXPECT_REFUSED("the order of a puncture", Puncture(circle, 0, 17));
  EXPECT_REFUSED("must be timelike", Puncture(kerr, {0, 6, 1, 0}, {1, 0, 0, 1}, 0));
  EXPECT_REFUSED("belongs to the instant t = 0", Puncture(kerr, {0, 6, 1, 0}, {1, 0, 0, 0}, 0).at({{1, 7, 1, 0}}));
  Inputs<double> inputs;
  EXPECT_REFUSED("circular equatorial", add_puncture(inputs, h, puncture));
}

TEST(Puncture, HasModesThatSumToItsEffectiveSource) {
  const auto check = [](const auto& fields, int s, const auto& source, const auto& from_values) {
    const Puncture puncture(circle, s, 4);
    Inputs<double> inputs(Frame{Coordinates::boyer_lindquist});
    add_puncture(inputs, fields, puncture);
    const Modes<double> modes = decompose_source(source, kerr, inputs, {14}, {.l_max = 24, .basis = Basis::spherical});
    EXPECT_LT(abs(modes(0, 1.2, 0.8, 5) / from_values(puncture.at({{5, 14, 1.2, 0.8}})) - 1.0), 1e-8);
  };
  check(phi, 0, -wave_operator(phi), [](const auto& x) { return x[0].effective_source; });
  check(h, 2, -lorenz_operator(h)(leg::l, leg::l), [](const auto& x) {
    const Eigen::Vector4d l(196.81 / kerr.delta(14.0), 1, 0, 0.9 / kerr.delta(14.0));
    double sum = 0;
    for (int j = 0; j < 4; ++j)
      for (int k = 0; k < 4; ++k) sum += l[j] * l[k] * x[detail::symmetric_index(j, k)].effective_source;
    return sum;
  });
}

TEST(Split, GivesTheSourceOfAChargeOnBothSides) {
  Inputs<double> inputs(Frame{Coordinates::boyer_lindquist});
  add_particle_field(inputs, phi, ParticleField(circle, 0, 30));
  std::vector<support::Row> table = support::commented_table(support::data / "particle_source.csv");
  std::erase_if(table, [](const support::Row& row) { return row.integer("s") != 0; });
  std::vector<double> radii;
  radii.reserve(table.size());
  for (const support::Row& row : table) radii.push_back(6 + row.real("dr"));
  detail::sort_unique(radii);
  const auto source = master_source<-2>(scalar_stress_energy(phi, 0));
  const Modes<double> modes =
      decompose_source(source, kerr, inputs, radii, {.l_max = 3, .basis = Basis::spherical, .estimate_error = true});
  for (const support::Row& row : table) {
    const int m = row.integer("m");
    const std::size_t k = detail::index_in(radii, 6 + row.real("dr"));
    const C exact(row.real("re"), row.real("im"));
    const double error = modes.error(m, m * circle.frequencies().phi)[k];
    EXPECT_LT(abs(modes.at(row.integer("l"), m, m * circle.frequencies().phi)[k] - exact),
              error + row.real("relative_error") * abs(exact))
        << row.line;
    EXPECT_LT(error, 1e-6 * abs(exact)) << row.line;
  }
  EXPECT_REFUSED("second-order puncture is needed",
                 solve_teukolsky(2.0 * decompose_source(source, kerr, inputs, {2, 20}, {.l_max = 2})));
  EXPECT_REFUSED("must leave out r = 6", decompose_source(source, kerr, inputs, {6}));
  EXPECT_REFUSED("second-order puncture is needed", solve_teukolsky(source, kerr, inputs));
}

TEST(Split, GivesTheSourceOfAMassAlikeOnAnyRangeAndThreads) {
  Inputs<double> inputs(Frame{Coordinates::boyer_lindquist});
  add_particle_field(inputs, h, ParticleField(circle, 2, 6, {.tolerance = 1e-10}), 4);
  const auto source = master_source<-2>(Tensor<2>("ab", nabla(h)("acd") * nabla(h)("bcd")));
  std::vector<double> radii{30, 5.99, 6.01, 31, 32, 33, 34, 6.02, 6.03, 35};
  const auto plan = [&](int threads) {
    return Plan(source, kerr, inputs, {.l_max = 2, .threads = threads, .warn = {}, .estimate_error = true});
  };
  const Modes<double> whole = plan(2).run(inputs, radii);
  const Modes<double> part = plan(1).run(inputs, radii, {8, 2});
  const double omega = 2 * circle.frequencies().phi;
  EXPECT_EQ(whole.at(2, 2, omega)[8], part.at(2, 2, omega)[0]);
  EXPECT_EQ(whole.error(2, omega)[8], part.error(2, omega)[0]);
  EXPECT_NEAR(abs(whole.at(2, 2, omega)[2] / whole.at(2, 2, omega)[7]), 16, 0.5);
}

}  // namespace puncture_test
