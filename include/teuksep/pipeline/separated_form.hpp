// A source for given input modes, as a formula:
//     Sigma^-i  sum over terms of  polynomial(r) (radial factors) sY_lm e^(-i omega u).
#pragma once

#include "teuksep/core/decimal.hpp"
#include "teuksep/ghp/print.hpp"
#include "teuksep/pipeline/formula/formula.hpp"
#include "teuksep/pipeline/lowering/lowering.hpp"

namespace teuksep {

/// Sigma^-sigma_power times the sum of its terms.
template <RealNumber Real>
struct SeparatedForm {
  /// A polynomial in r, times radial factors, times sY_lm e^(-i omega u).
  struct Term {
    Frequency<Real> frequency;              ///< m and omega
    int l = 0;                              ///< of the spherical harmonic
    std::vector<RadialFactor> factors;      ///< they are multiplied
    std::vector<Complex<Real>> polynomial;  ///< the coefficients of 1, r, r^2, ...
  };

  int spin = 0;                  ///< the spin weight of the harmonics
  int sigma_power = 0;           ///< the power of 1 / Sigma
  std::vector<Term> terms = {};  ///< they are added
};

namespace detail {

/// Clears what rounding leaves of a coefficient that cancels, and appends what remains of each l.
template <class Real>
void append_terms(SeparatedForm<Real>& form, const Frequency<Real>& frequency, const std::vector<RadialFactor>& factors,
                  const typename Separation<Real>::Polynomials& table) {
  std::map<int, std::vector<Complex<Real>>> polynomials;
  for (std::size_t power = 0; power < table.size(); ++power) {
    Real floor = 0;
    for (const Complex<Real>& c : table[power]) floor = std::max<Real>(floor, 16 * epsilon<Real>() * Real(abs(c)));
    const auto cleared = [&](const Real& x) { return abs(x) > floor ? x : Real(0); };
    for (int l = 0; l < std::ssize(table[power]); ++l) {
      const Complex<Real> c(cleared(table[power][l].real()), cleared(table[power][l].imag()));
      if (c == Complex<Real>(0)) continue;
      polynomials[l].resize(power + 1);
      polynomials[l][power] = c;
    }
  }
  for (const auto& entry : polynomials) form.terms.push_back({frequency, entry.first, factors, entry.second});
}

template <class Real>
std::string printed_number(const Complex<Real>& z, Notation notation) {
  const auto printed = [&](const Real& x) {
    std::ostringstream out;
    out.imbue(std::locale::classic());
    out.precision(notation == Notation::mathematica ? std::numeric_limits<Real>::max_digits10 : 8);
    out << x;
    std::string text = out.str();
    const std::size_t e = text.find('e');
    if (e == std::string::npos) return text;
    return concatenate(text.substr(0, e), choose(notation, "e", "\\cdot 10^{", "*^"), std::stoi(text.substr(e + 1)),
                       choose(notation, "", "}", ""));
  };
  const std::string imaginary = z.imag() == 0 ? "" : printed(z.imag()) + choose(notation, "i", "i", "*I");
  const std::string real = z.real() == 0 && z.imag() != 0 ? "" : printed(z.real());
  return "(" + real + (!real.empty() && z.imag() > 0 ? "+" : "") + imaginary + ")";
}

inline std::string printed_factor(const RadialFactor& x, Notation notation) {
  const auto pick = [&](const char* text, const char* latex, const char* mathematica) {
    return choose(notation, text, latex, mathematica);
  };
  std::string text = quoted_name(x.name, notation);
  if (x.input >= 0) text += concatenate(pick("[", "[", ", "), x.input, pick("]", "]", ""));
  if (notation == Notation::mathematica)
    text = concatenate("Derivative[", x.derivative, "][radial[", text, "]][r]");
  else if (x.derivative > 0)
    text = concatenate(pick("∂r^", "\\partial_r^{", ""), x.derivative, pick("(", "}(", ""), text, ")");
  if (x.conjugate) text = pick("bar(", "\\overline{", "Conjugate[") + text + pick(")", "}", "]");
  return x.power == 1 ? text : concatenate("(", text, pick(")^", ")^{", ")^("), x.power, pick("", "}", ")"));
}

}  // namespace detail

/// The inputs are in the default frame. Their radial functions are not evaluated.
template <RealNumber Real, ghp::Weighted Source>
SeparatedForm<Real> separated_form(const Source& source, const Kerr<Real>& kerr, const Inputs<Real>& inputs) {
  detail::require(inputs.frame() == Frame{},
                  "a separated form needs outgoing coordinates, the Kinnersley tetrad and the frequency domain");
  detail::require(!inputs.data().lattice && !inputs.data().chart && inputs.data().envelope_order == 0,
                  "a separated form needs modes with frequencies: no lattice, no chart and no time derivatives");
  inputs.data().require_no_points("a separated form");
  const detail::Graph& graph = source.graph();
  detail::InputHarmonics<Real> harmonics(kerr.a());
  const detail::TermsByField<Real> terms = detail::expand_terms(inputs.data(), detail::fields_of(graph), harmonics);
  const detail::Program program = detail::compile(graph, detail::powers_of(terms), inputs.frame(), {});
  detail::Separation<Real> separation(program, terms, inputs.data(), kerr);
  const auto sum = separation.linear(program.root);
  SeparatedForm<Real> form{program.root.spin, sum.sigma_power};
  for (const auto& entry : sum.tables)
    detail::append_terms(form, separation.frequencies[entry.first.first], entry.first.second, entry.second);
  return form;
}

/// T_nn[3] is the radial function of input number 3, which belongs to T_nn.
template <RealNumber Real>
std::string to_string(const SeparatedForm<Real>& form, Notation notation = Notation::text) {
  using detail::concatenate;
  const auto pick = [&](const char* text, const char* latex, const char* mathematica) {
    return detail::choose(notation, text, latex, mathematica);
  };
  const char* times = pick(" ", "\\,", "*");
  std::string sum;
  for (const auto& term : form.terms) {
    std::string polynomial;
    for (std::size_t k = 0; k < term.polynomial.size(); ++k) {
      if (term.polynomial[k] == Complex<Real>(0)) continue;
      polynomial += (polynomial.empty() ? "" : " + ") + detail::printed_number<Real>(term.polynomial[k], notation);
      if (k > 0) polynomial += concatenate(times, pick("r^", "r^{", "r^"), k, pick("", "}", ""));
    }
    sum += (sum.empty() ? "\n    (" : " +\n    (") + polynomial + ")";
    for (const RadialFactor& x : term.factors) sum += times + detail::printed_factor(x, notation);
    sum += concatenate(times, pick("Y(", "{}_{", "harmonic["), form.spin, pick(",", "}Y_{", ","), term.l, ",",
                       term.frequency.m, pick(")", "}", "]"), times, pick("exp(-i ", "e^{-i", "Exp[-I*"),
                       detail::printed_number<Real>(term.frequency.omega, notation), pick(" u)", "u}", "*u]"));
  }
  return concatenate(pick("Σ^", "\\Sigma^{", "sigma^("), -form.sigma_power, pick(" (", "}(", ")*("),
                     sum.empty() ? "0" : sum, ")");
}

/// Prints it as text.
template <RealNumber Real>
std::ostream& operator<<(std::ostream& out, const SeparatedForm<Real>& form) {
  return out << to_string(form);
}

}  // namespace teuksep
