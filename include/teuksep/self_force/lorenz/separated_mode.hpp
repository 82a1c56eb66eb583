// One m > 0 of the Lorenz-gauge field of a mass on a circle. Its potentials are the homogeneous solutions that have the
// jumps of matching.hpp, and each patch is the Taylor series of h about one of their nodes.
#pragma once

#include "teuksep/self_force/lorenz/matching.hpp"
#include "teuksep/self_force/modes/patch.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class SeparatedMode final : public Patches<Real> {
 public:
  /// The potentials reach `extra` further in l than the result, since the top is spoilt. Patches have all terms that
  /// are above the tolerance.
  SeparatedMode(const CircularMass<Real>& mass, Degrees degrees, int extra, const Real& tolerance)
      : Patches<Real>(degrees, degrees.m * mass.omega), tolerance_(tolerance) {
    const Potentials<Real> potentials(mass.kerr, this->omega, {degrees.m, degrees.last + extra});
    for (int side = 0; side < 2; ++side) {
      const std::array<Diagonals<Real>, 3> steps = potentials.steps(side);
      sides_.push_back(
          {PartsOfPotentials<Real>(steps), PartsOfPotentials<double>(steps), nodes_of(potentials, side, mass.r)});
      for (int family = 0; family < families; ++family)
        sides_[side].waves.emplace_back(potentials.template equation<Real>(family, side), sides_[side].nodes);
    }
    const OrbitJumps<Real> matching(mass, potentials, sides_[1].parts, sides_[1].rough_parts);
    this->error = matching.error(degrees.last);
    for (int family = 0; family < families; ++family) set_amplitudes(mass, family, matching.jumps[family]);
    set_edges();
  }

  [[nodiscard]] Patch<Real> patch(std::size_t index) const override {
    const bool is_inside = index < this->orbit_edge;
    const bool is_far = index + 1 == this->edges.size();
    const Side& side = sides_[is_inside ? 0 : 1];
    const std::size_t node = is_inside ? index : is_far ? 0 : this->edges.size() - 2 - index;
    SeriesBasis<Real> about{side.nodes[node]};
    if (!is_far) about.step = std::max<Real>(about.centre - this->edges[index], this->edges[index + 1] - about.centre);
    ByFamily<WaveSeries<Real>> potentials;
    for (int family = 0; family < families; ++family)
      potentials.push_back(side.waves[family].series(node, about.step, tolerance_, side.amplitudes[family]));
    const std::vector<Series<Real>> h = side.parts(potentials, about);
    const std::vector<Series<double>> errors = side.rough_parts(
        rounding_of(potentials, about), {static_cast<double>(about.centre), static_cast<double>(about.step)});
    Patch<Real> result{is_inside, is_far, is_far ? Real(0) : about.centre,
                       is_far ? Real(1 / about.centre) : about.step};
    for (int part = 0; part < Part::stored; ++part) {
      // Far away, the terms that grow faster than the part cancel.
      const int power = result.parts[part].power = is_far ? this->far_power(part) : 0;
      const Real scale = integer_power(about.centre, -power);
      const int end = h[part].terms() - (is_far ? about.far_lead : side.parts.spoilt);
      for (int n = is_far ? about.far_lead - power : 0; n < end; ++n) {
        std::vector<Split<Real>>& term = result.parts[part].terms.emplace_back();
        Real error = 0;
        for (int k = 0; k < this->degrees.count(); ++k) {
          term.push_back(h[part].get(n, k).times(scale));
          error = std::max<Real>(error, epsilon<Real>() * scale * size_of_number(errors[part].get(n, k)) +
                                            (n + 1 == end ? size_of_number(term.back()) : 0));
        }
        term.push_back(noise(error, {n}));
      }
    }
    return result;
  }

 private:
  struct Side {
    PartsOfPotentials<Real> parts;
    PartsOfPotentials<double> rough_parts;
    std::vector<Real> nodes;
    ByFamily<Waves<Real>> waves = {};
    ByFamily<Series<Real>> amplitudes = {};  // as Waves::series takes them
  };

  /// A step is a share of the distance to the horizon, and a few e-folds of either solution at the highest l.
  static std::vector<Real> nodes_of(const Potentials<Real>& potentials, int side, const Real& orbit) {
    constexpr double share = 0.3;
    constexpr double e_folds = 5;
    const Kerr<Real>& kerr = potentials.kerr;
    const Real& horizon = kerr.outer_horizon();
    const Real lambda = potentials.degrees.last * (potentials.degrees.last + 1);
    const RadialEquation<Real> top(kerr, 0, potentials.degrees.m, {potentials.omega}, {lambda});
    const Real gap = horizon - kerr.inner_horizon();
    const Real first_step = std::min<Real>(std::min<Real>(gap / 4, (orbit - horizon) / 2),
                                           std::max<Real>(40 * gap, 4 * abs(top.at({horizon}).p[0].im)) / lambda);
    // There the far series reaches rounding, and its terms hardly cancel.
    const Real far =
        std::max<Real>(std::max<Real>(lambda / 6, 16 - 1.2 * log_epsilon<Real>()) / abs(Real(2 * potentials.omega)),
                       std::max<Real>(16, 2 * orbit));
    const Real& end = side == 0 ? orbit : far;
    std::vector<Real> nodes = side == 0 ? std::vector<Real>{horizon, horizon + first_step} : std::vector<Real>{orbit};
    while (nodes.back() < end) {
      const Real r = nodes.back();
      const Real step = std::min<Real>(share * (r - horizon), e_folds / top.rate(top.at({r})));
      nodes.push_back(end - r <= step ? end : Real(r + std::min<Real>(step, (end - r) / 2)));
      require_range("the number of steps of a radial solution", std::ssize(nodes), 0, limits::radial_steps);
    }
    if (side == 1) std::reverse(nodes.begin(), nodes.end());
    return nodes;
  }

  /// With the jumps (J, J') and w = in up' - in' up, the amplitude is (in J' - in' J) / w outside, and has up in place
  /// of in inside. The jump of y is first relieved of what the companions of H give it.
  void set_amplitudes(const CircularMass<Real>& mass, int family, const WaveSeries<Real>& jumps) {
    using Z = ComplexPack<Real>;
    const Taylor<Real> r = Taylor<Real>::variable(mass.r, 1);
    const Taylor<Real> turn = conversion_factor<Real>(mass.kerr, {Coordinates::ingoing}, {},
                                                      {this->degrees.m, Complex<Real>(this->omega)}, 0, r) *
                              pow(mass.kerr.delta(r) / -2, 2 - family);
    WaveSeries<Real> in = sides_[0].waves[family].at_orbit();
    const WaveSeries<Real>& up = sides_[1].waves[family].at_orbit();
    Series<Real> inside(2, in[0].packs());
    Series<Real> outside = inside;
    for (int k = 0; k < inside.packs(); ++k) {
      for (Series<Real>& x : in) {
        x[1][k] = x[1][k].times(split<Real>(turn[0])) + x[0][k].times(split<Real>(turn[1]));
        x[0][k] = x[0][k].times(split<Real>(turn[0]));
      }
      const Z over_wronskian = (in[0][0][k] * up[0][1][k] - in[0][1][k] * up[0][0][k]).inverse();
      for (int f = 0; f < std::ssize(in); ++f) {
        std::array<Z, 2> jump{jumps[f][0][k], jumps[f][1][k]};
        for (int n = 0; n < 2 && f == 1; ++n) jump[n] += inside[0][k] * in[1][n][k] - outside[0][k] * up[1][n][k];
        inside[f][k] = (up[0][0][k] * jump[1] - up[0][1][k] * jump[0]) * over_wronskian;
        outside[f][k] = (in[0][0][k] * jump[1] - in[0][1][k] * jump[0]) * over_wronskian;
      }
    }
    sides_[0].amplitudes.push_back(std::move(inside));
    sides_[1].amplitudes.push_back(std::move(outside));
  }

  /// Halfway between the nodes.
  void set_edges() {
    for (int side = 0; side < 2; ++side) {
      std::vector<Real> nodes = sides_[side].nodes;
      std::sort(nodes.begin(), nodes.end());
      this->orbit_edge = this->edges.size();
      this->edges.push_back(nodes[0]);
      for (std::size_t k = 1; k < nodes.size(); ++k) this->edges.push_back((nodes[k - 1] + nodes[k]) / 2);
    }
    this->edges.push_back(sides_[1].nodes[0]);
  }

  /// A likely error of the potentials, in units of epsilon. It holds some of the other solution, a faster wave.
  [[nodiscard]] ByFamily<WaveSeries<double>> rounding_of(const ByFamily<WaveSeries<Real>>& potentials,
                                                         const SeriesBasis<Real>& about) const {
    constexpr double roundings = 64;
    const double turns = std::abs(static_cast<double>(2 * this->omega * about.step));
    ByFamily<WaveSeries<double>> errors(families);
    for (int family = 0; family < families; ++family) {
      for (const Series<Real>& x : potentials[family]) {
        const int count = x.packs() * Lanes<Real>::width;
        Series<double>& error = errors[family].emplace_back(x.terms(), Series<double>::packs_for({1, count}));
        for (int k = 0; k < count; ++k) {
          double other = size_of_number(x.get(0, k));
          for (int n = 0; n < x.terms(); other *= turns / ++n)
            error.set(n, k, noise(roundings * (size_of_number(x.get(n, k)) + other), {family, k, n}));
        }
      }
    }
    return errors;
  }

  Real tolerance_;
  std::vector<Side> sides_;
};

}  // namespace teuksep::detail
