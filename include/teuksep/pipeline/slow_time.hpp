// The first correction of a two-timescale expansion. A mode A(t) e^(-i int omega dt) whose amplitude and frequency
// drift is, about one instant, the envelope A + A' t - i omega' A t^2 / 2 at a fixed frequency. So a linear operator
// gives L(omega) A, and the correction
//     i (dL/domega) A' + (i / 2) omega' (d2L/domega2) A.
// A spheroidal harmonic drifts with omega too, which adds omega' A dS/domega to A' S.
#pragma once

#include "teuksep/pipeline/plan.hpp"

namespace teuksep {

namespace detail {

/// db_l/dc = sum over k != l of b_k (b_k H' b_l) / (A_l - A_k), where H' = 2 s X - 2 c X^2 is the slope of the matrix.
template <class Real>
std::vector<Split<Real>> harmonic_slope(int s, int l, int m, const Complex<Real>& c) {
  using Value = Complex<Real>;
  const int last = Spheroidal<Real>(s, m, c, l).spherical_l_max() + 2;
  const Spheroidal<Real> harmonics(s, m, c, 2 * last - l);
  std::vector<Value> own(last + 1);
  for (int j = harmonics.l_min(); j <= last; ++j) own[j] = harmonics.mixing(l, j);
  const std::vector<Value> once = multiply_by_cos<Real>(s, m, own);
  std::vector<Value> pushed = multiply_by_cos<Real>(s, m, once);
  for (std::size_t j = 0; j < pushed.size(); ++j)
    pushed[j] = Value(2 * s) * (j < once.size() ? once[j] : Value(0)) - Value(2) * c * pushed[j];
  std::vector<Value> weights = harmonics.from_spherical(pushed);
  for (int k = harmonics.l_min(); k < std::ssize(weights); ++k)
    weights[k] = k == l ? Value(0) : Value(weights[k] / (harmonics.eigenvalue(l) - harmonics.eigenvalue(k)));
  const std::vector<Value> slope = harmonics.to_spherical(weights);
  std::vector<Split<Real>> mixing;
  for (int j = 0; j <= last; ++j) mixing.push_back(split<Real>(slope[j]));
  return mixing;
}

}  // namespace detail

/// d omega / dt of a mode.
template <RealNumber Real>
using FrequencyRate = std::function<Complex<Real>(const Mode<Real>&)>;

/// The inputs that give the correction alone. Those given hold the amplitudes, and with time_derivative = 1 their
/// rates.
template <RealNumber Real>
Inputs<Real> slow_time_inputs(const Kerr<Real>& kerr, const Inputs<Real>& inputs,
                              const std::type_identity_t<FrequencyRate<Real>>& omega_rate) {
  using Value = Complex<Real>;
  detail::require(inputs.frame().domain == Domain::frequency && omega_rate,
                  "a slow-time correction needs the frequency domain and the rate of omega");
  detail::require_range("the time derivative of a mode in a slow-time correction", inputs.data().envelope_order, 0, 1);
  inputs.data().require_no_points("a slow-time correction");
  Inputs<Real> result = inputs;
  result.data().particles.clear();
  result.data().terms.clear();
  for (detail::Term<Real> term : inputs.data().terms) {
    Mode<Real>& mode = term.mode;
    if (mode.time_derivative == 1) {
      result.data().add(std::move(term));
      continue;
    }
    const Value rate = omega_rate(mode);
    detail::require_finite("the rate of omega", rate);
    mode.time_derivative = 2;
    term.factor = detail::split<Real>(Value(0, -1) * rate);
    result.data().add(term);
    if (mode.basis == Basis::spherical || kerr.a() == 0 || rate == Value(0)) continue;
    detail::require(!mode.spheroidicity, term.label(),
                    " has a spheroidicity of its own, whose rate is unknown: give it in spherical harmonics");
    mode.time_derivative = 1;
    term.factor = detail::split<Real>(Value(kerr.a()) * rate);
    term.mixing = detail::harmonic_slope<Real>(term.field.weight.spin(), mode.l, mode.m, Value(kerr.a()) * mode.omega);
    result.data().add(std::move(term));
  }
  return result;
}

/// The correction to a source that is linear in its fields, on the slices of the inputs.
template <RealNumber Real, ghp::Weighted Source>
Modes<Real> slow_time_correction(const Source& source, const Kerr<Real>& kerr, const Inputs<Real>& inputs,
                                 const std::type_identity_t<FrequencyRate<Real>>& omega_rate,
                                 const std::type_identity_t<std::span<const Real>>& radii,
                                 const std::type_identity_t<Options<Real>>& options = {}) {
  detail::require(source.graph()->degree == 1,
                  "a slow-time correction needs a source that is linear in its fields, but this has the degree ",
                  source.graph()->degree);
  return decompose_source(source, kerr, slow_time_inputs(kerr, inputs, omega_rate), radii, options);
}

}  // namespace teuksep
