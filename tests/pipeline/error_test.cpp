#include "support/hertz.hpp"

namespace error_test {

using namespace teuksep;
using namespace teuksep::ghp;
using namespace support;

const SymmetricField t{"T"};
const Field<0, 0> f{"f"};
const Kerr<double> kerr{1, 0.9};
const Options<double> estimating{.l_max = 6, .warn = {}, .estimate_error = true};

/// The estimate lies between a tenth of the true error and 1,000 times that or the rounding of the result.
template <class Real>
void expect_honest(const Modes<Real>& modes,
                   const std::function<Complex<Mp50>(int, const Frequency<Real>&, std::size_t)>& exact) {
  EXPECT_FALSE(modes.frequencies().empty());
  for (const Frequency<Real>& x : modes.frequencies()) {
    for (std::size_t k = 0; k < modes.radii().size(); ++k) {
      double error = 0;
      double largest = 0;
      for (int l = modes.l_min(x.m); l <= modes.l_max(); ++l) {
        const Complex<Mp50> expected = exact(l, x, k);
        error = std::max(error, size<Complex<Mp50>>(detail::to_complex<Mp50>(modes.at(l, x.m, x.omega)[k]) - expected));
        largest = std::max(largest, size(expected));
      }
      const double estimate = size(modes.error(x.m, x.omega)[k]);
      const double rounding = size(detail::epsilon<Real>()) * largest;
      EXPECT_TRUE(estimate >= error / 10 && estimate <= 1000 * std::max(error, rounding))
          << "m = " << x.m << ", r = " << modes.radii()[k] << ": " << estimate << " for " << error << " of " << largest;
    }
  }
}

template <class Real>
void expect_honest(const Modes<double>& modes, const Modes<Real>& exact) {
  expect_honest<double>(modes, [&](int l, const Frequency<double>& x, std::size_t k) {
    return detail::to_complex<Mp50>(exact.at(l, x.m, detail::to_complex<Real>(x.omega))[k]);
  });
}

template <class Real>
void expect_honest(const Modes<Real>& modes, const std::string& name) {
  std::map<std::array<double, 3>, Complex<Mp50>> exact;
  for (const Row& row : read_table(data / "cases" / (name + ".csv")))
    exact[{row.real("l"), row.real("m"), row.real("r")}] = row.complex<Mp50>("spheroidal");
  const Modes<Real> plain = modes.converted({Coordinates::boyer_lindquist});
  expect_honest<Real>(plain, [&](int l, const Frequency<Real>& x, std::size_t k) {
    return exact.at({1.0 * l, 1.0 * x.m, size(modes.radii()[k])});
  });
}

double ten_digits(double x) { return from_decimal<double>(detail::scientific(x, 10)); }

TEST(ErrorEstimate, IsHonestNextToTheHorizon) {
  const HertzMode<2> mode({1.4375, 1.4453125, 1.53125, 3});
  const auto source = second_order_source<-2>(mode.h);
  const Modes<double> plain = decompose_source(source, kerr, mode.inputs(), mode.radii, estimating);
  expect_honest(plain, "hertz_horizon");
  EXPECT_GT(plain.relative_errors()[1], 0.1);
  const Modes<double> regular = decompose_source(
      source, kerr, mode.inputs({Coordinates::ingoing, Tetrad::hartle_hawking}), mode.radii, estimating);
  expect_honest(regular, "hertz_horizon");
  EXPECT_LT(regular.relative_errors()[0], 1e-8);
  Inputs<double> rounded = mode.inputs({Coordinates::boyer_lindquist}, ten_digits);
  rounded.set_accuracy(mode.potential, 1e-10);
  expect_honest(decompose_source(source, kerr, rounded, mode.radii, estimating), "hertz_horizon");
}

TEST(ErrorEstimate, IsHonestFarAway) {
  const HertzMode<-2> minus({10000, 1000, 20});
  const HertzMode<-2> plus({10000, 1000, 300, 20});
  for (const Frame& frame : {Frame{Coordinates::boyer_lindquist}, Frame{}}) {
    expect_honest(
        decompose_source(second_order_source<-2>(minus.h), kerr, minus.inputs(frame), minus.radii, estimating),
        "hertz_far");
    expect_honest(decompose_source(second_order_source<2>(plus.h), kerr, plus.inputs(frame), plus.radii, estimating),
                  "hertz_far_plus2");
  }
}

TEST(ErrorEstimate, SeesThatWideArraysHoldDoubles) {
  const HertzMode<2> mode({1.4453125});
  expect_honest(
      decompose_source(
          second_order_source<-2>(mode.h), mode.solution.kerr, mode.inputs<Mp50>(), {Mp50(mode.radii[0])},
          {.l_max = 6, .only = [](int m, const Complex<Mp50>&) { return m == 4; }, .warn = {}, .estimate_error = true}),
      "hertz_horizon");
}

TEST(ErrorEstimate, IsHonestOnEitherRouteAndInEveryFrame) {
  const Recipe recipe = random_recipe(41, t.components(), {{2, 0.25}, {-1, {0.5, -0.125}}}, 2);
  const std::vector<double> radii{kerr.outer_horizon() + 1e-6, 1.5, 4, 300};
  const auto source = master_source<2>(t);
  for (const Frame& frame :
       {Frame{}, Frame{Coordinates::boyer_lindquist}, Frame{Coordinates::ingoing, Tetrad::hartle_hawking}}) {
    const Modes<Mp50> exact = decompose_source(source, Kerr<Mp50>(1, 0.9), inputs_from<Mp50>(recipe, frame),
                                               std::vector<Mp50>(radii.begin(), radii.end()), {.l_max = 6});
    Options<double> options = estimating;
    expect_honest(decompose_source(source, kerr, inputs_from(recipe, frame), radii, options), exact);
    options.fourier = Fourier{.order = 8};
    expect_honest(decompose_source(source, kerr, inputs_from(recipe, frame), radii, options), exact);
  }
}

TEST(ErrorEstimate, CoversDifferences) {
  const Recipe recipe = random_recipe(42, {t.nn, t.nmb, t.mbmb}, {{2, 0.25}});
  const auto check = [&](const std::vector<double>& radii, const Differences& differences) {
    Inputs<double> inputs;
    for (const Ingredient& x : recipe) inputs.add(x.field, x.mode, sampled(Profile{x.profile.c, -1, 0.0625}, radii, 0));
    inputs.allow_differences(differences);
    Inputs<double> smooth;
    for (const Ingredient& x : recipe) smooth.add(x.field, x.mode, Profile{x.profile.c, -1, 0.0625});
    expect_honest(decompose_source(master_source<-2>(t), kerr, inputs, radii, estimating),
                  decompose_source(master_source<-2>(t), kerr, smooth, radii, {.l_max = 6}));
  };
  check(spaced(3, 200, 40), {});
  check(spaced(3, 20, 100), {});
  check(spaced(3, 20, 60), {.order = 4});
  check(spaced(3, 5, 11), {});
  std::vector<double> lobatto = spaced(0, std::numbers::pi, 16);
  for (double& r : lobatto) r = 6 - 3 * std::cos(r);
  check(lobatto, {.chebyshev = true});
}

TEST(ErrorEstimate, ChangesNoBitAndDoesNotDependOnTheBlock) {
  const Inputs<double> inputs = inputs_from(random_recipe(43, {f}, {{1, 0.25}}));
  const std::vector<double> radii = spaced(1.5, 30, 40);
  const Plan<double> plan(thorn_p(f * f), kerr, inputs, estimating);
  const Modes<double> plain = decompose_source(thorn_p(f * f), kerr, inputs, radii, {.l_max = 6});
  EXPECT_EQ(difference(plan.run(inputs, radii), plain), 0);
  EXPECT_EQ(plan.run(inputs, radii, {16, 8}).error(2, 0.5)[3], plan.run(inputs, radii).error(2, 0.5)[19]);
  EXPECT_REFUSED("set Options::estimate_error", plain.error(2, 0.5));
  EXPECT_REFUSED("accuracy 1 must be", Inputs<double>().set_accuracy(1));
}

TEST(LostDigits, AreReportedOnceWithTheRadiusAndTheCure) {
  Warnings warnings;
  const Options<double> options{.l_max = 6, .warn = std::ref(warnings)};
  std::vector<double> radii = spaced(1.4453125, 9, 70);
  const HertzMode<2> near(radii);
  const auto source = second_order_source<-2>(near.h);
  EXPECT_FALSE(decompose_source(source, kerr, near.inputs(), radii, options).has_errors());
  EXPECT_NE(warnings.text.find("Hartle-Hawking"), std::string::npos);
  EXPECT_TRUE(warnings.once("at r = 1.4453125 "));
  decompose_source(source, kerr, near.inputs({Coordinates::ingoing, Tetrad::hartle_hawking}), radii, options);
  EXPECT_EQ(warnings.text, "");
  const HertzMode<-2> far({1000, 10000});
  decompose_source(second_order_source<-2>(far.h), kerr, far.inputs(), far.radii, options);
  EXPECT_TRUE(warnings.once("outgoing coordinates"));
  decompose_source(second_order_source<-2>(far.h), kerr, far.inputs({}), far.radii, options);
  EXPECT_EQ(warnings.text, "");
  decompose_source(second_order_source<2>(far.h), kerr, far.inputs({}), far.radii, options);
  EXPECT_TRUE(warnings.once("use more digits"));
}

// The two terms cancel at one radius of a fine grid, wherever that lies among the packs.
TEST(LostDigits, AreFoundAtASingleRadius) {
  const Field<0, 0> g{"g"};
  const std::vector<double> radii = spaced(10, 10.4, 40);
  for (std::size_t k = 0; k < radii.size(); ++k) {
    std::vector<C> other(radii.size(), 0.5);
    other[k] = 1 + 1e-14;
    Inputs<double> inputs;
    inputs.add(f, {2, 2, 0.3}, {Samples<double>(std::vector<C>(radii.size(), 1))});
    inputs.add(g, {2, 2, 0.3}, {Samples<double>(std::move(other))});
    int warnings = 0;
    const Options<double> options{.l_max = 4, .threads = 1, .warn = [&](const std::string&) { ++warnings; }};
    static_cast<void>(decompose_source(f - g, kerr, inputs, radii, options));
    EXPECT_EQ(warnings, 1) << "at radius " << k;
  }
}

TEST(LostDigits, IncludeThoseOfACoarseGrid) {
  const std::vector<double> radii = spaced(3, 200, 40);
  Inputs<double> inputs;
  inputs.add(f, {}, sampled([](auto r) { return 1 / r; }, radii, 0));
  inputs.allow_differences();
  testing::internal::CaptureStderr();
  decompose_source(thorn(f), kerr, inputs, radii, {.warn = {}});
  decompose_source(thorn(f), kerr, inputs, radii);
  EXPECT_TRUE(Warnings{testing::internal::GetCapturedStderr()}.once("teuksep: warning: at r = 3 "));
  EXPECT_TRUE(throws<NotConverged>([&] { decompose_source(thorn(f), kerr, inputs, radii, {.max_error = 1e-3}); },
                                   "refine the grid"));
  EXPECT_TRUE(decompose_source(f, kerr, inputs, radii, {.tolerance = 1e-13}).has_errors());
  EXPECT_REFUSED("max_error = 0", decompose_source(f, kerr, inputs, radii, {.max_error = 0}));
  EXPECT_REFUSED("tolerance 0", decompose_source(f, kerr, inputs, radii, {.tolerance = 0}));
}

}  // namespace error_test
