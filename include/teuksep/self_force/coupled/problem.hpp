// Coupled radial equations at one (m, omega): a linear GHP operator on some fields vanishes, but for jumps at one
// radius. An extended source is a further input of the operator, whose modes are given.
//
// The unknowns are real functions of r, so that a symmetry which ties fields together also shortens the system. There
// is no boundary condition: the solution is the one that is smooth at r+ and, over a power of r, in 1 / r at infinity.
#pragma once

#include <functional>

#include "teuksep/self_force/modes/diagonals.hpp"

namespace teuksep::detail {

template <class Real>
struct CoupledProblem {
  /// It adds to the harmonic l of some fields, each time with a factor of modulus one. Its equation is the real part of
  /// that harmonic of the output with the number of the first field, over the factor.
  struct Unknown {
    struct Share {
      int field;
      Split<Real> factor;
    };

    int l;
    std::vector<Share> shares;
    std::array<int, 2> powers;  ///< of r that it goes as, inside and outside

    [[nodiscard]] Real part_of(const Split<Real>& z) const { return (shares[0].factor.conjugate() * z).re; }
  };

  /// Outside, a field is turn[0] f + jump[0], and its slope turn[0] f' + turn[1] f + jump[1], with f from inside.
  struct Junction {
    std::array<Split<Real>, 2> jump;
    std::array<Split<Real>, 2> turn = {{{1, 0}, {0, 0}}};
  };

  Degrees degrees;
  std::array<Diagonals<Real>, 2> equations;  ///< inside and outside
  int fields;                                ///< the inputs after these are given
  std::vector<Unknown> unknowns;             ///< by rising l
  std::function<Junction(int field, int l)> junction;
  std::vector<Real> edges;  ///< of the pieces, from r+ to infinity
  std::size_t join;         ///< the edge of the jumps
  int points;               ///< Chebyshev coefficients in a piece
  /// The r-derivatives of a given input, by l - m, in the frame of that side of the join.
  std::function<std::vector<Split<Real>>(int side, int input, int derivative, const Real& r)> given = {};

  [[nodiscard]] std::size_t pieces() const { return edges.size() - 1; }
  [[nodiscard]] int side_of(std::size_t piece) const { return piece < join ? 0 : 1; }

  /// An unknown is this times r^power times a Chebyshev series. The two weights agree at the join.
  [[nodiscard]] Real weight(const Unknown& x, int side) const {
    return integer_power(edges[join], x.powers[0] - x.powers[side]);
  }
};

/// The variable of a Chebyshev series is t = (r - centre) / step, or outside the join (1 / r - centre) / step. It is -1
/// at the inner edge.
template <class Real>
struct ChebyshevPiece {
  ChebyshevPiece(const Real& inner, const Real& outer, bool is_in_inverse) : is_in_inverse(is_in_inverse) {
    const Real first = is_in_inverse ? Real(1 / inner) : inner;
    const Real last = !is_in_inverse ? outer : is_finite(outer) ? Real(1 / outer) : Real(0);
    centre = (last + first) / 2;
    step = (last - first) / 2;
  }

  [[nodiscard]] Real radius(const Real& t) const {
    return is_in_inverse ? Real(1 / (centre + step * t)) : Real(centre + step * t);
  }
  [[nodiscard]] Real variable(const Real& r) const { return ((is_in_inverse ? Real(1 / r) : r) - centre) / step; }

  /// [r-derivative][n] of T_n, up to the second.
  [[nodiscard]] std::array<std::vector<Real>, 3> basis(const Real& t, int count) const {
    std::array<std::vector<Real>, 3> d{{{Real(1), t}, {Real(0), Real(1)}, {Real(0), Real(0)}}};
    for (int n = 2; n < count; ++n)
      for (int k = 0; k < 3; ++k)
        d[k].push_back(2 * t * d[k][n - 1] - d[k][n - 2] + (k > 0 ? Real(2 * k * d[k - 1][n - 1]) : Real(0)));
    const Real x = centre + step * t;
    const Real slope = is_in_inverse ? Real(-x * x / step) : Real(1 / step);
    const Real bend = is_in_inverse ? Real(-2 * x * slope) : Real(0);
    for (int n = 0; n < count; ++n) {
      d[2][n] = d[2][n] * slope * slope + d[1][n] * bend;
      d[1][n] *= slope;
    }
    return d;
  }

  bool is_in_inverse;
  Real centre, step;
};

/// Edges for static fields, and the number of the one at the orbit. Pieces are short next to it, where r^l changes
/// fastest, and then a share of the distance to the nearest singularity. The far ones are there for logarithms.
template <class Real>
std::pair<std::vector<Real>, std::size_t> static_edges(const Kerr<Real>& kerr, const Real& orbit, int l,
                                                       double digits) {
  const double shortest = std::min(0.5, 14.0 / l);  // as a logarithm
  const auto length = [&](int k, double longest) { return std::min(longest, shortest * std::pow(1.5, k)); };
  const Real& inner = kerr.inner_horizon();
  const Real& outer = kerr.outer_horizon();
  std::vector<Real> edges{orbit};
  for (int k = 0; edges.back() > outer; ++k) {
    const double left = std::log(static_cast<double>((edges.back() - inner) / (outer - inner)));
    const double step = length(k, 0.8);
    edges.push_back(left <= step ? outer : Real(inner + (edges.back() - inner) * std::exp(-std::min(step, left / 2))));
  }
  std::reverse(edges.begin(), edges.end());
  const std::size_t join = edges.size() - 1;
  for (int k = 0; edges.back() < orbit * std::pow(10, digits / 4); ++k) {
    const double decades = std::log10(static_cast<double>(edges.back() / orbit));
    edges.push_back(outer + (edges.back() - outer) * std::exp(length(k, 0.9 + 6 * decades / digits)));
  }
  edges.push_back(std::numeric_limits<Real>::infinity());
  return {edges, join};
}

}  // namespace teuksep::detail
