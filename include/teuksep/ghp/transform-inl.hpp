// The rules of the maps from graphs to graphs.
#pragma once

#include "teuksep/core/precompiled.hpp"
#include "teuksep/ghp/transform.hpp"

namespace teuksep::detail::graph {

/// The fold that all maps share.
TEUKSEP_FUNCTION Graph transformed(const Graph& root,
                                   const std::function<Graph(const Graph&, const std::vector<Graph>&)>& rule) {
  return fold<Graph>(root, rule);
}

TEUKSEP_FUNCTION Graph with_leaves(const Graph& root, const std::function<Graph(const Graph&)>& rule) {
  return transformed(root, [&](const Graph& x, const std::vector<Graph>& operands) {
    return operands.empty() ? rule(x) : rebuilt(x, operands);
  });
}

TEUKSEP_FUNCTION Graph apply(const Graph& op, const Graph& argument) {
  if (op->is_zero()) return zero(op->weight + argument->weight);
  return with_leaves(op, [&](const Graph& x) { return x->kind == Node::Kind::hole ? argument : x; });
}

TEUKSEP_FUNCTION Graph conjugate(const Graph& root) {
  return transformed(root, [](const Graph& x, const std::vector<Graph>& operands) {
    switch (x->kind) {
      case Node::Kind::number:
        return x->is_zero() ? zero({x->weight.q, x->weight.p}) : x;
      case Node::Kind::scalar:
        return x->scalar == Scalar::i || x->scalar == Scalar::omega_held ? scaled(-1, x)
                                                                         : scalar(letter(x->scalar).bar);
      case Node::Kind::symbol:
        return symbol(x->symbol->conjugated());
      case Node::Kind::derivative:
        return derivative(letter(x->derivative).bar, operands[0]);
      case Node::Kind::named:
        return named(x->symbol->conjugated(), operands[0]);
      default:
        return rebuilt(x, operands);
    }
  });
}

template <class Id>
Id primed_letter(Id id) {
  require(letter(id).has_prime, id == Id(Scalar::unit) ? "a form in the Kinnersley tetrad" : letter(id).spelling[0],
          " has no prime: Held's formalism and outgoing coordinates single out l. Take the prime in GHP form");
  return letter(id).prime;
}

TEUKSEP_FUNCTION Graph prime(const Graph& root) {
  return transformed(root, [](const Graph& x, const std::vector<Graph>& operands) {
    switch (x->kind) {
      case Node::Kind::number:
        return x->is_zero() ? zero(-1 * x->weight) : x;
      case Node::Kind::scalar:
        return scalar(primed_letter(x->scalar));
      case Node::Kind::symbol:
        return symbol(x->symbol->primed());
      case Node::Kind::derivative:
        return derivative(primed_letter(x->derivative), operands[0]);
      case Node::Kind::named:
        return named(x->symbol->primed(), operands[0]);
      default:
        return rebuilt(x, operands);
    }
  });
}

TEUKSEP_FUNCTION Graph substitute(const Graph& root, const Symbol& field, const Graph& value) {
  const Graph conjugate_value = conjugate(value);
  const Symbol conjugate_field = field.conjugated();
  return with_leaves(root, [&](const Graph& x) {
    if (x->kind != Node::Kind::symbol) return x;
    if (*x->symbol == field) return value;
    return *x->symbol == conjugate_field ? conjugate_value : x;
  });
}

TEUKSEP_FUNCTION Graph variation(const Graph& root, const std::function<Graph(const Symbol&)>& change) {
  return transformed(root, [&](const Graph& x, const std::vector<Graph>& changes) {
    if (x->degree == 0) return zero(x->weight);
    if (x->kind == Node::Kind::symbol) return change(*x->symbol);
    if (x->kind == Node::Kind::power)
      return product({number(x->exponent), power(x->operands[0], x->exponent - 1), changes[0]});
    if (x->kind != Node::Kind::product) return rebuilt(x, changes);
    std::vector<Graph> terms;
    for (std::size_t k = 0; k < changes.size(); ++k) {
      std::vector<Graph> factors = x->operands;
      factors[k] = changes[k];
      terms.push_back(product(factors));
    }
    return sum(terms);
  });
}

TEUKSEP_FUNCTION int degree_in(const Graph& root, const std::set<Symbol>& fields) {
  return fold<int>(root, [&](const Graph& x, const std::vector<int>& degrees) {
    int degree = 0;
    if (x->kind == Node::Kind::symbol && (fields.contains(*x->symbol) || fields.contains(x->symbol->conjugated())))
      degree = 1;
    for (const int own : degrees)
      degree = x->kind == Node::Kind::product ? degree + own : std::max(degree, x->exponent * own);
    return degree;
  });
}

/// Integration by parts with the volume element of Kerr.
TEUKSEP_FUNCTION Graph adjoint_derivative(Derivative d, const Graph& x) {
  using enum Scalar;
  if (letter(d).has_prime) {
    constexpr std::array<std::array<Scalar, 2>, 4> divergence{
        {{rho, rho_bar}, {rho_p, rho_p_bar}, {tau, tau_p_bar}, {tau_p, tau_bar}}};
    const std::array<Scalar, 2>& parts = divergence.at(static_cast<int>(d));
    return sum({product({sum({scalar(parts[0]), scalar(parts[1])}), x}), scaled(-1, derivative(d, x))});
  }
  const Graph sigma = product({scalar(zeta), scalar(zeta_bar)});
  Graph flat = product({number(-1), power(sigma, -1), derivative(d, product({sigma, x}))});
  if (d != Derivative::held_thorn_p) return flat;
  const Graph speed = product({number(-1), scalar(rho_p), power(scalar(rho), -1)});  // Delta / 2 Sigma
  return sum({flat, product({derivative(Derivative::thorn, speed), x})});
}

TEUKSEP_FUNCTION Graph adjoint(const Graph& root, Weight argument_weight,
                               const std::function<bool(const Node&)>& is_argument) {
  const std::vector<Graph> order = post_order(root);
  std::set<const Node*> active;
  const auto is_active = [&](const Graph& x) { return active.contains(x.get()); };
  for (const Graph& x : order)
    if (is_argument(*x) || std::any_of(x->operands.begin(), x->operands.end(), is_active)) active.insert(x.get());
  std::vector<Graph> total{zero(root->weight + -1 * argument_weight)};
  std::map<const Node*, std::vector<Graph>> seeds;
  seeds[root.get()] = {hole()};
  for (auto at = order.rbegin(); at != order.rend(); ++at) {
    const Node& x = **at;
    if (!is_active(*at)) continue;
    const Graph seed = sum(seeds.at(&x));
    if (x.operands.empty()) total.push_back(seed);
    require(x.kind != Node::Kind::power &&
                (x.kind != Node::Kind::product || std::count_if(x.operands.begin(), x.operands.end(), is_active) == 1),
            "only an expression that is linear in the field has an adjoint");
    for (const Graph& operand : x.operands) {
      if (!is_active(operand)) continue;
      std::vector<Graph> factors;
      for (const Graph& other : x.operands)
        if (x.kind == Node::Kind::product && other != operand) factors.push_back(other);
      factors.push_back(x.kind == Node::Kind::derivative ? adjoint_derivative(x.derivative, seed) : seed);
      seeds[operand.get()].push_back(product(factors));
    }
  }
  return sum(total);
}

}  // namespace teuksep::detail::graph
