#include "teuksep/core/number_set.hpp"

#include <set>

#include "support/support.hpp"

namespace number_set_test {
using namespace support;
using teuksep::detail::NumberSet;

TEST(NumberSet, ActsAsASet) {
  Random random(3);
  NumberSet numbers;
  std::set<int> standard;
  EXPECT_FALSE(numbers.begin() != numbers.end() || numbers.contains(-1));
  for (int step = 0; step < 200; ++step) {
    const int number = random.integer(0, 2 * step);
    ASSERT_EQ(numbers.contains(number), standard.contains(number));
    ASSERT_EQ(numbers.insert(number), standard.insert(number).second);
    std::vector<int> members;
    for (const int member : numbers) members.push_back(member);
    ASSERT_TRUE(numbers.size() == standard.size() && members == std::vector(standard.begin(), standard.end()));
  }
}

}  // namespace number_set_test
