// Shifts of the mode 220, on one thread.
#include <chrono>
#include <cstdio>
#include <teuksep/ringdown.hpp>

#include "frequency_shifts/theories.hpp"

namespace bench_shifts {

/// The least of some turns.
void time(const std::string& name, int turns, const std::function<void()>& work) {
  double least = std::numeric_limits<double>::infinity();
  for (int turn = 0; turn < turns; ++turn) {
    const auto start = std::chrono::steady_clock::now();
    work();
    least = std::min(least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  std::printf("%-40s %10.2f ms\n", name.c_str(), 1e3 * least);
}

}  // namespace bench_shifts

int main() try {
  using namespace teuksep;
  const ShiftOptions one{.threads = 1};
  for (const double a : {0.7, 0.9}) {
    std::printf("a = %g\n", a);
    const Kerr<double> kerr(1, a);
    const QuasinormalMode<double> mode(kerr, -2, 2, 2, 0);
    const auto potential = [&](std::complex<double> r) { return r / kerr.delta(r); };
    bench_shifts::time("a potential", 20, [&] { frequency_shift(mode, potential, one); });
    bench_shifts::time("dg/da", 3, [&] { branch_shifts(mode, spin_change(kerr), one); });
    for (const std::string theory : {"cubic", "quartic_1"}) {
      const ghp::Tensor<2> equation = field_equation(example::lagrangians().at(theory));
      BackgroundChange<double> background;
      bench_shifts::time(theory + ": the background", 2,
                         [&] { background = stationary_background(kerr, equation, {}, one); });
      bench_shifts::time(theory + ": both branches", 3, [&] { branch_shifts(mode, background, one); });
    }
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
