#include "support/pipeline.hpp"

namespace product_test {

using namespace teuksep;
using namespace teuksep::ghp;
using namespace support;

const SymmetricField h{"h"};
const Field<0, 0> f{"f"};
const Field<1, -1> g{"g"};
const Kerr<double> kerr{1, 0.8};
const std::vector<double> few{1.7, 6};

TEST(Products, SecondOrderGaugeInvariance) {
  const VectorField xi{"xi"};
  const Inputs<double> inputs = inputs_from(random_recipe(2, xi.components(), {{2, {0.4, -0.1}}, {-1, 0.3}}));
  const Tensor<2> h1 = lie_derivative(xi, metric());
  const Tensor<2> linear = linear_einstein(fraction(1, 2) * lie_derivative(xi, h1));
  const Tensor<2> quadratic = quadratic_einstein(h1);
  const auto check = [&](auto a, auto b) {
    EXPECT_LT(difference(decompose_source(linear(a, b), kerr, inputs, few),
                         decompose_source(quadratic(a, b), kerr, inputs, few), -1),
              1e-11);
  };
  using namespace leg;
  check(l, l), check(l, n), check(l, m), check(l, mb), check(n, n), check(n, m), check(n, mb), check(m, m),
      check(m, mb), check(mb, mb);
}

// The curvature of (1 + f) g is known in closed form.
TEST(Products, ConformalMetricHasTheKnownCurvature) {
  const Tensor<1> df = nabla(f);
  const Tensor<2> ddf = nabla(df);
  const Tensor<2> ricci("ab", f * ddf("ab") + 3 * df("a") * df("b") / 2 + f * metric()("ab") * ddf("cc") / 2);
  const Tensor<2> einstein(
      "ab", f * ddf("ab") + 3 * df("a") * df("b") / 2 - metric()("ab") * (f * ddf("cc") + 3 * df("c") * df("c") / 4));
  EXPECT_TRUE(held((quadratic_ricci(f * metric()) - ricci)(leg::l, leg::n)).is_zero());
  EXPECT_TRUE(held((quadratic_einstein(f * metric()) - einstein)(leg::m, leg::mb)).is_zero());
  EXPECT_FALSE(held((quadratic_einstein(f * metric()) - ricci)(leg::m, leg::mb)).is_zero());
}

TEST(Products, AllRoutesAgreeAndRealFieldsNeedHalfTheModes) {
  std::vector<Frequency<double>> orbit;
  for (int m = 1; m <= 20; ++m) orbit.push_back({m, 0.03 * m});
  const Recipe half = random_recipe(4, {f, g, Field<-1, 1>{"gb"}}, orbit, 1);
  Recipe whole = half;
  for (const Ingredient& x : half) {
    const AnyField partner = x.field.name() == "f"   ? AnyField(f)
                             : x.field.name() == "g" ? AnyField(Field<-1, 1>{"gb"})
                                                     : AnyField(g);
    const double sign = (x.field.spin_weight() + x.mode.m) % 2 == 0 ? 1 : -1;
    whole.push_back({partner,
                     {x.mode.l, -x.mode.m, -x.mode.omega, x.mode.rho_bar_power, x.mode.rho_power},
                     {sign * conj(x.profile.c), x.profile.n, x.profile.k}});
  }
  Inputs<double> real = inputs_from(half);
  real.declare_real_valued(f);
  real.declare_conjugates(g, Field<-1, 1>{"gb"});
  const auto source = thorn_p(thorn(f) * g + rho * edth(f) * f + thorn(g) * f + edth_p(g) * thorn(g));
  const auto run = [&](const Inputs<double>& inputs, Products products) {
    return decompose_source(source, kerr, inputs, few, {.l_max = 22, .products = products});
  };
  const Modes<double> pairs = run(inputs_from(whole), Products::pairs);
  EXPECT_LT(difference(run(real, Products::pairs), pairs), 1e-13);
  const double by_transform = difference(run(real, Products::automatic), pairs);
  EXPECT_TRUE(by_transform > 0 && by_transform < 1e-11) << by_transform;
  const auto only = [](int m, C) { return m == 3; };
  EXPECT_LT(difference(decompose_source(source, kerr, real, few, {.products = Products::wigner, .only = only}),
                       decompose_source(source, kerr, real, few, {.only = only})),
            1e-11);
  real.add(f, {.l = 1, .m = -1}, half[0].profile);
  EXPECT_REFUSED("m < 0 follows", run(real, Products::pairs));
}

TEST(Products, ManyStepsAlongTheLadderAgreeWithThe3jSums) {
  const Recipe recipe = random_recipe(6, {f, g}, {{2, {1.4, -0.3}}, {-1, 0.9}});
  const auto source = edth(edth(edth_p(edth_p(g)))) * f + edth_p(edth_p(edth(g))) * edth(f) +
                      edth(edth(edth(f))) * edth_p(edth_p(edth_p(g)));
  for (const Frame& frame : {Frame{}, Frame{Coordinates::ingoing, Tetrad::hartle_hawking}}) {
    const Inputs<double> inputs = inputs_from(recipe, frame);
    EXPECT_LT(difference(decompose_source(source, kerr, inputs, few),
                         decompose_source(source, kerr, inputs, few, {.products = Products::wigner})),
              1e-11);
  }
}

// Which steps are summed over l, and which follow from others, depends on the whole set. At this radius there are many
// nodes for so low an l, and the outermost lie close to the poles.
TEST(Products, StepsThatFollowFromOthersAgreeWithThe3jSums) {
  const Field<2, -2> w{"w"};
  const Recipe recipe = random_recipe(8, {f, g, w}, {{1, {1.4, -0.3}}, {-2, 0.9}, {0, 0.2}});
  const auto check = [&](const auto& source) {
    for (const Frame& frame : {Frame{}, Frame{Coordinates::ingoing, Tetrad::hartle_hawking}}) {
      const auto run = [&](Products products) {
        return decompose_source(source, kerr, inputs_from(recipe, frame), {1.7}, {.l_max = 30, .products = products});
      };
      EXPECT_LT(difference(run(Products::automatic), run(Products::wigner)), 1e-12);
    }
  };
  check(edth(g) * edth_p(g));
  check(edth(edth(w)) * edth_p(edth_p(w)));
  check(edth(edth(g)) * edth(edth_p(g)));
  check(edth_p(edth_p(f)) * edth_p(edth(thorn(f))));
  check(edth_p(edth_p(w)) * edth(edth(f)));
}

TEST(Products, AFieldThatCancelsKeepsItsFrequencies) {
  const Field<0, 0> k{"k"};
  Inputs<double> inputs;
  inputs.add(f, {1, 1, 0.1}, [](auto r) { return 1 / r; });
  inputs.add(k, {2, 2, 0.7}, [](auto r) { return 1 / r; });
  // k + f and k are factors of P too, so they are kept as they are, and meet f.
  const auto source = f * (k + f) - f * k + named("P", (k + f) * (k + f) - 2 * k * (k + f) + k * k);
  const Modes<double> modes = decompose_source(source, kerr, inputs, few);
  const Modes<double> plain = decompose_source(2 * f * f, kerr, inputs, few);
  EXPECT_LT(abs(modes.at(2, 2, 0.2)[0] / plain.at(2, 2, 0.2)[0] - 1.0), 1e-14);
  EXPECT_LT(abs(modes.at(3, 3, 0.8)[0]), 1e-15);
}

// Where omega = m Omega, the nodes take no derivative along u. The 3j sums know nothing of that, nor of a = 0.
TEST(Products, CircularOrbitsAndNearlyCircularOnes) {
  const auto source = thorn_p(thorn_p(f)) * edth(f) + edth_p(edth(g)) * thorn_p(rho_p * thorn(thorn_p(f)));
  for (const double spin : {0.0, 0.8}) {
    for (const double omega : {0.0, 0.3, 0.3 + 1e-9}) {
      const Inputs<double> inputs =
          inputs_from(random_recipe(3, {f, g}, {{1, omega == 0 ? 0 : 0.1}, {3, omega}, {0, 0.0}}));
      const auto run = [&](Products products) {
        return decompose_source(source, Kerr<double>{1, spin}, inputs, {2.5, 6}, {.products = products});
      };
      EXPECT_LT(difference(run(Products::automatic), run(Products::wigner)), 1e-12) << spin << ' ' << omega;
    }
  }
}

TEST(Products, ATinySpinGivesSchwarzschild) {
  const Inputs<double> inputs = inputs_from(random_recipe(4, h.components(), {{2, 0.25}}));
  const auto run = [&](double spin) {
    return decompose_source(second_order_source<-2>(h), Kerr<double>{1, spin}, inputs, {3, 1e4}, {.l_max = 6});
  };
  const Modes<double> schwarzschild = run(0);
  for (const double spin : {1e-20, 1e-76, 1e-153, 1e-307})
    EXPECT_LT(difference(run(spin), schwarzschild), 1e-12) << spin;
}

// Of real fields, a factor that is the conjugate of another is not evaluated. Modes at m = 0 count as they are given.
TEST(Products, ConjugateFactorsOnEitherSide) {
  std::vector<Frequency<double>> orbit;
  for (int m = 0; m <= 20; ++m) orbit.push_back({m, 0.03 * m});
  const Field<-1, 1> gb{"gb"};
  Inputs<double> inputs = inputs_from(random_recipe(11, {f, g, gb}, orbit));
  inputs.declare_real_valued(f);
  inputs.declare_conjugates(g, gb);
  const auto x = edth_p(g) + 3 * rho * thorn_p(f);
  const auto y = edth(gb) + 3 * bar(rho) * thorn_p(f);
  const auto source = x * y + 2 * x * x + 5 * y * y + thorn(g) * thorn_p(gb) - 7 * thorn(gb) * thorn_p(g);
  const auto run = [&](Products products) {
    return decompose_source(source, kerr, inputs, few, {.l_max = 22, .products = products});
  };
  const double by_transform = difference(run(Products::automatic), run(Products::pairs));
  EXPECT_TRUE(by_transform > 0 && by_transform < 1e-11) << by_transform;
}

TEST(Products, OfAnyDegreeEqualThePointwiseProduct) {
  const Inputs<double> inputs = inputs_from(random_recipe(5, {f, g}, {{1, 0.2}, {0, {0.1, -0.05}}}, 1));
  const auto value = [&](const auto& x) {
    return decompose_source(x, kerr, inputs, few, {.l_max = 34})(1, 1.1, 0.4, 0.7);
  };
  const C expected =
      (2.0 * value(f) * value(d_r(f)) * value(g) + std::pow(value(f), 2) * value(d_r(g))) * (1.0 + conj(value(f)));
  EXPECT_LT(relative_error(value(d_r(f * f * g) * (1 + bar(f))), expected), 1e-12);
}

TEST(Products, FrequenciesMergeUpToRounding) {
  Inputs<double> inputs;
  for (const double omega : {0.0, 0.1, 0.2, 0.3, -0.3})
    inputs.add(f, {.omega = omega}, [](auto) { return std::sqrt(4 * std::numbers::pi); });
  const double unit = std::sqrt(4 * std::numbers::pi);
  EXPECT_EQ(decompose_source(f * f, kerr, inputs, few).frequencies().size(), 11);
  EXPECT_NEAR(decompose_source(f * f, kerr, inputs, few, {.basis = Basis::spherical}).at(0, 0, 0.3)[0].real() / unit, 4,
              1e-13);
  EXPECT_NEAR(decompose_source(f * f * f, kerr, inputs, few).at(0, 0, 0)[0].real() / unit, 13, 1e-13);
}

TEST(Products, UnwantedModesAreNotEvaluated) {
  Inputs<double> inputs = inputs_from(random_recipe(6, {f}, {{1, 0.1}, {2, 0.2}}));
  const Modes<double> all = decompose_source(thorn(f * f), kerr, inputs, few);
  inputs.add(f, {.l = 7, .m = 7, .omega = 0.7}, [](auto r) { return r > 0 ? throw std::logic_error("evaluated") : r; });
  const Modes<double> some =
      decompose_source(thorn(f * f), kerr, inputs, few, {.only = [](int m, C) { return m == 3; }});
  ASSERT_EQ(some.frequencies().size(), 1);
  EXPECT_LT(relative_error(some.at(4, 3, 0.3)[0], all.at(4, 3, 0.3)[0]), 1e-13);
}

TEST(Products, BilinearFormAndMatter) {
  const SymmetricField k{"k"};
  const SymmetricField t{"T"};
  Recipe both = random_recipe(7, h.components(), {{2, 0.25}});
  for (const Ingredient& x : random_recipe(8, k.components(), {{-1, 0.125}})) both.push_back(x);
  for (const Ingredient& x : random_recipe(9, t.components(), {{1, 0.375}})) both.push_back(x);
  const Inputs<double> inputs = inputs_from(both);
  EXPECT_LT(
      difference(decompose_source(master_source<2>(t - 1 / (4 * pi) * quadratic_einstein(h, k)), kerr, inputs, few),
                 decompose_source(second_order_source<2>(h + k, t), kerr, inputs, few,
                                  {.only = [](int m, C) { return m == 1; }})),
      1e-12);
}

TEST(Products, KeepTheirDigitsNearAFastHorizon) {
  const Recipe recipe = random_recipe(10, h.components(), {{2, {0.75, -0.0625}}}, 1);
  const std::vector<double> radii{Kerr<double>(1, 0.99).outer_horizon() + 1e-3};
  EXPECT_LT(difference(decompose_source(second_order_source<-2>(h), Kerr<double>(1, 0.99), inputs_from(recipe), radii),
                       decompose_source(second_order_source<-2>(h), Kerr<Mp50>(1, 0.99), inputs_from<Mp50>(recipe),
                                        std::vector<Mp50>{radii[0]})),
            1e-11);
}

TEST(Products, AskForAllTheirDerivativesAtOnce) {
  const Field<4, 0> potential{"Psi"};
  const Tensor<2> half = reconstructed_metric(potential);
  Inputs<double> inputs;
  inputs.add(potential, {2, 2, 0.1}, sampled([](auto r) { return 1 / r; }, few, 1));
  EXPECT_REFUSED("has 1 r-derivatives, but the source needs 6",
                 decompose_source(second_order_source<-2>(half + bar(half)), kerr, inputs, few));
}

// The modes with m = 0 are not real, and h_mm has only the two r-derivatives there that the source asks of it.
TEST(Products, RealMetricAgreesWithThePairs) {
  const std::vector<double> radii{1.61, 2.5, 40};
  Random random(3);
  Inputs<double> inputs({Coordinates::boyer_lindquist});
  inputs.declare_real_valued(h);
  for (const AnyField& field : h.components())
    for (int m = 0; m <= 9; ++m)
      for (int l = std::max(m, std::abs(field.spin_weight())); l <= 9 + field.spin_weight() % 2; ++l)
        inputs.add(field, {l, m, 0.05 * m},
                   sampled(Profile{random.complex(), -1, 0}, radii, m == 0 && field.name() == "h_mm" ? 2 : 4));
  const auto run = [&](Products products) {
    return decompose_source(second_order_source<-2>(h), kerr, inputs, radii, {.l_max = 12, .products = products});
  };
  const double error = difference(run(Products::automatic), run(Products::pairs));
  EXPECT_TRUE(error > 0 && error < 1e-12) << error;
}

TEST(Products, FewNodesSufficeForAnyCoefficient) {
  const Inputs<double> inputs = inputs_from(random_recipe(11, {f, g}, {{6, 2.5}, {-4, 0.4}}));
  const auto source = (pow(kerr_a_cos, 7) * kerr_r + kerr_mass) *
                      edth(pow<-5>(zeta) * f * (pow(kerr_a_cos, 5) * d_u(g) + pow<4>(bar(zeta)) * g));
  for (const double r : {1.6, 9.0, 500.0}) {
    const auto run = [&](Products products) {
      return decompose_source(source, kerr, inputs, {r}, {.l_max = 13, .products = products});
    };
    EXPECT_LT(difference(run(Products::automatic), run(Products::pairs)), 1e-12) << r;
  }
}

}  // namespace product_test
