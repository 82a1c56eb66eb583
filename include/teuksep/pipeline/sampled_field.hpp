// The terms of one field as arrays at some radii, which is how inputs are stored.
#pragma once

#include "teuksep/pipeline/charts/charts.hpp"

namespace teuksep::detail {

inline const std::string& stored_name(const Symbol& field) {
  require(!field.bar && field.name.find_first_of("/ ") == std::string::npos && field.name != "." && field.name != "*",
          "the field '", field.name,
          "' cannot be stored: it must be no conjugate, and its name must hold no slash or blank");
  return field.name;
}

/// The terms of each field that has modes.
template <class Real>
std::map<Symbol, std::vector<const Term<Real>*>> stored_terms(const InputData<Real>& data) {
  data.require_no_points("a file");
  std::map<Symbol, std::vector<const Term<Real>*>> by_field;
  for (const Term<Real>& term : data.terms) by_field[term.field].push_back(&term);
  std::erase_if(by_field, [](const auto& entry) {
    return std::all_of(entry.second.begin(), entry.second.end(), std::mem_fn(&Term<Real>::only_stands_in));
  });
  return by_field;
}

template <class Real>
class SampledField {
 public:
  /// What is no array gets this many derivatives.
  SampledField(const InputData<Real>& data, const std::vector<const Term<Real>*>& terms, const Kerr<Real>& kerr,
               std::span<const Real> radii, int derivatives)
      : data_(data), field_(terms[0]->field), kerr_(kerr), radii_(radii), sizes_(radii.size()), unknown_(radii.size()) {
    const auto arrays_of = [&](const Term<Real>* term) -> std::size_t {
      return term->arrays() == nullptr || term->arrays()->has_all_orders() ? derivatives + 1
                                                                           : term->arrays()->samples.size();
    };
    require_covered<Real>(terms, radii);
    arrays_ = arrays_of(terms[0]);
    for (const Term<Real>* term : terms) {
      require(term->factor.re == 1 && term->factor.im == 0 && term->mixing.empty(),
              "what slow_time_inputs returns cannot be stored: store what it was given");
      require(arrays_of(term) == arrays_, term->label(), " must have ", arrays_ - 1,
              " r-derivatives, as the first mode of that field has");
      require(term->arrays() == nullptr || term->arrays()->samples[0].size() == radii.size(), "the arrays of ",
              term->label(), " must have ", radii.size(), " values");
      for (Mode<Real> mode = term->mode; mode.l >= term->l_first; --mode.l) modes_.push_back(mode);
    }
  }

  /// Those of each term in turn.
  [[nodiscard]] const std::vector<Mode<Real>>& modes() const { return modes_; }
  /// Of each mode: its values and their derivatives.
  [[nodiscard]] std::size_t arrays() const { return arrays_; }

  /// The c of each mode, or nothing if all have their usual one.
  [[nodiscard]] std::vector<Complex<Real>> spheroidicities() const {
    std::vector<Complex<Real>> all;
    if (std::none_of(modes_.begin(), modes_.end(), [](const Mode<Real>& x) { return x.spheroidicity.has_value(); }))
      return all;
    for (const Mode<Real>& x : modes_)
      all.push_back(
          x.spheroidicity.value_or(x.omega * Complex<Real>(x.basis == Basis::spheroidal ? kerr_.a() : Real(0))));
    return all;
  }

  /// With the axes (mode of this term, derivative, radius).
  std::vector<Complex<Real>> sample(const Term<Real>& term) {
    const std::size_t count = term.mode.l - term.l_first + 1;
    std::vector<Complex<Real>> values(count * arrays_ * radii_.size());
    Derivatives<Real> own;
    for (std::size_t k = 0; k < radii_.size(); ++k) {
      read(term, k, own);
      for (auto function = static_cast<int>(count); function <= own.functions(); ++function)
        unknown_[k] = std::max<Real>(unknown_[k], abs(own(function, 0, 0)));
      for (std::size_t n = 0; n < count * arrays_; ++n) {
        Complex<Real>& value = values[n * radii_.size() + k];
        value = own(static_cast<int>(count - 1 - n / arrays_), static_cast<int>(n % arrays_), 0);
        if (!is_finite(value)) fail(term.label(), " at r = ", radii_[k], " is ", value, ", but must be finite");
        if (n % arrays_ == 0) sizes_[k] = std::max<Real>(sizes_[k], abs(value));
      }
    }
    return values;
  }

  /// Once all terms are sampled: the accuracy that was stated, or the largest share of the field at any radius that its
  /// errors and stand-ins leave unknown.
  [[nodiscard]] std::optional<double> accuracy() const {
    Real share = 0;
    for (std::size_t k = 0; k < radii_.size(); ++k)
      if (unknown_[k] > 0) share = std::max<Real>(share, unknown_[k] / (sizes_[k] + 2 * unknown_[k]));
    const std::optional<double> stated = data_.stated_accuracy(field_);
    return share > 1000 * epsilon<Real>() ? std::max(stated.value_or(0), static_cast<double>(share)) : stated;
  }

 private:
  /// The derivatives of a term in the radial coordinate, at radius k.
  void read(const Term<Real>& term, std::size_t k, Derivatives<Real>& out) const {
    const int order = static_cast<int>(arrays_) - 1;
    const LocalChart<Real> chart = data_.chart ? local_chart<Real>(*data_.chart, radii_, k) : LocalChart<Real>{};
    const Frame frame = chart.frame(data_.frame);
    const Real& r = radii_[k];
    if (data_.chart && !term.traits().is_in_any_frame) {
      const Real x = is_finite(r) ? Real(chart.coordinate(Taylor<Real>(r, 0)).value().real())
                                  : FarNodes<Real>(kerr_, chart, 0).limit;
      return term.read(kerr_, frame, {std::span(&x, 1), order, frame, true, k}, out);
    }
    term.read(kerr_, frame, {std::span(&r, 1), order, frame, true, k, chart}, out);
    if (!chart.has_coordinate()) return;
    const Taylor<Real> r_of_x = inverted(chart.coordinate(Taylor<Real>::variable(r, order)), r);
    std::vector<Taylor<Real>> series;
    for (int function = 0; function <= out.functions(); ++function)
      series.push_back(composed(out.series(function, 0), r_of_x));
    out.set(0, series);
  }

  const InputData<Real>& data_;
  Symbol field_;
  Kerr<Real> kerr_;
  std::span<const Real> radii_;
  std::size_t arrays_ = 0;
  std::vector<Mode<Real>> modes_;
  std::vector<Real> sizes_, unknown_;  // by radius
};

}  // namespace teuksep::detail
