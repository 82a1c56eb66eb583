// List, Map and NumberSet against the standard containers that they stand in for.
#include <bit>
#include <set>

#include "support/support.hpp"
#include "teuksep/core/map.hpp"
#include "teuksep/core/number_set.hpp"
#include "teuksep/core/shared.hpp"

namespace containers_test {
using namespace teuksep::detail;
using namespace support;

std::string long_word(int n) { return std::string(40, 'x').append(std::to_string(n)); }

TEST(List, ActsAsAVector) {
  Random random(1);
  List<std::string> list;
  std::vector<std::string> vector;
  for (int step = 0; step < 2000; ++step) {
    const std::string word = long_word(random.integer(0, 20));
    const int at = random.integer(0, static_cast<int>(vector.size()));
    switch (random.integer(0, 9)) {
      case 0:
        list.resize(at + 3), vector.resize(at + 3);
        break;
      case 1:
        list.remove_if([&](const std::string& x) { return x == word; }), std::erase(vector, word);
        break;
      case 2:
        sort_unique(list), std::sort(vector.begin(), vector.end());
        vector.erase(std::unique(vector.begin(), vector.end()), vector.end());
        break;
      case 3:
        if (!list.empty()) list.push_back(list[0]), vector.push_back(vector[0]);
        break;
      default:
        list.insert(list.begin() + at, word), vector.insert(vector.begin() + at, word);
    }
    list = List<std::string>(list);
    ASSERT_TRUE(std::equal(list.begin(), list.end(), vector.begin(), vector.end())) << step;
  }
}

TEST(List, AlignsItsElementsAndRefusesTooMany) {
  struct alignas(64) Line {
    double x;
  };
  const List<Line> lines(3);
  EXPECT_TRUE(std::bit_cast<std::uintptr_t>(lines.data()) % 64 == 0 && lines[2].x == 0);
  EXPECT_THROW(List<Line>(std::size_t{1} << 60U), std::bad_alloc);
}

TEST(List, FillsWithTheDefaultOfAPlainType) {
  struct Range {
    int first = 0, last = -1;
  };
  for (std::size_t count = 2; count < 40; ++count) {
    List<Range> ranges{{3, 4}, {5, 6}};
    ranges.resize(1);
    ranges.resize(count);
    ASSERT_TRUE(ranges.size() == count && ranges[0].first == 3 && ranges[0].last == 4);
    for (std::size_t k = 1; k < count; ++k) ASSERT_TRUE(ranges[k].first == 0 && ranges[k].last == -1) << count;
  }
}

TEST(Shared, DeletesWithItsLastCopy) {
  const auto watched = std::make_shared<int>(7);
  auto first = shared(new std::shared_ptr<int>(watched));
  auto second = first;
  first = nullptr;
  EXPECT_TRUE(**second == 7 && watched.use_count() == 2);
  second = nullptr;
  EXPECT_EQ(watched.use_count(), 1);
}

TEST(Map, ActsAsAMap) {
  Random random(2);
  Map<std::string, int> map;
  std::map<std::string, int> standard;
  for (int step = 0; step < 2000; ++step) {
    const std::string key = long_word(random.integer(0, 50));
    if (step % 3 == 0) map[key] += step, standard[key] += step;
    if (step % 3 == 1) map.erase(key), standard.erase(key);
    if (step % 3 == 2) map.insert(key, step), standard.emplace(key, step);
    map = Map<std::string, int>(map);
    ASSERT_TRUE(map.size() == standard.size() && map.contains(key) == standard.contains(key));
    auto expected = standard.begin();
    for (const auto& entry : map) {
      ASSERT_TRUE(entry.first == expected->first && entry.second == expected->second);
      ++expected;
    }
  }
}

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

}  // namespace containers_test
