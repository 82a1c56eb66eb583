// Solves a CoupledProblem. Without the coupling in l, each l is a block-tridiagonal system over the pieces, which is
// solved directly. That preconditions GMRES, in double. Residuals in Real then refine the solution.
#pragma once

#include <Eigen/Jacobi>
#include <Eigen/LU>

#include "teuksep/core/parallel.hpp"
#include "teuksep/self_force/coupled/collocation.hpp"

namespace teuksep::detail {

/// The equations of the unknowns of one l among themselves. Elimination runs outwards over the pieces.
template <int = vector_bytes>
class UncoupledBlock {
  using System = Collocation<double>;

 public:
  UncoupledBlock(const System& system, int first, int count) : system_(system), first_(first), count_(count) {
    const int terms = system.terms;
    for (std::size_t k = 0; k < system.pieces.size(); ++k) {
      const System::Piece& piece = system.pieces[k];
      Eigen::MatrixXd matrix = equations(piece);
      Step& step = steps_.emplace_back();
      if (k > 0) {
        step.from_inside = across(k, true);
        const Eigen::MatrixXd through = step.from_inside * steps_[k - 1].response;
        for (int row = 0; row < count; ++row) {
          matrix.row(row * terms + piece.points).segment(row * terms, terms) = at_edge(k, 0, 1);
          for (int column = 0; column < count; ++column)
            matrix.row(row * terms + piece.points).segment(column * terms, terms) +=
                through(row, column) * at_edge(k, 0, 0);
        }
      }
      const bool is_last = k + 1 == system.pieces.size();
      if (!is_last) matrix(Eigen::seqN(terms - 1, count, terms), Eigen::seqN(0, matrix.cols())) = -across(k + 1, false);
      step.scales = matrix.cwiseAbs().rowwise().maxCoeff().cwiseInverse();
      step.lu.compute(step.scales.asDiagonal() * matrix);
      step.response.setZero(count * terms, count);
      for (int row = 0; row < count && !is_last; ++row)
        step.response.col(row) = step.solve(Eigen::VectorXd::Unit(count * terms, row * terms + terms - 1));
    }
  }

  /// Replaces its rows of x by the solution for them.
  void solve(Eigen::VectorXd& x) const {
    const int terms = system_.terms;
    const auto own = [&](std::size_t k) { return x.segment(system_.place(k, first_), count_ * terms); };
    for (std::size_t k = 0; k < steps_.size(); ++k) {
      Eigen::VectorXd b = own(k);
      if (k > 0) b(Eigen::seqN(system_.pieces[k].points, count_, terms)) += steps_[k].from_inside * own(k - 1);
      own(k) = steps_[k].solve(b);
    }
    for (std::size_t k = steps_.size() - 1; k > 0; --k) {
      const Eigen::Map<const Eigen::MatrixXd> series(own(k).data(), terms, count_);
      own(k - 1) -= steps_[k - 1].response * (at_edge(k, 0, 0) * series).transpose();
    }
  }

 private:
  struct Step {
    Eigen::VectorXd scales;  // of the rows
    Eigen::PartialPivLU<Eigen::MatrixXd> lu;
    Eigen::MatrixXd from_inside;  // the slopes that the piece before gives this one
    Eigen::MatrixXd response;     // to the rows of the values at the outer edge

    [[nodiscard]] Eigen::VectorXd solve(const Eigen::VectorXd& b) const { return lu.solve(scales.cwiseProduct(b)); }
  };

  [[nodiscard]] Eigen::Map<const Eigen::RowVectorXd> at_edge(std::size_t piece, int end, int derivative) const {
    return {system_.pieces[piece].ends[end][derivative].data(), system_.terms};
  }

  /// From the coefficients of the piece before this one to the slopes or the values at their edge.
  [[nodiscard]] Eigen::MatrixXd across(std::size_t piece, bool is_slope) const {
    Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(count_, count_ * system_.terms);
    for (const System::Turn& x : system_.turns(piece))
      if (holds(x.row))
        matrix.row(x.row - first_).segment((x.column - first_) * system_.terms, system_.terms) =
            x.same * at_edge(piece - 1, 1, is_slope ? 1 : 0) +
            (is_slope ? x.value_to_slope : 0) * at_edge(piece - 1, 1, 0);
    return matrix;
  }

  [[nodiscard]] Eigen::MatrixXd equations(const System::Piece& piece) const {
    constexpr int width = Lanes<double>::width;
    const int terms = system_.terms;
    const int packs = system_.packs;
    std::vector<Pack<double>> factors(count_ * count_ * 3 * packs);  // [row][column][derivative][pack]
    for (const System::Entry& x : system_.entries[piece.side])
      for (int pack = 0; pack < packs && holds(x.row) && holds(x.column); ++pack)
        factors[(((x.row - first_) * count_ + x.column - first_) * 3 + x.derivative) * packs + pack] +=
            x.value * pack_power<double>(piece.r[pack], x.power);
    Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(count_ * terms, count_ * terms);
    for (int pair = 0; pair < count_ * count_; ++pair) {
      for (int n = 0; n < terms * packs; ++n) {
        Pack<double> sum{};
        for (int k = 0; k < 3; ++k) sum += factors[(pair * 3 + k) * packs + n % packs] * piece.basis[k][n];
        for (int lane = 0, point = n % packs * width; lane < width && point < piece.points; ++lane, ++point)
          matrix(pair / count_ * terms + point, pair % count_ * terms + n / packs) = Lanes<double>::get(sum, lane);
      }
    }
    return matrix;
  }

