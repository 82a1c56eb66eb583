// What a Puncture asks of the code that computes it. Nothing here depends on the size of a pack.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "teuksep/orbits/geodesic.hpp"
#include "teuksep/pipeline/kinds/point_input.hpp"

namespace teuksep {

/// One component at one point, with its derivatives along t, r, theta and phi.
template <RealNumber Real>
struct PunctureValue {
  /// The puncture, and its first and second derivatives:
  Real value;
  std::array<Real, 4> first;
  std::array<std::array<Real, 4>, 4> second;
  Real effective_source;  ///< -box Phi, or -E[h]
};

namespace detail {

/// A whole orbit, or a particle at one instant.
template <class Real>
struct PunctureRequest {
  Kerr<Real> kerr;
  std::optional<Geodesic<Real>> orbit;
  Event<Real> position, velocity;
  int s, order;
};

/// Threads can share it.
template <class Real>
class PunctureData {
 public:
  PunctureData() = default;
  PunctureData(const PunctureData&) = delete;
  PunctureData& operator=(const PunctureData&) = delete;
  virtual ~PunctureData() = default;

  [[nodiscard]] virtual Event<Real> particle(const Real& t) const = 0;
  [[nodiscard]] virtual std::vector<PunctureValue<Real>> values(std::span<const Event<Real>> points,
                                                                bool are_offsets) const = 0;
  /// Of a circular equatorial orbit, in Boyer-Lindquist components.
  [[nodiscard]] virtual std::shared_ptr<const PointInput<Real>> as_input() const = 0;
};

}  // namespace detail
}  // namespace teuksep
