// Chebyshev nodes in 1 / r, on both sides of null infinity.
#pragma once

#include "teuksep/pipeline/chart.hpp"

namespace teuksep::detail {

/// Radii about infinity, and the weights that take values there to the terms of a Taylor series at it.
template <class Real>
class FarNodes {
 public:
  /// For the terms up to x^order.
  FarNodes(const Kerr<Real>& kerr, const LocalChart<Real>& chart, int order) {
    const int count = (std::numeric_limits<Real>::digits10 + order + 17) / 8 * 8;
    std::vector<Real> inverses;
    for (int j = 0; j < count; ++j) {
      inverses.push_back(cos(Real(pi<Real>() * (2 * j + 1) / (2 * count))) / (10 * kerr.mass()));
      radii.push_back(1 / inverses.back());
      x.push_back(chart.coordinate(Taylor<Real>(radii.back(), 0)).value().real());
    }
    const std::vector<Real> at_infinity = lagrange_weights<Real>(inverses, 0);
    for (int j = 0; j < count; ++j) limit += at_infinity[j] * x[j];
    if (chart.chart->coordinate.inverse_scale != 0) limit = 0;
    for (Real& own : x) own -= limit;
    for (int j = 1; j < count; ++j)
      require((x[j] - x[j - 1]) * x[0] < 0,
              "null infinity needs a radial coordinate that is smooth there, as 1 / r is");
    for (int j = 0; j < count; ++j) {
      lagrange_terms<Real>(x, j, 0, no_node, weights.emplace_back(order + 1));
      changes.emplace_back(order + 1);
      if (j > 0) lagrange_terms<Real>(std::span(x).subspan(1), j - 1, 0, count - 2, changes[j]);
      for (int k = 0; k <= order; ++k) changes[j][k] -= weights[j][k];
    }
  }

  std::vector<Real> radii;
  Real limit = 0;  ///< of the radial coordinate
  std::vector<Real> x;
  std::vector<std::vector<Real>> weights,
      changes;  ///< [node][term]; the second is what leaving out the two outermost changes
};

}  // namespace teuksep::detail
