// Matches the inputs of a run to the atoms of a plan, and checks that they suffice.
#pragma once

#include "teuksep/pipeline/loading/equatorial_check.hpp"
#include "teuksep/pipeline/loading/frame_change.hpp"
#include "teuksep/pipeline/loading/input_accuracy.hpp"
#include "teuksep/pipeline/scheduling/scheduling.hpp"

namespace teuksep::detail {

/// The terms that feed one group of one atom. `shift` is how many more time derivatives they have than the atom.
template <class Real>
struct TermList {
  const Atom* atom;
  Frequency<Real> frequency;
  Place place;
  int shift;
  int order;        ///< the highest r-derivative that is loaded
  bool has_arrays;  ///< or else other kinds
  std::vector<const ExpandedTerm<Real>*> terms = {};
};

/// An array that fills a row as it is. Most inputs are nothing else, and are loaded from a flat list of these.
template <class Real>
struct Copy {
  Strided<Real> from;
  std::size_t to;
  int term, derivative;
};

/// The term has arrays. The radii that came with them need not be compared again.
template <class Real>
void require_radii_of(const Term<Real>& term, std::span<const Real> radii, bool compares = true) {
  const Arrays<Real>& arrays = *term.arrays();
  if (arrays.samples[0].size() != radii.size())
    fail("the arrays of ", term.label(), " have ", arrays.samples[0].size(), " values, but there are ", radii.size(),
         " radii");
  for (std::size_t k = 0; k < radii.size() && compares && arrays.facts.radii; ++k)
    require(is_same_radius((*arrays.facts.radii)[k], radii[k]), term.field.name,
            " was given at r = ", (*arrays.facts.radii)[k], " where the run has r = ", radii[k],
            ", but the radii must be the same");
}

template <class Real>
class Binding {
 public:
  Binding(const Program& program, const Schedule<Real>& schedule, const Layout& layout, const InputData<Real>& data,
          InputHarmonics<Real> harmonics, std::span<const Real> radii, const FrameChange<Real>& change)
      : equatorial_check(program, schedule, layout, data), accuracies(data.terms.size()), data(data) {
    std::set<Symbol> fields;
    for (const auto& field : program.powers) fields.insert(field.first);
    terms_ = expand_terms(data, fields, harmonics, schedule.reads_mirrors);
    for (const Atom& atom : program.atoms)
      if (atom.level == 0) order = std::max(order, atom.order);
    const std::vector<Real>* checked_radii = nullptr;
    for (const auto& field : terms_) {
      std::vector<const Term<Real>*> own;
      for (const ExpandedTerm<Real>& x : field.second) {
        const Term<Real>& term = *own.emplace_back(x.term);
        if (!program.powers.at(field.first).contains(x.powers) && !term.only_stands_in()) refuse_unplanned(term);
        has_stand_ins |= term.stand_ins > 0;
        if (const Arrays<Real>* arrays = term.arrays()) {
          const std::vector<Real>* given = arrays->facts.radii.get();
          require_radii_of(term, radii, given == nullptr || std::exchange(checked_radii, given) != given);
        }
        accuracies[number(term)] = accuracy_of(term, data, order);
        worst_accuracy = std::max(worst_accuracy, accuracies[number(term)]);
        harmonic_error = std::max(harmonic_error, x.error);
      }
      require_covered(own, radii);
    }
    for (std::size_t k = 0; k < program.atoms.size(); ++k) {
      const Atom& atom = program.atoms[k];
      if (atom.kind == Atom::Kind::input)
        bind(atom, static_cast<int>(k), schedule, layout, data, change.mixes_times() ? atom.order : 0);
      if (atom.kind == Atom::Kind::one)
        for (const Place& place : layout.places(static_cast<int>(k))) ones.push_back(place.offset);
    }
    if (unmet_ != nullptr && !data.differences)
      fail(unmet_->label(), " has ", unmet_->arrays()->given_order(), " r-derivatives, but the source needs ",
           unmet_order_, ": give more, or call Inputs::allow_differences");
    extract_copies(layout, change.is_identity());
    for (const auto& scalar : program.scalars) scalars.push_back(&data.scalar(scalar.first));
  }
  Binding(const Binding&) = delete;
  Binding& operator=(const Binding&) = delete;
  ~Binding() = default;

  EquatorialCheck<Real> equatorial_check;
  std::vector<Copy<Real>> copies;
  std::vector<std::size_t> blank;     ///< the rows of inputs that no copy fills
  std::vector<TermList<Real>> lists;  ///< what is added after the copies
  std::map<int, int> read_orders;     ///< by the number of each term that is no array: its highest r-derivative
  std::vector<const SeriesFunction<Real>*> scalars;
  std::vector<std::size_t> ones;  ///< where the constant function lies, if there is one
  int order = 0;                  ///< the highest r-derivative of an input
  int missing = 0;                ///< the most r-derivatives that the arrays of a mode lack

