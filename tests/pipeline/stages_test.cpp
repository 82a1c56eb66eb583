// The source that docs/architecture.md follows through the stages.
#include "support/pipeline.hpp"

namespace stages_test {

using namespace teuksep;
using namespace teuksep::ghp;

TEST(Stages, MakeOfASourceWhatTheManualSays) {
  const Field<0, 0> f{"f"};
  const detail::Graph source = (rho * thorn(f * f)).graph();
  Inputs<double> inputs;
  for (const int m : {1, 2}) inputs.add(f, {m, m, 0.1 * m}, [](auto r) { return 1 / r; });
  detail::InputHarmonics<double> harmonics(0.9);
  const auto terms = detail::expand_terms(inputs.data(), detail::fields_of(source), harmonics);

  const detail::Program program = detail::compile<0>(source, detail::powers_of(terms), {});
  ASSERT_TRUE(program.atoms.size() == 2 && program.factors.size() == 2 && program.root.pieces.size() == 1);
  const detail::ExactPiece& piece = program.root.pieces[0];
  const detail::Atom& product = program.atoms[piece.atom];
  EXPECT_TRUE(piece.d_r == 1 && piece.zeta == 1 && piece.zeta_bar == 0 && (piece.numerator + 1).is_zero());
  EXPECT_TRUE(product.level == 1 && product.pairings[0].at({0, 0}) == 1 && product.pairings[1].at({0, 1}) == 2);

  const detail::Schedule<double> schedule(program, terms, inputs.data(),
                                          {.only = [](int m, support::C) { return m == 3; }});
  EXPECT_EQ(schedule.frequencies.size(), 4);
  EXPECT_EQ(schedule.present[piece.atom].size(), 3);
  EXPECT_EQ(schedule.levels[1].triples.size(), 2);
}

}  // namespace stages_test
