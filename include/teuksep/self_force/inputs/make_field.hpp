// The terms of each kind of field of a particle.
#pragma once

#include "teuksep/self_force/inputs/patched_part.hpp"
#include "teuksep/self_force/inputs/reconstructed_part.hpp"
#include "teuksep/self_force/inputs/vacuum_modes.hpp"
#include "teuksep/self_force/lorenz/lorenz_modes.hpp"
#include "teuksep/self_force/requests.hpp"

namespace teuksep::detail {

template <class Real>
FieldData<Real> lorenz_field(const Geodesic<Real>& orbit, int l_max, const SelfForceOptions& options) {
  const auto mass = circular_mass(orbit);
  const auto rounding = static_cast<double>(epsilon<Real>());
  const int last = l_max + stand_ins_above;
  const auto modes = lorenz_modes(mass, last, std::max(options.tolerance.value_or(0), rounding), options);
  FieldData<Real> field;
  for (int k = 0; k < std::ssize(modes); ++k) {
    const std::size_t before = field.entries.size();
    add_patches<Real>(modes[k], orbit.kerr(), orbit.p(), modes[k]->degrees.m * orbit.frequencies().phi,
                      k <= last ? l_max : modes[k]->degrees.last, {}, field);
    for (auto& entry : std::span(field.entries).subspan(before)) entry.is_smooth = k > last;
  }
  if (options.static_solution != StaticSolution::flat) return field;
  field.mass_change = static_cast<Real>(-mass.mass_share());
  field.angular_momentum_change = orbit.kerr().mass() * static_cast<Real>(-2 * mass.kerr.a() * mass.mass_share() -
                                                                          mass.gamma() * mass.spin_share());
  return field;
}

/// What a component is inside the orbit, where it has no mode. Between the ends of the orbit it stays unknown.
template <class Real>
class NothingInside final : public RadialInput<Real> {
 public:
  explicit NothingInside(const Real& periapsis)
      : RadialInput<Real>({.is_in_any_frame = true, .range = {.outer = periapsis}, .is_homogeneous = true}) {}

