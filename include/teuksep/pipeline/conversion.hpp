// Takes a result, with its radial derivatives and errors, from its frame and chart to another frame.
#pragma once

#include "teuksep/pipeline/mode_data.hpp"

namespace teuksep::detail {

/// Column k has the new r-derivatives that the old derivative k gives.
template <class Real>
std::vector<Taylor<Real>> conversion_columns(const ModeData<Real>& data, const Frame& to, const Frequency<Real>& x,
                                             std::size_t n, int order) {
  require_radius(data.radii[n]);
  const Taylor<Real> r = Taylor<Real>::variable(data.radii[n], order);
  const LocalChart<Real> local = data.chart ? local_chart<Real>(*data.chart, data.radii, n) : LocalChart<Real>();
  Taylor<Real> factor = conversion_factor(data.kerr, local.frame(data.frame), to, x, data.boost, r);
  Taylor<Real> step = data.chart ? local.coordinate(r) : r;
  step[0] = Complex<Real>(0);
  if (data.chart) {
    require(data.frame.domain == Domain::frequency || local.piece == nullptr || !local.piece->height,
            "modes in the time domain cannot change their slices: that needs them at other times");
    factor *= chart_factor(local, x, data.chart->result_r_power, r);
  }
  std::vector<Taylor<Real>> columns{factor};
  for (int k = 1; k <= std::ssize(data.derivatives); ++k) columns.push_back(columns.back() * step / k);
  return columns;
}

template <class Real>
ModeData<Real> converted(const ModeData<Real>& data, const Frame& to) {
  using Value = Complex<Real>;
  ModeData<Real> result = data;
  result.relabel(to, nullptr);
  const int orders = static_cast<int>(data.derivatives.size());
  for (std::size_t n = 0; n < data.radii.size(); ++n)
    if (data.tail_in_m[n] > 0) result.tail_in_m[n] *= Real(abs(conversion_columns(data, to, {}, n, 0)[0].value()));
  for (int group = 0; group < data.frequencies.size(); ++group) {
    for (std::size_t n = 0; n < data.radii.size(); ++n) {
      const std::vector<Taylor<Real>> columns =
          conversion_columns(data, to, data.frequencies[group], n, data.has_errors ? std::max(orders, 1) : orders);
      // The factor is about as good as it would be with an error of epsilon r in the radius.
      const Real rounding = !data.has_errors || columns[0][0] == Value(0)
                                ? Real(0)
                                : Real(2 * epsilon<Real>() * data.radii[n] * Real(abs(columns[0][1] / columns[0][0])));
      for (int order = 0; order <= orders; ++order) {
        auto& out = result.of_order(order).groups[group];
        for (int k = 0; k <= order; ++k) {
          const auto& in = data.of_order(k).groups[group];
          const Value weight = columns[k].derivative(order);
          Real largest = 0;
          for (std::size_t j = n; j < in.values.size(); j += data.radii.size()) {
            const Value term = in.values[j] * weight;
            require_finite("a converted mode", out.values[j] = k == 0 ? term : Value(out.values[j] + term));
            largest = larger_modulus(largest, term);
          }
          out.tail[n] = (k == 0 ? Real(0) : out.tail[n]) + in.tail[n] * Real(abs(weight));
          if (data.has_errors)
            out.error[n] = (k == 0 ? Real(0) : out.error[n]) + in.error[n] * Real(abs(weight)) +
                           largest * (rounding + k * rounding_level<Real>());
        }
      }
    }
  }
  return result;
}

}  // namespace teuksep::detail
