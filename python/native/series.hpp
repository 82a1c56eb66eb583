// The Taylor series that a user's callable gets for its arguments. NumPy's functions call the methods of the same
// names.
#pragma once

#include <teuksep/core/taylor.hpp>

#include "numbers.hpp"

namespace teuksep::python {

template <RealNumber Real>
Taylor<Real> constant_like(const Taylor<Real>& x, const Complex<Real>& value) {
  return {value, x.order()};
}

template <RealNumber Real>
MultiTaylor<Real> constant_like(const MultiTaylor<Real>& x, const Complex<Real>& value) {
  return x.constant(value);
}

template <RealNumber Real>
bool is_constant(const Taylor<Real>& x) {
  for (int k = 1; k <= x.order(); ++k)
    if (x[k] != Complex<Real>(0)) return false;
  return true;
}

template <RealNumber Real>
bool is_constant(const MultiTaylor<Real>& x) {
  for (int k = 1; k < x.data().size(); ++k)
    if (x.data()[k].re != 0 || x.data()[k].im != 0) return false;
  return true;
}

/// x is a series, or a number. np.where puts either in an array with no axes.
template <class Series>
[[gnu::noinline]] Series series_of(nb::handle x, const Series& like) {
  using Value = typename Series::Value;
  if (nb::isinstance<Series>(x)) return nb::cast<Series>(x);
  if (int n = 0; PyLong_CheckExact(x.ptr()) != 0 && nb::try_cast(x, n)) return constant_like(like, Value(n));
  const nb::object own = PyFloat_CheckExact(x.ptr()) == 0 && nb::hasattr(x, "item") ? x.attr("item")() : nb::borrow(x);
  if (nb::isinstance<Series>(own)) return nb::cast<Series>(own);
  return constant_like(like, number_of<Value>("a constant in a function", own));
}

template <RealNumber Real>
std::function<Taylor<Real>(const Taylor<Real>&)> radial_function(nb::handle function) {
  return [kept = keep(function)](const Taylor<Real>& r) {
    const nb::gil_scoped_acquire gil;
    return series_of(Shutdown::shielded([&] { return (*kept)(nb::cast(r, nb::rv_policy::copy)); }), r);
  };
}

template <class Series>
nb::class_<Series> bind_arithmetic(nb::class_<Series> series) {
  using X = const Series&;
  series.attr("__name__") = nb::object(series.attr("__name__"));  // or Python's own messages would name the module
  const auto with_two = [&](const std::string& name, Series (*f)(X, X)) {
    series.def(("__" + name + "__").c_str(), [f](X x, nb::handle y) { return f(x, series_of(y, x)); },
               nb::arg().none());
    series.def(("__r" + name + "__").c_str(), [f](X x, nb::handle y) { return f(series_of(y, x), x); },
               nb::arg().none());
  };
  with_two("add", [](X x, X y) { return x + y; });
  with_two("sub", [](X x, X y) { return x - y; });
  with_two("mul", [](X x, X y) { return x * y; });
  with_two("truediv", [](X x, X y) { return x / y; });
  with_two("pow", [](X x, X y) {
    if (!is_constant(y)) return exp(y * log(x));
    const int n = abs(y.value()) <= limits::exponent ? static_cast<int>(y.value().real()) : 0;
    return y.value() == typename Series::Value(n) ? pow(x, n) : pow(x, y.value());
  });

  const auto with_one = [&](const char* name, Series (*f)(X)) { series.def(name, f); };
  with_one("__pos__", [](X x) { return x; });
  with_one("__neg__", [](X x) { return -x; });
  with_one("conjugate", [](X x) { return conj(x); });
  with_one("exp", [](X x) { return exp(x); });
  with_one("log", [](X x) { return log(x); });
  with_one("sqrt", [](X x) { return sqrt(x); });
  with_one("sin", [](X x) { return sin(x); });
  with_one("cos", [](X x) { return cos(x); });
  with_one("tan", [](X x) { return tan(x); });
  with_one("arctan", [](X x) { return atan(x); });
  with_one("sinh", [](X x) { return sinh(x); });
  with_one("cosh", [](X x) { return cosh(x); });
  with_one("tanh", [](X x) { return tanh(x); });

  const auto comparison = [&](const char* name, bool (*holds)(std::partial_ordering)) {
    series.def(name, [holds](X x, nb::handle y) { return holds(x - series_of(y, x) <=> 0); }, nb::arg().none());
  };
  comparison("__lt__", [](std::partial_ordering x) { return std::is_lt(x); });
  comparison("__le__", [](std::partial_ordering x) { return std::is_lteq(x); });
  comparison("__gt__", [](std::partial_ordering x) { return std::is_gt(x); });
  comparison("__ge__", [](std::partial_ordering x) { return std::is_gteq(x); });
  const auto equals = [](X x, nb::handle y) {
    return (nb::isinstance<Series>(y) || nb::hasattr(y, "imag")) && x.value() == series_of(y, x).value();
  };
  series.def("__eq__", equals, nb::arg().none());
  series.def("__ne__", [equals](X x, nb::handle y) { return !equals(x, y); }, nb::arg().none());
  series.def("__bool__", [](X x) { return x != 0; });
  series.def("__float__", [](X /*x*/) -> double {
    throw nb::type_error(
        "a function for teuksep gets Taylor series, which cannot be made floats: use its operators and NumPy's "
        "functions, such as np.exp in place of math.exp");
  });
  return series;
}

template <RealNumber Real>
void bind_series(nb::module_& module) {
  bind_arithmetic<Taylor<Real>>({module, "Taylor", "A function of r near one radius, with its r-derivatives."})
      .def("__repr__", [](const Taylor<Real>& x) {
        return detail::concatenate("<Taylor series of order ", x.order(), " at ", x.value(), ">");
      });
  bind_arithmetic<MultiTaylor<Real>>({module, "MultiTaylor", "A function of (t, r, theta, phi) near one point."})
      .def("__repr__",
           [](const MultiTaylor<Real>& x) { return detail::concatenate("<Taylor series at ", x.value(), ">"); });
}

}  // namespace teuksep::python
