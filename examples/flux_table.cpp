// A table of the fluxes of a unit mass over (p, e), with the rates at which they change its orbit. It prints CSV.
#include <teuksep/orbits.hpp>

#include "common/arguments.hpp"
#include "common/progress.hpp"

namespace {

/// Point k of `count`, evenly from the first to the last.
double between(double first, double last, int k, int count) {
  return count == 1 ? first : first + (last - first) * k / (count - 1);
}

void print_table(const example::Arguments& arguments) {
  using namespace teuksep;
  const Kerr<double> kerr(1, arguments.real("--a"));
  const double x = arguments.real("--x");
  const int p_count = arguments.integer("--p-count", 1, 1000);
  const int e_count = arguments.integer("--e-count", 1, 1000);
  const ParticleOptions options{.tolerance = arguments.real("--tolerance"), .threads = arguments.integer("--threads")};
  std::cout << "p,e,E_flux,L_flux,Q_flux,dp_dt,de_dt,dx_dt,E_flux_error,dp_dt_error,de_dt_error,dx_dt_error\n";
  for (int j = 0; j < e_count; ++j) {
    const double e = between(0, arguments.real("--e-max"), j, e_count);
    for (int k = 0; k < p_count; ++k) {
      const double p =
          separatrix(kerr, e, x) + between(arguments.real("--gap-min"), arguments.real("--gap-max"), k, p_count);
      const Geodesic<double> orbit(kerr, p, e, x);
      const Fluxes<double> fluxes = Particle<double>(orbit, -2).fluxes(options);
      const ShapeRates<double> rates = shape_rates(orbit, fluxes);
      Flux<double> total = fluxes.infinity;
      total += fluxes.horizon;
      std::cout << std::setprecision(15) << p;
      for (const double value : {e, total.energy, total.angular_momentum, total.carter, rates.p, rates.e, rates.x})
        std::cout << ',' << value;
      for (const double error : {total.energy_error, rates.p_error, rates.e_error, rates.x_error})
        std::cout << ',' << std::setprecision(2) << error;
      std::cout << '\n';
      if (isatty(STDOUT_FILENO) == 0) example::draw_progress(j * p_count + k + 1, 1UL * p_count * e_count, "orbits");
    }
  }
  example::end_progress();
}

}  // namespace

int main(int argc, char** argv) {
  const example::Usage usage{
      "flux_table [flags]\nThe gravitational fluxes and dp/dt, de/dt, dx/dt of a unit mass over (p, e), with M = 1.",
      0,
      {{"--a", "0.9", "a"},
       {"--x", "1", "the cosine of the inclination; negative for a retrograde orbit"},
       {"--gap-min", "1", "the least distance of p from the separatrix"},
       {"--gap-max", "10", "the greatest"},
       {"--p-count", "10", "the number of p at each e"},
       {"--e-max", "0.7", "the greatest e; the least is 0"},
       {"--e-count", "8", "the number of e"},
       {"--tolerance", "1e-6", "relative, of each sum"},
       {"--threads", "0", "0 leaves it to OpenMP"}}};
  return example::run(argc, argv, usage, print_table);
}
