// The Detweiler-Whiting singular field of a unit scalar charge, or of a unit mass in the Lorenz gauge, as a series
// about its worldline. See docs/punctures.md.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "teuksep/self_force/puncture/puncture_field.hpp"
#include "teuksep/teukolsky/tensor_field.hpp"

namespace teuksep {

/// Of the order N it has the terms from 1 / distance to distance^(N - 2). It is smooth at all other points outside the
/// horizon. It is cheap to copy, and threads can share it.
template <RealNumber Real>
class Puncture {
 public:
  /// A mass at s = 2, and a scalar charge at s = 0. Off a circle in the equator, each t needs an expansion of its own.
  Puncture(const Geodesic<Real>& orbit, detail::WholeNumber s, detail::WholeNumber order = 4)
      : Puncture({orbit.kerr(), orbit, {}, {}, s, order}) {}

  /// At one instant of any geodesic. The velocity may be any multiple of u^a.
  Puncture(const Kerr<Real>& kerr, const Event<Real>& position, const Event<Real>& velocity, detail::WholeNumber s,
           detail::WholeNumber order = 4)
      : Puncture({kerr, {}, position, velocity, s, order}) {}

  /// What it was made of:
  [[nodiscard]] const Kerr<Real>& kerr() const { return kerr_; }
  [[nodiscard]] int order() const { return order_; }
  [[nodiscard]] bool is_scalar() const { return is_scalar_; }

  /// Where the particle is at a time.
  [[nodiscard]] Event<Real> particle(const Real& t) const { return data_->particle(t); }

  /// [point][component]. A mass has the ten of h in Boyer-Lindquist coordinates: tt, tr, ttheta, tphi, rr, ..., phiphi.
  [[nodiscard]] std::vector<PunctureValue<Real>> at(const std::vector<Event<Real>>& points) const {
    return data_->values(points, false);
  }

  /// The same with r, theta and phi as offsets from the particle at that t, which keeps their digits next to it.
  [[nodiscard]] std::vector<PunctureValue<Real>> at_offsets(const std::vector<Event<Real>>& points) const {
    return data_->values(points, true);
  }

  [[nodiscard]] const detail::PunctureData<Real>& data() const { return *data_; }

 private:
  explicit Puncture(const detail::PunctureRequest<Real>& request)
      : kerr_(request.kerr), order_(request.order), is_scalar_(request.s == 0), data_(detail::make_puncture(request)) {}

  Kerr<Real> kerr_;
  int order_;
  bool is_scalar_;
  std::shared_ptr<const detail::PunctureData<Real>> data_;
};

namespace detail {

/// The fields of a mass.
inline std::vector<Symbol> symbols_for(const ghp::SymmetricField& h, bool is_scalar) {
  require(!is_scalar, "the field of a scalar charge needs a Field of weight {0,0}, not a SymmetricField");
  std::vector<Symbol> fields;
  for (const ghp::AnyField& field : h.components()) fields.push_back(field.symbol());
  return fields;
}

/// That of a charge.
inline std::vector<Symbol> symbols_for(const ghp::AnyField& phi, bool is_scalar) {
  require(is_scalar, "the field of a mass needs a SymmetricField, not the one field ", phi.name());
  require(phi.symbol().weight == Weight{}, phi.name(), " has the weight ", phi.symbol().weight,
          ", but a scalar needs {0,0}");
  return {phi.symbol()};
}

template <class Fields>
concept TensorOrScalar = std::derived_from<Fields, ghp::SymmetricField> || std::derived_from<Fields, ghp::AnyField>;

}  // namespace detail

/// Adds the puncture of a circular equatorial orbit to a SymmetricField or a Field<0, 0>, as a field at points.
template <RealNumber Real, detail::TensorOrScalar Fields>
void add_puncture(Inputs<Real>& inputs, const Fields& fields, const Puncture<Real>& puncture) {
  detail::require(inputs.frame().domain == Domain::frequency, "a puncture belongs to the frequency domain");
  inputs.data().require_black_hole(puncture.kerr());
  inputs.data().points.push_back({detail::symbols_for(fields, puncture.is_scalar()), puncture.data().as_input()});
  inputs.data().kerr = puncture.kerr();
}

}  // namespace teuksep
