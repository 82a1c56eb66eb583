// Which (m, omega) each atom has, found from the inputs forwards, and which are needed, from the result backwards.
#pragma once

#include <array>

#include "teuksep/pipeline/options.hpp"
#include "teuksep/pipeline/scheduling/expanded_terms.hpp"
#include "teuksep/pipeline/scheduling/frequency_rounding.hpp"
#include "teuksep/pipeline/scheduling/lattice_sums.hpp"
#include "teuksep/pipeline/scheduling/level.hpp"
#include "teuksep/pipeline/scheduling/symmetries.hpp"
#include "teuksep/pipeline/scheduling/transform_size.hpp"

namespace teuksep::detail {

template <class Real>
class Schedule {
 public:
  Schedule(const Program& program, const TermsByField<Real>& terms, const InputData<Real>& data,
           const Options<Real>& options)
      : frequencies(Real(data.frequency_resolution.value_or(0)), data.lattice),
        present(program.atoms.size()),
        needed(program.atoms.size()),
        levels(program.levels + 1) {
    require(data.lattice || !options.only_labels, "Options::only_labels needs Inputs::set_lattice");
    const FrequencyRounding<Real> rounding(data);
    for (std::size_t k = 0; k < program.atoms.size(); ++k) {
      const Atom& atom = program.atoms[k];
      if (atom.kind == Atom::Kind::one)
        present[k][data.lattice ? frequencies.insert_label({}) : frequencies.insert({})] = 0;
      if (atom.kind == Atom::Kind::product) levels[atom.level].atoms.push_back(static_cast<int>(k));
      if (atom.kind != Atom::Kind::input) continue;
      for (const ExpandedTerm<Real>& x : terms.at(atom.field)) {
        if (x.powers != atom.powers) continue;
        const Uncertainty<Real> uncertainty = rounding(x.frequency.omega);
        input_error = std::max(input_error, uncertainty.error);
        int& last = present[k][data.lattice ? frequencies.insert_label(x.label())
                                            : frequencies.insert(x.frequency, uncertainty)];
        last = std::max(last, x.parts.back().l);
      }
    }
    is_equatorial = options.products == Products::automatic && !options.fourier && detail::is_equatorial(program, data);
    for (Level& level : levels) couple(program, level, options);
    const std::set<int> produced = support(program.root);
    for (const int group : produced)
      if (is_wanted(frequencies.label(group), frequencies[group].omega, options)) outputs.push_back(group);
    std::sort(outputs.begin(), outputs.end(), [&](int x, int y) { return frequencies.before(x, y); });
    for (const int side : {0, 1})
      if (!is_selected_[side]) cut_m.merge(above_l_max_[side]);
    if (!data.lattice) warn_of_doubts(produced, options.warn);
    if (data.lattice && data.frequency_resolution)
      warn(options.warn, "the frequency tolerance has no effect on a lattice, whose labels tell the modes apart");
    for (const int atom : atoms_of(program.root)) need(atom, outputs);
    for (int level = program.levels; level >= 0; --level) prune(program, levels[level], data, options);
    for (std::size_t k = 0; k < program.atoms.size(); ++k)
      for (const int group : needed[k]) reads_mirrors |= program.atoms[k].level == 0 && frequencies[group].m < 0;
  }

  Frequencies<Real> frequencies;
  std::vector<std::map<int, int>> present;  ///< for each atom: its groups, and for an input their last l
  std::vector<std::set<int>> needed;
  std::vector<Level> levels;
  std::vector<int> outputs;
  /// The |m| that l_max alone leaves out. An option that picks among m > 0, or m < 0, picks there too.
  std::set<int> cut_m;
  bool is_equatorial = false;  ///< whether the products rely on that symmetry
  bool reads_mirrors = false;  ///< whether any input is needed at m < 0
  Real input_error = 0;        ///< the largest in the frequency of an input

  /// How far from an output the user's own value for it may lie, which is rounded too.
  [[nodiscard]] Real lookup_error(int group) const {
    return frequencies.error(group) + 8 * std::ssize(levels) * input_error;
  }

