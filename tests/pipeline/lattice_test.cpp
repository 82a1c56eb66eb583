#include "support/pipeline.hpp"
#include "teuksep/pipeline/scheduling/scheduling.hpp"

namespace lattice_test {

using namespace teuksep;
using namespace teuksep::ghp;
using namespace support;

const SymmetricField h{"h"};
const Field<0, 0> f{"f"};
const Field<1, -1> g{"g"};
const Kerr<double> kerr{1, 0.8};
const std::vector<double> few{1.7, 6, 30};
const Lattice<double> orbit{0.0713, 0.0641, 0.0372};

/// Every label from `least` to `most`, with the two lowest l.
Inputs<double> box(const std::vector<AnyField>& fields, LatticePoint least, LatticePoint most,
                   const Lattice<double>& lattice = orbit) {
  Random random(1);
  Inputs<double> inputs({Coordinates::boyer_lindquist});
  inputs.set_lattice(lattice);
  for (const AnyField& field : fields)
    for (int m = least.m; m <= most.m; ++m)
      for (int k = least.k; k <= most.k; ++k)
        for (int n = least.n; n <= most.n; ++n)
          for (const int step : {0, 1})
            inputs.add(field, {.l = detail::lowest_l(field.spin_weight(), m) + step, .m = m, .k = k, .n = n},
                       Profile{random.complex(), -1, 0});
  return inputs;
}

template <class Source>
void expect_the_pairs(const Source& source, const Inputs<double>& inputs, Options<double> options) {
  const Modes<double> fast = decompose_source(source, kerr, inputs, few, options);
  options.products = Products::pairs;
  const Modes<double> slow = decompose_source(source, kerr, inputs, few, options);
  EXPECT_EQ(fast.labels(), slow.labels());
  EXPECT_LT(difference(fast, slow), 1e-12);
}

template <class Source>
detail::Route route_of(const Source& source, const Inputs<double>& inputs, const Options<double>& options) {
  detail::InputHarmonics<double> harmonics(kerr.a());
  const auto terms = detail::expand_terms(inputs.data(), detail::fields_of(source.graph()), harmonics);
  const detail::Schedule<double> schedule(detail::compile(source.graph(), detail::powers_of(terms), inputs.frame(), {}),
                                          terms, inputs.data(), options);
  return schedule.levels[1].route;
}

TEST(Lattice, AgreesWithThePairsInOneTwoAndThreeDimensions) {
  const auto source = thorn_p(thorn_p(f) * g + edth(f) * thorn(f) * rho_p / rho);
  const Options<double> options{.l_max = 24};
  for (const auto& [least, most] : {std::pair<LatticePoint, LatticePoint>{{-22, 0, 0}, {24, 0, 0}},
                                    {{0, 0, -20}, {0, 0, 31}},
                                    {{-3, 0, -4}, {4, 0, 9}},
                                    {{-4, -6, 0}, {5, 5, 0}},
                                    {{-2, -2, -3}, {2, 1, 6}}}) {
    const Inputs<double> inputs = box({f, g}, least, most);
    EXPECT_EQ(route_of(source, inputs, options),
              most.k == 0 && most.n == 0 ? detail::Route::convolution : detail::Route::torus);
    expect_the_pairs(source, inputs, options);
  }
}

TEST(Lattice, RealMetricOnAnInclinedOrbit) {
  Inputs<double> inputs = box(h.components(), {0, -3, -8}, {3, 3, 8});
  inputs.declare_real_valued(h);
  const Options<double> options{
      .l_max = 4, .only_labels = [](int m, int k, int n) { return m >= 0 && std::abs(k) <= 3 && n >= -7 && n <= 8; }};
  EXPECT_EQ(route_of(second_order_source<-2>(h), inputs, options), detail::Route::torus);
  expect_the_pairs(second_order_source<-2>(h), inputs, options);
}

TEST(Lattice, CubicSourcesAndLinearTerms) {
  expect_the_pairs(thorn(f * f) * g + rho * edth(f), box({f, g}, {-1, 0, -6}, {1, 0, 7}), {.l_max = 3});
}

TEST(Lattice, FewModesAreMultipliedInPairs) {
  Inputs<double> inputs;
  inputs.set_lattice({1e-2, 0, 1e-5});
  for (const int n : {-50000, 70000}) inputs.add(f, {.l = 1, .m = 1, .n = n}, Profile{1, -1, 0});
  EXPECT_EQ(route_of(f * f, inputs, {}), detail::Route::pairs);
  EXPECT_EQ(decompose_source(f * f, kerr, inputs, few).labels(),
            (std::vector<LatticePoint>{{2, 0, -100000}, {2, 0, 20000}, {2, 0, 140000}}));
}

TEST(Lattice, IsTheRunWithFrequencies) {
  const Inputs<double> labelled = box({f}, {-1, -1, -3}, {2, 1, 4}, {0.07131234567, 0.06417654321, 0.03729182736});
  Inputs<double> plain = labelled;
  plain.data().lattice.reset();
  plain.set_frequency_resolution(1e-12);
  const auto source = thorn_p(f * thorn(f));
  EXPECT_LT(difference(decompose_source(source, kerr, plain, few, {.l_max = 3}),
                       decompose_source(source, kerr, labelled, few, {.l_max = 3})),
            1e-12);
}

TEST(Lattice, ResonantLabelsStayApart) {
  const Modes<double> modes = decompose_source(f * f, kerr, box({f}, {0, -2, -3}, {1, 2, 3}, {0.125, 0.09375, 0.0625}),
                                               few, {.l_max = 2, .estimate_error = true});
  EXPECT_EQ(modes.labels().size(), 3 * 9 * 13);
  EXPECT_NE(modes.at(2, {1, 2, -3})[0], modes.at(2, {1, 0, 0})[0]);
  EXPECT_LT(modes.error({1, 2, -3})[0], 1e-12);
  EXPECT_REFUSED("asked for by their label", modes.at(2, 1, 0.125));
  EXPECT_REFUSED("no modes with (m, k, n) = (1, 9, 0)", modes.at(2, {1, 9, 0}));
}

TEST(Lattice, DoesNotDependOnThreads) {
  const Inputs<double> inputs = box({f}, {-2, -1, -5}, {2, 1, 5});
  const auto run = [&](int threads) {
    return decompose_source(thorn(f * f), kerr, inputs, spaced(2, 20, 19), {.l_max = 3, .threads = threads});
  };
  EXPECT_EQ(difference(run(1), run(3)), 0);
}

TEST(Lattice, RefusesWhatDoesNotFit) {
  Inputs<double> inputs({Coordinates::boyer_lindquist});
  const Profile profile{1, -1, 0};
  EXPECT_REFUSED("need Inputs::set_lattice", inputs.add(f, {.n = 1}, profile));
  inputs.set_lattice(orbit);
  EXPECT_REFUSED("be that of (m, k, n) = (1, 0, 2)", inputs.add(f, {.l = 1, .m = 1, .omega = 0.0713, .n = 2}, profile));
  inputs.add(f, {.l = 1, .m = 1, .omega = 0.1457001, .n = 2}, profile);
  EXPECT_REFUSED("before the first mode", inputs.set_lattice(orbit));
  const Plan<double> plan(f, kerr, inputs);
  EXPECT_TRUE(plan.run(inputs, few).contains(1, 0.1457));
  EXPECT_REFUSED("lattice that was planned", plan.run(box({f}, {1, 0, 2}, {1, 0, 2}, {0.07, 0, 0.03}), few));
}

}  // namespace lattice_test
