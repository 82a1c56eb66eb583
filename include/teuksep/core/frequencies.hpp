// Numbers the distinct (m, omega). Frequencies that agree within their errors get one number, called a group.
// On a lattice the labels (m, k, n) decide instead.
#pragma once

#include <optional>

#include "teuksep/core/containers.hpp"
#include "teuksep/core/frequency.hpp"
#include "teuksep/core/lattice.hpp"
#include "teuksep/core/limits.hpp"

namespace teuksep::detail {

/// Both add up when frequencies are added.
template <class Real>
struct Uncertainty {
  Real error = 0;  ///< how far rounding has moved a frequency at most
  Real doubt = 0;  ///< how far it could have moved it unnoticed
};

template <class Real>
class Frequencies {
 public:
  Frequencies() = default;
  /// Frequencies also count as one if they are within the tolerance beyond their errors.
  explicit Frequencies(const Real& tolerance, const std::optional<Lattice<Real>>& lattice = {})
      : tolerance_(tolerance), lattice_(lattice) {}

  [[nodiscard]] int size() const { return static_cast<int>(entries_.size()); }
  const Frequency<Real>& operator[](int group) const { return entries_[group].frequency; }
  [[nodiscard]] const std::optional<Lattice<Real>>& lattice() const { return lattice_; }
  /// Off a lattice, k and n are zero.
  [[nodiscard]] const LatticePoint& label(int group) const { return entries_[group].label; }
  /// How far from the group's frequency an exact one may lie.
  [[nodiscard]] Real error(int group) const { return entries_[group].uncertainty.error + tolerance_; }

  /// The nearest group that x can belong to if it has this error, or -1.
  [[nodiscard]] int find_near(const Frequency<Real>& x, const Real& own_error = 0) const {
    int nearest = -1;
    Real least = 0;
    for_each_near(x, own_error + largest_.error + tolerance_, [&](int group, const Real& gap) {
      if (gap > own_error + error(group) || (nearest >= 0 && gap >= least)) return;
      nearest = group;
      least = gap;
    });
    return nearest;
  }

  [[nodiscard]] int find(const LatticePoint& x) const {
    const int* group = value_at(by_label_, {x.m, x.k, x.n});
    return group == nullptr ? -1 : *group;
  }

  /// The group that a user means. `owner` is what has the modes.
  [[nodiscard]] int meant(const Frequency<Real>& x, const char* owner) const {
    const int group = is_finite(x.omega) ? find_near(x) : -1;
    require(group >= 0, "the ", owner, " has no modes with m = ", x.m, " and omega = ", x.omega,
            ": see its frequencies()");
    if (lattice_)
      for_each_near(x, error(group), [&](int other, const Real& gap) {
        require(other == group || gap > error(other), "omega = ", x.omega, " belongs to both ", label(group), " and ",
                label(other), ", so the modes must be asked for by their label");
      });
    return group;
  }
  [[nodiscard]] int labelled(const LatticePoint& x, const char* owner) const {
    require(lattice_.has_value(), "the ", owner, " has no labels (m, k, n): those need Inputs::set_lattice");
    const int group = find(x);
    require(group >= 0, "the ", owner, " has no modes with ", x, ": see its labels()");
    return group;
  }

  /// The group of the conjugate modes, (-m, -conj(omega)), or -1.
  [[nodiscard]] int mirror(int group) const {
    return lattice_ ? find(-label(group)) : find_near({-(*this)[group].m, -conj((*this)[group].omega)}, error(group));
  }

  /// A group goes by the most accurate of its frequencies.
  int insert(const Frequency<Real>& x, const Uncertainty<Real>& uncertainty = {}) {
    const int known = find_near(x, uncertainty.error);
    if (known < 0) return append(x, uncertainty);
    if (uncertainty.error < entries_[known].uncertainty.error) entries_[known] = {x, uncertainty, {x.m}};
    return known;
  }

