// The gravitational-wave source of a cloud of a real massive scalar field, which is quadratic in the field.
#include <cstdio>
#include <teuksep/teuksep.hpp>

#include "common/arguments.hpp"

int main(int argc, char** argv) {
  const example::Usage usage{
      "scalar_cloud [flags]\nThe spin -2 source at m = 2 of a cloud in the hydrogen-like level 211, with M = 1.",
      0,
      {{"--spin", "0.9", "a"},
       {"--mass", "0.3", "the field's mass mu; the profile is the limit of small mu"},
       {"--radii", "5,20,50", "Boyer-Lindquist radii between commas"},
       {"--l-max", "6", "the last l"}}};
  return example::run(argc, argv, usage, [](const example::Arguments& arguments) {
    using namespace teuksep;
    const double mass = arguments.real("--mass");
    const double omega = mass * (1 - mass * mass / 8);
    const ghp::Field<0, 0> phi("phi");
    const ghp::Constant mu("mu");

    Inputs<double> inputs({Coordinates::boyer_lindquist});
    inputs.set(mu, mass);
    inputs.declare_real(phi);
    inputs.add(phi, {.l = 1, .m = 1, .omega = omega}, [=](auto r) { return r * exp(-mass * mass * r / 2); });

    const Modes<double> modes = decompose_source(
        ghp::master_source<-2>(scalar_stress_energy(phi, mu)), Kerr<double>(1, arguments.real("--spin")), inputs,
        arguments.reals("--radii"),
        {.l_max = arguments.integer("--l-max"), .only = [](int m, std::complex<double>) { return m == 2; }});
    std::printf("m = 2, omega = %g\n%8s %3s  %s\n", 2 * omega, "r", "l", "source");
    for (std::size_t k = 0; k < modes.radii().size(); ++k) {
      for (int l = 2; l <= modes.l_max(); ++l) {
        const std::complex<double> f = modes.at(l, 2, 2 * omega)[k];
        std::printf("%8g %3d  %+.9e %+.9ei\n", modes.radii()[k], l, f.real(), f.imag());
      }
    }
    std::printf("relative_tail=%.1e\n", modes.relative_tail());
  });
}
