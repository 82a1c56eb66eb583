#include "quadratic_ringdown/ringdown.hpp"

#include "support/support.hpp"

namespace ringdown_test {

using namespace support;

// Wang, Ma, Khera and Yang's tables give 0.13948 with the phase -0.0198, and 0.13927 in the spherical basis.
TEST(Ringdown, RatioIsThePublishedOne) {
  const ringdown::Ringdown<double> ringdown(0.7);
  const auto ratio = ringdown.ratio(8);
  EXPECT_NEAR(abs(ratio.spheroidal) / 0.13948, 1, 0.003);
  EXPECT_NEAR(arg(ratio.spheroidal), -0.0198, 0.005);
  EXPECT_NEAR(abs(ratio.spherical) / 0.13927, 1, 0.003);
  EXPECT_LT(ringdown.einstein_residual(), 1e-10);
}

TEST(Ringdown, WorksAtBothEndsOfTheSpins) {
  for (const double spin : {-0.9, 0.999}) {
    const ringdown::Ringdown<double> ringdown(spin);
    const auto ratio = ringdown.ratio(4);
    EXPECT_LT(ratio.error, 1e-6);
    EXPECT_LT(relative_error(ringdown.ratio(4, {.points = 40}).spheroidal, ratio.spheroidal), 1e-7);
  }
}

}  // namespace ringdown_test
