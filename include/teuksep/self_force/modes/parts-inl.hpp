// The operators on the parts of a metric perturbation. Each is lowered once in a program.
#pragma once

#include "teuksep/core/precompiled.hpp"
#include "teuksep/self_force/modes/parts.hpp"

namespace teuksep::detail {

TEUKSEP_FUNCTION ExactOperator lower_operator(const std::vector<Graph>& outputs, const std::vector<Graph>& inputs,
                                              bool is_ingoing) {
  ExactOperator result;
  PowersByField powers;
  for (const Graph& field : inputs) powers[result.inputs.emplace_back(*field->symbol)] = {{0, 0}};
  for (const Graph& output : outputs) {
    const Program& x = result.outputs.emplace_back(compile(output, powers, is_ingoing ? horizon_frame : Frame{}, {}));
    require(x.levels == 0 && x.scalars.empty() && x.mirrored == is_ingoing,
            "an operator on modes must be linear, in GHP form, and without constants or radial functions");
  }
  return result;
}

inline OperatorBySide lower_both_sides(const std::vector<Graph>& outputs, const std::vector<Graph>& inputs) {
  return {lower_operator(outputs, inputs, true), lower_operator(outputs, inputs, false)};
}

inline Graph with_zeta(const Graph& x, const Part& part, int sign) {
  return graph::product({graph::power(graph::scalar(Scalar::zeta), sign * part.rho_power),
                         graph::power(graph::scalar(Scalar::zeta_bar), sign * part.rho_bar_power), x});
}

TEUKSEP_FUNCTION std::vector<Graph> parts_of(const ghp::Tensor<2>& h) {
  std::vector<Graph> parts;
  parts.reserve(Part::count);
  for (const Part& x : metric_parts) parts.push_back(with_zeta(h.at({x.legs[0], x.legs[1]}), x, 1));
  parts[Part::half_trace] = (h("aa").scalar() / 2).graph();
  return parts;
}

TEUKSEP_FUNCTION ghp::Tensor<2> tensor_of(const std::vector<Graph>& parts) {
  const auto component = [&](int k) { return with_zeta(parts[k], metric_parts[k], -1); };
  return ghp::Tensor<2>([&](const std::vector<int>& legs) {
    int k = 0;
    while (metric_parts[k].legs != std::array{std::min(legs[0], legs[1]), std::max(legs[0], legs[1])}) ++k;
    return k == Part::half_trace ? graph::plus(component(k), component(Part::ln)) : component(k);
  });
}

TEUKSEP_FUNCTION std::vector<Graph> part_fields() {
  const ghp::SymmetricField h("part");
  std::vector<Graph> fields;
  fields.reserve(Part::count);
  for (const Part& x : metric_parts) fields.push_back(h.at({x.legs[0], x.legs[1]}));
  return fields;
}

TEUKSEP_FUNCTION const std::array<OperatorBySide, 2>& lorenz_steps() {
  static const std::array<OperatorBySide, 2> steps = [] {
    using namespace ghp;
    const Field<-4, 0> p("P");
    const Field<-2, 0> phi("phi");
    const Field<0, 0> h("H");
    const Field<0, 0> kappa("kappa");
    const std::vector<Graph> fields{p.graph(), phi.graph(), h.graph(), kappa.graph()};
    const Operator<2, 0> b = spin_raising();
    const Expression<-2, 0> psi = phi - b(p) / 6;
    const Expression<0, 0> chi = b(b(p)) / 24 - b(phi) + 2 * kappa;
    // In the second step, phi and kappa stand for psi and chi.
    std::vector<Graph> parts =
        parts_of(reconstructed_metric(p) - lie_derivative(reconstructed_potential(phi), metric()) +
                 lorenz_scalar_mode(h, kappa / 2));
    parts[Part::half_trace] = (h / 2).graph();
    return std::array{lower_both_sides({p.graph(), psi.graph(), h.graph(), chi.graph()}, fields),
                      lower_both_sides(parts, fields)};
  }();
  return steps;
}

TEUKSEP_FUNCTION const OperatorBySide& reconstruction(int s) {
  using namespace ghp;
  static const Field<-4, 0> ingoing("Psi");
  static const Field<4, 0> outgoing("Psi");
  static const std::array both{
      lower_both_sides(parts_of(reconstructed_metric(ingoing)), {ingoing.graph()}),
      lower_both_sides(parts_of(reconstructed_metric(pow<4>(zeta) * outgoing)), {outgoing.graph()})};
  return both[s < 0 ? 0 : 1];
}

TEUKSEP_FUNCTION const std::array<ExactOperator, 2>& static_equations() {
  static const std::array<ExactOperator, 2> equations = [] {
    const std::vector<Graph> fields = part_fields();
    std::vector<Graph> parts = fields;
    for (const int k : {Part::nn, Part::nm, Part::nmb})
      parts[k] =
          graph::times(graph::power((ghp::kerr_delta / -2).graph(), -metric_parts[k].weight().boost()), parts[k]);
    const ghp::Tensor<2> h = tensor_of(parts);
    std::vector<Graph> wave = parts_of(ghp::lorenz_operator(h));
    for (const int k : {Part::nn, Part::nm, Part::lmb, Part::nmb, Part::mbmb}) wave[k] = graph::zero(wave[k]->weight);
    const ghp::Tensor<1> condition = ghp::lorenz_condition(h);
    return std::array{lower_operator(wave, fields, false),
                      lower_operator({condition.at({0}), condition.at({2})}, fields, false)};
  }();
  return equations;
}

}  // namespace teuksep::detail
