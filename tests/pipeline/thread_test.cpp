#include <thread>

#include "support/pipeline.hpp"

namespace thread_test {

using namespace teuksep;
using namespace teuksep::ghp;
using namespace support;

TEST(Plan, ThreadsShareItAndChangeNoBit) {
  const SymmetricField t("T");
  const Kerr<double> kerr(1, 0.9);
  const std::vector<double> radii = spaced(1.44, 30, 200);
  const Inputs<double> inputs = inputs_from(random_recipe(1, t.components(), {{2, 0.25}, {-1, {0.5, -0.125}}}, 2));
  const auto source = master_source<-2>(t) + edth_p(thorn_p(t.nmb)) * t.ln;
  const Modes<double> one = decompose_source(source, kerr, inputs, radii, {.threads = 1});
  const Plan<double> plan(source, kerr, inputs, {.threads = 3});
  std::thread other([&] { EXPECT_EQ(difference(plan.run(inputs, radii), one), 0); });
  std::thread planner([&] { EXPECT_EQ(difference(decompose_source(source, kerr, inputs, radii), one), 0); });
  EXPECT_EQ(difference(plan.run(inputs, radii), one), 0);
  other.join();
  planner.join();
}

TEST(Plan, ThreadsShareOurModesAndTheErrorsOfTheirAnchors) {
  const Field<0, 0> f("f");
  const Kerr<double> kerr(1, 0.9);
  const auto run = [&](int threads) {
    Inputs<double> inputs;
    add_teukolsky_mode(inputs, f, Radial<double>(kerr, 0, 6, 2, 0.5).up());
    return decompose_source(thorn(thorn(thorn(f))), kerr, inputs, spaced(12, 60, 300),
                            {.threads = threads, .estimate_error = true});
  };
  const Modes<double> one = run(1);
  const Modes<double> three = run(3);
  EXPECT_EQ(difference(three, one), 0);
  EXPECT_EQ(three.relative_errors(), one.relative_errors());
}

}  // namespace thread_test
