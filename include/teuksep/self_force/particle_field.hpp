// The retarded field of a unit mass or scalar charge on a geodesic, as an input. See docs/self_force.md.
#pragma once

#include "teuksep/pipeline/inputs.hpp"
#include "teuksep/self_force/inputs/make_field.hpp"
#include "teuksep/self_force/puncture.hpp"
#include "teuksep/self_force/puncture/split.hpp"

namespace teuksep {

/// Immutable, cheap to copy, and threads can share it.
template <RealNumber Real>
class ParticleField {
 public:
  /// A mass at s = 2, and a scalar charge at s = 0, with all l and |m| up to l_max.
  ParticleField(const Geodesic<Real>& orbit, detail::WholeNumber s, detail::WholeNumber l_max,
                const SelfForceOptions& options = {})
      : orbit_(orbit),
        l_max_(l_max),
        is_scalar_(s == 0),
        has_puncture_(detail::is_equatorial_circle(orbit) &&
                      (s == 0 || options.gauge.value_or(Gauge::lorenz) == Gauge::lorenz)) {
    if constexpr (detail::PrecompiledIn32Digits<Real>)
      data_ = std::make_shared<const detail::FieldData<Real>>(detail::precompiled_field(orbit, s, l_max, options));
    else
      data_ = std::make_shared<const detail::FieldData<Real>>(detail::make_field(orbit, s, l_max, options));
    detail::judge("the field", error(), "its modes cancel, so use a wider Real", options);
  }

  /// What it was made of:
  [[nodiscard]] const Geodesic<Real>& orbit() const { return orbit_; }
  [[nodiscard]] int l_max() const { return l_max_; }
  [[nodiscard]] bool is_scalar() const { return is_scalar_; }

  /// Of its modes at the orbit, against the largest. A run counts this, and the cut at l_max too.
  [[nodiscard]] double error() const { return data_->error; }

  /// What it adds to M and J inside the orbit. Outside, E and L come on top.
  [[nodiscard]] const Real& mass_change() const { return data_->mass_change; }
  /// The same for J.
  [[nodiscard]] const Real& angular_momentum_change() const { return data_->angular_momentum_change; }

  /// Whether it is on a circle in the equator, and that of a charge or in the Lorenz gauge.
  [[nodiscard]] bool has_puncture() const { return has_puncture_; }

  [[nodiscard]] const std::shared_ptr<const detail::FieldData<Real>>& data() const { return data_; }

 private:
  Geodesic<Real> orbit_;
  int l_max_;
  bool is_scalar_, has_puncture_;
  std::shared_ptr<const detail::FieldData<Real>> data_;
};

namespace detail {

template <class Real>
RegularRequest<Real> regular_request(const std::vector<Symbol>& fields, const ParticleField<Real>& particle,
                                     const std::optional<WholeNumber>& order) {
  require(particle.has_puncture(),
          "a puncture needs a circular equatorial orbit, and a scalar charge or the Lorenz gauge");
  const int own = order.value_or(best_puncture_order(particle.l_max(), particle.is_scalar()));
  require_range("the order of a puncture", own, 1, limits::puncture_order);
  return {particle.orbit(), particle.data(), fields, particle.l_max(), own};
}

/// Nothing is changed unless all is accepted.
template <class Real, class Fields>
void add_field_terms(Inputs<Real>& inputs, const Fields& fields, const ParticleField<Real>& particle,
                     std::vector<Term<Real>> terms) {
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
    require(inputs.data().is_empty(),
            "the field of an eccentric or inclined orbit is on its lattice: add it first, or call set_lattice first");
    next.set_lattice(own);
  }
  for (Term<Real>& term : terms) {
    if (next.lattice()) term.mode.omega = Complex<Real>(next.lattice()->omega({term.mode.m, term.mode.k, term.mode.n}));
    next.data().add(std::move(term));
  }
  next.data().kerr = orbit.kerr();
  next.declare_real_valued(fields);
  if (abs(orbit.x()) == 1) next.declare_equatorial(fields);
  inputs = std::move(next);
}

}  // namespace detail

/// Gives a SymmetricField the field of a mass, or a Field<0, 0> that of a scalar charge, on both sides of the orbit,
/// and declares it real. An eccentric or inclined orbit puts the inputs on its lattice.
///
/// If the field has a puncture, a source that is quadratic in it uses that next to the orbit. The order of the
/// puncture follows from l_max unless it is given, and 0 asks for the plain sum.
template <RealNumber Real, detail::TensorOrScalar Fields>
void add_particle_field(Inputs<Real>& inputs, const Fields& fields, const ParticleField<Real>& field,
                        const std::optional<detail::WholeNumber>& puncture_order = {}) {
  const std::vector<detail::Symbol> symbols = detail::symbols_for(fields, field.is_scalar());
  detail::SingularField<Real> singular{
      {symbols.begin(), symbols.end()}, {}, field.orbit().periapsis(), field.orbit().frequencies().phi};
  if (puncture_order ? *puncture_order != 0 : field.has_puncture())
    detail::allow_split(detail::regular_request(symbols, field, puncture_order), singular);
  std::vector<detail::Term<Real>> terms;
  for (const auto& entry : field.data()->entries) {
    terms.push_back(entry.term);
    terms.back().field = symbols[detail::symmetric_index(entry.legs[0], entry.legs[1])];
    singular.inputs.insert(entry.term.input.get());
  }
  detail::add_field_terms(inputs, fields, field, std::move(terms));
  inputs.data().particles.push_back(std::make_shared<const detail::SingularField<Real>>(std::move(singular)));
}

/// The same for the regular field: the retarded one less its puncture, outside the horizon and on the orbit too.
template <RealNumber Real, detail::TensorOrScalar Fields>
void add_regular_field(Inputs<Real>& inputs, const Fields& fields, const ParticleField<Real>& field,
                       const std::optional<detail::WholeNumber>& puncture_order = {}) {
  const std::vector<detail::Symbol> symbols = detail::symbols_for(fields, field.is_scalar());
  detail::add_field_terms(inputs, fields, field,
                          detail::split_field(detail::regular_request(symbols, field, puncture_order)).regular_modes);
}

}  // namespace teuksep
