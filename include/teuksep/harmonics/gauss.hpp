// Gauss-Legendre nodes in cos(theta), for a number of nodes that is known only at run time.
#pragma once

#include <numbers>
#include <vector>

#include "teuksep/core/real.hpp"

namespace teuksep::detail {

template <class Real>
struct GaussNode {
  Real cos, sin, cos_half, sin_half;
  Real weight;  ///< includes the 2 pi of the integral over phi

  [[nodiscard]] Real theta() const {
    using std::atan2;
    return atan2(sin, cos);
  }
};

/// Exact for polynomials in cos(theta) of degree below 2 count. Newton's method runs on y = 1 - cos(theta), so that
/// the nodes and weights next to a pole keep their relative accuracy.
template <class Real>
std::vector<GaussNode<Real>> gauss_nodes(int count) {
  std::vector<GaussNode<Real>> nodes(count);
  for (int k = 0; 2 * k < count; ++k) {
    Real y = 1 - std::cos(std::numbers::pi * (k + 0.75) / (count + 0.5));
    Real slope = 0;
    for (int settled = 0, iteration = 0; settled < 2; ++iteration) {
      require<NotConverged>(iteration < 50, "Gauss node ", k, " of ", count, " did not converge");
      Real value = 1;
      Real difference = 0;
      for (int l = 0; l < count; ++l) {
        difference = (l * difference - (2 * l + 1) * y * value) / (l + 1);
        value += difference;
      }
      slope = count * (y * value - difference) / (y * (2 - y));
      const Real step = value / slope;
      y += step;
      if (step * step * count < epsilon<Real>() * y * y) ++settled;
    }
    const Real sine = sqrt(Real(y * (2 - y)));
    const Real weight = 4 * pi<Real>() / (y * (2 - y) * slope * slope);
    nodes[k] = {1 - y, sine, sqrt(Real(1 - y / 2)), sqrt(Real(y / 2)), weight};
    nodes[count - 1 - k] = {y - 1, sine, nodes[k].sin_half, nodes[k].cos_half, weight};
  }
  return nodes;
}

}  // namespace teuksep::detail
