// Truncated Taylor series in four variables. A coefficient is real or complex, and one number or a pack of them.
#pragma once

#include <algorithm>
#include <boost/align/aligned_allocator_adaptor.hpp>
#include <utility>
#include <vector>

#include "teuksep/core/monomials.hpp"
#include "teuksep/core/split_complex.hpp"

namespace teuksep::detail {

template <class T, class X, class Y>
void multiply_add(T& sum, const X& x, const Y& y) {
  sum += x * y;
}

/// Only x may be real.
template <class T, class X, class Y>
void multiply_add(Split<T>& sum, const X& x, const Y& y) {
  sum.add_product(x, y);
}

/// It is known up to a degree of its own, and a result up to the least of its operands.
template <class T>
class Polynomial {
 public:
  Polynomial() = default;
  Polynomial(const Monomials& monomials, int degree)
      : monomials_(&monomials), degree_(degree), terms_(monomials.size(degree)) {}
  explicit Polynomial(const Monomials& monomials) : Polynomial(monomials, monomials.truncation.degree) {}

  static Polynomial constant(const Monomials& monomials, const T& value) {
    Polynomial x(monomials);
    x[0] = value;
    return x;
  }

  /// The polynomial in one variable that has these coefficients.
  static Polynomial in_one_variable(const Monomials& monomials, int variable, const std::vector<T>& coefficients) {
    Polynomial x(monomials);
    Monomials::Powers n{};
    for (; n[variable] < std::ssize(coefficients) && monomials.find(n) >= 0; ++n[variable])
      x[monomials.find(n)] = coefficients[n[variable]];
    return x;
  }

  [[nodiscard]] const Monomials& monomials() const { return *monomials_; }
  [[nodiscard]] int degree() const { return degree_; }
  [[nodiscard]] int size() const { return static_cast<int>(terms_.size()); }
  T& operator[](int number) { return terms_[number]; }
  const T& operator[](int number) const { return terms_[number]; }

  /// Cut, or filled up with zeros.
  [[nodiscard]] Polynomial to_degree(int degree) const {
    Polynomial x(*monomials_, degree);
    std::copy_n(terms_.begin(), std::min(size(), x.size()), x.terms_.begin());
    return x;
  }

  /// The terms of one degree alone.
  [[nodiscard]] Polynomial part(int degree) const {
    Polynomial x = to_degree(degree);
    std::fill_n(x.terms_.begin(), monomials_->size(degree - 1), T{});
    return x;
  }

  void clear() { std::fill(terms_.begin(), terms_.end(), T{}); }

  /// Adds a number times x.
  template <class Number, class X>
  void add(const Number& factor, const Polynomial<X>& x) {
    cut(x.degree());
    const Number own = factor;
    for (int k = 0, count = size(); k < count; ++k) multiply_add(terms_[k], own, x[k]);
  }

  /// Adds x y. Neither is this polynomial.
  template <class X, class Y>
  void add_product(const Polynomial<X>& x, const Polynomial<Y>& y) {
    cut(std::min(x.degree(), y.degree()));
    for (int k = 0, count = size(); k < count; ++k) terms_[k] = product_term(terms_[k], x, y, k);
  }

  /// Becomes x y, in the memory that it has.
  template <class X, class Y>
  void set_product(const Polynomial<X>& x, const Polynomial<Y>& y) {
    cut(std::min(x.degree(), y.degree()));
    for (int k = 0, count = size(); k < count; ++k) terms_[k] = product_term(T{}, x, y, k);
  }

  /// The same for a x + b y, with numbers a and b. Here x or y may be this polynomial.
  template <class A, class B>
  void set_sum(const A& a, const Polynomial& x, const B& b, const Polynomial& y) {
    cut(std::min(x.degree(), y.degree()));
    const std::pair factors{a, b};
    for (int k = 0, count = size(); k < count; ++k) terms_[k] = factors.first * x[k] + factors.second * y[k];
  }

  /// Multiplies by a variable that has this value.
  void multiply_by_variable(int variable, const T& value) {
    for (int k = size(); k-- > 0;) {
      const int lower = monomials_->lowered(k, variable);
      terms_[k] = lower < 0 ? T(value * terms_[k]) : T(value * terms_[k] + terms_[lower]);
    }
  }

