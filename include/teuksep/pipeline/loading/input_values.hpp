// The derivatives of the inputs that are no arrays, at the radii that a thread is loading. Each is read once for all
// its packs, and then serves its conjugate and the reruns too.
#pragma once

#include "teuksep/pipeline/loading/binding.hpp"

namespace teuksep::detail {

template <class Real>
[[noreturn]] void refuse_value(const Term<Real>& term, int derivative, const Real& r, const Complex<Real>& value) {
  fail("r-derivative ", derivative, " of ", term.label(), " at r = ", r, " is ", value, ", but must be finite");
}

/// `x` names a constant or a radial function, and an r-derivative.
template <class Real>
Real scalar_value(const SeriesFunction<Real>& f, const std::pair<Symbol, int>& x, const Real& r) {
  const Complex<Real> value = f(Taylor<Real>::variable(r, x.second)).derivative(x.second);
  require(is_finite(value) && abs(Real(value.imag())) <= 1000 * epsilon<Real>() * abs(Real(value.real())),
          "derivative ", x.second, " of ", x.first.name, " at r = ", r, " is ", value, ", but must be real and finite");
  return value.real();
}

template <class Real>
class InputValues {
 public:
  /// Does nothing if it holds the range already.
  void read(const Binding<Real>& binding, const Kerr<Real>& kerr, std::span<const Real> all, IndexRange range) {
    if (range.first >= range_.first && range.first + range.count <= range_.first + range_.count) return;
    range_ = {};
    if (!binding.read_orders.empty()) values_.resize(binding.data.terms.size());
    const std::span<const Real> radii = all.subspan(range.first, range.count);
    for (const auto& [number, order] : binding.read_orders) {
      const Term<Real>& term = binding.data.terms[number];
      Derivatives<Real>& f = values_[number];
      binding.data.read(term, kerr, radii, range.first, order, f);
      for (int k = 0; k < f.functions() + (term.traits().has_errors ? 1 : 0); ++k)
        for (int n = 0; n <= order; ++n)
          for (std::size_t j = 0; j < radii.size(); ++j)
            if (!is_finite(f(k, n, j))) refuse_value(term, n, radii[j], f(k, n, j));
    }
    range_ = range;
  }

  /// Derivative n of one of the functions of a term, from the radius with this index on.
  [[nodiscard]] const Complex<Real>* along_r(int term, int function, int n, std::size_t first) const {
    return values_[term].along_r(function, n) + (first - range_.first);
  }

 private:
  IndexRange range_;
  std::vector<Derivatives<Real>> values_;  // by the number of the term
};

}  // namespace teuksep::detail
