// The choices for the field of a particle, and for what it does at the particle. See docs/self_force.md.
#pragma once

#include <cstdint>
#include <optional>

#include "teuksep/core/parallel.hpp"
#include "teuksep/core/warning.hpp"

namespace teuksep {

/// The last two are the radiation gauges.
enum class Gauge : std::uint8_t { lorenz, ingoing, outgoing };

/// The Lorenz gauge leaves these choices for the part m = 0.
enum class StaticSolution : std::uint8_t {
  flat,        ///< regular on the horizon, and falls as 1 / r. It changes the mass and the spin of the hole.
  fixed_hole,  ///< regular on the horizon, and keeps the hole. It does not fall off: far away it is pure gauge.
  barack_sago  ///< keeps the hole, and h_tt tends to a constant. It is singular on the horizon, and needs a = 0.
};

/// For the field of a particle, its redshift and its self-force.
struct SelfForceOptions {
  /// Unless it is set, a field and a force are in the Lorenz gauge, and the redshift is from a radiation gauge.
  std::optional<Gauge> gauge = {};
  StaticSolution static_solution = StaticSolution::flat;  ///< in the Lorenz gauge
  std::optional<double> tolerance = {};                   ///< relative. The manual has the default of each call.
  int threads = 0;                                        ///< 0 leaves the number to OpenMP
  /// Called on the caller's thread. The total may be an estimate. Returning false ends the work with Cancelled.
  std::function<bool(std::size_t done, std::size_t total)> progress = {};
  WarningHandler warn = print_warning;  ///< empty for silence
};

}  // namespace teuksep
