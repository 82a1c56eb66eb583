// Two quasinormal modes drive a child at m1 + m2 and omega1 + omega2. Its strain at infinity is R A1 A2, or R A^2 if
// the two are one mode. See docs/ringdown.md.
#pragma once

#include "teuksep/ringdown/parent.hpp"

namespace teuksep {

/// For quadratic_mode.
template <RealNumber Real>
struct QuadraticOptions {
  std::optional<int> l_max = {};         ///< the last spheroidal child in the spherical ratio; l + 6 unless set
  std::optional<double> tolerance = {};  ///< of the radial solution: fewer digits take less time
  int points = Pieces<Real>().points;    ///< Chebyshev points in each piece of that solution
  /// As in Options:
  int threads = 0;
  std::function<bool(std::size_t done, std::size_t total)> progress = {};
  WarningHandler warn = print_warning;
};

/// R has the dimension of 1 / M, as A has that of M.
template <RealNumber Real>
struct QuadraticMode {
  int m = 0;                 ///< the sum of those of the parents
  Complex<Real> omega = {};  ///< the sum of those of the parents
  Complex<Real> ratio = {};  ///< R
  Real error = 0;            ///< absolute
  /// The same with the amplitudes of the spherical harmonics, of child and parents alike.
  Complex<Real> spherical_ratio = {};
  Real spherical_error = 0;  ///< absolute
};

namespace detail {

/// The strain of the children of each l up to l_max, and their errors.
template <class Real>
struct Children {
  std::vector<Complex<Real>> strains;
  std::vector<Real> errors;

  void add(const Real& weight, const RetardedSolution<Real>& solution, int m, const Complex<Real>& omega) {
    for (int l = solution.l_min(m); l <= solution.l_max(); ++l) {
      const Amplitudes<Real> z = solution.amplitudes(l, m, omega);
      strains[l] += Complex<Real>(weight) * strain_of(z.infinity, omega);
      errors[l] += Real(abs(Complex<Real>(weight) * strain_of(Complex<Real>(z.infinity_error), omega)));
    }
  }
};

template <class Real>
RetardedSolution<Real> solve_for_child(const Kerr<Real>& kerr, const ParentMetric& metric, const Inputs<Real>& inputs,
                                       const Frequency<Real>& child, int l_max, const QuadraticOptions<Real>& options) {
  const auto is_child = [child](int m, const Complex<Real>& omega) {
    return m == child.m && abs(omega - child.omega) <= 64 * epsilon<Real>() * (abs(child.omega) + abs(omega));
  };
  return solve_teukolsky(metric.source, kerr, inputs,
                         {.l_max = l_max,
                          .only = is_child,
                          .threads = options.threads,
                          .progress = options.progress,
                          .warn = {},
                          .tolerance = options.tolerance},
                         {.points = options.points});
}

template <class Real>
QuadraticMode<Real> find_child(const Kerr<Real>& kerr, const ParentMode& first, const ParentMode& second, int l,
                               const QuadraticOptions<Real>& options) {
  using Value = Complex<Real>;
  const bool is_one_frequency =
      first.l == second.l && first.m == second.m && first.n == second.n && first.mirror == second.mirror;
  const bool is_one_mode = is_one_frequency && first.p() == second.p();
  const Parent<Real> one(kerr, first);
  const Parent<Real> other = is_one_mode ? one : Parent<Real>(kerr, second);
  QuadraticMode<Real> child{first.m + second.m, one.omega() + other.omega()};
  require_harmonic(-2, l, child.m);
  require(abs(child.omega.real()) > 1e-9 * abs(child.omega), "the child's frequency ", child.omega,
          " must not be purely imaginary: it lies on the branch cut of the outgoing wave, where the amplitude "
          "has no one value");
  const int l_max = options.l_max.value_or(l + (kerr.a() == 0 ? 0 : 6));
  require_range("l_max", l_max, l, limits::radial_l);

  // Where the frequency cannot tell the product of the parents from their squares, the sign of one of them does.
  static const ParentMetric metric;  // whose sources later calls need not lower again
  Children<Real> children{std::vector<Value>(l_max + 1), std::vector<Real>(l_max + 1)};
  const int turns = is_one_frequency && !is_one_mode ? 2 : 1;
  for (int turn = 0; turn < turns; ++turn) {
    Inputs<Real> inputs;
    one.add_to(inputs, metric);
    if (!is_one_mode) other.add_to(inputs, metric, parity(turn));
    children.add(Real(parity(turn)) / turns,
                 solve_for_child<Real>(kerr, metric, inputs, {child.m, child.omega}, l_max, options), child.m,
                 child.omega);
  }

  const std::pair<Value, Real> a1 = one.strain(metric);
  const std::pair<Value, Real> a2 = is_one_mode ? a1 : other.strain(metric);
  const auto over = [&](const Value& strain, const Real& error, const Value& parents) {
    return std::pair<Value, Real>(strain / parents,
                                  (error + Real(abs(strain)) * (a1.second + a2.second)) / Real(abs(parents)));
  };
  std::tie(child.ratio, child.error) = over(children.strains[l], children.errors[l], a1.first * a2.first);

  // The children above l_max are taken to be no larger than the largest below.
  const Spheroidal<Real> harmonics(-2, child.m, Value(kerr.a()) * child.omega, l_max + 2);
  Value sum(0);
  Real error = 0;
  Real largest = 0;
  for (int j = harmonics.l_min(); j <= l_max + 2; ++j) {
    if (j <= l_max) sum += children.strains[j] * harmonics.mixing(j, l);
    if (j <= l_max) largest = std::max<Real>(largest, abs(children.strains[j]));
    error += (j <= l_max ? children.errors[j] : largest) * Real(abs(harmonics.mixing(j, l)));
  }
  std::tie(child.spherical_ratio, child.spherical_error) =
      over(sum, error, a1.first * a2.first * one.spherical_share() * other.spherical_share());
  if (child.error > few_digits * abs(child.ratio))
    warn(options.warn, "the ratio ", child.ratio, " has an estimated error of ", scientific(child.error, 2),
         ": use a wider Real. If a selection rule forbids this child, all is well");
  return child;
}

template <class Real>
QuadraticMode<Real> precompiled_child(const Kerr<Real>& kerr, const ParentMode& first, const ParentMode& second, int l,
                                      const QuadraticOptions<Real>& options);

}  // namespace detail

/// The child with the spheroidal harmonic l.
template <RealNumber Real>
QuadraticMode<Real> quadratic_mode(const Kerr<Real>& kerr, const ParentMode& first, const ParentMode& second,
                                   detail::WholeNumber l,
                                   const std::type_identity_t<QuadraticOptions<Real>>& options = {}) {
  if constexpr (detail::Precompiled<Real>)
    return detail::precompiled_child<Real>(kerr, first, second, l, options);
  else
    return detail::find_child<Real>(kerr, first, second, l, options);
}

}  // namespace teuksep
