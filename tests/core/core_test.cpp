#include "support/support.hpp"
#include "teuksep/core/kerr.hpp"
#include "teuksep/core/nested_progress.hpp"
#include "teuksep/core/taylor.hpp"

namespace core_test {
using namespace teuksep;
using namespace support;

TEST(Kerr, HorizonsAndRefusals) {
  const Kerr<double> kerr{2, -1.2};
  EXPECT_DOUBLE_EQ(kerr.outer_horizon(), 3.6);
  EXPECT_DOUBLE_EQ(kerr.inner_horizon(), 0.4);
  EXPECT_EQ(kerr.delta(kerr.outer_horizon()), 0);
  EXPECT_REFUSED("M = 0", Kerr<double>(0, 0));
  EXPECT_REFUSED("a = 1.5", Kerr<double>(1, 1.5));
  EXPECT_REFUSED("a = nan", Kerr<double>(1, NAN));
}

TEST(Taylor, DerivativesOfKnownFunctions) {
  const auto r = Taylor<double>::variable(2, 5);
  EXPECT_LT(relative_error((exp(-r) / r).derivative(2), std::exp(-2.0) * 1.25), 1e-15);
  EXPECT_LT(relative_error(log(r).derivative(4), -6.0 / 16), 1e-15);
  EXPECT_LT(relative_error(sin(3 * r).derivative(3), -27 * std::cos(6.0)), 1e-15);
  EXPECT_LT(relative_error(pow(r, -3).derivative(2), 12.0 / 32), 1e-15);
  EXPECT_LT(relative_error(atan(r).derivative(2), -4.0 / 25), 1e-15);
  EXPECT_EQ(pow(r - 2, 2).derivative(2), C(2));
  EXPECT_TRUE(r < 3 && 1 < r);
}

TEST(Taylor, IdentitiesHoldAtFiftyDigits) {
  const auto r = Taylor<Mp50>::variable(Mp50(7) / 10, 6);
  const auto x = r * r + Complex<Mp50>(1, 2) / r;
  for (const auto& zero : {sqrt(x) * sqrt(x) - x, exp(log(x)) - x, tan(atan(r)) - r, tanh(r) * cosh(r) - sinh(r),
                           pow(x, Mp50(3)) - pow(x, 3), pow(sin(r), 2) + pow(cos(r), 2) - 1})
    for (int k = 0; k <= 6; ++k) EXPECT_LT(size(zero[k]), 1e-44);
}

TEST(Decimal, RoundTripsAndRefuses) {
  const Mp50 third = Mp50(1) / 3;
  EXPECT_EQ(from_decimal<Mp50>(to_decimal(third)), third);
  EXPECT_EQ(from_decimal<double>(to_decimal(0.1 + 0.2)), 0.1 + 0.2);
  EXPECT_EQ(from_decimal<Mp50>("010.5"), 10.5);
  for (const char* text : {"", "1,5", "nan", "1e", "0x10", "1 ", "."})
    EXPECT_REFUSED("decimal", from_decimal<Mp50>(text));
  EXPECT_REFUSED("range", from_decimal<double>("1e999"));
}

TEST(Decimal, KeepsSubnormalNumbers) {
  EXPECT_EQ(from_decimal<double>("1e-310"), 1e-310);
  EXPECT_EQ(from_decimal<double>(to_decimal(-5e-324)), -5e-324);
  EXPECT_TRUE(std::signbit(from_decimal<double>("-0.00e5")));
}

TEST(Decimal, IgnoresTheLocale) {
  struct Continental : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\3"; }
  };
  const Mp50 tiny = Mp50("1.5e-1234");
  const std::string expected = to_decimal(tiny);
  const std::locale before = std::locale::global({std::locale::classic(), new Continental});
  EXPECT_EQ(to_decimal(tiny), expected);
  EXPECT_EQ(from_decimal<Mp50>(expected), tiny);
  EXPECT_EQ(to_decimal(1234.5), "1.2345000000000000e+03");
  EXPECT_EQ(from_decimal<long double>("1234.5"), 1234.5);
  std::locale::global(before);
}

TEST(Errors, HaveOneBaseAndAStandardOne) {
  const auto refuse = [] { teuksep::detail::fail("a rule"); };
  const auto give_up = [] { teuksep::detail::fail<teuksep::NotConverged>("no digits"); };
  EXPECT_TRUE(support::throws<teuksep::TeuksepError>(refuse, "a rule"));
  EXPECT_TRUE(support::throws<std::invalid_argument>(refuse, "a rule"));
  EXPECT_TRUE(support::throws<teuksep::TeuksepError>(give_up, "no digits"));
  EXPECT_TRUE(support::throws<std::exception>(give_up, "no digits"));
}

TEST(NestedProgress, APartOfAPartReachesTheUser) {
  using detail::NestedProgress;
  std::vector<std::size_t> told;
  const detail::Progress user = [&](std::size_t done, std::size_t /*total*/) { return told.push_back(done), true; };
  const detail::Progress part = NestedProgress::for_parts(user);
  NestedProgress whole(user, 100);
  whole.reach(40);
  NestedProgress middle(part, 30);
  middle.reach(10);
  NestedProgress::for_parts(part)(5, 20);
  EXPECT_EQ(told, (std::vector<std::size_t>{40, 50, 55}));
}

}  // namespace core_test
