// The retarded field of a unit mass or scalar charge on a geodesic, as an input. See docs/self_force.md.
#pragma once

#include "teuksep/pipeline/inputs.hpp"
#include "teuksep/self_force/inputs/make_field.hpp"

namespace teuksep {

/// Immutable, cheap to copy, and threads can share it.
template <RealNumber Real>
class ParticleField {
 public:
  /// A mass at s = 2, and a scalar charge at s = 0, with all l and |m| up to l_max.
  ParticleField(const Geodesic<Real>& orbit, detail::WholeNumber s, detail::WholeNumber l_max,
                const SelfForceOptions& options = {})
      : orbit_(orbit), l_max_(l_max), is_scalar_(s == 0) {
    if constexpr (detail::PrecompiledField<Real>)
      data_ = std::make_shared<const detail::FieldData<Real>>(detail::precompiled_field(orbit, s, l_max, options));
    else
      data_ = std::make_shared<const detail::FieldData<Real>>(detail::make_field(orbit, s, l_max, options));
    detail::judge("the field", error(), "its modes cancel, so use a wider Real", options);
  }

  [[nodiscard]] const Geodesic<Real>& orbit() const { return orbit_; }
  [[nodiscard]] int l_max() const { return l_max_; }
  [[nodiscard]] bool is_scalar() const { return is_scalar_; }

  /// Of its modes at the orbit, against the largest. A run counts this, and the cut at l_max too.
  [[nodiscard]] double error() const { return data_->error; }

  /// What it adds to M and J inside the orbit. Outside, E and L come on top.
  [[nodiscard]] const Real& mass_change() const { return data_->mass_change; }
  [[nodiscard]] const Real& angular_momentum_change() const { return data_->angular_momentum_change; }

  [[nodiscard]] const detail::FieldData<Real>& data() const { return *data_; }

 private:
  Geodesic<Real> orbit_;
  int l_max_;
  bool is_scalar_;
  std::shared_ptr<const detail::FieldData<Real>> data_;
};

namespace detail {

/// Nothing is changed unless all is accepted.
template <class Real, class Fields>
void add_field_data(Inputs<Real>& inputs, const Fields& fields, const ParticleField<Real>& particle,
                    const std::function<Symbol(const std::array<int, 2>& legs)>& symbol_of) {
  const Geodesic<Real>& orbit = particle.orbit();
  require(inputs.frame().domain == Domain::frequency, "the field of a particle belongs to the frequency domain");
  inputs.data().require_black_hole(orbit.kerr());
  Inputs<Real> next = inputs;
  const Lattice<Real> own = orbit.lattice();
  if (const std::optional<Lattice<Real>>& given = inputs.lattice()) {
    require(given->phi == own.phi && (abs(orbit.x()) == 1 || given->theta == own.theta) &&
                (orbit.e() == 0 || given->r == own.r),
            "the inputs must be on the lattice of the orbit, with the frequencies ", own.phi, ", ", own.theta, " and ",
            own.r);
  } else if (!is_equatorial_circle(orbit)) {
    require(inputs.data().terms.empty(),
            "the field of an eccentric or inclined orbit is on its lattice: add it first, or call set_lattice first");
    next.set_lattice(own);
  }
  for (auto [legs, term] : particle.data().entries) {
    term.field = symbol_of(legs);
    if (next.lattice()) term.mode.omega = Complex<Real>(next.lattice()->omega({term.mode.m, term.mode.k, term.mode.n}));
    next.data().add(std::move(term));
  }
  next.data().kerr = orbit.kerr();
  next.declare_real_valued(fields);
  if (abs(orbit.x()) == 1) next.declare_equatorial(fields);
  inputs = std::move(next);
}

}  // namespace detail

/// Gives h the field of a mass, on both sides of the orbit, and declares it real. An eccentric or inclined orbit puts
/// the inputs on its lattice.
template <RealNumber Real>
void add_particle_field(Inputs<Real>& inputs, const ghp::SymmetricField& h, const ParticleField<Real>& field) {
  detail::require(!field.is_scalar(),
                  "the field of a scalar charge needs a Field of weight {0,0}, not a SymmetricField");
  detail::add_field_data<Real>(inputs, h, field,
                               [&](const std::array<int, 2>& legs) { return *h.at({legs[0], legs[1]})->symbol; });
}

/// The same for a scalar charge.
template <RealNumber Real>
void add_particle_field(Inputs<Real>& inputs, const ghp::AnyField& phi, const ParticleField<Real>& field) {
  detail::require(field.is_scalar(), "the field of a mass needs a SymmetricField, not the one field ", phi.name());
  detail::require(phi.symbol().weight == detail::Weight{}, phi.name(), " has the weight ", phi.symbol().weight,
                  ", but a scalar needs {0,0}");
  detail::add_field_data<Real>(inputs, phi, field, [&](const std::array<int, 2>&) { return phi.symbol(); });
}

}  // namespace teuksep
