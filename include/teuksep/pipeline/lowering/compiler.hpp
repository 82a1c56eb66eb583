// Turns a source into a Program. Only the atoms, derivatives and factors that the result depends on are kept.
#pragma once

#include "teuksep/ghp/transform.hpp"
#include "teuksep/pipeline/frame.hpp"
#include "teuksep/pipeline/lowering/common_denominator.hpp"
#include "teuksep/pipeline/lowering/staging.hpp"

namespace teuksep::detail {

class Compiler {
 public:
  Compiler(const PowersByField& powers, bool mirrored, Domain domain, Orders orders)
      : sign_(mirrored ? -1 : 1),
        domain_(domain),
        spheroidal_steps_(orders.spheroidal_steps && domain == Domain::frequency && orders.envelope == 0),
        at_points_(orders.at_points) {
    program_.powers = powers;
    program_.mirrored = mirrored;
    program_.envelope_order = orders.envelope;
  }

  /// The forms of a source and of its r-derivatives. All sources of one compiler share their atoms and factors.
  std::vector<ExactForm> lower(const Graph& source, int order) {
    const Weight weight = sign_ < 0 ? source->weight : Weight{};
    const Graph in_inputs = graph::with_leaves(sign_ < 0 ? graph::prime(source) : source, [&](const Graph& x) {
      return x->kind == Node::Kind::symbol && x->symbol->is_field() ? sum_of_inputs(*x->symbol) : x;
    });
    Form root = staging_.closed(graph::product({rho_powers(-weight.p, -weight.q), in_inputs}));
    std::vector<ExactForm> forms{pieces_of(root, in_inputs->weight.spin())};
    for (int k = 0; k < order; ++k) {
      root = staging_.calculus().derive(Derivative::thorn, root, {});
      forms.push_back(pieces_of(root, in_inputs->weight.spin()));
    }
    return forms;
  }

  /// The program, still without its root.
  Program take() { return std::move(program_); }

 private:
  /// rho^i rhobar^j, written with zeta so that it has no weight.
  static Graph rho_powers(int i, int j) {
    return graph::product({graph::number((i + j) % 2 == 0 ? 1 : -1), graph::power(graph::scalar(Scalar::zeta), -i),
                           graph::power(graph::scalar(Scalar::zeta_bar), -j)});
  }

  Graph sum_of_inputs(const Symbol& symbol) {
    const Symbol field = sign_ < 0 ? symbol.primed() : symbol;
    if (const auto* known = value_at(sums_, field)) return *known;
    const Weight extra = sign_ < 0 ? field.weight : Weight{};
    std::vector<Graph> terms{graph::zero(symbol.weight)};
    for (const RhoPowers& powers : program_.powers.at(field)) {
      const Symbol& input = staging_.declare(Staging::Kind::input, static_cast<int>(inputs_.size()), symbol.weight);
      inputs_.push_back({.field = field, .powers = powers});
      terms.push_back(
          graph::product({rho_powers(powers.first + extra.p, powers.second + extra.q), graph::symbol(input)}));
    }
    return sums_[field] = graph::sum(terms);
  }

  /// GHP's edth holds raise - sqrt(2) tau d/du, with Held's tau, so a form is a fifth shorter in such spheroidal steps.
  static Form with_spheroidal_steps(const Form& form) {
    Form result;
    for (const auto& term : form.terms()) {
      Monomial monomial = term.first;
      auto field = monomial.jets.begin();
      while (field != monomial.jets.end() && field->d[3] + field->d[4] == 0) ++field;
      const auto [ups, downs] =
          field == monomial.jets.end() ? std::pair{0, 0} : std::pair<int, int>{field->d[3], field->d[4]};
      for (int j = 0; j <= ups; ++j) {
        for (int k = 0; k <= downs; ++k) {
          Monomial own = monomial;
          if (j + k > 0) {
            Jet& jet = own.jets[field - monomial.jets.begin()];
            jet.d[1] += j + k, jet.d[3] -= j, jet.d[4] -= k;
            own[Scalar::tau_held] += j, own[Scalar::tau_held_bar] += k, own[Scalar::sqrt2] += j + k;
          }
          result.add(std::move(own), term.second * binomial(ups, j) * binomial(downs, k));
        }
      }
    }
    return result;
  }

