// Lowers a graph to a form in one basis of derivatives. Each other derivative is rewritten in that basis, Leibniz's
// rule carries it to the jets, and commutators put it in its place.
#pragma once

#include <numeric>

#include "teuksep/ghp/background.hpp"

namespace teuksep::detail {

/// The derivatives of a jet, outermost first.
inline const std::vector<Derivative>& basis_derivatives(DerivativeBasis basis) {
  using enum Derivative;
  static const std::array<std::vector<Derivative>, 3> table{{{thorn, thorn_p, edth, edth_p},
                                                             {thorn, held_thorn_p, held_edth, held_edth_p},
                                                             {thorn, d_u, d_phi, raise, lower}}};
  return table.at(static_cast<int>(basis));
}

/// In the basis of coordinates, which is all that a plan needs. AnyCalculus has the rules of the others.
class Calculus {
 public:
  Calculus() : Calculus(DerivativeBasis::coordinates) {}
  Calculus(const Calculus&) = delete;
  Calculus& operator=(const Calculus&) = delete;
  virtual ~Calculus() = default;

  [[nodiscard]] DerivativeBasis basis() const { return basis_; }
  [[nodiscard]] const Symbol& symbol(int index) const { return *symbols_[index]; }

  int index_of(const Symbol& x) {
    const auto& entry = *indices_.try_emplace(x, static_cast<int>(symbols_.size())).first;
    if (indices_.size() > symbols_.size()) symbols_.push_back(&entry.first);
    return entry.second;
  }

  const Form& lower(const Graph& x) { return forms_.at(number_of(x)); }

  Form multiply(const Form& x, const Form& y) { return s_.reduced(x * y); }

  /// The derivative d of a form of the given weight.
  Form derive(Derivative d, const Form& x, Weight weight) {
    if (const std::size_t slot = index_in(slots_, d); slot < slots_.size()) return leibniz(static_cast<int>(slot), x);
    if (basis_ != DerivativeBasis::coordinates) return by_rule(d, x, weight);
    Form result;
    const std::vector<Form>& coefficients = coefficients_of(d, weight);
    for (int k = 0; k < std::ssize(coefficients); ++k) {
      if (coefficients[k].is_zero()) continue;
      const Form slope = k == 0 ? Form() : leibniz(k - 1, x);
      for (const auto& term : coefficients[k].terms()) result.add_product(term.first, term.second, k == 0 ? x : slope);
    }
    return result;
  }

 protected:
  using enum Scalar;
  using D = Derivative;

  explicit Calculus(DerivativeBasis basis)
      : s_(basis == DerivativeBasis::ghp), basis_(basis), slots_(basis_derivatives(basis)) {}

  /// A derivative that is not in the basis, through others that lie nearer to it.
  virtual Form by_rule(D d, const Form& x, Weight w) {
    return letter(d).has_prime ? ghp_through_held(d, x, w) : held_through_coordinates(d, x, w);
  }

  /// (late early - early late) x, where `early` comes first in the basis.
  virtual Form commutator(D /*late*/, D early, const Form& x, Weight w) {
    return early == D::raise ? 2 * w.spin() * x : Form();
  }

  /// The derivative of a scalar that stands for itself, and is no constant.
  virtual Form scalar_rule(D d, Scalar x) { return s_.held_rule(d, x); }

  /// tau-bar held_edth + tau held_edth', which in coordinates holds no theta-derivative.
  virtual Form twist(const Form& x, Weight w) {
    return s_[rho] * s_[rho_bar] *
           (derive(D::d_phi, x, w) + 2 * s_[tau_held] * s_[tau_held_bar] * derive(D::d_u, x, w) -
            w.spin() * s_[omega_held] / 2 * x);
  }

  /// Held's thorn' is the GHP one less the twist, plus this: Spiers, Eq. (66).
  Form thorn_p_shift(Weight w) {
    const Form over_rho = s_[rho].inverse();
    const Form over_rho_bar = s_[rho_bar].inverse();
    return s_[tau] * s_[tau_bar] * (w.p * over_rho_bar + w.q * over_rho) +
           (w.p * s_[psi2] * over_rho + w.q * s_[psi2_bar] * over_rho_bar) / 2;
  }

  Background s_;

 private:
  /// Lowers a node, and returns the number of its form. Nodes that are built alike share one.
  int number_of(const Graph& x) {
    if (const int* known = value_at(numbers_, x.get())) return *known;
    std::vector<int> build;
    for (const Graph& operand : x->operands) build.push_back(number_of(operand));
    kept_.push_back(x);
    return numbers_[x.get()] = number_of(*x, std::move(build));
  }

