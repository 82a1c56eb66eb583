// Lowers a source without expanding what is nonlinear. Each operand of a product of fields becomes a symbol (a
// factor), and a sum of such products becomes one too (a product atom) where it meets a derivative or a name.
#pragma once

#include "teuksep/ghp/calculus.hpp"
#include "teuksep/pipeline/lowering/program.hpp"

namespace teuksep::detail {

class Staging {
 public:
  enum class Kind : std::uint8_t { input, factor, product };
  struct Meaning {
    Kind kind;
    int index;
  };
  /// A linear form whose first coefficient is 1.
  struct Factor {
    Form form;
    int spin;

    bool operator<(const Factor& other) const { return spin != other.spin ? spin < other.spin : form < other.form; }
  };
  struct ProductSum {
    int level = 1;
    std::map<std::pair<int, int>, Form> coefficients = {};
  };

  Calculus& calculus() { return calculus_; }
  [[nodiscard]] const Meaning& meaning(int symbol) const { return meanings_.at(symbol); }
  [[nodiscard]] const Factor& factor(int index) const { return *factors_[index]; }
  [[nodiscard]] const ProductSum& product_sum(int index) const { return product_sums_[index]; }

  /// A new symbol for a field.
  const Symbol& declare(Kind kind, int index, Weight weight) {
    const int symbol = calculus_.index_of({.name = concatenate(static_cast<int>(kind), ':', index), .weight = weight});
    meanings_.try_emplace(symbol, Meaning{kind, index});
    return calculus_.symbol(symbol);
  }

  /// x as a form that is linear in inputs and products.
  const Form& closed(const Graph& x) {
    if (x->degree < 2) return calculus_.lower(x);
    if (const auto* known = value_at(closed_, x.get())) return *known;
    Form form = close(open(x), x->weight.spin());
    kept_.push_back(x);
    return closed_[x.get()] = std::move(form);
  }

  /// The number of a factor, and the multiple of it that the form is.
  std::pair<int, Rational> intern(const Form& form, int spin) {
    const Rational scale = form.terms().begin()->second;
    const auto& entry =
        *numbers_.try_emplace({Form({}, Rational(1) / scale) * form, spin}, static_cast<int>(factors_.size())).first;
    if (numbers_.size() > factors_.size()) factors_.push_back(&entry.first);
    return {entry.second, scale};
  }

  void add_product(Pairing& pairing, int left, const Form& right, int right_spin, const Rational& weight) {
    if (right.is_zero()) return;
    const std::pair<int, Rational> other = intern(right, right_spin);
    const std::pair<int, int> key = std::minmax(left, other.first);
    if ((pairing[key] += weight * other.second).is_zero()) pairing.erase(key);
  }

  /// A product with plain numbers as weights. Factors that nothing else uses are summed before they are multiplied.
  Pairing pairing(int index, int spin) {
    Pairing result;
    std::map<int, Form> sums;
    for (const auto& entry : product_sums_[index].coefficients) {
      auto [left, right] = entry.first;
      if (uses_[left] < uses_[right]) std::swap(left, right);
      const auto& first = *entry.second.terms().begin();
      if (uses_[right] > 1 && entry.second.terms().size() == 1 && first.first == Monomial{})
        result[entry.first] = first.second;
      else
        sums[left] += calculus_.multiply(entry.second, factors_[right]->form);
    }
    for (const auto& sum : sums) add_product(result, sum.first, sum.second, spin - factors_[sum.first]->spin, 1);
    return result;
  }

  /// x y + x z = x (y + z), first for the factor that has most partners, and among those for the shortest. A field
  /// that cancels in y + z takes its frequencies out of the sum, which `keeps_fields` forbids.
  Pairing merged(Pairing rest, bool keeps_fields) {
    Pairing result;
    for (;;) {
      std::map<int, std::vector<std::pair<int, int>>> products_of;
      for (const auto& product : rest) {
        products_of[product.first.first].push_back(product.first);
        if (product.first.second != product.first.first) products_of[product.first.second].push_back(product.first);
      }
      int shared = -1;
      Indices best{1, 0};
      for (const auto& entry : products_of) {
        const Indices merit{static_cast<int>(entry.second.size()),
                            -static_cast<int>(factor(entry.first).form.terms().size())};
        if (best < merit) best = merit, shared = entry.first;
      }
      if (shared < 0) break;
      Form sum;
      int spin = 0;
      std::set<int> symbols;
      for (const std::pair<int, int>& key : products_of[shared]) {
        const Factor& other = factor(key.first == shared ? key.second : key.first);
        sum.add_product({}, rest.at(key), other.form);
        spin = other.spin;
        add_symbols(other.form, symbols);
      }
      std::set<int> kept;
      add_symbols(sum, kept);
      const bool merges = !keeps_fields || kept.size() == symbols.size();
      if (merges) add_product(result, shared, sum, spin, 1);
      for (const std::pair<int, int>& key : products_of[shared]) {
        if (!merges) result[key] += rest.at(key);
        rest.erase(key);
      }
    }
    for (const auto& product : rest) result[product.first] += product.second;
    return result;
  }

