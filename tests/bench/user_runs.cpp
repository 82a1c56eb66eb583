// What a user waits for, with Python's defaults: the source from an orbit, and sums of fluxes. It prints a name and a
// time in seconds on each line. The argument is the number of threads. See docs/performance.md.
#include <chrono>
#include <cstdio>
#include <teuksep/teuksep.hpp>

namespace {

using namespace teuksep;

template <class Work>
void print_time(const char* name, const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  static_cast<void>(work());
  std::printf("%s %.4g\n", name, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  std::fflush(stdout);
}

/// The road of orbit_to_source, with the Hertz modes, the plan and the estimate.
Modes<double> source_from_an_orbit(int threads) {
  const Kerr<double> kerr(1, 0.9);
  const HertzPotential<double> hertz(Geodesic<double>(kerr, 8, 0, 1), RadiationGauge::outgoing);
  const ghp::Field<4, 0> psi("Psi");
  Inputs<double> inputs({Coordinates::boyer_lindquist});
  for (int l = 2; l <= 20; ++l)
    for (int m = -l; m <= l; ++m) add_hertz_mode(inputs, psi, hertz.outside(l, m));
  std::vector<double> radii(400);
  for (std::size_t k = 0; k < radii.size(); ++k) radii[k] = 12 + 88.0 * static_cast<double>(k) / 399;
  const ghp::Tensor<2> h = reconstructed_metric(psi) + bar(reconstructed_metric(psi));
  return decompose_source(ghp::second_order_source<-2>(h), kerr, inputs, radii,
                          {.l_max = 20, .threads = threads, .estimate_error = true});
}

}  // namespace

int main(int argc, char** argv) try {
  const int threads = argc > 1 ? std::stoi(argv[1]) : 1;
  const auto fluxes = [&](double a, double p, double e, double x) {
    return [=] { return Particle<double>(Geodesic<double>({1, a}, p, e, x), -2).fluxes({.threads = threads}); };
  };
  print_time("source_at_400_radii", [&] { return source_from_an_orbit(threads); });
  print_time("fluxes_inclined", fluxes(0.9, 6, 0.5, 0.5));
  print_time("fluxes_very_eccentric", fluxes(0, 10, 0.9, 1));
  print_time("fluxes_equatorial", fluxes(0.9, 6, 0.5, 1));
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
