#include "support/support.hpp"
#include "teuksep/pipeline.hpp"
#include "teuksep/teukolsky.hpp"

namespace points_test {

using namespace teuksep;
using namespace teuksep::ghp;
using support::C;
using X = const MultiTaylor<double>&;

const Kerr<double> kerr(1, 0.9);
const Field<0, 0> phi("phi");
const Frame boyer_lindquist{Coordinates::boyer_lindquist};
const Frame horizon{Coordinates::ingoing, Tetrad::hartle_hawking};
constexpr double rate = 0.0625;

/// The largest difference at any radius, against the largest mode there. The errors of both must cover it.
double difference(const Modes<double>& x, const Modes<double>& y) {
  EXPECT_FALSE(y.frequencies().empty());
  const Modes<double> gap = x - y;
  double worst = 0;
  for (std::size_t k = 0; k < x.radii().size(); ++k) {
    double size = 0;
    for (const Frequency<double>& f : y.frequencies())
      for (int l = y.l_min(f.m); l <= y.l_max(); ++l) size = std::max(size, abs(y.at(l, f.m, f.omega)[k]));
    for (const Frequency<double>& f : gap.frequencies()) {
      for (int l = gap.l_min(f.m); l <= gap.l_max(); ++l) {
        const double own = abs(gap.at(l, f.m, f.omega)[k]);
        worst = std::max(worst, own / size);
        EXPECT_LE(own, gap.error(f.m, f.omega)[k] + 1e-15 * size) << l << ' ' << f.m << ' ' << k;
      }
    }
  }
  return worst;
}

/// The function of singular_modes.csv, written so that nothing cancels next to its singular point.
auto singular_function(double theta0) {
  return [theta0](X t, X r, X theta, X azimuth) {
    const auto psi = azimuth - rate * t;
    const auto chord = pow(sin((theta - theta0) / 2), 2) + sin(theta) * std::sin(theta0) * pow(sin(psi / 2), 2);
    return 1 / sqrt(1.5 * pow(r - 6, 2) + 144 * chord + 9 * pow(sin(theta) * sin(psi), 2));
  };
}

TEST(MultiTaylor, HasTheDerivativesOfItsFunctions) {
  const auto [t, r, theta, azimuth] = MultiTaylor<double>::variables({0.3, 2, 1.1, -0.4}, 4);
  const MultiTaylor<double> f = exp(C(0, 1) * azimuth - t) * sin(theta) / sqrt(r);
  const C value = std::exp(C(-0.3, -0.4)) / std::sqrt(2);
  EXPECT_LT(abs(f.derivative({1, 2, 1, 0}) + value * std::cos(1.1) * 0.75 / 4.0), 1e-15);
  EXPECT_LT(abs(conj(f).derivative({0, 0, 2, 1}) - conj(value * C(0, -std::sin(1.1)))), 1e-15);
  const MultiTaylor<double> x = r * theta + t;
  const MultiTaylor<double> zero =
      log(cosh(x) + sinh(x)) - x + tan(atan(x)) - x + tanh(x) * cosh(x) - sinh(x) + pow(cos(x), 2) + pow(sin(x), 2) - 1;
  EXPECT_LT(abs(zero.derivative({1, 2, 1, 0})), 1e-11);
  EXPECT_TRUE(r > 1.5 && r < 2.5 && r == 2);
  EXPECT_REFUSED("does not hold the derivative", f.derivative({5, 0, 0, 0}));
  EXPECT_REFUSED("the same derivatives", x + MultiTaylor<double>::variables({}, 1)[0]);
}

// At the nearest radii. The tests in Python take the others.
TEST(PointField, HasTheSingularModesOfTheTable) {
  const std::vector<support::Row> table = support::commented_table(support::data / "singular_modes.csv");
  for (const double theta0 : {std::numbers::pi / 2, 1.0}) {
    std::vector<double> radii;
    for (const support::Row& row : table)
      if (row.real("theta0") == theta0 && std::abs(row.real("dr")) < 3e-4) radii.push_back(6 + row.real("dr"));
    detail::sort_unique(radii);
    Inputs<double> inputs(boyer_lindquist);
    add_point_field(inputs, phi, {.angular_velocity = rate, .singular_point = Position<double>{6, theta0}},
                    singular_function(theta0));
    const auto check = [&](const std::string& name, const auto& source) {
      const Modes<double> modes = decompose_source(source, kerr, inputs, radii,
                                                   {.l_max = 20, .basis = Basis::spherical, .estimate_error = true});
      std::vector<std::array<double, 2>> most(radii.size());  // value and difference
      for (const support::Row& row : table) {
        const int m = row.integer("m");
        const std::size_t k = detail::index_in(radii, 6 + row.real("dr"));
        if (k == radii.size() || row.integer("l") < modes.l_min(m)) continue;
        const double gap = abs(modes.at(row.integer("l"), m, m * rate)[k] - row.complex(name));
        most[k] = {std::max(most[k][0], abs(row.complex(name))), std::max(most[k][1], gap)};
        EXPECT_LE(gap, modes.error(m, m * rate)[k]) << name << ' ' << row.line.substr(0, 70);
      }
      for (std::size_t k = 0; k < radii.size(); ++k)
        EXPECT_LT(most[k][1], 1e-10 * most[k][0]) << name << ' ' << radii[k];
    };
    check("p", phi);
    check("f", master_source<-2>(scalar_stress_energy(phi, 0)));
  }
}

/// One real field, as modes and as functions: 2 Re(f(r) Y_22 e^(-2 i rate t)) + g(r) Y_10.
struct Twins {
  explicit Twins(const Frame& frame) : modes(frame), rigid(frame), by_m(frame) {
    const auto f = [](auto r) { return C(1, 2) / (1 + r); };
    const auto g = [](auto r) { return exp(-r / 5); };
    const auto wave = [=](X t, X r, X theta, X azimuth) {
      return f(r) * std::sqrt(15 / (32 * std::numbers::pi)) * pow(sin(theta), 2) * exp(C(0, 2) * (azimuth - rate * t));
    };
    const auto steady = [=](X, X r, X theta, X) { return g(r) * std::sqrt(0.75 / std::numbers::pi) * cos(theta); };
    modes.add(phi, {2, 2, 2 * rate}, f);
    modes.add(phi, {1, 0}, g);
    add_point_field(rigid, phi, {.angular_velocity = rate, .singular_point = Position<double>{3.2, 0.7, 2}},
                    [=](X t, X r, X theta, X azimuth) {
                      return wave(t, r, theta, azimuth) + conj(wave(t, r, theta, azimuth)) +
                             steady(t, r, theta, azimuth);
                    });
    add_point_field(by_m, phi, {.m = 2, .omega = 2 * rate}, wave);
    add_point_field(by_m, phi, {.m = 0}, steady);
    for (Inputs<double>* inputs : {&modes, &rigid, &by_m}) inputs->declare_real_valued(phi);
  }

