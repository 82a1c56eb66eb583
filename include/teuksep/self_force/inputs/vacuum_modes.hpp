// The modes of a scalar charge, or of the Hertz potential of a mass, inside periapsis and outside apoapsis.
#pragma once

#include "teuksep/orbits/hertz.hpp"
#include "teuksep/pipeline/term.hpp"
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
      : orbit_(orbit), charge_(orbit, 0) {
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
        search_lattice(orbit, row.l, row.m, [&](int k, int n) {
          Sides both = sides({row.l, row.m, k, n});
          const Sizes sizes = sizes_of(both);
          const auto share =
              static_cast<double>(std::max<Real>(sizes.ends[0] / largest[0], sizes.ends[1] / largest[1]));
          // Where the modes are lost in rounding, so are all beyond them.
          const bool matters = share > tolerance && !sizes.is_noise;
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
    if (hertz_) return hertz_->sides(x.l, x.m, x.k, x.n, quiet);
    const ParticleMode<Real> mode = charge_.mode(x.l, x.m, x.k, x.n, quiet);
    const Radial<Real> radial(orbit_.kerr(), 0, x.l, x.m, Complex<Real>(mode.omega));
    const auto scaled = [](const RadialMode<Real>& f, const Complex<Real>& z, const Real& error) {
      return f.changed({.factor = z, .error = z == Complex<Real>(0) ? 0 : static_cast<double>(error / Real(abs(z)))});
    };
    const Amplitudes<Real>& z = mode.amplitudes;
    return {scaled(radial.in(), z.horizon, z.horizon_error).below(orbit_.periapsis()),
            scaled(radial.up(), z.infinity, z.infinity_error).above(orbit_.apoapsis())};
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
  Particle<Real> charge_;
  std::optional<HertzPotential<Real>> hertz_;
};

}  // namespace teuksep::detail
