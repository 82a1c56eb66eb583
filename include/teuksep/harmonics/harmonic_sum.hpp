// The sum over l and m of f_lm sY_lm, with a spin weight that is known at run time. Expansion has it in its type.
#pragma once

#include <map>
#include <utility>
#include <vector>

#include "teuksep/harmonics/gauss.hpp"
#include "teuksep/harmonics/spherical.hpp"
#include "teuksep/harmonics/wigner.hpp"

namespace teuksep::detail {

/// Adds the product of two sums over l, each at one (s, m) and indexed by l from zero.
template <class Real>
void add_coupled(int s1, int m1, const std::vector<Complex<Real>>& x, int s2, int m2,
                 const std::vector<Complex<Real>>& y, std::vector<Complex<Real>>& sum) {
  sum.resize(std::max(sum.size(), x.size() + y.size() - 1));
  for (int l1 = lowest_l(s1, m1); l1 < std::ssize(x); ++l1) {
    for (int l2 = lowest_l(s2, m2); l2 < std::ssize(y); ++l2) {
      const Complex<Real> product = x[l1] * y[l2];
      if (product == Complex<Real>(0)) continue;
      const CouplingFamily<Real> c = coupling_family<Real>(s1, l1, m1, s2, l2, m2);
      for (int l = c.first; l <= c.last(); ++l) sum[l] += product * Complex<Real>(c(l));
    }
  }
}

template <class Real>
class HarmonicSum {
 public:
  using Value = Complex<Real>;

  explicit HarmonicSum(int spin) : spin_(spin) {}

  [[nodiscard]] int spin() const { return spin_; }

  template <std::invocable<Real, Real> Function>
  static HarmonicSum of(int spin, const Function& f, int l_max, int band_limit) {
    require_harmonic(spin, l_max, 0);
    require_range("band_limit", band_limit, 0, 2 * limits::l);
    const int points = l_max + std::max<int>(band_limit, 2 * l_max) + 1;
    std::vector<Value> roots(points);
    for (int j = 0; j < points; ++j) roots[j] = phase<Real>(-2 * j * pi<Real>() / points);
    const auto nodes = gauss_nodes<Real>(points / 2 + 1);
    std::vector<Value> samples;
    for (const auto& node : nodes) {
      for (int j = 0; j < points; ++j) {
        samples.emplace_back(f(node.theta(), Real(2 * j * pi<Real>() / points)));
        require(is_finite(samples.back()), "the function must be finite at theta = ", node.theta());
      }
    }
    HarmonicSum result(spin);
    std::vector<Real> y(l_max + 1);
    for (int m = -l_max; m <= l_max; ++m) {
      const HarmonicRecurrence<Real> recurrence(spin, m, l_max);
      std::vector<Value>& column = result.columns_[m] = std::vector<Value>(l_max + 1);
      for (std::size_t n = 0; n < nodes.size(); ++n) {
        Value ring(0);
        for (int j = 0; j < points; ++j) ring += samples[n * points + j] * roots[j * (m + points) % points];
        recurrence.evaluate(nodes[n].sin_half, nodes[n].cos_half, y.data());
        for (int l = 0; l <= l_max; ++l) column[l] += ring * Value(Real(y[l] * nodes[n].weight / points));
      }
    }
    return result;
  }

  void add(int l, int m, const Value& value) {
    require_harmonic(spin_, l, m);
    require_finite("the coefficient", value);
    std::vector<Value>& column = columns_[m];
    if (l >= std::ssize(column)) column.resize(l + 1);
    column[l] += value;
  }

  [[nodiscard]] Value at(int l, int m) const {
    require_momentum(l, spin_);
    require_momentum(l, m);
    const auto found = columns_.find(m);
    return found == columns_.end() || l >= std::ssize(found->second) ? Value(0) : found->second[l];
  }

  [[nodiscard]] int l_max() const {
    int size = 0;
    for (const auto& [m, column] : columns_) size = std::max(size, static_cast<int>(column.size()));
    return size - 1;
  }

  Value operator()(const Real& theta, const Real& phi) const {
    Value sum(0);
    for (const auto& [m, column] : columns_) {
      const std::vector<Real> y = harmonic_values<Real>(spin_, m, static_cast<int>(column.size()) - 1, theta);
      Value ring(0);
      for (std::size_t l = 0; l < y.size(); ++l) ring += column[l] * Value(y[l]);
      sum += ring * azimuthal_factor<Real>(m, phi);
    }
    return sum;
  }

  [[nodiscard]] HarmonicSum conjugate() const {
    HarmonicSum result(-spin_);
    for (const auto& [m, column] : columns_)
      for (const Value& x : column) result.columns_[-m].push_back(Value(parity(spin_ + m)) * conj(x));
    return result;
  }

  [[nodiscard]] HarmonicSum times_cos() const {
    HarmonicSum result(spin_);
    for (const auto& [m, column] : columns_) result.columns_[m] = multiply_by_cos<Real>(spin_, m, column);
    return result;
  }

  [[nodiscard]] HarmonicSum times_sin(int step) const {
    HarmonicSum result(spin_ + step);
    for (const auto& [m, column] : columns_) result.columns_[m] = multiply_by_sin<Real>(spin_, step, m, column);
    return result;
  }

  HarmonicSum operator*(const HarmonicSum& other) const {
    HarmonicSum result(spin_ + other.spin_);
    for (const auto& [m1, x] : columns_)
      for (const auto& [m2, y] : other.columns_)
        add_coupled<Real>(spin_, m1, x, other.spin_, m2, y, result.columns_[m1 + m2]);
    return result;
  }

  friend HarmonicSum operator+(HarmonicSum x, const HarmonicSum& y) {
    for (const auto& [m, column] : y.columns_) {
      std::vector<Value>& sum = x.columns_[m];
      sum.resize(std::max(sum.size(), column.size()));
      for (std::size_t l = 0; l < column.size(); ++l) sum[l] += column[l];
    }
    return x;
  }
  friend HarmonicSum operator*(const Value& factor, HarmonicSum x) {
    require_finite("the factor", factor);
    for (auto& [m, column] : x.columns_)
      for (Value& value : column) value *= factor;
    return x;
  }

  [[nodiscard]] HarmonicSum ladder(int step) const {
    HarmonicSum result(spin_ + step);
    result.columns_ = columns_;
    for (auto& [m, column] : result.columns_)
      for (int l = 0; l < std::ssize(column); ++l) column[l] *= Value(ladder_element<Real>(spin_, step, l));
    return result;
  }

 private:
  int spin_;
  std::map<int, std::vector<Value>> columns_;  // by m, then by l from zero
};

}  // namespace teuksep::detail
