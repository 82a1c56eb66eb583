// Joins the solutions of the pieces. Regularity at the horizon is a linear condition on f and its slope, which is
// carried outwards from piece to piece, and regularity at infinity is carried inwards. In each piece the two conditions
// then pick the solution. That is the Green's function, so each piece keeps its digits however small the solution is
// there.
#pragma once

#include "teuksep/radial/sourced/piece_solver.hpp"

namespace teuksep::detail {

template <class Real>
using Pair = std::array<Split<Real>, 2>;

template <class Real>
Split<Real> dot(const Pair<Real>& x, const Pair<Real>& y) {
  return x[0] * y[0] + x[1] * y[1];
}
template <class Real>
Split<Real> cross(const Pair<Real>& x, const Pair<Real>& y) {
  return x[0] * y[1] - x[1] * y[0];
}

/// Where two pieces meet, (f, df/dx) outside is {{ratio, 0}, {slope, ratio}} times that inside, plus the jump.
template <class Real>
struct Interface {
  Split<Real> ratio{1}, slope = {};
  Pair<Real> jump = {};
};

template <class Real>
class Matching {
  using Z = Split<Real>;

 public:
  /// Takes one source of each piece. Jumps belong to source 0.
  Matching(const std::vector<const PieceSolutions<Real>*>& pieces, const std::vector<Interface<Real>>& interfaces,
           int source)
      : pieces_(pieces),
        source_(source),
        conditions_{std::vector<Condition>(pieces.size()), std::vector<Condition>(pieces.size())} {
    const int last = static_cast<int>(pieces.size()) - 1;
    for (int k = 0; k < last; ++k) {
      const Interface<Real>& x = interfaces[k];
      const Condition inside = carried(k, 1);
      const Pair<Real> row{inside.row[0] - inside.row[1] * x.slope * x.ratio.inverse(), inside.row[1]};
      conditions_[0][k + 1] = {row, inside.value * x.ratio + (source == 0 ? dot(row, x.jump) : Z{})};
    }
    for (int k = last; k > 0; --k) {
      const Interface<Real>& x = interfaces[k - 1];
      const Condition outside = carried(k, 0);
      conditions_[1][k - 1] = {{outside.row[0] * x.ratio + outside.row[1] * x.slope, outside.row[1] * x.ratio},
                               outside.value - (source == 0 ? dot(outside.row, x.jump) : Z{})};
    }
  }

  /// The Wronskian of R_in and R_up over the size of its terms, at the outer end of a piece.
  [[nodiscard]] Real independence(int k) const {
    const Pair<Real> in = carried(k, 1).row;
    const Pair<Real>& up = conditions_[1][k].row;
    return sqrt(Real(cross(in, up).norm() / ((in[0] * up[1]).norm() + (in[1] * up[0]).norm())));
  }

  [[nodiscard]] PieceFunction<Real> solution(int k) const {
    const PieceSolutions<Real>& piece = *pieces_[k];
    Pair<Real> weights;
    if (piece.homogeneous.size() == 1) {
      const Condition only = on_weights(k, k == 0 ? 1 : 0);
      weights[0] = only.value * only.row[0].inverse();
    } else {
      const Condition in = on_weights(k, 0);
      const Condition up = on_weights(k, 1);
      const Z scale = cross(in.row, up.row).inverse();
      weights = {(in.value * up.row[1] - up.value * in.row[1]) * scale,
                 (up.value * in.row[0] - in.value * up.row[0]) * scale};
    }
    std::vector<Z> unknowns = piece.particular[source_].unknowns;
    for (std::size_t j = 0; j < piece.homogeneous.size(); ++j)
      for (std::size_t n = 0; n < unknowns.size(); ++n)
        unknowns[n].add_product(weights[j], piece.homogeneous[j].unknowns[n]);
    return piece_function(unknowns);
  }

 private:
  /// row . (f, df/dx) = value.
  struct Condition {
    Pair<Real> row;
    Z value;

    [[nodiscard]] Condition normalised() const {
      const Real scale = 1 / (abs(row[0].re) + abs(row[0].im) + abs(row[1].re) + abs(row[1].im));
      return {{row[0].times(scale), row[1].times(scale)}, value.times(scale)};
    }
  };

  /// The condition at one end of a piece, as one on the weights of its homogeneous solutions.
  [[nodiscard]] Condition on_weights(int k, int side) const {
    const PieceSolutions<Real>& piece = *pieces_[k];
    const Condition& given = conditions_[side][k];
    Condition result{{}, given.value - dot(given.row, piece.particular[source_].ends[side])};
    for (std::size_t j = 0; j < piece.homogeneous.size(); ++j)
      result.row[j] = dot(given.row, piece.homogeneous[j].ends[side]);
    return result.normalised();
  }

  /// The condition that a piece and all behind it leave at this end.
  [[nodiscard]] Condition carried(int k, int side) const {
    const PieceSolutions<Real>& piece = *pieces_[k];
    Pair<Real> line = piece.homogeneous[0].ends[side];
    if (k > 0 && side == 1 &&
        piece.homogeneous.size() == 1) {  // between pieces with no ingoing wave, f alone is matched
      const Condition behind = on_weights(k, 0);
      return {{Z{1}, Z{}}, piece.particular[source_].ends[1][0] + line[0] * behind.value * behind.row[0].inverse()};
    }
    Z value;
    if (piece.homogeneous.size() == 2) {
      const Condition behind = on_weights(k, 1 - side);
      const Pair<Real>& other = piece.homogeneous[1].ends[side];
      value = behind.value * cross(line, other);
      for (int n = 0; n < 2; ++n) line[n] = behind.row[1] * line[n] - behind.row[0] * other[n];
    }
    const Pair<Real> row{-line[1], line[0]};
    return Condition{row, value + dot(row, piece.particular[source_].ends[side])}.normalised();
  }

  const std::vector<const PieceSolutions<Real>*>& pieces_;
  int source_;
  // At the inner ends, from the horizon; at the outer ends, from infinity.
  std::array<std::vector<Condition>, 2> conditions_;
};

}  // namespace teuksep::detail
