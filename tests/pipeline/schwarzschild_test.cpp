// Second-order sources at a = 0 against the formulas of Spiers, Pound and Wardell (the Toolkit's
// PerturbationEquations).
#include "support/pipeline.hpp"

namespace schwarzschild_test {
using namespace teuksep;
using namespace teuksep::ghp;
using namespace support;

const SymmetricField h("h");

struct TableCase {
  Inputs<double> inputs{{Coordinates::boyer_lindquist}};
  std::map<int, C> omegas;  // of its two modes, by m
  std::map<std::string, Modes<double>> results = {};

  /// The cross term of the two modes.
  C value(const std::string& quantity, int l, int m, double r) {
    const std::vector<double> radii{2.125, 3.5, 12};
    if (results.empty()) separate_all(radii);
    const C omega = omegas.begin()->second + omegas.rbegin()->second;
    return results.at(quantity).at(l, m, omega)[std::find(radii.begin(), radii.end(), r) - radii.begin()];
  }

  void separate_all(const std::vector<double>& radii) {
    using namespace leg;
    inputs.declare_others_zero();
    const auto add = [&](const std::string& name, const auto& source) {
      results.emplace(name, decompose_source(source, Kerr<double>(1, 0), inputs, radii, {.l_max = 7, .warn = {}}));
    };
    const auto add_tensor = [&](const std::string& name, const Tensor<2>& x) {
      add(name + "_ll", x(l, l)), add(name + "_ln", x(l, n)), add(name + "_lm", x(l, m)), add(name + "_lmb", x(l, mb));
      add(name + "_nn", x(n, n)), add(name + "_nm", x(n, m)), add(name + "_nmb", x(n, mb));
      add(name + "_mm", x(m, m)), add(name + "_mmb", x(m, mb)), add(name + "_mbmb", x(mb, mb));
    };
    add_tensor("d2G", quadratic_einstein(h));
    add_tensor("d2R", quadratic_ricci(h));
    add("second-2", second_order_source<-2>(h));
    add("second2", second_order_source<2>(h));
  }
};

TEST(Schwarzschild, SecondOrderSourcesAreThoseOfTheToolkit) {
  SKIP_WITHOUT_REFERENCE();
  std::ifstream file(reference / "schwarzschild_second_order.txt");
  std::map<int, TableCase> cases;
  int count = 0;
  for (std::string line; std::getline(file, line);) {
    std::istringstream in(line);
    std::string kind;
    std::string name;
    int number = 0;
    int l = 0;
    int m = 0;
    std::array<double, 6> x{};
    in >> kind >> number >> name >> l >> m >> x[0] >> x[1] >> x[2] >> x[3] >> x[4] >> x[5];
    if (kind == "term") {
      cases[number].omegas[m] = {x[0], x[1]};
      cases[number].inputs.add(h.component(name), {l, m, {x[0], x[1]}},
                               Profile{{x[2], x[3]}, static_cast<int>(x[4]), x[5]});
    } else if (kind == "value") {
      EXPECT_LT(relative_error(cases.at(number).value(name, l, m, x[0]), {x[1], x[2]}), 1e-12) << line;
      ++count;
    }
  }
  EXPECT_GT(count, 600);
}

}  // namespace schwarzschild_test
