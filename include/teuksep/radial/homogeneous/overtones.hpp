// Follows a quasinormal mode. At a = 0 the overtones n = 0, 1, ... with Re(omega) > 0 are in the order of their
// damping, and each keeps its label as it is followed in a. Nothing is stored: the first guess is the expansion in 1 /
// l of Dolan and Ottewill (Class. Quantum Grav. 26, 225003).
#pragma once

#include "teuksep/radial/homogeneous/leaver.hpp"

namespace teuksep::detail {

/// Finds one mode in double, with M = 1 and s <= 0.
class OvertoneTracker {
  using Value = std::complex<double>;

 public:
  OvertoneTracker(int s, int l, int m, int n) : s_(s), l_(l), m_(m), n_(n), finder_(s, l, m) {}

  [[nodiscard]] int s() const { return s_; }
  [[nodiscard]] int l() const { return l_; }
  [[nodiscard]] int m() const { return m_; }
  [[nodiscard]] int n() const { return n_; }

  /// At a = 0 this one lies at the algebraically special frequency -2i. Several modes leave from there.
  static bool is_special(int s, int l, int n) { return std::abs(s) == 2 && l == 2 && n == 8; }

  /// The rows that the harmonic needs anywhere on its way.
  [[nodiscard]] RowRange rows(double log_tolerance) const {
    return spheroidal_window(s_, m_, l_, 1 + 0.6 * l_ + 0.3 * n_, log_tolerance);
  }

  /// The steps are in asin(a), in which modes stay smooth up to a = 1. A parabola through the last three predicts the
  /// next, and a step counts only if that is much nearer than any other mode could be.
  std::optional<QuasinormalRoot<double>> follow(double a) {
    QuasinormalRoot<double> root = schwarzschild();
    const double end = std::asin(a);
    double behind = 0;  // the last step
    Value slope;
    Value curvature;
    double angle = 0;
    for (double step = std::copysign(1e-4, end); angle != end;) {
      reached_ = std::sin(angle);
      if (std::abs(step) < 1e-9) {
        if (root.omega.real() < 0.01 * std::abs(root.omega)) refuse();  // it has run into the imaginary axis
        return std::nullopt;
      }
      const double next = std::abs(end - angle) < 1.2 * std::abs(step) ? end : angle + step;
      step = next - angle;
      const Value guess = root.omega + step * (slope + (step + behind) * curvature);
      const double allowed = 1e-3 * std::cos(next);
      const auto found = find(std::sin(next), {guess, root.harmonic}, allowed);
      if (!found || distance_squared(found->harmonic.vector, root.harmonic.vector) > 0.1) {
        step /= 2;
        continue;
      }
      const Value latest = (found->omega - root.omega) / step;
      if (behind != 0) curvature = (latest - slope) / (step + behind);
      slope = latest;
      behind = step;
      angle = next;
      root = *found;
      step *= std::min({3.0, 0.15 / std::abs(step), 0.6 * std::cbrt(allowed / std::abs(found->omega - guess))});
    }
    reached_ = a;
    return root;
  }

  /// From now on it follows in 32 digits, since a high overtone of a large l can leave none in double. Says whether
  /// that is new.
  bool widen() { return !std::exchange(is_wide_, true); }

  [[noreturn]] void refuse() const {
    fail<NotConverged>("the quasinormal mode l = ", l_, ", m = ", m_, ", n = ", n_, " was lost at a = ", reached_,
                       " M");
  }

 private:
  static constexpr double rough = -16;

  std::optional<QuasinormalRoot<double>> find(double a, const QuasinormalRoot<double>& guess, double reach) {
    if (!is_wide_) return finder_.find(a, n_, guess, rough, reach);
    using T = DoubleDouble;
    const RowRange own = guess.harmonic.rows;
    const auto root = RootFinder<T>(s_, l_, m_)
                          .find(a, n_, {Complex<T>(guess.omega.real(), guess.omega.imag()), guess.harmonic.on<T>(own)},
                                rough - 6, reach);
    if (!root) return std::nullopt;
    return QuasinormalRoot<double>{{static_cast<double>(root->omega.real()), static_cast<double>(root->omega.imag())},
                                   root->harmonic.on<double>(own)};
  }