  /// The conjugate of raise(lower(f)) is lower(raise(conj f)). So that conjugate factors look alike, a field of
  /// negative spin takes these two steps in the other order.
  static bool swaps_steps(int ups, int downs, int spin) { return ups == 1 && downs == 1 && spin < 0; }

  /// raise lower = lower raise - 2 s. This adds the last term, for the steps that factor_of will swap.
  Form with_commutators(const Form& form) {
    Form result = form;
    for (const auto& term : form.terms()) {
      for (std::size_t k = 0; k < term.first.jets.size(); ++k) {
        Monomial own = term.first;
        Jet& jet = own.jets[k];
        const int spin = staging_.calculus().symbol(jet.symbol).weight.spin();
        if (!swaps_steps(jet.d[3], jet.d[4], spin)) continue;
        jet.d[3] = jet.d[4] = 0;
        result.add(std::move(own), -2 * spin * term.second);
      }
    }
    return result;
  }

  ExactForm pieces_of(const Form& form, int spin) {
    std::map<std::pair<std::vector<Jet>, int>, Form> coefficients;  // by the jets and the power of the sine
    for (const auto& term : form.terms()) {
      const int sines = term.first[Scalar::tau_held] - term.first[Scalar::tau_held_bar];
      coefficients[{term.first.jets, sines}].add({{}, term.first.powers}, term.second);
    }
    ExactForm result{sign_ * spin};
    for (const auto& entry : coefficients) {
      allow_interruption();
      const auto& [jets, sines] = entry.first;
      ExactPiece piece;
      piece.sines = sign_ * sines;
      Jet field{-1};
      for (const Jet& jet : jets) {
        if (staging_.calculus().symbol(jet.symbol).is_field())
          field = jet;
        else
          piece.scalars.push_back({scalar_of(jet), jet.power});
      }
      piece.d_r = field.d[0];
      if (at_points_ && is_product(field.symbol)) {
        denominator_.fill(entry.second, piece);
        demand(piece.atom = atom_of(field.symbol, 0, field), piece.d_r);
        result.pieces.push_back(std::move(piece));
        continue;
      }
      piece.d_phi = field.d[2];
      piece.outer = sign_ * field.d[3];
      piece.inner = -sign_ * field.d[4];
      denominator_.fill(sign_ < 0 && (field.d[1] + field.d[2]) % 2 == 1 ? -entry.second : entry.second, piece);
      add_time_derivatives(piece, field, result);
    }
    return result;
  }

  /// d/du is -i omega, or takes an atom to its time derivative. On a mode with an envelope it does both.
  void add_time_derivatives(const ExactPiece& piece, const Jet& field, ExactForm& form) {
    const int count = field.d[1];
    const int least = domain_ == Domain::time || (is_product(field.symbol) && program_.envelope_order > 0) ? count : 0;
    for (int k = least; k <= std::max(least, std::min(count, program_.envelope_order)); ++k) {
      form.pieces.push_back(piece);
      if (k > least) form.pieces.back().numerator = Form({}, binomial(count, k)) * piece.numerator;
      form.pieces.back().d_u = count - k;
      const int atom = form.pieces.back().atom = atom_of(field.symbol, k);
      demand(atom, piece.d_r);
    }
  }

  int scalar_of(const Jet& jet) {
    const int number = number_in(scalars_, {jet.symbol, jet.d[0]});
    if (number == std::ssize(program_.scalars))
      program_.scalars.push_back({staging_.calculus().symbol(jet.symbol), jet.d[0]});
    return number;
  }

  [[nodiscard]] bool is_product(int symbol) const {
    return symbol >= 0 && staging_.meaning(symbol).kind == Staging::Kind::product;
  }

