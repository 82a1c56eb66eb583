// The symbols of a generic metric, and the rules by which they change.
#pragma once

#include <optional>

#include "teuksep/core/precompiled.hpp"
#include "teuksep/ghp/normal_form.hpp"
#include "teuksep/teukolsky/generic.hpp"

namespace teuksep::detail {

inline constexpr std::array<const char*, 4> generic_stems{"<C>", "<R>", "<gamma>", "<e>"};
inline constexpr const char* fixed_name = "<fixed>";

TEUKSEP_FUNCTION Graph generic_symbol(Generic kind, const std::vector<int>& legs) {
  const std::size_t last = legs.size() - 1;
  if (kind == Generic::connection && legs[1] == legs[2]) return graph::zero(weight_of(legs));
  if (kind != Generic::weyl && legs[last - 1] > legs[last]) {
    std::vector<int> sorted = legs;
    std::swap(sorted[last - 1], sorted[last]);
    return graph::scaled(kind == Generic::connection ? -1 : 1, generic_symbol(kind, sorted));
  }
  std::vector<int> primed = legs;
  for (int& leg : primed) leg = dual_leg(leg);
  const std::string stem = generic_stems.at(static_cast<int>(kind));
  return graph::symbol(
      make_symbol(Symbol::Role::field, component_name(stem, legs), weight_of(legs), component_name(stem, primed)));
}

/// The kind and the legs of a symbol, if it is one of those or a conjugate.
inline std::optional<std::pair<Generic, std::vector<int>>> generic_component(const Symbol& x) {
  for (std::size_t kind = 0; kind < generic_stems.size(); ++kind) {
    if (!x.name.starts_with(generic_stems.at(kind))) continue;
    std::vector<int> legs;
    for (const char c : x.name.substr(x.name.find('_') + 1)) {
      if (c == 'b')
        legs.back() = 3;
      else
        legs.push_back(c == 'l' ? 0 : c == 'n' ? 1 : 2);
    }
    for (int& leg : legs) leg = x.bar ? conjugate_leg(leg) : leg;
    return std::pair{static_cast<Generic>(kind), legs};
  }
  return std::nullopt;
}

TEUKSEP_FUNCTION Graph fixed_component(const Graph& x) {
  return graph::named(make_symbol(Symbol::Role::intermediate, fixed_name, {}, fixed_name), x);
}

/// The first-order change of a sum, a product, a power or a name, from those of its operands. It has this weight.
inline Graph by_leibniz(const Graph& x, const std::vector<Graph>& values, const std::vector<Graph>& changes,
                        Weight weight) {
  std::vector<Graph> terms{graph::zero(weight)};
  for (std::size_t k = 0; k < changes.size(); ++k) {
    if (changes[k]->is_zero()) continue;
    std::vector<Graph> factors{changes[k]};
    if (x->kind == Node::Kind::power)
      factors.push_back(graph::scaled(x->exponent, graph::power(values[0], x->exponent - 1)));
    for (std::size_t j = 0; j < values.size() && x->kind == Node::Kind::product; ++j)
      if (j != k) factors.push_back(values[j]);
    terms.push_back(graph::product(factors));
  }
  return graph::sum(terms);
}

/// With E = -h / 2 for the change of the legs, and D_e for the GHP derivative along the leg e,
///     D_e x changes by D_e (the change of x) + E_e^f D_f x,
///     gamma_evw by E_e^f gamma_fvw + (nabla_v h_we - nabla_w h_ve) / 2.
class GenericChange {
 public:
  explicit GenericChange(const ghp::Tensor<2>& h)
      : legs_(tetrad_change(h, ghp::TetradChoice::symmetric)),
        weyl_change_(named("dC", linear_weyl(h) + change_by_legs(legs_, weyl_))),
        ricci_change_(linear_ricci(h)) {
    const ghp::Tensor<3> dh = nabla(h);
    connection_change_ = {"evw", legs_("ef") * connection_("fvw") + (dh("vwe") - dh("wve")) / 2};
  }

