// The spin -2 modes of a mass on the orbit a = 0.9, p = 6, e = 0.5, x = 0.5 against pybhpt, on one thread.
#include <teuksep/orbits.hpp>

#include "bench/peer.hpp"

int main() try {
  using namespace teuksep;
  volatile double sink = 0;
  const Kerr<double> kerr(1, 0.9);
  const Particle<double> particle(Geodesic<double>(kerr, 6, 0.5, 0.5), -2);
  std::array<double, 2> total{};
  for (const std::array<int, 4>& x :
       {std::array{2, 2, 0, 0}, {2, 2, 0, 2}, {2, 1, 1, 1}, {3, 2, -1, 3}, {2, 0, 2, 1}, {8, 5, 3, 8}}) {
    const auto amplitudes = [&](std::optional<double> tolerance) {
      return particle.mode(x[0], x[1], x[2], x[3], {.tolerance = tolerance}).amplitudes;
    };
    const Amplitudes<double> exact = amplitudes({});
    const Amplitudes<double> timed = amplitudes(1e-10);
    if (!(abs(timed.infinity / exact.infinity - 1.0) < 1e-10 && abs(timed.horizon / exact.horizon - 1.0) < 1e-10))
      throw std::runtime_error("a mode misses its tolerance");
    const std::string label = detail::concatenate(x[0], ' ', x[1], ' ', x[2], ' ', x[3]);
    const std::array<double, 2> times =
        bench::compare("l m k n = " + label, "particle " + label, [&] { sink = amplitudes(1e-10).infinity.real(); });
    total = {total[0] + times[0], total[1] + times[1]};
  }
  std::printf("modes_ms=%.3g\n", 1e3 * total[0]);
  if (total[1] > 0) std::printf("speed_over_pybhpt=%.1f\n", total[1] / total[0]);
  std::printf("setup_ms=%.3g\n",
              1e3 * bench::least_seconds([&] {
                sink = Particle(Geodesic<double>(kerr, 6, 0.5, 0.5), -2).mode(2, 2, 0, 0, {.tolerance = 1e-10}).omega;
              }));
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
