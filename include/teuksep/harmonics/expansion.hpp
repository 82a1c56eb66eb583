// A function on the sphere as a value: sum_lm f_lm sY_lm, with s in the type. Products and multiplication by
// cos(theta) and sin(theta) are exact, so they raise the highest l.
#pragma once

#include <map>
#include <utility>
#include <vector>

#include "teuksep/harmonics/gauss.hpp"
#include "teuksep/harmonics/spherical.hpp"
#include "teuksep/harmonics/wigner.hpp"

namespace teuksep {

namespace detail {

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

}  // namespace detail

template <int Spin, RealNumber Real = double>
class Expansion {
 public:
  using Value = Complex<Real>;
  static constexpr int spin_weight = Spin;
  static constexpr int spin = Spin;  ///< its older name

  /// Projects f(theta, phi) by quadrature. Its modes above `band_limit` (at least 2 l_max) alias into the result.
  template <std::invocable<Real, Real> Function>
  static Expansion of(const Function& f, detail::WholeNumber l_max, detail::WholeNumber band_limit = 0) {
    detail::require_harmonic(Spin, l_max, 0);
    detail::require_range("band_limit", band_limit, 0, 2 * limits::l);
    const int points = l_max + std::max<int>(band_limit, 2 * l_max) + 1;
    std::vector<Value> roots(points);
    for (int j = 0; j < points; ++j) roots[j] = detail::phase<Real>(-2 * j * detail::pi<Real>() / points);
    const auto nodes = detail::gauss_nodes<Real>(points / 2 + 1);
    std::vector<Value> samples;
    for (const auto& node : nodes) {
      for (int j = 0; j < points; ++j) {
        samples.emplace_back(f(node.theta(), Real(2 * j * detail::pi<Real>() / points)));
        detail::require(detail::is_finite(samples.back()), "the function must be finite at theta = ", node.theta());
      }
    }
    Expansion result;
    std::vector<Real> y(l_max + 1);
    for (int m = -l_max; m <= l_max; ++m) {
      const detail::HarmonicRecurrence<Real> recurrence(Spin, m, l_max);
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

  /// Adds value sY_lm.
  Expansion& add(detail::WholeNumber l, detail::WholeNumber m, const Value& value) {
    detail::require_harmonic(Spin, l, m);
    detail::require_finite("the coefficient", value);
    std::vector<Value>& column = columns_[m];
    if (l >= std::ssize(column)) column.resize(l + 1);
    column[l] += value;
    return *this;
  }

  /// The coefficient of sY_lm.
  [[nodiscard]] Value at(detail::WholeNumber l, detail::WholeNumber m) const {
    detail::require_momentum(l, Spin);
    detail::require_momentum(l, m);
    const auto found = columns_.find(m);
    return found == columns_.end() || l >= std::ssize(found->second) ? Value(0) : found->second[l];
  }

  /// The highest l that is stored, or -1.
  [[nodiscard]] int l_max() const {
    int size = 0;
    for (const auto& [m, column] : columns_) size = std::max(size, static_cast<int>(column.size()));
    return size - 1;
  }

  Value operator()(const Real& theta, const Real& phi) const {
    Value sum(0);
    for (const auto& [m, column] : columns_) {
      const std::vector<Real> y = detail::harmonic_values<Real>(Spin, m, static_cast<int>(column.size()) - 1, theta);
      Value ring(0);
      for (std::size_t l = 0; l < y.size(); ++l) ring += column[l] * Value(y[l]);
      sum += ring * detail::azimuthal_factor<Real>(m, phi);
    }
    return sum;
  }

  [[nodiscard]] Expansion<-Spin, Real> conjugate() const {
    Expansion<-Spin, Real> result;
    for (const auto& [m, column] : columns_)
      for (const Value& x : column) result.columns_[-m].push_back(Value(detail::parity(Spin + m)) * conj(x));
    return result;
  }

  /// (d_theta + i csc(theta) d_phi - s cot(theta)) f.
  [[nodiscard]] Expansion<Spin + 1, Real> raised() const { return ladder<1>(); }
  /// (d_theta - i csc(theta) d_phi + s cot(theta)) f.
  [[nodiscard]] Expansion<Spin - 1, Real> lowered() const { return ladder<-1>(); }

  [[nodiscard]] Expansion times_cos() const {
    Expansion result;
    for (const auto& [m, column] : columns_) result.columns_[m] = detail::multiply_by_cos<Real>(Spin, m, column);
    return result;
  }

  /// sin(theta) f. The sine is smooth only as a quantity of spin Step = 1 or -1.
  template <int Step>
    requires(Step == 1 || Step == -1)
  [[nodiscard]] Expansion<Spin + Step, Real> times_sin() const {
    Expansion<Spin + Step, Real> result;
    for (const auto& [m, column] : columns_) result.columns_[m] = detail::multiply_by_sin<Real>(Spin, Step, m, column);
    return result;
  }

  template <int Other>
  Expansion<Spin + Other, Real> operator*(const Expansion<Other, Real>& other) const {
    Expansion<Spin + Other, Real> result;
    for (const auto& [m1, x] : columns_)
      for (const auto& [m2, y] : other.columns_)
        detail::add_coupled<Real>(Spin, m1, x, Other, m2, y, result.columns_[m1 + m2]);
    return result;
  }

  friend Expansion operator+(Expansion x, const Expansion& y) {
    for (const auto& [m, column] : y.columns_) {
      std::vector<Value>& sum = x.columns_[m];
      sum.resize(std::max(sum.size(), column.size()));
      for (std::size_t l = 0; l < column.size(); ++l) sum[l] += column[l];
    }
    return x;
  }
  friend Expansion operator*(const Value& factor, Expansion x) {
    detail::require_finite("the factor", factor);
    for (auto& [m, column] : x.columns_)
      for (Value& value : column) value *= factor;
    return x;
  }
  friend Expansion operator-(const Expansion& x, const Expansion& y) { return x + Value(-1) * y; }

 private:
  template <int, RealNumber>
  friend class Expansion;

  template <int Step>
  [[nodiscard]] Expansion<Spin + Step, Real> ladder() const {
    Expansion<Spin + Step, Real> result;
    result.columns_ = columns_;
    for (auto& [m, column] : result.columns_)
      for (int l = 0; l < std::ssize(column); ++l) column[l] *= Value(detail::ladder_element<Real>(Spin, Step, l));
    return result;
  }

  std::map<int, std::vector<Value>> columns_;  // by m, then by l from zero
};

}  // namespace teuksep
