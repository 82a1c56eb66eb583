// The harmonics that take rows to values at a Gauss node, and back.
#pragma once

#include "teuksep/harmonics/gauss.hpp"
#include "teuksep/harmonics/spherical.hpp"
#include "teuksep/pipeline/scheduling/scheduling.hpp"

namespace teuksep::detail {

/// Where the rows of an atom lie, and the handle of their harmonics. That is -1 if there are no rows.
struct PlacedHarmonics {
  Place place;
  int handle = -1;
};

/// sY_lm at one node, for each (s, m) that was asked for.
template <class Real, int = vector_bytes>
class NodeHarmonics {
 public:
  PlacedHarmonics request(int s, int m, const Place& place) {
    if (place.size() == 0) return {place};
    const int handle = handles_.number({s, m});
    if (handle == std::ssize(lasts_)) lasts_.push_back(place.last);
    lasts_[handle] = std::max(lasts_[handle], place.last);
    stride_ = std::max(stride_, place.last + 1);
    return {place, handle};
  }

  /// Called once, after all requests.
  void build() {
    for (const auto& entry : handles_)
      recurrences_.push_back({entry.second, {entry.first[0], entry.first[1], lasts_[entry.second]}});
  }

  /// [handle][l].
  Table<const Real> evaluate(const GaussNode<Real>& node, List<Real>& memory) const {
    memory.resize(lasts_.size() * stride_);
    const Table<Real> values{memory.data(), stride_};
    for (const Recurrence& x : recurrences_) x.rule.evaluate(node.sin_half, node.cos_half, values[x.handle]);
    return {values.data, stride_};
  }

 private:
  struct Recurrence {
    int handle;
    HarmonicRecurrence<Real> rule;
  };

  Map<Indices, int> handles_;
  List<int> lasts_;
  int stride_ = 1;
  List<Recurrence> recurrences_;
};

}  // namespace teuksep::detail
