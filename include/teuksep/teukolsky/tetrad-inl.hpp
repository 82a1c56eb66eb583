// The changes of the tetrad and of its spin coefficients, in index notation.
#pragma once

#include "teuksep/core/precompiled.hpp"
#include "teuksep/teukolsky/tetrad.hpp"

namespace teuksep::ghp {

TEUKSEP_FUNCTION Tensor<2> tetrad_change(const Tensor<2>& h, TetradChoice tetrad) {
  return Tensor<2>([&](const std::vector<int>& legs) {
    // In the order l, n, then m and mb alike, the later leg takes all of the change.
    const int lead = tetrad == TetradChoice::symmetric ? 0 : std::min(legs[0], 2) - std::min(legs[1], 2);
    return detail::graph::scaled(detail::Rational(lead > 0 ? -2 : lead == 0 ? -1 : 0) / 2, h.at(legs));
  });
}

TEUKSEP_FUNCTION SpinCoefficients spin_coefficient_changes(const Tensor<2>& h, TetradChoice tetrad) {
  using namespace leg;
  const Tensor<2> e = tetrad_change(h, tetrad);
  const Tensor<3> kerr([](const std::vector<int>& legs) { return detail::connection(legs[0], legs[1], legs[2]); });
  const Tensor<3> x("evw", nabla(e)("evw") + detail::connection_change(h)("wev") + e("ef") * kerr("fvw"));
  return {-x(l, l, m),
          -x(m, l, m),
          -x(mb, l, m),
          -x(n, l, m),
          -x(n, n, mb),
          -x(mb, n, mb),
          -x(m, n, mb),
          -x(l, n, mb),
          (x(l, m, mb) - x(l, l, n)) / 2,
          (x(m, m, mb) - x(m, l, n)) / 2,
          (x(n, mb, m) - x(n, n, l)) / 2,
          (x(mb, mb, m) - x(mb, n, l)) / 2};
}

}  // namespace teuksep::ghp
