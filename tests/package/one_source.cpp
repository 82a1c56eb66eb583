// A short program that uses the pipeline, for the checks of compilers and of ways to build.
#include <iostream>
#include <teuksep/teuksep.hpp>

int main() {
  using namespace teuksep;
  using namespace teuksep::ghp;

  const Field<-2, -2> T_nn{"T_nn"};
  const Field<-2, 0> T_nmb{"T_nmb"};
  const auto source = (thorn_p - 2 * bar(rho_p))(T_nmb) - (edth_p - bar(tau))(T_nn);

  Inputs<double> inputs;
  inputs.add(T_nn, {.l = 2, .m = 2, .omega = 0.3, .rho_power = 1}, [](auto r) { return exp(-r) / r; });
  inputs.declare_zero(T_nmb);

  const auto modes = decompose_source(source, Kerr<double>{1, 0.9}, inputs, {2, 4, 8}, {.l_max = 20});
  for (const auto& f : modes.at(/*l*/ 2, /*m*/ 2, /*omega*/ 0.3)) std::cout << f << '\n';
}
