// Follows an eigenpair along the straight line from c = 0, which defines its label and its sign. The walk is in
// double, and the end point is refined in Real. At large c eigenvalues pair up as closely as e^(-2|c|), and at complex
// c the matrix is far from normal: where the error estimate shows either, the work moves to 100 digits or more.
#pragma once

#include "teuksep/spheroidal/banded_problem.hpp"

namespace teuksep::detail {

/// Moves `pair` from t c towards c and updates t. It stops short where the steps become tiny, as they do next to a
/// branch point, or where the rounding error passes `tolerance`.
template <class T>
void follow_eigenpair(BandedProblem<T>& problem, const Split<T>& c, int l, double tolerance, double& t,
                      Eigenpair<T>& pair) {
  constexpr double least_step = 1e-7;
  const double greatest_step = (2 + l / 10.0) / std::max(1e-3, std::sqrt(static_cast<double>(c.norm())));
  std::vector<Split<T>> slope(pair.vector.size());
  for (double step = greatest_step / 2; t < 1 && step > least_step;) {
    const double target = std::min(1.0, t + step);
    step = target - t;
    Eigenpair<T> guess = pair;
    for (std::size_t j = 0; j < slope.size(); ++j) guess.vector[j].add_product(T(step), slope[j]);
    const std::optional<Eigenpair<T>> found = problem.refine(c.times(T(target)), guess);
    const double miss = found ? static_cast<double>(distance_squared(found->vector, guess.vector)) : 1;
    if (miss > 0.06 || distance_squared(found->vector, pair.vector) > 0.4) {
      step /= 2;
      continue;
    }
    if (found->error > tolerance) return;
    for (std::size_t j = 0; j < slope.size(); ++j) slope[j] = (found->vector[j] - pair.vector[j]).times(T(1 / step));
    pair = *found;
    t = target;
    step = std::max(2 * least_step, std::min(greatest_step, miss < 0.01 ? 1.6 * step : step));
  }
}

template <class Real>
class SpheroidalSolver {
 public:
  SpheroidalSolver(int s, int m, const Split<Real>& c)
      : s_(s), m_(m), c_(c), size_(std::sqrt(static_cast<double>(c.norm()))), rough_(s, m), exact_(s, m), wide_(s, m) {}

  Eigenpair<Real> solve(int l) {
    Eigenpair<double> pair{{l, l}, {{1, 0}}, {l * (l + 1.0) - s_ * (s_ + 1.0), 0}};
    if (c_.re == 0 && c_.im == 0) return pair.on<Real>(pair.rows);
    pair = pair.on<double>(window(l, log_epsilon<double>()));
    double t = 0;
    follow_eigenpair<double>(rough_, {static_cast<double>(c_.re), static_cast<double>(c_.im)}, l, 1e-10, t, pair);
    if (t == 1) {
      std::optional<Eigenpair<Real>> refined = pair.on<Real>(window(l, log_epsilon<Real>()));
      if constexpr (!std::same_as<Real, double>) refined = exact_.refine(c_, *refined);
      if (refined && refined->error < 2000 * epsilon<Real>()) return checked(l, *refined);
    }
    return checked(l, solve_wide(l, t, pair));
  }

 private:
  static constexpr unsigned wide_digits = std::max(100, std::numeric_limits<Real>::digits10 + 50);
  using Wide =
      boost::multiprecision::number<boost::multiprecision::cpp_bin_float<wide_digits>, boost::multiprecision::et_off>;

  [[nodiscard]] RowRange window(int l, double log_tolerance) const {
    return spheroidal_window(s_, m_, l, size_, log_tolerance);
  }

  Eigenpair<Real> solve_wide(int l, double t, const Eigenpair<double>& start) {
    const Split<Wide> c{Wide(c_.re), Wide(c_.im)};
    Eigenpair<Wide> pair = start.on<Wide>(window(l, std::min(log_epsilon<Real>(), log_epsilon<Wide>() / 2)));
    follow_eigenpair(wide_, c, l, 1e-10, t, pair);
    require<NotConverged>(t == 1, "the spheroidal eigenvalue with s = ", s_, ", l = ", l, ", m = ", m_,
                          " merges with another near c = ", join(c_.times(Real(t))),
                          ", on the line from 0 to c = ", join(c_),
                          ", so its label is undefined: move c, or lower l_max");
    const std::optional<Eigenpair<Wide>> refined = wide_.refine(c, pair);
    require<NotConverged>(refined && refined->error < Wide(epsilon<Real>()), "the spheroidal harmonic with l = ", l,
                          " is too ill-conditioned at c = ", join(c_));
    return refined->template on<Real>(refined->rows);
  }

  /// Confirms that the window was wide enough, and drops the ends that are below rounding.
  [[nodiscard]] Eigenpair<Real> checked(int l, const Eigenpair<Real>& pair) const {
    const Real floor = epsilon<Real>() * epsilon<Real>() * norm_squared(pair.vector);
    const auto weight = [&](int j) -> Real { return pair.vector[j - pair.rows.first].norm(); };
    RowRange rows = pair.rows;
    require<NotConverged>(weight(rows.last) + weight(rows.last - 1) < 64 * floor &&
                              (rows.first == lowest_l(s_, m_) || weight(rows.first) < 64 * floor),
                          "the spheroidal expansion with l = ", l, " has not converged at c = ", join(c_));
    while (rows.first < l && 16 * weight(rows.first) < floor) ++rows.first;
    while (rows.last > l && 16 * weight(rows.last) < floor) --rows.last;
    return pair.template on<Real>(rows);
  }

  int s_, m_;
  Split<Real> c_;
  double size_;
  BandedProblem<double> rough_;
  BandedProblem<Real> exact_;
  BandedProblem<Wide> wide_;
};

}  // namespace teuksep::detail
