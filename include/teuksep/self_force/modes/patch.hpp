// One m of a metric perturbation as polynomials on pieces of the r-axis, in units with M = 1.
#pragma once

#include "teuksep/core/precompiled.hpp"
#include "teuksep/self_force/modes/diagonals.hpp"

namespace teuksep::detail {

/// Each part is r^power Delta^-poles times a polynomial in t = (r - centre) / step, or in (1 / r - centre) / step.
template <class Real>
struct Patch {
  struct Polynomials {
    int power = 0;
    std::vector<std::vector<Split<Real>>> terms = {};  ///< [n][l - m], and after the last l a likely error of any
  };

  bool is_ingoing = false;  ///< see ExactOperator
  bool is_in_inverse = false;
  Real centre = 0, step = 1;
  int poles = 0;
  std::array<Polynomials, Part::stored> parts = {};
  Real lag = 0;  ///< what t is less than that, since the centre was rounded

  /// The Taylor coefficients [k][l - m] of the polynomials of a part, where t has these.
  [[nodiscard]] std::vector<std::vector<Split<Real>>> polynomials(int part, const std::vector<Real>& t) const {
    const auto& terms = parts[part].terms;
    std::vector sums(t.size(), std::vector<Split<Real>>(terms[0].size()));
    std::vector<Real> power(t.size());
    power[0] = 1;
    for (const std::vector<Split<Real>>& term : terms) {
      for (std::size_t k = t.size(); k-- > 0;) {
        for (std::size_t j = 0; j < term.size(); ++j) sums[k][j].add_product(power[k], term[j]);
        power[k] *= t[0];
        for (std::size_t j = 1; j <= k; ++j) power[k] += t[j] * power[k - j];
      }
    }
    return sums;
  }

  /// The Taylor coefficients of t about a radius, along r / unit.
  [[nodiscard]] std::vector<Real> variable(const Real& r, int order, const Real& unit = 1) const {
    std::vector<Real> t(order + 1);
    for (int k = 0; k <= order; ++k)
      t[k] = is_in_inverse ? (k == 0 ? Real(1 / r) : Real(-t[k - 1] * unit / r)) : k == 0 ? r : k == 1 ? unit : Real(0);
    t[0] -= centre;
    for (Real& x : t) x /= step;
    t[0] -= lag;
    return t;
  }
};

/// Immutable. A patch is computed when it is asked for.
template <class Real>
class Patches {
 public:
  Patches(Degrees degrees, const Real& omega) : degrees(degrees), omega(omega) {}
  Patches(const Patches&) = delete;
  Patches& operator=(const Patches&) = delete;
  virtual ~Patches() = default;

  /// The one from edges[index] to the next edge. The last reaches infinity, and is a polynomial in 1 / r.
  [[nodiscard]] virtual Patch<Real> patch(std::size_t index) const = 0;

  /// Far away a part goes as this power of r at most.
  [[nodiscard]] int far_power(int part) const {
    return growth + metric_parts[part].dimension() + (part == Part::half_trace ? 2 * trace_power : 0);
  }

  Degrees degrees;
  Real omega;
  std::vector<Real> edges = {};
  std::size_t orbit_edge = 0;  ///< the first patch outside the orbit
  double error = 0;            ///< relative, beyond that of each patch
  int growth = -1;             ///< of the tetrad components
  int trace_power = 0;         ///< half the trace is multiplied by this power of Sigma
};

}  // namespace teuksep::detail
