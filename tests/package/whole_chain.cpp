// From an orbit to a separated field in DoubleDouble. Ends with 0 if two routes agree to 25 digits.
#include <iostream>
#include <teuksep/teuksep.hpp>

int main() try {
  using namespace teuksep;
  using Real = DoubleDouble;
  const teuksep::Kerr<Real> kerr(1, Real(9) / 10);
  const RadialMode<Real> mode =
      HertzPotential<Real>(Geodesic<Real>(kerr, 8, 0, 1), RadiationGauge::ingoing).outside(2, 2);
  const ghp::Field<-4, 0> psi("psi");
  teuksep::Inputs<Real> inputs({Coordinates::boyer_lindquist});
  add_hertz_mode(inputs, psi, mode);
  const teuksep::Modes<Real> modes = decompose_source(psi, kerr, inputs, {12}, {.l_max = 2});
  const Real error = abs(as_matrix(modes, 2, mode.omega())(0, 0) / mode(12) - 1);
  std::cout << "two routes differ by " << static_cast<double>(error) << '\n';
  return error < 1e-25 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
