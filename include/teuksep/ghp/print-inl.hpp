// The printer. A user's name is always quoted or escaped.
#pragma once

#include <cctype>
#include <map>

#include "teuksep/core/precompiled.hpp"
#include "teuksep/ghp/print.hpp"

namespace teuksep::detail {

TEUKSEP_FUNCTION std::string quoted_name(const std::string& name, Notation notation) {
  const auto is_letter = [](char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0; };
  const bool plain =
      std::isalpha(static_cast<unsigned char>(name[0])) != 0 && name != "M" && name != "a" && name != "r" &&
      name != "i" && name != "where" &&
      std::all_of(name.begin(), name.end(), [&](char c) { return is_letter(c) || c == '_' || c == '\''; });
  if (notation == Notation::text && plain) return name;
  std::string escaped;
  for (const char c : name) {
    if (notation == Notation::latex && !is_letter(c))
      escaped += concatenate("{\\char", static_cast<int>(c), "}");
    else
      escaped += c == '"' || c == '\\' ? std::string{'\\', c} : std::string{c};
  }
  return notation == Notation::latex ? "\\texttt{" + escaped + "}" : '"' + escaped + '"';
}

inline std::string spelled(const Symbol& x, Notation notation) {
  std::string name = quoted_name(x.name, notation);
  if (notation == Notation::mathematica) {
    constexpr std::array heads{"constant[", "radial[", "heldField[", "field[", "named["};
    name = heads.at(static_cast<int>(x.role)) + name + "]";
  }
  if (!x.bar) return name;
  return choose(notation, "bar(", "\\overline{", "Conjugate[") + name + choose(notation, ")", "}", "]");
}

class Printer {
 public:
  explicit Printer(Notation notation) : notation_(notation) {}

  std::string operator()(const Graph& root) {
    const auto rule = [&](const Graph& x, const std::vector<Printed>& operands) {
      Printed printed = print(*x, operands);
      require_range("the length of a printed expression", length_ += std::ssize(printed.text), 0,
                    500LL * limits::terms);
      return printed;
    };
    std::string body = graph::fold<Printed>(root, rule).text;
    if (where_.empty()) return body;
    return notation_ == Notation::mathematica ? "(" + body + ") //. {" + where_ + "}" : body + where_;
  }

 private:
  enum class Binding : std::uint8_t { sum, product, power, atom };
  struct Printed {
    std::string text;
    Binding binding;
  };

  [[nodiscard]] const char* pick(const char* text, const char* latex, const char* mathematica) const {
    return choose(notation_, text, latex, mathematica);
  }
  static std::string bound(const Printed& x, Binding least) { return x.binding >= least ? x.text : "(" + x.text + ")"; }

  Printed print(const Node& x, const std::vector<Printed>& operands) {
    const int column = static_cast<int>(notation_);
    switch (x.kind) {
      case Node::Kind::number:
        return number(x.number);
      case Node::Kind::scalar:
        return {letter(x.scalar).spelling.at(column), Binding::atom};
      case Node::Kind::symbol:
        return {spelled(*x.symbol, notation_), Binding::atom};
      case Node::Kind::hole:
        return {pick("·", "\\bullet", "#"), Binding::atom};
      case Node::Kind::named:
        return {define(*x.symbol, operands[0].text), Binding::atom};
      case Node::Kind::sum:
        return sum(operands);
      case Node::Kind::product:
        return product(operands);
      case Node::Kind::power:
        return power(operands[0], x.exponent);
      default:
        return {
            letter(x.derivative).spelling.at(column) + (pick("(", "(", "[") + operands[0].text) + pick(")", ")", "]"),
            notation_ == Notation::mathematica ? Binding::atom : Binding::power};
    }
  }

  [[nodiscard]] Printed number(const Rational& x) const {
    const std::string top = digits_of(x.numerator());
    const std::string bottom = digits_of(x.denominator());
    const std::string sign = x.numerator() < 0 ? "-" : "";
    if (bottom == "1") return {sign + top, sign.empty() ? Binding::atom : Binding::product};
    return {sign + pick("", "\\tfrac{", "") + top + pick("/", "}{", "/") + bottom + pick("", "}", ""),
            Binding::product};
  }

  [[nodiscard]] Printed power(const Printed& base, int exponent) const {
    if (base.text == "1") return base;
    return {concatenate(pick("", "{", ""), bound(base, Binding::atom), pick("^", "}^{", "^("), exponent,
                        pick("", "}", ")")),
            Binding::power};
  }

  static Printed sum(const std::vector<Printed>& terms) {
    std::string text;
    for (const Printed& x : terms) {
      if (text.empty())
        text = x.text;
      else
        text += x.text.starts_with('-') ? " - " + x.text.substr(1) : " + " + x.text;
    }
    return {text, Binding::sum};
  }

  [[nodiscard]] Printed product(std::vector<Printed> factors) const {
    std::erase_if(factors, [](const Printed& x) { return x.text == "1"; });
    if (factors.size() < 2) return factors.empty() ? Printed{"1", Binding::atom} : factors[0];
    std::string text = factors[0].text == "-1" ? "-" : bound(factors[0], Binding::product);
    for (std::size_t k = 1; k < factors.size(); ++k) {
      if (text != "-") text += pick(" ", "\\,", "*");
      text += bound(factors[k], factors[k].text.starts_with('-') ? Binding::atom : Binding::product);
    }
    return {text, Binding::product};
  }

  /// Records an intermediate and returns its label. A second meaning of one name gets a number.
  std::string define(Symbol name, const std::string& definition) {
    const std::string stem = name.name;
    for (int copy = 2;; ++copy) {
      std::string label = spelled(name, notation_);
      const auto entry = definitions_.emplace(label, definition);
      if (entry.second)
        where_ += concatenate(pick("\n  where ", ",\\quad ", where_.empty() ? "" : ", "), label,
                              pick(" = ", " = ", " -> "), definition);
      if (entry.first->second == definition) return label;
      name.name = concatenate(stem, "_", copy);
    }
  }

  Notation notation_;
  std::map<std::string, std::string> definitions_;
  std::string where_;
  long long length_ = 0;
};

TEUKSEP_FUNCTION std::string printed(const Graph& x, Notation notation) { return Printer(notation)(x); }

}  // namespace teuksep::detail
