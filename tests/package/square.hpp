// The r-derivative of the square of f = sqrt(4 pi) r Y_00, which is 2 r.
#pragma once

#include <teuksep/teuksep.hpp>

namespace {

template <teuksep::RealNumber Real>
bool square_is_right() {
  const teuksep::ghp::Field<0, 0> f("f");
  teuksep::Inputs<Real> inputs;
  inputs.add(f, {}, [](auto r) { return std::sqrt(4 * std::numbers::pi) * r; });
  const std::vector<Real> radii{2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
  const auto modes = decompose_source(teuksep::ghp::thorn(f * f), teuksep::Kerr<Real>(1, 0.5), inputs, radii);
  for (std::size_t k = 0; k < radii.size(); ++k)
    if (!(abs(modes(k, 1, 1) - 2 * radii[k]) < 1e-12)) return false;
  return true;
}

}  // namespace
