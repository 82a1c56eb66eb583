// Prints the least time in seconds of a radius: one_turn first|second L_MAX RADII. against_release.sh builds it with
// the last release and with today's headers. python_plan.py runs it as bench_one_turn.
#include <chrono>
#include <cstdio>

#include "bench/workloads.hpp"

namespace one_turn {

template <class Work>
double seconds_a_radius(const Work& work) {
  using Clock = std::chrono::steady_clock;
  const teuksep::Plan<double> plan = work.plan();
  teuksep::Modes<double> result = plan.run(work.inputs, work.radii);
  double least = std::numeric_limits<double>::infinity();
  for (const Clock::time_point first = Clock::now(); Clock::now() - first < std::chrono::milliseconds(700);) {
    const Clock::time_point start = Clock::now();
    plan.run_into(work.inputs, work.radii, result);
    least = std::min(least, std::chrono::duration<double>(Clock::now() - start).count());
  }
  return least / static_cast<double>(work.radii.size());
}

}  // namespace one_turn

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv, argv + argc);
  const int l_max = std::stoi(words.at(2));
  const int count = std::stoi(words.at(3));
  std::printf("%g\n", words[1] == "first" ? one_turn::seconds_a_radius(bench::FirstOrder(l_max, count))
                                          : one_turn::seconds_a_radius(bench::SecondOrder(l_max, count)));
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
