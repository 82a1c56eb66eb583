// Seeded properties of random well-weighted expressions.
#include "support/pipeline.hpp"

namespace property_test {

using namespace teuksep;
using namespace teuksep::ghp;
using namespace support;

const SymmetricField t{"T"};
const std::vector<double> radii{2, 7};

/// Every term has the dimension of length^-Depth.
template <int P, int Q, int Depth>
Expression<P, Q> random_expression(Random& random, bool linear) {
  if constexpr (P < -2 - Depth || P > 2 + Depth || Q < -2 - Depth || Q > 2 + Depth) {
    return {};
  } else if constexpr (Depth == 0) {
    Expression<P, Q> sum;
    for (const AnyField& field : t.components())
      if (field.symbol().weight == detail::Weight{P, Q}) sum += random.integer(1, 5) * Field<P, Q>(field.symbol());
    return linear || random.integer(0, 2) > 0 ? sum : Expression<P, Q>(sum * t.ln);
  } else {
    const auto n = [&] { return fraction(random.integer(-4, 4), 3); };
    Expression<P, Q> sum =
        (thorn + n() * rho + n() * bar(rho))(random_expression<P - 1, Q - 1, Depth - 1>(random, linear));
    sum += (thorn_p + n() * rho_p +
            n() * imag_unit * bar(rho_p))(random_expression<P + 1, Q + 1, Depth - 1>(random, linear));
    sum += (edth + n() * tau + n() * bar(tau_p))(random_expression<P - 1, Q + 1, Depth - 1>(random, linear));
    return sum + (edth_p + n() * tau_p +
                  n() * zeta * psi2 * zeta * bar(tau))(random_expression<P + 1, Q - 1, Depth - 1>(random, linear));
  }
}

class Property : public testing::TestWithParam<unsigned> {
 protected:
  Random random{GetParam()};
  bool linear = GetParam() % 2 == 0;
  Expression<2, 0> source = random_expression<2, 0, 2>(random, linear);
  double a = random.real(-0.95, 0.95);
  Recipe recipe =
      random_recipe(GetParam(), t.components(), {{random.integer(-2, 2), {random.integer(-8, 8) / 16.0, -0.0625}}}, 1);

  [[nodiscard]] Modes<double> run(const Recipe& from, double spin, const Options<double>& options = {}) const {
    return decompose_source(source, Kerr<double>(1, spin), inputs_from(from), radii, options);
  }
};

TEST_P(Property, BothRoutesAndTwoPrecisionsAgree) {
  const Modes<Mp50> exact = decompose_source(source, Kerr<Mp50>(1, a), inputs_from<Mp50>(recipe),
                                             std::vector<Mp50>(radii.begin(), radii.end()));
  EXPECT_LT(difference(run(recipe, a), exact), 1e-12);
  EXPECT_LT(difference(run(recipe, a, {.fourier = Fourier{.tolerance = 1e-15}}), exact), 1e-12);
  EXPECT_LT(difference(decompose_source(held(source), Kerr<double>(1, a), inputs_from(recipe), radii), exact), 1e-11);
}

TEST_P(Property, Linearity) {
  const Expression<2, 0> other = random_expression<2, 0, 2>(random, true);
  Recipe second = recipe;
  Recipe both = recipe;
  for (Ingredient& x : second) x.profile = {random.complex(), 1, 0.25};
  both.insert(both.end(), second.begin(), second.end());
  const auto value = [&](const auto& x, const Recipe& from) {
    return decompose_source(x, Kerr<double>(1, a), inputs_from(from), radii)(0, 1, 2);
  };
  EXPECT_LT(relative_error(value(other, recipe) + value(other, second), value(other, both)), 1e-12);
  EXPECT_LT(relative_error(value(source, recipe) - 3.0 * value(other, recipe), value(source - 3 * other, recipe)),
            1e-12);
}

TEST_P(Property, ScalesWithTheMass) {
  constexpr double mass = 3;
  Recipe scaled = recipe;
  for (Ingredient& x : scaled) {
    x.mode.omega /= mass;
    x.profile = {x.profile.c * std::pow(mass, x.mode.rho_power + x.mode.rho_bar_power - x.profile.n), x.profile.n,
                 x.profile.k / mass};
  }
  const Modes<double> large =
      decompose_source(source, Kerr<double>(mass, mass * a), inputs_from(scaled), std::vector{mass * radii[0]});
  EXPECT_LT(relative_error(large(0, 1, 2, mass) * mass * mass, run(recipe, a)(0, 1, 2, 1)), 1e-12);
}

// Turning the black hole over takes (theta, phi) to (pi - theta, -phi), and m to -m.
TEST_P(Property, ReversingTheSpinTurnsTheSourceOver) {
  Recipe turned = recipe;
  for (Ingredient& x : turned) {
    x.mode.m = -x.mode.m;
    x.profile.c *= x.mode.l % 2 == 0 ? 1 : -1;
  }
  EXPECT_LT(relative_error(-run(turned, -a)(0, std::numbers::pi - 1, -2), run(recipe, a)(0, 1, 2)), 1e-12);
}

TEST_P(Property, ConjugationCommutesWithTheRun) {
  const C conjugate = decompose_source(bar(source), Kerr<double>(1, a), inputs_from(recipe), radii)(0, 1, 2, 3);
  EXPECT_LT(relative_error(conjugate, conj(run(recipe, a)(0, 1, 2, 3))), 1e-12);
}

TEST_P(Property, SchwarzschildIsTheLimit) {
  EXPECT_LT(difference(run(recipe, 1e-15), run(recipe, 0)), 1e-12);
  EXPECT_LT(difference(run(recipe, 0, {.basis = Basis::spherical, .fourier = Fourier{.order = 0}}), run(recipe, 0)),
            1e-12);
  EXPECT_LT(run(recipe, 0, {.l_max = 8}).relative_tail(), 1e-13);
}

INSTANTIATE_TEST_SUITE_P(Seeds, Property, testing::Range(1U, 7U));

}  // namespace property_test
