// An eigenpair at real c whose Gershgorin disc stays clear of all others on the way from c = 0, as it does unless
// |c s| is about l. Then b_l never vanishes, which settles the label and the sign with no walk. With b_l = 1 the other
// elements solve a diagonally dominant system, and Newton's method on A needs two or three steps.
#pragma once

#include "teuksep/spheroidal/real_problem.hpp"

namespace teuksep::detail {

/// Gives nothing if the disc is not clear. `bands` are those of the rows.
inline std::optional<Eigenpair<double>> isolated_eigenpair(const Bands<double>& bands, RowRange rows, int s, int l) {
  const int size = rows.size();
  const int own = l - rows.first;
  const auto element = [&](int j, int k) { return std::min(j, k) < 0 ? 0 : bands[std::min(j, k)][std::abs(j - k)].re; };
  const auto radius = [&](int j) {
    return abs(element(j, j - 2)) + abs(element(j, j - 1)) + abs(element(j, j + 1)) + abs(element(j, j + 2));
  };
  double margin = std::numeric_limits<double>::max();
  for (int j = 0; j < size; ++j) {
    const double at_zero = (j - own) * (j + rows.first + l + 1.0);
    const double gap = abs(at_zero) - abs(element(j, j) - element(own, own) - at_zero);
    if (j != own) margin = std::min(margin, 0.9 * gap - radius(j) - radius(own));
  }
  if (!(margin > 0)) return std::nullopt;

  Pentadiagonal<double> others(bands);
  others.cut_out(own);
  const int first = std::max(0, own - 2);
  const int last = std::min(size - 1, own + 2);
  double value = element(own, own);
  for (int j = first; j <= last; ++j)
    if (j != own) value -= element(own, j) * element(own, j) / (element(j, j) - element(own, own));
  std::vector<double> b(size);
  for (int iteration = 0; iteration < 10; ++iteration) {
    std::fill(b.begin(), b.end(), 0);
    for (int j = first; j <= last; ++j) b[j] = j == own ? 0 : -element(own, j);
    others.factor(value);
    others.solve(b);
    double rest = 0;
    for (const double x : b) rest += x * x;
    double step = element(own, own) - value;
    for (int j = first; j <= last; ++j) step += element(own, j) * b[j];
    value += step /= 1 + rest;
    const double error = epsilon<double>() * (1 + (l * (l + 1.0) + s * s) * sqrt(rest) / margin);
    if (abs(step) * sqrt(rest) > error * margin) continue;
    b[own] = 1;
    Eigenpair<double> pair{rows, std::vector<Split<double>>(size), {value, 0}, error};
    for (int j = 0; j < size; ++j) pair.vector[j].re = b[j] / sqrt(1 + rest);
    return pair;
  }
  return std::nullopt;
}

}  // namespace teuksep::detail
