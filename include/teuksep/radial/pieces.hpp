// How the slice of the sourced equation is cut into pieces.
#pragma once

#include <array>
#include <functional>
#include <vector>

#include "teuksep/core/real.hpp"

namespace teuksep {

/// A radius at which a source is not smooth.
template <RealNumber Real>
struct Join {
  /// For a delta function in the source: R and dR/dr just outside, minus those just inside, in the frame of the source.
  using Jump = std::function<std::array<Complex<Real>, 2>(int l, int m, const Complex<Real>& omega)>;

  // A default member would be shorter, but g++ 12 crashes on a list of those.
  /// With no jump, R and dR/dr are continuous there.
  Join(const Real& r, Jump jump = nullptr) : r(r), jump(std::move(jump)) {}  // NOLINT(google-explicit-constructor)

  Real r;     ///< the radius
  Jump jump;  ///< it may be empty
};

/// How the sourced equation is cut along r.
template <RealNumber Real>
struct Pieces {
  std::vector<Join<Real>> joins = {};  ///< where the source is not smooth, and the edges of narrow features
  int points = 18 + std::numeric_limits<Real>::digits10;  ///< Chebyshev points in each piece
};

}  // namespace teuksep
