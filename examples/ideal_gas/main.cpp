// Separates the source of the paper's gas cloud by both routes, and compares with the closed form.
#include <cstdio>

#include "../common/arguments.hpp"
#include "figures.hpp"

namespace {

void report(const example::GasCloud& cloud, const std::vector<double>& radii, const teuksep::Options<double>& paper,
            int last_row) {
  const teuksep::Modes<double> solved = cloud.separate(radii, {.l_max = paper.l_max});
  const teuksep::Modes<double> fourier = cloud.separate(radii, paper);
  std::printf("Modes f_l(r) of 8 pi S4[T] for a gas cloud: M = 1, a = %g, Lambda = %g, m = 0, l_max = %d\n",
              cloud.kerr.a(), cloud.lambda, paper.l_max);
  std::array<double, 2> worst{};
  for (std::size_t k = 0; k < radii.size(); ++k) {
    std::printf("\nr = %g\n%4s  %-34s  Fourier series, k = %d\n", radii[k], "l", "tridiagonal solves",
                paper.fourier->order.value_or(0));
    for (int l = 2; l <= std::min(last_row, paper.l_max); ++l) {
      const std::complex<double> x = solved.at(l, 0)[k];
      const std::complex<double> y = fourier.at(l, 0)[k];
      std::printf("%4d  %+.9e %+.9ei  %+.9e %+.9ei\n", l, x.real(), x.imag(), y.real(), y.imag());
    }
    std::array<double, 2> errors{};
    for (const double theta : example::polar_angles())
      errors = {std::max(errors[0], cloud.error(solved, k, theta)),
                std::max(errors[1], cloud.error(fourier, k, theta))};
    std::printf("      error %-28.2e  error %.2e\n", errors[0], errors[1]);
    worst = {std::max(worst[0], errors[0]), std::max(worst[1], errors[1])};
  }
  std::printf("\nThe error is the largest fractional one, over theta, of the summed modes against the closed form.\n");
  std::printf("tridiagonal_error=%.2e fourier_error=%.2e (%.2f%%)\n", worst[0], worst[1], 100 * worst[1]);
}

}  // namespace

int main(int argc, char** argv) {
  const example::Usage usage{"ideal_gas [flags]\nSeparates the gas cloud of Spiers (2024), with M = 1.",
                             0,
                             {{"--a", "0.9", "a", "--spin"},
                              {"--lambda", "1", "the size Lambda of the cloud"},
                              {"--radii", "", "radii between commas (default r+ + 0.001, 3 and 10)"},
                              {"--l-max", "40", "the last l that is summed"},
                              {"--l-print", "8", "the last l that is printed"},
                              {"--k", "8", "the order of the Fourier series"},
                              {"--sigma-power", "6", "the common power of 1 / Sigma"},
                              {"--figures", "", "a folder for the data of the paper's four figures"}}};
  return example::run(argc, argv, usage, [](const example::Arguments& arguments) {
    const example::GasCloud cloud{{1, arguments.real("--a")}, arguments.real("--lambda")};
    if (cloud.lambda <= 0) throw std::invalid_argument("--lambda " + arguments.text("--lambda") + " must be positive");
    const int order = arguments.integer("--k");
    const int power = arguments.integer("--sigma-power");
    const teuksep::Options<double> paper{.l_max = arguments.integer("--l-max"),
                                         .fourier = teuksep::Fourier{.order = order, .sigma_power = power}};
    const std::vector<double> radii = arguments.has("--radii")
                                          ? arguments.reals("--radii")
                                          : std::vector{cloud.kerr.outer_horizon() + 1e-3, 3.0, 10.0};
    report(cloud, radii, paper, arguments.integer("--l-print"));
    if (!arguments.has("--figures")) return;
    std::filesystem::create_directories(arguments.text("--figures"));
    example::write_sigma_figures(arguments.text("--figures"), cloud.kerr, power, order);
    example::write_source_figures(arguments.text("--figures"), cloud, paper);
  });
}
