// An input that is given at the radii of the run, with its first derivatives in the radial coordinate.
#pragma once

#include <memory>

#include "teuksep/pipeline/kinds/radial_input.hpp"
#include "teuksep/pipeline/samples.hpp"

namespace teuksep::detail {

/// A second-order equation in r that some arrays obey.
template <class Real>
class ArrayEquation {
 public:
  ArrayEquation() = default;
  ArrayEquation(const ArrayEquation&) = delete;
  ArrayEquation& operator=(const ArrayEquation&) = delete;
  virtual ~ArrayEquation() = default;

  /// Fills in the r-derivatives from the second on.
  virtual void complete(const Real& r, std::vector<Split<Real>>& derivatives) const = 0;
};

/// What may be known beside the values.
template <class Real>
struct ArrayFacts {
  std::shared_ptr<const std::vector<Real>> radii = {};
  std::shared_ptr<const std::vector<std::vector<Real>>> errors = {};  ///< absolute: [derivative][radius]
  std::shared_ptr<const ArrayEquation<Real>> equation = {};
};

template <class Real>
class Arrays final : public RadialInput<Real> {
 public:
  Arrays(std::vector<Samples<Real>> samples, ArrayFacts<Real> facts)
      : RadialInput<Real>({.has_errors = facts.errors != nullptr}),
        samples(std::move(samples)),
        facts(std::move(facts)) {}

  const std::vector<Samples<Real>> samples;  ///< by derivative
  const ArrayFacts<Real> facts;

  [[nodiscard]] int given_order() const { return static_cast<int>(samples.size()) - 1; }
  [[nodiscard]] bool has_all_orders() const { return facts.equation && given_order() > 0; }

  /// The derivatives that only differences could give stay zero.
  void read(const Reading<Real>& at, Derivatives<Real>& out) const override {
    for (int n = 0; n <= std::min(at.order, given_order()); ++n) {
      for (std::size_t k = 0; k < at.radii.size(); ++k) {
        out(0, n, k) = samples[n][at.first + k];
        if (facts.errors) out.error(n, k) = Complex<Real>((*facts.errors)[n][at.first + k]);
      }
    }
    if (at.order <= given_order() || !has_all_orders()) return;
    std::vector<Split<Real>> derivatives(at.order + 1);
    for (std::size_t k = 0; k < at.radii.size(); ++k) {
      for (const int n : {0, 1}) derivatives[n] = split<Real>(out(0, n, k));
      facts.equation->complete(at.radii[k], derivatives);
      for (int n = given_order() + 1; n <= at.order; ++n) out(0, n, k) = join(derivatives[n]);
    }
  }

  [[nodiscard]] const Arrays* arrays() const override { return this; }
};

}  // namespace teuksep::detail
