// The nodes that products take on the routes with transforms, against Products::pairs, which takes many more.
#include "support/pipeline.hpp"

namespace quadrature_degree_test {

using namespace teuksep;
using namespace teuksep::ghp;
using namespace support;

const Field<0, 0> f{"f"};
constexpr int l_max = 16;
const std::vector<double> radii{1.45, 1.7, 2.5, 4, 6, 9, 13, 20, 30, 50, 100, 1e4};

auto source() {
  return edth_p(edth_p(rho * rho * rho * edth(edth_p(f)) * edth_p(thorn(f)) + tau_p * rho * rho * rho * f * thorn(f)));
}

/// A real f with every (l, m), and the size size_of(l).
template <class Real = double>
Inputs<Real> inputs_with(const std::function<double(int)>& size_of, double rotation = 0.03125) {
  Random random(5);
  Recipe recipe;
  for (int m = 0; m <= l_max; ++m)
    for (int l = m; l <= l_max; ++l)
      recipe.push_back(
          {f, {l, m, rotation * m}, {size_of(l) * (m == 0 ? random.complex().real() : random.complex()), -1, 0}});
  Inputs<Real> inputs = inputs_from<Real>(recipe);
  inputs.declare_real_valued(f);
  return inputs;
}

template <class Real, class Source>
Modes<Real> run(const Source& x, const Inputs<Real>& inputs, Products products, double spin = 0.9) {
  return decompose_source(x, Kerr<Real>(1, spin), inputs, std::vector<Real>(radii.begin(), radii.end()),
                          {.l_max = l_max, .products = products, .warn = {}});
}

/// The largest difference, relative to the largest coefficient of any group at the same radius.
template <class Real>
double overall_difference(const Modes<Real>& x, const Modes<Real>& y) {
  double worst = 0;
  for (std::size_t k = 0; k < radii.size(); ++k) {
    Real largest = 0;
    Real error = 0;
    for (const Frequency<Real>& own : y.frequencies()) {
      for (int l = y.l_min(own.m); l <= l_max; ++l) {
        largest = std::max<Real>(largest, abs(y.at(l, own.m, own.omega)[k]));
        error = std::max<Real>(error, abs(x.at(l, own.m, own.omega)[k] - y.at(l, own.m, own.omega)[k]));
      }
    }
    worst = std::max(worst, static_cast<double>(error / largest));
  }
  return worst;
}

template <class Real>
void expect_working_precision(const std::function<double(int)>& size_of, double rotation, double spin) {
  const Inputs<Real> inputs = inputs_with<Real>(size_of, rotation);
  const double error = overall_difference(run(source(), inputs, Products::automatic, spin),
                                          run(source(), inputs, Products::pairs, spin));
  EXPECT_GT(error, 0);
  EXPECT_LT(error, 1000 * static_cast<double>(std::numeric_limits<Real>::epsilon())) << rotation << ' ' << spin;
}

TEST(QuadratureDegree, KeepsTheWorkingPrecision) {
  const auto flat = [](int) { return 1.0; };
  const auto top = [](int l) { return l == l_max ? 1.0 : 0.0; };
  const auto falling = [](int l) { return std::pow(0.3, l); };
  for (const double spin : {0.0, 0.01, 0.9, -1.0}) {
    for (const double rotation : {0.03125, 0.25}) {
      expect_working_precision<double>(flat, rotation, spin);
      expect_working_precision<double>(top, rotation, spin);
      expect_working_precision<double>(falling, rotation, spin);
    }
  }
  expect_working_precision<DoubleDouble>(top, 0.03125, 0.9);
}

TEST(QuadratureDegree, DoesNotDependOnTheUnitOfTheInputs) {
  for (const double unit : {1e-140, 1e140}) expect_working_precision<double>([&](int) { return unit; }, 0.03125, 0.9);
}

// The steps annihilate the monopole, so its size gives no licence to drop anything.
TEST(QuadratureDegree, IgnoresModesThatTheStepsAnnihilate) {
  const Inputs<double> inputs = inputs_with([](int l) { return l == 0 ? 1e30 : 1.0; }, 0);
  const auto x = thorn(thorn(edth(f) * edth(f)));
  const double error = overall_difference(run(x, inputs, Products::automatic, 0), run(x, inputs, Products::pairs, 0));
  EXPECT_GT(error, 0);
  EXPECT_LT(error, 1e-13);
}

// The square of g has only m = 0, so its rounding reaches no other group.
TEST(QuadratureDegree, IgnoresProductsThatAGroupLacks) {
  const Field<0, 0> g{"g"};
  Inputs<double> inputs = inputs_with([](int) { return 1.0; });
  inputs.add(g, {3, 0, 0}, Profile{1e15, -1, 0});
  inputs.declare_real_valued(g);
  const auto x = thorn(thorn(thorn(f * f))) + rho * thorn(thorn(g * g));
  const double error = difference(run(x, inputs, Products::automatic, 0), run(x, inputs, Products::pairs, 0));
  EXPECT_GT(error, 0);
  EXPECT_LT(error, 1e-12);
}

TEST(QuadratureDegree, FallingModesTakeFewerNodesAndKeepTheirTail) {
  const Inputs<double> flat = inputs_with([](int) { return 1.0; });
  const Inputs<double> falling = inputs_with([](int l) { return std::pow(0.2, l); });
  const auto stages = detail::make_stages<double>(source().graph(), {1, 0.9}, flat, {.l_max = l_max});
  // Nodes come in whole packs, so a single radius need not show the gain.
  const std::vector<double> far = spaced(5, 100, 96);
  EXPECT_LT(stages->product_operations(falling, far), stages->product_operations(flat, far));

  const Modes<double> few = run(source(), falling, Products::automatic);
  const Modes<double> many = run(source(), falling, Products::pairs);
  for (std::size_t k = 0; k < radii.size(); ++k)
    EXPECT_NEAR(few.tail(2, 0.0625)[k] / many.tail(2, 0.0625)[k], 1, 0.05) << radii[k];
}

TEST(QuadratureDegree, IsTheSameWhateverRadiiComeAlong) {
  const Inputs<double> inputs = inputs_with([](int l) { return std::pow(0.3, l); });
  const Plan<double> plan(source(), {1, 0.9}, inputs, {.l_max = l_max});
  const Modes<double> all = plan.run(inputs, radii);
  for (std::size_t k = 0; k < radii.size(); ++k)
    EXPECT_EQ(plan.run(inputs, radii, {k, 1}).at(4, 2, 0.0625)[0], all.at(4, 2, 0.0625)[k]) << radii[k];
}

}  // namespace quadrature_degree_test
