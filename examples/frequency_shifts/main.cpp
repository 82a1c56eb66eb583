// The shifts of a quasinormal frequency in cubic and quartic gravity, at one spin or over a range.
#include <fstream>
#include <teuksep/ringdown.hpp>

#include "common/arguments.hpp"
#include "common/progress.hpp"
#include "frequency_shifts/theories.hpp"

namespace frequency_shifts {

using namespace teuksep;
using example::Arguments;

template <RealNumber Real>
struct Result {
  Complex<Real> omega;
  double residual;
  BranchShifts<Real> shifts;
};

template <RealNumber Real>
Result<Real> solve(const Arguments& arguments, const Real& a) {
  const auto theories = example::lagrangians();
  std::vector<std::string> names;
  names.reserve(theories.size());
  for (const auto& theory : theories) names.push_back(theory.first);
  const ghp::Tensor<2> equation = field_equation(theories.at(arguments.choice("--theory", names)));
  const std::vector<double> label = arguments.reals("--mode");
  if (label.size() != 3)
    throw std::invalid_argument("--mode " + example::excerpt(arguments.text("--mode")) + " must be l,m,n");
  ShiftOptions options{.threads = arguments.integer("--threads")};
  if (arguments.has("--tolerance")) options.tolerance = arguments.real("--tolerance");

  const Kerr<Real> kerr(1, a);
  const QuasinormalMode<Real> mode(kerr, -2, label[0], label[1], label[2]);
  const BackgroundChange<Real> background = stationary_background(kerr, equation, {}, options);
  return {mode.omega(), background.residual, branch_shifts(mode, background, options)};
}

template <RealNumber Real>
void report(const Arguments& arguments) {
  const auto [omega, residual, shifts] = solve(arguments, arguments.real<Real>("--a"));
  const int digits = std::numeric_limits<Real>::digits10 - 3;
  std::cout << std::setprecision(digits) << "omega_re=" << omega.real() << " omega_im=" << omega.imag() << '\n';
  std::cout << "odd_share_in_even=" << abs(shifts.even.odd_share) << " even_share_in_odd=" << abs(shifts.odd.even_share)
            << '\n';
  std::cout << std::setprecision(2) << "background_residual=" << residual << " even_error=" << shifts.even.error
            << " odd_error=" << shifts.odd.error << '\n';
  std::cout << std::setprecision(digits) << "even_re=" << shifts.even.value.real()
            << " even_im=" << shifts.even.value.imag() << " odd_re=" << shifts.odd.value.real()
            << " odd_im=" << shifts.odd.value.imag() << '\n';
}

/// The rows that are done stay in the file, whatever becomes of the next.
template <RealNumber Real>
void sweep(const Arguments& arguments) {
  const std::vector<Real> range = arguments.reals<Real>("--sweep");
  if (range.size() != 3 || !(range[2] >= 2 && range[2] <= 1e5 && range[2] == static_cast<int>(range[2])) ||
      !(std::max(range[0], range[1]) <= limits::background_spin + 1e-15 &&
        std::min(range[0], range[1]) >= -limits::background_spin - 1e-15))
    throw std::invalid_argument(
        "--sweep " + example::excerpt(arguments.text("--sweep")) +
        " must be the first and the last spin, within 0.99 of zero, and a number of spins from 2 to 100000");
  const auto count = static_cast<int>(range[2]);
  std::ofstream out(arguments.text("--csv"));
  out << "a,omega_re,omega_im,even_re,even_im,odd_re,odd_im,error" << std::endl;
  out << std::setprecision(std::numeric_limits<Real>::digits10);
  for (int k = 0; k < count && out; ++k) {
    example::draw_progress(k, count, "spins");
    const Real a = range[0] + (range[1] - range[0]) * k / (count - 1);
    const auto [omega, residual, shifts] = solve(arguments, a);
    out << a;
    for (const Complex<Real>& x : {omega, shifts.even.value, shifts.odd.value})
      out << ',' << x.real() << ',' << x.imag();
    out << ',' << std::max(shifts.even.error, shifts.odd.error) << std::endl;
  }
  if (!out) throw std::runtime_error(arguments.text("--csv") + " cannot be written");
  example::draw_progress(count, count, "spins");
  example::end_progress();
}

}  // namespace frequency_shifts

int main(int argc, char** argv) {
  using namespace frequency_shifts;
  const example::Usage usage{
      "frequency_shifts [flags]\nd omega / d epsilon of both branches for the Lagrangian R + epsilon L, at fixed J and "
      "M = 1.",
      0,
      {{"--theory", "cubic", "cubic, cubic_dual, quartic_1, quartic_2 or quartic_3"},
       {"--a", "0.7", "a, between -0.99 and 0.99; also --spin", "--spin"},
       {"--mode", "2,2,0", "l,m,n of the mode with Re(omega) > 0"},
       {"--sweep", "", "FIRST,LAST,COUNT: spins at equal steps, in place of --a"},
       {"--csv", "", "the file that --sweep writes"},
       {"--tolerance", "",
        "the relative error to work to; 1e-12 for the background and 1e-9 for the shift, unless set"},
       {"--threads", "0", "0 leaves their number to OpenMP"},
       {"--precision", "double", "double, or dd for 32 digits"}}};
  return example::run(argc, argv, usage, [](const Arguments& arguments) {
    if (arguments.has("--sweep") != arguments.has("--csv"))
      throw std::invalid_argument("--sweep and --csv must be given together");
    const auto run = [&]<class Real>() { arguments.has("--sweep") ? sweep<Real>(arguments) : report<Real>(arguments); };
    if (arguments.choice("--precision", {"double", "dd"}) == "dd")
      run.template operator()<DoubleDouble>();
    else
      run.template operator()<double>();
  });
}
