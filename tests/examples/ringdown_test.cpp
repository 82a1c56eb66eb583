#include "quadratic_ringdown/ringdown.hpp"

#include "support/support.hpp"

namespace ringdown_test {

using namespace support;

TEST(Ringdown, FrequenciesAreThePublishedOnes) {
  SKIP_WITHOUT_REFERENCE();
  int count = 0;
  for (const Row& row : read_table(reference / "kerr_qnm.csv")) {
    if (row.integer("l") != 2 || row.integer("m") != 2 || row.integer("n") != 0) continue;
    EXPECT_LT(size(ringdown::QuasinormalMode<double>::follow(row.real("a"), 90).omega() - row.complex("omega")), 1e-10)
        << row.line;
    ++count;
  }
  EXPECT_GE(count, 3);
}

// Wang, Ma, Khera and Yang's tables give 0.13948 with the phase -0.0198, and 0.13927 in the spherical basis.
TEST(Ringdown, RatioIsThePublishedOne) {
  const ringdown::Ringdown<double> ringdown(0.7, 54);
  const auto ratio = ringdown.ratio(8);
  EXPECT_NEAR(abs(ratio.spheroidal) / 0.13948, 1, 0.003);
  EXPECT_NEAR(arg(ratio.spheroidal), -0.0198, 0.005);
  EXPECT_NEAR(abs(ratio.spherical) / 0.13927, 1, 0.003);
  EXPECT_LT(ringdown.einstein_residual(), 1e-10);
}

}  // namespace ringdown_test
