// Google Benchmark with interleaved repetitions. Ratios use the least time of each, which other load cannot lower.
#pragma once

#include <benchmark/benchmark.h>

#include <cstdio>
#include <functional>
#include <limits>
#include <map>
#include <string>
#include <vector>

namespace bench {

class Harness : public benchmark::ConsoleReporter {
 public:
  Harness() : ConsoleReporter(OO_Tabular) {}

  /// `work` returns its result, so that it cannot be optimised away.
  template <class Work>
  static void add(const std::string& name, Work work, int repetitions = 9) {
    const auto body = [work](benchmark::State& state) {
      while (state.KeepRunning()) benchmark::DoNotOptimize(work());
    };
    benchmark::RegisterBenchmark(name.c_str(), body)
        ->Repetitions(repetitions)
        ->MinTime(0.05)
        ->UseRealTime()
        ->Unit(benchmark::kMillisecond);
  }

  void run(int argc, char** argv) {
    std::string interleave = "--benchmark_enable_random_interleaving=true";
    std::vector<char*> words(argv, argv + argc);
    words.insert(words.begin() + 1, interleave.data());
    int count = static_cast<int>(words.size());
    benchmark::Initialize(&count, words.data());
    benchmark::RunSpecifiedBenchmarks(this);
    benchmark::Shutdown();
    std::printf("\n");
  }

  /// NaN for a benchmark that a filter left out.
  [[nodiscard]] double seconds(const std::string& name) const {
    return least_.contains(name) ? least_.at(name) : std::numeric_limits<double>::quiet_NaN();
  }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.aggregate_name == "median" || run.repetitions == 1) ConsoleReporter::ReportRuns({run});
      if (run.run_type != Run::RT_Iteration) continue;
      const double time = run.real_accumulated_time / static_cast<double>(run.iterations);
      double& least = least_.try_emplace(run.run_name.function_name, time).first->second;
      least = std::min(least, time);
    }
  }

 private:
  std::map<std::string, double> least_;
};

}  // namespace bench
