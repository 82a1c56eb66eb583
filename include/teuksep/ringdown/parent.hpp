// A quasinormal mode of a real metric perturbation. Far away its strain is
//     h_+ - i h_x = (A e^(-i omega u) S_lm + (-1)^(m + p) conj(A) e^(i conj(omega) u) S_(l,-m)) / r,
// with spheroidal harmonics of spin -2, and p = 0 for even parity and 1 for odd.
#pragma once

#include "teuksep/radial.hpp"
#include "teuksep/teukolsky.hpp"

namespace teuksep {

/// `equatorial` is the one that is symmetric about the equator: p = (l + m) mod 2.
enum class Parity : std::uint8_t { equatorial, even, odd };

/// A quasinormal mode of the strain, with its image (-1)^(m + p) conj(A) at (-m, -conj(omega)).
struct ParentMode {
  int l = 2, m = 2, n = 0;             ///< the overtone is n
  bool mirror = false;                 ///< Re(omega) < 0
  Parity parity = Parity::equatorial;  ///< it sets p

  /// 0 for even parity, and 1 for odd.
  [[nodiscard]] int p() const {
    return parity == Parity::equatorial ? std::abs(l + m) % 2 : parity == Parity::odd ? 1 : 0;
  }
};

namespace detail {

/// Far away psi_4 = amplitude / r is minus half the second time derivative of the strain.
template <class Value>
Value strain_of(const Value& amplitude, const Value& omega) {
  return Value(2) * amplitude / (omega * omega);
}

/// The part of h at the frequencies of the parents, in the outgoing radiation gauge. It comes from their own Hertz
/// modes, and from the conjugates of their mirror images.
struct ParentMetric {
  ghp::Field<4, 0> direct{"Psi"}, mirrored{"Psi_mirror"};
  ghp::Tensor<2> h = reconstructed_metric(direct) + bar(reconstructed_metric(mirrored));
  ghp::Expression<-4, 0> psi4 = ghp::pow<4>(ghp::zeta) * ghp::weyl_scalar<-2>(h);  ///< times zeta^4
  ghp::Expression<-4, 0> source = ghp::second_order_source<-2>(h);
};

template <class Real>
class Parent {
  using Value = Complex<Real>;

 public:
  Parent(const Kerr<Real>& kerr, const ParentMode& label) : label_(label), hertz_(hertz_mode(kerr, label)) {}

  [[nodiscard]] const Value& omega() const { return hertz_.omega(); }

  void add_to(Inputs<Real>& inputs, const ParentMetric& metric, int sign = 1) const {
    add_hertz_mode(inputs, metric.direct, Value(sign) * hertz_);
    add_hertz_mode(inputs, metric.mirrored, Value(sign * parity(label_.m + label_.p())) * hertz_.mirror());
  }

  /// A, and its relative error. zeta^4 psi_4 of h is a multiple of R_up, so no Teukolsky-Starobinsky constant enters.
  [[nodiscard]] std::pair<Value, Real> strain(const ParentMetric& metric) const {
    const Kerr<Real>& kerr = hertz_.kerr();
    Inputs<Real> inputs;
    add_to(inputs, metric);
    const std::vector<Real> radii{5 * kerr.mass(), 8 * kerr.mass()};
    const Modes<Real> psi4 = decompose_source(metric.psi4, kerr, inputs, radii, {.l_max = label_.l, .warn = {}});
    const RadialMode<Real> up = Radial<Real>(kerr, -2, label_.l, label_.m, omega()).up();
    const auto amplitude = [&](int k) {
      return Value(psi4.at(label_.l, label_.m, omega())[k] / up(radii[k], inputs.frame()));
    };
    return {strain_of(amplitude(0), omega()),
            safety_factor * Real(abs(amplitude(1) / amplitude(0) - Value(1))) + 64 * epsilon<Real>()};
  }

  /// The share of A in the spherical harmonic of the same l.
  [[nodiscard]] Value spherical_share() const {
    return SpheroidalHarmonic<Real>(-2, label_.l, label_.m, Value(hertz_.kerr().a()) * omega()).mixing(label_.l);
  }

 private:
  static RadialMode<Real> hertz_mode(const Kerr<Real>& kerr, const ParentMode& x) {
    require_harmonic(2, x.l, x.m);
    const RadialMode<Real> mode = QuasinormalMode<Real>(kerr, 2, x.l, x.mirror ? -x.m : x.m, x.n).solution();
    return x.mirror ? mode.mirror() : mode;
  }

  ParentMode label_;
  RadialMode<Real> hertz_;
};

}  // namespace detail

}  // namespace teuksep
