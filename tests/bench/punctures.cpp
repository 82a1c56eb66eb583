// The second-order source of a mass at a = 0.9 and r = 6, to l = 10 and 1e-6, and a puncture at points, on one thread.
#include <sys/resource.h>

#include <chrono>
#include <cstdio>
#include <teuksep/teuksep.hpp>

namespace bench_punctures {

/// The least of some turns.
double seconds(int turns, const std::function<void(int)>& work) {
  double least = std::numeric_limits<double>::infinity();
  for (int turn = 0; turn < turns; ++turn) {
    const auto start = std::chrono::steady_clock::now();
    work(turn);
    least = std::min(least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return least;
}

}  // namespace bench_punctures

int main() try {
  using namespace teuksep;
  using bench_punctures::seconds;
  const Kerr<double> kerr(1, 0.9);
  const auto orbit = Geodesic<double>::circular(kerr, 6);

  // The radii of self_force_source.
  std::vector<double> radii(200);
  for (int k = 0; k < 100; ++k) {
    const double span = 6 - kerr.outer_horizon();
    radii[k] = kerr.outer_horizon() + span / (1 + std::pow(span / 1e-3 - 1, 1 - k / 49.5));
    radii[100 + k] = 6 + 1e-3 * std::pow(994e3, k / 99.0);
  }
  const ghp::SymmetricField h("h");
  Inputs<double> inputs(Frame{Coordinates::boyer_lindquist});
  std::vector<Plan<double>> plan;
  const double field =
      seconds(1, [&](int) { add_particle_field(inputs, h, ParticleField(orbit, 2, 30, {.threads = 1})); });
  const double source = seconds(1, [&](int) {
    plan.emplace_back(ghp::second_order_source<-2>(h), kerr, inputs,
                      Options<double>{.l_max = 10, .threads = 1, .max_error = 1e-6});
    static_cast<void>(plan[0].run(inputs, radii));
  });
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  std::printf("field_s=%.3g whole_s=%.3g peak_gb=%.2f\n", field, field + source,
              1e-6 * static_cast<double>(usage.ru_maxrss));

  for (const double gap : {1e-3, 0.125, 1.0}) {
    const double time = seconds(3, [&](int turn) {
      std::vector<double> near(16);  // new ones, since a plan keeps the last
      for (int k = 0; k < 16; ++k) near[k] = 6 + (k < 8 ? -gap : gap) * (1 + 0.01 * k + 0.001 * turn);
      static_cast<void>(plan[0].run(inputs, near));
    });
    std::printf("gap=%g ms_a_radius=%.3g\n", gap, 1e3 * time / 16);
  }

  std::vector<Event<double>> points(1000);
  for (int k = 0; k < 1000; ++k) points[k] = {0, 6.1 + 1e-3 * k, 1.5 + 1e-4 * k, 0.2 - 1e-3 * k};
  for (const int s : {0, 2}) {
    const Puncture puncture(orbit, s, 4);
    std::printf("s=%d order=4 us_a_point=%.3g\n", s,
                1e3 * seconds(s == 0 ? 200 : 10, [&](int) { static_cast<void>(puncture.at(points)); }));
  }
  for (const int order : {4, 8, 16})
    std::printf("order=%d expansion_s: circular=%.2g generic=%.2g\n", order,
                seconds(1, [&](int) { Puncture(orbit, 2, order); }), seconds(1, [&](int) {
                  static_cast<void>(Puncture(Geodesic<double>(kerr, 7, 0.3, 0.6), 2, order).at({{0, 9, 1, 0}}));
                }));
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