  int insert_label(const LatticePoint& x) {
    const int group = by_label_.try_emplace({x.m, x.k, x.n}, size()).first->second;
    if (group < size()) return group;
    append({x.m, Complex<Real>(lattice_->omega(x))}, {8 * epsilon<Real>() * size_of_terms(*lattice_, x)});
    entries_.back().label = x;
    return group;
  }

  int append(const Frequency<Real>& x, const Uncertainty<Real>& uncertainty) {
    require_range("the number of distinct (m, omega)", size() + 1, 0, limits::frequencies);
    entries_.push_back({x, uncertainty, {x.m}});
    largest_ = {std::max(largest_.error, uncertainty.error), std::max(largest_.doubt, uncertainty.doubt)};
    index_.insert({x.m, key(x.omega), size() - 1});
    return size() - 1;
  }

  /// A sum that is zero within its error is static.
  int insert_sum(int left, int right) {
    if (lattice_) return insert_label(label(left) + label(right));
    const Entry& x = entries_[left];
    const Entry& y = entries_[right];
    const Uncertainty<Real> sum{x.uncertainty.error + y.uncertainty.error, x.uncertainty.doubt + y.uncertainty.doubt};
    const Complex<Real> omega = x.frequency.omega + y.frequency.omega;
    return insert({x.frequency.m + y.frequency.m, distance(omega, {}) <= sum.error ? Complex<Real>() : omega}, sum);
  }

  /// The other groups that could be this one but for unnoticed rounding.
  [[nodiscard]] std::vector<int> doubtful_neighbours(int group) const {
    std::vector<int> found;
    const Real& doubt = entries_[group].uncertainty.doubt;
    for_each_near((*this)[group], doubt + largest_.doubt, [&](int other, const Real& gap) {
      if (other != group && gap <= doubt + entries_[other].uncertainty.doubt) found.push_back(other);
    });
    return found;
  }

  /// Orders groups by m, then by omega, or by their labels.
  [[nodiscard]] bool before(int x, int y) const {
    if (lattice_) return label(x) < label(y);
    const Frequency<Real>& a = (*this)[x];
    const Frequency<Real>& b = (*this)[y];
    if (a.m != b.m) return a.m < b.m;
    return a.omega.real() != b.omega.real() ? a.omega.real() < b.omega.real() : a.omega.imag() < b.omega.imag();
  }

  static Real distance(const Complex<Real>& x, const Complex<Real>& y) {
    return abs(Real(x.real() - y.real())) + abs(Real(x.imag() - y.imag()));
  }
  /// A real number that is close for close frequencies.
  static Real key(const Complex<Real>& z) { return Real(z.real()) + Real(z.imag()) / 3; }

 private:
  struct Entry {
    Frequency<Real> frequency;
    Uncertainty<Real> uncertainty;
    LatticePoint label;
  };

  struct Position {
    int m;
    Real key;
    int group;

    bool operator<(const Position& other) const {
      return std::tie(m, key, group) < std::tie(other.m, other.key, other.group);
    }
  };

  /// Calls visit(group, distance) for at least those within reach. A group is indexed by its first frequency.
  template <class Visit>
  void for_each_near(const Frequency<Real>& x, const Real& reach, const Visit& visit) const {
    const Real centre = key(x.omega);
    const Real width = 2 * (reach + largest_.error + tolerance_);
    const auto end = index_.lower_bound({x.m, Real(centre + width), size()});
    for (auto at = index_.lower_bound({x.m, Real(centre - width), -1}); at != end; ++at)
      visit(at->group, distance((*this)[at->group].omega, x.omega));
  }

  std::vector<Entry> entries_;
  std::set<Position> index_;
  Uncertainty<Real> largest_;
  Real tolerance_ = 0;
  std::optional<Lattice<Real>> lattice_;
  std::map<Indices, int> by_label_;
};

}  // namespace teuksep::detail
