// Spheroidal harmonics at real c, where no continuation is needed. The equation is of Sturm-Liouville type, so
// eigenvalues never cross and label l is number l - max(|s|, |m|) by size, and S keeps its sign next to each pole.
// At large c eigenvalues pair up as closely as e^(-2|c|), so two neighbours are always found together.
#pragma once

#include <numbers>

#include "teuksep/harmonics/spherical.hpp"
#include "teuksep/spheroidal/banded_problem.hpp"

namespace teuksep::detail {

/// A real symmetric matrix with two diagonals above the main one.
template <class T>
class Pentadiagonal {
 public:
  using Vector = std::vector<T>;

  /// Takes the real parts.
  template <class U>
  explicit Pentadiagonal(const Bands<U>& bands) : rows_(bands.size()), factors_(bands.size()) {
    for (int j = 0; j < size(); ++j)
      for (int k = 0; k < 3; ++k) rows_[j][k] = static_cast<T>(bands[j][k].re);
  }

  [[nodiscard]] int size() const { return static_cast<int>(rows_.size()); }

  /// Row and column j no longer touch the others.
  void cut_out(int j) {
    rows_[j] = {-1e100, 0, 0};
    for (int k = 1; k <= std::min(2, j); ++k) rows_[j - k][k] = 0;
  }

  [[nodiscard]] Vector times(const Vector& x) const {
    Vector y(size());
    for (int j = 0; j < size(); ++j) {
      y[j] += rows_[j][0] * x[j];
      for (int k = 1; k <= 2 && j + k < size(); ++k) {
        y[j] += rows_[j][k] * x[j + k];
        y[j + k] += rows_[j][k] * x[j];
      }
    }
    return y;
  }

  /// H - shift = L D L^T. Returns the number of negative pivots, which is that of the eigenvalues below the shift.
  int factor(const T& shift) {
    int below = 0;
    T pending_diagonal = 0;  // what earlier rows take from the next one
    T pending_above = 0;
    T pending_later = 0;  // and from the diagonal of the one after
    for (int j = 0; j < size(); ++j) {
      T pivot = rows_[j][0] - shift - pending_diagonal;
      if (pivot == 0) pivot = epsilon<T>();
      below += pivot < 0 ? 1 : 0;
      const T inverse = 1 / pivot;
      const T above = rows_[j][1] - pending_above;
      factors_[j] = {inverse, above * inverse, rows_[j][2] * inverse};
      pending_diagonal = pending_later + above * factors_[j][1];
      pending_above = above * factors_[j][2];
      pending_later = rows_[j][2] * factors_[j][2];
    }
    return below;
  }

  void solve(Vector& x) const {
    for (int j = 0; j < size(); ++j)
      for (int k = 1; k <= 2 && j + k < size(); ++k) x[j + k] -= factors_[j][k] * x[j];
    for (int j = size() - 1; j >= 0; --j) {
      x[j] *= factors_[j][0];
      for (int k = 1; k <= 2 && j + k < size(); ++k) x[j] -= factors_[j][k] * x[j + k];
    }
  }

