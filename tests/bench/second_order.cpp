// The second-order source, in yardsticks. See docs/performance.md.
#include "bench/harness.hpp"
#include "bench/workloads.hpp"

int main(int argc, char** argv) try {
  using bench::Harness;
  using bench::running;
  constexpr int count = 256;
  const bench::FirstOrder yardstick(32, 4096);
  const bench::SecondOrder tiny(4, 8);
  const bench::SecondOrder small(20, count);
  const bench::SecondOrder large(40, count);
  bench::Precise precise{{3}};
  precise.add(small.h.components(), 2, 2);
  const teuksep::Plan<bench::Mp50> precise_plan(teuksep::ghp::second_order_source<-2>(small.h), {1, 0.9},
                                                precise.inputs, {.l_max = 10, .threads = 1});

  Harness::add("yardstick", yardstick.baseline_run(), 25);
  Harness::add("teuksep/20", running(small, small.plan()), 3);
  Harness::add("teuksep/40", running(large, large.plan()), 2);
  Harness::add("unchecked/20", running(small, small.plan({.threads = 1, .warn = {}})), 3);
  Harness::add("estimate/20", running(small, small.plan({.threads = 1, .estimate_error = true})), 1);
  Harness::add("two_threads/20", running(small, small.plan({.threads = 2})), 3);
  Harness::add("nodes/4", running(tiny, tiny.plan()), 3);
  Harness::add("wigner/4", running(tiny, tiny.plan({.fourier = teuksep::Fourier{.order = 12}, .threads = 1})), 3);
  Harness::add("50_digits", running(precise, precise_plan), 2);
  Harness::add("planning/40", [&] { return large.plan(); }, 3);
  Harness harness;
  harness.run(argc, argv);

  const auto each = [&](const std::string& name, int radii = 0) {
    return 1e3 * harness.seconds(name) / (radii > 0 ? radii : count);
  };
  const double unit = each("yardstick", 4096);
  std::printf("yardstick_us=%.2f planning_s=%.2f two_threads=%.2f\n", 1e3 * unit, harness.seconds("planning/40"),
              each("teuksep/20") / each("two_threads/20"));
  std::printf("ms_per_radius at l_max=4: Gauss nodes %.2f, 3j sums (k=12) %.1f\n", each("nodes/4", 8),
              each("wigner/4", 8));
  std::printf("ms_per_radius for one pair of modes in 50 digits: %.0f\n", each("50_digits", 1));
  std::printf("cost_of_check=%.3f cost_of_estimate=%.1f\n", each("teuksep/20") / each("unchecked/20"),
              each("estimate/20") / each("teuksep/20"));
  for (const int l_max : {20, 40}) {
    const double time = each("teuksep/" + std::to_string(l_max));
    std::printf("l_max=%d ms_per_radius=%.2f yardsticks=%.0f\n", l_max, time, time / unit);
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
