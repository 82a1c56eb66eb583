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
    const Value c = number(s) - number(2) * i * omega;  // alpha - mean
    const Value d2 = number(2) * alpha - gamma + number(2);
    alpha_ = {split<T>(delta + number(1)), split<T>(delta)};
    gamma_ = {split<T>(d2 - number(3)), split<T>(alpha * (alpha - gamma + number(1)) - d2 + number(2))};
    sum_ = {split<T>(number(4) * p),
            split<T>(number(2) * p * (alpha + c - number(2 * s)) - eigenvalue - number(a * a - 8) * omega * omega +
                     c * (c - number(1)) - number(s * (s + 1)))};
    tail_ = {{1}, split<T>(-sqrt(number(-4) * p)), split<T>(c - number(2) * p - number(T(3) / 4))};
  }

  /// The terms after which the fraction has an error of about e^log_tolerance. It falls as exp(4 Re(u_1) sqrt(n)),
  /// which is slow next to the imaginary axis. There a long tail makes up for it. Its error is magnified as rounding
  /// is, so it is held below that.
  [[nodiscard]] double depth(double log_tolerance) const {
    const double plain =
        std::pow((log_tolerance + 6) / (4 * static_cast<double>(tail_[1].re)), 2);  // the tail gains that much
    double by_tail = 0;
    for (std::size_t j = tail_.size() - 2; j < tail_.size(); ++j)
      by_tail = std::max(by_tail,
                         std::exp((std::log(static_cast<double>(tail_[j].norm())) - 2 * (log_epsilon<T>() - 4)) / j));
    return tail_.size() > 3 ? std::min(plain, by_tail) : plain;
  }

  /// Near |a| = M, alpha_n has its zero far out, and the fraction starts to converge only beyond it.
  [[nodiscard]] double late_start() const {
    return 2 * std::max(0.0, std::sqrt(static_cast<double>(alpha_[1].norm())) - 20);
  }

  /// With x = k^(-1/2) and u = sum_j u_j x^j, the recurrence is (alpha u(k) + beta) u(k - 1) + gamma = 0. The term
  /// x^(j+1) of that fixes u_j.
  void lengthen_tail() {
    const int last = std::numeric_limits<T>::digits10 + 4;
    std::vector<Split<T>> left(last + 6);    // (alpha u(k) + beta) / k^2
    std::vector<Split<T>> before(last + 2);  // u(k - 1)
    left[0] = {-2};
    for (const int n : {0, 1}) left[2 + 2 * n] = sum_[n] - alpha_[n] - gamma_[n];
    for (int j = 0; j <= last; ++j) {
      if (j > 2) {
        Split<T> rest = j == 3 ? gamma_[1] : Split<T>{};
        for (int n = 0; n <= j + 1; ++n) rest.add_product(left[n], before[j + 1 - n]);
        tail_.push_back(-(rest * (tail_[1] + tail_[1]).inverse()));
      }
      left[j] += tail_[j];
      for (const int n : {0, 1}) left[j + 2 + 2 * n].add_product(alpha_[n], tail_[j]);
      T binomial = 1;  // of (1 - x^2)^(-j/2)
      for (int n = 0; j + 2 * n <= last + 1; binomial *= T(j + 2 * n) / (2 * n + 2), ++n)
        before[j + 2 * n].add_product(binomial, tail_[j]);
    }
  }

  /// Zero at a quasinormal frequency. It is the recurrence at row n, where overtone n is the clearest root.
  [[nodiscard]] Value mismatch(int n, int depth) const {
    const auto at = [](const std::array<Split<T>, 2>& x, int lead, const T& k) {
      return (Split<T>{T(lead * k)} + x[0]).times(k) + x[1];
    };
    // The ratios are near 1, and the three coefficients nearly cancel. So this works with their sum, and with the
    // ratios minus 1.
    Split<T> above;  // a_(k+1) / a_k - 1
    for (std::size_t j = tail_.size(); j-- > 1;) above = (above + tail_[j]).times(T(1 / sqrt(T(depth))));
    const auto next = [&](int k, const std::array<Split<T>, 2>& known, const std::array<Split<T>, 2>& other,
                          const Split<T>& ratio) {
      const Split<T> rest = at(sum_, 0, k) + at(known, 1, k) * ratio;
      return rest * (at(other, 1, k) - rest).inverse();
    };
    for (int k = depth; k > n; --k) above = next(k, alpha_, gamma_, above);
    Split<T> below{-1};  // a_(k-1) / a_k - 1
    for (int k = 0; k < n; ++k) below = next(k, gamma_, alpha_, below);
    return join(at(sum_, 0, n) + at(alpha_, 1, n) * above + at(gamma_, 1, n) * below);
  }

 private:
  std::array<Split<T>, 2> alpha_, gamma_, sum_;  // the coefficients of n and of 1; sum is alpha + beta + gamma
  std::vector<Split<T>> tail_;                   // a_(k+1) / a_k = sum_j u_j k^(-j/2) at large k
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
    LeaverCondition<T> first(s_, m_, a, guess, join(root.harmonic.value));
    const double log_truncation = std::same_as<T, Real> ? log_tolerance : log_epsilon<T>();
    const double plain = first.depth(log_truncation);
    if (plain > 500) first.lengthen_tail();
    const double depth =
        100 + 20 * l_ + std::pow(std::sqrt(first.depth(log_truncation)) + std::sqrt(first.late_start()), 2);
    const bool has_long_tail = first.depth(log_truncation) < plain;
    if (!(depth < most_depth)) return std::nullopt;
    const T tolerance = exp(Value(T(log_tolerance))).real();
    const auto mismatch_at = [&](const Value& omega, double terms) -> std::optional<Value> {
      const std::optional<Eigenpair<T>> harmonic = angular_.refine(split<T>(Value(a) * omega), root.harmonic);
      if (!harmonic) return std::nullopt;
      root.harmonic = *harmonic;
      LeaverCondition<T> condition(s_, m_, a, omega, join(harmonic->value));
      if (has_long_tail) condition.lengthen_tail();
      return condition.mismatch(n, static_cast<int>(terms));
    };
    const T noise = std::max<T>(4 * tolerance, most_noise * T(epsilon<Real>()));
    Value step(T(reach / 64));
    Value previous;
    Value slope;
    for (int iteration = 0; iteration < 30; ++iteration) {
      const std::optional<Value> mismatch = mismatch_at(root.omega, depth);
      if (!mismatch) return std::nullopt;
      const T before = abs(step);
      if (iteration == 1 || (iteration > 1 && before > 1000 * noise)) slope = (*mismatch - previous) / step;
      if (iteration > 0) step = *mismatch == previous ? Value() : Value(step * *mismatch / (previous - *mismatch));
      if (iteration > 0 && (abs(step) < tolerance || (iteration > 1 && before < noise && 2 * abs(step) > before))) {
        // Rounding can stop the steps anywhere. At a true root, the next digits of a deeper fraction lie on the line
        // through it.
        const QuasinormalRoot<T> found = root;
        for (const Value& offset : {Value(noise), Value(T(0), noise)})
          if (tolerance < 1e-10 &&
              !(2 * abs(mismatch_at(found.omega + offset, 1.5 * depth).value_or(0) / slope - offset) < noise))
            return std::nullopt;
        return found;
      }
      previous = *mismatch;
      root.omega += step;
      if (!(abs(root.omega - guess) < reach)) return std::nullopt;
    }
    return std::nullopt;
  }

 private:
  /// In units of the epsilon of Real. The fast types have wider ones behind them.
  static constexpr double most_noise = std::floating_point<Real> || std::same_as<Real, DoubleDouble> ? 4096
                                       : std::numeric_limits<Real>::digits10 > 40                    ? 1e16
                                                                                                     : 1e12;
  static constexpr double most_depth = 1e4 * std::numeric_limits<T>::digits10 * std::numeric_limits<T>::digits10;

  int s_, l_, m_;
  BandedProblem<T> angular_;
};

}  // namespace teuksep::detail