 private:
  std::vector<std::array<T, 3>> rows_, factors_;
};

/// Eigenvalue number `index` by size, by bisection between -bound and bound.
inline double ordered_eigenvalue(Pentadiagonal<double>& matrix, int index, double bound) {
  double low = -bound;
  double high = bound;
  for (int step = 0; step < 56; ++step) {
    const double middle = (low + high) / 2;
    (matrix.factor(middle) > index ? high : low) = middle;
  }
  return low;
}

/// The two eigenpairs nearest to the shift, the lower first, by inverse iteration on a plane. Gives nothing if T cannot
/// tell their vectors apart to the tolerance.
template <class T>
std::optional<std::array<Eigenpair<T>, 2>> neighbouring_eigenpairs(Pentadiagonal<T> matrix, RowRange rows, T shift,
                                                                   const T& tolerance) {
  using Vector = std::vector<T>;
  const auto dot = [](const Vector& x, const Vector& y) {
    T sum = 0;
    for (std::size_t j = 0; j < x.size(); ++j) sum += x[j] * y[j];
    return sum;
  };
  const auto combined = [](const T& a, Vector x, const T& b, const Vector& y) {
    for (std::size_t j = 0; j < x.size(); ++j) x[j] = a * x[j] + b * y[j];
    return x;
  };
  const auto normalise = [&](Vector& x) {
    const T scale = 1 / sqrt(dot(x, x));
    for (T& element : x) element *= scale;
  };
  Vector x(rows.size());
  Vector y(rows.size());
  for (int j = 0; j < rows.size(); ++j) {
    x[j] = irregular(j);
    y[j] = irregular(j + rows.size());
  }
  for (int iteration = 0; iteration < std::numeric_limits<T>::digits10; ++iteration) {
    matrix.factor(shift);
    for (int repeat = 0; repeat < 3; ++repeat) {
      matrix.solve(x);
      matrix.solve(y);
    }
    normalise(x);
    const T overlap = dot(x, y);
    for (int j = 0; j < rows.size(); ++j) y[j] -= overlap * x[j];
    normalise(y);
    // In the plane, H = shift + [[-half, mixed], [mixed, half]].
    const Vector hx = matrix.times(x);
    const Vector hy = matrix.times(y);
    const T first = dot(x, hx);
    const T mixed = dot(x, hy);
    const T half = (dot(y, hy) - first) / 2;
    shift = first + half;
    const T split = sqrt(T(half * half + mixed * mixed));
    T residual = 0;  // squared
    for (int j = 0; j < rows.size(); ++j) {
      const T x_left = hx[j] - first * x[j] - mixed * y[j];
      const T y_left = hy[j] - mixed * x[j] - (shift + half) * y[j];
      residual += x_left * x_left + y_left * y_left;
    }
    if (residual > tolerance * std::min(tolerance, split)) continue;
    if (tolerance * split < epsilon<T>() * abs(shift)) break;
    const T along = half > 0 ? T(half + split) : T(-mixed);
    const T across = half > 0 ? T(-mixed) : T(split - half);
    std::array<Eigenpair<T>, 2> pairs;
    for (int k = 0; k < 2; ++k) {
      Vector vector = k == 0 ? combined(along, x, across, y) : combined(-across, x, along, y);
      normalise(vector);
      pairs[k] = {rows, {}, {shift + (2 * k - 1) * split, 0}, tolerance};
      for (const T& element : vector) pairs[k].vector.push_back({element, 0});
    }
    return pairs;
  }
  return std::nullopt;
}

/// Whether S has the sign of sY_lm in its outermost lobe, on the side of the equator where S is largest.
inline bool has_spherical_sign(int s, int l, int m, const Eigenpair<double>& pair) {
  const HarmonicRecurrence<double> recurrence(s, m, pair.rows.last);
  std::vector<double> y(pair.rows.last + 1);
  std::vector<double> values(2 * y.size());
  std::size_t peak = 0;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const double half_angle =
        std::numbers::pi / 2 * (static_cast<double>(k) + 0.5) / static_cast<double>(values.size());
    recurrence.evaluate(std::sin(half_angle), std::cos(half_angle), y.data());
    for (int j = pair.rows.first; j <= pair.rows.last; ++j) values[k] += pair.vector[j - pair.rows.first].re * y[j];
    if (std::abs(values[k]) > std::abs(values[peak])) peak = k;
  }
  const bool north = 2 * peak < values.size();
  std::size_t k = north ? 0 : values.size() - 1;
  while (std::abs(values[k]) < 1e-3 * std::abs(values[peak])) north ? ++k : --k;
  return values[k] * parity(std::max(m, -s)) * (north ? 1 : parity(l - lowest_l(s, m))) > 0;
}

}  // namespace teuksep::detail
