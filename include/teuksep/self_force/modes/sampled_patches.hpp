// The patches of a static field that is known at points: each interpolates it in Chebyshev polynomials.
#pragma once

#include "teuksep/radial/homogeneous/equation.hpp"
#include "teuksep/radial/sourced/chebyshev.hpp"
#include "teuksep/self_force/coupled/problem.hpp"
#include "teuksep/self_force/modes/patch.hpp"

namespace teuksep::detail {

/// Chebyshev coefficients in a piece of static_edges, for so many digits.
inline int static_points(double digits) { return 4 * static_cast<int>(std::ceil(0.5 * digits)); }

template <class Real>
class SampledPatches : public Patches<Real> {
 public:
  using Values = std::vector<std::vector<Split<Real>>>;  ///< [part][l], in the Kinnersley tetrad

  SampledPatches(const Kerr<Real>& kerr, int last, int points)
      : Patches<Real>({0, last}, 0), kerr(kerr), nodes_(points) {}

  [[nodiscard]] virtual Values at(std::size_t piece, const Real& r) const = 0;

  [[nodiscard]] Patch<Real> patch(std::size_t index) const final {
    const bool is_inside = index < this->orbit_edge;
    const ChebyshevPiece<Real> shape(this->edges[index], this->edges[index + 1], !is_inside);
    Patch<Real> result{is_inside, !is_inside, shape.centre, shape.step, is_inside ? horizon_poles : 0};
    Values samples(Part::stored * this->degrees.count());
    for (int node = 0; node < nodes_.count(); ++node) {
      const Real r = shape.radius(2 * nodes_.share(node) - 1);
      const Values values = at(index, r);
      for (int part = 0; part < Part::stored; ++part) {
        const int power = result.parts[part].power = is_inside ? metric_parts[part].dimension() : this->far_power(part);
        Real scale = integer_power(r, -power) * integer_power(kerr.delta(r), result.poles);
        if (is_inside) scale *= integer_power<Real>(kerr.delta(r) / -2, metric_parts[part].weight().boost());
        for (int l = 0; l < this->degrees.count(); ++l)
          samples[part * this->degrees.count() + l].push_back(values[part][l].times(scale));
      }
    }
    for (int part = 0; part < Part::stored; ++part) {
      auto& terms = result.parts[part].terms;
      terms.resize(nodes_.count());
      const auto add = [&](const ChebyshevSeries<Real>& series) {
        const std::vector<Split<Real>> powers = in_powers(series);
        for (int n = 0; n < nodes_.count(); ++n) terms[n].push_back(powers[n]);
      };
      // The last few coefficients stand for those that are cut.
      ChebyshevSeries<Real> error(nodes_.count());
      for (int l = 0; l < this->degrees.count(); ++l) {
        const std::vector<Split<Real>>& values = samples[part * this->degrees.count() + l];
        const ChebyshevSeries<Real> series = chebyshev_size(values) == 0 ? values : nodes_.interpolate(values);
        add(series);
        for (int n = nodes_.count() - 3; n < nodes_.count(); ++n)
          error[n].re = std::max<Real>(error[n].re, 4 * size_of_number(series[n]));
      }
      for (int n = 0; n < nodes_.count(); ++n) error[n] = noise(error[n].re, {n});
      add(error);
    }
    return result;
  }

  Kerr<Real> kerr;
  int horizon_poles = 0;  ///< the power of Delta that makes it regular on the future horizon

 private:
  /// Clenshaw's recurrence on polynomials. Coefficients that fall faster than (1 + sqrt(2))^-n lose nothing by it.
  static std::vector<Split<Real>> in_powers(const ChebyshevSeries<Real>& c) {
    std::vector<Split<Real>> last(c.size());
    std::vector<Split<Real>> before(c.size());
    for (std::size_t n = c.size(); n-- > 0; last.swap(before)) {
      before[0] = c[n] - before[0];
      for (std::size_t k = 1; k < c.size() - n; ++k)
        before[k] = (n == 0 ? last[k - 1] : last[k - 1] + last[k - 1]) - before[k];
    }
    return last;
  }

  ChebyshevNodes<Real> nodes_;
};

}  // namespace teuksep::detail
