// Numbers the distinct (m, omega). Frequencies that differ by rounding alone get one number, called a group.
#pragma once

#include <map>
#include <vector>

#include "teuksep/pipeline/frame.hpp"

namespace teuksep::detail {

template <class Real>
class Frequencies {
 public:
  [[nodiscard]] int size() const { return static_cast<int>(entries_.size()); }
  const Frequency<Real>& operator[](int group) const { return entries_[group].frequency; }
  /// The size of the numbers that were added to give this frequency, which sets its rounding error.
  [[nodiscard]] const Real& scale(int group) const { return entries_[group].scale; }

  /// The group, or -1.
  [[nodiscard]] int find(const Frequency<Real>& x, const Real& scale = 0) const {
    const Real own = std::max<Real>(scale, magnitude(x.omega));
    const Real reach = 2 * tolerance(std::max(own, largest_));
    const Real centre = key(x.omega);
    const auto end = index_.upper_bound({x.m, Real(centre + reach)});
    for (auto at = index_.lower_bound({x.m, Real(centre - reach)}); at != end; ++at) {
      const Entry& entry = entries_[at->second];
      if (magnitude(entry.frequency.omega - x.omega) <= tolerance(std::max(own, entry.scale))) return at->second;
    }
    return -1;
  }

  int insert(const Frequency<Real>& x, const Real& scale = 0) {
    const int known = find(x, scale);
    return known >= 0 ? known : append(x, scale);
  }

  int append(const Frequency<Real>& x, const Real& scale) {
    require_range("the number of distinct (m, omega)", size() + 1, 0, limits::frequencies);
    entries_.push_back({x, std::max<Real>(scale, magnitude(x.omega))});
    largest_ = std::max(largest_, entries_.back().scale);
    index_.emplace(std::pair{x.m, key(x.omega)}, size() - 1);
    return size() - 1;
  }

  int insert_sum(int x, int y) {
    return insert({(*this)[x].m + (*this)[y].m, (*this)[x].omega + (*this)[y].omega}, scale(x) + scale(y));
  }

  /// Orders groups by m, then by omega.
  [[nodiscard]] bool before(int x, int y) const {
    const auto parts = [&](int k) {
      return std::tuple<int, Real, Real>((*this)[k].m, (*this)[k].omega.real(), (*this)[k].omega.imag());
    };
    return parts(x) < parts(y);
  }

 private:
  struct Entry {
    Frequency<Real> frequency;
    Real scale;
  };

  static Real magnitude(const Complex<Real>& z) { return abs(Real(z.real())) + abs(Real(z.imag())); }
  static Real key(const Complex<Real>& z) { return Real(z.real()) + Real(z.imag()) / 3; }
  static Real tolerance(const Real& scale) { return 16 * epsilon<Real>() * scale; }

  std::vector<Entry> entries_;
  std::multimap<std::pair<int, Real>, int> index_;
  Real largest_ = 0;
};

}  // namespace teuksep::detail
