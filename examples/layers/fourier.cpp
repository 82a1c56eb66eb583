// The Fourier layer alone: the series of Sigma^-6 on the horizon.
#include <iostream>
#include <teuksep/fourier.hpp>

int main() try {
  using Series = teuksep::FourierSeries<double>;
  const teuksep::Kerr<double> kerr(1, 0.9);
  const Series series = Series::of_sigma(kerr, kerr.outer_horizon(), 6, 8);
  std::cout << "c_2 = " << series.coefficient(2) << ", and the Y_20 coefficient is " << series.harmonics().at(2, 0)
            << '\n';
  std::cout << "the relative error at k = 8 is below " << series.error_bound() << '\n';
  std::cout << "1e-12 needs k = " << Series::least_order(kerr, kerr.outer_horizon(), 6, 6, 1e-12) << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
