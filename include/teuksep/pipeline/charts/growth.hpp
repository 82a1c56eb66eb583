// How fast a source can grow at large r.
#pragma once

#include "teuksep/pipeline/chart.hpp"
#include "teuksep/pipeline/lowering/lowering.hpp"

namespace teuksep::detail {

/// The highest power of r in any term of a program, for scaled inputs that are smooth in 1 / r.
template <class Real>
class Growth {
 public:
  Growth(const Program& program, const LocalChart<Real>& chart) : program_(program), chart_(chart) {}

  int of(const ExactForm& form) {
    int most = none;
    for (const ExactPiece& piece : form.pieces) {
      for (const auto& scalar : piece.scalars)
        require(program_.scalars[scalar.first].first.role == Symbol::Role::constant, "the radial function ",
                program_.scalars[scalar.first].first.name, " has no known limit at null infinity: make it a field");
      int degree = 0;
      for (const auto& term : piece.numerator.terms()) degree = std::max(degree, term.first[Scalar::radius]);
      most = std::max(most, degree + 2 * piece.delta - piece.zeta - piece.zeta_bar + of(piece.atom, piece.d_r));
    }
    return most;
  }

 private:
  static constexpr int none = -100000;

  int of(int index, int derivative) {
    const Atom& atom = program_.atoms[index];
    if (atom.kind == Atom::Kind::one) return 0;
    if (atom.kind == Atom::Kind::input) return -chart_.r_power(atom.field.name) - derivative;
    int most = none;
    for (const auto& product : atom.pairings[derivative])
      most = std::max(most, of_factor(product.first.first) + of_factor(product.first.second));
    return most;
  }

  int of_factor(int factor) {
    return known_.contains(factor) ? known_.at(factor)
                                   : known_.try_emplace(factor, of(program_.factors[factor])).first->second;
  }

  const Program& program_;
  const LocalChart<Real>& chart_;
  std::map<int, int> known_;
};

}  // namespace teuksep::detail