  /// A product takes the derivatives of `word` too, but for those along r.
  int atom_of(int symbol, int time_order, const Jet& word = {}) {
    const int number = number_in(atoms_, {symbol, time_order, word.d[1], word.d[2], word.d[3], word.d[4]});
    if (number < std::ssize(program_.atoms)) return number;
    Atom atom{.time_order = time_order};
    if (symbol >= 0) {
      const Staging::Meaning meaning = staging_.meaning(symbol);
      const int spin = staging_.calculus().symbol(symbol).weight.spin();
      atom.spin = sign_ * spin;
      atom.kind = meaning.kind == Staging::Kind::product ? Atom::Kind::product : Atom::Kind::input;
      if (atom.kind == Atom::Kind::input) {
        atom.field = inputs_[meaning.index].field;
        atom.powers = inputs_[meaning.index].powers;
      } else {
        atom.level = staging_.product_sum(meaning.index).level;
        program_.levels = std::max(program_.levels, atom.level);
        Pairing& next = pending_[number] = staging_.pairing(meaning.index, spin);
        for (int k = 0; k < time_order; ++k) next = derivative(next, Derivative::d_u, sign_);
        for (int slot = 4; slot > 0; --slot)
          for (int k = 0; k < word.d[slot]; ++k)
            next = derivative(next, basis_derivatives(DerivativeBasis::coordinates)[slot], 1);
      }
    }
    program_.atoms.push_back(atom);
    return number;
  }

  /// Makes the r-derivatives of an atom available up to this order.
  void demand(int atom, int order) {
    program_.atoms[atom].order = std::max(program_.atoms[atom].order, order);
    if (program_.atoms[atom].kind != Atom::Kind::product) return;
    while (std::ssize(program_.atoms[atom].pairings) <= order) {
      Pairing& staged = pending_.at(atom);
      if (!program_.atoms[atom].pairings.empty()) staged = derivative(staged, Derivative::thorn, 1);
      // The product itself keeps all its frequencies, since a user may look for their zeros.
      staged = staging_.merged(std::move(staged), program_.atoms[atom].pairings.empty());
      Pairing emitted;
      for (const auto& product : staged) {
        const int left = factor_of(product.first.first);
        emitted[{left, factor_of(product.first.second)}] = product.second;
      }
      program_.atoms[atom].pairings.push_back(std::move(emitted));
    }
  }

  Pairing derivative(const Pairing& pairing, Derivative d, int sign) {
    Pairing result;
    for (const auto& product : pairing) {
      const auto [left, right] = product.first;
      for (const auto& [kept, moved] : {std::pair{left, right}, std::pair{right, left}}) {
        const Staging::Factor& factor = staging_.factor(moved);
        const Indices label{static_cast<int>(d), moved};
        if (!derivatives_.contains(label)) derivatives_[label] = staging_.calculus().derive(d, factor.form, {});
        staging_.add_product(result, kept, derivatives_.at(label), factor.spin + letter(d).weight.spin(),
                             sign * product.second);
      }
    }
    return result;
  }

  int factor_of(int staged) {
    if (const auto* known = value_at(factors_, staged)) return *known;
    const Staging::Factor& factor = staging_.factor(staged);
    ExactForm form =
        pieces_of(spheroidal_steps_ ? with_commutators(with_spheroidal_steps(factor.form)) : factor.form, factor.spin);
    for (ExactPiece& piece : form.pieces) {
      piece.is_spheroidal = spheroidal_steps_;
      if (spheroidal_steps_ &&
          swaps_steps(std::abs(piece.outer), std::abs(piece.inner), sign_ * program_.atoms[piece.atom].spin))
        std::swap(piece.inner, piece.outer);
    }
    program_.factors.push_back(std::move(form));
    return factors_[staged] = static_cast<int>(program_.factors.size()) - 1;
  }

  int sign_;  // -1 where the source is mirrored, which reverses spins, u and phi
  Domain domain_;
  bool spheroidal_steps_, at_points_;
  Program program_;
  Staging staging_;
  CommonDenominator denominator_;
  std::vector<Atom> inputs_;
  std::map<Symbol, Graph> sums_;
  std::map<Indices, int> atoms_, scalars_;
  std::map<int, int> factors_;
  std::map<int, Pairing> pending_;
  std::map<Indices, Form> derivatives_;
};

}  // namespace teuksep::detail
