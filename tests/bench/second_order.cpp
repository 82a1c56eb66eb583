// The second-order source. See docs/performance.md.
#include <deque>

#include "bench/harness.hpp"
#include "bench/workloads.hpp"

namespace {

constexpr int peak_steps = 100000;
constexpr int peak_chains = 12;

/// Independent multiply-adds on packs that stay in registers.
double multiply_add_loop() {
  using Pack = teuksep::detail::Pack<double>;
  std::array<Pack, peak_chains> x;
  for (int k = 0; k < peak_chains; ++k) x[k] = Pack{} + k;
  double factor = 0.5;
  benchmark::DoNotOptimize(factor);
  const Pack half = Pack{} + factor;
  for (int step = 0; step < peak_steps; ++step) {
#pragma GCC unroll 12
    for (Pack& own : x) own = own * half + half;
  }
  double sum = 0;
  for (const Pack& own : x) sum += teuksep::detail::Lanes<double>::get(own, 0);
  return sum;
}

}  // namespace

int main(int argc, char** argv) try {
  using bench::Harness;
  using bench::running;
  constexpr int count = 256;
  const bench::SecondOrder thousand(20, 1000);
  const bench::SecondOrder tiny(4, 8);
  const bench::SecondOrder small(20, count);
  const bench::SecondOrder large(40, count);
  const bench::SecondOrder largest(50, count / 4);
  std::deque<bench::SecondOrder> equatorial;
  for (const bench::SecondOrder* work : {&small, &large, &largest}) {
    bench::SecondOrder& own = equatorial.emplace_back(work->l_max, static_cast<int>(work->radii.size()));
    own.inputs = bench::equatorial_inputs(own);
  }
  const bench::SecondOrder few(20, 32);
  bench::Widened wide(few.inputs, few.radii);
  wide.inputs.declare_real_valued(few.h);
  const teuksep::Plan<teuksep::DoubleDouble> wide_plan(
      teuksep::ghp::second_order_source<-2>(few.h), {1, 0.9}, wide.inputs,
      {.l_max = 20, .only = [](int m, const auto&) { return m >= 0; }, .threads = 1});
  bench::Precise precise{{3}};
  precise.add(small.h.components(), 2, 2);
  const teuksep::Plan<bench::Mp50> precise_plan(teuksep::ghp::second_order_source<-2>(small.h), {1, 0.9},
                                                precise.inputs, {.l_max = 10, .threads = 1});

  Harness::add("teuksep/20", running(small, small.plan()), 3);
  Harness::add("teuksep/40", running(large, large.plan()), 2);
  Harness::add("teuksep/50", running(largest, largest.plan()), 2);
  for (const bench::SecondOrder& work : equatorial)
    Harness::add("equatorial/" + std::to_string(work.l_max), running(work, work.plan()), work.l_max == 20 ? 3 : 2);
  Harness::add("double/20", running(few, few.plan()), 5);
  Harness::add("dd/20", running(wide, wide_plan), 2);
  Harness::add("peak", multiply_add_loop);
  Harness::add("unchecked/20", running(small, small.plan({.threads = 1, .warn = {}})), 3);
  Harness::add("plain/1000", running(thousand, thousand.plan()), 4);
  Harness::add("estimate/1000", running(thousand, thousand.plan({.threads = 1, .estimate_error = true})), 4);
  Harness::add("two_threads/1000", running(thousand, thousand.plan({.threads = 2})), 4);
  Harness::add("nodes/4", running(tiny, tiny.plan()), 3);
  Harness::add("wigner/4", running(tiny, tiny.plan({.fourier = teuksep::Fourier{.order = 12}, .threads = 1})), 3);
  Harness::add("50_digits", running(precise, precise_plan), 2);
  Harness::add("planning/40", [&] { return large.plan(); }, 3);
  Harness harness;
  harness.run(argc, argv);

  const auto each = [&](const std::string& name, int radii = 0) {
    return 1e3 * harness.seconds(name) / (radii > 0 ? radii : count);
  };
  std::printf("planning_s=%.2f two_threads=%.2f\n", harness.seconds("planning/40"),
              each("plain/1000") / each("two_threads/1000"));
  std::printf("ms_per_radius at l_max=4: Gauss nodes %.2f, 3j sums (k=12) %.1f\n", each("nodes/4", 8),
              each("wigner/4", 8));
  std::printf("ms_per_radius for one pair of modes in 50 digits: %.0f\n", each("50_digits", 1));
  std::printf("cost_of_check=%.3f cost_of_estimate=%.2f\n", each("teuksep/20") / each("unchecked/20"),
              each("estimate/1000") / each("plain/1000"));
  std::printf("equatorial_speedup=%.2f dd_over_double=%.1f\n", each("teuksep/20") / each("equatorial/20"),
              each("dd/20") / each("double/20"));
  for (const std::string l_max : {"40", "50"})
    std::printf("equatorial gain at l_max %s: %.2f\n", l_max.c_str(),
                harness.seconds("teuksep/" + l_max) / harness.seconds("equatorial/" + l_max));
  const double peak = 2.0 * peak_steps * peak_chains * teuksep::detail::Lanes<double>::width / harness.seconds("peak");
  std::printf("peak_gflops=%.1f\n", peak / 1e9);
  const auto each_of = [&](const bench::SecondOrder& work) {
    return each("teuksep/" + std::to_string(work.l_max), static_cast<int>(work.radii.size()));
  };
  for (const bench::SecondOrder* work : {&small, &large, &largest}) {
    const double operations = work->operations();
    std::printf("operations at l_max %d: %.3g a radius, share_of_peak=%.2f\n", work->l_max, operations,
                1e3 * operations / each_of(*work) / peak);
  }
  for (const bench::SecondOrder* work : {&largest, &small, &large})
    std::printf("l_max=%d ms_per_radius=%.2f\n", work->l_max, each_of(*work));
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
