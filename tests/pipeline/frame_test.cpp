#include "support/pipeline.hpp"

namespace frame_test {

using namespace teuksep;
using namespace teuksep::ghp;
using namespace support;

const SymmetricField h{"h"};
const Kerr<double> kerr{1, 0.75};
const Recipe recipe = random_recipe(11, h.components(), {{2, {0.375, -0.0625}}}, 1);
constexpr Frame horizon_frame{Coordinates::ingoing, Tetrad::hartle_hawking};

std::vector<Frame> all_frames() {
  std::vector<Frame> frames;
  for (const Coordinates coordinates : {Coordinates::outgoing, Coordinates::boyer_lindquist, Coordinates::ingoing})
    for (const Tetrad tetrad : {Tetrad::kinnersley, Tetrad::hartle_hawking}) frames.push_back({coordinates, tetrad});
  return frames;
}

/// The recipe, read in the frame `from`, as inputs in the default frame.
template <class Real>
Inputs<Real> as_outgoing(const Kerr<Real>& hole, const Frame& from) {
  Inputs<Real> inputs;
  for (const Ingredient& x : recipe) {
    const Complex<Real> omega = detail::to_complex<Real>(x.mode.omega);
    inputs.add(x.field, {x.mode.l, x.mode.m, omega, x.mode.rho_power, x.mode.rho_bar_power},
               [=](const Taylor<Real>& r) {
                 return conversion_factor(hole, from, {}, {x.mode.m, omega}, x.field.boost(), r) * x.profile(r);
               });
  }
  return inputs;
}

TEST(Frames, AllGiveTheSameSource) {
  const std::vector<double> radii{2.5, 9};
  const auto check = [&](const auto& source, const Kerr<double>& hole) {
    for (const Frame& frame : all_frames())
      EXPECT_LT(difference(decompose_source(source, hole, inputs_from(recipe, frame), radii),
                           decompose_source(source, hole, as_outgoing(hole, frame), radii).converted(frame)),
                1e-11);
  };
  check(master_source<2>(h), kerr);
  check(weyl_scalar<-2>(h), {2, -2});
  check(second_order_source<-2>(h), kerr);
  check(held_edth(h.nn) / rho, kerr);
}

TEST(Frames, RegularDataKeepsItsDigitsDownToTheHorizon) {
  const Kerr<Mp50> exact(1, 0.75);
  const auto check = [&](const auto& source) {
    // The reference is in the outgoing frame, where 1e-7 from the horizon costs 28 of its 50 digits.
    const double r = kerr.outer_horizon() + 1e-7;
    const Modes<double> near = decompose_source(source, kerr, inputs_from(recipe, horizon_frame), {r});
    EXPECT_LT(
        difference(
            near,
            decompose_source(source, exact, as_outgoing(exact, horizon_frame), {Mp50(r)}).converted(horizon_frame)),
        1e-12);
    EXPECT_LT(difference(
                  decompose_source(source, kerr, inputs_from(recipe, horizon_frame), std::vector{kerr.outer_horizon()}),
                  near),
              1e-5);
  };
  check(master_source<2>(h));
  check(master_source<-2>(h));
  check(second_order_source<2>(h));
}

TEST(Frames, SingularChoicesSaySo) {
  const std::vector radii{kerr.outer_horizon()};
  for (const Frame& frame : all_frames()) {
    if (frame == Frame{} || frame == horizon_frame) continue;
    EXPECT_REFUSED("singular at r = 1.66", decompose_source(h.nn, kerr, inputs_from(recipe, frame), radii));
    EXPECT_REFUSED("singular", decompose_source(h.nn, kerr, inputs_from(recipe), radii).converted(frame));
  }
}

TEST(Frames, TheTimeDomainIsTheSumOverFrequencies) {
  const Recipe two = random_recipe(12, {h.nn, h.nmb, h.mbmb, h.ln}, {{1, 0.25}, {1, {-0.5, -0.125}}});
  const std::vector<double> radii{3};
  const auto source =
      master_source<-2>(h) + thorn_p(thorn_p(h.ln * thorn(h.mbmb))) * rho_p + thorn_p(edth_p(h.nmb * h.ln)) * zeta;
  for (Frame frame : all_frames()) {
    const Modes<double> expected = decompose_source(source, kerr, inputs_from(two, frame), radii, {.l_max = 30});
    frame.domain = Domain::time;
    Inputs<double> inputs(frame);
    for (int order = 0; order <= 3; ++order) {
      if (order <= 2) {
        EXPECT_REFUSED(order == 0 ? "no modes" : "needs time derivative",
                       decompose_source(source, kerr, inputs, radii));
      }
      for (const Ingredient& x : two)
        inputs.add(x.field, {.l = x.mode.l, .m = 1, .time_derivative = order},
                   Profile{x.profile.c * std::pow(C(0, -1) * x.mode.omega, order), x.profile.n, x.profile.k});
    }
    EXPECT_LT(relative_error(decompose_source(source, kerr, inputs, radii, {.l_max = 30})(0, 1, 2), expected(0, 1, 2)),
              1e-11);
    EXPECT_REFUSED("zero in the time domain", inputs.add(h.nn, {.omega = 1}, two[0].profile));
  }
}

}  // namespace frame_test
