// Radial solutions against pybhpt, and quasinormal frequencies.
#include <teuksep/radial.hpp>

#include "bench/peer.hpp"

int main() try {
  using namespace teuksep;
  volatile double sink = 0;
  struct Job {
    int s, l, m;
    double a, omega;
  };
  for (const Job& x : {Job{-2, 2, 2, 0.9, 0.0615}, {2, 2, 2, 0.9, 0.5}, {-2, 10, 5, 0.5, 0.3}, {0, 1, 1, 0.99, 0.02}}) {
    const std::string job = detail::concatenate(x.s, ' ', x.l, ' ', x.m, ' ', x.a, ' ', x.omega);
    bench::compare("R_in and R_up at 256 radii, s l m a omega = " + job, "radial " + job, [&] {
      const Radial<double> radial({1, x.a}, x.s, x.l, x.m, x.omega);
      for (int k = 0; k < 256; ++k) sink = (radial.in(2 + k / 4.0) + radial.up(2 + k / 4.0)).real();
    });
  }
  for (const double a : {0.0, 0.7, 0.99, 0.999})
    for (const auto& [m, n] : {std::pair{2, 0}, {2, 7}, {-2, 0}, {0, 3}, {-2, 7}})
      std::printf("quasinormal frequency (2,%d,%d) at a = %g: %.3g ms\n", m, n, a,
                  1e3 * bench::least_seconds(
                            [&, m = m, n = n] { sink = quasinormal_frequency<double>({1, a}, -2, 2, m, n).real(); }));
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
