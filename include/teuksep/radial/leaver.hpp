// Leaver's condition for a quasinormal frequency (Proc. R. Soc. A 402, 285), with M = 1. R_in is a series
// sum_n a_n ((r - r+) / (r - r-))^n times its behaviour at both ends, and
//     alpha_n a_(n+1) + beta_n a_n + gamma_n a_(n-1) = 0.
// The series converges at infinity only for the minimal solution, which a continued fraction picks out. The
// coefficients are in the form of Cook and Zalutskiy (Phys. Rev. D 90, 124021).
#pragma once

#include "teuksep/spheroidal/banded_problem.hpp"

namespace teuksep::detail {

template <class T>
class LeaverCondition {
  using Value = Complex<T>;

 public:
  LeaverCondition(int s, int m, const T& a, const Value& omega, const Value& eigenvalue) {
    const T root = sqrt(T((1 - a) * (1 + a)));
    const Value i(0, 1);
    const auto number = [](const T& x) { return Value(x); };
    const auto sigma = [&](int sign) {
      return (omega * number(2 * (1 + sign * root)) - number(m * a)) / number(2 * root);
    };
    const Value p = i * omega * number(root);
    const Value delta = number(1 - s) - number(2) * i * sigma(1);
    const Value gamma = number(1 + s) - number(2) * i * sigma(-1);
    const Value mean = (gamma + delta) / number(2);
    const Value alpha = number(s) + mean - number(2) * i * omega;
    const Value rest = eigenvalue + number(a * a - 8) * omega * omega + p * (number(2) * alpha + gamma - delta) +
                       (number(1 + s) - mean) * (number(s) + mean);
    const Value d2 = number(2) * alpha - gamma + number(2);
    alpha_ = {split<T>(delta + number(1)), split<T>(delta)};
    beta_ = {split<T>(number(4) * p - number(2) * alpha + gamma - delta),
             split<T>(alpha * (number(4) * p - delta) - rest)};
    gamma_ = {split<T>(d2 - number(3)), split<T>(alpha * (alpha - gamma + number(1)) - d2 + number(2))};
    tail_ = {split<T>(-sqrt(number(-4) * p)), split<T>(alpha - mean - number(2) * p - number(T(3) / 4))};
  }

  /// The terms after which the fraction has an error of about e^log_tolerance. It falls as exp(4 Re(u_1) sqrt(n)).
  [[nodiscard]] double depth(double log_tolerance) const {
    return std::pow(log_tolerance / (4 * static_cast<double>(tail_[0].re)), 2);
  }

  /// Zero at a quasinormal frequency. It is the recurrence at row n, where overtone n is the clearest root.
  [[nodiscard]] Value mismatch(int n, int depth) const {
    const auto at = [](const std::array<Split<T>, 2>& x, int lead, const T& k) {
      return (Split<T>{T(lead * k)} + x[0]).times(k) + x[1];
    };
    // a_(k+1) / a_k = 1 + u_1 / sqrt(k) + u_2 / k + ...
    Split<T> above = Split<T>{1} + tail_[0].times(T(1 / sqrt(T(depth)))) + tail_[1].times(T(1 / T(depth)));
    for (int k = depth; k > n; --k)
      above = -(at(gamma_, 1, k) * (at(beta_, -2, k) + at(alpha_, 1, k) * above).inverse());
    Split<T> below;  // a_(k-1) / a_k
    for (int k = 0; k < n; ++k) below = -(at(alpha_, 1, k) * (at(beta_, -2, k) + at(gamma_, 1, k) * below).inverse());
    return join(at(alpha_, 1, n) * above + at(beta_, -2, n) + at(gamma_, 1, n) * below);
  }

 private:
  std::array<Split<T>, 2> alpha_, beta_, gamma_;  // the coefficients of n and of 1
  std::array<Split<T>, 2> tail_;                  // u_1 and u_2
};

/// A frequency, and the spheroidal harmonic that has come along with it.
template <class T>
struct QuasinormalRoot {
  Complex<T> omega;
  Eigenpair<T> harmonic;
};

/// Roots of one (s, l, m), computed in T for a result in Real.
template <class T, class Real = T>
class RootFinder {
  using Value = Complex<T>;

 public:
  RootFinder(int s, int l, int m) : s_(s), l_(l), m_(m), angular_(s, m) {}

  /// The secant method, to a tolerance or down to rounding. Gives nothing if it strays from the guess by more than
  /// `reach`.
  std::optional<QuasinormalRoot<T>> find(const T& a, int n, QuasinormalRoot<T> root, double log_tolerance,
                                         double reach) {
    const Value guess = root.omega;
    const double depth =
        100 + 20 * l_ + LeaverCondition<T>(s_, m_, a, guess, {}).depth(log_tolerance + 6);  // the tail gains that much
    if (!(depth < most_depth)) return std::nullopt;
    const T tolerance = exp(Value(T(log_tolerance))).real();
    Value step(T(reach / 64));
    Value previous;
    for (int iteration = 0; iteration < 30; ++iteration) {
      const std::optional<Eigenpair<T>> harmonic = angular_.refine(split<T>(Value(a) * root.omega), root.harmonic);
      if (!harmonic) return std::nullopt;
      root.harmonic = *harmonic;
      const Value mismatch =
          LeaverCondition<T>(s_, m_, a, root.omega, join(harmonic->value)).mismatch(n, static_cast<int>(depth));
      const T before = abs(step);
      if (iteration > 0) step = mismatch == previous ? Value() : Value(step * mismatch / (previous - mismatch));
      const bool is_noise = iteration > 1 && before < most_noise * epsilon<Real>() && 2 * abs(step) > before;
      if (iteration > 0 && (abs(step) < tolerance || is_noise)) return root;
      previous = mismatch;
      root.omega += step;
      if (!(abs(root.omega - guess) < reach)) return std::nullopt;
    }
    return std::nullopt;
  }

 private:
  static constexpr double most_noise = std::same_as<T, double> ? 1e3 : 1e5;  // double has long double behind it
  static constexpr double most_depth = 1e4 * std::numeric_limits<T>::digits10 * std::numeric_limits<T>::digits10;

  int s_, l_, m_;
  BandedProblem<T> angular_;
};

}  // namespace teuksep::detail
