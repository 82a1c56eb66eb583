// What a run computes, and by which route.
#pragma once

#include <functional>
#include <optional>

#include "teuksep/core/warning.hpp"
#include "teuksep/pipeline/frame.hpp"

namespace teuksep {

/// The paper's way to remove rho: a common power of 1 / Sigma, its Fourier series, and 3j coupling.
/// Give either an order or a tolerance.
struct Fourier {
  std::optional<int> order = {};         ///< k
  std::optional<double> tolerance = {};  ///< on the relative error of the series; k then depends on r
  std::optional<int> sigma_power = {};   ///< the least that suffices, unless set
};

/// How fields are multiplied.
enum class Products : std::uint8_t {
  automatic,  ///< `wigner` on the Fourier route; otherwise `pairs`, or a convolution where that is cheaper
  pairs,      ///< on Gauss nodes, each pair of (m, omega) on its own: a small m-mode keeps its relative accuracy
  wigner      ///< the paper's sums over 3j symbols
};

/// What a run computes, and by which route.
template <RealNumber Real>
struct Options {
  int l_max = 8;                            ///< the last l of the result
  Basis basis = Basis::spheroidal;          ///< the harmonics of the result
  std::optional<Fourier> fourier = {};      ///< unless set, rho is removed by tridiagonal solves
  Products products = Products::automatic;  ///< how fields are multiplied
  /// Which (m, omega) to compute. Those with |m| > l_max never are.
  std::function<bool(int m, const Complex<Real>& omega)> only = {};
  int threads = 0;  ///< 0 leaves the number to OpenMP
  /// Called on the caller's thread as radii are finished. Returning false ends the run with Cancelled.
  std::function<bool(std::size_t done, std::size_t total)> progress = {};
  WarningHandler warn = print_warning;  ///< empty for silence
  bool estimate_error = false;          ///< fills Modes::error
  /// The relative error that solve_teukolsky works to. In a separation it is the older name of max_error.
  std::optional<double> tolerance = {};
  /// On a lattice, which labels to compute, of those that `only` lets pass.
  std::function<bool(int m, int k, int n)> only_labels = {};
  int derivatives = 0;  ///< how many radial derivatives of the result to compute too
  /// Estimates the error, and throws NotConverged where one of Modes::relative_errors exceeds this.
  std::optional<double> max_error = {};
  /// The estimate reruns every radius, also on a large grid, where it would rerun a few.
  bool rerun_all = false;
};

namespace detail {

template <class Real>
bool multiplies_on_nodes(const Options<Real>& options) {
  return options.products == Products::pairs || (options.products == Products::automatic && !options.fourier);
}

/// The stricter of tolerance and max_error.
template <class Real>
std::optional<double> allowed_error(const Options<Real>& options) {
  if (!options.tolerance || !options.max_error) return options.tolerance ? options.tolerance : options.max_error;
  return std::min(options.tolerance, options.max_error);
}

/// For a run whose result is only a step: it estimates its error, and leaves all judgement to the caller.
template <class Real>
Options<Real> for_a_step(Options<Real> options) {
  options.estimate_error = true;
  options.derivatives = 0;
  options.tolerance = options.max_error = std::nullopt;
  options.progress = {};
  options.warn = {};
  return options;
}

template <class Real>
void require_valid(const Options<Real>& options, int spin) {
  require_range("l_max", options.l_max, std::abs(spin), limits::l);
  require_range("the number of derivatives of the result", options.derivatives, 0, limits::derivative_order / 2);
  require_range("the number of threads", options.threads, 0, limits::threads);
  require(options.tolerance.value_or(1) > 0, "the tolerance ", options.tolerance.value_or(1), " must be positive");
  require(options.max_error.value_or(1) > 0, "max_error = ", options.max_error.value_or(1), " must be positive");
  if (!options.fourier) return;
  const Fourier& fourier = *options.fourier;
  require(fourier.order.has_value() != fourier.tolerance.has_value(),
          "the Fourier route needs an order or a tolerance, not both");
  require_range("the Fourier order k", fourier.order.value_or(0), 0, limits::fourier_order);
  require_range("the power of Sigma", fourier.sigma_power.value_or(0), 0, limits::rho_power);
  require(fourier.tolerance.value_or(1) > 0, "the tolerance ", fourier.tolerance.value_or(1), " must be positive");
}

}  // namespace detail
}  // namespace teuksep
