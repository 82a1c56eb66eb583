#include "support/pipeline.hpp"

namespace slow_time_test {

using namespace teuksep;
using namespace teuksep::ghp;
using namespace support;

const SymmetricField t{"T"};
const Field<0, 0> f{"f"};
const std::array frames{Frame{}, Frame{Coordinates::boyer_lindquist},
                        Frame{Coordinates::ingoing, Tetrad::hartle_hawking}};

// With L for the source and S for the harmonic, the correction is i L' (A' S + omega' A S') + i omega' L'' A S / 2.
// The frequency in L and that in S are moved apart, in 50 digits.
TEST(SlowTime, AgreesWithDifferencesInOmega) {
  using Value = Complex<Mp50>;
  const Kerr<Mp50> kerr(1, 0.75);
  const std::vector<Mp50> radii{2.5};
  const Mp50 omega = 0.375;
  const Mp50 rate = 0.015625;
  const Mp50 step = 1e-13;
  const Profile amplitude{{0.5, 1}, -1, 0.125};
  const Profile drift{{-0.25, 0.5}, -2, 0};
  const Options<Mp50> options{.l_max = 4, .basis = Basis::spherical};
  const auto source = thorn_p(master_source<-2>(t));
  for (const Frame& frame : frames) {
    const auto inputs_at = [&](int in_source, std::optional<int> in_harmonic, const Profile& profile,
                               int time_derivative, Inputs<Mp50> inputs) {
      inputs.declare_others_zero();
      for (const AnyField& field : {AnyField(t.nn), AnyField(t.nmb), AnyField(t.mbmb)}) {
        Mode<Mp50> mode{.l = 3,
                        .m = 2,
                        .omega = Mp50(omega + in_source * step),
                        .basis = Basis::spheroidal,
                        .time_derivative = time_derivative};
        if (in_harmonic) mode.spheroidicity = Mp50(kerr.a() * (omega + *in_harmonic * step));
        inputs.add(field, mode, profile);
      }
      return inputs;
    };
    const auto plain = [&](int in_source, int in_harmonic, const Profile& profile) {
      const Modes<Mp50> modes = decompose_source(
          source, kerr, inputs_at(in_source, in_harmonic, profile, 0, Inputs<Mp50>(frame)), radii, options);
      return modes.at(4, 2, Mp50(omega + in_source * step))[0];
    };
    const Value first = (plain(1, 0, drift) - plain(-1, 0, drift)) / (2 * step);
    const Value mixed =
        (plain(1, 1, amplitude) - plain(1, -1, amplitude) - plain(-1, 1, amplitude) + plain(-1, -1, amplitude)) /
        (4 * step * step);
    const Value second =
        (plain(1, 0, amplitude) - 2 * plain(0, 0, amplitude) + plain(-1, 0, amplitude)) / (step * step);
    const Inputs<Mp50> both = inputs_at(0, {}, drift, 1, inputs_at(0, {}, amplitude, 0, Inputs<Mp50>(frame)));
    const Modes<Mp50> correction =
        slow_time_correction(source, kerr, both, [&](const Mode<Mp50>&) { return Value(rate); }, radii, options);
    EXPECT_LT(relative_error<Value>(correction.at(4, 2, omega)[0], Value(0, 1) * (first + rate * (mixed + second / 2))),
              1e-21);
  }
}

// An envelope e^(-i delta t) is a change of the frequency, in products and on the spheroidal harmonics of the carrier.
TEST(SlowTime, AnEnvelopeCanShiftTheFrequency) {
  const Kerr<double> kerr(1, 0.8);
  const std::vector<double> radii{2, 7};
  const auto source = thorn_p(thorn(f) * thorn_p(f)) * rho;
  for (const Frame& frame : frames) {
    Inputs<double> shifted(frame);
    Inputs<double> enveloped(frame);
    shifted.add(f, {2, 1, 0.35}, Profile{1, -1, 0});
    for (int k = 0; k <= 3; ++k)
      enveloped.add(f, {.l = 2, .m = 1, .omega = 0.25, .time_derivative = k}, Profile{std::pow(C(0, -0.1), k), -1, 0});
    const Modes<double> expected =
        decompose_source(source, kerr, shifted, radii, {.l_max = 30, .basis = Basis::spherical});
    EXPECT_LT(relative_error(decompose_source(source, kerr, enveloped, radii, {.l_max = 30})(1, 0.7, 0.2),
                             expected(1, 0.7, 0.2)),
              1e-12);
  }
}

TEST(SlowTime, RefusesWhatItCannotDo) {
  Inputs<double> inputs;
  inputs.add(f, {2, 1, 0.35}, Profile{1, -1, 0});
  const std::vector<double> radii{3};
  const Kerr<double> kerr(1, 0.8);
  const auto rate = [](const Mode<double>&) { return 0.1; };
  EXPECT_REFUSED("has the degree 2", slow_time_correction(f * f, kerr, inputs, rate, radii));
  const Plan<double> plan(f, kerr, inputs);
  inputs.add(f, {.l = 2, .m = 1, .omega = 0.35, .time_derivative = 2}, Profile{1, -1, 0});
  EXPECT_REFUSED("as it was planned", plan.run(inputs, radii));
  EXPECT_REFUSED("between 0 and 1", slow_time_correction(f, kerr, inputs, rate, radii));
}

}  // namespace slow_time_test
