// From an orbit to its metric perturbation, and on to the second-order source outside the orbit.
#include <cstdio>
#include <teuksep/teuksep.hpp>

int main() try {
  using namespace teuksep;
  const Kerr<double> kerr(1, 0.9);
  const Geodesic<double> orbit(kerr, /*p*/ 8, /*e*/ 0, /*x*/ 1);

  // The Hertz potential of the outgoing radiation gauge, in which this source falls fast enough far away.
  const HertzPotential<double> hertz(orbit, RadiationGauge::outgoing);
  const ghp::Field<4, 0> potential("Psi");
  Inputs<double> inputs({Coordinates::boyer_lindquist});
  for (int l = 2; l <= 8; ++l)
    for (int m = -l; m <= l; ++m) add_hertz_mode(inputs, potential, hertz.outside(l, m));
  const ghp::Tensor<2> h = reconstructed_metric(potential) + bar(reconstructed_metric(potential));

  const std::vector<double> radii{20, 50, 200, 1000};
  const Modes<double> source =
      decompose_source(ghp::second_order_source<-2>(h), kerr, inputs, radii,
                       {.l_max = 4, .only = [](int m, auto) { return m == 2; }, .estimate_error = true});

  const double omega = 2 * orbit.frequencies().phi;
  for (std::size_t k = 0; k < radii.size(); ++k) {
    const std::complex<double> f = source.at(2, 2, omega)[k];
    std::printf("r = %4g  f_22 = %+.6e %+.6ei  error %.0e\n", radii[k], f.real(), f.imag(), source.error(2, omega)[k]);
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
