// How far the user's frequencies may lie from the exact ones, read off their digits. 0.06149354018 has been rounded
// to ten digits, and a number of 24 bits to single precision, while 0.3 is taken at its word.
#pragma once

#include <algorithm>

#include "teuksep/core/bits.hpp"
#include "teuksep/core/decimal.hpp"
#include "teuksep/core/frequencies.hpp"
#include "teuksep/pipeline/inputs.hpp"

namespace teuksep::detail {

template <class Real>
class FrequencyRounding {
 public:
  explicit FrequencyRounding(const InputData<Real>& data) : is_stated_(data.frequency_resolution || data.lattice) {
    if (data.lattice) return;
    for (const Term<Real>& term : data.terms)
      for (const Real& x : parts_of(term.mode.omega))
        if (x > 0) values_.push_back(x);
    sort_unique(values_);
    if (values_.empty()) return;
    largest_ = values_.back();
    if (is_stated_) return;
    for (const Real& x : values_) traces_.push_back(trace_of(x));
    share_with_short_values();
    respect_listed_differences(data.terms);
  }

  Uncertainty<Real> operator()(const Complex<Real>& omega) const {
    if (is_stated_) return {arithmetic_error(std::numeric_limits<Real>::digits), 0};
    const Trace trace = trace_of_both(omega);
    // Digits can hide their rounding, as they do once divided by a mass, so single precision is always suspected.
    const Real doubt = std::max<Real>({trace.suspected, 10 * trace.stored, 2e-7 * largest_});
    return {trace.arithmetic + std::min(trace.stored, most_stored_), std::min(doubt, most_doubt_)};
  }

 private:
  /// What the digits of a number show.
  struct Trace {
    Real arithmetic = 0;  ///< the error of computing it
    Real stored = 0;      ///< the error of storing it in fewer digits
    Real suspected = 0;   ///< the same, where the digits are too few to be sure
    bool is_short = false;
  };

  static std::array<Real, 2> parts_of(const Complex<Real>& z) { return {abs(Real(z.real())), abs(Real(z.imag()))}; }

  /// The error of m Omega_phi + n Omega_r is set by its terms, for which the largest frequency stands.
  [[nodiscard]] Real arithmetic_error(int bits) const { return ldexp(largest_, 4 - bits); }

  /// The significant digits of x, and half a unit in the last. No digits if x is no rounded decimal.
  template <class Number>
  static std::pair<int, Real> decimal_places(const Number& x) {
    constexpr int most = std::numeric_limits<Number>::digits10;
    const std::string text = scientific(x, most);
    if (from_decimal<Number>(text) != x) return {0, 0};
    const std::size_t mark = text.find('e');
    const int exponent = std::stoi(text.substr(mark + 1));
    const int digits = std::max(1, static_cast<int>(text.find_last_not_of("0.", mark - 1)));  // the point is no digit
    return {digits, Real(0.495) * integer_power(Real(10), exponent + 1 - digits)};
  }

  [[nodiscard]] Trace trace_of(const Real& x) const {
    constexpr int working = std::numeric_limits<Real>::digits;
    const int bits = format_bits(x);
    if (bits == 12) return {.arithmetic = arithmetic_error(working), .is_short = true};
    if (bits == 24) return {arithmetic_error(working), ldexp(largest_, -23)};
    const std::pair<int, Real> places = bits == 53 ? decimal_places(static_cast<double>(x)) : decimal_places(x);
    const int digits = places.first;
    const bool is_printed_double = digits >= 15 && digits <= 20;
    Trace trace{arithmetic_error(is_printed_double ? std::min(bits, 53) : bits)};
    trace.is_short = digits > 0 && digits < 7;
    if (digits >= 5) (trace.is_short ? trace.suspected : trace.stored) = places.second;
    return trace;
  }

  [[nodiscard]] Trace trace_of_both(const Complex<Real>& omega) const {
    Trace sum{arithmetic_error(std::numeric_limits<Real>::digits)};
    for (const Real& x : parts_of(omega)) {
      if (x == 0) continue;
      const Trace& part = traces_[std::lower_bound(values_.begin(), values_.end(), x) - values_.begin()];
      sum = {std::max(sum.arithmetic, part.arithmetic), sum.stored + part.stored, sum.suspected + part.suspected};
    }
    return sum;
  }

  /// Among mostly rounded values, a short one has only lost its trailing zeros.
  void share_with_short_values() {
    std::vector<Real> errors;
    for (const Trace& trace : traces_)
      errors.push_back(trace.is_short ? Real(0) : Real(trace.arithmetic + trace.stored));
    std::sort(errors.begin(), errors.end());
    for (Trace& trace : traces_)
      if (trace.is_short) trace.stored = errors[(errors.size() - 1) / 2];
  }

  /// Two frequencies that are listed for one field, l and m are meant to differ, however close they are.
  void respect_listed_differences(const std::vector<Term<Real>>& terms) {
    std::vector<const Term<Real>*> sorted;
    sorted.reserve(terms.size());
    for (const Term<Real>& term : terms) sorted.push_back(&term);
    std::map<Symbol, int> fields;
    const auto label = [&](const Term<Real>* x) { return Indices{x->mode.m, x->mode.l, number_in(fields, x->field)}; };
    std::sort(sorted.begin(), sorted.end(), [&](const Term<Real>* x, const Term<Real>* y) {
      if (label(x) < label(y) || label(y) < label(x)) return label(x) < label(y);
      return Frequencies<Real>::key(x->mode.omega) < Frequencies<Real>::key(y->mode.omega);
    });
    for (std::size_t k = 1; k < sorted.size(); ++k) {
      if (label(sorted[k - 1]) < label(sorted[k])) continue;
      const Real gap = Frequencies<Real>::distance(sorted[k - 1]->mode.omega, sorted[k]->mode.omega);
      const Trace x = trace_of_both(sorted[k - 1]->mode.omega);
      const Trace y = trace_of_both(sorted[k]->mode.omega);
      if (gap <= x.arithmetic + y.arithmetic) continue;
      most_stored_ = std::min<Real>(most_stored_, gap / 16);
      if (gap > x.stored + y.stored) most_doubt_ = std::min<Real>(most_doubt_, gap / 16);
    }
  }

  bool is_stated_;
  std::vector<Real> values_;  // the sizes of all real and imaginary parts, sorted
  std::vector<Trace> traces_;
  Real largest_ = 0;
  Real most_stored_ = std::numeric_limits<Real>::max();
  Real most_doubt_ = std::numeric_limits<Real>::max();
};

}  // namespace teuksep::detail
