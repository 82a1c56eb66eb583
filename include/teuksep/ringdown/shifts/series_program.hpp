// GHP expressions as a list of steps on Taylor series in (r, theta), with nothing expanded. So the list is as long as
// the formula, however many derivatives it takes, and r may be complex. All is in outgoing coordinates and the
// Kinnersley tetrad. Each value goes as e^(n (i m phi - i omega u)), and n is its wave.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "teuksep/ghp/vocabulary.hpp"

namespace teuksep::detail {

class SeriesProgram {
 public:
  enum class Kind : std::uint8_t { given, symbol, sum, inverse, d_r, d_theta };
  /// The first steps. `i_m` and `i_omega` are i m and i omega.
  enum Given : std::uint8_t { one, i, sqrt2, pi, mass, spin, i_m, i_omega, radius, cosine, sine, given_count };

  struct Product {
    Rational weight;
    int left, right;

    friend auto operator<=>(const Product&, const Product&) = default;
  };
  struct Step {
    Kind kind;
    std::vector<Product> terms = {};  ///< an inverse or a derivative acts on the first `left`
    bool has_r = false, has_theta = false;
    int order = -1;  ///< the highest that a result needs
  };
  /// A multiple of a step.
  struct Value {
    Rational weight = {};
    int step = one;
    int wave = 0;
  };

  /// Symbols that `waves` leaves out are stationary.
  SeriesProgram(const std::vector<Graph>& roots, std::map<Symbol, int> waves) : waves_(std::move(waves)) {
    for (int k = 0; k < given_count; ++k) steps.push_back({Kind::given, {}, k == radius, k > radius});
    for (const Graph& root : roots) results.push_back(lower(root));
    join_products();
    find_orders();
    lowered_.clear(), numbers_.clear(), rules_.clear();
  }

  std::vector<Step> steps;
  std::vector<Value> results;
  std::map<Symbol, int> symbols;  ///< with their steps

 private:
  static Value given(Given x) { return {1, x}; }
  static Value scaled(const Rational& factor, const Value& x) { return {factor * x.weight, x.step, x.wave}; }

  /// Steps that are built alike are one.
  int add(Kind kind, std::vector<Product> terms) {
    const auto [place, is_new] = numbers_.try_emplace({kind, terms}, static_cast<int>(steps.size()));
    if (!is_new) return place->second;
    Step step{kind, std::move(terms)};
    for (const Product& x : step.terms) {
      step.has_r = step.has_r || steps[x.left].has_r || steps[x.right].has_r;
      step.has_theta = step.has_theta || steps[x.left].has_theta || steps[x.right].has_theta;
    }
    steps.push_back(std::move(step));
    return place->second;
  }

  Value sum(const std::vector<Value>& parts) {
    std::map<int, Rational> weights;
    int wave = 0;
    for (const Value& x : parts) {
      if (x.weight.is_zero()) continue;
      require(weights.empty() || x.wave == wave, "the source must be linear in the mode, but has a term without it");
      wave = x.wave;
      weights[x.step] += x.weight;
    }
    std::erase_if(weights, [](const auto& x) { return x.second.is_zero(); });
    if (weights.empty()) return {};
    const auto [first, scale] = *weights.begin();
    std::vector<Product> terms;
    terms.reserve(weights.size());
    for (const auto& [step, weight] : weights) terms.push_back({weight / scale, step, one});
    return {scale, terms.size() == 1 ? first : add(Kind::sum, std::move(terms)), wave};
  }

  Value times(const Value& x, const Value& y) {
    if (x.weight.is_zero() || y.weight.is_zero()) return {};
    const auto [low, high] = std::minmax(x.step, y.step);
    return {x.weight * y.weight, low == one ? high : add(Kind::sum, {{1, high, low}}), x.wave + y.wave};
  }

  /// The background comes first, since many products share it.
  Value product(std::vector<Value> factors) {
    std::sort(factors.begin(), factors.end(), [](const Value& x, const Value& y) {
      return std::pair(std::abs(x.wave), x.step) < std::pair(std::abs(y.wave), y.step);
    });
    Value result = given(one);
    for (const Value& x : factors) result = times(result, x);
    return result;
  }

  Value inverse(const Value& x) {
    require(!x.weight.is_zero(), "a divisor must not be zero");
    return {Rational(1) / x.weight, add(Kind::inverse, {{1, x.step, one}})};
  }

