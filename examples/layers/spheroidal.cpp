// The spheroidal layer alone, at the complex c of a quasinormal mode.
#include <iostream>
#include <teuksep/spheroidal.hpp>

int main() try {
  const std::complex<double> omega(0.532600243551, -0.080792873155);
  const teuksep::Spheroidal<double> harmonics(-2, 2, 0.7 * omega, 6);
  std::cout << "A = " << harmonics.eigenvalue(2) << '\n';
  std::cout << "-2S_22(1, 0) = " << harmonics(2, 1, 0) << '\n';
  std::cout << "its part along -2Y_32 = " << harmonics.mixing(2, 3) << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
