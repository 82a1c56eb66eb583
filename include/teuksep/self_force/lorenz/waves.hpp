// The radial functions g of all l of one (s, m, omega) together, by the equation of radial/homogeneous/equation.hpp.
// At s = 0 each has a companion y, which the same operator takes to drive (r^2 + a^2 <cos^2>_l) g.
#pragma once

#include "teuksep/radial/homogeneous/equation.hpp"
#include "teuksep/self_force/modes/series.hpp"

namespace teuksep::detail {

/// The series of g, and of y if there is one. A state is their first two terms at a step of 1: the value and the slope.
template <class Real>
using WaveSeries = std::vector<Series<Real>>;

template <class Real, int = vector_bytes>
class WaveEquation {
  using Z = ComplexPack<Real>;

 public:
  /// The equation has lambda = 0, to which each l adds its own. Without means there is no y.
  template <class Given>
  WaveEquation(const RadialEquation<Given>& x, const std::vector<Given>& lambdas, const std::vector<Given>& means,
               const Split<Given>& drive)
      : equation({static_cast<Real>(x.kerr.mass()), static_cast<Real>(x.kerr.a())}, x.s, x.m, rounded_to<Real>(x.omega),
                 rounded_to<Real>(x.lambda)),
        functions_(means.empty() ? 1 : 2),
        drive_(rounded_to<Real>(drive)),
        numbers_(1, Series<Real>::packs_for({1, static_cast<int>(lambdas.size())})) {
    for (int k = 0; k < std::ssize(lambdas); ++k)
      numbers_.set(0, k, rounded_to<Real>(Split<Given>{lambdas[k], means.empty() ? Given(0) : means[k]}));
  }

  [[nodiscard]] WaveSeries<Real> zeros(int terms) const {
    return WaveSeries<Real>(functions_, {terms, numbers_.packs()});
  }

  /// The terms that are above the tolerance, or with none the given number. On the horizon the value decides.
  [[nodiscard]] WaveSeries<Real> local(const SeriesBasis<Real>& about, const WaveSeries<Real>& state,
                                       const Real& tolerance, int terms = RadialEquation<Real>::most_terms) const {
    const Real& h = about.step;
    const typename RadialEquation<Real>::Coefficients x = equation.at({about.centre});
    const bool is_on_horizon = about.centre == equation.kerr.outer_horizon();
    WaveSeries<Real> d = zeros(2);
    for (int f = 0; f < functions_; ++f)
      for (int k = 0; k < numbers_.packs(); ++k) d[f][0][k] = state[f][0][k], d[f][1][k] = state[f][1][k].times(h);
    // Term n of the equation, over h^2.
    for (int n = 0, small = 0, next = is_on_horizon ? 1 : 2; next < terms && small < 3; ++n, ++next) {
      const Split<Real> first = (x.delta[1].times(Real(n)) + x.p[0]).times(Real((n + 1) / h));
      const Split<Real> scale =
          -(is_on_horizon ? first : x.delta[0].times(Real((n + 1) * (n + 2) / (h * h)))).inverse();
      const Split<Real> own = x.p[1].times(Real(n)) + x.q[0] + Split<Real>{Real(n * (n - 1))};
      const Split<Real> before = (x.p[2].times(Real(n - 1)) + x.q[1]).times(h);
      for (int f = 0; f < functions_; ++f) {
        d[f].resize(std::max(next + 1, 2));
        for (int k = 0; k < numbers_.packs(); ++k) {
          Z sum = d[f][n][k].times(Z{own.re - lambda(k), broadcast<Real>(own.im)});
          if (n > 0) sum.add_product(before, d[f][n - 1][k]);
          if (!is_on_horizon) sum.add_product(first, d[f][n + 1][k]);
          if (f == 1) {
            Z source = d[0][n][k].times(Pack<Real>(mean(k) + Real(about.centre * about.centre)));
            if (n > 0) source.add_product(Real(2 * about.centre * h), d[0][n - 1][k]);
            if (n > 1) source.add_product(Real(h * h), d[0][n - 2][k]);
            sum.add_product(-drive_, source);
          }
          d[f][next][k] = sum.times(scale);
        }
      }
      small = tolerance > 0 && is_below(d[0], next, 0, tolerance) ? small + 1 : 0;
    }
    require<NotConverged>(tolerance == 0 || d[0].terms() < terms, "a series of the radial equation does not converge");
    return d;
  }

  /// The outgoing wave, in which g starts as (radius / r)^(2s + 1), and y has no such term.
  [[nodiscard]] WaveSeries<Real> far(const Real& radius, const Real& tolerance) const {
    const typename RadialEquation<Real>::Coefficients x = equation.at({});
    const int lead = SeriesBasis<Real>::far_lead + 2 * equation.s + 1;
    WaveSeries<Real> d = zeros(lead + 2);
    for (int k = 0; k < numbers_.packs(); ++k) d[0][lead][k].re = broadcast<Real>(1);
    // The equation at r^(p + 1) gives the term in r^p. That of y needs the next one of g.
    const auto solve = [&](int f, int n) {
      const int p = SeriesBasis<Real>::far_lead - n;
      const Split<Real> scale = -(x.p[2].times(Real(p)) + x.q[1]).times(radius).inverse();
      const Split<Real> own = x.p[1].times(Real(p + 1)) + x.q[0] + Split<Real>{Real(p * (p + 1))};
      const Split<Real> second = (x.delta[1].times(Real(p + 1)) + x.p[0]).times(Real((p + 2) / radius));
      const Split<Real> third = x.delta[0].times(Real((p + 3) * (p + 2) / (radius * radius)));
      d[f].resize(std::max(n + 1, d[f].terms()));
      for (int k = 0; k < numbers_.packs(); ++k) {
        Z sum = d[f][n - 1][k].times(Z{own.re - lambda(k), broadcast<Real>(own.im)});
        sum.add_product(second, d[f][n - 2][k]);
        sum.add_product(third, d[f][n - 3][k]);
        if (f == 1)
          sum.add_product(-drive_, d[0][n + 1][k].times(Real(radius * radius)) + d[0][n - 1][k].times(mean(k)));
        d[f][n][k] = sum.times(scale);
      }
    };
    if (functions_ == 2) solve(1, lead - 1);
    for (int n = lead + 1, small = 0; small < 3; ++n) {
      require<NotConverged>(n < RadialEquation<Real>::most_terms,
                            "the far series of the radial equation does not converge");
      solve(0, n);
      if (functions_ == 2 && n > lead + 1) solve(1, n - 1);
      small = is_below(d[0], n, lead, tolerance) ? small + 1 : 0;
    }
    return d;
  }

