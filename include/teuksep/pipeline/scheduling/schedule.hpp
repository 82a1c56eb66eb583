// Which (m, omega) each atom has, found from the inputs forwards, and which are needed, from the result backwards.
#pragma once

#include "teuksep/pipeline/options.hpp"
#include "teuksep/pipeline/scheduling/expanded_terms.hpp"
#include "teuksep/pipeline/scheduling/frequency_rounding.hpp"

namespace teuksep::detail {

/// Two groups, and the group of their product.
struct Triple {
  int out, left, right;

  bool operator<(const Triple& other) const {
    return Indices{out, left, right} < Indices{other.out, other.left, other.right};
  }
};

/// The products of one level, which are computed together.
struct Level {
  List<int> atoms;
  std::set<int> factors;
  std::set<int> groups;  ///< of the factors
  List<Triple> triples;
  bool is_convolution = true;  ///< m alone tells the groups apart
};

template <class Real>
class Schedule {
 public:
  [[gnu::cold]] Schedule(const Program& program, const TermsByField<Real>& terms, const InputData<Real>& data,
                         const Options<Real>& options)
      : frequencies(Real(data.frequency_tolerance.value_or(0))),
        present(program.atoms.size()),
        needed(program.atoms.size()),
        levels(program.levels + 1) {
    const FrequencyRounding<Real> rounding(data);
    for (std::size_t k = 0; k < program.atoms.size(); ++k) {
      const Atom& atom = program.atoms[k];
      if (atom.kind == Atom::Kind::one) present[k][frequencies.insert({})] = 0;
      if (atom.kind == Atom::Kind::product) levels[atom.level].atoms.push_back(static_cast<int>(k));
      if (atom.kind != Atom::Kind::input) continue;
      for (const ExpandedTerm<Real>& x : terms.at(atom.field)) {
        if (x.powers != atom.powers) continue;
        const Uncertainty<Real> uncertainty = rounding(x.frequency.omega);
        input_error = std::max(input_error, uncertainty.error);
        int& last = present[k][frequencies.insert(x.frequency, uncertainty)];
        last = std::max(last, x.parts.back().l);
      }
    }
    for (Level& level : levels) couple(program, level);
    const std::set<int> produced = support(program.root);
    for (const int group : produced) {
      const Frequency<Real>& x = frequencies[group];
      if (std::abs(x.m) <= options.l_max && (!options.only || options.only(x.m, x.omega))) outputs.push_back(group);
    }
    sort_list(outputs, [&](int x, int y) { return frequencies.before(x, y); });
    warn_of_doubts(produced, options.warn);
    std::set<int> wanted;
    for (const int group : outputs) wanted.insert(group);
    need(program.root, wanted);
    for (int level = program.levels; level >= 0; --level) prune(program, levels[level]);
  }

  Frequencies<Real> frequencies;
  List<Map<int, int>> present;  ///< for each atom: its groups, and for an input their last l
  List<std::set<int>> needed;
  List<Level> levels;
  List<int> outputs;
  Real input_error = 0;  ///< the largest in the frequency of an input

  /// How far from an output the user's own value for it may lie, which is rounded too.
  [[nodiscard]] Real lookup_error(int group) const {
    return frequencies.error(group) + 8 * std::ssize(levels) * input_error;
  }

 private:
  [[gnu::cold]] void warn_of_doubts(const std::set<int>& produced, const WarningHandler& handler) const {
    for (const int group : outputs) {
      for (const int other : frequencies.doubtful_neighbours(group)) {
        if (!produced.contains(other)) continue;
        const Frequency<Real>& x = frequencies[group];
        return warn(handler, "at m = ", x.m, " the frequency ", x.omega, " has a neighbour only ",
                    scientific(Frequencies<Real>::distance(x.omega, frequencies[other].omega), 2),
                    " away. They are kept apart, but may be one that rounding has split. Set the frequency tolerance "
                    "of the inputs: above their rounding error to join such rows, or to 0 if they differ");
      }
    }
  }

  static std::set<int> atoms_of(const ExactForm& form) {
    std::set<int> atoms;
    for (const ExactPiece& piece : form.pieces) atoms.insert(piece.atom);
    return atoms;
  }

  [[nodiscard]] std::set<int> support(const ExactForm& form) const {
    std::set<int> groups;
    for (const int atom : atoms_of(form))
      for (const auto& group : present[atom]) groups.insert(group.first);
    return groups;
  }

  void need(const ExactForm& form, const std::set<int>& groups) {
    for (const int atom : atoms_of(form))
      for (const int group : groups)
        if (present[atom].contains(group)) needed[atom].insert(group);
  }

  [[gnu::cold]] void couple(const Program& program, Level& level) {
    List<std::set<int>> supports;  // the distinct ones
    Map<int, int> of_factor;
    const auto support_of = [&](int factor) {
      if (!level.factors.insert(factor).second) return of_factor[factor];
      const std::set<int> groups = support(program.factors[factor]);
      int number = 0;
      while (number < std::ssize(supports) && supports[number] != groups) ++number;
      if (number == std::ssize(supports)) supports.push_back(groups);
      return of_factor[factor] = number;
    };
    Map<Indices, std::set<int>> sums;
    for (const int index : level.atoms) {
      for (const Pairing& pairing : program.atoms[index].pairings) {
        for (const auto& product : pairing) {
          const Indices pair{support_of(product.first.first), support_of(product.first.second)};
          if (!sums.contains(pair)) sums[pair] = add_triples(supports[pair[0]], supports[pair[1]], level);
          for (const int group : sums.at(pair)) present[index][group];
        }
      }
    }
    sort_unique(level.triples);
  }

  std::set<int> add_triples(const std::set<int>& lefts, const std::set<int>& rights, Level& level) {
    require_range("the number of pairs of (m, omega)",
                  std::ssize(level.triples) + std::ssize(lefts) * std::ssize(rights), 0, limits::pairs);
    std::set<int> sums;
    for (const int left : lefts) {
      for (const int right : rights) {
        level.triples.push_back({frequencies.insert_sum(left, right), left, right});
        sums.insert(level.triples.back().out);
      }
    }
    return sums;
  }

  [[gnu::cold]] void prune(const Program& program, Level& level) {
    std::set<int> wanted;
    for (const int index : level.atoms)
      for (const int group : needed[index]) wanted.insert(group);
    Map<Indices, int> by_m;
    const auto is_alone = [&](int side, int group) {
      return by_m.insert({side, frequencies[group].m}, group).second == group;
    };
    for (const Triple& x : level.triples)
      level.is_convolution &= is_alone(0, x.out) && is_alone(1, x.left) && is_alone(1, x.right);
    level.triples.remove_if([&](const Triple& x) { return !wanted.contains(x.out); });
    for (const Triple& x : level.triples) {
      level.groups.insert(x.left);
      level.groups.insert(x.right);
    }
    for (const int factor : level.factors) need(program.factors[factor], level.groups);
  }
};

}  // namespace teuksep::detail
