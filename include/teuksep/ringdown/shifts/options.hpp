// What a shift takes and returns, and how its error is judged.
#pragma once

#include <array>
#include <functional>
#include <optional>

#include "teuksep/core/decimal.hpp"
#include "teuksep/core/warning.hpp"
#include "teuksep/radial/quasinormal.hpp"

namespace teuksep {

/// For the shifts of frequencies, and for the background of a theory.
struct ShiftOptions {
  /// Relative. A shift in a built-in type that misses it is repeated in 32 digits, and a background is refined until
  /// its residual meets it. One that is set and missed gives a warning.
  std::optional<double> tolerance = {};
  /// As in Options:
  int threads = 0;
  std::function<bool(std::size_t done, std::size_t total)> progress = {};
  WarningHandler warn = print_warning;
};

/// d omega / d epsilon of the mode even_share k_even + odd_share k_odd. The shares have norm 1.
template <RealNumber Real>
struct Branch {
  Complex<Real> value = {};                       ///< the shift
  Real error = 0;                                 ///< absolute
  Complex<Real> even_share = {}, odd_share = {};  ///< of the mode that has it
};

/// The shifts of the two modes that share one frequency in Kerr.
template <RealNumber Real>
struct BranchShifts {
  /// `even` has the larger share of the even mode. If the shares are equal, it has the larger real part.
  Branch<Real> even, odd;
  std::array<std::array<Complex<Real>, 2>, 2> matrix = {};  ///< acts on (even_share, odd_share)
};

namespace detail {

inline void require_valid(const ShiftOptions& options) {
  require_range("the number of threads", options.threads, 0, limits::threads);
  require(options.tolerance.value_or(0.5) > 0 && options.tolerance.value_or(0.5) < 1, "the tolerance ",
          options.tolerance.value_or(0), " must lie between 0 and 1");
}

/// The sizes by which the error of a shift is judged.
struct ShiftQuality {
  double size = 0;
  double error = 0;        ///< of the rule and of rounding
  double input_error = 0;  ///< of the other inputs, which more digits do not lower
  double negligible = 0;   ///< a shift below this is zero for the source at hand

  /// From the sum of the sizes of its terms, and the same for N over |N|.
  void set_negligible(double terms, double cancellation) { negligible = 1e-11 * terms / cancellation; }

  [[nodiscard]] bool is_zero() const { return size <= error + input_error && error + input_error <= negligible; }
  [[nodiscard]] bool is_settled(const ShiftOptions& options) const {
    return error <= std::max(options.tolerance.value_or(1e-9) * size, input_error) || is_zero();
  }

  void judge(const char* advice, const ShiftOptions& options) const {
    if (is_zero()) return;
    const double total = error + input_error;
    require<NotConverged>(total <= size / 10, "the shift has the size ", scientific(size, 2), " and the error ",
                          scientific(total, 2), ", so no digit holds. ", advice);
    if (const double allowed = options.tolerance.value_or(1e-4); total > allowed * size)
      warn(options.warn, "the shift has the relative error ", scientific(total / size, 2), ", above ", allowed, ". ",
           advice);
  }
};

}  // namespace detail
}  // namespace teuksep
