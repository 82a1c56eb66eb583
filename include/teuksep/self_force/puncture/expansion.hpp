// The Detweiler-Whiting singular field is W / sqrt(S), where S is the squared distance from the worldline. Both are
// analytic, and two equations fix them to every order in the coordinates y of a ComovingChart:
//     grad S . grad S = 4 S,         S E[W] - grad S . grad W - (box S - 6) W / 2 = 0.
// On the worldline W is 1 for a charge, and 4 u_a u_b + 2 g_ab for h of a mass. The Lorenz condition follows.
#pragma once

#include <vector>

#include "teuksep/self_force/puncture/comoving_chart.hpp"
#include "teuksep/self_force/puncture/wave_operator.hpp"

namespace teuksep::detail {

/// About one instant, with the terms from 1 / distance to distance^(order - 2).
template <class Real>
class PunctureExpansion {
  using Series = Polynomial<Real>;
  using Wave = WaveOperator<Real>;

 public:
  static constexpr int time_derivatives = 2;

  /// One that is steady belongs to a circle in the equator.
  PunctureExpansion(const Kerr<Real>& kerr, const ParticleState<Real>& state, bool is_steady, bool is_scalar, int order)
      : state(state),
        is_steady(is_steady),
        order(order),
        chart(kerr, state,
              Monomials::of(
                  {{!is_steady, true, true, true}, 0, order + 1, order + 1 + (is_steady ? 0 : time_derivatives)})) {
    const typename Wave::Field g = chart.metric();
    const Wave wave(g, is_scalar ? std::nullopt : std::optional(order - 3));
    const Series square = g[0].to_degree(0).times(-1.0);
    const Series over_lapse = half_power<Real>(square, -1, 1 / sqrt(square[0]));
    std::array<Series, 4> u;
    for (int a = 0; a < 4; ++a) u[a] = over_lapse * Wave::at(g, 0, a);
    if (is_scalar) w.push_back(Series(square.monomials(), 0).plus(1.0));
    for (int a = 0; a < 4 && !is_scalar; ++a)
      for (int b = a; b < 4; ++b) w.push_back((u[a] * u[b]).times(4.0) + Wave::at(g, a, b).times(2.0));
    const auto across = [&](int j, int k) { return u[j] * u[k] + Wave::at(g, j, k); };
    const auto y = [&](int k) { return Series::in_one_variable(square.monomials(), k, {0, 1}); };
    s = Series(square.monomials(), 2);
    for (int j = 1; j < 4; ++j)
      for (int k = 1; k < 4; ++k) s.add_product(across(j, k).to_degree(2) * y(j), y(k));
    solve_distance(wave);
    solve_amplitude(wave);
    kappa = (across(2, 2) + across(3, 3)).times(0.5);
    s -= kappa.to_degree(order + 1) * chart.chord() * chart.chord();
  }

  ParticleState<Real> state;
  bool is_steady;
  int order;
  ComovingChart<Real> chart;
  /// S less kappa (1 - n . n0)^2. That term is kept whole, which makes S positive at the antipode, where y vanishes
  /// too.
  Series s, kappa;
  std::vector<Series> w;

 private:
  /// A term of degree d adds 4 d - 4 times itself to the first equation.
  void solve_distance(const Wave& wave) {
    for (int d = 3; d <= order + 1; ++d) {
      s = s.to_degree(d);
      Series excess(s.monomials(), d);
      for (int a = 0; a < 4; ++a) {
        Series raised(s.monomials(), d);
        for (int b = 0; b < 4; ++b) raised.add_product(Wave::at(wave.inverse, a, b), s.derivative(b).to_degree(d));
        excess.add_product(s.derivative(a).to_degree(d), raised);
      }
      s.add(Real(Real(-1) / (4 * d - 4)), excess.part(d));
    }
  }

  /// A term of degree d adds rho^2 laplacian - 2 d times itself to the second, where rho^2 is the first term of S.
  void solve_amplitude(const Wave& wave) {
    const Series spreading = wave({s}).value[0].plus(-6.0).times(0.5);
    for (int d = 1; d < order; ++d) {
      for (Series& x : w) x = x.to_degree(d);
      const typename Wave::Result e = wave(w);
      for (std::size_t k = 0; k < w.size(); ++k) {
        Series excess = s * e.value[k].to_degree(d) - spreading * w[k];
        for (int a = 0; a < 4; ++a) excess -= s.derivative(a) * e.gradient[a][k].to_degree(d);
        w[k] += inverted(wave, excess.part(d), d, 0);
      }
    }
  }

  /// The inverse of 2 d - rho^2 laplacian is the sum of c_j rho^(2 j) laplacian^j, with c_0 = 1 / (2 d) and
  /// c_j = -c_(j - 1) / ((2 j - 1) (2 d - 2 j)). This is that sum from j on, over rho^(2 j) c_(j - 1).
  [[nodiscard]] Series inverted(const Wave& wave, Series f, int d, int j) const {
    if (f.degree() >= 2) {
      Series laplacian(f.monomials(), f.degree() - 2);
      for (int a = 1; a < 4; ++a)
        for (int b = 1; b < 4; ++b)
          laplacian.add_product(Wave::at(wave.inverse, a, b).part(0).to_degree(laplacian.degree()),
                                f.derivative(a).derivative(b));
      f.add_product(s.part(2).to_degree(f.degree()), inverted(wave, laplacian, d, j + 1).to_degree(f.degree()));
    }
    return f.times(Real(Real(1) / ((1 - 2 * j) * (2 * d - 2 * j))));
  }
};

}  // namespace teuksep::detail
