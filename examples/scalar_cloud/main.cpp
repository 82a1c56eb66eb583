// A cloud of a real massive scalar field: its bound state, its gravitational-wave source, and the flux.
#include <cstdio>

#include "../common/arguments.hpp"
#include "waves.hpp"

int main(int argc, char** argv) {
  const example::Usage usage{
      "scalar_cloud [flags]\nThe spin -2 source at m = 2 of a cloud of unit mass in the level 211, and its flux, with "
      "M = 1.",
      0,
      {{"--a", "0.9", "a", "--spin"},
       {"--stationary", "no", "take the spin at which the cloud neither grows nor decays"},
       {"--mass", "0.3", "the field's mass mu"},
       {"--radii", "5,20,50", "Boyer-Lindquist radii between commas"},
       {"--l-max", "6", "the last l"}}};
  return example::run(argc, argv, usage, [](const example::Arguments& arguments) {
    const double mass = arguments.real("--mass");
    const cloud::BoundState state = arguments.has("--stationary") ? cloud::BoundState::stationary(mass)
                                                                  : cloud::BoundState(arguments.real("--a"), mass);
    const cloud::Waves waves(state, mass);
    const teuksep::Modes<double> modes = waves.source_at(arguments.reals("--radii"), arguments.integer("--l-max"));
    const double omega = 2 * state.omega().real();
    std::printf("m = 2, omega = %g\n%8s %3s  %s\n", omega, "r", "l", "source");
    for (std::size_t k = 0; k < modes.radii().size(); ++k) {
      for (int l = 2; l <= modes.l_max(); ++l) {
        const std::complex<double> f = modes.at(l, 2, omega)[k];
        std::printf("%8g %3d  %+.9e %+.9ei\n", modes.radii()[k], l, f.real(), f.imag());
      }
    }
    std::printf("relative_tail=%.1e\n", modes.relative_tail());
    std::printf("spin=%.13f omega_re=%.13f omega_im=%.3e\n", state.kerr().a(), state.omega().real(),
                state.omega().imag());
    // m = -2 carries as much again.
    const teuksep::RetardedSolution<double> solution = waves.solve(modes.l_max());
    const teuksep::Flux<double> all = solution.fluxes().infinity;
    if (!(all.energy_error < all.energy)) throw teuksep::NotConverged("the flux is too small for double precision");
    std::printf("flux_all_l=%.6e relative_error=%.1e\n", 2 * all.energy, all.energy_error / all.energy);
    std::printf("flux=%.6e\n", 2 * solution.fluxes(2, 2, omega).infinity.energy);
  });
}