  void read(const Reading<Real>& /*at*/, Derivatives<Real>& /*out*/) const override {}
};

/// Adds mass dg/dM + spin dg/da outside the orbit. Both numbers are for M = 1.
template <class Real>
void add_variation(const Geodesic<Real>& orbit, const Real& mass, const Real& spin, FieldData<Real>& field) {
  using Work = WorkingType<Real>;
  const Work unit(orbit.kerr().mass());
  const auto patches = std::make_shared<const CompletionPatches<Work>>(
      Kerr<Work>(1, Work(orbit.kerr().a()) / unit), Work(orbit.apoapsis()) / unit,
      3 + std::numeric_limits<Real>::digits10,
      [=](const Work&) { return Variation<Work>{.mass = Work(mass), .spin = Work(spin)}; });
  add_patches<Real>(patches, orbit.kerr(), orbit.apoapsis(), 0, patches->last, {.inner = orbit.apoapsis()}, field);
}

/// Outside the orbit the hole has gained E and L: h = E dg/dM + (L - a E) / M dg/da.
template <class Real>
void add_mass_and_spin(const Geodesic<Real>& orbit, FieldData<Real>& field) {
  const Kerr<Real>& kerr = orbit.kerr();
  add_variation<Real>(orbit, orbit.energy(), (orbit.angular_momentum() - kerr.a() * orbit.energy()) / kerr.mass(),
                      field);
  // With a spin, the rest of the angular momentum only tilts the hole, which is gauge. With none it is a field: that of
  // dg/da, turned from the z-axis to the x-axis, which takes Y_10 to (Y_1,-1 - Y_11) / sqrt(2).
  if (kerr.a() == 0 && abs(orbit.x()) < 1) {
    const int sense = orbit.x() < 0 ? -1 : 1;
    FieldData<Real> tilted;
    add_variation<Real>(orbit, 0, sense * sqrt(Real(orbit.carter() / 2)) / kerr.mass(), tilted);
    for (auto& entry : tilted.entries) {
      entry.term.mode.m = 1, entry.term.mode.k = -sense;
      if (entry.term.l_first == 1) field.entries.push_back(entry);
    }
  }
  for (int part = 0; part < Part::count; ++part)
    field.add(part, {2, 0}, 2, 0, std::make_shared<const NothingInside<Real>>(orbit.periapsis()));
}

/// Adds the parts of these modes of a Hertz potential: whole, or as stand-ins above l_max.
template <class Real>
void add_reconstructed(const std::array<std::vector<RadialMode<Real>>, 2>& sides, const LatticePoint& label, int l_max,
                       FieldData<Real>& field) {
  if (sides[0].empty()) return;
  const bool stands_in = sides[0][0].l() > l_max;
  const auto steps = std::make_shared<const Reconstruction<Real>>(sides[0], label.k);
  for (int part = 0; part < Part::count; ++part) {
    if (!steps->growth.contains(Part::partner_of(part))) continue;
    const int first = stands_in ? std::max(l_max + 1, label.m) : lowest_l(metric_parts[part].weight().spin(), label.m);
    const int last = stands_in ? l_max + stand_ins_above : steps->degrees.last;
    const Mode<Real> mode{
        .l = stands_in ? first - 1 : last, .m = label.m, .omega = sides[0][0].omega(), .k = label.k, .n = label.n};
    for (const std::vector<RadialMode<Real>>& modes : sides)
      field.add(part, mode, first, last - mode.l,
                std::make_shared<const ReconstructedPart<Real>>(steps, modes, part, label.k, first, last));
  }
}

/// A scalar at s = 0, and otherwise h from the Hertz potential of that spin weight.
template <class Real>
FieldData<Real> vacuum_field(const Geodesic<Real>& orbit, int s, int l_max, const SelfForceOptions& options) {
  constexpr double usual_tolerance = 1e-6;
  const double share_of_a_mode = 0.2 / (l_max + 2);  // of the tolerance, since the errors of many add up
  const VacuumModes<Real> all(orbit, s, l_max + stand_ins_above,
                              share_of_a_mode * options.tolerance.value_or(usual_tolerance), options);
  FieldData<Real> field;
  for (const auto& [label, modes] : all.modes) {
    std::array<std::array<std::vector<RadialMode<Real>>, 2>, 2> sorted;  // [above l_max][side]
    for (const auto& both : modes) {
      for (int side = 0; side < 2; ++side) {
        const RadialMode<Real> x = both[side].changed({.error = all.error});
        sorted[x.l() > l_max ? 1 : 0][side].push_back(x);
        if (s != 0) continue;
        const Term<Real> term{
            {}, {x.l(), x.m(), x.omega(), 0, 0, Basis::spheroidal, 0, {}, label.k, label.n}, x.data(), x.l()};
        field.entries.push_back({{}, x.l() > l_max ? term.standing_in(x.l(), 1) : term});
      }
    }
    for (int k = 0; k < 2 && s != 0; ++k) add_reconstructed(sorted[k], label, l_max, field);
  }
  if (s != 0) add_mass_and_spin(orbit, field);
  field.error = std::max(all.error, 16 * (l_max + 4) * static_cast<double>(epsilon<Real>()));
  return field;
}

template <class Real>
FieldData<Real> make_field(const Geodesic<Real>& orbit, int s, int l_max, const SelfForceOptions& options) {
  require_mass_or_charge(s);
  require_range("l_max", l_max, std::abs(s), limits::field_l);
  require_valid(options);
  const Gauge gauge = options.gauge.value_or(Gauge::lorenz);
  if (s != 0 && gauge == Gauge::lorenz) return lorenz_field(orbit, l_max, options);
  warn_of_unused_gauge(options, s != 0);
  return vacuum_field(orbit, s == 0 ? 0 : gauge == Gauge::ingoing ? -2 : 2, l_max, options);
}

template <class Real>
FieldData<Real> precompiled_field(const Geodesic<Real>& orbit, int s, int l_max, const SelfForceOptions& options);

}  // namespace teuksep::detail
