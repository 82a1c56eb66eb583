// An input that is a function of the radial coordinate. It is handed the series of that, and returns its own.
#pragma once

#include <functional>

#include "teuksep/pipeline/kinds/radial_input.hpp"

namespace teuksep::detail {

template <class Real>
class Callable final : public RadialInput<Real> {
 public:
  using Function = std::function<std::vector<Taylor<Real>>(const Taylor<Real>&)>;

  explicit Callable(Function f, InputTraits<Real> traits = {})
      : RadialInput<Real>(std::move(traits)), f_(std::move(f)) {}

  void read(const Reading<Real>& at, Derivatives<Real>& out) const override {
    for (std::size_t k = 0; k < at.radii.size(); ++k)
      out.set(k, f_(at.chart.has_coordinate() ? at.chart.coordinate(at.r(k)) : at.r(k)));
  }

 private:
  Function f_;
};

/// A callable may return a plain number where it does not depend on r.
template <class Real, class Result>
Taylor<Real> as_series(const Result& result, int order) {
  if constexpr (Numeric<Result>) {
    return Taylor<Real>(result, order);
  } else {
    require(result.order() >= order, "a callable returned a series of order ", result.order(), " for an r of order ",
            order);
    return result;
  }
}

}  // namespace teuksep::detail
