// The high derivatives of the far solution, between the radius where its recurrence fails and its series in 1 / r.
//
// They need a path from infinity (see `descend`), which is too long to take at each radius. So the zone is cut into
// pieces. The centre of each gets a path, and from there every derivative has a Taylor series from its own equation.
#pragma once

#include <mutex>

#include "teuksep/radial/homogeneous/integration.hpp"

namespace teuksep::detail {

/// For a real omega. A piece is made when it is first read, and its numbers do not depend on who read what before.
template <class Real>
class WavePieces {
  using Z = Split<Real>;

 public:
  /// Requires 2 r+ < r < far.radius().
  LocalSolution<Real> at(const RadialEquation<Real>& equation, const FarSeries<Real>& far, int side, const Real& r,
                         int count) {
    const std::lock_guard lock(mutex_);
    Piece& piece = piece_at(equation, far.radius(), r);
    if (std::ssize(piece.derivatives) < count) fill(piece, equation, far, side, count);
    LocalSolution<Real> g = piece.start;
    g.coefficients.resize(count);
    for (int k = 0; k < count; ++k) g.coefficients[k] = piece.derivatives[k].value(r);
    divide_by_factorials(g.coefficients);
    return g;
  }

 private:
  /// It reaches from centre - reach to centre + reach.
  struct Piece {
    Real centre, reach;
    LocalSolution<Real> start = {};  // for its exponent and its errors
    std::vector<LocalSeries<Real>> derivatives = {};
  };

  /// Only rounding excites the wave, so a piece may span several of its turns.
  Piece& piece_at(const RadialEquation<Real>& equation, const Real& far_radius, const Real& r) {
    const auto lies_above = [&](const Piece& x) { return x.centre - x.reach > r; };
    while (pieces_.empty() || lies_above(pieces_.back())) {
      const Real edge = pieces_.empty() ? far_radius : Real(pieces_.back().centre - pieces_.back().reach);
      const Real reach = 0.7 * equation.step({edge}, equation.at({edge}), 0.25);
      pieces_.push_back({edge - reach, reach});
    }
    return *std::partition_point(pieces_.begin(), pieces_.end(), lies_above);
  }

  static void fill(Piece& piece, const RadialEquation<Real>& equation, const FarSeries<Real>& far, int side,
                   int count) {
    const Descent<Real> path = descend(equation, far, piece.centre, count - 1, side);
    piece.start = {{}, path.exponent, path.error + 2, 0, path.growth};
    piece.derivatives.clear();
    std::vector<Z> terms;
    for (int k = 0; k < count; ++k) {
      terms = derivative_series(equation, {piece.centre}, {piece.reach}, k, path.states[k], std::move(terms));
      piece.derivatives.push_back({terms, piece.centre, piece.reach});
    }
  }

  std::mutex mutex_;
  std::vector<Piece> pieces_;  // from the far series inwards
};

}  // namespace teuksep::detail
