// The l-modes of the field of a particle on a circle, at the particle, with M = 1. The field is a scalar, or u u h with
// u^t and u^phi held fixed. Its slope is the mean of the two sides.
#pragma once

#include "teuksep/orbits/radial_pair.hpp"
#include "teuksep/self_force/lorenz/lorenz_modes.hpp"
#include "teuksep/self_force/sums/tail_fit.hpp"

namespace teuksep::detail {

template <class Real>
struct ModesAtParticle {
  explicit ModesAtParticle(int l_max) : value(l_max + 1), by_t(l_max + 1), by_r(l_max + 1) {}

  /// Adds the mode (l, m) with its mirror.
  void add(int l, int m, const Real& omega, const Split<Real>& f, const Split<Real>& slope) {
    const int both = m == 0 ? 1 : 2;
    value[l].value += both * f.re;
    by_t[l].value += both * omega * f.im;
    by_r[l].value += both * slope.re;
  }

  /// A term is about 1 / r, and its slope on either side l / r^2.
  void set_errors(const CircularMass<Real>& particle, const Real& relative) {
    for (int l = 0; l < std::ssize(value); ++l) {
      value[l].error = relative / particle.r;
      by_t[l].error = value[l].error * (l + 1) * abs(particle.omega);
      by_r[l].error = value[l].error * (l + 1) / particle.r;
    }
  }