  std::vector<Real> accuracies;  ///< of the terms, by their numbers
  Real worst_accuracy = rounding_level<Real>();
  Real harmonic_error = 0;  ///< the largest of a spheroidal input
  bool has_stand_ins = false;
  const InputData<Real>& data;

  /// The relative change of one of a term's numbers in a run.
  [[nodiscard]] Split<Real> noise_of(int term, int derivative, int run) const {
    return run == 0 ? Split<Real>{} : noise(accuracies[term], {run, term, derivative});
  }
  [[nodiscard]] int number(const Term<Real>& term) const { return static_cast<int>(&term - data.terms.data()); }
  [[nodiscard]] const TermsByField<Real>& terms() const { return terms_; }

 private:
  void extract_copies(const Layout& layout, bool same_frame) {
    std::vector<int> filled(layout.size());
    for (TermList<Real>& list : lists) {
      std::erase_if(list.terms, [&](const ExpandedTerm<Real>* x) {
        const Term<Real>& term = *x->term;
        const Arrays<Real>* arrays = term.arrays();
        if (arrays == nullptr || !same_frame || x->conjugate || term.mode.basis != Basis::spherical ||
            arrays->facts.errors || term.factor.re != 1 || term.factor.im != 0 || term.stand_ins > 0 ||
            arrays->given_order() < list.order)
          return false;
        const int row = term.mode.l - list.place.first;
        if (std::exchange(filled[list.place.offset + row], 1) != 0) return false;
        for (int n = 0; n <= list.order; ++n)
          copies.push_back({arrays->samples[n].memory(), list.place.start(n) + row, number(term), n});
        return true;
      });
    }
    std::erase_if(lists, [](const TermList<Real>& list) { return list.terms.empty(); });
    for (const Copy<Real>& copy : copies) filled[copy.to] = 1;
    for (int atom = 0; atom < layout.atoms(); ++atom)
      for (const Place& place : layout.places(atom))
        for (std::size_t k = place.offset; k < place.start(place.order + 1) && place.level == 0; ++k)
          if (filled[k] == 0) blank.push_back(k);
  }

  [[noreturn]] static void refuse_unplanned(const Term<Real>& term) {
    fail(term.label(),
         " is not in the plan: a run takes the frequencies, powers of rho and range of l that were planned");
  }

  void bind(const Atom& atom, int index, const Schedule<Real>& schedule, const Layout& layout,
            const InputData<Real>& data, int shifts) {
    std::map<Indices, int> positions;
    std::map<Indices, std::set<int>> orders_given;  // of time derivatives, by (l, m)
    for (const ExpandedTerm<Real>& x : terms_.at(atom.field)) {
      if (x.powers != atom.powers) continue;
      const Term<Real>& term = *x.term;
      const int group = data.lattice ? schedule.frequencies.find(x.label())
                                     : schedule.frequencies.find_near(x.frequency, schedule.input_error);
      const int* planned = value_at(schedule.present[index], group);
      if (planned == nullptr && term.only_stands_in()) continue;
      if (planned == nullptr || (!term.only_stands_in() && x.parts.back().l - term.stand_ins > *planned))
        refuse_unplanned(term);
      const Place place = layout.at(index, group);
      if (place.size() == 0) continue;
      const int shift = term.mode.time_derivative - atom.time_order;
      if (data.frame.domain == Domain::time && !term.only_stands_in())
        orders_given[{term.mode.l, term.mode.m}].insert(term.mode.time_derivative);
      const int loaded = x.frequency.m > 0 ? atom.order : std::min(atom.order, atom.own_order);
      if (shift < 0 || shift > std::min(shifts, loaded)) continue;
      const Arrays<Real>* arrays = term.arrays();
      const int needed = arrays != nullptr && arrays->facts.equation ? std::min(loaded, 1) : loaded - shift;
      const int lacking = arrays == nullptr ? 0 : needed - arrays->given_order();
      missing = std::max(missing, lacking);
      if (arrays == nullptr) read_orders[number(term)] = std::max(read_orders[number(term)], needed);
      if (lacking > 0 && needed > unmet_order_) {
        unmet_ = &term;
        unmet_order_ = needed;
      }
      const int position =
          positions.try_emplace({group, shift, arrays == nullptr ? 0 : 1}, static_cast<int>(lists.size()))
              .first->second;
      if (position == std::ssize(lists))
        lists.push_back({&atom, schedule.frequencies[group], place, shift, loaded, arrays != nullptr});
      lists[position].terms.push_back(&x);
    }
    for (const auto& mode : orders_given)
      for (int shift = 0; shift <= std::min(shifts, mode.first[1] > 0 ? atom.order : atom.own_order); ++shift)
        require(mode.second.contains(atom.time_order + shift), "the source needs time derivative ",
                atom.time_order + shift, " of the mode l = ", mode.first[0], ", m = ", mode.first[1], " of ",
                atom.field.name);
  }

  TermsByField<Real> terms_;
  const Term<Real>* unmet_ = nullptr;  // of the terms that lack r-derivatives, the one that needs most
  int unmet_order_ = 0;
};

}  // namespace teuksep::detail