  /// Each overtone is guessed from the two before.
  QuasinormalRoot<double> schwarzschild() {
    const double big_l = l_ + 0.5;
    const double beta = 1 - s_ * s_;
    const Value first(big_l + (beta / 3 - 130.0 / 432) / big_l, -0.5 - (beta / 18 - 1180.0 / 31104) / (big_l * big_l));
    QuasinormalRoot<double> root{first / std::sqrt(27.0),
                                 Eigenpair<double>{{l_, l_}, {{1, 0}}}.on<double>(rows(rough))};
    Value change;
    for (int n = 0; n <= n_; ++n) {
      if (n == 1) change = {-0.06 / (1 + 0.6 * l_), 2.1 * root.omega.imag()};
      if (is_special(s_, l_, n)) {
        change = {root.omega.real() / 2, -2 - root.omega.imag()};
        root.omega = {0, -2};
        continue;
      }
      // A pole of the fraction can lie between the guess and the root. The row before has its poles elsewhere.
      auto found = finder_.find(0, n, {root.omega + change, root.harmonic}, rough, 0.1);
      if (!found && n > 0) found = finder_.find(0, n - 1, {root.omega + change, root.harmonic}, rough, 0.1);
      if (!found) refuse();
      change = is_special(s_, l_, n - 1) ? Value(0, -0.25) : found->omega - root.omega;
      root = *found;
    }
    return root;
  }

  int s_, l_, m_, n_;
  RootFinder<double> finder_;
  bool is_wide_ = false;
  double reached_ = 0;
};

/// M omega, and the eigenvalue A.
template <class Real>
using QuasinormalNumbers = std::array<Complex<Real>, 2>;

/// The last digits, computed in T.
template <class T, class Real>
std::optional<QuasinormalNumbers<Real>> polished(const OvertoneTracker& tracker, const Real& a,
                                                 const QuasinormalRoot<double>& rough) {
  constexpr double log_tolerance = log_epsilon<Real>() + 1;
  const auto root =
      RootFinder<T, Real>(tracker.s(), tracker.l(), tracker.m())
          .find(T(a), tracker.n(),
                {Complex<T>(rough.omega.real(), rough.omega.imag()), rough.harmonic.on<T>(tracker.rows(log_tolerance))},
                log_tolerance, 1e-4);
  if (!root) return std::nullopt;
  const Split<T>& value = root->harmonic.value;
  return {{Complex<Real>(static_cast<Real>(root->omega.real()), static_cast<Real>(root->omega.imag())),
           Complex<Real>(static_cast<Real>(value.re), static_cast<Real>(value.im))}};
}

/// Near |a| = M the continued fraction loses digits, which wider types make up.
template <class Real>
QuasinormalNumbers<Real> find_quasinormal(OvertoneTracker tracker, const Real& a) {
  do {
    const std::optional<QuasinormalRoot<double>> rough = tracker.follow(static_cast<double>(a));
    if (!rough) continue;
    std::optional<QuasinormalNumbers<Real>> found = polished<Real>(tracker, a, *rough);
    if constexpr (std::floating_point<Real>)
      if (!found) found = polished<long double>(tracker, a, *rough);
    if constexpr (std::floating_point<Real> || std::same_as<Real, DoubleDouble>)
      if (!found) found = polished<boost::multiprecision::cpp_bin_float_50>(tracker, a, *rough);
    if (found) return *found;
  } while (tracker.widen());
  tracker.refuse();
}

template <class Real>
QuasinormalNumbers<Real> precompiled_quasinormal(const OvertoneTracker& tracker, const Real& a);

}  // namespace teuksep::detail
