#include "teuksep/fourier.hpp"

#include "support/support.hpp"

namespace fourier_test {
using namespace teuksep;
using namespace support;
using Series = FourierSeries<double>;

TEST(Fourier, ReproducesThePapersSeriesAtEveryRadius) {
  const Kerr<double> kerr{1, 0.9};
  for (const double radius : {1.436, 10.0, 1e6}) {
    const Mp50 a = kerr.a(), r = radius, x = a * a, y = r * r, w = sqrt(x + y);
    const Mp50 scale = 256 * pow(r * w, 11);
    const std::array<Mp50, 5> paper{
        (x + 2 * y) *
            (63 * pow(x, 4) + 224 * pow(x, 3) * y + 352 * x * x * y * y + 256 * x * pow(y, 3) + 128 * pow(y, 4)),
        -3 * x * (21 * pow(x, 4) + 112 * pow(x, 3) * y + 240 * x * x * y * y + 256 * x * pow(y, 3) + 128 * pow(y, 4)),
        21 * x * x * (x + 2 * y) * (3 * x * x + 8 * x * y + 8 * y * y),
        -7 * pow(x, 3) * (9 * x * x + 32 * x * y + 32 * y * y), 63 * pow(x, 4) * (x + 2 * y)};
    const Series sixth = Series::of_sigma(kerr, radius, 6, 8);
    for (int n = 0; n <= 4; ++n)
      EXPECT_LT(relative_error(sixth.coefficient(2 * n), static_cast<double>(paper[n] / scale)), 1e-14);
    const Series first = Series::of_sigma(kerr, radius, 1, 2);
    EXPECT_LT(relative_error(first.coefficient(0), static_cast<double>(1 / (r * w))), 1e-15);
    EXPECT_LT(relative_error(first.coefficient(2), static_cast<double>(-(x + 2 * r * (r - w)) / (r * x * w))), 1e-15);
  }
}

TEST(Fourier, BoundHoldsAndLeastOrderMeetsIt) {
  Random random(7);
  for (int trial = 0; trial < 100; ++trial) {
    const Kerr<double> kerr{1, random.real(-1, 1)};
    const double r = kerr.outer_horizon() * std::pow(1e4, std::pow(random.real(0, 1), 3));
    const int i = random.integer(-3, 8), j = trial % 2 == 0 ? i : random.integer(-3, 8);
    const double tolerance = std::pow(10.0, -random.integer(2, 11));
    const int order = Series::least_order(kerr, r, i, j, tolerance);
    const Series series = Series::of_rho(kerr, r, i, j, order);
    EXPECT_LE(series.error_bound(), tolerance);
    EXPECT_TRUE(order == 0 || Series::of_rho(kerr, r, i, j, order - 1).error_bound() > tolerance);
    for (const double theta : {0.0, 0.9, 1.6}) {
      const C rho = -1.0 / C(r, -kerr.a() * std::cos(theta));
      EXPECT_LT(relative_error(series(theta), pow(rho, i) * pow(conj(rho), j)), series.error_bound() + 1e-13);
      EXPECT_LT(relative_error(series.harmonics()(theta, 0), series(theta)), 1e-12);
    }
  }
}

TEST(Fourier, RefusesBadInput) {
  const Kerr<double> kerr{1, 0.9};
  EXPECT_REFUSED("r = 0", Series::of_sigma(kerr, 0, 1, 2));
  EXPECT_REFUSED("k = -1", Series::of_sigma(kerr, 2, 1, -1));
  EXPECT_REFUSED("ring singularity", Series::of_sigma(kerr, 1e-6, 1, 2));
  EXPECT_REFUSED("tolerance", Series::least_order(kerr, 2, 1, 1, 0));
}

}  // namespace fourier_test
