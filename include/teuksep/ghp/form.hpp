// Laurent polynomials with exact coefficients in background scalars and in jets, which are derivatives of symbols.
#pragma once

#include <cstring>
#include <map>

#include "teuksep/core/interruption.hpp"
#include "teuksep/ghp/node.hpp"

namespace teuksep::detail {

/// (D_0^d[0] ... D_4^d[4] symbol)^power. A Calculus numbers the symbols and says what the D are.
struct Jet {
  int symbol = 0;
  std::array<std::uint8_t, 6> d = {};
  std::int16_t power = 1;

  [[nodiscard]] bool same_base(const Jet& other) const { return symbol == other.symbol && d == other.d; }
  friend bool operator==(const Jet&, const Jet&) = default;
  friend bool operator<(const Jet& x, const Jet& y) { return x.compare(y) < 0; }

  /// Negative, zero or positive.
  [[nodiscard]] int compare(const Jet& other) const {
    if (symbol != other.symbol) return symbol - other.symbol;
    for (int k = 0; k < 6; ++k)
      if (d[k] != other.d[k]) return d[k] - other.d[k];
    return power - other.power;
  }
};

struct Monomial {
  std::vector<Jet> jets = {};  ///< sorted
  std::array<std::int16_t, scalar_count> powers = {};

  std::int16_t& operator[](Scalar x) { return powers[static_cast<int>(x)]; }
  int operator[](Scalar x) const { return powers[static_cast<int>(x)]; }

  /// Monomials with the same jets are neighbours.
  friend bool operator<(const Monomial& x, const Monomial& y) {
    for (std::size_t k = 0; k < x.jets.size() && k < y.jets.size(); ++k)
      if (const int order = x.jets[k].compare(y.jets[k])) return order < 0;
    if (x.jets.size() != y.jets.size()) return x.jets.size() < y.jets.size();
    return std::memcmp(x.powers.data(), y.powers.data(), sizeof x.powers) < 0;
  }
  friend bool operator==(const Monomial&, const Monomial&) = default;

  void multiply(const Monomial& other) {
    int largest = 0;
    for (int k = 0; k < scalar_count; ++k) {
      powers[k] = static_cast<std::int16_t>(powers[k] + other.powers[k]);
      largest = std::max(largest, std::abs(powers[k]));
    }
    for (const Jet& jet : other.jets) {
      auto same = jets.begin();
      while (same != jets.end() && !same->same_base(jet) && *same < jet) ++same;
      if (same == jets.end() || !same->same_base(jet)) {
        jets.insert(same, jet);
        continue;
      }
      same->power = static_cast<std::int16_t>(same->power + jet.power);
      largest = std::max(largest, std::abs(same->power));
      if (same->power == 0) std::erase_if(jets, [](const Jet& x) { return x.power == 0; });
    }
    require_range("the power of one factor", largest, 0, limits::exponent);
  }
};

class Form {
 public:
  using Terms = std::map<Monomial, Rational>;

  Form() = default;
  // NOLINTNEXTLINE(google-explicit-constructor): rules read as formulas
  Form(int number) { add({}, number); }
  Form(Monomial monomial, const Rational& coefficient) { add(std::move(monomial), coefficient); }
  explicit Form(const Jet& jet) { add({{jet}}, 1); }
  explicit Form(Scalar x) {
    Monomial monomial;
    monomial[x] = 1;
    add(monomial, 1);
  }

  [[nodiscard]] const Terms& terms() const { return terms_; }
  [[nodiscard]] bool is_zero() const { return terms_.empty(); }

  /// Adds a term, with i^2 = -1 and sqrt(2)^2 = 2.
  void add(Monomial monomial, const Rational& coefficient) { add_reducing(monomial, coefficient); }

  /// Adds coefficient * monomial * x.
  void add_product(const Monomial& monomial, const Rational& coefficient, const Form& x) {
    Monomial product;
    for (const auto& term : x.terms_) {
      product.jets.clear();
      product.jets.insert(product.jets.end(), monomial.jets.begin(), monomial.jets.end());
      product.powers = monomial.powers;
      product.multiply(term.first);
      add_reducing(product, coefficient * term.second);
    }
  }

  Form& operator+=(const Form& x) {
    if (is_zero()) return *this = x;
    for (const auto& term : x.terms_) add_reduced(term.first, term.second);
    return *this;
  }
  friend Form operator+(Form x, const Form& y) { return std::move(x += y); }
  friend Form operator-(Form x) {
    for (auto& term : x.terms_) term.second = -term.second;
    return x;
  }
  friend Form operator-(Form x, Form y) { return std::move(x += -std::move(y)); }
  friend Form operator*(const Form& x, const Form& y) {
    require_range("the number of pairs of terms in a product", std::ssize(x.terms_) * std::ssize(y.terms_), 0,
                  10LL * limits::terms);
    Form product;
    for (const auto& term : x.terms_) {
      if (y.terms_.size() > 100) allow_interruption();
      product.add_product(term.first, term.second, y);
    }
    return product;
  }
  friend Form operator/(const Form& x, int n) { return Form({}, Rational(1) / n) * x; }
  friend bool operator<(const Form& x, const Form& y) {
    return std::lexicographical_compare(
        x.terms_.begin(), x.terms_.end(), y.terms_.begin(), y.terms_.end(),
        [](const auto& a, const auto& b) { return a.first == b.first ? a.second < b.second : a.first < b.first; });
  }

  /// The inverse of a single term.
  [[nodiscard]] Form inverse() const {
    Monomial monomial = terms_.begin()->first;
    Rational coefficient = Rational(1) / terms_.begin()->second;
    for (std::int16_t& power : monomial.powers) power = static_cast<std::int16_t>(-power);
    for (Jet& jet : monomial.jets) jet.power = static_cast<std::int16_t>(-jet.power);
    if (monomial[Scalar::i] < 0) monomial[Scalar::i] = 3;
    if (monomial[Scalar::sqrt2] < 0) {
      monomial[Scalar::sqrt2] = 1;
      coefficient = coefficient / 2;
    }
    return {monomial, coefficient};
  }

 private:
  void add_reducing(Monomial& monomial, Rational coefficient) {
    for (; monomial[Scalar::i] > 1; monomial[Scalar::i] -= 2) coefficient = -coefficient;
    for (; monomial[Scalar::sqrt2] > 1; monomial[Scalar::sqrt2] -= 2) coefficient += coefficient;
    if (!coefficient.is_zero()) add_reduced(monomial, coefficient);
  }

  void add_reduced(const Monomial& monomial, const Rational& coefficient) {
    const auto at = terms_.lower_bound(monomial);
    if (at == terms_.end() || monomial < at->first) {
      terms_.emplace_hint(at, monomial, coefficient);
      require_range("the number of terms in a normal form", std::ssize(terms_), 0, limits::terms);
    } else if ((at->second += coefficient).is_zero()) {
      terms_.erase(at);
    }
  }

  Terms terms_;
};

}  // namespace teuksep::detail
