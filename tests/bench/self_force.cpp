// The Lorenz-gauge field of a mass at a = 0.9 and r = 6, and the redshift of an eccentric inclined orbit against
// pybhpt, on one thread.
#include <sys/resource.h>

#include <teuksep/teuksep.hpp>

#include "bench/peer.hpp"

namespace bench_self_force {

double seconds(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace bench_self_force

int main() try {
  using namespace teuksep;
  using bench_self_force::seconds;
  const Kerr<double> kerr(1, 0.9);
  const ghp::SymmetricField h("h");
  for (const int l_max : {24, 50}) {
    Inputs<double> inputs;
    const auto trace_at = [&](const std::vector<double>& radii) {
      return decompose_source(h("aa").scalar(), kerr, inputs, radii, {.threads = 1, .warn = {}});
    };
    const double solved = seconds([&] {
      add_particle_field(inputs, h, ParticleField(Geodesic<double>(kerr, 6, 0, 1), 2, l_max, {.threads = 1}));
    });
    const double at_orbit = seconds([&] { trace_at({6}); });
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    std::printf("l_max=%d field_s=%.3g at_the_orbit_s=%.3g peak_gb=%.2f", l_max, solved, at_orbit,
                1e-6 * static_cast<double>(usage.ru_maxrss));
    if (l_max == 24) {
      std::vector<double> radii(200);
      for (int k = 0; k < 200; ++k) radii[k] = 1.5 * std::pow(100 / 1.5, k / 199.0);
      std::printf(" first_200_radii_s=%.3g", seconds([&] { trace_at(radii); }));
      std::printf(" again_s=%.3g", seconds([&] { trace_at(radii); }));
    }
    std::printf("\n");
  }

  Redshift<double> z;
  const double ours =
      seconds([&] { z = redshift(Geodesic<double>(kerr, 6.5, 0.25, 0.8), {.tolerance = 1e-5, .threads = 1}); });
  std::printf("redshift=%.8f error=%.1e l_max=%d modes=%zu seconds=%.3g\n", z.value, z.error, z.l_max, z.modes, ours);
  if (const std::optional<double> each = bench::peer_seconds("redshift " + std::to_string(z.l_max)))
    std::printf("pybhpt_ms_a_mode=%.3g speed_over_pybhpt=%.0f\n", 1e3 * *each,
                *each * static_cast<double>(z.modes) / ours);
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
