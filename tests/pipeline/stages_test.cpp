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

  const detail::Program program = detail::compile(source, detail::powers_of(terms), {}, {});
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

TEST(Stages, TheSecondOrderSourceIsMergedAndShorterInSpheroidalSteps) {
  const SymmetricField h{"h"};
  const detail::Graph source = second_order_source<-2>(h).graph();
  detail::PowersByField powers;
  for (const auto& field : detail::fields_of(source)) powers[field] = {{0, 0}};
  std::array<std::size_t, 2> pieces{};
  for (const bool spheroidal : {false, true}) {
    const detail::Program program = detail::compile(source, powers, {}, {.spheroidal_steps = spheroidal});
    for (const detail::ExactForm& factor : program.factors) pieces[spheroidal ? 1 : 0] += factor.pieces.size();
    std::size_t products = 0;
    for (const detail::Atom& atom : program.atoms)
      for (const detail::Pairing& pairing : atom.pairings) products += pairing.size();
    EXPECT_LE(products, 180) << "there are 235 before they are merged";
  }
  EXPECT_LT(5 * pieces[1], 4 * pieces[0]);
}

TEST(Stages, ConjugateFactorsTakeTheirStepsInOppositeOrders) {
  const Field<1, -1> g{"g"};
  const Field<-1, 1> gb{"gb"};
  const detail::Graph source = (edth(edth_p(g)) * edth_p(edth(gb))).graph();
  detail::PowersByField powers;
  for (const auto& field : detail::fields_of(source)) powers[field] = {{0, 0}};
  const detail::Program program = detail::compile(source, powers, {}, {.spheroidal_steps = true});
  int found = 0;
  for (const detail::ExactForm& factor : program.factors) {
    for (const detail::ExactPiece& piece : factor.pieces) {
      if (piece.steps() < 2) continue;
      EXPECT_EQ(piece.outer, program.atoms[piece.atom].spin);
      ++found;
    }
  }
  EXPECT_EQ(found, 2);
}

TEST(Stages, ASourceThatIsPlannedAgainFollowsItsNewInputs) {
  const Field<0, 0> f{"f"};
  const auto source = [&] { return rho * thorn(f * f); };
  const auto kept = source();
  for (int turn = 0; turn < 24; ++turn) {
    Inputs<double> inputs(turn % 2 == 0 ? Frame{} : Frame{Coordinates::ingoing, Tetrad::hartle_hawking});
    inputs.add(f, {.l = 1, .m = 1, .omega = 0.1, .rho_power = turn % 3}, [](auto r) { return 1 / r; });
    const Options<double> options{.derivatives = turn / 6 % 2};
    const Modes<double> again = decompose_source(kept, Kerr<double>{1, 0.5}, inputs, {3}, options);
    EXPECT_EQ(again.derivatives(), options.derivatives);
    EXPECT_EQ(again.at(2, 2, 0.2)[0],
              decompose_source(source(), Kerr<double>{1, 0.5}, inputs, {3}, options).at(2, 2, 0.2)[0]);
  }
}

}  // namespace stages_test
