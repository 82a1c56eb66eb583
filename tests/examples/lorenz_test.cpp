#include "lorenz_source/lorenz_data.hpp"
#include "support/support.hpp"

namespace lorenz_test {

using namespace teuksep;
using namespace teuksep::ghp;
using namespace support;

/// The largest l = 2, m = 2 coefficient of dG at r = 20 and at r = 5.
std::array<double, 2> residuals(const Tensor<2>& metric, const SymmetricField& h) {
  const example::LorenzData table(example::read_file(reference / "kerr_lorenz_h1.csv"), "table");
  const Kerr<double> kerr(1, 0.6);
  const Inputs<double> inputs = table.inputs(h, kerr, 10);
  const Tensor<2> einstein = linear_einstein(metric);
  std::array<double, 2> largest{};
  const auto include = [&](auto a, auto b) {
    const Modes<double> modes =
        decompose_source(einstein(a, b), kerr, inputs, table.radii(),
                         {.l_max = 2, .basis = Basis::spherical, .only = [](int m, C) { return m == 2; }, .warn = {}});
    for (std::size_t k = 0; k < modes.radii().size(); ++k)
      if (const double r = modes.radii()[k]; r == 20 || r == 5)
        largest[r == 5 ? 1 : 0] =
            std::max(largest[r == 5 ? 1 : 0], size(modes.at(2, 2, modes.frequencies()[0].omega)[k]));
  };
  using namespace leg;
  include(l, l), include(l, n), include(l, m), include(l, mb), include(n, n), include(n, m), include(n, mb),
      include(m, m), include(m, mb), include(mb, mb);
  return largest;
}

// The data's stated levels are 2e-9 and 7e-8, and 2e-4 and 7e-3 with the sign of h_nm flipped.
TEST(LorenzData, SolvesTheLinearEinsteinEquation) {
  SKIP_WITHOUT_REFERENCE();
  const SymmetricField h("h");
  const std::array<double, 2> right = residuals(h, h);
  EXPECT_LT(right[0], 4e-9);
  EXPECT_LT(right[1], 1.4e-7);
  Tensor<2> flipped = h;  // NOLINT(cppcoreguidelines-slicing)
  flipped.set(-h.nm, leg::n, leg::m);
  flipped.set(-h.nm, leg::m, leg::n);
  const std::array<double, 2> wrong = residuals(flipped, h);
  EXPECT_GT(wrong[0], 1e-4);
  EXPECT_GT(wrong[1], 3e-3);
}

std::vector<double> cells_read(const std::string& text) {
  std::vector<double> cells;
  example::for_each_row(
      text, "t.csv", [&](const example::TableRow& row) { cells.insert(cells.end(), {row.real("x"), row.real("y")}); });
  return cells;
}

TEST(Tables, ReadAlikeHoweverTheyWereSaved) {
  for (const char* text :
       {"x,y\n1,2.5\n3,4\n", "\xEF\xBB\xBFx,y\r\n1,2.5\r\n\r\n,\r\n3,4", "x;y\r1;2.5\r3;4\r", "y\tx\n2.5\t1\n4\t3\n",
        "# note\n\"x\", \"y\",\n\"1\", 2.5,\n3 ,4,\n", "x  y\n 1 2.5\n3 4\n"})
    EXPECT_EQ(cells_read(text), (std::vector{1.0, 2.5, 3.0, 4.0})) << text;
}

TEST(Tables, NameWhatTheyCannotRead) {
  const auto refused = [](const std::string& text, const std::string& part) {
    return throws<std::invalid_argument>([&] { cells_read(text); }, part);
  };
  EXPECT_TRUE(refused("x;y\n1;2,5\n", "t.csv, line 2: '2,5' has a decimal comma"));
  EXPECT_TRUE(refused("x,y\n1,2,5\n", "3 cells"));
  EXPECT_TRUE(refused("x,z\n1,2\n", "column 'y'"));
  EXPECT_TRUE(refused("x,x,y\n1,2,3\n", "only once"));
  EXPECT_TRUE(refused("x,y\n1,nan\n", "'nan'"));
  EXPECT_TRUE(refused(std::string("\xFF\xFEx\0,\0y\0", 8), "UTF-16"));
}

}  // namespace lorenz_test
