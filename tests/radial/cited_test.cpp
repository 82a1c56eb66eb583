// A few numbers of other groups for each layer. The tests of their whole tables need TEUKSEP_REFERENCE_DIR.
#include "support/pipeline.hpp"

namespace cited_test {
using namespace teuksep;
using namespace support;

// SpinWeightedSpheroidalHarmonics of the Black Hole Perturbation Toolkit.
TEST(Cited, ASpheroidalEigenvalue) {
  const SpheroidalHarmonic<Mp50> harmonic(-2, 3, -3, Complex<Mp50>(Mp50("1e-9")));
  EXPECT_LT(size<Complex<Mp50>>(harmonic.eigenvalue() - Mp50("10.0000000019999999995000000000500000")), 1e-31);
}

// qnm 0.4.4 (Stein, J. Open Source Softw. 4, 1683).
TEST(Cited, AQuasinormalMode) {
  const QuasinormalMode<double> mode({1, 0.7}, -2, 2, 2, 1);
  EXPECT_LT(size(mode.omega() - C(0.521160765268, -0.244238315812)), 1e-10);
  EXPECT_LT(size(mode.eigenvalue() - C(2.949785263346, 0.551275849133)), 1e-10);
}

// pybhpt 0.9.11 (Nasipak).
TEST(Cited, AModeOfAGenericOrbit) {
  const ParticleMode<double> mode = Particle(Geodesic<double>({1, 0.9}, 6, 0.5, 0.5), -2).mode(3, 2, -1, 3);
  EXPECT_NEAR(mode.omega, 0.13696384692403, 1e-13);
  EXPECT_LT(relative_error(mode.amplitudes.infinity, C(-2.39562920111e-06, -3.88050180508e-06)), 1e-10);
  EXPECT_LT(relative_error(mode.amplitudes.horizon, C(-3.09194405653e-04, -5.79406988401e-04)), 1e-10);
  EXPECT_LT(relative_error(mode.fluxes.horizon.energy, -8.23753316248e-10), 1e-10);
}

// Teukolsky of the Black Hole Perturbation Toolkit, whose charge has the other sign.
TEST(Cited, AModeOfACharge) {
  const C amplitude = Particle(Geodesic<double>({1, 0.1}, 10, 0, 1), 1).mode(2, 2).amplitudes.infinity;
  EXPECT_LT(relative_error(-amplitude, C(-1.41798548702212, -4.10880190622436)), 1e-12);
}

// Bucciotti et al. (arXiv:2406.14611).
TEST(Cited, AQuadraticMode) {
  const ParentMode even{2, 2, 0, false, Parity::even};
  const ParentMode odd{2, 1, 0, false, Parity::odd};
  EXPECT_LT(relative_error(quadratic_mode(Kerr<double>(1, 0), even, odd, 3).ratio, C(-0.02261, -0.007537)), 5e-3);
}

}  // namespace cited_test
