// One eigenpair of the pentadiagonal, complex symmetric matrix
//     H = diag(j (j + 1) - s (s + 1)) - c^2 X^2 + 2 c s X,        X = cos(theta),
// by Rayleigh quotient iteration on the rows around l where the eigenvector is above rounding.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "teuksep/core/split_complex.hpp"
#include "teuksep/harmonics/elements.hpp"

namespace teuksep::detail {

/// Rows first to last.
struct RowRange {
  int first = 0;
  int last = -1;
  [[nodiscard]] int size() const { return std::max(last - first + 1, 0); }
};

/// The rows outside which the eigenvector l lies below e^log_tolerance, from a majorant of its recurrence.
inline RowRange spheroidal_window(int s, int m, int l, double c, double log_tolerance) {
  const auto edge = [&](int step) {
    double older = 0;
    double old = 1;
    double remaining = log_tolerance;  // is taken in stretches, so that no precision makes the scale underflow
    double scale = 1;
    int j = l;
    while (j + step >= lowest_l(s, m) && (scale > 1 || remaining < 0)) {
      if (scale <= 1) {
        const double stretch = std::max(remaining, -300.0);
        scale *= std::exp(-stretch);
        remaining -= stretch;
      }
      j += step;
      const double near = c * std::abs(s) * (1 + c * std::abs(m) / std::max(1.0, 1.0 * j * j));
      const double gap = std::abs(j - l) * (j + l + 1.0) - c * c - 2 * c * std::abs(s);
      const double next = gap > near + c * c / 3 ? (near * old + c * c / 3 * older) / gap : old;
      const double largest = std::max({old, next, 1e-300});
      older = old / largest;
      old = next / largest;
      scale *= largest;
    }
    return j;
  };
  return {edge(-1), std::max(edge(1), l + 2)};
}

template <class T>
struct Eigenpair {
  RowRange rows;
  std::vector<Split<T>> vector;  ///< its squares sum to one
  Split<T> value{};
  T error = 0;  ///< an estimate of the vector's relative rounding error

  /// The same pair on other rows, in another precision.
  template <class U>
  [[nodiscard]] Eigenpair<U> on(RowRange other) const {
    Eigenpair<U> pair{other, std::vector<Split<U>>(other.size()), {U(value.re), U(value.im)}, U(error)};
    for (int j = std::max(rows.first, other.first); j <= std::min(rows.last, other.last); ++j)
      pair.vector[j - other.first] = {U(vector[j - rows.first].re), U(vector[j - rows.first].im)};
    return pair;
  }

  void negate() {
    for (Split<T>& z : vector) z = -z;
  }

  /// b_j, for any j from the lowest l on.
  [[nodiscard]] auto mixing(int j, int lowest) const {
    require(j >= lowest, "j = ", j, " must be at least max(|s|, |m|) = ", lowest);
    return join(j < rows.first || j > rows.last ? Split<T>{} : vector[j - rows.first]);
  }

  /// sum_j b_j y[j].
  [[nodiscard]] auto sum(const std::vector<T>& y) const {
    Split<T> total;
    for (int j = rows.last; j >= rows.first; --j) total.add_product(y[j], vector[j - rows.first]);
    return join(total);
  }
};

/// For each row of a symmetric matrix, the diagonal element and the two to its right.
template <class T>
using Bands = std::vector<std::array<Split<T>, 3>>;

/// Numbers of order one, with no pattern that an eigenvector could share.
inline double irregular(int j) { return (static_cast<double>((31LL * j * j + j * 17 + 5) % 23) - 11.5) / 6; }

template <class T>
T norm_squared(const std::vector<Split<T>>& x) {
  T sum = 0;
  for (const Split<T>& z : x) sum += z.norm();
  return sum;
}

/// |x - y|^2 / |x|^2.
template <class T>
T distance_squared(const std::vector<Split<T>>& x, const std::vector<Split<T>>& y) {
  T sum = 0;
  for (std::size_t j = 0; j < x.size(); ++j) sum += (x[j] - y[j]).norm();
  return sum / norm_squared(x);
}

/// The product with no conjugate.
template <class T>
Split<T> bilinear(const std::vector<Split<T>>& x, const std::vector<Split<T>>& y) {
  Split<T> sum;
  for (std::size_t j = 0; j < x.size(); ++j) sum.add_product(x[j], y[j]);
  return sum;
}

template <class T>
class BandedProblem {
 public:
  using Vector = std::vector<Split<T>>;

