// The paper's example: a cloud of density e^(-r / Lambda) at rest, T_ab = density u_a u_b with u = d/dt.
#pragma once

#include <numbers>
#include <teuksep/pipeline/plan.hpp>
#include <teuksep/teukolsky/operators.hpp>

namespace example {

struct GasCloud {
  teuksep::Kerr<double> kerr;
  double lambda;

  /// The modes of 8 pi S_4[T].
  [[nodiscard]] teuksep::Modes<double> separate(std::span<const double> radii,
                                                const teuksep::Options<double>& options) const {
    using namespace teuksep;
    using Series = Taylor<double>;
    constexpr double pi = std::numbers::pi;
    const double a = kerr.a();
    const auto density = [this](const Series& r) { return exp(-r / lambda); };
    const ghp::SymmetricField t("T");
    Inputs<double> inputs;
    inputs.add(t.nn, {.l = 0, .rho_power = 2, .rho_bar_power = 2},
               [&](const Series& r) { return std::sqrt(pi) / 2 * density(r) * pow(kerr.delta(r), 2); });
    inputs.add(t.nmb, {.l = 1, .rho_power = 2, .rho_bar_power = 1}, [&](const Series& r) {
      return Complex<double>(0, -a * std::sqrt(pi / 3)) * density(r) * kerr.delta(r);
    });
    inputs.add(t.mbmb, {.l = 2, .rho_power = 2},
               [&](const Series& r) { return -2 * a * a * std::sqrt(2 * pi / 15) * density(r); });
    return decompose_source(8 * ghp::pi * ghp::decoupling<-2>(t), kerr, inputs, radii, options);
  }

  [[nodiscard]] std::complex<double> closed_form(double r, double theta) const {
    const std::complex<double> zeta(r, -kerr.a() * std::cos(theta));
    const double amplitude = kerr.a() * kerr.delta(r) * std::sin(theta) / lambda;
    return std::numbers::pi / 2 * amplitude * amplitude * std::exp(-r / lambda) * (2 * lambda + conj(zeta)) /
           (std::pow(zeta, 4) * std::pow(conj(zeta), 3));
  }

  /// The fractional error of the summed modes, or the absolute one where the closed form is zero.
  [[nodiscard]] double error(const teuksep::Modes<double>& modes, std::size_t index, double theta) const {
    const std::complex<double> exact = closed_form(modes.radii()[index], theta);
    return std::abs(modes(index, theta, 0) - exact) / (exact == 0.0 ? 1 : std::abs(exact));
  }
};

/// Angles that keep clear of the poles, where the source vanishes.
inline std::vector<double> polar_angles() {
  constexpr int count = 201;
  std::vector<double> angles(count);
  for (int k = 0; k < count; ++k) angles[k] = std::numbers::pi * (k + 0.5) / count;
  return angles;
}

}  // namespace example
