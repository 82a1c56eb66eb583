#include "support/pipeline.hpp"

namespace radial_inputs_test {
using namespace teuksep;
using namespace support;

constexpr Frame boyer_lindquist{Coordinates::boyer_lindquist};
constexpr Frame horizon_frame{Coordinates::ingoing, Tetrad::hartle_hawking};
const Kerr<double> kerr(1, 0.75);
const ghp::Field<4, 0> org("org");
const ghp::Field<-4, 0> irg("irg");

template <class Field>
ghp::Tensor<2> real_metric(const Field& potential) {
  return reconstructed_metric(potential) + bar(reconstructed_metric(potential));
}

TEST(RadialInputs, TeukolskyModesSolveTheirEquation) {
  const auto check = [](const auto& field, const auto& equation) {
    Inputs<double> inputs(boyer_lindquist);
    add_teukolsky_mode(inputs, field,
                       C(1, 2) * Radial<double>(kerr, field.spin_weight(), 3, -1, {0.4, -0.05}).up().mirror());
    const Options<double> options{.warn = {}};
    const auto value = decompose_source(field, kerr, inputs, {2, 9}, options).at(3, 1, {-0.4, -0.05});
    const auto rest = decompose_source(equation(field), kerr, inputs, {2, 9}, options).at(3, 1, {-0.4, -0.05});
    for (const int k : {0, 1}) EXPECT_LT(size(rest[k]), 1e-12 * size(value[k])) << field.spin_weight();
  };
  check(irg, ghp::teukolsky_operator<-2>());
  check(ghp::Field<-2, 0>("phi2"), ghp::teukolsky_operator<-1>());
  check(ghp::Field<0, 0>("phi"), ghp::teukolsky_operator<0>());
  check(org, ghp::teukolsky_operator<2>());
}

// Each of the four solutions, in the frame that is worst for it.
TEST(RadialInputs, EveryRadiusKeepsItsDigits) {
  const std::vector<double> radii{2.25 + 0x1p-13, 4096};
  const auto check = [&](const auto& potential, bool is_in) {
    const auto run = [&]<class Real>(const Kerr<Real>& hole) {
      const Radial<Real> radial(hole, potential.spin_weight(), 2, 2, 0.125);
      Inputs<Real> inputs(boyer_lindquist);
      const RadialMode<Real> mode = is_in ? radial.in() : radial.up();
      add_hertz_mode(inputs, potential, mode);
      add_hertz_mode(inputs, potential, mode.mirror());
      return decompose_source(ghp::second_order_source<-2>(real_metric(potential)), hole, inputs,
                              std::vector<Real>(radii.begin(), radii.end()),
                              {.l_max = 4, .only = [](int m, const Complex<Real>&) { return m == 4; }});
    };
    EXPECT_LT(difference(run(Kerr<double>(1.25, 0.75)), run(Kerr<Mp50>(1.25, 0.75))), 1e-10)
        << potential.spin_weight() << is_in;
  };
  for (const bool is_in : {true, false}) {
    check(org, is_in);
    check(irg, is_in);
  }
}

TEST(RadialInputs, TheEquationCompletesArrays) {
  const Radial<double> radial(kerr, 2, 2, 2, 0.3);
  const auto source = ghp::second_order_source<-2>(real_metric(org));
  for (const Frame& frame : {boyer_lindquist, horizon_frame, Frame{}}) {
    std::vector<double> radii{3, 4, 7};
    if (frame == horizon_frame) radii.push_back(kerr.outer_horizon());
    Inputs<double> ours(frame);
    Inputs<double> arrays(frame);
    add_hertz_mode(ours, org, radial.in());
    add_hertz_mode(arrays, org, kerr, {2, 2, 0.3},
                   sampled([&](const auto& r) { return radial.in(r, frame); }, radii, 1));
    const Options<double> options{.l_max = 4, .only = [](int m, C) { return m == 0; }};
    const Plan<double> plan(source, kerr, ours, options);
    EXPECT_LT(difference(plan.run(arrays, radii), plan.run(ours, radii)), 1e-10);
  }
}

TEST(RadialInputs, ArraysThatLoseTheirDigitsSaySo) {
  const Radial<double> radial(kerr, 2, 2, 2, 0.3);
  const std::vector<double> radii{kerr.outer_horizon() + 1e-4};
  Inputs<double> inputs(horizon_frame);
  add_hertz_mode(inputs, org, kerr, {2, 2, 0.3},
                 sampled([&](const auto& r) { return radial.in(r, horizon_frame); }, radii, 1));
  Warnings warnings;
  decompose_source(ghp::second_order_source<-2>(real_metric(org)), kerr, inputs, radii, {.warn = std::ref(warnings)});
  EXPECT_TRUE(warnings.once("few digits"));
}

TEST(RadialInputs, MixWithCallablesAndKeepTheirBitsInRanges) {
  const Radial<double> radial(kerr, -2, 2, 1, 0.25);
  Inputs<double> chosen(boyer_lindquist);
  Inputs<double> fixed(boyer_lindquist);
  add_hertz_mode(chosen, irg, radial.up());
  fixed.add(irg, {.l = 2, .m = 1, .omega = 0.25, .basis = Basis::spheroidal},
            [&](const auto& r) { return radial.up(r); });
  for (Inputs<double>* inputs : {&chosen, &fixed}) inputs->add(irg, {3, 2, 0.5}, Profile{1, 1, 0.25});
  const std::vector<double> radii = spaced(2.5, 4.5, 29);
  const auto source = irg * bar(ghp::thorn(irg));
  std::size_t done = 0;
  const Plan<double> plan(source, kerr, chosen,
                          {.progress = [&](std::size_t k, std::size_t) { return (done = k) > 0; }});
  const Modes<double> whole = plan.run(chosen, radii);
  EXPECT_EQ(done, radii.size());
  EXPECT_LT(difference(whole, decompose_source(source, kerr, fixed, radii)), 1e-12);
  const std::vector<C> part = plan.run(chosen, radii, {8, 16}).at(3, 1, 0.25);
  EXPECT_TRUE(std::equal(part.begin(), part.end(), whole.at(3, 1, 0.25).begin() + 8));
}

TEST(RadialInputs, ReportProgressWithinEachFrame) {
  Inputs<double> inputs(boyer_lindquist);
  add_hertz_mode(inputs, irg, Radial<double>(kerr, -2, 2, 1, 0.25).in());
  const std::vector<double> radii = spaced(2, 4, 43);
  std::vector<std::size_t> counts;
  const auto run = [&](std::size_t last) {
    const auto progress = [&](std::size_t done, std::size_t total) {
      EXPECT_EQ(total, radii.size());
      return counts.emplace_back(done) <= last;
    };
    return decompose_source(irg * bar(irg), kerr, inputs, radii, {.threads = 1, .progress = progress});
  };
  run(radii.size());
  EXPECT_TRUE(counts.size() >= 5 && std::is_sorted(counts.begin(), counts.end()));
  EXPECT_EQ(std::count(counts.begin(), counts.end(), radii.size()), 1);
  EXPECT_THROW(run(0), Cancelled);
  EXPECT_LE(counts.back(), 8);
}

TEST(RadialInputs, RefuseWhatDoesNotFit) {
  const Radial<double> radial(kerr, 2, 2, 2, 0.3);
  Inputs<double> inputs;
  EXPECT_REFUSED("needs {4,0}", add_hertz_mode(inputs, irg, radial.in()));
  EXPECT_REFUSED("must be that of the harmonic", Radial<double>(kerr, 2, 2, 2, 0.3, 7).in());
  add_hertz_mode(inputs, org, radial.in());
  EXPECT_REFUSED("those of the radial solutions", decompose_source(org, Kerr<double>(1, 0.5), inputs, {3}));
}

}  // namespace radial_inputs_test
