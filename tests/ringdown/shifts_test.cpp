#include "frequency_shifts/theories.hpp"
#include "support/support.hpp"
#include "teuksep/ringdown.hpp"

namespace shifts_test {

using namespace teuksep;
using namespace support;
using ghp::kerr_sigma;

template <class Real>
QuasinormalMode<Real> mode_of(const Row& row, int s) {
  return {{1, row.real<Real>("a")}, s, row.integer("l"), row.integer("m"), row.integer("n")};
}

/// (r / r+)^k / Delta.
template <class Real>
Estimate<Real> power_shift(const QuasinormalMode<Real>& mode, int k) {
  using Value = Complex<Real>;
  const Value outer(mode.kerr().outer_horizon());
  const Value inner(mode.kerr().inner_horizon());
  return frequency_shift(mode, [&](const Value& r) {
    return Value(detail::integer_power(Value(r / outer), k) / ((r - outer) * (r - inner)));
  });
}

template <class Real>
Estimate<Real> mass_shift(const QuasinormalMode<Real>& mode) {
  const detail::Symbol psi = detail::make_symbol(detail::Symbol::Role::field, "Psi", {2 * mode.spin_weight(), 0});
  struct Source : ghp::OfWeight<0, 0> {
    detail::Graph root;
    [[nodiscard]] detail::Graph graph() const { return root; }
  };
  return frequency_shift(mode, Source{{}, detail::graph::times(kerr_sigma.graph(), detail::graph::symbol(psi))},
                         ghp::AnyField(psi));
}

/// The table has 18 digits, and rounding a to a double moves the result too.
template <class Real, class Shift>
void expect_row(const Shift& x, const Complex<Real>& exact, double tolerance) {
  const double floor = std::same_as<Real, double> ? 2e-14 : 2e-18;
  const double scale = size(exact) > 0 ? size(exact) : 1;
  EXPECT_LT(size<Complex<Real>>(x.value - exact), tolerance * scale);
  EXPECT_LT(size<Complex<Real>>(x.value - exact), 10 * size(x.error) + floor * scale);
}

template <class Real>
void expect_the_exact_table(double tolerance, const std::function<bool(const Row&)>& with_spin) {
  for (const Row& row : commented_table(data / "shifts_exact.csv")) {
    SCOPED_TRACE(row.line.substr(0, 16));
    const auto mode = mode_of<Real>(row, row.integer("s"));
    EXPECT_LT(relative_error(mode.excitation_factor(), row.complex<Real>("B")), tolerance);
    expect_row<Real>(mode.norm(), Complex<Real>(0, 1) / row.complex<Real>("B"), tolerance);
    for (const int k : {-3, 0, 4})
      expect_row<Real>(power_shift(mode, k), row.complex<Real>("V" + std::to_string(k)), tolerance);
    expect_row<Real>(mass_shift(mode), row.complex<Real>("mass"), tolerance);
    if (!with_spin(row)) continue;
    const BranchShifts<Real> x = branch_shifts(mode, spin_change(mode.kerr()));
    for (const Branch<Real>& branch : {x.even, x.odd}) expect_row<Real>(branch, row.complex<Real>("spin"), tolerance);
  }
}

TEST(Shifts, MatchTheExactTable) {
  expect_the_exact_table<double>(1e-9, [](const Row& row) { return std::abs(row.integer("s")) < 2; });
}

TEST(LongShifts, MatchTheExactTableForGravityAndIn32Digits) {
  expect_the_exact_table<double>(1e-9, [](const Row& row) { return row.integer("n") < 7 || row.real("a") == 0; });
  expect_the_exact_table<DoubleDouble>(
      1e-17, [](const Row& row) { return row.real("a") == 0 && (row.integer("s") == 0 || row.integer("n") == 7); });
}

TEST(Shifts, KnowTheirErrors) {
  Random random(31);
  for (int turn = 0; turn < 24; ++turn) {
    const int s = random.integer(-2, 2);
    const int l = random.integer(2, turn % 2 == 0 ? 4 : 20);
    const int m = random.integer(-l, l);
    const int n = random.integer(0, 4);
    const int k = random.integer(-4, 6);
    const double mass = std::ldexp(1, random.integer(-10, 20));
    const double a = mass * detail::parity(turn / 2) * (1 - std::pow(10, random.real(-3.9, 0)));
    SCOPED_TRACE(detail::concatenate(s, ' ', l, ' ', m, ' ', n, ' ', a / mass));
    const QuasinormalMode<double> mode({mass, a}, s, l, m, n);
    const QuasinormalMode<DoubleDouble> wide({mass, a}, s, l, m, n);
    for (const auto& [x, exact] : {std::pair(mode.norm(), wide.norm()), {power_shift(mode, k), power_shift(wide, k)}}) {
      EXPECT_LT(size(x.value - detail::rounded_to<double>(exact).value), 10 * x.error);
      EXPECT_LT(x.error, 1e-8 * size(x.value));
    }
  }
}

/// The tables of other groups name their columns in their last comment.
std::vector<Row> published(const std::string& name) {
  std::ifstream in(reference / name);
  std::string text;
  for (std::string line; std::getline(in, line); text += '\n') {
    if (line.starts_with('#')) text.clear();
    text += line.substr(line.starts_with('#') ? 2 : 0);
  }
  std::istringstream rows(text);
  return read_table(rows);
}

TEST(Shifts, OfPotentialsAreThePublishedOnes) {
  SKIP_WITHOUT_REFERENCE();
  for (const Row& row : published("shifts_parametrized.csv"))
    EXPECT_LT(relative_error(power_shift(mode_of<double>(row, -2), row.integer("k")).value, row.complex("shift")), 1e-6)
        << row.line;
}

TEST(Shifts, OfTheKerrFamilyAreItsSlopesInEveryGauge) {
  const Kerr<double> kerr(2, -0.8);
  for (const int s : {0, 1, -2}) {
    const QuasinormalMode<double> mode(kerr, s, 3, 1, 1);
    const auto omega = [&](const DoubleDouble& step) {
      return quasinormal_frequency(Kerr<DoubleDouble>(2, step - 0.8), s, 3, 1, 1);
    };
    const Complex<DoubleDouble> slope = (omega(1e-8) - omega(-1e-8)) / DoubleDouble(2e-8);
    const C by_spin(static_cast<double>(slope.real()), static_cast<double>(slope.imag()));
    const C by_mass = -(mode.omega() + kerr.a() * by_spin) / kerr.mass();
    for (const Coordinates gauge : {Coordinates::boyer_lindquist, Coordinates::outgoing}) {
      for (const auto& [change, exact] :
           {std::pair(mass_change(kerr, gauge), by_mass), {spin_change(kerr, gauge), by_spin}}) {
        const BranchShifts<double> x = branch_shifts(mode, change);
        for (const Branch<double>& branch : {x.even, x.odd}) expect_row<double>(branch, exact, 1e-9);
      }
    }
  }
}

TEST(Shifts, VanishForAPureGaugeAndForNoSource) {
  const QuasinormalMode<double> mode({1, 0.3}, -2, 2, 2, 0);
  const ghp::VectorField xi("xi");
  Inputs<double> inputs;
  inputs.add(xi.l, {.l = 1}, [](auto r) { return 1 / r; });
  inputs.add(xi.n, {.l = 0}, [](auto r) { return r; });
  inputs.add(xi.m, {.l = 2}, [](auto r) { return C(1, 2) / r; });
  inputs.add(xi.mb, {.l = 2}, [](auto r) { return C(-1, 2) / r; });
  Warnings warnings;
  const ShiftOptions options{.warn = std::ref(warnings)};
  const BranchShifts<double> x = branch_shifts(mode, {lie_derivative(xi, ghp::metric()), inputs}, options);
  EXPECT_LT(size(x.even.value) + size(x.odd.value), 1e-12);
  EXPECT_EQ(branch_shifts(mode, {}, options).odd.value, C(0));
  const ghp::Field<-4, 0> psi("Psi");
  EXPECT_EQ(frequency_shift(mode, psi - psi, psi, {}, options).value, C(0));
  EXPECT_LT(size(frequency_shift(mode, ghp::master_operator<-2>()(psi), psi, {}, options).value), 1e-14);
  EXPECT_EQ(frequency_shift(mode, [](C) { return 0.0; }, options).value, C(0));
  EXPECT_EQ(warnings.text, "");
}

TEST(Shifts, CountTheResidualOfTheBackground) {
  const QuasinormalMode<double> mode({1, 0}, -2, 2, 2, 0);
  const ghp::Tensor<2> stray = ghp::fraction(1, 1000000) * ghp::psi2 * ghp::metric();
  const Branch<double> x = branch_shifts(mode, {mass_change(mode.kerr(), Coordinates::outgoing).h + stray}).even;
  EXPECT_GT(size(x.value + mode.omega()), 1e-10);
  EXPECT_LT(size(x.value + mode.omega()), 10 * x.error);
}

TEST(Shifts, TakeOtherInputsWithTheirOrdersAndComplexConstants) {
  const Kerr<double> kerr(1, 0.9);
  const ghp::Field<-2, 0> psi("Psi");
  const ghp::Field<0, 0> f("f");
  const ghp::RadialFunction g("g");
  const ghp::ComplexConstant c("c");
  Inputs<double> inputs;
  inputs.set(c, {2, -3});
  inputs.set(g, [&](auto r) { return pow(r, 7) / pow(kerr.delta(r), 2); });
  inputs.add(f, {.l = 0}, [](auto r) { return 2 * std::sqrt(std::numbers::pi) / (r + 1); });
  for (const int n : {0, 2}) {
    const QuasinormalMode<double> mode(kerr, -1, 2, 1, n);
    const C exact =
        frequency_shift(mode, [&](C r) { return C(-2, 3) * pow(r, 7) / pow(kerr.delta(r), 2) / (r + 1.0); }).value;
    expect_row<double>(frequency_shift(mode, c * g * f * psi, psi, inputs), exact, n == 0 ? 1e-9 : 1e-6);
    const C mirrored = frequency_shift(mode.mirror(), bar(c) * g * f * psi, psi, inputs).value;
    EXPECT_LT(relative_error(-conj(mirrored), exact), 1e-6);
  }
}

TEST(Shifts, RefuseWhatTheRuleDoesNotHoldFor) {
  const Kerr<double> kerr(1, 0.5);
  const QuasinormalMode<double> mode(kerr, 0, 1, 1, 0);
  const ghp::Field<0, 0> psi("Psi");
  const ghp::Field<0, 0> f("f");
  const auto with = [&](auto radial, int m = 0) {
    Inputs<double> inputs;
    inputs.add(f, {.l = 1, .m = m}, radial);
    return frequency_shift(mode, f * psi, psi, inputs);
  };
  EXPECT_REFUSED("0.5 far away", with([](auto r) { return sqrt(r); }));
  EXPECT_REFUSED("power 0.1 at the horizon", with([&](auto r) { return log(r - kerr.outer_horizon()); }));
  EXPECT_REFUSED("series in 1 / r", with([](auto r) { return log(r) / r; }));
  EXPECT_REFUSED("m = 1", with([](auto r) { return 1 / r; }, 1));
  EXPECT_REFUSED("degree 2", frequency_shift(mode, psi * psi, psi));
  EXPECT_REFUSED("a term without it", frequency_shift(mode, psi + 1, psi));
  EXPECT_REFUSED("conjugate of Psi", frequency_shift(mode, bar(psi), psi));
  EXPECT_REFUSED("needs {0,0}", frequency_shift(mode, ghp::edth(psi), psi));
  EXPECT_REFUSED("must be analytic", frequency_shift(mode, [](C r) { return 1.0 / (1.0 + (r - 9.0) * (r - 9.0)); }));
  EXPECT_REFUSED("must be analytic", frequency_shift(mode, [](C r) { return 1 / abs(r); }));
  EXPECT_REFUSED("must be analytic", frequency_shift(mode, [&](C r) { return sqrt(r - kerr.outer_horizon()); }));
  EXPECT_REFUSED("must be analytic", frequency_shift(mode, [&](C r) { return 1.0 / (r - 1.5) / kerr.delta(r); }));
  EXPECT_REFUSED("must solve dG[h] + E = 0", branch_shifts(QuasinormalMode<double>(kerr, 2, 2, 2, 0),
                                                           {ghp::psi2 * bar(ghp::psi2) * ghp::metric()}));
  EXPECT_REFUSED("a = 0.5", branch_shifts(mode, spin_change(Kerr<double>(1, 0.6))));
}

/// Each background is solved for once.
BranchShifts<double> in_theory(const std::string& theory, const QuasinormalMode<double>& mode) {
  static std::map<std::pair<std::string, double>, BackgroundChange<double>> known;
  const std::pair key(theory, mode.kerr().a());
  if (!known.contains(key))
    known[key] = stationary_background(mode.kerr(), field_equation(example::lagrangians().at(theory)));
  EXPECT_LT(known[key].residual, 1e-12);
  return branch_shifts(mode, known[key]);
}

TEST(Theories, CubicGravityMatchesTheTableWithoutSpin) {
  const Row row = commented_table(data / "shifts_cubic.csv")[1];
  EXPECT_LT(size(in_theory("cubic", mode_of<double>(row, -2)).odd.value - row.complex("odd")), row.real("tolerance"));
}

TEST(LongTheories, CubicGravityMatchesTheTable) {
  for (const Row& row : commented_table(data / "shifts_cubic.csv")) {
    const BranchShifts<double> x = in_theory("cubic", mode_of<double>(row, -2));
    EXPECT_LT(size(x.even.value - row.complex("even")), row.real("tolerance")) << row.line;
    EXPECT_LT(size(x.odd.value - row.complex("odd")), row.real("tolerance")) << row.line;
    EXPECT_LT(x.even.error, 1e-8);
    EXPECT_EQ(x.even.odd_share, C(0));
  }
}

TEST(LongTheories, CubicGravityIsThePublishedOne) {
  SKIP_WITHOUT_REFERENCE();
  for (const Row& row : published("shifts_beyond_kerr.csv")) {
    const bool has_dual = row.integer("theory") == 1;
    BranchShifts<double> x = in_theory(has_dual ? "cubic_dual" : "cubic", mode_of<double>(row, -2));
    if (has_dual && (x.even.value / row.complex("plus")).real() < 0) std::swap(x.even, x.odd);
    const double tolerance = 2e-6 + 3 * row.real("last_term");
    EXPECT_LT(size(x.even.value - row.complex("plus")), tolerance) << row.line;
    EXPECT_LT(size(x.odd.value - row.complex("minus")), tolerance) << row.line;
  }
}

// Cano, Capuano, Franchini, Maenaut and Voelkel (arXiv:2409.04517), for 220 at a = 0.3.
TEST(LongTheories, QuarticGravityIsThePublishedOne) {
  const QuasinormalMode<double> mode({1, 0.3}, -2, 2, 2, 0);
  const BranchShifts<double> first = in_theory("quartic_1", mode);
  EXPECT_LT(size(first.even.value - C(-0.567240, -0.254993)) + size(first.odd.value - C(-0.042471, -0.036252)), 2e-6);
  const BranchShifts<double> second = in_theory("quartic_2", mode);
  EXPECT_LT(size(second.even.value - C(0.018176, 0.035910)) + size(second.odd.value - C(-0.568114, -0.611003)), 2e-6);
  const BranchShifts<double> third = in_theory("quartic_3", mode);
  EXPECT_LT(size(third.even.value - C(0.288761, 0.218474)) + size(third.odd.value + third.even.value), 2e-6);
  for (const Branch<double>& x : {third.even, third.odd}) {
    EXPECT_LT(size(third.matrix[0][0] * x.even_share + third.matrix[0][1] * x.odd_share - x.value * x.even_share),
              1e-12);
    EXPECT_NEAR(norm(x.even_share) + norm(x.odd_share), 1, 1e-14);
  }
  EXPECT_LT(size(in_theory("quartic_1", mode.mirror()).odd.value + conj(first.odd.value)), 1e-9);
  // On Schwarzschild this E vanishes.
  EXPECT_LT(size(in_theory("quartic_2", {{1, 0}, -2, 2, 2, 0}).odd.value - C(-0.199007, -0.352320)), 1e-6);
}

TEST(LongTheories, ScaleWithTheMassAndTheCouplingAndKnowTheirErrors) {
  const ghp::Constant coupling("lambda");
  Inputs<double> inputs;
  inputs.set(coupling, 16);
  const Kerr<double> kerr(2, 0.6);
  const QuasinormalMode<double> mode(kerr, 2, 2, -1, 2);
  const ghp::Tensor<2> equation = field_equation(coupling * example::lagrangians().at("cubic"));
  const BackgroundChange<double> rough = stationary_background(kerr, equation, inputs, {.tolerance = 1e-3});
  const Branch<double> x = branch_shifts(mode, rough).even;
  const C exact = in_theory("cubic", {{1, 0.3}, -2, 2, -1, 2}).even.value / 2.0;
  EXPECT_LT(size(x.value - exact), x.error);
  EXPECT_LT(x.error, 1e-4);

  // The background is an input like any other.
  const auto modes = [&](const auto& source) {
    return size(decompose_source(source, kerr, rough.inputs, {5.0}, {.l_max = 2, .warn = {}}).at(2, 0)[0]);
  };
  const ghp::Expression<0, 0> trace = on_kerr(equation)("aa").scalar();
  EXPECT_LT(modes(linear_einstein(rough.h)("aa").scalar() + trace), 1e-6 * modes(trace));

  EXPECT_TRUE(throws<NotConverged>(
      [&] { stationary_background(kerr, ghp::kerr_a_cos / ghp::pow<3>(kerr_sigma) * ghp::metric()); },
      "free of divergence"));
}

// The pipeline expands all that the shifts take step by step, so each tests the other.
TEST(Theories, TheWholeSourceFitsInOnePlan) {
  const QuasinormalMode<double> mode({1, 0.7}, 2, 2, 2, 0);
  const ghp::Field<4, 0> potential("Psi");
  const ghp::Tensor<2> equation = field_equation(example::lagrangians().at("cubic_dual"));
  const ghp::Expression<-4, 0> source = ghp::master_source<-2>(change_under(reconstructed_metric(potential), equation));
  const auto radial = [](auto r) { return 1 / (r + 1); };
  Inputs<double> inputs;
  inputs.add(potential, {.l = 2, .m = 2, .omega = mode.omega()}, radial);
  const Modes<double> modes = decompose_source(source, mode.kerr(), inputs, {5.0}, {.l_max = 30, .warn = {}});

  using Series = detail::Separated<double>::Series;
  detail::SeriesGrid<double> grid{mode.kerr(), {{5}}, {1.1}, {}, 2, detail::split<double>(mode.omega())};
  const auto along_r = [&](std::size_t, int order) {
    Series x(1);
    for (int n = 0; n <= order; ++n) x[0].push_back({radial(Taylor<double>::variable(5, order))[n].real()});
    return x;
  };
  const auto along_theta = [](std::size_t, int order) {
    Series x(1);
    for (int n = 0; n <= order; ++n) x[0].push_back({detail::harmonic_series(2, 2, 2, 1.1, n)[2][n]});
    return x;
  };
  grid.symbols[potential.symbol()] = {along_r, along_theta};
  const detail::SeriesProgram program({source.graph()}, {{potential.symbol(), 1}});
  EXPECT_LT(relative_error(join(detail::SeriesEvaluator<double>(program).run(grid)[0][0][0]), modes(0, 1.1, 0)), 1e-10);
}

}  // namespace shifts_test
