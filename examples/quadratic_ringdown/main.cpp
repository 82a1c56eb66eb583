// The amplitude of a quadratic quasinormal mode in Kerr, at one spin or over a range.
#include <future>

#include "common/progress.hpp"
#include "quadratic_ringdown/channel.hpp"
#include "quadratic_ringdown/residual.hpp"

namespace {

using example::Arguments;
using example::Channel;

/// Unless a precision is asked for, a relative error above this takes the run from double to DoubleDouble.
constexpr double enough = 1e-6;

/// An R below a thousandth counts as that large, since it may vanish by a selection rule.
template <teuksep::RealNumber Real>
double relative(const Real& error, const teuksep::QuadraticMode<Real>& child) {
  return static_cast<double>(error) / std::max(1e-3, static_cast<double>(abs(child.ratio)));
}

void require_digits(double error, const std::string& spin) {
  if (!(error < 1e-3))
    throw teuksep::NotConverged("at a = " + spin + " the ratio has a relative error of " + std::to_string(error) +
                                ": use a wider --precision");
}

/// Prints nothing, and returns false, if the error is above `most`.
template <teuksep::RealNumber Real>
bool report(const Arguments& arguments, double most = std::numeric_limits<double>::infinity()) {
  const Channel channel(arguments);
  const teuksep::Kerr<Real> kerr(1, arguments.real<Real>("--a"));
  teuksep::QuadraticOptions<Real> coarse = channel.options<Real>();
  coarse.l_max = channel.l;
  coarse.points = std::max(12, coarse.points - coarse.points / 6);
  const teuksep::ParentMode& first = channel.first;
  const teuksep::QuasinormalMode<Real> parent(kerr, 2, first.l, first.mirror ? -first.m : first.m, first.n);
  auto residual = std::async([&] { return example::einstein_residual(parent.solution()); });
  const teuksep::QuadraticMode<Real> child =
      quadratic_mode(kerr, channel.first, channel.second, channel.l, channel.options<Real>());
  if (relative(child.error, child) > most) return false;
  const teuksep::QuadraticMode<Real> check = quadratic_mode(kerr, channel.first, channel.second, channel.l, coarse);
  const double change = relative<Real>(abs(check.ratio - child.ratio), child);
  // The part of the change that the coarser run owns up to says nothing against the finer one.
  require_digits(std::max(change - relative(check.error, child), relative(child.error, child)), arguments.text("--a"));

  const int digits = std::min(std::numeric_limits<Real>::digits10 - 3, 25);
  const teuksep::Complex<Real> omega = first.mirror ? parent.mirror().omega() : parent.omega();
  std::cout << std::setprecision(digits) << "omega_re=" << omega.real() << " omega_im=" << omega.imag() << '\n';
  std::cout << std::setprecision(2) << "einstein_residual=" << residual.get() << " change_from_" << coarse.points
            << "_points=" << change << '\n';
  std::cout << "relative_error=" << child.error / abs(child.ratio) << '\n';
  std::cout << std::setprecision(digits) << "spherical_abs=" << abs(child.spherical_ratio)
            << " spherical_arg=" << arg(child.spherical_ratio) << '\n';
  std::cout << "abs_ratio=" << abs(child.ratio) << " phase=" << arg(child.ratio) << '\n';
  return true;
}

template <teuksep::RealNumber Real>
bool write_row(std::ostream& out, const Channel& channel, const std::string& spin,
               double most = std::numeric_limits<double>::infinity()) {
  const teuksep::Kerr<Real> kerr(1, teuksep::from_decimal<Real>(spin));
  const teuksep::QuadraticMode<Real> child =
      quadratic_mode(kerr, channel.first, channel.second, channel.l, channel.options<Real>());
  if (relative(child.error, child) > most) return false;
  require_digits(relative(child.error, child), spin);
  out << std::setprecision(std::numeric_limits<Real>::digits10) << spin;
  for (const Real& x :
       std::array<Real, 8>{child.omega.real(), child.omega.imag(), child.ratio.real(), child.ratio.imag(), child.error,
                           child.spherical_ratio.real(), child.spherical_ratio.imag(), child.spherical_error})
    out << ',' << x;
  out << std::endl;
  return true;
}

/// The rows that are done stay in the file, whatever becomes of the next.
void sweep(const Arguments& arguments) {
  const Channel channel(arguments);
  const std::vector<double> range = arguments.reals("--sweep");
  if (range.size() != 3 || !(range[2] >= 2 && range[2] <= 1e5 && range[2] == std::floor(range[2])) ||
      !(std::max(std::abs(range[0]), std::abs(range[1])) <= teuksep::limits::quasinormal_spin))
    throw std::invalid_argument(
        "--sweep " + example::excerpt(arguments.text("--sweep")) +
        " must be the first and the last spin, within 0.9999 of zero, and a number of spins from 2 to 100000");
  const auto count = static_cast<std::size_t>(range[2]);
  std::ofstream out(arguments.text("--csv"));
  out << "a,omega_re,omega_im,ratio_re,ratio_im,error,spherical_re,spherical_im,spherical_error" << std::endl;
  for (std::size_t k = 0; k < count && out; ++k) {
    example::draw_progress(k, count, "spins");
    std::ostringstream spin;
    spin << std::setprecision(12) << range[0] + (range[1] - range[0]) * static_cast<double>(k) / (range[2] - 1);
    if (arguments.has("--precision"))
      example::with_precision(arguments, [&]<class Real>() { write_row<Real>(out, channel, spin.str()); });
    else if (!write_row<double>(out, channel, spin.str(), enough))
      write_row<teuksep::DoubleDouble>(out, channel, spin.str());
  }
  if (!out) throw std::runtime_error(arguments.text("--csv") + " cannot be written");
  example::draw_progress(count, count, "spins");
  example::end_progress();
}

}  // namespace

int main(int argc, char** argv) {
  const example::Usage usage{
      "quadratic_ringdown [flags]\nThe strain of the child of two quasinormal modes over the product of theirs, with M "
      "= 1.",
      0,
      {{"--a", "0.7", "a, between -0.9999 and 0.9999", "--spin"},
       {"--first", "2,2,0",
        "l,m,n of a parent. Add ,mirror for Re(omega) < 0, and ,even or ,odd unless it is symmetric about the equator"},
       {"--second", "2,2,0", "the other parent"},
       {"--child", "", "l of the child; the least that its m allows, unless set"},
       {"--sweep", "", "FIRST,LAST,COUNT: spins at equal steps, in place of --a"},
       {"--csv", "", "the file that --sweep writes"},
       {"--points", "", "Chebyshev points in each piece of the slice; 33, or 49 in dd, unless set"},
       {"--l-max", "",
        "the last l that is solved for, which only the spherical ratio needs; that of the child plus 6, unless set"},
       {"--tolerance", "", "the relative error of the radial solution that is enough"},
       {"--precision", "",
        "the precision: double, dd or mp50. Unless set it is double, or dd where that keeps fewer than six digits",
        "--real"}}};
  return example::run(argc, argv, usage, [](const Arguments& arguments) {
    if (arguments.has("--sweep") != arguments.has("--csv"))
      throw std::invalid_argument("--sweep and --csv must be given together");
    if (arguments.has("--sweep"))
      sweep(arguments);
    else if (arguments.has("--precision"))
      example::with_precision(arguments, [&]<class Real>() { report<Real>(arguments); });
    else if (!report<double>(arguments, enough))
      report<teuksep::DoubleDouble>(arguments);
  });
}
