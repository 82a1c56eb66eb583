// The radial points of an orbit, with all that its modes share there.
//
// r and theta meet only in the kernels, through zeta. On a geodesic those are separated by a series
//     kernel(r, cos(theta)) = sum over p of c_p(r) T_p(cos(theta) / height),
// which falls as (a height / 2 r)^p. On a worldline they are taken at each sample, as a series of one term.
#pragma once

#include <functional>

#include "teuksep/orbits/circle.hpp"
#include "teuksep/orbits/coupling.hpp"
#include "teuksep/orbits/radial_pair.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class RadialPoints {
  using Z = ComplexPack<Real>;

 public:
  /// One term of the coupling at one pack.
  struct Term {
    std::array<Pack<Real>, 2> legs;  ///< u_l^i (Sigma u_n)^j and the weight, on each branch
    Pack<Real> size;                 ///< of the kernel times those
    std::vector<Z> series;           ///< the c_p above rounding
  };

  /// What one mode has at the points.
  struct Factors {
    std::vector<Z> turns;        ///< by pack: the phase of the motion
    std::vector<Z> derivatives;  ///< [pack][solution][r-derivative]
    double error = 0;            ///< relative, in units of epsilon
  };

  /// Of a geodesic on which |cos(theta)| reaches the height.
  RadialPoints(const Coupling<Real>& coupling, const Geodesic<Real>& orbit, const Real& height,
               const std::vector<RadialNode<Real>>& nodes)
      : circle(nodes.size(), true) {
    const int count = coupling.polynomials_for(orbit.periapsis(), height);
    std::vector<Real> waves(4 * count);  // cos(pi k / 2 count)
    for (int k = 0; k < 4 * count; ++k) waves[k] = sin(Real(pi<Real>() * (count - k) / (2 * count)));
    std::vector<Pack<Real>> cosines(count);
    for (int k = 0; k < count; ++k) cosines[k] = broadcast<Real>(height * waves[2 * k + 1]);
    for (int pack = 0; pack < circle.packs(); ++pack) {
      const Place& place = places_.emplace_back(place_of(orbit.kerr(), nodes, pack));
      const std::vector<Z> values = coupling.kernels(place.r, cosines);
      for (std::size_t term = 0; term < coupling.terms.size(); ++term)
        add_term(coupling.terms[term], nodes, pack,
                 chebyshev_series({&values[term], std::ssize(coupling.terms)}, waves));
    }
  }

  RadialPoints(const Coupling<Real>& coupling, const Kerr<Real>& kerr, const Path<Real>& path)
      : circle(path.radial.size(), false) {
    for (int pack = 0; pack < circle.packs(); ++pack) {
      const Place& place = places_.emplace_back(place_of(kerr, path.radial, pack));
      const std::vector<Z> values =
          coupling.kernels(place.r, {circle.gather(path.polar, pack, std::mem_fn(&PolarNode<Real>::cos))});
      for (std::size_t k = 0; k < values.size(); ++k) add_term(coupling.terms[k], path.radial, pack, {values[k]});
    }
  }

  Circle<Real> circle;
  std::vector<Term> terms;  ///< [pack][term]

  [[nodiscard]] std::size_t bytes() const { return bytes_; }

  /// `conditioning` magnifies the rounding of the orbit.
  [[nodiscard]] Factors factors(int m, int n, const Real& omega, const RadialPair<Real>& radial, int order,
                                const Real& conditioning) const {
    Factors x{std::vector<Z>(places_.size()), std::vector<Z>(places_.size() * 2 * (order + 1))};
    Pack<Real> phases{};  // the largest, whose rounding counts
    for (int pack = 0; pack < circle.packs(); ++pack) {
      const Place& place = places_[pack];
      const Pack<Real> angle = omega * place.t - Real(m) * place.phi;
      const Pack<Real> lag = Real(n) * place.lag;
      const Pack<Real> null_phase = omega * place.tortoise - Real(m) * place.twist;
      x.turns[pack] = circle.turns(pack, n, angle + lag);
      x.error = std::max(
          x.error, radial.at(place.r, circle.phases(pack, null_phase), order, &x.derivatives[pack * 2 * (order + 1)]));
      phases =
          larger<Real>(phases, size_of<Real>({null_phase, lag}) + conditioning * (1 + Lanes<Real>::magnitude(angle)));
    }
    double most = 0;
    for (int lane = 0; lane < Lanes<Real>::width; ++lane)
      most = std::max(most, static_cast<double>(Lanes<Real>::get(phases, lane)));
    x.error += most;
    return x;
  }

 private:
  struct Place {
    Pack<Real> r, t, phi, lag;  // t and phi are the advances
    Pack<Real> tortoise, twist;
  };

  [[nodiscard]] Place place_of(const Kerr<Real>& kerr, const std::vector<RadialNode<Real>>& nodes, int pack) const {
    using Node = const RadialNode<Real>&;
    return {circle.gather(nodes, pack, [](Node x) { return x.r; }),
            circle.gather(nodes, pack, [](Node x) { return x.advance.t; }),
            circle.gather(nodes, pack, [](Node x) { return x.advance.phi; }),
            circle.gather(nodes, pack, [](Node x) { return x.lag; }),
            circle.gather(nodes, pack, [&](Node x) { return null_coordinates(kerr, x.r)[0]; }),
            circle.gather(nodes, pack, [&](Node x) { return null_coordinates(kerr, x.r)[1]; })};
  }

  /// From the values at the Chebyshev points, up to the last coefficient that is above rounding in any lane.
  static std::vector<Z> chebyshev_series(Table<const Z> values, const std::vector<Real>& waves) {
    const int count = static_cast<int>(waves.size()) / 4;
    std::vector<Z> series(count);
    Pack<Real> floor{};
    for (int p = 0; p < count; ++p) {
      for (int k = 0; k < count; ++k) series[p].add_product(waves[p * (2 * k + 1) % (4 * count)], *values[k]);
      series[p] = series[p].times(Real(Real(p == 0 ? 1 : 2) / count));
      floor += size_of<Real>(series[p]) * Real(2 * epsilon<Real>());
    }
    while (series.size() > 1 &&
           sum_of_lanes<Real>(larger<Real>(Pack<Real>{}, size_of<Real>(series.back()) - floor)) == 0)
      series.pop_back();
    return series;
  }

  void add_term(const typename Coupling<Real>::Term& term, const std::vector<RadialNode<Real>>& nodes, int pack,
                std::vector<Z> series) {
    const auto leg = [&](const RadialNode<Real>& x) -> Real {
      return x.weight * integer_power(x.outgoing, term.outgoing) * integer_power(x.ingoing, term.ingoing);
    };
    std::array<Pack<Real>, 2> legs;
    for (const int branch : {0, 1}) legs[branch] = circle.gather(nodes, pack, leg, branch) * circle.share(pack, branch);
    Pack<Real> size{};
    for (const Z& c : series) size += size_of<Real>(c);
    series.shrink_to_fit();
    bytes_ += sizeof(Term) + series.size() * sizeof(Z);
    terms.push_back({legs, size * size_of<Real>({legs[0], legs[1]}), std::move(series)});
  }

  std::vector<Place> places_;  // by pack
  std::size_t bytes_ = 0;
};

}  // namespace teuksep::detail