  /// The terms of the highest total power become zero.
  [[nodiscard]] Polynomial derivative(int variable) const {
    Polynomial slope(*monomials_, variable == monomials_->truncation.free_variable ? degree_ : degree_ - 1);
    for (int k = 0; k < size(); ++k)
      if (const int lower = monomials_->lowered(k, variable); lower >= 0)
        multiply_add(slope[lower], static_cast<double>((*monomials_)[k][variable]), terms_[k]);
    return slope;
  }

  /// A function of this series, from its Taylor coefficients at our value.
  template <class Number>
  [[nodiscard]] Polynomial<Number> composed(const std::vector<Number>& f) const {
    Polynomial step = *this;
    step[0] = T{};
    Polynomial<Number> sum(*monomials_, degree_);
    if (f.size() > 1) add_multiple(sum, step, f.back());
    for (std::size_t k = f.size() - 1; k-- > 1;) {
      sum[0] = f[k];
      sum = step * sum;
    }
    sum[0] = f[0];
    return sum;
  }

  Polynomial& operator+=(const Polynomial& x) {
    cut(x.degree());
    for (int k = 0; k < size(); ++k) terms_[k] += x[k];
    return *this;
  }
  Polynomial& operator-=(const Polynomial& x) {
    cut(x.degree());
    for (int k = 0; k < size(); ++k) terms_[k] -= x[k];
    return *this;
  }
  friend Polynomial operator+(Polynomial x, const Polynomial& y) { return std::move(x += y); }
  friend Polynomial operator-(Polynomial x, const Polynomial& y) { return std::move(x -= y); }

  template <class Number>
  [[nodiscard]] Polynomial times(const Number& factor) const {
    Polynomial x(*monomials_, degree_);
    x.add(factor, *this);
    return x;
  }

  template <class Number>
  [[nodiscard]] Polynomial plus(const Number& constant) const {
    Polynomial x = *this;
    x[0] += constant;
    return x;
  }

 private:
  void cut(int degree) {
    if (degree < degree_) terms_.resize(monomials_->size(degree_ = degree));
  }

  template <class X, class Y>
  [[nodiscard]] T product_term(T sum, const Polynomial<X>& x, const Polynomial<Y>& y, int k) const {
    for (const Monomials::Pair pair : monomials_->factors(k)) multiply_add(sum, x[pair.left], y[pair.right]);
    return sum;
  }

  template <class Number>
  static void add_multiple(Polynomial<Number>& sum, const Polynomial& x, const Number& factor) {
    for (int k = 0; k < sum.size(); ++k) multiply_add(sum[k], x[k], factor);
  }

  const Monomials* monomials_ = nullptr;
  int degree_ = -1;
  // This aligns a pack within a plain allocation, which is several times as fast as one that is aligned.
  std::vector<T, boost::alignment::aligned_allocator_adaptor<std::allocator<T>, alignof(T)>> terms_;
};

/// If one of them is real, it comes first.
template <class X, class Y>
Polynomial<Y> operator*(const Polynomial<X>& x, const Polynomial<Y>& y) {
  Polynomial<Y> product(y.monomials(), std::min(x.degree(), y.degree()));
  product.set_product(x, y);
  return product;
}

/// x^(halves / 2) of a real series, where `value` is that power of its value.
template <class T>
Polynomial<T> half_power(const Polynomial<T>& x, int halves, const T& value) {
  std::vector<T> f(x.monomials().truncation.total + 1, value);
  const T inverse = 1.0 / x[0];
  for (int k = 1; k < std::ssize(f); ++k) f[k] = f[k - 1] * inverse * (halves - 2.0 * (k - 1)) / (2.0 * k);
  return x.composed(f);
}

template <class T>
Polynomial<T> reciprocal(const Polynomial<T>& x) {
  return half_power<T>(x, -2, 1.0 / x[0]);
}

/// The sine and the cosine of a real series, from those of its value.
template <class T>
std::array<Polynomial<T>, 2> sine_and_cosine(const Polynomial<T>& x, const T& sine, const T& cosine) {
  std::array<std::vector<T>, 2> f{{{sine}, {cosine}}};
  for (int k = 1; k <= x.monomials().truncation.total; ++k) {
    f[0].push_back(f[1][k - 1] / (1.0 * k));
    f[1].push_back(f[0][k - 1] / (-1.0 * k));
  }
  return {x.composed(f[0]), x.composed(f[1])};
}

}  // namespace teuksep::detail