 private:
  static void add_symbols(const Form& form, std::set<int>& symbols) {
    for (const auto& term : form.terms())
      for (const Jet& jet : term.first.jets) symbols.insert(jet.symbol);
  }

  [[nodiscard]] bool is(Kind kind, const Jet& jet) const {
    const Meaning* found = value_at(meanings_, jet.symbol);
    return found != nullptr && found->kind == kind;
  }

  /// x as a form that may hold products of two factors.
  const Form& open(const Graph& x) {
    if (x->degree < 2) return calculus_.lower(x);
    if (const auto* known = value_at(open_, x.get())) return *known;
    Form form = evaluate(*x);
    kept_.push_back(x);
    return open_[x.get()] = std::move(form);
  }

  Form evaluate(const Node& x) {
    switch (x.kind) {
      case Node::Kind::derivative:
        return calculus_.derive(x.derivative, closed(x.operands[0]), x.operands[0]->weight);
      case Node::Kind::named:
        return closed(x.operands[0]);
      case Node::Kind::power:
        return product(std::vector(x.exponent, x.operands[0]));
      case Node::Kind::product:
        return product(x.operands);
      default:
        break;
    }
    Form sum;
    for (const Graph& term : x.operands) sum += open(term);
    return sum;
  }

  Form product(const std::vector<Graph>& operands) {
    Form background = 1;
    std::vector<Graph> fields;
    for (const Graph& x : operands) {
      if (x->degree == 0)
        background = calculus_.multiply(background, calculus_.lower(x));
      else
        fields.push_back(x);
    }
    if (fields.size() == 1) {
      const bool is_number = background.terms().size() == 1 && background.terms().begin()->first == Monomial{};
      return calculus_.multiply(background, is_number ? open(fields[0]) : closed(fields[0]));
    }
    Form result = closed(fields[0]);
    int spin = fields[0]->weight.spin();
    for (std::size_t k = 1; k < fields.size(); spin += fields[k++]->weight.spin()) {
      const Form left = as_factor(close(result, spin), spin);
      result = left * as_factor(closed(fields[k]), fields[k]->weight.spin());
    }
    return calculus_.multiply(background, result);
  }

  Form as_factor(const Form& form, int spin) {
    if (form.is_zero()) return {};
    const std::pair<int, Rational> factor = intern(form, spin);
    return {{{Jet{calculus_.index_of(declare(Kind::factor, factor.first, {spin, -spin}))}}}, factor.second};
  }

  [[nodiscard]] int level_of(const Form& form) const {
    int level = 0;
    for (const auto& term : form.terms())
      for (const Jet& jet : term.first.jets)
        if (is(Kind::product, jet)) level = std::max(level, product_sums_[meaning(jet.symbol).index].level);
    return level;
  }

  /// Replaces all products in the form by one new symbol.
  Form close(const Form& form, int spin) {
    Form linear;
    ProductSum sum;
    for (const auto& term : form.terms()) {
      Monomial rest = term.first;
      std::vector<int> pair;
      for (const Jet& jet : rest.jets)
        for (int n = 0; n < jet.power && is(Kind::factor, jet); ++n) pair.push_back(meaning(jet.symbol).index);
      std::erase_if(rest.jets, [&](const Jet& jet) { return is(Kind::factor, jet); });
      (pair.empty() ? linear : sum.coefficients[std::minmax(pair[0], pair[1])]).add(rest, term.second);
    }
    if (sum.coefficients.empty()) return linear;
    for (const auto& entry : sum.coefficients) {
      for (const int factor : {entry.first.first, entry.first.second}) {
        ++uses_[factor];
        sum.level = std::max(sum.level, level_of(factors_[factor]->form) + 1);
      }
    }
    const Symbol& symbol = declare(Kind::product, static_cast<int>(product_sums_.size()), {spin, -spin});
    product_sums_.push_back(std::move(sum));
    return linear + Form(Jet{calculus_.index_of(symbol)});
  }

  Calculus calculus_;
  std::map<int, Meaning> meanings_;
  std::vector<const Factor*> factors_;
  std::map<Factor, int> numbers_;
  std::map<int, int> uses_;
  std::vector<ProductSum> product_sums_;
  std::map<const Node*, Form> open_, closed_;
  std::vector<Graph> kept_;  // so that no other node gets the address of one of those
};

}  // namespace teuksep::detail
