// A linear form as a sum of a few fractions, for every group and radius:
//     f = zeta^p zetabar^q sum over fractions of zeta^-i zetabar^-j sum over operands of c(r, cos(theta)) v,
// where an operand v is an r-derivative of an atom after ladder operators and sines, and c is a polynomial.
#pragma once

#include "teuksep/pipeline/linear/polynomials.hpp"
#include "teuksep/pipeline/options.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class Fractions {
 public:
  struct Operand {
    std::vector<int> pieces;  ///< all that act on it
    int degree = 0;           ///< in cos(theta)
  };
  struct Fraction {
    RhoPowers powers;
    std::size_t begin, end;  ///< of its operands, which come by falling degree
  };

  Fractions(LinearForm<Real> given, const Real& a, const std::optional<Fourier>& fourier) : form(std::move(given)) {
    const RhoPowers poles = form.poles();
    pole_order = poles.first + poles.second;
    sigma_power = std::max(poles.first, poles.second);
    if (fourier) {
      const int least = std::exchange(sigma_power, fourier->sigma_power.value_or(sigma_power));
      require(sigma_power >= least, "the common power ", sigma_power, " of Sigma must be at least ", least,
              " for this source");
    }
    share_denominators(a, fourier.has_value());
    sort_operands();
  }

  LinearForm<Real> form;
  std::vector<Operand> operands;
  std::vector<Fraction> fractions;
  Polynomials<Real> polynomials;  ///< of the operands
  RhoPowers common;               ///< -p and -q
  int pole_order = 0;
  int sigma_power = 0;
  int degree = 0;

  [[nodiscard]] const PieceShape& shape(std::size_t operand) const { return form.pieces[operands[operand].pieces[0]]; }
  /// p + q.
  [[nodiscard]] int lift() const { return -common.first - common.second; }

 private:
  static Indices operand_of(const PieceShape& x) { return {x.atom, x.d_r, x.inner, x.outer, x.sines}; }

  /// A sweep of Horner's rule costs as much as one more degree on some ten operands. So if only a few lack one factor
  /// of the common denominator, they join the atoms that have it all.
  void join_neighbours(const RhoPowers& most, std::vector<RhoPowers>& of_atom) const {
    const auto is_near = [&](const RhoPowers& x) { return x.first + x.second + 1 == most.first + most.second; };
    std::map<Indices, int> near;
    for (const Piece<Real>& x : form.pieces)
      if (is_near(of_atom[x.atom])) number_in(near, operand_of(x));
    if (near.size() > 8 || index_in(of_atom, most) == of_atom.size()) return;
    for (RhoPowers& powers : of_atom) powers = is_near(powers) ? most : powers;
  }

  /// All pieces of an atom get one denominator; on the Fourier route, all pieces do.
  void share_denominators(const Real& a, bool by_series) {
    const auto raise = [](RhoPowers& powers, const Piece<Real>& x) {
      powers = {std::max(powers.first, x.zeta), std::max(powers.second, x.zeta_bar)};
    };
    RhoPowers most{-limits::exponent, -limits::exponent};
    for (const Piece<Real>& x : form.pieces) raise(most, x);
    if (!by_series && !form.pieces.empty()) common = {std::min(most.first, 0), std::min(most.second, 0)};
    std::vector<RhoPowers> of_atom;
    for (const Piece<Real>& x : form.pieces) {
      while (std::ssize(of_atom) <= x.atom) of_atom.push_back(common);
      raise(of_atom[x.atom], x);
    }
    join_neighbours(most, of_atom);
    for (Piece<Real>& x : form.pieces) {
      const RhoPowers powers = by_series ? RhoPowers{sigma_power, sigma_power} : of_atom[x.atom];
      x.widen(powers.first, powers.second, a);
      degree = std::max(degree, x.degree());
    }
  }

  void sort_operands() {
    std::map<Indices, Operand> distinct;
    for (std::size_t k = 0; k < form.pieces.size(); ++k) {
      const Piece<Real>& x = form.pieces[k];
      Operand& operand = distinct[operand_of(x)];
      operand.pieces.push_back(static_cast<int>(k));
      operand.degree = std::max(operand.degree, x.degree());
    }
    std::map<Indices, Operand> sorted;
    for (const auto& entry : distinct) {
      const Piece<Real>& x = form.pieces[entry.second.pieces[0]];
      const int order = static_cast<int>(sorted.size());
      sorted[{-x.zeta - x.zeta_bar, -x.zeta, -entry.second.degree, order}] = entry.second;
    }
    for (const auto& entry : sorted) {
      operands.push_back(entry.second);
      polynomials.add(form, entry.second.pieces, entry.second.degree);
      const PieceShape& x = shape(operands.size() - 1);
      if (fractions.empty() || fractions.back().powers != RhoPowers{x.zeta, x.zeta_bar})
        fractions.push_back({{x.zeta, x.zeta_bar}, operands.size() - 1, 0});
      fractions.back().end = operands.size();
    }
  }
};

}  // namespace teuksep::detail