  /// Not inlined, which keeps the frames of the recursion small.
  [[gnu::noinline]] int number_of(const Node& x, std::vector<int> build) {
    std::sort(build.begin(), build.end());
    for (const int part :
         {static_cast<int>(x.kind), x.weight.p, x.weight.q, number_in(rationals_, x.number), static_cast<int>(x.scalar),
          static_cast<int>(x.derivative), x.exponent, x.kind == Node::Kind::symbol ? index_of(*x.symbol) : 0})
      build.push_back(part);
    const int number = number_in(builds_, build);
    if (forms_.contains(number)) return number;
    allow_interruption();
    Form form = s_.over_one_delta(evaluate(x));
    require_range("the number of terms in all steps of a normal form", stored_ += std::ssize(form.terms()), 0,
                  10LL * limits::terms);
    forms_[number] = std::move(form);
    return number;
  }

  /// d x = c[0] x + sum over k of c[k + 1] D_k x. The c are read off the rule once, so a long x is copied only once.
  const std::vector<Form>& coefficients_of(D d, Weight w) {
    const Indices key{static_cast<int>(d), w.p, w.q};
    if (const auto* known = value_at(coefficients_, key)) return *known;
    const Form rule = by_rule(d, Form(Jet{index_of({})}), w);
    std::vector<Form> coefficients(slots_.size() + 1);
    for (const auto& term : rule.terms()) {
      int place = 0;
      for (int k = 0; k < std::ssize(slots_); ++k) place += (k + 1) * term.first.jets[0].d[k];
      coefficients[place].add({{}, term.first.powers}, term.second);
    }
    return coefficients_[key] = std::move(coefficients);
  }

  Form evaluate(const Node& x) {
    Form result(x.kind == Node::Kind::sum ? 0 : 1);
    switch (x.kind) {
      case Node::Kind::number:
        return {{}, x.number};
      case Node::Kind::scalar:
        return s_[x.scalar];
      case Node::Kind::symbol:
        return Form(Jet{index_of(*x.symbol)});
      case Node::Kind::derivative:
        return derive(x.derivative, lower(x.operands[0]), x.operands[0]->weight);
      case Node::Kind::sum:
        for (const Graph& term : x.operands) result += lower(term);
        return result;
      case Node::Kind::power: {
        const Form base = x.exponent > 0 ? lower(x.operands[0]) : inverse(x.operands[0]);
        for (int k = std::abs(x.exponent); k > 0; --k) result = multiply(result, base);
        return result;
      }
      default:
        return product(x.operands);
    }
  }

  /// The longest factor comes last, so that it is copied only once.
  Form product(const std::vector<Graph>& factors) {
    Form result = 1;
    const Form one = 1;
    const Form* longest = &one;
    for (const Graph& factor : factors) {
      const Form* next = &lower(factor);
      if (next->terms().size() > longest->terms().size()) std::swap(next, longest);
      result = multiply(result, *next);
    }
    return multiply(result, *longest);
  }

  /// Delta is a polynomial in a form, and stands for itself only as a divisor.
  Form inverse(const Graph& divisor) {
    const auto is_delta = [](const Graph& x) { return x->kind == Node::Kind::scalar && x->scalar == delta; };
    if (is_delta(divisor)) return Form(delta).inverse();
    const std::vector<Graph> parts = graph::post_order(divisor);
    if (std::any_of(parts.begin(), parts.end(), is_delta)) {
      if (divisor->kind == Node::Kind::named) return inverse(divisor->operands[0]);
      if (divisor->kind == Node::Kind::power) return lower(graph::power(divisor->operands[0], -divisor->exponent));
      if (divisor->kind == Node::Kind::product) {
        Form result = 1;
        for (const Graph& factor : divisor->operands) result = multiply(result, inverse(factor));
        return result;
      }
    }
    const Form& x = lower(divisor);
    const auto is_unit = [](const Monomial& m) {
      return m[spin] == 0 && m[tau_held] == 0 && m[tau_held_bar] == 0 && m[delta] == 0;
    };
    require(x.terms().size() == 1 && is_unit(x.terms().begin()->first),
            "a divisor must be a nonzero monomial in rho, zeta, psi2, their conjugates, Delta, M, constants and radial "
            "functions. To divide by r, use a RadialFunction");
    return x.inverse();
  }

