// The modes of each field that a source mentions, with those that follow by conjugation:
//     the conjugate of a mode (s, m, omega) is (-s, -m, -conj(omega)), with the sign (-1)^(s + m).
#pragma once

#include "teuksep/pipeline/inputs.hpp"
#include "teuksep/pipeline/lowering/lowering.hpp"
#include "teuksep/spheroidal/spheroidal.hpp"

namespace teuksep::detail {

/// An input term, or its conjugate.
template <class Real>
struct Entry {
  /// The term's radial function number `source`, times the weight, is a coefficient of sY_lm.
  struct Row {
    int l, source;
    Split<Real> weight;
  };

  const Term<Real>* term;
  bool conjugate = false;
  Frequency<Real> frequency;
  RhoPowers powers;
  std::vector<Row> rows = {};
  Real error = 0;  ///< of the weights

  [[nodiscard]] Entry conjugated() const {
    Entry x{term, !conjugate, {-frequency.m, -conj(frequency.omega)}, {powers.second, powers.first}, rows, error};
    for (Row& row : x.rows)
      row.weight = row.weight.conjugate().times(Real(parity(term->field.weight.spin() + frequency.m)));
    return x;
  }
};

template <class Real>
using Entries = std::map<Symbol, std::vector<Entry<Real>>>;

template <class Real>
class EntryMaker {
 public:
  EntryMaker(const InputData<Real>& data, const Real& a) : a_(a) {
    for (const Term<Real>& term : data.terms)
      if (term.mode.basis == Basis::spheroidal) l_max_[key(term)] = std::max(l_max_[key(term)], term.mode.l);
  }

  Entry<Real> operator()(const Term<Real>& term) {
    const Mode<Real>& mode = term.mode;
    Entry<Real> entry{&term, false, {mode.m, mode.omega}, {mode.rho_power, mode.rho_bar_power}};
    if (mode.basis == Basis::spherical) {
      for (int l = term.l_first; l <= mode.l; ++l) entry.rows.push_back({l, l - term.l_first, {1, 0}});
      return entry;
    }
    const Complex<Real> c = Complex<Real>(a_) * mode.omega;
    const Spheroidal<Real>& harmonics =
        solved_.try_emplace(key(term), term.field.weight.spin(), mode.m, c, l_max_.at(key(term))).first->second;
    for (int j = harmonics.l_min(); j <= harmonics.spherical_l_max(); ++j)
      if (const Complex<Real> b = harmonics.mixing(mode.l, j); b != Complex<Real>(0))
        entry.rows.push_back({j, 0, split<Real>(b)});
    entry.error = harmonics.error(mode.l);
    return entry;
  }

 private:
  using Key = std::tuple<int, int, Real, Real>;
  static Key key(const Term<Real>& term) {
    return {term.field.weight.spin(), term.mode.m, term.mode.omega.real(), term.mode.omega.imag()};
  }

  Real a_;
  std::map<Key, int> l_max_;
  std::map<Key, Spheroidal<Real>> solved_;
};

template <class Real>
Entries<Real> entries_of(const InputData<Real>& data, const std::set<Symbol>& fields, const Real& a) {
  Entries<Real> entries;
  for (const Symbol& field : fields) entries[field];
  const auto is_zero = [&](const Symbol& x) { return data.zeros.contains(x) || data.zeros.contains(x.conjugated()); };
  EntryMaker<Real> make(data, a);
  for (const Term<Real>& term : data.terms) {
    require(!is_zero(term.field), term.field.name, " is declared zero, so it must have no modes");
    std::vector<std::pair<Symbol, bool>> targets{{term.field, false}, {term.field.conjugated(), true}};
    if (const auto partner = data.conjugates.find(term.field); partner != data.conjugates.end()) {
      if (term.mode.m < 0) fail(term.label(), " must not be given: in a real field, m < 0 follows from m > 0");
      if (term.mode.m > 0)
        targets.insert(targets.end(), {{partner->second, true}, {partner->second.conjugated(), false}});
    }
    for (const auto& target : targets)
      if (const auto found = entries.find(target.first); found != entries.end())
        found->second.push_back(target.second ? make(term).conjugated() : make(term));
  }
  for (const auto& field : entries)
    require(!field.second.empty() || data.others_zero || is_zero(field.first), "the source mentions ", field.first.name,
            " of weight ", field.first.weight, ", which has no modes: add some, or declare it zero");
  return entries;
}

template <class Real>
std::map<Symbol, std::set<RhoPowers>> channels_of(const Entries<Real>& entries) {
  std::map<Symbol, std::set<RhoPowers>> channels;
  for (const auto& field : entries) {
    std::set<RhoPowers>& powers = channels[field.first];
    for (const Entry<Real>& entry : field.second) powers.insert(entry.powers);
  }
  return channels;
}

}  // namespace teuksep::detail