  std::vector<Summand<Real>> value, by_t, by_r;  ///< by l
  Real smooth_by_r = 0;                          ///< of what another static solution adds
};

/// box Phi = -4 pi density. So a spheroidal mode has the kink -4 pi S / (u^t Delta), and its value is that over the
/// difference of the logarithmic slopes of R_up and R_in.
template <class Real>
ModesAtParticle<Real> scalar_modes(const CircularMass<Real>& charge, int l_max, const SelfForceOptions& options) {
  const Kerr<Real>& kerr = charge.kerr;
  const Real& r = charge.r;
  std::vector<std::vector<std::array<Split<Real>, 2>>> spherical(l_max + 1);  // [m][l]
  for_each_chunk({0, spherical.size()}, 1, options.threads, options.progress, [&](Chunks& chunks) {
    for (IndexRange part; chunks.next(part);) {
      const int m = static_cast<int>(part.first);
      const Real omega = m * charge.omega;
      const Real c = kerr.a() * omega;
      const Split<Real> turn{0, Real(((r * r + kerr.a() * kerr.a()) * omega - kerr.a() * m) / kerr.delta(r))};
      SpheroidalSolver<Real> solver(0, m, {c, 0});
      spherical[m].resize(l_max + 1);
      for (int l = m;; l += 2) {
        const Eigenpair<Real> b = solver.solve(l);
        if (l > l_max + 1 && abs(b.mixing(l_max - (l_max - m) % 2, m)) < epsilon<Real>()) break;
        const std::vector<Real> y = on_equator<Real>(0, m, b.rows.last);
        std::array<ComplexPack<Real>, 4> g;  // in ingoing coordinates
        RadialPair<Real>({kerr, 0, m, {omega, 0}, {b.value.re + c * (c - 2 * m), 0}}, l, r, r)
            .at(broadcast(r), {broadcast<Real>(1)}, 1, g.data());
        const Split<Real> in = get_lane<Real>(g[1], 0) * get_lane<Real>(g[0], 0).inverse();
        const Split<Real> up = get_lane<Real>(g[3], 0) * get_lane<Real>(g[2], 0).inverse();
        const Split<Real> f =
            (split<Real>(b.sum(y)) * (up - in).inverse()).times(Real(-4 * pi<Real>() / (charge.u_t * kerr.delta(r))));
        for (int j = b.rows.first; j <= std::min(l_max, b.rows.last); ++j) {
          const Real weight = b.vector[j - b.rows.first].re * y[j];
          spherical[m][j][0].add_product(weight, f);
          spherical[m][j][1].add_product(weight, f * ((in + up).times(Real(0.5)) - turn));
        }
      }
    }
  });
  ModesAtParticle<Real> modes(l_max);
  for (int m = 0; m <= l_max; ++m)
    for (int l = m; l <= l_max; ++l) modes.add(l, m, m * charge.omega, spherical[m][l][0], spherical[m][l][1]);
  modes.set_errors(charge, 8 * l_max * epsilon<Real>());
  return modes;
}

/// The value and the slope of u u h by l - m, from the patch on one side of the orbit.
template <class Real>
std::array<std::vector<Split<Real>>, 2> contracted(const CircularMass<Real>& mass, const Patches<Real>& patches,
                                                   int side) {
  const Degrees degrees = patches.degrees;
  const Patch<Real> patch = patches.patch(patches.orbit_edge - 1 + side);
  const Taylor<Real> r = Taylor<Real>::variable(mass.r, 1);
  const Taylor<Real> delta = mass.kerr.delta(r);
  const std::array<Taylor<Real>, 4> u = mass.legs(r);
  const Taylor<Real> turn =
      conversion_factor<Real>(mass.kerr, {side == 0 ? Coordinates::ingoing : Coordinates::outgoing},
                              {Coordinates::boyer_lindquist}, {degrees.m, Complex<Real>(patches.omega)}, 0, r);
  const auto pair = [&](int part) {
    const auto [v, w] = metric_parts[part].legs;
    return u[dual_leg(v)] * u[dual_leg(w)] * (leg_product(v) * leg_product(w) * (v == w ? 1 : 2));
  };
  std::array<std::vector<Split<Real>>, 2> sums{std::vector<Split<Real>>(degrees.count()),
                                               std::vector<Split<Real>>(degrees.count())};
  for (int part = 0; part < Part::stored; ++part) {
    const Weight weight = metric_parts[part].weight();
    // On the equator a partner gives the same again.
    Taylor<Real> factor =
        part == Part::ln ? pair(part) + pair(Part::half_trace) : pair(part) * (weight.spin() == 0 ? 1 : 2);
    factor *=
        turn * pow(r, patch.parts[part].power + patches.growth - patches.far_power(part)) * pow(delta, -patch.poles);
    if (side == 0) factor *= pow(delta / -2, -weight.boost());
    const auto f = patch.polynomials(part, patch.variable(mass.r, 1));
    const std::vector<Real> y = on_equator<Real>(weight.spin(), degrees.m, degrees.last);
    for (int k = 0; k < degrees.count(); ++k) {
      sums[0][k].add_product(y[k + degrees.m], f[0][k] * split<Real>(factor[0]));
      sums[1][k].add_product(y[k + degrees.m], f[1][k] * split<Real>(factor[0]) + f[0][k] * split<Real>(factor[1]));
    }
  }
  return sums;
}

/// In the Lorenz gauge, with modes that are good to the tolerance.
template <class Real>
ModesAtParticle<Real> mass_modes(const CircularMass<Real>& mass, int l_max, double tolerance,
                                 const SelfForceOptions& options) {
  const AllPatches<Real> all = lorenz_modes(mass, l_max, tolerance, options);
  ModesAtParticle<Real> modes(l_max);
  double error = 0;
  for (int m = 0; m < std::ssize(all); ++m) {
    const auto inside = contracted(mass, *all[m], 0);
    const auto outside = contracted(mass, *all[m], 1);
    error = std::max(error, all[m]->error);
    for (int k = 0; k < all[m]->degrees.count(); ++k) {
      const Split<Real> slope = (inside[1][k] + outside[1][k]).times(Real(0.5));
      if (m > l_max) {
        modes.smooth_by_r += slope.re;
        continue;
      }
      modes.add(m + k, m, all[m]->omega, outside[0][k], slope);
      error = std::max(error, size_of_number((inside[0][k] - outside[0][k]).times(mass.r)));
    }
  }
  modes.set_errors(mass, 4 * mass.u_t * mass.u_t * (error + epsilon<Real>()));
  return modes;
}

/// For work that starts afresh at each l_max. `attempt` returns its relative error, and keeps its result if that is the
/// least so far, which it is told.
inline void raise_l_max(double tolerance, const std::function<double(int l_max, double least)>& attempt) {
  double least = std::numeric_limits<double>::infinity();
  for (int l_max = 20; l_max <= limits::field_l; l_max = 3 * l_max / 2) {
    const double error = attempt(l_max, least);
    if (error <= tolerance || error > least) return;
    least = error;
  }
}

/// The modes must be better than their sum by the factor with which a fit magnifies their errors.
inline double tolerance_of_modes(double tolerance) { return 1e-9 * tolerance; }

}  // namespace teuksep::detail
