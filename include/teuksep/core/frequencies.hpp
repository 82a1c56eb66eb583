// Numbers the distinct (m, omega). Frequencies that agree within their errors get one number, called a group.
#pragma once

#include "teuksep/core/frequency.hpp"
#include "teuksep/core/limits.hpp"
#include "teuksep/core/map.hpp"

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
  explicit Frequencies(const Real& tolerance) : tolerance_(tolerance) {}

  [[nodiscard]] int size() const { return static_cast<int>(entries_.size()); }
  const Frequency<Real>& operator[](int group) const { return entries_[group].frequency; }
  /// How far from the group's frequency an exact one may lie.
  [[nodiscard]] Real error(int group) const { return entries_[group].uncertainty.error + tolerance_; }

  /// The nearest group that x can belong to if it has this error, or -1.
  [[nodiscard]] int find(const Frequency<Real>& x, const Real& own_error = 0) const {
    int nearest = -1;
    Real least = 0;
    for_each_near(x, own_error + largest_.error + tolerance_, [&](int group, const Real& gap) {
      if (gap > own_error + error(group) || (nearest >= 0 && gap >= least)) return;
      nearest = group;
      least = gap;
    });
    return nearest;
  }

  /// A group goes by the most accurate of its frequencies.
  int insert(const Frequency<Real>& x, const Uncertainty<Real>& uncertainty = {}) {
    const int known = find(x, uncertainty.error);
    if (known < 0) return append(x, uncertainty);
    if (uncertainty.error < entries_[known].uncertainty.error) entries_[known] = {x, uncertainty};
    return known;
  }

  int append(const Frequency<Real>& x, const Uncertainty<Real>& uncertainty) {
    require_range("the number of distinct (m, omega)", size() + 1, 0, limits::frequencies);
    entries_.push_back({x, uncertainty});
    largest_ = {std::max(largest_.error, uncertainty.error), std::max(largest_.doubt, uncertainty.doubt)};
    index_[{x.m, key(x.omega), size() - 1}];
    return size() - 1;
  }

  /// A sum that is zero within its error is static.
  int insert_sum(int left, int right) {
    const Entry& x = entries_[left];
    const Entry& y = entries_[right];
    const Uncertainty<Real> sum{x.uncertainty.error + y.uncertainty.error, x.uncertainty.doubt + y.uncertainty.doubt};
    const Complex<Real> omega = x.frequency.omega + y.frequency.omega;
    return insert({x.frequency.m + y.frequency.m, distance(omega, {}) <= sum.error ? Complex<Real>() : omega}, sum);
  }

  /// The other groups that could be this one but for unnoticed rounding.
  [[nodiscard]] List<int> doubtful_neighbours(int group) const {
    List<int> found;
    const Real& doubt = entries_[group].uncertainty.doubt;
    for_each_near((*this)[group], doubt + largest_.doubt, [&](int other, const Real& gap) {
      if (other != group && gap <= doubt + entries_[other].uncertainty.doubt) found.push_back(other);
    });
    return found;
  }

  /// Orders groups by m, then by omega.
  [[nodiscard]] bool before(int x, int y) const {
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
  };

  struct Position {
    int m;
    Real key;
    int group;

    bool operator<(const Position& other) const {
      return m != other.m ? m < other.m : key != other.key ? key < other.key : group < other.group;
    }
  };

  /// Calls visit(group, distance) for at least those within reach. A group is indexed by its first frequency.
  template <class Visit>
  void for_each_near(const Frequency<Real>& x, const Real& reach, const Visit& visit) const {
    const Real centre = key(x.omega);
    const Real width = 2 * (reach + largest_.error + tolerance_);
    const auto end = index_.lower_bound({x.m, Real(centre + width), size()});
    for (auto at = index_.lower_bound({x.m, Real(centre - width), -1}); at != end; ++at)
      visit((*at).first.group, distance((*this)[(*at).first.group].omega, x.omega));
  }

  List<Entry> entries_;
  Set<Position> index_;
  Uncertainty<Real> largest_;
  Real tolerance_ = 0;
};

}  // namespace teuksep::detail
