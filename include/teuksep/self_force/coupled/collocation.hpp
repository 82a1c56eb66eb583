// A CoupledProblem as a linear system for Chebyshev coefficients, which are ordered [piece][unknown][n].
//
// An unknown has as many rows in a piece as coefficients. The first hold its equation at Gauss points. The next matches
// its slope at the inner edge, and the last its value at the outer edge. The two end pieces have one more point
// instead.
#pragma once

#include <numeric>

#include "teuksep/self_force/coupled/problem.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class Collocation {
  static constexpr int width = Lanes<Real>::width;

 public:
  /// value r^power times a derivative of the series of the unknown `column`.
  struct Entry {
    int row, power, column, derivative;
    Real value;
  };
  /// What the series of `column` inside the join is worth to the value and the slope of `row` outside.
  struct Turn {
    int row, column;
    Real same, value_to_slope;
  };
  struct Piece {
    int side, points;
    std::vector<Pack<Real>> r;
    std::array<std::vector<Pack<Real>>, 3> basis;               ///< [derivative][n][pack]
    std::array<std::array<std::vector<Real>, 2>, 2> ends = {};  ///< [inner or outer][derivative][n]
  };

  template <class Given>
  explicit Collocation(const CoupledProblem<Given>& problem)
      : unknowns(static_cast<int>(problem.unknowns.size())),
        terms(problem.points),
        packs((terms + width - 1) / width),
        join(problem.join) {
    for (int side = 0; side < 2; ++side) add_entries(problem, side);
    for (std::size_t k = 0; k < problem.pieces(); ++k) add_piece(problem, k);
    const Given& r = problem.edges[join];
    for (int row = 0; row < unknowns; ++row) {
      const auto& x = problem.unknowns[row];
      const auto turn = problem.junction(x.shares[0].field, x.l).turn;
      for (int column = 0; column < unknowns; ++column) {
        const auto& y = problem.unknowns[column];
        if (y.l != x.l || y.shares[0].field != x.shares[0].field) continue;
        const Given same = x.part_of(turn[0] * y.shares[0].factor);
        turns_.push_back(
            {row, column, static_cast<Real>(same),
             static_cast<Real>(x.part_of(turn[1] * y.shares[0].factor) + same * (x.powers[0] - x.powers[1]) / r)});
      }
      plain_.push_back({row, row, 1, 0});
    }
  }

  [[nodiscard]] std::size_t size() const { return pieces.size() * unknowns * terms; }
  [[nodiscard]] std::size_t place(std::size_t piece, int unknown) const { return (piece * unknowns + unknown) * terms; }
  /// At the inner edge of a piece.
  [[nodiscard]] const std::vector<Turn>& turns(std::size_t piece) const { return piece == join ? turns_ : plain_; }

  /// The jumps and the extended source.
  [[nodiscard]] std::vector<Real> right_side(const CoupledProblem<Real>& problem) const {
    std::vector<Real> b(size());
    const Real& r = problem.edges[join];
    for (int row = 0; row < unknowns; ++row) {
      const auto& x = problem.unknowns[row];
      const auto jump = problem.junction(x.shares[0].field, x.l).jump;
      const Real scale = integer_power(r, -x.powers[0]);
      b[place(join - 1, row) + terms - 1] = scale * x.part_of(jump[0]);
      b[place(join, row) + pieces[join].points] = scale * (x.part_of(jump[1]) - x.powers[1] * x.part_of(jump[0]) / r);
    }
    for (std::size_t piece = 0; piece < pieces.size() && problem.given; ++piece)
      for (int point = 0; point < pieces[piece].points; ++point) add_source(problem, piece, point, b);
    return b;
  }

  void apply(const Real* x, Real* y) const {
    std::fill(y, y + size(), Real(0));
    for (std::size_t k = 0; k < pieces.size(); ++k) {
      apply_equations(pieces[k], x + place(k, 0), y + place(k, 0));
      if (k == 0) continue;
      const auto at_edge = [&](std::size_t piece, int unknown, int derivative) {
        const std::vector<Real>& end = pieces[piece].ends[piece == k ? 0 : 1][derivative];
        return std::inner_product(end.begin(), end.end(), x + place(piece, unknown), Real(0));
      };
      const auto value_row = [&](int row) -> Real& { return y[place(k - 1, row) + terms - 1]; };
      const auto slope_row = [&](int row) -> Real& { return y[place(k, row) + pieces[k].points]; };
      for (int row = 0; row < unknowns; ++row) value_row(row) = at_edge(k, row, 0), slope_row(row) = at_edge(k, row, 1);
      for (const Turn& turn : turns(k)) {
        const Real value = at_edge(k - 1, turn.column, 0);
        value_row(turn.row) -= turn.same * value;
        slope_row(turn.row) -= turn.same * at_edge(k - 1, turn.column, 1) + turn.value_to_slope * value;
      }
    }
  }

  int unknowns, terms, packs;
  std::size_t join;
  std::array<std::vector<Entry>, 2> entries;  ///< of each side, by row and power
  std::vector<Piece> pieces;

 private:
  /// Leibniz's rule takes the power of r of each unknown into the entries.
  template <class Given>
  void add_entries(const CoupledProblem<Given>& problem, int side) {
    std::map<std::array<int, 2>, std::vector<std::pair<int, Split<Given>>>> holders;  // of each field and l
    for (int k = 0; k < unknowns; ++k)
      for (const auto& share : problem.unknowns[k].shares)
        holders[{share.field, problem.unknowns[k].l}].emplace_back(
            k, share.factor.times(problem.weight(problem.unknowns[k], side)));
    for (int row = 0; row < unknowns; ++row) {
      const auto& x = problem.unknowns[row];
      std::map<std::array<int, 3>, Given> sums;
      for (const auto& [key, values] : problem.equations[side]) {
        if (key.row != x.shares[0].field) continue;
        require_range("the order of a coupled equation", key.column < problem.fields ? key.derivative : 0, 0, 2);
        const auto* columns = value_at(holders, {key.column, x.l + key.offset});
        for (std::size_t k = 0; columns != nullptr && k < columns->size(); ++k) {
          const int column = (*columns)[k].first;
          const int power = problem.unknowns[column].powers[side];
          Given value = x.part_of(values[x.l - problem.degrees.m] * (*columns)[k].second);
          for (int j = 0; j <= key.derivative && value != 0; value *= power - j++)
            sums[{key.power + power - j, column, key.derivative - j}] += value * binomial(key.derivative, j);
        }
      }
      for (const auto& [key, value] : sums)
        entries[side].push_back({row, key[0], key[1], key[2], static_cast<Real>(value)});
    }
  }

  template <class Given>
  void add_piece(const CoupledProblem<Given>& problem, std::size_t index) {
    const int side = problem.side_of(index);
    const ChebyshevPiece<Given> shape(problem.edges[index], problem.edges[index + 1], side == 1);
    const int points = terms - (index == 0 || index + 1 == problem.pieces() ? 1 : 2);
    const std::vector<Pack<Real>> room(terms * packs);
    Piece& piece = pieces.emplace_back(Piece{side, points, std::vector(packs, broadcast<Real>(1)), {room, room, room}});
    for (int point = 0; point < points; ++point) {
      const Given t = -cos(Given(pi<Given>() * (2 * point + 1) / (2 * points)));
      Lanes<Real>::set(piece.r[point / width], point % width, static_cast<Real>(shape.radius(t)));
      const std::array<std::vector<Given>, 3> basis = shape.basis(t, terms);
      for (int n = 0; n < 3 * terms; ++n)
        Lanes<Real>::set(piece.basis[n % 3][n / 3 * packs + point / width], point % width,
                         static_cast<Real>(basis[n % 3][n / 3]));
    }
    for (int end = 0; end < 2; ++end) {
      const std::array<std::vector<Given>, 3> basis = shape.basis(2 * end - 1, terms);
      for (int n = 0; n < 2 * terms; ++n) piece.ends[end][n % 2].push_back(static_cast<Real>(basis[n % 2][n / 2]));
    }
  }

  void add_source(const CoupledProblem<Real>& problem, std::size_t piece, int point, std::vector<Real>& b) const {
    const Real r = Lanes<Real>::get(pieces[piece].r[point / width], point % width);
    for (const auto& [key, values] : problem.equations[pieces[piece].side]) {
      if (key.column < problem.fields) continue;
      const std::vector<Split<Real>> modes = problem.given(pieces[piece].side, key.column, key.derivative, r);
      for (int row = 0; row < unknowns; ++row) {
        const auto& x = problem.unknowns[row];
        const int own = x.l - problem.degrees.m;
        if (key.row == x.shares[0].field && own + key.offset >= 0 && own + key.offset < std::ssize(modes))
          b[place(piece, row) + point] -=
              integer_power(r, key.power) * x.part_of(values[own] * modes[own + key.offset]);
      }
    }
  }

  void apply_equations(const Piece& piece, const Real* x, Real* y) const {
    std::vector<Pack<Real>> values(3 * unknowns * packs);
    for (int k = 0; k < 3 * unknowns; ++k)
      for (int n = 0; n < terms; ++n)
        for (int pack = 0; pack < packs; ++pack)
          values[k * packs + pack] += x[k / 3 * terms + n] * piece.basis[k % 3][n * packs + pack];
    const std::vector<Entry>& all = entries[piece.side];
    std::vector<Pack<Real>> sums(unknowns * packs);
    for (auto first = all.begin(), last = first; first != all.end(); first = last) {
      last = std::find_if(first, all.end(),
                          [&](const Entry& e) { return e.row != first->row || e.power != first->power; });
      for (int pack = 0; pack < packs; ++pack) {
        Pack<Real> sum{};
        for (auto e = first; e != last; ++e) sum += e->value * values[(3 * e->column + e->derivative) * packs + pack];
        sums[first->row * packs + pack] += sum * pack_power<Real>(piece.r[pack], first->power);
      }
    }
    for (int row = 0; row < unknowns; ++row)
      for (int point = 0; point < piece.points; ++point)
        y[row * terms + point] = Lanes<Real>::get(sums[row * packs + point / width], point % width);
  }

  std::vector<Turn> turns_, plain_;
};

}  // namespace teuksep::detail
