// The harmonics layer alone: values, 3j symbols, and a product of two expansions.
#include <iostream>
#include <teuksep/harmonics.hpp>

int main() try {
  using namespace teuksep;
  std::cout << "-2Y_22(1, 0) = " << spherical_harmonic<double>(-2, 2, 2, 1, 0) << '\n';
  std::cout << "(80 80 80; 2 -2 0) = " << wigner_3j<double>(80, 80, 80, 2, -2, 0) << '\n';

  Expansion<-2, double> wave;
  wave.add(2, 2, 1);
  const Expansion<0, double> power = wave * wave.conjugate();
  std::cout << "|-2Y_22|^2 has the Y_00 coefficient " << power.at(0, 0) << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