  BandedProblem(int s, int m) : s_(s), m_(m) {}

  /// Converges from a guess, or gives nothing. The sign is the one nearer to the guess.
  std::optional<Eigenpair<T>> refine(const Split<T>& c, Eigenpair<T> pair) {
    assemble(c, pair.rows);
    if (!normalise(pair.vector)) return std::nullopt;
    Vector next;
    // The error is cubed at each step, so a change of sqrt(epsilon) leaves nothing to correct.
    for (int iteration = 0; iteration < 12; ++iteration) {
      factor(rayleigh_quotient(pair.vector));
      next = pair.vector;
      solve(next);
      if (!normalise(next)) return std::nullopt;
      T overlap = 0;
      for (int j = 0; j < size_; ++j) overlap += next[j].re * pair.vector[j].re + next[j].im * pair.vector[j].im;
      if (overlap < 0)
        for (Split<T>& z : next) z = -z;
      next.swap(pair.vector);
      if (distance_squared(pair.vector, next) < epsilon<T>()) {
        pair.value = rayleigh_quotient(pair.vector);
        pair.error = rounding_error(pair.vector);
        return pair;
      }
    }
    return std::nullopt;
  }

  /// The eigenpair nearest to a value, by inverse iteration with that shift. Gives nothing if none stands out.
  std::optional<Eigenpair<T>> nearest(const Split<T>& c, RowRange rows, const Split<T>& value) {
    assemble(c, rows);
    factor(value);
    Vector x(size_);
    for (int j = 0; j < size_; ++j) x[j] = {T(irregular(j)), T(irregular(j + 7))};
    for (int iteration = 0; iteration < 3000; ++iteration) {
      Vector next = x;
      solve(next);
      Split<T> overlap;
      for (int j = 0; j < size_; ++j) overlap.add_product(x[j].conjugate(), next[j]);
      const Split<T> scale = overlap.inverse().times(norm_squared(x));
      for (Split<T>& z : next) z = z * scale;
      x.swap(next);
      if (distance_squared(x, next) < 1e-16) return refine(c, {rows, x});
      const T shrink = 1 / sqrt(norm_squared(x));
      for (Split<T>& z : x) z = z.times(shrink);
    }
    return std::nullopt;
  }

  const Bands<T>& bands(const Split<T>& c, RowRange rows) {
    assemble(c, rows);
    return bands_;
  }

 private:
  static T magnitude(const Split<T>& z) { return abs(z.re) + abs(z.im); }

  /// Scales x so that its squares sum to one.
  static bool normalise(Vector& x) {
    const Split<T> square = bilinear(x, x);
    const T modulus = sqrt(square.norm());
    if (!is_finite(modulus) || modulus == 0) return false;
    const T large = sqrt(T((modulus + abs(square.re)) / 2));
    const T small = square.im / (2 * large);
    const Split<T> scale = (square.re >= 0 ? Split<T>{large, small} : Split<T>{small, large}).inverse();
    for (Split<T>& z : x) z = z * scale;
    return true;
  }

  void assemble(const Split<T>& c, RowRange rows) {
    for (int j = static_cast<int>(diagonal_.size()); j <= rows.last + 1; ++j) {
      diagonal_.push_back(cos_element<T>(s_, m_, j, j));
      above_.push_back(cos_element<T>(s_, m_, j, j + 1));
    }
    size_ = rows.size();
    bands_.resize(size_);
    const Split<T> square = c * c;
    const Split<T> linear = c.times(T(2 * s_));
    for (int j = rows.first; j <= rows.last; ++j) {
      const T& x = diagonal_[j];
      const T& up = above_[j];
      const T down = j > 0 ? above_[j - 1] : T(0);
      std::array<Split<T>, 3>& band = bands_[j - rows.first];
      band[0] = linear.times(x) - square.times(T(x * x + up * up + down * down));
      band[0].re += j * (j + 1) - s_ * (s_ + 1);
      band[1] = j < rows.last ? linear.times(up) - square.times(T(up * (x + diagonal_[j + 1]))) : Split<T>{};
      band[2] = j + 1 < rows.last ? -square.times(T(up * above_[j + 1])) : Split<T>{};
    }
  }

