// A function on the sphere as a value: sum_lm f_lm sY_lm, with s in the type. Products and multiplication by
// cos(theta) and sin(theta) are exact, so they raise the highest l.
#pragma once

#include "teuksep/harmonics/harmonic_sum.hpp"

namespace teuksep {

/// A finite sum of spin-weighted spherical harmonics. It starts as zero.
template <int Spin, RealNumber Real = double>
class Expansion {
 public:
  using Value = Complex<Real>;
  static constexpr int spin_weight = Spin;  ///< s
  static constexpr int spin = Spin;         ///< its older name

  Expansion() = default;

  /// Projects f(theta, phi) by quadrature. Its modes above `band_limit` (at least 2 l_max) alias into the result.
  template <std::invocable<Real, Real> Function>
  static Expansion of(const Function& f, detail::WholeNumber l_max, detail::WholeNumber band_limit = 0) {
    return Expansion(Sum::of(Spin, f, l_max, band_limit));
  }

  /// Adds value sY_lm.
  Expansion& add(detail::WholeNumber l, detail::WholeNumber m, const Value& value) {
    sum_.add(l, m, value);
    return *this;
  }

  /// The coefficient of sY_lm.
  [[nodiscard]] Value at(detail::WholeNumber l, detail::WholeNumber m) const { return sum_.at(l, m); }
  /// The highest l that is stored, or -1.
  [[nodiscard]] int l_max() const { return sum_.l_max(); }
  /// The value at a point.
  Value operator()(const Real& theta, const Real& phi) const { return sum_(theta, phi); }

  /// The complex conjugate.
  [[nodiscard]] Expansion<-Spin, Real> conjugate() const { return typed<-Spin>(sum_.conjugate()); }
  /// (d_theta + i csc(theta) d_phi - s cot(theta)) f.
  [[nodiscard]] Expansion<Spin + 1, Real> raised() const { return typed<Spin + 1>(sum_.ladder(1)); }
  /// (d_theta - i csc(theta) d_phi + s cot(theta)) f.
  [[nodiscard]] Expansion<Spin - 1, Real> lowered() const { return typed<Spin - 1>(sum_.ladder(-1)); }
  /// cos(theta) f.
  [[nodiscard]] Expansion times_cos() const { return Expansion(sum_.times_cos()); }

  /// sin(theta) f. The sine is smooth only as a quantity of spin Step = 1 or -1.
  template <int Step>
    requires(Step == 1 || Step == -1)
  [[nodiscard]] Expansion<Spin + Step, Real> times_sin() const {
    return typed<Spin + Step>(sum_.times_sin(Step));
  }

  /// The product, by 3j coupling.
  template <int Other>
  Expansion<Spin + Other, Real> operator*(const Expansion<Other, Real>& other) const {
    return typed<Spin + Other>(sum_ * other.sum_);
  }

  /// Sums, and multiples.
  friend Expansion operator+(Expansion x, const Expansion& y) { return Expansion(std::move(x.sum_) + y.sum_); }
  friend Expansion operator*(const Value& factor, Expansion x) { return Expansion(factor * std::move(x.sum_)); }
  friend Expansion operator-(const Expansion& x, const Expansion& y) { return x + Value(-1) * y; }

 private:
  template <int, RealNumber>
  friend class Expansion;
  using Sum = detail::HarmonicSum<Real>;

  explicit Expansion(Sum sum) : sum_(std::move(sum)) {}

  template <int Other>
  static Expansion<Other, Real> typed(Sum sum) {
    return Expansion<Other, Real>(std::move(sum));
  }

  Sum sum_{Spin};
};

}  // namespace teuksep
