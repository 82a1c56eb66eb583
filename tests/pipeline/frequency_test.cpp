#include "support/pipeline.hpp"

namespace frequency_test {

using namespace teuksep;
using namespace teuksep::ghp;
using namespace support;

const Field<0, 0> f{"f"};
const Field<0, 0> g{"g"};
const double azimuthal = 1 / (std::pow(10, 1.5) + 0.9);
const double radial = azimuthal * std::sqrt(0.4 + 7.2 / std::pow(10, 1.5) - 0.0243);

using Store = std::function<double(double)>;

Store printed(const char* format) {
  return [format](double x) {
    std::array<char, 40> text{};
    std::snprintf(text.data(), text.size(), format, x);
    return from_decimal<double>(text.data());
  };
}
double unchanged(double x) { return x; }
double single(double x) {
  const volatile auto rounded = static_cast<float>(x);
  return rounded;
}

/// A real field with omega = m Omega_phi + n Omega_r, as it comes back from being stored.
template <class Real = double>
Inputs<Real> orbit(const Store& store, int m_max, int n_max) {
  Inputs<Real> inputs;
  inputs.declare_real_valued(f);
  for (int m = 0; m <= m_max; ++m)
    for (int n = -n_max; n <= n_max; ++n)
      inputs.add(f, {m, m, Real(store(m * azimuthal + n * radial))}, [=](auto r) { return (1 + n * n) / r; });
  return inputs;
}

template <class Real>
Modes<Real> square(const Inputs<Real>& inputs, Warnings& warnings) {
  return decompose_source(f * f, Kerr<Real>(1, 0), inputs, {Real(3)},
                          {.l_max = 5, .basis = Basis::spherical, .warn = std::ref(warnings)});
}

TEST(Frequencies, RoundedOnesGiveTheRowsOfTheExact) {
  Warnings warnings;
  for (const int n_max : {0, 3}) {
    const Modes<double> exact = square(orbit(unchanged, 10, n_max), warnings);
    EXPECT_EQ(exact.frequencies().size(), 11 * (4 * n_max + 1));
    for (const Store& store :
         {printed("%.10g"), printed("%.11e"), printed("%.10f"), printed("%.8g"), printed("%.15g"), Store(single)}) {
      const Modes<double> rounded = square(orbit(store, 10, n_max), warnings);
      EXPECT_LT(difference(rounded, exact), 1e-14);
      EXPECT_TRUE(rounded.contains(4, store(4 * azimuthal)) && !rounded.contains(4, 4.001 * azimuthal));
      EXPECT_EQ(rounded.frequencies()[rounded.frequencies().size() / 2].omega, 0.0);
    }
  }
  EXPECT_EQ(warnings.text, "");
}

TEST(Frequencies, DoublesAndTheirTextDoSoInFiftyDigits) {
  Warnings warnings;
  EXPECT_LT(difference(square(orbit<Mp50>(unchanged, 5, 1), warnings), square(orbit(unchanged, 5, 1), warnings)),
            1e-14);
  for (const int digits : {10, 17}) {
    Inputs<Mp50> inputs;
    for (int m = -5; m <= 5; ++m)
      inputs.add(f, {std::abs(m), m, from_decimal<Mp50>(detail::scientific(m * azimuthal, digits))},
                 [](auto r) { return r; });
    EXPECT_EQ(square(inputs, warnings).frequencies().size(), 11);
  }
  EXPECT_EQ(warnings.text, "");
}

TEST(Frequencies, TheErrorOfASumIsSetByItsTerms) {
  for (const double ratio : {0.5005, 0.6181, 0.7491, 0.9990}) {
    Inputs<double> inputs;
    for (int m = -10; m <= 10; ++m)
      for (int n = -20; n <= 20; ++n)
        inputs.add(f, {std::abs(m), m, m * azimuthal + n * (ratio * azimuthal)}, [](auto r) { return r; });
    const Plan<double> plan(f * f, {1, 0}, inputs, {.l_max = 10, .only = [](int m, C) { return m >= 0; }});
    EXPECT_EQ(plan.run(inputs, {}).frequencies().size(), 891) << ratio;
  }
}

template <class Real>
std::size_t rows_of_twins(const Real& first, const Real& second, Warnings& warnings) {
  Inputs<Real> inputs;
  for (const Real& omega : {first, second}) inputs.add(f, {2, 2, omega}, [](auto r) { return r; });
  return square(inputs, warnings).frequencies().size();
}

TEST(Frequencies, ThoseThatDifferStayApart) {
  Warnings warnings;
  EXPECT_EQ(rows_of_twins(0.3, 0.300000001, warnings), 3);
  EXPECT_EQ(rows_of_twins(azimuthal, azimuthal * (1 + 1e-12), warnings), 3);
  EXPECT_EQ(rows_of_twins(0.1234567891, 0.1234567892, warnings), 3);
  EXPECT_EQ(rows_of_twins<Mp50>(0.25, 0.25 + Mp50("1e-30"), warnings), 3);
  EXPECT_EQ(warnings.text, "");
  EXPECT_EQ(rows_of_twins(azimuthal, single(azimuthal), warnings), 3);
  EXPECT_TRUE(warnings.once("may be one that rounding has split"));
}

TEST(Frequencies, TheUserSettlesADoubt) {
  const Store hidden = [](double x) { return printed("%.10g")(x) / std::numbers::e; };
  for (const Store& store : {hidden, printed("%.6g")}) {
    Warnings warnings;
    Inputs<double> inputs = orbit(store, 10, 0);
    const std::size_t split = square(inputs, warnings).frequencies().size();
    EXPECT_GT(split, 11);
    EXPECT_TRUE(warnings.once("frequency tolerance"));
    inputs.set_frequency_resolution(0);
    EXPECT_EQ(square(inputs, warnings).frequencies().size(), split);
    inputs.set_frequency_resolution(1e-5);
    EXPECT_EQ(square(inputs, warnings).frequencies().size(), 11);
    EXPECT_EQ(warnings.text, "");
    EXPECT_REFUSED("resolution -1 must be", inputs.set_frequency_resolution(-1));
  }
}

TEST(Frequencies, FieldsMayBeStoredDifferently) {
  Inputs<double> inputs;
  inputs.add(f, {2, 2, single(azimuthal)}, [](auto r) { return r; });
  inputs.add(g, {2, 2, azimuthal}, [](auto r) { return r; });
  const Modes<double> sum = decompose_source(f + g, Kerr<double>(1, 0), inputs, {3.0});
  EXPECT_EQ(sum.at(2, 2, single(azimuthal))[0], 6.0);
  EXPECT_EQ(sum.frequencies().at(0).omega, azimuthal);
}

}  // namespace frequency_test
