// All m of the Lorenz-gauge field of a mass on a circle, on threads.
#pragma once

#include "teuksep/self_force/lorenz/separated_mode.hpp"
#include "teuksep/self_force/lorenz/static_mode.hpp"
#include "teuksep/self_force/modes/completion.hpp"
#include "teuksep/self_force/options.hpp"

namespace teuksep::detail {

template <class Real>
using AllPatches = std::vector<std::shared_ptr<const Patches<Real>>>;

/// By m, with l up to `last`. What turns the flat solution into another static one follows them.
template <class Real>
AllPatches<Real> lorenz_modes(const CircularMass<Real>& mass, int last, double tolerance,
                              const SelfForceOptions& options) {
  require(options.static_solution != StaticSolution::barack_sago || mass.kerr.a() == 0,
          "the static solution of Barack and Sago needs a = 0, but a / M = ", mass.kerr.a());
  require(abs(mass.kerr.a()) <= limits::lorenz_spin + 1e-15, "a / M = ", mass.kerr.a(), " must be at most ",
          limits::lorenz_spin, " in size for the Lorenz gauge");
  require(mass.r <= limits::lorenz_radius, "r / M = ", mass.r, " must be at most ", limits::lorenz_radius,
          " for the Lorenz gauge");
  constexpr double cancellation = 1e-6;  // among the potentials
  constexpr double room = 1e-3;          // for the derivatives of a Chebyshev series
  const auto floor = static_cast<double>(epsilon<Real>());
  const double static_tolerance = std::max(room * tolerance, 1e4 * floor);
  // The cut in l reaches down as the series of 1 / zeta on the orbit converges.
  const double a = std::abs(static_cast<double>(mass.kerr.a() / mass.r));
  const int extra =
      a == 0 ? 0
             : 2 + static_cast<int>(std::log(std::max(tolerance, 1e4 * floor)) / std::log(a / (1 + std::hypot(1, a))));
  AllPatches<Real> modes(last + 1);
  const std::thread::id caller = std::this_thread::get_id();
  std::atomic<std::size_t> done = 0;
  const auto between_steps = [&] {
    if (std::this_thread::get_id() == caller) report(options.progress, done, modes.size());
  };
  for_each_chunk({0, modes.size()}, 1, options.threads, options.progress, [&](Chunks& chunks) {
    for (IndexRange part; chunks.next(part); ++done) {
      on_this_thread([&, m = static_cast<int>(part.first)] {
        if (m == 0)
          modes[m] = std::make_shared<const StaticMode<Real>>(mass, last, extra, static_tolerance, between_steps);
        else
          modes[m] = std::make_shared<const SeparatedMode<Real>>(mass, Degrees{m, last}, extra,
                                                                 std::max(cancellation * tolerance, floor));
      });
    }
  });
  if (options.static_solution == StaticSolution::flat) return modes;
  const bool is_regular = options.static_solution == StaticSolution::fixed_hole;
  const auto rest =
      std::make_shared<CompletionPatches<Real>>(mass.kerr, mass.r, -std::log10(static_tolerance),
                                                [=](const Real& r) { return restoring_the_hole(mass, is_regular, r); });
  rest->growth = is_regular ? 1 : 0;
  rest->horizon_poles = is_regular ? 0 : 1;
  modes.push_back(rest);
  return modes;
}

}  // namespace teuksep::detail
