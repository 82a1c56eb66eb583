// Power series in r of all harmonics of one m, and banded operators on them. Packs run along l.
#pragma once

#include <functional>

#include "teuksep/self_force/modes/diagonals.hpp"

namespace teuksep::detail {

/// One number for each l.
template <class Real>
using ByDegree = std::vector<ComplexPack<Real>>;

template <class Real, int = vector_bytes>
class Series {
  static constexpr int width = Lanes<Real>::width;

 public:
  Series(int terms, int packs) : packs_(packs), values_(terms * packs) {}

  static int packs_for(Degrees degrees) { return (degrees.count() + width - 1) / width; }

  [[nodiscard]] int packs() const { return packs_; }
  [[nodiscard]] int terms() const { return static_cast<int>(values_.size()) / packs_; }
  void resize(int terms) { values_.resize(terms * packs_); }

  ComplexPack<Real>* operator[](int term) { return values_.data() + term * packs_; }
  const ComplexPack<Real>* operator[](int term) const { return values_.data() + term * packs_; }

  /// `index` is l - m.
  [[nodiscard]] Split<Real> get(int term, int index) const {
    return get_lane<Real>((*this)[term][index / width], index % width);
  }
  void set(int term, int index, const Split<Real>& z) {
    set_lane<Real>((*this)[term][index / width], index % width, z);
  }

  [[nodiscard]] bool is_zero() const {
    Pack<Real> sum{};
    for (const ComplexPack<Real>& z : values_) sum += size_of<Real>(z);
    return sum_of_lanes<Real>(sum) == 0;
  }

  /// Adds factors[pack] x.
  void add_product(const ComplexPack<Real>* factors, const Series& x) {
    for (int term = 0; term < std::min(terms(), x.terms()); ++term)
      for (int k = 0; k < packs_; ++k) (*this)[term][k].add_product(factors[k], x[term][k]);
  }

  /// Has at l what this has at l + offset.
  [[nodiscard]] Series shifted(int offset) const {
    Series result(terms(), packs_);
    for (int term = 0; term < terms(); ++term)
      for (int k = std::max(0, -offset); k < packs_ * width - std::max(0, offset); ++k)
        result.set(term, k, get(term, k + offset));
    return result;
  }

 private:
  int packs_;
  ByDegree<Real> values_;
};

/// What the terms of a series multiply: t^n with t = (r - centre) / step, or far away (centre / r)^(n - far_lead).
/// Either operation spoils the last term.
template <class Real>
struct SeriesBasis {
  static constexpr int far_lead = 8;  ///< nothing grows faster than this power of r

  Real centre, step = 0;  ///< no step means far away

  [[nodiscard]] Series<Real> derivative(const Series<Real>& x) const {
    Series<Real> y(x.terms(), x.packs());
    for (int n = 1; n < x.terms(); ++n) {
      const Real factor = step == 0 ? Real((far_lead + 1 - n) / centre) : Real(n / step);
      for (int k = 0; k < x.packs(); ++k)
        step == 0 ? y[n][k] = x[n - 1][k].times(factor) : y[n - 1][k] = x[n][k].times(factor);
    }
    return y;
  }

  /// y += r x.
  void add_times_r(const Series<Real>& x, Series<Real>& y) const {
    for (int n = 0; n < x.terms(); ++n) {
      for (int k = 0; k < x.packs(); ++k) {
        if (step != 0) y[n][k].add_product(centre, x[n][k]);
        if (n > 0) step == 0 ? y[n - 1][k].add_product(centre, x[n][k]) : y[n][k].add_product(step, x[n - 1][k]);
      }
    }
  }
};

template <class Real, int = vector_bytes>
class BandedOperator {
 public:
  /// Inputs above the last l count as zero.
  template <class Given>
  BandedOperator(const Diagonals<Given>& diagonals, int outputs) : outputs_(outputs) {
    for (const auto& [key, values] : diagonals) {
      const int count = static_cast<int>(values.size());
      Series<Real> factors(1, Series<Real>::packs_for({0, count - 1}));
      bool is_zero = true;
      for (int k = std::max(0, -key.offset); k < count - std::max(0, key.offset); ++k) {
        factors.set(0, k, rounded_to<Real>(values[k]));
        is_zero = is_zero && values[k].re == 0 && values[k].im == 0;
      }
      if (!is_zero) diagonals_.emplace_back(key, std::move(factors));
    }
  }

  /// The inputs have one number of terms.
  std::vector<Series<Real>> operator()(const std::vector<Series<Real>>& inputs, const SeriesBasis<Real>& about) const {
    const Series<Real> zero(inputs[0].terms(), inputs[0].packs());
    std::vector<std::vector<Series<Real>>> sums(outputs_, {zero});  // by the power of r
    Series<Real> derivative = zero;
    Series<Real> operand = zero;
    const DiagonalKey* last = nullptr;
    std::vector<bool> is_zero(inputs.size());
    std::transform(inputs.begin(), inputs.end(), is_zero.begin(), std::mem_fn(&Series<Real>::is_zero));
    for (const auto& [key, factors] : diagonals_) {
      if (is_zero[key.column]) continue;
      const bool is_same_input = last != nullptr && last->column == key.column;
      if (!is_same_input) derivative = inputs[key.column];
      for (int k = is_same_input ? last->derivative : 0; k < key.derivative; ++k)
        derivative = about.derivative(derivative);
      if (!is_same_input || last->derivative != key.derivative || last->offset != key.offset)
        operand = derivative.shifted(key.offset);
      if (std::ssize(sums[key.row]) <= key.power) sums[key.row].resize(key.power + 1, zero);
      sums[key.row][key.power].add_product(factors[0], operand);
      last = &key;
    }
    std::vector<Series<Real>> outputs;
    for (std::vector<Series<Real>>& sum : sums) {
      for (std::size_t power = sum.size() - 1; power > 0; --power) about.add_times_r(sum[power], sum[power - 1]);
      outputs.push_back(std::move(sum[0]));
    }
    return outputs;
  }

 private:
  int outputs_;
  std::vector<std::pair<DiagonalKey, Series<Real>>> diagonals_;
};

}  // namespace teuksep::detail