  Value slope(Kind along, const Value& x) {
    if (!(along == Kind::d_r ? steps[x.step].has_r : steps[x.step].has_theta)) return {};
    return {x.weight, add(along, {{1, x.step, one}}), x.wave};
  }

  Value lower(const Graph& x) {
    if (const Value* known = value_at(lowered_, x)) return *known;
    std::vector<Value> operands;
    operands.reserve(x->operands.size());
    for (const Graph& operand : x->operands) operands.push_back(lower(operand));
    const Value value = evaluate(*x, operands);
    return lowered_[x] = value;
  }

  Value evaluate(const Node& x, const std::vector<Value>& operands) {
    switch (x.kind) {
      case Node::Kind::number:
        return {x.number};
      case Node::Kind::scalar:
        return scalar(x.scalar);
      case Node::Kind::symbol:
        return symbol(*x.symbol);
      case Node::Kind::sum:
        return sum(operands);
      case Node::Kind::power:
        return product(std::vector(std::abs(x.exponent), x.exponent > 0 ? operands[0] : inverse(operands[0])));
      case Node::Kind::derivative: {
        const Value& f = operands[0];
        if (f.weight.is_zero()) return {};
        const Rule c = rule(x.derivative, x.operands[0]->weight, f.wave);
        return sum({times(c[0], f), times(c[1], slope(Kind::d_r, f)), times(c[2], slope(Kind::d_theta, f))});
      }
      default:
        return product(operands);
    }
  }

  Value symbol(const Symbol& x) {
    const auto [place, is_new] = symbols.try_emplace(x, static_cast<int>(steps.size()));
    if (is_new) steps.push_back({Kind::symbol, {}, x.role != Symbol::Role::constant, x.is_field()});
    return {1, place->second, waves_.contains(x) ? waves_.at(x) : 0};
  }

  /// docs/conventions.md has these.
  Value scalar(Scalar x) {
    const bool bar = letter(x).bar < x;
    const auto s = [&](Scalar y) { return scalar(bar ? letter(y).bar : y); };
    const Value own_i = scaled(bar ? -1 : 1, given(i));
    const Rational half = Rational(1) / 2;
    switch (bar ? letter(x).bar : x) {
      case Scalar::i:
        return given(i);
      case Scalar::sqrt2:
        return given(sqrt2);
      case Scalar::pi:
        return given(pi);
      case Scalar::mass:
        return given(mass);
      case Scalar::spin:
        return given(spin);
      case Scalar::radius:
        return given(radius);
      case Scalar::a_cos:
        return times(given(spin), given(cosine));
      case Scalar::delta:
        return sum(
            {times(given(radius), sum({given(radius), scaled(-2, given(mass))})), times(given(spin), given(spin))});
      case Scalar::zeta:
        return sum({given(radius), scaled(-1, times(own_i, s(Scalar::a_cos)))});
      case Scalar::rho:
        return scaled(-1, inverse(s(Scalar::zeta)));
      case Scalar::rho_p:
        return scaled(-half, product({s(Scalar::delta), s(Scalar::rho), s(Scalar::rho), s(Scalar::rho_bar)}));
      case Scalar::tau:
        return product({s(Scalar::rho), s(Scalar::rho_bar), s(Scalar::tau_held)});
      case Scalar::tau_p:
        return scaled(-1, product({s(Scalar::rho), s(Scalar::rho), s(Scalar::tau_held_bar)}));
      case Scalar::psi2:
        return product({given(mass), s(Scalar::rho), s(Scalar::rho), s(Scalar::rho)});
      case Scalar::tau_held:
        return scaled(-half, product({own_i, given(sqrt2), given(spin), given(sine)}));
      case Scalar::omega_held:
        return scaled(-2, times(given(i), s(Scalar::a_cos)));
      default:
        return given(one);
    }
  }

  /// A derivative is c[0] + c[1] d/dr + c[2] d/dtheta.
  using Rule = std::array<Value, 3>;

  Rule rule(Derivative d, Weight w, int wave) {
    const Indices key{static_cast<int>(d), w.p, w.q, wave};
    if (const Rule* known = value_at(rules_, key)) return *known;
    const Rule result = new_rule(d, w, wave);
    return rules_[key] = result;
  }

