// The modes of each field that a source mentions, with those that follow by conjugation:
//     the conjugate of a mode (s, m, omega) is (-s, -m, -conj(omega)), with the sign (-1)^(s + m).
#pragma once

#include "teuksep/core/interruption.hpp"
#include "teuksep/pipeline/inputs.hpp"
#include "teuksep/pipeline/lowering/lowering.hpp"
#include "teuksep/spheroidal/spheroidal.hpp"

namespace teuksep::detail {

/// The term's radial function number `function`, times the weight, is a coefficient of sY_lm.
template <class Real>
struct SphericalPart {
  int l, function;
  Split<Real> weight;
};

/// A term or its conjugate, in spherical harmonics.
template <class Real>
struct ExpandedTerm {
  const Term<Real>* term = nullptr;
  bool conjugate = false;
  Frequency<Real> frequency;
  RhoPowers powers;
  std::vector<SphericalPart<Real>> parts = {};
  Real error = 0;  ///< of the weights

  [[nodiscard]] LatticePoint label() const {
    return {frequency.m, conjugate ? -term->mode.k : term->mode.k, conjugate ? -term->mode.n : term->mode.n};
  }

  void take_conjugate() {
    conjugate = !conjugate;
    frequency = {-frequency.m, -conj(frequency.omega)};
    powers = {powers.second, powers.first};
    for (SphericalPart<Real>& part : parts)
      part.weight = part.weight.conjugate().times(Real(parity(term->field.weight.spin() + frequency.m)));
  }
};

template <class Real>
using TermsByField = std::map<Symbol, std::vector<ExpandedTerm<Real>>>;

/// The spheroidal harmonics of the inputs. A plan keeps them, so that a run solves only for those that are new.
template <class Real>
class InputHarmonics {
 public:
  explicit InputHarmonics(const Real& a, const InputHarmonics* planned = nullptr) : a_(a), planned_(planned) {}

  ExpandedTerm<Real> expand(const Term<Real>& term) {
    const Mode<Real>& mode = term.mode;
    ExpandedTerm<Real> x{&term, false, {mode.m, mode.omega}, {mode.rho_power, mode.rho_bar_power}};
    if (mode.basis == Basis::spherical) {
      for (int l = term.l_first; l <= mode.l + term.stand_ins; ++l)
        x.parts.push_back({l, term.traits().functions > 1 ? l - term.l_first : 0, term.factor});
      return x;
    }
    for (int j = lowest_l(term.field.weight.spin(), mode.m); j < std::ssize(term.mixing); ++j)
      x.parts.push_back({j, 0, term.mixing[j] * term.factor});
    if (!x.parts.empty()) return x;
    const Complex<Real> c = mode.spheroidicity ? *mode.spheroidicity : Complex<Real>(Complex<Real>(a_) * mode.omega);
    const Eigenpair<Real>& b = harmonic({{term.field.weight.spin(), mode.l, mode.m}, split<Real>(c)});
    for (int j = b.rows.first; j <= b.rows.last; ++j)
      if (const Split<Real>& weight = b.vector[j - b.rows.first]; weight.re != 0 || weight.im != 0)
        x.parts.push_back({j, 0, weight * term.factor});
    x.error = std::max(b.error, epsilon<Real>());
    return x;
  }

 private:
  struct Label {
    Indices slm;
    Split<Real> c;

    bool operator<(const Label& other) const {
      return std::tie(slm, c.re, c.im) < std::tie(other.slm, other.c.re, other.c.im);
    }
  };

  const Eigenpair<Real>& harmonic(const Label& key) {
    if (planned_ != nullptr && planned_->solved_.contains(key)) return planned_->solved_.at(key);
    if (!solved_.contains(key)) {
      allow_interruption();
      require_spheroidicity<Real>(join(key.c), key.slm[1]);
      solved_[key] = SpheroidalSolver<Real>(key.slm[0], key.slm[2], key.c).solve(key.slm[1]);
    }
    return solved_.at(key);
  }

  Real a_;
  const InputHarmonics* planned_;
  std::map<Label, Eigenpair<Real>> solved_;
};

/// Conjugates with m < 0 are left out unless they are wanted.
template <class Real>
TermsByField<Real> expand_terms(const InputData<Real>& data, const std::set<Symbol>& fields,
                                InputHarmonics<Real>& harmonics, bool wants_mirrors = true) {
  TermsByField<Real> terms;
  for (const Symbol& field : fields) terms[field];
  std::set<Symbol> skipped;
  const auto is_zero = [&](const Symbol& x) {
    return !data.zeros.empty() && (data.zeros.contains(x) || data.zeros.contains(x.conjugated()));
  };
  for (const Term<Real>& term : data.terms) {
    if (term.only_stands_in() && is_zero(term.field)) continue;
    require(!is_zero(term.field), term.field.name, " is declared zero, so it must have no modes");
    // The term belongs to this field, and its conjugate to the conjugate field; or the other way round.
    const auto add_to = [&](const Symbol& field, bool conjugate) {
      for (const bool barred : {false, true}) {
        auto* found = value_at(terms, barred ? field.conjugated() : field);
        if (found == nullptr) continue;
        if (!wants_mirrors && barred != conjugate && term.mode.m > 0) {
          skipped.insert(barred ? field.conjugated() : field);
          continue;
        }
        found->push_back(harmonics.expand(term));
        if (barred != conjugate) found->back().take_conjugate();
      }
    };
    add_to(term.field, false);
    if (const Symbol* partner = value_at(data.conjugates, term.field)) {
      if (term.mode.m < 0) fail(term.label(), " must not be given: in a real field, m < 0 follows from m > 0");
      if (term.mode.m > 0) add_to(*partner, true);
    }
  }
  for (const auto& field : terms)
    require(!field.second.empty() || skipped.contains(field.first) || data.others_zero || is_zero(field.first),
            "the source mentions ", field.first.name, " of weight ", field.first.weight,
            ", which has no modes: add some, or declare it zero");
  return terms;
}

template <class Real>
PowersByField powers_of(const TermsByField<Real>& terms) {
  PowersByField all;
  for (const auto& field : terms) {
    std::set<RhoPowers>& powers = all[field.first];
    for (const ExpandedTerm<Real>& x : field.second) powers.insert(x.powers);
  }
  return all;
}

}  // namespace teuksep::detail
