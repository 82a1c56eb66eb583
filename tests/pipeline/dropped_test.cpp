#include "support/pipeline.hpp"

namespace dropped_test {
using namespace teuksep;
using namespace support;

const ghp::Field<0, 0> f("f");

// The mean of f^2 over the sphere is an elementary integral.
TEST(Dropped, WhatAProjectionLosesIsInTheError) {
  for (const double gap : {0.05, 1.0, 16.0}) {
    Inputs<double> inputs;
    inputs.add_function(f, {.l = 10, .m = 0}, [](const Taylor<double>& r, double theta) {
      return 1 / sqrt(pow(r - 8, 2) + std::pow(8 * std::cos(theta), 2));
    });
    Warnings warnings;
    const Options<double> options{.l_max = 0, .warn = std::ref(warnings), .estimate_error = true};
    const Modes<double> square = decompose_source(f * f, Kerr<double>(1, 0), inputs, {8 + gap}, options);
    const double exact = std::sqrt(4 * std::numbers::pi) * std::atan(8 / gap) / (8 * gap);
    EXPECT_LT(size(square.at(0, 0)[0] - exact), 10 * square.error(0)[0]) << gap;
    EXPECT_EQ(static_cast<bool>(warnings.once("keep more l")), gap < 2) << gap;
  }
}

TEST(Dropped, APlainInputTakesOurModeInItsOwnFrame) {
  const Kerr<double> kerr(1, 0.9);
  const RadialMode<double> up = Radial<double>(kerr, 0, 2, 2, 0.3).up();
  for (const Frame& frame : {Frame{}, Frame{Coordinates::ingoing}, Frame{Coordinates::boyer_lindquist}}) {
    Inputs<double> inputs(frame);
    inputs.add(f, {2, 2, 0.3}, up);
    const Modes<double> modes = decompose_source(f, kerr, inputs, {7}, {.basis = Basis::spherical});
    EXPECT_LT(relative_error(modes.at(2, 2, 0.3)[0], up(7, frame)), 1e-14);
    EXPECT_LT(relative_error((modes * 3.0 - modes).joined(modes).at(2, 2, 0.3)[0], 2.0 * up(7, frame)), 1e-14);
  }
}

}  // namespace dropped_test