  /// All others are combinations of the five derivatives in coordinates.
  Rule new_rule(Derivative d, Weight w, int wave) {
    if (d == Derivative::thorn) return {Value{}, given(one), Value{}};
    if (d == Derivative::d_u) return {scaled(-wave, given(i_omega))};
    if (d == Derivative::d_phi) return {scaled(wave, times(given(spin), given(i_m)))};
    if (d == Derivative::raise || d == Derivative::lower) {  // d/dtheta -+ (m + s cos(theta)) / sin(theta)
      const Value turn = sum({scaled(-wave, times(given(i), given(i_m))), scaled(w.spin(), given(cosine))});
      return {scaled(d == Derivative::raise ? -1 : 1, times(turn, inverse(given(sine)))), Value{}, given(one)};
    }
    std::array<std::vector<Value>, 3> terms;
    for (const auto& [by, coefficient] : rule_in_coordinates(d, w)) {
      const Rule part = by ? rule(*by, w, wave) : Rule{given(one)};
      for (int k = 0; k < 3; ++k) terms.at(k).push_back(times(lower(coefficient), part.at(k)));
    }
    return {sum(terms[0]), sum(terms[1]), sum(terms[2])};
  }

  /// Spiers, Eqs. (66) to (68) and (97) to (99): each derivative, or none, with its coefficient.
  static std::vector<std::pair<std::optional<Derivative>, Graph>> rule_in_coordinates(Derivative d, Weight w) {
    using namespace ghp;
    using D = Derivative;
    const Expression<0, 0> half_root = ghp::sqrt2 / 2;
    const Expression<0, 0> over_sigma = 1 / zeta / bar(zeta);
    switch (d) {
      case D::held_thorn_p:
        return {{D::d_u, graph::number(1)}, {D::thorn, (rho_p / rho).graph()}};
      case D::held_edth:
        return {{D::d_u, held_tau.graph()}, {D::raise, (-half_root).graph()}};
      case D::held_edth_p:
        return {{D::d_u, bar(held_tau).graph()}, {D::lower, (-half_root).graph()}};
      case D::edth:
        return {{D::held_edth, bar(rho).graph()}, {{}, (-w.q * pow<2>(bar(rho)) * held_tau).graph()}};
      case D::edth_p:
        return {{D::held_edth_p, rho.graph()}, {{}, (-w.p * pow<2>(rho) * bar(held_tau)).graph()}};
      default:
        return {{D::held_thorn_p, graph::number(1)},
                {D::d_phi, over_sigma.graph()},
                {D::d_u, (2 * over_sigma * held_tau * bar(held_tau)).graph()},
                {{}, (-w.spin() * over_sigma * held_omega / 2).graph()},
                {{}, (-tau * bar(tau) * (w.p / bar(rho) + w.q / rho)).graph()},
                {{}, (-(w.p * psi2 / rho + w.q * bar(psi2 / rho)) / 2).graph()}};
    }
  }

  /// A product that only one sum uses is not stored.
  void join_products() {
    std::vector<int> uses(steps.size());
    for (const Value& x : results) ++uses[x.step];
    for (std::size_t k = steps.size(); k-- > 0;)
      for (const Product& x : steps[k].terms)
        if (uses[k] > 0) ++uses[x.left], ++uses[x.right];
    for (Step& step : steps) {
      for (Product& x : step.terms) {
        const Step& part = steps[x.left];
        if (step.kind == Kind::sum && x.right == one && uses[x.left] == 1 && part.kind == Kind::sum &&
            part.terms.size() == 1)
          x = {x.weight, part.terms[0].left, part.terms[0].right};
      }
    }
  }

  void find_orders() {
    for (const Value& x : results) steps[x.step].order = 0;
    for (std::size_t k = steps.size(); k-- > 0;) {
      if (steps[k].order < 0) continue;
      const int order = steps[k].order + (steps[k].kind == Kind::d_r || steps[k].kind == Kind::d_theta ? 1 : 0);
      require_range("the number of derivatives on one field", order, 0, limits::derivative_order);
      for (const Product& x : steps[k].terms)
        for (const int operand : {x.left, x.right}) steps[operand].order = std::max(steps[operand].order, order);
    }
    std::erase_if(symbols, [&](const auto& x) { return steps[x.second].order < 0; });
  }

  std::map<Symbol, int> waves_;
  std::map<Graph, Value> lowered_;
  std::map<std::pair<Kind, std::vector<Product>>, int> numbers_;
  std::map<Indices, Rule> rules_;
};

}  // namespace teuksep::detail
