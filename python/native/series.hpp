// The Taylor series that a user's callable gets for r. NumPy's functions call the methods of the same names.
#pragma once

#include <teuksep/core/taylor.hpp>

#include "numbers.hpp"

namespace teuksep::python {

/// x is a series, or a number. np.where puts either in an array with no axes.
template <RealNumber Real>
[[gnu::noinline]] Taylor<Real> series_of(nb::handle x, int order) {
  const nb::object own = nb::hasattr(x, "item") ? x.attr("item")() : nb::borrow(x);
  if (nb::isinstance<Taylor<Real>>(own)) return nb::cast<Taylor<Real>>(own);
  return {number_of<Complex<Real>>("a constant in a function of r", own), order};
}

template <RealNumber Real>
std::function<Taylor<Real>(const Taylor<Real>&)> radial_function(nb::handle function) {
  return [kept = keep(function)](const Taylor<Real>& r) {
    const nb::gil_scoped_acquire gil;
    return series_of<Real>(Shutdown::shielded([&] { return (*kept)(nb::cast(r, nb::rv_policy::copy)); }), r.order());
  };
}

template <RealNumber Real>
void bind_series(nb::module_& module) {
  using Series = Taylor<Real>;
  using X = const Series&;
  nb::class_<Series> series(module, "Taylor", "A function of r near one radius, with its r-derivatives.");

  const auto with_two = [&](const std::string& name, Series (*f)(X, X)) {
    series.def(("__" + name + "__").c_str(), [f](X x, nb::handle y) { return f(x, series_of<Real>(y, x.order())); });
    series.def(("__r" + name + "__").c_str(), [f](X x, nb::handle y) { return f(series_of<Real>(y, x.order()), x); });
  };
  with_two("add", [](X x, X y) { return x + y; });
  with_two("sub", [](X x, X y) { return x - y; });
  with_two("mul", [](X x, X y) { return x * y; });
  with_two("truediv", [](X x, X y) { return x / y; });
  with_two("pow", [](X x, X y) {
    for (int k = 1; k <= y.order(); ++k)
      if (y[k] != Complex<Real>(0)) return exp(y * log(x));
    const int n = abs(y.value()) <= limits::exponent ? static_cast<int>(y.value().real()) : 0;
    return y.value() == Complex<Real>(n) ? pow(x, n) : pow(x, y.value());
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
    series.def(name, [holds](X x, nb::handle y) { return holds(x - series_of<Real>(y, x.order()) <=> 0); });
  };
  comparison("__lt__", [](std::partial_ordering x) { return std::is_lt(x); });
  comparison("__le__", [](std::partial_ordering x) { return std::is_lteq(x); });
  comparison("__gt__", [](std::partial_ordering x) { return std::is_gt(x); });
  comparison("__ge__", [](std::partial_ordering x) { return std::is_gteq(x); });
  const auto equals = [](X x, nb::handle y) {
    return (nb::isinstance<Series>(y) || nb::hasattr(y, "imag")) && x.value() == series_of<Real>(y, x.order()).value();
  };
  series.def("__eq__", equals, nb::arg().none());
  series.def("__ne__", [equals](X x, nb::handle y) { return !equals(x, y); }, nb::arg().none());
  series.def("__bool__", [](X x) { return x != 0; });
  series.def("__repr__",
             [](X x) { return detail::concatenate("<Taylor series of order ", x.order(), " at ", x.value(), ">"); });
}

}  // namespace teuksep::python
