// One piece of a quadrature over the sphere. With n0 the centre, and e_theta and e_phi the unit vectors there, a point
// is
//     n = cos(alpha) n0 + sin(alpha) (cos(beta) e_theta + sin(beta) e_phi).
// A panel has Chebyshev nodes in u, where alpha = origin + width sinh(u), and at each a ring of even steps in beta.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <vector>

#include "teuksep/pipeline/pointwise/sphere_points.hpp"

namespace teuksep::detail {

/// Some functions on a sphere.
template <class Real>
struct Integrand {
  struct Function {
    int spin;
    int derivative;  ///< along r. Those of one order are taken to have comparable sizes.
    int m;           ///< if there are no rings
  };

  std::vector<Function> functions;
  Real sin = 0, cos = 1;       ///< of the theta of the centre
  bool has_rings = true;       ///< if not, the centre is the pole, and each function has one m
  bool is_equatorial = false;  ///< the centre lies on the equator, and f(pi - theta) = (-1)^s conj(f(theta))
};

/// Writes the values [point][function].
template <class Real>
using Sampler = std::function<void(const SpherePoints<Real>&, Split<Real>*)>;

template <class Real>
struct PanelRule {
  Real origin = 0, width = 0;  ///< without a width, alpha is u
  Real from = 0, to = 0;       ///< in u
  int nodes = 0;
  int around = 1;          ///< the points of a ring: a multiple of four, which keeps them off the poles
  bool has_grown = false;  ///< in its nodes, since it was made

  /// alpha and its slope, as x goes from -1 to 1.
  [[nodiscard]] std::array<Real, 2> alpha(const Real& x) const {
    using std::cosh;
    using std::sinh;
    const Real half = (to - from) / 2;
    const Real u = from + half * (1 + x);
    if (width == 0) return {u, half};
    return {origin + width * sinh(u), half * width * cosh(u)};
  }

  /// The x of a node is the cosine of this.
  [[nodiscard]] Real angle(int node) const { return pi<Real>() * (2 * node + 1) / (2 * nodes); }
};

template <class Real>
constexpr int packs_for(int count) {
  return (count + Lanes<Real>::width - 1) / Lanes<Real>::width;
}

/// It holds the integrals over each ring of e^(-i m' beta) times a function, in the dyad of alpha and beta, times
/// sin(alpha) d alpha / dx.
template <class Real, int = vector_bytes>
class Panel {
  using Z = ComplexPack<Real>;
  static constexpr int width = Lanes<Real>::width;

 public:
  /// The last terms of a series that stands for a function, and those a quarter of the way back.
  struct Tail {
    Real last = 0, earlier = 0;
  };
  struct Sizes {
    Real whole = 0;
    Tail across = {}, around = {};
  };

  Panel(const PanelRule<Real>& rule, const Integrand<Real>& integrand, const Sampler<Real>& sample)
      : rule(rule),
        reach(std::max(rule.around / 2 - 1, 0)),
        functions_(static_cast<int>(integrand.functions.size())),
        packs_(packs_for<Real>(2 * reach + 1)),
        spectra_(static_cast<std::size_t>(functions_) * rule.nodes * packs_) {
    std::vector<Split<Real>> ring;
    ring.reserve(rule.around);
    for (int j = 0; j < (integrand.is_equatorial ? rule.around / 2 : rule.around); ++j)
      ring.push_back(integrand.has_rings ? step_around(2 * j + 1 - rule.around / 2) : Split<Real>{1});
    SpherePoints<Real> points;
    std::vector<Split<Real>> turns;
    std::vector<Real> weights;
    for (int node = 0; node < rule.nodes; ++node) {
      const auto [alpha, slope] = rule.alpha(cos(rule.angle(node)));
      const Split<Real> step = split<Real>(phase(alpha));
      weights.push_back(2 * pi<Real>() * step.im * slope / rule.around);
      for (const Split<Real>& beta : ring) turns.push_back(add_point(integrand, step, beta, points));
    }
    std::vector<Split<Real>> values(points.size() * functions_);
    sample(points, values.data());
    transform(integrand, static_cast<int>(ring.size()), weights, turns, values);
    measure();
  }

  [[nodiscard]] Split<Real> at(int function, int node, int m) const {
    return get_lane<Real>(spectra_[place(function, node) + (m + reach) / width], (m + reach) % width);
  }

  PanelRule<Real> rule;
  int reach;                 ///< the largest |m'|
  std::vector<Sizes> sizes;  ///< by function

 private:
  [[nodiscard]] std::size_t place(int function, int node) const {
    return (static_cast<std::size_t>(function) * rule.nodes + node) * packs_;
  }

  /// e^(i beta) after so many half steps.
  [[nodiscard]] Split<Real> step_around(int halves) const {
    return split<Real>(phase<Real>(pi<Real>() * halves / rule.around));
  }

