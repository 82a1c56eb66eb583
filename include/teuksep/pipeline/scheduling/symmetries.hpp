// What the symmetries of the inputs mean for a program.
//
// Real inputs come as atoms and their conjugates, so each atom at m < 0 follows from its partner at m > 0.
//
// An equatorial function is unchanged by f(theta) -> (-1)^s conj(f(pi - theta)). That map keeps products, derivatives
// and zeta, and changes the sign of i, of cos(theta), and of a sin(theta) that carries spin.
#pragma once

#include "teuksep/pipeline/inputs.hpp"
#include "teuksep/pipeline/lowering/lowering.hpp"

namespace teuksep::detail {

/// For each atom below the products, the one that is its conjugate. Empty if any has none.
template <class Real>
std::vector<int> conjugate_atoms(const Program& program, const InputData<Real>& data) {
  const auto find = [&](const Atom& own, const Symbol* field) {
    for (int k = 0; k < std::ssize(program.atoms) && field != nullptr; ++k) {
      const Atom& x = program.atoms[k];
      if (x.kind == Atom::Kind::input && x.field == *field && x.time_order == own.time_order &&
          x.powers == RhoPowers{own.powers.second, own.powers.first})
        return k;
    }
    return -1;
  };
  std::vector<int> partners;
  for (const Atom& atom : program.atoms) {
    const Symbol barred = atom.field.conjugated();
    const int partner = atom.kind == Atom::Kind::input ? find(atom, &barred) : static_cast<int>(partners.size());
    partners.push_back(partner >= 0 ? partner : find(atom, value_at(data.conjugates, atom.field)));
  }
  for (int k = 0; k < std::ssize(partners); ++k)
    if (partners[k] < 0 || partners[partners[k]] != k) return {};
  return partners;
}

/// An atom at m > 0 stands in for its partner at m < 0, so it needs the r-derivatives of both.
inline void share_orders(Program& program, const std::vector<int>& partners) {
  for (std::size_t k = 0; k < partners.size(); ++k) {
    Atom& atom = program.atoms[k];
    atom.own_order = atom.order;
    atom.order = std::max(atom.order, program.atoms[partners[k]].order);
  }
}

/// Whether a form makes an equatorial function of equatorial atoms.
inline bool keeps_equatorial_symmetry(const ExactForm& form) {
  for (const ExactPiece& piece : form.pieces)
    for (const auto& term : piece.numerator.terms())
      if ((piece.sines + term.first[Scalar::i] + term.first[Scalar::a_cos]) % 2 != 0) return false;
  return true;
}

/// Whether all factors are equatorial, and so all products.
template <class Real>
bool is_equatorial(const Program& program, const InputData<Real>& data) {
  for (const ExactForm& factor : program.factors) {
    if (!keeps_equatorial_symmetry(factor)) return false;
    for (const ExactPiece& piece : factor.pieces) {
      const Atom& atom = program.atoms[piece.atom];
      if (atom.kind == Atom::Kind::input && !data.is_equatorial(atom.field)) return false;
    }
  }
  return program.levels > 0 && !data.equatorial.empty();
}

}  // namespace teuksep::detail
