// The working precision, and the complex type that follows from it.
#pragma once

// At -O3, g++ 12 raises a false alarm where Boost rounds one of its floats to a narrower one.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Warray-bounds"
#include <boost/multiprecision/cpp_bin_float.hpp>
#pragma GCC diagnostic pop

#include <boost/math/constants/constants.hpp>
// The adaptor is not self-contained: it has to follow a backend.
#include <boost/multiprecision/complex_adaptor.hpp>
#include <cmath>
#include <complex>
#include <concepts>
#include <limits>
#include <type_traits>

#include "teuksep/core/double_double.hpp"
#include "teuksep/core/error.hpp"
#include "teuksep/core/whole_number.hpp"

namespace teuksep {

/// double, long double, DoubleDouble, or another Boost.Multiprecision float whose precision is fixed at compile time.
template <class T>
concept RealNumber =
    (std::floating_point<T> || boost::multiprecision::is_number<T>::value) && std::numeric_limits<T>::is_specialized &&
    !std::numeric_limits<T>::is_integer && std::numeric_limits<T>::digits >= std::numeric_limits<double>::digits &&
    std::numeric_limits<T>::digits < std::numeric_limits<int>::max();

namespace detail {

template <class Real>
struct ComplexOf {
  using type = std::complex<Real>;
};

template <class Backend, boost::multiprecision::expression_template_option Templates>
struct ComplexOf<boost::multiprecision::number<Backend, Templates>> {
  using type =
      boost::multiprecision::number<boost::multiprecision::complex_adaptor<Backend>, boost::multiprecision::et_off>;
};

}  // namespace detail

/// std::complex for built-in types; for Boost's types its own complex numbers, such as cpp_complex_50.
template <RealNumber Real>
using Complex = typename detail::ComplexOf<Real>::type;

namespace detail {

// Unqualified calls in this namespace find these for built-in types, and Boost's overloads by argument.
using std::abs;
using std::cos;
using std::frexp;
using std::ldexp;
using std::sin;
using std::sqrt;

template <class Real>
Real epsilon() {
  return std::numeric_limits<Real>::epsilon();
}

/// The natural logarithm of epsilon, which a double holds at any precision.
template <class Real>
constexpr double log_epsilon() {
  return (1 - std::numeric_limits<Real>::digits) * 0.6931471805599453;
}

template <class Real>
Real pi() {
  return boost::math::constants::pi<Real>();
}

template <class Real>
bool is_finite(const Real& x) {
  using std::isfinite;
  return isfinite(x);
}

template <class Real>
bool is_finite(const std::complex<Real>& z) {
  return is_finite(z.real()) && is_finite(z.imag());
}

template <class Backend>
bool is_finite(const boost::multiprecision::number<boost::multiprecision::complex_adaptor<Backend>,
                                                   boost::multiprecision::et_off>& z) {
  return is_finite(z.real()) && is_finite(z.imag());
}

template <class Number>
void require_finite(const char* name, const Number& x) {
  require(is_finite(x), name, " = ", x, " must be finite");
}

/// (-1)^n.
constexpr int parity(int n) { return n % 2 == 0 ? 1 : -1; }

/// n over k, for n up to 60.
constexpr long long binomial(int n, int k) {
  long long result = 1;
  for (int j = 1; j <= k; ++j) result = result * (n - j + 1) / j;
  return result;
}

/// x^n by squaring, with 0^0 = 1.
template <class Number>
Number integer_power(Number x, int n) {
  Number result(1);
  for (int k = n < 0 ? -n : n; k > 0; k /= 2) {
    if (k % 2 == 1) result *= x;
    if (k > 1) x = Number(x * x);
  }
  return n < 0 ? Number(Number(1) / result) : result;
}

template <class Real>
Real square_root(const Real& x) {
  return sqrt(x);
}

/// The square root of a ratio of integers.
template <class Real>
Real root(long long numerator, long long denominator = 1) {
  return sqrt(Real(Real(numerator) / Real(denominator)));
}

/// e^(i angle).
template <class Real>
Complex<Real> phase(const Real& angle) {
  return Complex<Real>(Real(cos(angle)), Real(sin(angle)));
}

}  // namespace detail
}  // namespace teuksep
