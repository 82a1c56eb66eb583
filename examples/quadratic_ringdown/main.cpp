// The amplitude of the quadratic quasinormal mode (2,2,0) x (2,2,0) in Kerr.
#include "../common/arguments.hpp"
#include "ringdown.hpp"

namespace {

template <teuksep::RealNumber Real>
void report(const example::Arguments& arguments) {
  const Real spin = arguments.real<Real>("--spin");
  const int points = arguments.integer("--points", 12, 400);
  const int l_max = arguments.integer("--l-max", 4, 60);
  const ringdown::Ringdown<Real> fine(spin);
  const auto ratio = fine.ratio(l_max, {.points = points});
  const int fewer = std::max(12, points - points / 6);
  const Real change = abs(fine.ratio(4, {.points = fewer}).spheroidal / ratio.spheroidal - teuksep::Complex<Real>(1));
  if (!(std::max(change, ratio.error) < 1e-3))
    throw teuksep::NotConverged("the ratio has a relative error of " +
                                std::to_string(static_cast<double>(std::max(change, ratio.error))) +
                                ": use --real mp50");
  const int digits = std::min(std::numeric_limits<Real>::digits10 - 3, 25);
  std::cout << std::setprecision(digits) << "omega_re=" << fine.omega().real() << " omega_im=" << fine.omega().imag()
            << '\n';
  std::cout << std::setprecision(2) << "einstein_residual=" << fine.einstein_residual() << " change_from_" << fewer
            << "_points=" << change << '\n';
  std::cout << "relative_error=" << ratio.error << '\n';
  std::cout << std::setprecision(digits) << "spherical_abs=" << abs(ratio.spherical)
            << " spherical_arg=" << arg(ratio.spherical) << '\n';
  std::cout << "abs_ratio=" << abs(ratio.spheroidal) << " phase=" << arg(ratio.spheroidal) << '\n';
}

}  // namespace

int main(int argc, char** argv) {
  const example::Usage usage{
      "quadratic_ringdown [flags]\nThe strain of the (4,4) mode at 2 omega_220 over the square of its parent's, with M "
      "= 1.",
      0,
      {{"--spin", "0.7", "a, between -0.9999 and 0.9999"},
       {"--points", "33", "Chebyshev points in each piece of the slice"},
       {"--l-max", "10", "the last l that is solved for, which only the spherical ratio needs"},
       {"--real", "double", "the precision: double or mp50"}}};
  return example::run(argc, argv, usage, [](const example::Arguments& arguments) {
    if (arguments.choice("--real", {"double", "mp50"}) == "double")
      report<double>(arguments);
    else
      report<boost::multiprecision::cpp_bin_float_50>(arguments);
  });
}