  /// The value and the change.
  const std::array<Graph, 2>& of(const Graph& x) {
    if (const auto* known = value_at(known_, x)) return *known;
    std::array<Graph, 2> result = evaluate(x);
    return known_[x] = std::move(result);
  }

 private:
  std::array<Graph, 2> evaluate(const Graph& x) {
    if (x->kind == Node::Kind::named && x->symbol->name == fixed_name) return {x->operands[0], graph::zero(x->weight)};
    if (x->operands.empty()) return of_leaf(x);
    std::vector<Graph> values;
    std::vector<Graph> changes;
    for (const Graph& operand : x->operands) values.push_back(of(operand)[0]), changes.push_back(of(operand)[1]);
    if (x->kind != Node::Kind::derivative)
      return {graph::rebuilt(x, values), by_leibniz(x, values, changes, x->weight)};
    require(letter(x->derivative).has_prime, "a generic formula must take its derivatives by generic_nabla, but has ",
            letter(x->derivative).spelling[0]);
    std::vector<Graph> terms{graph::derivative(x->derivative, changes[0])};
    for (int f = 0; f < 4; ++f)
      terms.push_back(graph::product({graph::number(leg_product(f)), legs_.at({static_cast<int>(x->derivative), f}),
                                      graph::derivative(static_cast<Derivative>(dual_leg(f)), values[0])}));
    return {graph::rebuilt(x, values), graph::sum(terms)};
  }

  [[nodiscard]] std::array<Graph, 2> of_leaf(const Graph& x) const {
    const Graph zero = graph::zero(x->weight);
    if (x->kind == Node::Kind::scalar)
      require(x->weight == Weight{} && x->scalar != Scalar::psi2 && x->scalar != Scalar::psi2_bar, "the formula holds ",
              letter(x->scalar).spelling[0],
              " of Kerr, whose change is not known: write generic_weyl and generic_nabla for weyl_tensor and nabla, or "
              "put it inside fixed_tensor");
    if (x->kind != Node::Kind::symbol) return {x, zero};
    const auto component = generic_component(*x->symbol);
    require(component || x->weight == Weight{}, "the formula holds the field ", x->symbol->name, " of weight ",
            x->weight, ", whose change is not known: put its tensor inside fixed_tensor");
    if (!component) return {x, zero};
    const std::vector<int>& legs = component->second;
    switch (component->first) {
      case Generic::weyl:
        return {weyl_.at(legs), weyl_change_.at(legs)};
      case Generic::ricci:
        return {zero, ricci_change_.at(legs)};
      case Generic::connection:
        return {connection_.at(legs), connection_change_.at(legs)};
      default:
        return {zero, legs_.at(legs)};
    }
  }

