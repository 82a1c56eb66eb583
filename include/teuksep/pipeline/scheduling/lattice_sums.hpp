// Which labels a product has on a lattice. Runs of neighbouring n are added as wholes, so no pairs of labels are
// listed.
#pragma once

#include "teuksep/core/containers.hpp"
#include "teuksep/core/interruption.hpp"
#include "teuksep/core/lattice.hpp"
#include "teuksep/pipeline/scheduling/transform_size.hpp"

namespace teuksep::detail {

/// The least box in (m, k, n) that holds some labels.
struct LatticeBox {
  Interval m, k, n;

  void include(const LatticePoint& x) { m.include(x.m), k.include(x.k), n.include(x.n); }

  /// Whether x plus some point of this box lies in the other.
  [[nodiscard]] bool reaches(const LatticePoint& x, const LatticeBox& other) const {
    const auto along = [](int own, Interval more, Interval goal) {
      return own + more.last >= goal.first && own + more.first <= goal.last;
    };
    return along(x.m, m, other.m) && along(x.k, k, other.k) && along(x.n, n, other.n);
  }
};

/// The labels from `first` on, up to n = last.
struct LatticeRun {
  LatticePoint first;
  int last;
};

inline std::vector<LatticeRun> runs_of(std::vector<LatticePoint> labels) {
  sort_unique(labels);
  std::vector<LatticeRun> runs;
  for (const LatticePoint& x : labels) {
    if (runs.empty() || x != LatticePoint{runs.back().first.m, runs.back().first.k, runs.back().last + 1})
      runs.push_back({x, 0});
    runs.back().last = x.n;
  }
  return runs;
}

/// Every x + y once.
inline std::vector<LatticePoint> lattice_sums(const std::vector<LatticePoint>& x, const std::vector<LatticePoint>& y) {
  const std::vector<LatticeRun> lefts = runs_of(x);
  const std::vector<LatticeRun> rights = runs_of(y);
  require_range("the number of pairs of runs of n on the lattice", std::ssize(lefts) * std::ssize(rights), 0,
                10LL * limits::pairs);
  std::map<Indices, int> lasts;  // of the runs of sums, by their first labels
  for (const LatticeRun& left : lefts) {
    allow_interruption();
    for (const LatticeRun& right : rights) {
      const LatticePoint first = left.first + right.first;
      int& last = lasts.try_emplace({first.m, first.k, first.n}, first.n).first->second;
      last = std::max(last, left.last + right.last);
    }
  }
  std::vector<LatticePoint> sums;
  for (const auto& run : lasts) {
    LatticePoint next{run.first[0], run.first[1], run.first[2]};
    if (!sums.empty() && next <= sums.back()) next.n = sums.back().n + 1;
    for (; next.n <= run.second; ++next.n) sums.push_back(next);
  }
  return sums;
}

}  // namespace teuksep::detail