 private:
  void warn_of_doubts(const std::set<int>& produced, const WarningHandler& handler) const {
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

  /// Notes why a row is left out.
  bool is_wanted(const LatticePoint& x, const Complex<Real>& omega, const Options<Real>& options) {
    const int side = x.m > 0 ? 1 : 0;
    if (std::abs(x.m) > options.l_max) {
      above_l_max_[side].insert(std::abs(x.m));
      return false;
    }
    const bool passes =
        (!options.only || options.only(x.m, omega)) && (!options.only_labels || options.only_labels(x.m, x.k, x.n));
    is_selected_[side] = is_selected_[side] || (!passes && x.m != 0);
    return passes;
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

  void need(int atom, const std::vector<int>& groups) {
    for (const int group : groups)
      if (present[atom].contains(group)) needed[atom].insert(group);
  }

  /// The distinct sets of groups that a level's factors have, and which of them are multiplied.
  struct Supports {
    std::vector<std::vector<int>> sets;
    std::map<Indices, std::vector<int>> products;  // the atoms that each pair of sets contributes to
  };

  Supports supports_of(const Program& program, Level& level) const {
    Supports supports;
    std::map<std::vector<int>, int> numbers;
    const auto number_of = [&](std::vector<int> groups) {
      const int number = number_in(numbers, groups);
      if (number == std::ssize(supports.sets)) supports.sets.push_back(std::move(groups));
      return number;
    };
    std::map<int, int> of_atom;
    std::map<int, int> of_factor;
    const auto support_of = [&](int factor) {
      if (!level.factors.insert(factor).second) return of_factor[factor];
      std::set<int> parts;
      for (const int atom : atoms_of(program.factors[factor])) {
        std::vector<int> groups;
        if (!of_atom.contains(atom)) {
          for (const auto& group : present[atom]) groups.push_back(group.first);
          of_atom[atom] = number_of(std::move(groups));
        }
        parts.insert(of_atom[atom]);
      }
      if (parts.size() == 1) return of_factor[factor] = *parts.begin();
      std::vector<int> all;
      for (const int part : parts) all.insert(all.end(), supports.sets[part].begin(), supports.sets[part].end());
      sort_unique(all);
      return of_factor[factor] = number_of(std::move(all));
    };
    for (const int index : level.atoms) {
      for (const Pairing& pairing : program.atoms[index].pairings) {
        for (const auto& product : pairing) {
          std::vector<int>& atoms =
              supports.products[{support_of(product.first.first), support_of(product.first.second)}];
          if (atoms.empty() || atoms.back() != index) atoms.push_back(index);
        }
      }
    }
    return supports;
  }

  void couple(const Program& program, Level& level, const Options<Real>& options) {
    const Supports supports = supports_of(program, level);
    if (frequencies.lattice() && options.products == Products::automatic && !options.fourier &&
        couple_on_torus(program, supports, level, options))
      return;
    for (const auto& pair : supports.products) {
      const std::vector<int>& lefts = supports.sets[pair.first[0]];
      const std::vector<int>& rights = supports.sets[pair.first[1]];
      const long long count = std::ssize(level.triples) + std::ssize(lefts) * std::ssize(rights);
      require(count <= limits::pairs, "the number of pairs of (m, omega) = ", count, " must lie between 0 and ",
              limits::pairs, ". Products::automatic on a lattice lists no pairs");
      std::set<int> sums;
      for (const int left : lefts) {
        allow_interruption();
        for (const int right : rights) {
          level.triples.push_back({frequencies.insert_sum(left, right), left, right});
          sums.insert(level.triples.back().out);
        }
      }
      for (const int atom : pair.second)
        for (const int group : sums) present[atom][group];
    }
    sort_unique(level.triples);
  }

  /// Returns false, and changes nothing, where pairs are cheaper. Of the last level only the wanted groups are made.
  bool couple_on_torus(const Program& program, const Supports& supports, Level& level, const Options<Real>& options) {
    std::vector<std::vector<LatticePoint>> sums;
    std::set<int> groups;
    LatticeBox given;
    LatticeBox wanted;
    double pairs = 0;
    for (const auto& pair : supports.products) {
      std::array<std::vector<LatticePoint>, 2> labels;
      for (int side = 0; side < 2; ++side) {
        for (const int group : supports.sets[pair.first[side]]) {
          groups.insert(group);
          labels[side].push_back(frequencies.label(group));
          given.include(labels[side].back());
        }
      }
      sums.push_back(lattice_sums(labels[0], labels[1]));
      const double all = std::max(1.0, static_cast<double>(sums.back().size()));
      if (&level == &levels.back())
        std::erase_if(sums.back(), [&](const LatticePoint& x) {
          const Real omega = frequencies.lattice()->omega(x);
          return !is_wanted(x, omega, options) && !(is_equatorial && is_wanted(-x, Real(-omega), options));
        });
      for (const LatticePoint& x : sums.back()) wanted.include(x);
      pairs = std::max(pairs, static_cast<double>(labels[0].size() * labels[1].size() * sums.back().size()) / all);
    }
    if (pairs == 0 || (given.k.size() == 1 && given.n.size() == 1)) return false;
    const Work work = work_of(program, level);
    const double points = 1.0 * transform_size(given.k, wanted.k) * transform_size(given.n, wanted.n);
    const double by_torus =
        points * (given.m.size() * work.terms + work.of_convolution(transform_size(given.m, wanted.m)));
    const auto count = static_cast<double>(groups.size());
    if (points > limits::lattice_points ||
        (count * count < limits::pairs / 8.0 && count * work.terms + pairs * work.products < by_torus))
      return false;
    level.route = Route::torus;
    for (const int group : groups)
      if (given.reaches(frequencies.label(group), wanted)) level.groups.push_back(group);
    auto own = sums.begin();
    for (const auto& pair : supports.products) {
      for (const LatticePoint& x : *own++) {
        const int group = frequencies.insert_label(x);
        for (const int atom : pair.second) present[atom][group];
      }
    }
    return true;
  }

  void prune(const Program& program, Level& level, const InputData<Real>& data, const Options<Real>& options) {
    level.is_equatorial = is_equatorial;
    for (const int index : level.atoms) {
      std::vector<int> mirrors;
      for (const int group : needed[index])
        if (is_equatorial) mirrors.push_back(frequencies.mirror(group));
      need(index, mirrors);
      level.outputs.insert(level.outputs.end(), needed[index].begin(), needed[index].end());
    }
    if (level.outputs.empty()) return;
    sort_unique(level.outputs);
    if (level.route != Route::torus) prune_triples(program, level, options);
    if (level.route != Route::pairs && &level == &levels[1] && has_all_mirrors(level.groups))
      level.partners = conjugate_atoms(program, data);

    std::set<int> atoms;
    for (const int factor : level.factors)
      for (const int atom : atoms_of(program.factors[factor]))
        atoms.insert(atom), atoms.insert(level.partners.empty() ? atom : level.partners[atom]);
    const std::vector<int> read = level.loaded_groups(frequencies);
    for (const int atom : atoms) need(atom, read);
  }

  void prune_triples(const Program& program, Level& level, const Options<Real>& options) {
    const bool may_convolve = options.products == Products::automatic && !options.fourier && m_tells_apart(level);
    std::erase_if(level.triples, [&](const Triple& x) {
      return !std::binary_search(level.outputs.begin(), level.outputs.end(), x.out);
    });
    std::set<int> used;
    for (const Triple& x : level.triples) used.insert(x.left), used.insert(x.right);
    level.groups.assign(used.begin(), used.end());
    if (may_convolve && convolution_pays(program, level)) level.route = Route::convolution;
  }

  [[nodiscard]] bool m_tells_apart(const Level& level) const {
    std::map<Indices, int> by_m;
    const auto is_alone = [&](int side, int group) {
      return by_m.try_emplace({side, frequencies[group].m}, group).first->second == group;
    };
    for (const Triple& x : level.triples)
      if (!is_alone(0, x.out) || !is_alone(1, x.left) || !is_alone(1, x.right)) return false;
    return true;
  }

  [[nodiscard]] bool convolution_pays(const Program& program, const Level& level) const {
    Interval given;
    Interval wanted;
    for (const int group : level.groups) given.include(frequencies[group].m);
    for (const int group : level.outputs) wanted.include(frequencies[group].m);
    const Work work = work_of(program, level);
    return work.of_convolution(transform_size(given, wanted)) <
           static_cast<double>(level.triples.size()) * work.products;
  }

  [[nodiscard]] bool has_all_mirrors(const std::vector<int>& groups) const {
    for (const int x : groups)
      if (frequencies[x].m != 0 && !std::binary_search(groups.begin(), groups.end(), frequencies.mirror(x)))
        return false;
    return true;
  }

  std::array<std::set<int>, 2> above_l_max_;  // for m < 0, and for m > 0
  std::array<bool, 2> is_selected_ = {};
};

}  // namespace teuksep::detail