  [[nodiscard]] bool holds(int unknown) const { return unknown >= first_ && unknown < first_ + count_; }

  const System& system_;
  int first_, count_;
  std::vector<Step> steps_;
};

/// The x of a Krylov space with the least |b - A x|, once that is below the tolerance or the space has its limit.
template <std::invocable<const Eigen::VectorXd&> Operator>
Eigen::VectorXd gmres(const Operator& apply, const Eigen::VectorXd& b, double tolerance) {
  constexpr int limit = 200;
  std::vector<Eigen::VectorXd> basis{b.normalized()};
  std::vector<Eigen::JacobiRotation<double>> turns;
  Eigen::MatrixXd triangle = Eigen::MatrixXd::Zero(limit + 1, limit);
  Eigen::VectorXd rest = b.norm() * Eigen::VectorXd::Unit(limit + 1, 0);
  int count = 0;
  for (; count < limit && std::abs(rest[count]) > tolerance; ++count) {
    Eigen::VectorXd next = apply(basis.back());
    auto column = triangle.col(count);
    for (int k = 0; k <= count; ++k) next -= (column[k] = basis[k].dot(next)) * basis[k];
    column[count + 1] = next.norm();
    basis.emplace_back(next.normalized());
    for (int k = 0; k < count; ++k) column.applyOnTheLeft(k, k + 1, turns[k].adjoint());
    turns.emplace_back().makeGivens(column[count], column[count + 1]);
    column.applyOnTheLeft(count, count + 1, turns.back().adjoint());
    rest.applyOnTheLeft(count, count + 1, turns.back().adjoint());
  }
  const Eigen::VectorXd weights =
      triangle.topLeftCorner(count, count).triangularView<Eigen::Upper>().solve(rest.head(count));
  Eigen::VectorXd x = Eigen::VectorXd::Zero(b.size());
  for (int k = 0; k < count; ++k) x += weights[k] * basis[k];
  return x;
}

template <class Real, int = vector_bytes>
class CoupledSolution {
 public:
  /// `between_steps` may throw, to end the work.
  CoupledSolution(
      CoupledProblem<Real> own, double tolerance, const std::function<void()>& between_steps = [] {})
      : problem(std::move(own)) {
    constexpr double most_gain = 1e-11;  // of one solution in double
    const Collocation<Real> exact(problem);
    const Collocation<double> rough(problem);
    std::vector<UncoupledBlock<>> blocks;
    for (int first = 0, last = 0; first < rough.unknowns; first = last) {
      while (last < rough.unknowns && problem.unknowns[last].l == problem.unknowns[first].l) ++last;
      blocks.emplace_back(rough, first, last - first);
      between_steps();
    }
    const auto uncoupled = [&](Eigen::VectorXd x) {
      for (const UncoupledBlock<>& block : blocks) block.solve(x);
      return x;
    };
    const auto apply = [&](const Eigen::VectorXd& x) {
      between_steps();
      Eigen::VectorXd y(x.size());
      rough.apply(x.data(), y.data());
      return uncoupled(std::move(y));
    };
    const std::vector<Real> b = exact.right_side(problem);
    std::vector<Real> reached(b.size());
    coefficients_.resize(b.size());
    for (double size = 0, last = std::numeric_limits<double>::infinity();;
         exact.apply(coefficients_.data(), reached.data())) {
      Eigen::VectorXd residual(b.size());
      for (int k = 0; k < residual.size(); ++k) residual[k] = static_cast<double>(b[k] - reached[k]);
      residual = uncoupled(std::move(residual));
      size = std::max(size, residual.norm());
      error = size == 0 ? 0 : residual.norm() / size;
      if (!(error > tolerance && error < last / 2)) break;
      last = error;
      const Eigen::VectorXd change = gmres(apply, residual, size * std::max(most_gain * error, tolerance / 2));
      for (int k = 0; k < change.size(); ++k) coefficients_[k] += change[k];
    }
  }

  /// [r-derivative][field][l - m], up to this order, which is at most 2.
  [[nodiscard]] std::vector<std::vector<std::vector<Split<Real>>>> at(std::size_t piece, const Real& r,
                                                                      int order) const {
    const int side = problem.side_of(piece);
    const ChebyshevPiece<Real> shape(problem.edges[piece], problem.edges[piece + 1], side == 1);
    const std::array<std::vector<Real>, 3> basis = shape.basis(shape.variable(r), problem.points);
    std::vector fields(order + 1, std::vector(problem.fields, std::vector<Split<Real>>(problem.degrees.count())));
    auto series = coefficients_.begin() + piece * problem.unknowns.size() * problem.points;
    for (const auto& x : problem.unknowns) {
      for (int k = 0; k <= order; ++k) {
        Real term = problem.weight(x, side) * integer_power(r, x.powers[side]) *
                    std::inner_product(basis[k].begin(), basis[k].end(), series, Real(0));
        for (int j = 0; k + j <= order; term *= (x.powers[side] - j++) / r)
          for (const auto& share : x.shares)
            fields[k + j][share.field][x.l - problem.degrees.m].add_product(Real(term * binomial(k + j, j)),
                                                                            share.factor);
      }
      series += problem.points;
    }
    return fields;
  }

  CoupledProblem<Real> problem;
  double error = 0;  ///< of the linear system, relative

 private:
  std::vector<Real> coefficients_;
};

}  // namespace teuksep::detail
