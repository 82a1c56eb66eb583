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
    for (int j = 0; j < count; ++j) limit += lagrange(inverses, j, 0, 0)[0] * x[j];
    if (chart.chart->coordinate.inverse_scale != 0) limit = 0;
    for (Real& own : x) own -= limit;
    for (int j = 1; j < count; ++j)
      require((x[j] - x[j - 1]) * x[0] < 0,
              "null infinity needs a radial coordinate that is smooth there, as 1 / r is");
    for (int j = 0; j < count; ++j) {
      weights.push_back(lagrange(x, j, order, 0));
      changes.push_back(lagrange(x, j, order, 1));
      for (int k = 0; k <= order; ++k) changes[j][k] -= weights[j][k];
    }
  }

  std::vector<Real> radii;
  Real limit = 0;  ///< of the radial coordinate
  std::vector<Real> x;
  std::vector<std::vector<Real>> weights,
      changes;  ///< [node][term]; the second is what leaving out the two outermost changes

 private:
  static std::vector<Real> lagrange(const std::vector<Real>& nodes, int j, int order, int left_out) {
    const int count = static_cast<int>(nodes.size());
    std::vector<Real> terms(order + 1);
    if (j < left_out || j >= count - left_out) return terms;
    terms[0] = 1;
    for (int i = left_out; i < count - left_out; ++i)
      for (int k = order; k >= 0 && i != j; --k)
        terms[k] = ((k > 0 ? terms[k - 1] : Real(0)) - nodes[i] * terms[k]) / (nodes[j] - nodes[i]);
    return terms;
  }
};

}  // namespace teuksep::detail
