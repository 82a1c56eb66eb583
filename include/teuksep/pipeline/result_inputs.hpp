// The result of one source as the input of another.
#pragma once

#include "teuksep/pipeline/plan.hpp"

namespace teuksep {

namespace detail {

/// [r-derivative][radius]: how large the part of a row is that l_max has cut off. The rows that it has cut off whole
/// can reach any other through a product, so they count in each.
template <class Real>
std::vector<std::vector<Real>> cut_sizes(const ModeData<Real>& result, int group) {
  std::vector<std::vector<Real>> sizes;
  for (std::size_t k = 0; k <= result.derivatives.size(); ++k) {
    sizes.push_back(result.of_order(k).groups[group].tail);
    for (std::size_t n = 0; n < result.radii.size(); ++n) sizes[k][n] += result.of_order(k).tail_in_m[n];
  }
  return sizes;
}

}  // namespace detail

/// Adds all modes of a result to a field, with the derivatives that Options::derivatives gave it, their errors and
/// their tails. The run must be at the same radii. Inputs that are still empty take on the lattice and chart of the
/// result, and its frame unless they were given one. Otherwise the result is converted to their frame.
template <RealNumber Real>
void add_modes(Inputs<Real>& inputs, const ghp::AnyField& field, const Modes<Real>& modes) {
  const detail::ModeData<Real>& result = modes.data();
  detail::require(field.spin_weight() == result.spin && field.boost() == result.boost, field.name(), " has the weight ",
                  field.symbol().weight, ", but the result has ",
                  detail::Weight{result.boost + result.spin, result.boost - result.spin});
  const detail::InputData<Real>& before = inputs.data();
  const bool has_own_frame = before.is_frame_named || !before.is_empty();
  const bool differs = before.frame != modes.frame() || (result.chart && !before.terms.empty());
  if (has_own_frame && differs && !before.chart) return add_modes(inputs, field, modes.converted(before.frame));
  Inputs<Real> next = inputs;
  detail::InputData<Real>& data = next.data();
  if (data.is_empty()) {
    if (!has_own_frame) data.frame = modes.frame();
    if (!data.lattice) data.lattice = modes.lattice();
    if (!data.chart && result.chart) next.set_chart({result.chart->slicing, result.chart->coordinate});
  }
  detail::require(data.frame == modes.frame() && data.lattice == modes.lattice() && !data.chart == !result.chart &&
                      (!data.chart || detail::same_coordinates<Real>(*data.chart, *result.chart, modes.radii())),
                  "the result must have the frame, lattice and chart of the inputs that ", field.name(),
                  " is added to");
  data.require_black_hole(modes.kerr());
  data.kerr = modes.kerr();
  if (data.chart) {
    Chart<Real> chart = *data.chart;
    const int power = chart.r_powers.emplace(field.name(), result.chart->result_r_power).first->second;
    detail::require(power == result.chart->result_r_power, "the chart has the power ", power, " of r for ",
                    field.name(), ", but the result has ", result.chart->result_r_power);
    data.chart = std::make_shared<const Chart<Real>>(chart);
  }
  const std::size_t count = modes.radii().size();
  const auto radii = std::make_shared<const std::vector<Real>>(modes.radii());
  for (int group = 0; group < result.frequencies.size(); ++group) {
    const LatticePoint& label = result.frequencies.label(group);
    const auto errors = std::make_shared<std::vector<std::vector<Real>>>();
    for (int k = 0; k <= modes.derivatives(); ++k) errors->push_back(result.of_order(k).groups[group].error);
    for (int l = modes.l_min(label.m); l <= modes.l_max(); ++l) {
      std::vector<Samples<Real>> arrays;
      for (int k = 0; k <= modes.derivatives(); ++k) {
        const Complex<Real>* first =
            result.of_order(k).groups[group].values.data() + (l - modes.l_min(label.m)) * count;
        arrays.emplace_back(std::vector<Complex<Real>>(first, first + count));
      }
      next.add_arrays(field,
                      {.l = l,
                       .m = label.m,
                       .omega = result.frequencies[group].omega,
                       .basis = modes.basis(),
                       .k = label.k,
                       .n = label.n},
                      std::move(arrays), {radii, modes.has_errors() ? errors : nullptr});
    }
    const std::vector<std::vector<Real>> cut = detail::cut_sizes(result, group);
    const auto is_cut = [](const std::vector<Real>& x) {
      return std::any_of(x.begin(), x.end(), [](const Real& y) { return y > 0; });
    };
    if (std::any_of(cut.begin(), cut.end(), is_cut))
      data.add_stand_ins(data.terms.back(), modes.l_max() + 1, detail::stand_ins_above, cut, radii);
  }
  inputs = std::move(next);
}

}  // namespace teuksep
