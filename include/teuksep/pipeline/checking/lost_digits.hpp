// Where to look for lost digits, and what to tell the user who has lost them.
#pragma once

#include "teuksep/core/decimal.hpp"
#include "teuksep/pipeline/differences.hpp"
#include "teuksep/pipeline/modes.hpp"
#include "teuksep/pipeline/options.hpp"

namespace teuksep::detail {

/// A result with a larger relative error gets a warning.
inline constexpr double few_digits = 1e-4;

/// The columns whose rough bounds call for a rerun: at most the worst of each quarter, which keeps the check cheap
/// and lets neither end of a grid hide the other.
inline std::vector<std::size_t> suspect_columns(std::span<const double> bounds, std::size_t width) {
  constexpr double least = few_digits / 64;  // the bound on differences can be too small
  const std::size_t quarter = (bounds.size() + 4 * width - 1) / (4 * width) * width;
  std::vector<std::size_t> suspects;
  for (std::size_t first = 0; first < bounds.size(); first += quarter) {
    std::size_t worst = first;
    for (std::size_t k = first; k < std::min(first + quarter, bounds.size()); ++k)
      if (std::isnan(bounds[k]) || bounds[k] > bounds[worst]) worst = k;
    if (!(bounds[worst] < least)) suspects.push_back(worst);
  }
  return suspects;
}

template <class Real>
std::string cure(const ModeData<Real>& result, const Real& r) {
  const Frame& frame = result.frame;
  const bool is_differenced = !result.derivative_errors.empty();
  const bool is_near = r < 2 * result.kerr.outer_horizon() &&
                       (frame.coordinates != Coordinates::ingoing || frame.tetrad != Tetrad::hartle_hawking);
  const bool is_far =
      r > 20 * result.kerr.mass() && (frame.coordinates != Coordinates::outgoing || frame.tetrad != Tetrad::kinnersley);
  return concatenate(
      is_differenced ? "give the r-derivatives that are differenced, or refine the grid; " : "",
      is_near ? "near the horizon, compute the inputs in ingoing coordinates with the Hartle-Hawking tetrad; " : "",
      is_far ? "far away, compute the inputs in outgoing coordinates with the Kinnersley tetrad; " : "",
      is_differenced || is_near || is_far ? "or " : "", "use more digits, in Real and in the inputs");
}

/// Throws or warns if the estimate calls for it. Columns that have none count as exact.
template <class Real>
void report_lost_digits(const ModeData<Real>& result, const Options<Real>& options, bool has_stand_ins,
                        const char* first_advice = "") {
  const double limit = allowed_error(options).value_or(few_digits);
  const std::vector<Real> errors = result.relative_errors(limit);
  if (errors.empty()) return;
  const std::size_t worst = std::max_element(errors.begin(), errors.end()) - errors.begin();
  if (errors[worst] <= limit) return;
  const std::string loss = concatenate("at r = ", result.radii[worst],
                                       " the source has an estimated relative error of ", scientific(errors[worst], 2));
  const std::string advice = concatenate(
      first_advice, options.fourier ? "raise the Fourier order; " : "",
      has_stand_ins ? "keep more l, from more angles, of the inputs that were projected or cut at an l_max; " : "",
      cure(result, result.radii[worst]));
  if (const std::optional<double> allowed = allowed_error(options))
    fail<NotConverged>(loss, ", above the tolerance ", *allowed, ". To gain digits: ", advice);
  warn(options.warn, loss, ", so few digits are left. To keep them: ", advice,
       ". If the source should vanish there, all is well");
}

}  // namespace teuksep::detail