  Inputs<double> modes, rigid, by_m;
};

TEST(PointField, IsTheTwinOfTheFastProductsInEachFrame) {
  const RadialFunction window("window");
  // The cubic term has derivatives of a product inside a product.
  const auto source =
      master_source<-2>(scalar_stress_energy(phi, window)) + edth_p(phi * thorn_p(edth_p(phi * thorn_p(bar(phi)))));
  const Options<double> options{.l_max = 5, .estimate_error = true, .derivatives = 1};
  for (const Frame& frame : {Frame{}, boyer_lindquist, horizon}) {
    Twins twins(frame);
    const std::vector<double> radii{frame == horizon ? kerr.outer_horizon() : frame == Frame{} ? 40 : 3};
    const auto run = [&](Inputs<double>& inputs) {
      inputs.set(window, [](auto r) { return 1 / r; });
      return decompose_source(source, kerr, inputs, radii, options);
    };
    const Modes<double> fast = run(twins.modes);
    for (Inputs<double>* inputs : {&twins.rigid, &twins.by_m}) {
      const Modes<double> slow = run(*inputs);
      EXPECT_LT(difference(slow, fast), 1e-11);
      EXPECT_LT(difference(slow.derivative(1), fast.derivative(1)), 1e-11);
    }
  }
}

TEST(PointField, MixesWithModesOfEachKind) {
  const Field<-2, 0> other("other");
  const auto source =
      thorn_p(edth_p(phi) * thorn(other) + other * edth_p(thorn(phi))) + edth_p(other * phi) + edth_p(other);
  std::vector<double> radii(24);
  std::vector<C> samples(24);
  for (int k = 0; k < 24; ++k) radii[k] = 4 + 0.02 * k, samples[k] = 1 / radii[k];
  for (const Frame& frame : {boyer_lindquist, horizon}) {
    Twins twins(frame);
    const auto run = [&](Inputs<double> inputs) {
      inputs.add(other, {.l = 2, .m = -1, .omega = C(0.3, -0.1), .rho_power = 1, .basis = Basis::spheroidal},
                 [](auto r) { return sin(r); });
      inputs.add(other, {3, 1, rate}, {Samples<double>(samples)});
      inputs.allow_differences();
      return Plan(source, kerr, inputs, {.l_max = 4, .estimate_error = true}).run(inputs, radii, {8, 2});
    };
    const Modes<double> fast = run(twins.modes);
    EXPECT_LT(difference(run(twins.rigid), fast), 1e-9);
    EXPECT_LT(difference(run(twins.by_m), fast), 1e-9);
  }
}

TEST(PointField, TakesCoordinateComponents) {
  // The gradient of a scalar, and its square, against the same from the scalar.
  const VectorField v("v");
  const SymmetricField h("h");
  const auto gradient = [](X t, X r, X theta, X azimuth) {
    const auto psi = azimuth - rate * t;
    return std::array{rate * sin(theta) * sin(psi) / r, -sin(theta) * cos(psi) / (r * r), cos(theta) * cos(psi) / r,
                      -sin(theta) * sin(psi) / r};
  };
  for (const Frame& frame : {Frame{}, boyer_lindquist, horizon}) {
    Inputs<double> inputs(frame);
    add_point_field(inputs, phi, {.angular_velocity = rate},
                    [](X t, X r, X theta, X azimuth) { return sin(theta) * cos(azimuth - rate * t) / r; });
    add_point_field(inputs, v.components(), {.angular_velocity = rate, .in_coordinates = true}, gradient);
    add_point_field(inputs, h.components(), {.angular_velocity = rate, .in_coordinates = true},
                    [&](X t, X r, X theta, X azimuth) {
                      const auto d = gradient(t, r, theta, azimuth);
                      std::vector<MultiTaylor<double>> square;
                      for (int j = 0; j < 4; ++j)
                        for (int k = j; k < 4; ++k) square.push_back(d[j] * d[k]);
                      return square;
                    });
    const auto run = [&](const Tensor<1>& vector, const Tensor<2>& tensor) {
      const auto source = divergence(tensor)("a") * vector("a") + nabla(vector)("aa");
      return decompose_source(source.scalar(), kerr, inputs, {frame == horizon ? kerr.outer_horizon() : 3.0},
                              {.l_max = 3, .estimate_error = true});
    };
    EXPECT_LT(difference(run(v, h), run(nabla(phi), {"ab", nabla(phi)("a") * nabla(phi)("b")})), 1e-12);
  }
}

TEST(PointField, FindsASingularityOrCountsItAsAnError) {
  // 1 / |x - x0| = sum over l and m of 4 pi / (2l + 1) r0^l / r^(l + 1) conj(Y_lm(x0)) Y_lm.
  const auto coulomb = [](X, X r, X theta, X azimuth) {
    return 1 /
           sqrt(pow(r - 6, 2) +
                24 * r * (pow(sin((theta - 1) / 2), 2) + sin(theta) * std::sin(1) * pow(sin((azimuth - 2) / 2), 2)));
  };
  const auto exact = [](double r) {
    return 4 * std::numbers::pi / 7 * 216 / std::pow(r, 4) * conj(spherical_harmonic<double>(0, 3, 2, 1, 2));
  };
  support::Warnings warnings;
  const auto run = [&](const std::optional<Position<double>>& point, double r) {
    Inputs<double> inputs;
    add_point_field(inputs, phi, {.angular_velocity = 0, .singular_point = point}, coulomb);
    const Modes<double> modes =
        decompose_source(phi, kerr, inputs, {r}, {.l_max = 3, .warn = std::ref(warnings), .estimate_error = true});
    const double gap = abs(modes.at(3, 2)[0] - exact(r));
    EXPECT_LE(gap, modes.error(2)[0]);
    return gap;
  };
  EXPECT_LT(run(Position<double>{6, 1, 2}, 6.001), 1e-13);
  EXPECT_LT(run({}, 9), 1e-13);
  EXPECT_EQ(warnings.text, "");
  run({}, 6.001);
  EXPECT_TRUE(warnings.once("name the singular point"));
  EXPECT_REFUSED("singular at r = 6", run(Position<double>{6, 1, 2}, 6));
}

TEST(PointField, ResolvesASingularRing) {
  // Over cos(theta), this integrates to a difference of inverse hyperbolic sines.
  Inputs<double> inputs;
  add_point_field(inputs, phi, {.m = 0, .singular_point = Position<double>{6, 1}}, [](X, X r, X theta, X) {
    return 1 / sqrt(pow(r - 6, 2) + pow(2 * sin((theta + 1) / 2) * sin((theta - 1) / 2), 2));
  });
  const double gap = 0x1p-10;
  const double exact =
      std::sqrt(std::numbers::pi) * (std::asinh((1 - std::cos(1)) / gap) + std::asinh((1 + std::cos(1)) / gap));
  EXPECT_LT(abs(decompose_source(phi, kerr, inputs, {6 + gap}, {.l_max = 0}).at(0, 0)[0] / exact - 1.0), 1e-13);
}

TEST(PointField, RefusesWhatBreaksItsRules) {
  const auto wave = [](X t, X r, X, X azimuth) { return cos(azimuth - rate * t) / r; };
  const auto run = [](const PointField<double>& facts, const auto& f) {
    Inputs<double> inputs;
    add_point_field(inputs, phi, facts, f);
    return decompose_source(phi, kerr, inputs, {5});
  };
  EXPECT_REFUSED("an angular velocity or an m", run({}, wave));
  EXPECT_REFUSED("only through phi - 0.1 t", run({.angular_velocity = 0.1}, wave));
  EXPECT_REFUSED("must go as exp(i m phi - i omega t) with m = 1", run({.m = 1, .omega = rate}, wave));
  EXPECT_REFUSED("theta = 4", run({.m = 0, .singular_point = Position<double>{6, 4}}, wave));
  EXPECT_REFUSED("must be finite, but are not at r = 5", run({.m = 0}, [](X, X r, X, X) { return 1 / (r - 5); }));
  Inputs<double> inputs = Twins({}).rigid;
  EXPECT_REFUSED("phi is given at points", separated_form(phi, kerr, inputs));
  EXPECT_REFUSED("phi is given at points", Plan(phi, kerr, Twins({}).modes).run(inputs, std::vector{5.0}));
  add_point_field(inputs, phi, {.angular_velocity = 0}, [](X, X, X, X) { return 1; });
  EXPECT_REFUSED("must have that of the other fields at points", decompose_source(phi, kerr, inputs, {5}));
}

}  // namespace points_test
