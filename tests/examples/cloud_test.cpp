#include "scalar_cloud/waves.hpp"
#include "support/support.hpp"

namespace cloud_test {

// The amplitudes are R. Brito's (richbrito/gw_superradiance), and are good to 1%.
TEST(ScalarCloud, RadiatesThePublishedAmplitude) {
  for (const auto& [mass, omega, amplitude] :
       {std::array{0.2, 0.1989573461044, 9.245e-7}, {0.3, 0.2962932484798, 1.298e-5}}) {
    const cloud::BoundState state = cloud::BoundState::stationary(mass);
    EXPECT_NEAR(state.omega().real(), omega, 1e-12);
    const cloud::Waves waves(state, mass);
    const double flux = 2 * waves.solve(2).fluxes().infinity.energy;
    EXPECT_NEAR(2 * waves.solve<2>(2).fluxes().infinity.energy / flux, 1, 1e-7);
    EXPECT_NEAR(2 * omega * std::sqrt(2 * std::numbers::pi * flux) / amplitude, 1, 0.01) << mass;
  }
}

}  // namespace cloud_test
