// The relative error of the values of an input: what the user states, or else what their bits show.
#pragma once

#include "teuksep/core/perturbation.hpp"
#include "teuksep/pipeline/inputs.hpp"

namespace teuksep::detail {

/// The rounding of a narrower format that the samples have passed through, or zero. They must fit it, and most must
/// also fill it, which exact numbers such as powers of 2.25 do not.
template <class Real>
Real stored_rounding(const Samples<Real>& samples) {
  std::array<Real, 16> parts;
  std::size_t count = 0;
  int bits = 0;
  for (std::size_t k = 0; k < samples.size() && count + 2 <= parts.size(); k += samples.size() / 8 + 1) {
    const Split<Real> z = samples.memory()[k];
    for (const Real& x : {z.re, z.im}) {
      if (x == 0 || !is_finite(x)) continue;
      bits = std::max(bits, format_bits(parts[count++] = x));
      if (bits == std::numeric_limits<Real>::digits) return 0;
    }
  }
  std::size_t full = 0;
  for (std::size_t k = 0; k < count; ++k) full += fits_in_bits(parts[k], bits - 5) ? 0 : 1;
  return bits > 12 && 2 * full > count ? ldexp(Real(1), -bits) : Real(0);
}

/// Of the r-derivatives up to an order.
template <class Real>
Real accuracy_of(const Term<Real>& term, const InputData<Real>& data, int order) {
  const std::optional<double> stated = data.stated_accuracy(term.field);
  const Arrays<Real>* arrays = term.arrays();
  const Real own = stated ? Real(*stated) : arrays != nullptr ? stored_rounding(arrays->samples[0]) : Real(0);
  const std::vector<double>& listed = term.traits().accuracies;
  const Real known = listed.empty() ? 0 : listed[std::min<std::size_t>(order, listed.size() - 1)];
  return std::max(std::max(own, known), rounding_level<Real>());
}

}  // namespace teuksep::detail
