// The amplitudes and fluxes of a point particle on a bound geodesic.
#include <teuksep/orbits.hpp>

#include "common/arguments.hpp"
#include "common/progress.hpp"

namespace {

template <teuksep::RealNumber Real>
void print_fluxes(const teuksep::Fluxes<Real>& x) {
  std::cout << "angular_momentum_infinity=" << x.infinity.angular_momentum
            << " angular_momentum_horizon=" << x.horizon.angular_momentum << '\n'
            << "carter_infinity=" << x.infinity.carter << " carter_horizon=" << x.horizon.carter << '\n'
            << std::setprecision(2) << "error_infinity=" << x.infinity.energy_error
            << " error_horizon=" << x.horizon.energy_error << '\n'
            << std::setprecision(std::numeric_limits<Real>::digits10 + 1) << "flux_infinity=" << x.infinity.energy
            << " flux_horizon=" << x.horizon.energy << '\n';
}

template <teuksep::RealNumber Real>
void report_particle(const example::Arguments& arguments) {
  using namespace teuksep;
  const bool is_one_mode = arguments.has("--l") && arguments.has("--m");
  for (const char* flag : {"--l", "--m", "--k", "--n"})
    if (!is_one_mode && arguments.has(flag))
      throw std::invalid_argument("one mode needs both --l and --m, and the sum takes no index");
  const Geodesic<Real> orbit({1, arguments.real<Real>("--a")}, arguments.real<Real>("--p"), arguments.real<Real>("--e"),
                             arguments.real<Real>("--x"));
  const Particle<Real> particle(orbit, arguments.integer("--s"));
  ParticleOptions options{.threads = arguments.integer("--threads")};
  if (arguments.has("--tolerance")) options.tolerance = arguments.real("--tolerance");
  const OrbitalFrequencies<Real> omega = orbit.frequencies();
  std::cout << std::setprecision(std::numeric_limits<Real>::digits10 + 1) << "E=" << orbit.energy()
            << " L=" << orbit.angular_momentum() << " Q=" << orbit.carter() << '\n'
            << "Omega_r=" << omega.r << " Omega_theta=" << omega.theta << " Omega_phi=" << omega.phi << '\n';
  if (!is_one_mode) {
    options.progress = [](std::size_t done, std::size_t total) {
      if (done % 64 == 0 || done == total) example::draw_progress(done, total, "modes");
      return true;
    };
    const Fluxes<Real> total = particle.fluxes(options);
    example::end_progress();
    return print_fluxes(total);
  }
  const auto index = [&](const char* flag) { return arguments.has(flag) ? arguments.integer(flag) : 0; };
  const ParticleMode<Real> mode = particle.mode(index("--l"), index("--m"), index("--k"), index("--n"), options);
  const Amplitudes<Real>& z = mode.amplitudes;
  std::cout << "omega=" << mode.omega << " lambda=" << mode.lambda << '\n'
            << "Zinf_re=" << z.infinity.real() << " Zinf_im=" << z.infinity.imag() << '\n'
            << "Zhor_re=" << z.horizon.real() << " Zhor_im=" << z.horizon.imag() << '\n';
  print_fluxes(mode.fluxes);
}

}  // namespace

int main(int argc, char** argv) {
  const example::Usage usage{
      "particle [flags]\nOne mode of a unit mass or charge on a bound geodesic, with M = 1. Without --l and --m, the "
      "sum of all modes.",
      0,
      {{"--a", "0.9", "a", "--spin"},
       {"--p", "10", "the semi-latus rectum"},
       {"--e", "0", "the eccentricity"},
       {"--x", "1", "the cosine of the inclination; negative for a retrograde orbit"},
       {"--s", "-2", "the spin weight: +-2 for a mass, +-1 for an electric charge, 0 for a scalar charge"},
       {"--l", "", "l"},
       {"--m", "", "the harmonic of the azimuthal motion"},
       {"--k", "", "that of the polar motion; 0 unless set"},
       {"--n", "", "that of the radial motion; 0 unless set"},
       {"--tolerance", "", "relative; unless set, rounding for a mode and 1e-6 for the sum"},
       {"--threads", "0", "threads of the sum; 0 leaves it to OpenMP"},
       example::precision_flag}};
  return example::run(argc, argv, usage, [](const example::Arguments& arguments) {
    example::with_precision(arguments, [&]<class Real>() { report_particle<Real>(arguments); });
  });
}