  /// Spiers, Eqs. (66) to (68).
  Form ghp_through_held(D d, const Form& x, Weight w) {
    if (d == D::edth)
      return s_[rho_bar] * derive(D::held_edth, x, w) - w.q * s_[rho_bar] * s_[rho_bar] * s_[tau_held] * x;
    if (d == D::edth_p) return s_[rho] * derive(D::held_edth_p, x, w) - w.p * s_[rho] * s_[rho] * s_[tau_held_bar] * x;
    return derive(D::held_thorn_p, x, w) + twist(x, w) - thorn_p_shift(w) * x;
  }

  /// Spiers, Eqs. (97) to (99).
  Form held_through_coordinates(D d, const Form& x, Weight w) {
    const Form rate = derive(D::d_u, x, w);
    if (d == D::held_thorn_p) return rate - s_.speed() * derive(D::thorn, x, w);
    const bool up = d == D::held_edth;
    return s_[up ? tau_held : tau_held_bar] * rate - s_[sqrt2] / 2 * derive(up ? D::raise : D::lower, x, w);
  }

  Form leibniz(int slot, const Form& x) {
    Form result;
    for (const auto& term : x.terms()) {
      if (x.terms().size() > 100) allow_interruption();
      const Monomial& monomial = term.first;
      for (int k = 0; k < scalar_count; ++k) {
        if (monomial.powers[k] == 0) continue;
        const Form& rule = scalar_derivative(slots_[slot], static_cast<Scalar>(k));
        if (rule.is_zero()) continue;
        Monomial rest = monomial;
        --rest.powers[k];
        result.add_product(rest, monomial.powers[k] * term.second, rule);
      }
      for (Jet jet : monomial.jets) {
        const int power = std::exchange(jet.power, -1);
        Monomial rest = monomial;
        rest.multiply({{jet}});
        jet.power = 1;
        result.add_product(rest, power == 1 ? term.second : power * term.second, jet_derivative(slot, jet));
      }
    }
    return result;
  }

  const Form& scalar_derivative(D d, Scalar x) {
    const Indices key{static_cast<int>(d), static_cast<int>(x)};
    if (const Form* known = value_at(scalar_derivatives_, key)) return *known;
    Form rule = x <= spin ? Form() : x == delta ? derive(d, s_[delta], {}) : scalar_rule(d, x);
    return scalar_derivatives_[key] = std::move(rule);
  }

  const Form& jet_derivative(int slot, const Jet& jet) {
    if (const auto* known = value_at(jets_, {slot, jet})) return *known;
    Form form = commuted(slot, jet);
    return jets_[{slot, jet}] = std::move(form);
  }

  /// The jet of a radial function counts its r-derivatives in d[0].
  Form commuted(int slot, Jet jet) {
    const Symbol::Role role = symbol(jet.symbol).role;
    if (role == Symbol::Role::constant) return {};
    if (role == Symbol::Role::held_field && slot == 0 && basis_ != DerivativeBasis::ghp) return {};
    require_range("the number of derivatives on one field", std::accumulate(jet.d.begin(), jet.d.end(), 1), 0,
                  limits::derivative_order);
    if (role == Symbol::Role::radial) {
      ++jet.d[0];
      return leibniz(slot, s_[radius]) * Form(jet);
    }
    int outer = 0;
    while (outer < slot && jet.d[outer] == 0) ++outer;
    if (outer == slot) {
      ++jet.d[slot];
      return Form(jet);
    }
    --jet.d[outer];
    Weight weight = symbol(jet.symbol).weight;
    for (std::size_t k = 0; k < slots_.size(); ++k) weight = weight + jet.d[k] * letter(slots_[k]).weight;
    return leibniz(outer, jet_derivative(slot, jet)) + commutator(slots_[slot], slots_[outer], Form(jet), weight);
  }

  DerivativeBasis basis_;
  const std::vector<Derivative>& slots_;
  std::map<Symbol, int> indices_;
  std::vector<const Symbol*> symbols_;
  std::map<const Node*, int> numbers_;
  std::map<std::vector<int>, int> builds_;
  std::map<Rational, int> rationals_;
  std::map<int, Form> forms_;
  std::map<Indices, std::vector<Form>> coefficients_;
  std::vector<Graph> kept_;  // so that no other node gets the address of one of those
  std::map<Indices, Form> scalar_derivatives_;
  std::map<std::pair<int, Jet>, Form> jets_;
  long long stored_ = 0;
};

}  // namespace teuksep::detail
