// The modes of a scalar charge, or of the Hertz potential of a mass, inside periapsis and outside apoapsis.
#pragma once

#include "teuksep/orbits/hertz.hpp"
#include "teuksep/pipeline/term.hpp"
#include "teuksep/radial/inputs/one_side.hpp"
#include "teuksep/self_force/lattice_search.hpp"
#include "teuksep/self_force/requests.hpp"

namespace teuksep::detail {

/// All with m >= 0 that reach the tolerance at an end of the orbit, where they are largest.
template <class Real>
class VacuumModes {
 public:
  using Sides = std::array<RadialMode<Real>, 2>;

  /// s is that of the potential.
  VacuumModes(const Geodesic<Real>& orbit, int s, int last, double tolerance, const SelfForceOptions& options)
      : orbit_(orbit), s_(s), charge_(orbit, 0) {
    if (s != 0) hertz_.emplace(orbit, s < 0 ? RadiationGauge::ingoing : RadiationGauge::outgoing);
    std::vector<ParticleLabel> rows;
    for (int l = last; l >= std::abs(s); --l)
      for (int m = 0; m <= l; ++m) rows.push_back({l, m});
    std::array<Real, 2> largest{};
    for (int m = 0; m <= std::abs(s); ++m) {
      const Sizes sizes = sizes_of(sides({std::abs(s), m}));
      for (int side = 0; side < 2; ++side) largest[side] = std::max(largest[side], sizes.ends[side]);
    }
    std::vector<std::vector<std::pair<LatticePoint, Sides>>> found(rows.size());
    std::vector<double> dropped(rows.size());
    for_each_chunk({0, rows.size()}, 1, options.threads, options.progress, [&](Chunks& chunks) {
      for (IndexRange part; chunks.next(part);) {
        const ParticleLabel row = rows[part.first];
        double least = tolerance;
        search_lattice(orbit, row.l, row.m, [&](int k, int n) {
          Sides both = sides({row.l, row.m, k, n});
          const Sizes sizes = sizes_of(both);
          const auto share =
              static_cast<double>(std::max<Real>(sizes.ends[0] / largest[0], sizes.ends[1] / largest[1]));
          // Stand-ins need only their size.
          if (row.l > last - stand_ins_above) least = std::max(least, share / 1000);
          // Where the modes are lost in rounding, so are all beyond them.
          const bool matters = share > least && !sizes.is_noise;
          const bool is_kept = matters || (share > 0 && is_equatorial_circle(orbit));
          if (is_kept) found[part.first].emplace_back(LatticePoint{row.m, k, n}, std::move(both));
          if (!is_kept) dropped[part.first] += share * share;
          return matters;
        });
      }
    });
    for (std::size_t k = rows.size(); k-- > 0;) {
      for (auto& [label, both] : found[k]) modes[label].push_back(std::move(both));
      if (rows[k].l <= last - stand_ins_above) error = std::hypot(error, std::sqrt(dropped[k]));
    }
  }

  std::map<LatticePoint, std::vector<Sides>> modes;  ///< by rising l
  double error = 0;                                  ///< what is left out, against the largest mode

 private:
  struct Sizes {
    std::array<Real, 2> ends = {};
    bool is_noise = true;
  };

  [[nodiscard]] Sides sides(const ParticleLabel& x) const {
    const ParticleOptions quiet{.warn = {}};
    const Kerr<Real>& kerr = orbit_.kerr();
    const HertzFactors<Real> factors =
        hertz_ ? hertz_->factors(x, quiet) : factors_of(charge_.mode(x.l, x.m, x.k, x.n, quiet));
    require_radial_limits(kerr, s_, x.l, x.m, Complex<Real>(factors.omega));
    const RadialEquation<Real> equation(kerr, s_, x.m, {factors.omega}, {factors.lambda});
    const auto side = [&](bool is_inside) {
      const auto solution = std::make_shared<const OneSide<Real>>(equation, x.l, is_inside,
                                                                  is_inside ? orbit_.periapsis() : orbit_.apoapsis());
      return RadialMode<Real>(kerr, s_, x.l, {x.m, Complex<Real>(factors.omega)}, solution)
          .changed(factors.sides[is_inside ? 0 : 1]);
    };
    return {side(true), side(false)};
  }

  static HertzFactors<Real> factors_of(const ParticleMode<Real>& mode) {
    const auto change = [](const Complex<Real>& z, const Real& error) {
      return ModeChange<Real>{.factor = z,
                              .error = z == Complex<Real>(0) ? 0 : static_cast<double>(error / Real(abs(z)))};
    };
    const Amplitudes<Real>& z = mode.amplitudes;
    return {mode.omega, mode.lambda, {change(z.horizon, z.horizon_error), change(z.infinity, z.infinity_error)}};
  }

  /// At the two ends of the orbit. h has two derivatives of a potential.
  [[nodiscard]] Sizes sizes_of(const Sides& both) const {
    Sizes sizes;
    for (int side = 0; side < 2; ++side) {
      const Real r = side == 0 ? orbit_.periapsis() : orbit_.apoapsis();
      const Reading<Real> at{std::span(&r, 1)};
      Derivatives<Real> values;
      values.reset(1, at);
      both[side].data()->read(at, values);
      sizes.ends[side] = Real(abs(values(0, 0, 0))) * (hertz_ ? both[side].l() * both[side].l() : 1);
      sizes.is_noise = sizes.is_noise && abs(values(0, 0, 0)) <= abs(values.error(0, 0));
    }
    return sizes;
  }

  Geodesic<Real> orbit_;
  int s_;
  Particle<Real> charge_;
  std::optional<HertzPotential<Real>> hertz_;
};

}  // namespace teuksep::detail
