// Follows an eigenpair along the straight line from c = 0, which defines its label and its sign. The walk is in
// double, and the end point is refined in Real. At large c eigenvalues pair up as closely as e^(-2|c|), and at complex
// c the matrix is far from normal: where the error estimate shows either, the work moves to 110 more digits.
#pragma once

#include "teuksep/core/precompiled.hpp"
#include "teuksep/spheroidal/isolated.hpp"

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
    if constexpr (Precompiled<Real>)
      return precompiled_solve(l);
    else
      return by_label(l);
  }

  /// The eigenpair whose A is nearest to the guess. Its largest element has a positive real part.
  Eigenpair<Real> nearest(const Split<Real>& guess) {
    if constexpr (Precompiled<Real>)
      return precompiled_nearest(guess);
    else
      return by_guess(guess);
  }

 private:
  Eigenpair<Real> precompiled_solve(int l);
  Eigenpair<Real> precompiled_nearest(const Split<Real>& guess);

  Eigenpair<Real> by_label(int l) {
    Eigenpair<double> pair{{l, l}, {{1, 0}}, {l * (l + 1.0) - s_ * (s_ + 1.0), 0}};
    if (c_.re == 0 && c_.im == 0) return pair.on<Real>(pair.rows);
    if (l == lower_label_ + 1) return checked(l, solve_by_order(l));
    const RowRange rows = window(l, log_epsilon<double>());
    const Split<double> c{static_cast<double>(c_.re), static_cast<double>(c_.im)};
    std::optional<Eigenpair<double>> isolated =
        c_.im == 0 ? isolated_eigenpair(rough_.bands(c, rows), rows, s_, l) : std::nullopt;
    if constexpr (std::same_as<Real, double>)
      if (isolated) return checked(l, *isolated);
    double t = isolated ? 1 : 0;
    pair = isolated ? *isolated : pair.on<double>(rows);
    follow_eigenpair<double>(rough_, c, l, 1e-10, t, pair);
    if (t == 1) {
      std::optional<Eigenpair<Real>> refined = pair.on<Real>(window(l, log_epsilon<Real>()));
      if constexpr (!std::same_as<Real, double>) refined = exact_.refine(c_, *refined);
      if (refined && refined->error < 2000 * epsilon<Real>()) return checked(l, *refined);
    }
    return checked(l, c_.im == 0 && (t < 1 || l < 2 * size_) ? solve_by_order(l) : solve_wide(l, t, pair));
  }

  Eigenpair<Real> by_guess(const Split<Real>& guess) {
    const Split<double> start{static_cast<double>(guess.re), static_cast<double>(guess.im)};
    const int lowest = lowest_l(s_, m_);
    // A lies within |c|^2 + 2 |c s| of its value at c = 0.
    const int highest =
        std::max(lowest, static_cast<int>(std::sqrt(std::sqrt(start.norm()) + std::pow(size_ + std::abs(s_) + 1, 2)))) +
        2;
    const RowRange rows{lowest, window(highest, log_epsilon<Real>()).last};
    std::optional<Eigenpair<Real>> pair;
    const auto rough = rough_.nearest({static_cast<double>(c_.re), static_cast<double>(c_.im)}, rows, start);
    if (rough && rough->error < 1e-10) pair = exact_.refine(c_, rough->template on<Real>(rows));
    if (!pair || !(pair->error < 2000 * epsilon<Real>())) {
      const auto wide = wide_.nearest(wide_c(), {lowest, wide_window(highest).last}, {Wide(guess.re), Wide(guess.im)});
      require<NotConverged>(wide && wide->error < Wide(epsilon<Real>()), "no spheroidal eigenvalue at c = ", join(c_),
                            " is clearly the nearest to the guess ", join(guess), ": give a closer one");
      pair = wide->template on<Real>(wide->rows);
    }
    const auto largest =
        std::max_element(pair->vector.begin(), pair->vector.end(),
                         [](const Split<Real>& x, const Split<Real>& y) { return x.norm() < y.norm(); });
    if (largest->re < 0) pair->negate();
    return checked(lowest + static_cast<int>(largest - pair->vector.begin()), *pair);
  }

  // e^(-2|c|) is 1e-87 at the limit on c.
  static constexpr unsigned wide_digits = std::numeric_limits<Real>::digits10 + 110;
  using Wide = boost::multiprecision::number<boost::multiprecision::cpp_bin_float<wide_digits>>;

  [[nodiscard]] RowRange window(int l, double log_tolerance) const {
    return spheroidal_window(s_, m_, l, size_, log_tolerance);
  }

  [[nodiscard]] RowRange wide_window(int l) const {
    return window(l, std::min(log_epsilon<Real>(), log_epsilon<Wide>() / 2));
  }
  [[nodiscard]] Split<Wide> wide_c() const { return {Wide(c_.re), Wide(c_.im)}; }

  /// At real c. The label's nearer neighbour comes with it, and is kept for the next call.
  Eigenpair<Real> solve_by_order(int l) {
    const int lowest = lowest_l(s_, m_);
    if (l != lower_label_ && l != lower_label_ + 1) {
      const RowRange rows{lowest, wide_window(l + 1).last};
      const Bands<Wide>& bands = wide_.bands(wide_c(), rows);
      Pentadiagonal<double> rough(bands);
      const auto value = [&](int label) {
        return ordered_eigenvalue(rough, label - lowest, std::pow(l + size_ + 2 * std::abs(s_) + 3, 2));
      };
      const double own = value(l);
      const int lower = l > lowest && own - value(l - 1) < value(l + 1) - own ? l - 1 : l;
      const auto found =
          neighbouring_eigenpairs(Pentadiagonal<Wide>(bands), rows, Wide((value(lower) + value(lower + 1)) / 2),
                                  Wide(Wide(epsilon<Real>()) / 16));
      require<NotConverged>(found.has_value(), "the spheroidal harmonic with l = ", l,
                            " is too ill-conditioned at c = ", join(c_));
      for (int k = 0; k < 2; ++k) neighbours_[k] = (*found)[k].template on<Real>(rows);
      lower_label_ = lower;
    }
    Eigenpair<Real> pair = neighbours_[l - lower_label_];
    if (!has_spherical_sign(s_, l, m_, pair.template on<double>(pair.rows))) pair.negate();
    return pair;
  }

  Eigenpair<Real> solve_wide(int l, double t, const Eigenpair<double>& start) {
    const Split<Wide> c = wide_c();
    Eigenpair<Wide> pair = start.on<Wide>(wide_window(l));
    follow_eigenpair(wide_, c, l, 1e-10, t, pair);
    require<NotConverged>(t == 1, "the spheroidal eigenvalue with s = ", s_, ", l = ", l, ", m = ", m_,
                          " merges with another near c = ", join(c_.times(Real(t))),
                          ", on the line from 0 to c = ", join(c_),
                          ", so its label is undefined: move c, or use SpheroidalHarmonic::nearest");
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
  int lower_label_ = -2;  // of neighbours_
  std::array<Eigenpair<Real>, 2> neighbours_;
};

}  // namespace teuksep::detail