  RadialEquation<Real> equation;

 private:
  [[nodiscard]] const Pack<Real>& lambda(int pack) const { return numbers_[0][pack].re; }
  [[nodiscard]] const Pack<Real>& mean(int pack) const { return numbers_[0][pack].im; }

  static bool is_below(const Series<Real>& x, int term, int first, const Real& tolerance) {
    for (int k = x.packs(); k-- > 0;) {
      const Pack<Real> excess =
          size_of<Real>(x[term][k]) - tolerance * (size_of<Real>(x[first][k]) + size_of<Real>(x[first + 1][k]));
      for (int lane = 0; lane < Lanes<Real>::width; ++lane)
        if (!(Lanes<Real>::get(excess, lane) <= 0)) return false;
    }
    return true;
  }

  int functions_;
  Split<Real> drive_;
  Series<Real> numbers_;  // lambda and a^2 <cos^2>
};

/// The state at t = 1, which is a step from the centre, or far away the centre itself.
template <class Real>
WaveSeries<Real> state_at_end(const WaveSeries<Real>& series, const SeriesBasis<Real>& about) {
  WaveSeries<Real> state(series.size(), {2, series[0].packs()});
  for (std::size_t f = 0; f < series.size(); ++f) {
    for (int k = 0; k < series[f].packs(); ++k) {
      for (int n = series[f].terms(); n-- > 0;) {
        state[f][0][k] += series[f][n][k];
        state[f][1][k].add_product(Real(about.step == 0 ? about.far_lead - n : n), series[f][n][k]);
      }
      state[f][1][k] = state[f][1][k].times(Real(1 / (about.step == 0 ? about.centre : about.step)));
    }
  }
  return state;
}

/// The solutions on one side of an orbit. They are stepped towards it, from the horizon or from far away, which is the
/// way in which they grow.
template <class Real, int = vector_bytes>
class Waves {
 public:
  /// The first node is the horizon or the radius of the far series, and the last is the orbit.
  Waves(WaveEquation<Real> equation, const std::vector<Real>& nodes) : equation_(std::move(equation)), nodes_(nodes) {
    WaveSeries<Real> state = equation_.zeros(2);
    const int packs = state[0].packs();
    for (int k = 0; k < packs; ++k) state[0][0][k].re = broadcast<Real>(1);
    if (nodes[0] > nodes[1]) state = state_at_end<Real>(equation_.far(nodes[0], epsilon<Real>()), {nodes[0]});
    for (std::size_t node = 0;; ++node) {
      states_.push_back(state);
      scales_.emplace_back(packs, broadcast<Real>(1));
      if (node + 1 == nodes.size()) break;
      const SeriesBasis<Real> about{nodes[node], nodes[node + 1] - nodes[node]};
      state = state_at_end(equation_.local(about, state, epsilon<Real>()), about);
      for (int k = 0; k < packs; ++k) {
        const Pack<Real> scale = 1 / (size_of<Real>(state[0][0][k]) + size_of<Real>(state[0][1][k].times(about.step)));
        for (Series<Real>& x : state) x[0][k] = x[0][k].times(scale), x[1][k] = x[1][k].times(scale);
        scales_.back()[k] = scale;
      }
    }
    for (std::size_t node = nodes.size() - 1; node-- > 0;)
      for (int k = 0; k < packs; ++k) scales_[node][k] *= scales_[node + 1][k];
  }

  [[nodiscard]] const WaveSeries<Real>& at_orbit() const { return states_.back(); }

  /// g times amplitudes[0], and y times the same plus g times amplitudes[1]. The step zero asks for the far series.
  [[nodiscard]] WaveSeries<Real> series(std::size_t node, const Real& step, const Real& tolerance,
                                        const Series<Real>& amplitudes) const {
    const WaveSeries<Real> own = step == 0 ? equation_.far(nodes_[0], tolerance)
                                           : equation_.local({nodes_[node], step}, states_[node], tolerance);
    Series<Real> factors = amplitudes;
    for (int n = 0; n < 2; ++n)
      for (int k = 0; k < factors.packs(); ++k) factors[n][k] = factors[n][k].times(scales_[node][k]);
    WaveSeries<Real> result = equation_.zeros(own[0].terms());
    for (std::size_t f = 0; f < own.size(); ++f) result[f].add_product(factors[0], own[f]);
    if (own.size() == 2) result[1].add_product(factors[1], own[0]);
    return result;
  }

 private:
  WaveEquation<Real> equation_;
  std::vector<Real> nodes_;
  std::vector<WaveSeries<Real>> states_;         // of size one, since r^l leaves the range of a double
  std::vector<std::vector<Pack<Real>>> scales_;  // which make them one solution
};

}  // namespace teuksep::detail
