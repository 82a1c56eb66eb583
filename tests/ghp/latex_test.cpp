#include "support/folder.hpp"
#include "support/pipeline.hpp"

namespace latex_test {

using namespace teuksep;
using namespace teuksep::ghp;

TEST(Latex, EveryStageCompiles) {
  std::string symbols;
  for (char c = ' '; c <= '~'; ++c) symbols += c;
  const Field<-2, 2> odd(symbols);
  const SymmetricField t("T");
  const auto source = RadialFunction("g") * master_source<-2>(named("S", t));
  const Inputs<double> inputs = support::inputs_from(support::random_recipe(1, t.components(), {{2, {1e-7, 0.1}}}));
  const support::Folder folder;
  std::ofstream out(folder / "all.tex");
  out << R"(\documentclass{article}\usepackage[T1]{fontenc}\usepackage{amsmath,amssymb}\begin{document})";
  const auto print = [&](const auto&... x) { ((out << "\n\n$" << to_string(x, Notation::latex) << "$"), ...); };
  print(source, standard_order(source), held(source), in_coordinates(source), teukolsky_operator<1>(), bar(prime(odd)),
        held_omega * kerr_delta * kerr_a_cos * pow<2>(bar(rho_p)),
        separated_form(source, Kerr<double>(1, 0.9), inputs));
  out << "\n\\end{document}" << std::endl;
  const std::string command = "cd '" + (folder / "").string() +
                              "' && '" TEUKSEP_PDFLATEX
                              "' -halt-on-error -draftmode all.tex > log || (tail log; false)";
  EXPECT_EQ(std::system(command.c_str()), 0);  // NOLINT(cert-env33-c,concurrency-mt-unsafe)
}

}  // namespace latex_test
