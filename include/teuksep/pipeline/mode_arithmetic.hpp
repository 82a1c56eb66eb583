// Results that are scaled, added, or joined along r, with their errors and tails.
#pragma once

#include <numeric>

#include "teuksep/pipeline/conversion.hpp"

namespace teuksep::detail {

template <class Real>
ModeData<Real> scaled(ModeData<Real> x, const Complex<Real>& factor) {
  require_finite("the factor of a result", factor);
  const Real size = abs(factor);
  for (std::size_t order = 0; order <= x.derivatives.size(); ++order) {
    for (Real& tail : x.of_order(order).tail_in_m) tail *= size;
    for (auto& group : x.of_order(order).groups) {
      for (Complex<Real>& value : group.values) require_finite("a scaled mode", value *= factor);
      for (Real& tail : group.tail) tail *= size;
      for (Real& error : group.error) error *= size;
    }
  }
  return x;
}

/// Zeros with the rows of both results up to the higher l_max, and the derivatives and estimate that both have.
template <class Real>
ModeData<Real> room_for(const ModeData<Real>& x, const ModeData<Real>& y, std::span<const Real> radii) {
  require(x.kerr.mass() == y.kerr.mass() && x.kerr.a() == y.kerr.a(), "M = ", y.kerr.mass(), " and a = ", y.kerr.a(),
          " of the second result must be those of the first");
  require(x.spin == y.spin && x.boost == y.boost, "the second result has the spin ", y.spin, " and the boost ", y.boost,
          ", but must have those of the first, ", x.spin, " and ", x.boost);
  require(x.basis == y.basis && x.frequencies.lattice() == y.frequencies.lattice(),
          "two results must have one basis and one lattice to be combined");
  require(
      x.frame == y.frame && !x.chart == !y.chart &&
          (!x.chart ||
           (x.chart->result_r_power == y.chart->result_r_power && same_coordinates(*x.chart, *y.chart, radii))),
      "a result on a chart is combined only with one in the same frame and on the same chart: convert both to a frame");
  Frequencies<Real> all(0, x.frequencies.lattice());
  for (const Frequencies<Real>* own : {&x.frequencies, &y.frequencies}) {
    for (int k = 0; k < own->size(); ++k) {
      if (all.lattice())
        all.insert_label(own->label(k));
      else if (own == &x.frequencies || x.frequencies.find_near((*own)[k], own->error(k)) < 0)
        all.append((*own)[k], {own->error(k)});
    }
  }
  std::vector<int> order(all.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](int j, int k) { return all.before(j, k); });
  ModeData<Real> room{
      x.kerr, x.frame, x.basis, x.spin, x.boost, std::max(x.l_max, y.l_max), Frequencies<Real>(0, all.lattice())};
  for (const int k : order)
    all.lattice() ? room.frequencies.insert_label(all.label(k)) : room.frequencies.append(all[k], {all.error(k)});
  room.chart = x.chart;
  room.has_errors = x.has_errors && y.has_errors;
  room.derivative_errors.resize(std::max(x.derivative_errors.size(), y.derivative_errors.size()));
  room.add_derivatives(std::min(x.derivatives.size(), y.derivatives.size()));
  room.allocate(radii);
  return room;
}

/// Adds a part at the radii from `first` on. What a lower l_max has cut off it is an error of the rows that the sum
/// has. A row that the sum lacks joins its tail in m.
template <class Real>
void add_into(ModeData<Real>& sum, const ModeData<Real>& part, std::size_t first) {
  for (std::size_t k = 0; k < sum.derivatives.size(); ++k) add_into(sum.derivatives[k], part.derivatives[k], first);
  const std::size_t count = part.radii.size();
  const bool is_shorter = part.l_max < sum.l_max && sum.has_errors;
  for (std::size_t n = 0; n < count; ++n) {
    sum.tail_in_m[first + n] += part.tail_in_m[n];
    for (std::size_t k = 0; k < part.derivative_errors.size(); ++k)
      sum.derivative_errors[k][first + n] = std::max(sum.derivative_errors[k][first + n], part.derivative_errors[k][n]);
    for (int k = 0; k < sum.frequencies.size() && is_shorter; ++k)
      if (std::abs(sum.frequencies[k].m) > part.l_max) sum.groups[k].error[first + n] += part.tail_in_m[n];
  }
  for (int k = 0; k < part.frequencies.size(); ++k) {
    const auto& from = part.groups[k];
    const int group = sum.frequencies.lattice()
                          ? sum.frequencies.find(part.frequencies.label(k))
                          : sum.frequencies.find_near(part.frequencies[k], part.frequencies.error(k));
    for (std::size_t j = 0; j < from.values.size() && group < 0; ++j)
      sum.tail_in_m[first + j % count] = larger_modulus(sum.tail_in_m[first + j % count], from.values[j]);
    if (group < 0) continue;
    auto& to = sum.groups[group];
    for (std::size_t j = 0; j < from.values.size(); ++j)
      require_finite("a sum of modes", to.values[j / count * sum.radii.size() + first + j % count] += from.values[j]);
    for (std::size_t n = 0; n < count; ++n) {
      to.tail[first + n] += from.tail[n];
      if (sum.has_errors) to.error[first + n] += from.error[n] + (is_shorter ? from.tail[n] : Real(0));
    }
  }
}

/// Off charts, the second is converted to the frame of the first.
template <class Real>
ModeData<Real> combined(const ModeData<Real>& x, const ModeData<Real>& y, bool along_r) {
  if (!x.chart && (y.chart || y.frame != x.frame)) return combined(x, converted(y, x.frame), along_r);
  std::vector<Real> radii = x.radii;
  if (along_r) radii.insert(radii.end(), y.radii.begin(), y.radii.end());
  require(along_r || x.radii.size() == y.radii.size(), "the results have ", x.radii.size(), " and ", y.radii.size(),
          " radii, but must have the same to be added");
  for (std::size_t k = 0; k < y.radii.size() && !along_r; ++k)
    require(is_same_radius(x.radii[k], y.radii[k]), "one result has r = ", x.radii[k],
            " where the other has r = ", y.radii[k], ", but they must have the same radii to be added");
  ModeData<Real> sum = room_for<Real>(x, y, radii);
  // What is added to a singular source may be the one that cancels it.
  if (along_r || (x.singular_radius && y.singular_radius))
    sum.mark_singular(x.singular_radius ? x.singular_radius : y.singular_radius);
  add_into(sum, x, 0);
  add_into(sum, y, along_r ? x.radii.size() : 0);
  return sum;
}

}  // namespace teuksep::detail
