// The first-order pipeline against hand-written quadrature. See docs/performance.md.
#include "bench/harness.hpp"
#include "bench/workloads.hpp"

namespace {

/// The largest difference, relative to the largest coefficient at the same radius.
double disagreement(const bench::FirstOrder& work) {
  const auto run = work.baseline_run();
  const baseline::Modes& expected = *run();
  const teuksep::Modes<double> modes = work.plan().run(work.inputs, work.radii);
  const auto ours = as_matrix(modes, bench::FirstOrder::m, bench::FirstOrder::omega);
  const Eigen::ArrayXXd difference = (ours.real() - expected.re.bottomRows(ours.rows())).array().abs() +
                                     (ours.imag() - expected.im.bottomRows(ours.rows())).array().abs();
  return (difference.colwise().maxCoeff() / ours.array().abs().colwise().maxCoeff()).maxCoeff<Eigen::PropagateNaN>();
}

}  // namespace

int main(int argc, char** argv) try {
  using bench::Harness;
  using bench::running;
  using bench::running_into;
  constexpr int count = 4096;
  const bench::FirstOrder small(32, count);
  const bench::FirstOrder thousand(32, 1000);
  const bench::FirstOrder large(128, count);
  const bench::FirstOrder longer(32, 10 * count);
  const std::array differences{disagreement(small), disagreement(large)};
  if (!(differences[0] < 1e-10 && differences[1] < 1e-10))
    throw std::runtime_error("the library and the baseline disagree");
  bench::Precise precise{bench::radii_between<bench::Mp50>(1.44, 100, 8)};
  for (int l = 2; l <= 32; ++l) precise.add({small.t.nn, small.t.nmb, small.t.mbmb}, l, 2);
  const teuksep::Plan<bench::Mp50> precise_plan(teuksep::ghp::master_source<-2>(small.t), {1, 0.9}, precise.inputs,
                                                {.l_max = 32, .threads = 1});
  const bench::Widened wide(small.inputs, small.radii);
  const teuksep::Plan<teuksep::DoubleDouble> wide_plan(teuksep::ghp::master_source<-2>(small.t), {1, 0.9}, wide.inputs,
                                                       {.l_max = 32, .threads = 1});

  Harness::add("dd/32", running_into(wide, wide_plan), 3);
  Harness::add("baseline/32", small.baseline_run(), 25);
  Harness::add("baseline/128", large.baseline_run(), 25);
  Harness::add("teuksep/32", running_into(small, small.plan()), 25);
  Harness::add("teuksep/128", running_into(large, large.plan()), 25);
  Harness::add("new_result/32", running(small, small.plan()), 25);
  Harness::add("unchecked/32", running_into(small, small.plan({.threads = 1, .warn = {}})), 25);
  Harness::add("plain/1000", running(thousand, thousand.plan()), 25);
  Harness::add("estimate/1000", running(thousand, thousand.plan({.threads = 1, .estimate_error = true})), 25);
  Harness::add("two_threads/32", running_into(small, small.plan({.threads = 2})), 25);
  Harness::add("ten_times_the_radii/32", running(longer, longer.plan()));
  Harness::add("fourier/32", running(small, small.plan({.fourier = teuksep::Fourier{.order = 24}, .threads = 1})), 3);
  Harness::add("50_digits/32", running(precise, precise_plan), 3);
  Harness::add("planning/32", [&] { return small.plan(); });
  Harness harness;
  harness.run(argc, argv);

  const auto each = [&](const char* name, int radii = 0) {
    return 1e6 * harness.seconds(name) / (radii > 0 ? radii : count);
  };
  std::printf("difference from the baseline: %.1e at l_max=32, %.1e at l_max=128\n", differences[0], differences[1]);
  std::printf(
      "us_per_radius at l_max=32: baseline %.2f, teuksep %.2f, with ten times the radii %.2f, fourier (k=24) %.1f, 50 "
      "digits %.0f\n",
      each("baseline/32"), each("teuksep/32"), each("ten_times_the_radii/32", 10 * count), each("fourier/32"),
      each("50_digits/32", 8));
  std::printf("us_per_radius at l_max=128: baseline %.2f, teuksep %.2f\n", each("baseline/128"), each("teuksep/128"));
  std::printf("cost_of_check=%.3f cost_of_estimate=%.2f\n", each("teuksep/32") / each("unchecked/32"),
              each("estimate/1000") / each("plain/1000"));
  std::printf("cost_of_new_result=%.3f dd_over_double=%.1f\n", each("new_result/32") / each("teuksep/32"),
              each("dd/32") / each("teuksep/32"));
  std::printf("planning_ms=%.1f two_threads=%.2f\n", 1e3 * harness.seconds("planning/32"),
              each("teuksep/32") / each("two_threads/32"));
  std::printf("l_max=32 speedup=%.2f\n", each("baseline/32") / each("teuksep/32"));
  std::printf("l_max=128 speedup=%.2f\n", each("baseline/128") / each("teuksep/128"));
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