  ghp::Tensor<4> weyl_ = ghp::weyl_tensor();
  ghp::Tensor<3> connection_{[](const std::vector<int>& legs) { return connection(legs[0], legs[1], legs[2]); }};
  ghp::Tensor<2> legs_;
  ghp::Tensor<4> weyl_change_;
  ghp::Tensor<2> ricci_change_;
  ghp::Tensor<3> connection_change_;
  std::map<Graph, std::array<Graph, 2>> known_;
};

TEUKSEP_FUNCTION Varied varied(const std::vector<Graph>& components, const ghp::Tensor<2>& h) {
  GenericChange change(h);
  Varied result;
  for (const Graph& x : components) {
    result.values.push_back(change.of(x)[0]);
    result.changes.push_back(change.of(x)[1]);
  }
  return result;
}

/// psi_0 to psi_4 of any metric.
inline std::array<Graph, 5> generic_weyl_scalars() {
  std::array<Graph, 5> psi;
  for (std::size_t k = 0; k < psi.size(); ++k)
    psi.at(k) = generic_symbol(Generic::weyl, {weyl_legs.at(k).begin(), weyl_legs.at(k).end()});
  return psi;
}

/// The derivative of a polynomial with respect to one of its fields.
inline Graph partial_derivative(const Graph& polynomial, const Symbol& field) {
  return graph::fold<Graph>(polynomial, [&](const Graph& x, const std::vector<Graph>& changes) {
    if (x->kind == Node::Kind::symbol && *x->symbol == field) return graph::number(1);
    return by_leibniz(x, x->operands, changes, x->weight + -1 * field.weight);
  });
}

/// The half of P = dL / dC that belongs to psi_0 to psi_4. Two such halves of tensors have the product
///     P^abcd C_abcd = 4 (p_4 psi_0 - 4 p_3 psi_1 + 6 p_2 psi_2 - 4 p_1 psi_3 + p_0 psi_4).
inline ghp::Tensor<4> half_of_slope(const Graph& lagrangian) {
  const std::array<Graph, 5> psi = generic_weyl_scalars();
  std::array<Graph, 5> p;
  for (int k = 0; k < 5; ++k)
    p.at(4 - k) = graph::named(make_symbol(Symbol::Role::intermediate, concatenate("P", 4 - k)),
                               graph::scaled(Rational(parity(k)) / Rational(4 * binomial(4, k)),
                                             partial_derivative(lagrangian, *psi.at(k)->symbol)));
  return half_weyl_tensor(p);
}

}  // namespace teuksep::detail

namespace teuksep::ghp {

TEUKSEP_FUNCTION Tensor<4> volume_form() {
  return Tensor<4>([](const std::vector<int>& legs) {
    int sign = 1;
    for (int j = 0; j < 4; ++j)
      for (int k = j + 1; k < 4; ++k) sign *= legs[k] > legs[j] ? 1 : legs[k] < legs[j] ? -1 : 0;
    return sign == 0 ? detail::graph::zero(detail::weight_of(legs)) : detail::graph::scaled(sign, imag_unit.graph());
  });
}

TEUKSEP_FUNCTION Tensor<2> dual(const Tensor<2>& f) { return {"ab", volume_form()("abcd") * f("cd") / 2}; }

TEUKSEP_FUNCTION Tensor<4> dual(const Tensor<4>& x) { return {"abcd", volume_form()("cdef") * x("abef") / 2}; }

TEUKSEP_FUNCTION Tensor<4> generic_weyl() {
  const Tensor<4> half = detail::half_weyl_tensor(detail::generic_weyl_scalars());
  return half + bar(half);
}

TEUKSEP_FUNCTION Tensor<2> generic_ricci() {
  return Tensor<2>([](const std::vector<int>& legs) { return detail::generic_symbol(detail::Generic::ricci, legs); });
}

TEUKSEP_FUNCTION Tensor<4> generic_riemann() {
  return generic_weyl() + detail::wedge(metric(), detail::schouten(generic_ricci()));
}

TEUKSEP_FUNCTION Tensor<2> field_equation(const Expression<0, 0>& lagrangian) {
  for (const detail::Graph& x : detail::graph::post_order(lagrangian.graph())) {
    const auto part = x->kind == detail::Node::Kind::symbol ? detail::generic_component(*x->symbol) : std::nullopt;
    detail::require(x->kind != detail::Node::Kind::derivative && (!part || part->first == detail::Generic::weyl),
                    "field_equation needs a polynomial in generic_weyl() and its dual, with no derivative, no Ricci "
                    "tensor and no fixed_tensor. For other theories write E_ab itself");
  }
  const Expression<0, 0> l = standard_order(lagrangian);
  const Tensor<4> p = detail::half_of_slope(l.graph()) + bar(detail::half_of_slope(bar(l).graph()));
  const Tensor<3> once("acb", generic_nabla(p)("dacbd"));
  return {"ab", 2 * generic_nabla(once)("cacb") + generic_ricci()("cd") * p("acbd") +
                    metric()("ab") * ((p("cdef") * generic_weyl()("cdef")).scalar() / 4 - l / 2)};
}

}  // namespace teuksep::ghp
