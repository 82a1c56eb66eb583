// Complex arithmetic for inner loops, over scalars and over SIMD vectors alike. It has none of the
// infinity handling that makes the product of std::complex a library call.
#pragma once

#include "teuksep/core/real.hpp"

namespace teuksep::detail {

template <class T>
struct Split {
  T re{};
  T im{};

  template <class U>
  Split& operator+=(const Split<U>& z) {
    re += z.re;
    im += z.im;
    return *this;
  }
  template <class U>
  Split& operator-=(const Split<U>& z) {
    re -= z.re;
    im -= z.im;
    return *this;
  }
  /// Assignment part by part. g++ copies a whole struct in halves of an AVX-512 vector, which stalls the next load.
  void assign(const Split& z) {
    re = z.re;
    im = z.im;
  }
  /// Adds x y, in fused operations where the machine has them.
  template <class U, class V>
  void add_product(const Split<U>& x, const Split<V>& y) {
    re += x.re * y.re;
    im += x.re * y.im;
    re -= x.im * y.im;
    im += x.im * y.re;
  }
  template <class U, class V>
  void add_product(const U& x, const Split<V>& y) {
    re += x * y.re;
    im += x * y.im;
  }
  template <class U>
  [[nodiscard]] Split times(const U& x) const {
    return {re * x, im * x};
  }
  template <class U>
  [[nodiscard]] Split times(const Split<U>& z) const {
    return {re * z.re - im * z.im, re * z.im + im * z.re};
  }
  [[nodiscard]] T norm() const { return re * re + im * im; }
  [[nodiscard]] Split conjugate() const { return {re, -im}; }
  [[nodiscard]] Split inverse() const {
    const T scale = 1 / norm();
    return {re * scale, -(im * scale)};
  }

  friend Split operator+(const Split& x, const Split& y) { return {x.re + y.re, x.im + y.im}; }
  friend Split operator-(const Split& x, const Split& y) { return {x.re - y.re, x.im - y.im}; }
  friend Split operator-(const Split& x) { return {-x.re, -x.im}; }
  friend Split operator*(const Split& x, const Split& y) { return x.times(y); }
};

template <class Real>
Split<Real> split(const Complex<Real>& z) {
  return {Real(z.real()), Real(z.imag())};
}

template <class Real>
Complex<Real> join(const Split<Real>& z) {
  return Complex<Real>(z.re, z.im);
}

template <class To, class From>
Split<To> rounded_to(const Split<From>& z) {
  return {static_cast<To>(z.re), static_cast<To>(z.im)};
}

}  // namespace teuksep::detail
