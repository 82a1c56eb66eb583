#include "support/pipeline.hpp"

namespace differences_test {

using namespace teuksep;
using namespace teuksep::ghp;
using namespace support;

const Field<0, 0> f{"f"};
const Kerr<double> kerr{1, 0.5};

const auto inside = [](const auto& r) { return sin(2 * r) / r; };
const auto outside = [](const auto& r) { return C(1, 2) * exp(-r) * r * r; };

struct Outcome {
  double error, estimate;
};

/// Three derivatives of a function with a kink at r = 5, from its values and first derivatives.
template <class Map>
Outcome third_derivative(int points, const Differences& differences, const Map& map) {
  std::vector<double> radii;
  std::array<std::vector<C>, 4> exact;
  for (const double start : {2.0, 5.0}) {
    for (const double x : spaced(0, 1, points)) {
      radii.push_back(x == 1 ? start + 3 : start + 3 * map(x));
      const Taylor<double> r = Taylor<double>::variable(radii.back(), 3);
      for (int n = 0; n < 4; ++n) exact[n].push_back((start == 2 ? inside(r) : outside(r)).derivative(n));
    }
  }
  Inputs<double> inputs;
  inputs.add(f, {}, {exact[0], exact[1]});
  inputs.allow_differences(differences);
  const Modes<double> modes = decompose_source(d_r(d_r(d_r(f))), kerr, inputs, radii);
  const Differentiated<double> alone = differentiate<double>(radii, exact[1], 2, differences);
  const std::vector<double> estimates = modes.derivative_error(3);
  Outcome outcome{};
  for (std::size_t k = 0; k < radii.size(); ++k) {
    EXPECT_NEAR(alone.errors[k], estimates[k], 1e-11);
    EXPECT_LT(size(alone.values[k] - modes.at(0, 0)[k]), 1e-14);
    outcome = {std::max(outcome.error, size(modes.at(0, 0)[k] - exact[3][k])),
               std::max(outcome.estimate, alone.errors[k])};
  }
  return outcome;
}

double uneven(double x) { return x * (2 + x) / 3; }

TEST(Differences, ReachTheirOrderBesideAKink) {
  for (const int order : {3, 5, 7}) {
    const Outcome coarse = third_derivative(40, {.order = order}, uneven);
    const Outcome fine = third_derivative(80, {.order = order}, uneven);
    EXPECT_GT(std::log2(coarse.error / fine.error), order - 0.5);
    EXPECT_TRUE(fine.estimate > fine.error && fine.estimate < 100 * fine.error) << fine.estimate << " " << fine.error;
  }
}

TEST(Differences, AreSpectralOnChebyshevGrids) {
  const auto lobatto = [](double x) { return (1 - std::cos(std::numbers::pi * x)) / 2; };
  EXPECT_LT(third_derivative(28, {.chebyshev = true}, lobatto).error, 1e-10);
  EXPECT_REFUSED("must be a Chebyshev grid", third_derivative(28, {.chebyshev = true}, uneven));
}

TEST(Differences, RefuseBadGrids) {
  EXPECT_REFUSED("has 6 radii", third_derivative(6, {}, uneven));
  EXPECT_REFUSED("must increase", third_derivative(20, {}, [](double x) { return x * (x - 0.5); }));
  EXPECT_REFUSED("order of the differences", third_derivative(20, {.order = 1}, uneven));
}

TEST(Differences, AJoinMayBeRoundedEitherWay) {
  for (const double end : {9.999999999999996, 10.0, 10.000000000000004, 10.000001}) {
    std::vector<double> radii = spaced(2.2, end, 27);
    for (const double r : spaced(10, 19.9, 34)) radii.push_back(r);
    std::vector<double> kink(radii.size());
    for (std::size_t k = 0; k < radii.size(); ++k) kink[k] = std::pow(radii[k], k < 27 ? 3 : 2) * (k < 27 ? 1 : 10);
    const std::vector<C> slope = differentiate<double>(radii, kink, 1).values;
    for (std::size_t k = 0; k < radii.size(); ++k)
      EXPECT_LT(relative_error(slope[k], radii[k] * (k < 27 ? 3 * radii[k] : 20)), 1e-12) << end << ' ' << k;
  }
}

}  // namespace differences_test
