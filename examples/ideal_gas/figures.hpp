// The data of the paper's four figures. docs/figures/draw.py draws them.
#pragma once

#include "../common/text.hpp"
#include "gas_cloud.hpp"

namespace example {

inline void write_sigma_figures(const std::filesystem::path& folder, const teuksep::Kerr<double>& kerr, int power,
                                int order) {
  using Series = teuksep::FourierSeries<double>;
  const auto exact = [&](double r, double theta) {
    return std::pow(std::hypot(r, kerr.a() * std::cos(theta)), -2 * power);
  };
  const double horizon = kerr.outer_horizon();
  TableWriter by_angle(folder / "sigma_by_angle.csv", "theta,exact,series,error");
  for (const double theta : polar_angles()) {
    const double series = Series::of_sigma(kerr, horizon, power, order)(theta).real();
    by_angle.row({theta, exact(horizon, theta), series, series / exact(horizon, theta) - 1});
  }
  constexpr int kept = 12;
  constexpr double theta = std::numbers::pi / 4;
  TableWriter by_radius(folder / "sigma_by_radius.csv", "r,error,truncation");
  for (int k = 0; k <= 200; ++k) {
    const double r = horizon * std::pow(10, k / 50.0);
    const Series longer = Series::of_sigma(kerr, r, power, 5 * kept);
    double neglected = 0;
    for (int n = longer.order(); n > kept; --n) neglected += 2 * longer.coefficient(n).real() * std::cos(n * theta);
    by_radius.row({r, std::abs(exact(r, theta) / Series::of_sigma(kerr, r, power, kept)(theta) - 1.0),
                   std::abs(neglected / exact(r, theta))});
  }
}

inline void write_source_figures(const std::filesystem::path& folder, const GasCloud& cloud,
                                 const teuksep::Options<double>& paper) {
  std::vector<double> radii;
  for (int k = 0; k <= 150; ++k) radii.push_back(cloud.kerr.outer_horizon() + std::pow(10, k / 30.0 - 3));
  const teuksep::Modes<double> fourier = cloud.separate(radii, paper);
  const teuksep::Modes<double> solved = cloud.separate(radii, {.l_max = paper.l_max});
  TableWriter by_angle(folder / "source_by_angle.csv",
                       "theta,exact_re,exact_im,fourier_re,fourier_im,fourier_error,solved_error");
  for (const double theta : polar_angles()) {
    const std::complex<double> exact = cloud.closed_form(radii[0], theta);
    const std::complex<double> sum = fourier(0, theta, 0);
    by_angle.row({theta, exact.real(), exact.imag(), sum.real(), sum.imag(), cloud.error(fourier, 0, theta),
                  cloud.error(solved, 0, theta)});
  }
  TableWriter by_radius(folder / "source_by_radius.csv", "r,fourier_error,solved_error");
  for (std::size_t k = 0; k < radii.size(); ++k)
    by_radius.row({radii[k], cloud.error(fourier, k, 0.01), cloud.error(solved, k, 0.01)});
}

}  // namespace example