  [[nodiscard]] Split<T> rayleigh_quotient(const Vector& x) const {
    Split<T> sum;
    for (int j = 0; j < size_; ++j) {
      Split<T> row;
      for (int k = 1; k <= 2 && j + k < size_; ++k) row.add_product(bands_[j][k], x[j + k]);
      row = row + row;
      row.add_product(bands_[j][0], x[j]);
      sum.add_product(x[j], row);
    }
    return sum;
  }

  /// Gaussian elimination of H - shift with partial pivoting, on a sliding front of three rows.
  void factor(const Split<T>& shift) {
    using Row = std::array<Split<T>, 5>;
    const auto row = [&](int j) {
      if (j >= size_) return Row{};
      return Row{j > 1 ? bands_[j - 2][2] : Split<T>{}, j > 0 ? bands_[j - 1][1] : Split<T>{}, bands_[j][0] - shift,
                 bands_[j][1], bands_[j][2]};
    };
    std::array<Row, 3> front{row(0), row(1), row(2)};
    for (int j = 0; j < 2; ++j)  // each row of the front starts at the column of the pivot
      for (int n = 0; n < 5; ++n) front[j][n] = n + 2 - j < 5 ? front[j][n + 2 - j] : Split<T>{};
    const T floor = epsilon<T>() * (1 + magnitude(shift)) / 16;
    steps_.resize(size_);
    for (int j = 0; j < size_; ++j) {
      Step& step = steps_[j];
      step.pivot = magnitude(front[1][0]) > magnitude(front[0][0]) ? 1 : 0;
      if (magnitude(front[2][0]) > magnitude(front[step.pivot][0])) step.pivot = 2;
      step.upper = front[step.pivot];
      if (step.pivot > 0) front[step.pivot] = front[0];
      step.upper[0] = (magnitude(step.upper[0]) < floor ? Split<T>{floor, 0} : step.upper[0]).inverse();
      for (int k = 0; k < 2; ++k) {
        step.lower[k] = front[k + 1][0] * step.upper[0];
        for (int n = 0; n < 4; ++n) front[k][n] = front[k + 1][n + 1] - step.lower[k] * step.upper[n + 1];
        front[k][4] = {};
      }
      front[2] = row(j + 3);
    }
  }

  void solve(Vector& x) const {
    for (int j = 0; j < size_; ++j) {
      if (steps_[j].pivot > 0) std::swap(x[j], x[j + steps_[j].pivot]);
      for (int k = 1; k <= 2 && j + k < size_; ++k) x[j + k] -= steps_[j].lower[k - 1] * x[j];
    }
    for (int j = size_ - 1; j >= 0; --j) {
      Split<T> sum = x[j];
      for (int k = std::min(4, size_ - 1 - j); k >= 1; --k) sum -= steps_[j].upper[k] * x[j + k];
      x[j] = sum * steps_[j].upper[0];
    }
  }

  /// The response of the eigenvector to a perturbation of H as large as rounding, with irregular signs.
  [[nodiscard]] T rounding_error(const Vector& x) const {
    Vector probe(size_);
    for (int j = 0; j < size_; ++j) {
      probe[j] = x[j].times(T(irregular(j) * (magnitude(bands_[j][0]) + 2 * magnitude(bands_[j][2]))));
    }
    const auto deflate = [&] {
      const Split<T> along = bilinear(x, probe);
      for (int j = 0; j < size_; ++j) probe[j] -= along * x[j];
    };
    deflate();
    solve(probe);
    deflate();
    const T size = norm_squared(x);
    return epsilon<T>() * (size + sqrt(T(norm_squared(probe) / size)));
  }

  struct Step {
    int pivot = 0;
    std::array<Split<T>, 2> lower;
    std::array<Split<T>, 5> upper;  // the first is inverted
  };
  int s_, m_, size_ = 0;
  std::vector<T> diagonal_, above_;
  Bands<T> bands_;
  std::vector<Step> steps_;
};

}  // namespace teuksep::detail