  /// `alpha` and `beta` are e^i of those angles. Returns the factor that takes a component of spin 1 to the new dyad.
  static Split<Real> add_point(const Integrand<Real>& centre, const Split<Real>& alpha, const Split<Real>& beta,
                               SpherePoints<Real>& points) {
    using std::atan2;
    const Real along = alpha.im * beta.re;
    const Real x = alpha.re * centre.sin + along * centre.cos;
    const Real y = alpha.im * beta.im;
    const Real z = alpha.re * centre.cos - along * centre.sin;
    const Real sine = sqrt(Real(x * x + y * y));
    const Real excess = x > 0 ? Real(y * y / (sine + x)) : Real(sine - x);
    points.d_theta.push_back(atan2(Real(along + centre.cos * excess), Real(z * centre.cos + sine * centre.sin)));
    points.d_phi.push_back(atan2(y, x));
    points.cos.push_back(z);
    points.sin.push_back(sine);
    return {(alpha.im * centre.cos + alpha.re * beta.re * centre.sin) / sine, -centre.sin * beta.im / sine};
  }

  /// The half of a ring that is left out adds (-1)^m' times the conjugate of the other.
  void transform(const Integrand<Real>& integrand, int count, const std::vector<Real>& weights,
                 const std::vector<Split<Real>>& turns, const std::vector<Split<Real>>& values) {
    const int period = 2 * rule.around;
    std::vector<Split<Real>> roots(period);
    for (int k = 0; k < period; ++k) roots[k] = step_around(k - (k > rule.around ? period : 0));
    std::vector<Z> phases(static_cast<std::size_t>(count) * packs_);
    std::vector<Z> shares(packs_);
    for (int m = -reach; m <= reach; ++m) {
      const int mirror = integrand.is_equatorial ? parity(m) : 0;
      set_lane<Real>(shares[(m + reach) / width], (m + reach) % width, {Real(1 + mirror), Real(1 - mirror)});
      for (int j = 0; j < count; ++j)
        set_lane<Real>(phases[(m + reach) / width * count + j], (m + reach) % width,
                       roots[(-m * (2 * j + 1 - rule.around / 2) % period + period) % period]);
    }
    std::vector<Split<Real>> ring(count);
    for (int node = 0; node < rule.nodes; ++node) {
      for (int function = 0; function < functions_; ++function) {
        const int spin = integrand.functions[function].spin;
        for (int j = 0, point = node * count; j < count; ++j, ++point) {
          ring[j] = values[static_cast<std::size_t>(point) * functions_ + function].times(weights[node]);
          for (int k = std::abs(spin); k > 0; --k)
            ring[j] = ring[j] * (spin > 0 ? turns[point] : turns[point].conjugate());
        }
        for (int pack = 0; pack < packs_; ++pack) {
          Z sum;
          for (int j = 0; j < count; ++j) sum.add_product(ring[j], phases[pack * count + j]);
          spectra_[place(function, node) + pack] = {sum.re * shares[pack].re, sum.im * shares[pack].im};
        }
      }
    }
  }

  /// Each tail has two neighbouring terms, since a symmetry may empty every other.
  void measure() {
    const Real share = Real(2) / rule.nodes;
    std::array<std::vector<Real>, 4> chebyshev;
    const std::array degrees{rule.nodes - 1, rule.nodes - 2, 3 * rule.nodes / 4 - 1, 3 * rule.nodes / 4 - 2};
    for (int k = 0; k < 4; ++k)
      for (int node = 0; node < rule.nodes; ++node)
        chebyshev[k].push_back(
            cos(Real(pi<Real>() * (degrees[k] * (2 * node + 1) % (4 * rule.nodes)) / (2 * rule.nodes))));
    sizes.resize(functions_);
    for (int function = 0; function < functions_; ++function) {
      Sizes& own = sizes[function];
      std::vector<Z> by_m(packs_);
      for (int pack = 0; pack < packs_; ++pack) {
        std::array<Z, 4> terms;
        for (int node = 0; node < rule.nodes; ++node) {
          const Z& value = spectra_[place(function, node) + pack];
          by_m[pack].re += size_of<Real>(value);
          for (int k = 0; k < 4; ++k) terms[k].add_product(chebyshev[k][node], value);
        }
        own.whole += share * sum_of_lanes<Real>(by_m[pack].re);
        own.across.last += share * sum_of_lanes<Real>(Pack<Real>(size_of<Real>(terms[0]) + size_of<Real>(terms[1])));
        own.across.earlier += share * sum_of_lanes<Real>(Pack<Real>(size_of<Real>(terms[2]) + size_of<Real>(terms[3])));
      }
      const auto four_from = [&](int m) {
        Real sum = 0;
        for (const int column : {reach - m, reach - m + 1, reach + m - 1, reach + m})
          sum += share * Lanes<Real>::get(by_m[column / width].re, column % width);
        return sum;
      };
      if (reach > 0) own.around = {four_from(reach), four_from(3 * reach / 4)};
    }
  }

  int functions_, packs_;
  std::vector<Z> spectra_;  // [function][node][m' + reach]
};

}  // namespace teuksep::detail
