// The parts of the product stage that can be checked alone.
#include "support/pipeline.hpp"
#include "teuksep/pipeline/products/products.hpp"

namespace product_parts_test {

using namespace teuksep;
using namespace support;

TEST(FourierTransform, IsThePlainSumAtEverySize) {
  using Z = detail::ComplexPack<double>;
  Random random(1);
  for (const int size : {1, 2, 4, 5, 8, 10, 16, 20, 25, 32, 40, 50, 64, 80, 100, 125, 128, 160, 256}) {
    const detail::FourierTransform<double> transform(size);
    std::vector<Z> modes(size);
    std::vector<detail::Offset<Z>> reversed;
    for (int k = 0; k < size; ++k) {
      detail::set_lane<double>(modes[k], 0, detail::split<double>(random.complex()));
      reversed.emplace_back(size - 1 - k);
    }
    std::vector<Z> values(size);
    transform.run(modes.data(), reversed.data(), modes.data(), values.data());
    for (int j = 0; j < size; ++j) {
      C sum = 0;
      for (int k = 0; k < size; ++k)
        sum += join(detail::get_lane<double>(modes[size - 1 - k], 0)) *
               std::polar(1.0, 2 * std::numbers::pi * (j * k % size) / size);
      EXPECT_LT(abs(join(detail::get_lane<double>(values[transform.place_of_value(j)], 0)) - sum), 2e-15 * size)
          << "value " << j << " of " << size;
    }
  }
}

TEST(Products, DoNotDependOnHowManyPacksAreLoadedTogether) {
  const ghp::Field<0, 0> f{"f"};
  const Inputs<double> inputs = inputs_from(random_recipe(1, {f}, {{2, 0.3}, {-1, 0.2}}));
  const std::vector<double> radii = spaced(2, 50, 523);
  const Plan<double> plan(ghp::edth(f) * ghp::edth_p(f), {1, 0.8}, inputs, {.l_max = 4, .threads = 1});
  const Modes<double> whole = plan.run(inputs, radii);
  const Modes<double> end = plan.run(inputs, radii, {504, 19});
  for (const Frequency<double>& x : whole.frequencies())
    for (std::size_t k = 0; k < 19; ++k) EXPECT_EQ(whole.at(4, x.m, x.omega)[504 + k], end.at(4, x.m, x.omega)[k]);
}

}  // namespace product_parts_test
