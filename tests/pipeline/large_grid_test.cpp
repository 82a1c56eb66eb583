// The estimate on a large grid, which reruns only a few radii.
#include "support/pipeline.hpp"

namespace large_grid_test {

using namespace teuksep;
using namespace support;

const Kerr<double> kerr(1, 0.9);
const ghp::Field<0, 0> f{"f"};
const auto source = ghp::edth(f) * ghp::edth_p(f) + ghp::thorn(ghp::thorn_p(f));

/// The errors of a part are the bits of the whole.
void expect_the_same_in_parts(const Plan<double>& plan, const Inputs<double>& inputs,
                              const std::vector<double>& radii) {
  const Modes<double> whole = plan.run(inputs, radii);
  for (const IndexRange range : {IndexRange{0, 40}, {40, 8}, {120, 16}, {128, 128}, {200, radii.size() - 200}}) {
    const Modes<double> part = plan.run(inputs, radii, range);
    for (const Frequency<double>& x : whole.frequencies())
      for (std::size_t k = 0; k < range.count; ++k)
        ASSERT_EQ(part.error(x.m, x.omega)[k], whole.error(x.m, x.omega)[range.first + k]) << range.first << " + " << k;
  }
}

TEST(LargeGrid, TheErrorsDoNotDependOnTheRange) {
  const Options<double> options{.l_max = 4, .threads = 3, .estimate_error = true};
  const std::vector<double> radii = spaced(1.6, 12, 301);
  const Inputs<double> inputs =
      inputs_from(random_recipe(1, {f}, {{2, 0.3}, {-1, 0.2}}), {Coordinates::boyer_lindquist});
  expect_the_same_in_parts({source, kerr, inputs, options}, inputs, radii);

  Chart<double> chart;
  chart.slicing.pieces = {{0, Coordinates::ingoing, {}, {}, false}, {7.01, Coordinates::outgoing, {}, {}, false}};
  Inputs<double> charted;
  charted.set_chart(chart);
  charted.add(f, {2, 2, 0.3}, [](const Taylor<double>& r) { return 1 / r; });
  expect_the_same_in_parts({source, kerr, charted, options}, charted, radii);

  Inputs<double> in_two_frames;
  add_teukolsky_mode(in_two_frames, f, Radial<double>(kerr, 0, 2, 2, 0.3).in());
  expect_the_same_in_parts({source, kerr, in_two_frames, options}, in_two_frames, radii);
}

TEST(LargeGrid, EachInputIsReadOnceAtARadius) {
  int calls = 0;
  Inputs<double> inputs;
  inputs.add(f, {2, 2, 0.3}, [&](const Taylor<double>& r) { return ++calls, 1 / r; });
  std::vector<std::size_t> reports;
  const auto progress = [&](std::size_t done, std::size_t) { return reports.push_back(done), true; };
  static_cast<void>(decompose_source(f * ghp::bar(f), kerr, inputs, spaced(2, 12, 301),
                                     {.threads = 1, .progress = progress, .estimate_error = true}));
  EXPECT_EQ(calls, 301);
  EXPECT_TRUE(std::is_sorted(reports.begin(), reports.end()));
  EXPECT_EQ(reports.back(), 301);
}

TEST(LargeGrid, AFaultOutsideTheRangeIsNoneOfTheRun) {
  Inputs<double> inputs;
  inputs.add(f, {2, 2, 0.3},
             [](const Taylor<double>& r) { return r > 12 ? throw std::domain_error("too far") : 1 / r; });
  const std::vector<double> radii = spaced(10, 14, 200);
  const auto errors = [&](bool rerun_all) {
    return Plan<double>(source, kerr, inputs, {.estimate_error = true, .rerun_all = rerun_all})
        .run(inputs, radii, {16, 64})
        .relative_errors();
  };
  EXPECT_EQ(errors(false), errors(true));
}

TEST(Anchors, StayCloseInTheDistanceFromTheHorizon) {
  const std::vector<double> radii = spaced(1.5, 100, 1000);
  const detail::Anchors anchors = detail::choose_anchors<double>(kerr, {}, radii, {0, radii.size()}, 4);
  std::size_t carried = 0;
  for (const detail::Anchors::Bridge& x : anchors.bridges) {
    const IndexRange left = anchors.packs[x.left];
    const IndexRange right = anchors.packs[x.left + 1];
    EXPECT_EQ(left.first + left.count, x.radii.first);
    EXPECT_EQ(x.radii.first + x.radii.count, right.first);
    EXPECT_LT(radii[right.first + right.count - 1] - kerr.outer_horizon(),
              2 * (radii[left.first] - kerr.outer_horizon()));
    carried += x.radii.count;
  }
  EXPECT_GT(carried, 920);
  EXPECT_TRUE(detail::choose_anchors<double>(kerr, {}, spaced(10, 11, 127), {0, 127}, 4).bridges.empty());
}

}  // namespace large_grid_test
