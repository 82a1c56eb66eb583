// The two solutions as tables of Taylor series, each in the null coordinates in which it is regular.
#pragma once

#include "teuksep/radial/homogeneous/integration.hpp"

namespace teuksep::detail {

/// Steps that start from one radius and run one way. Beyond the last, a lookup goes on stepping.
template <class Real>
class StepTable {
 public:
  explicit StepTable(const RadialEquation<Real>& equation) : equation(equation) {}

  void extend(const Real& target) {
    require_range("the number of steps of a radial solution", std::ssize(steps_), 0, limits::radial_steps);
    steps_.push_back(advance(equation, state, target));
  }

  /// The series that covers r, or one that has lost all its digits on the way. `spare` holds it if it lies beyond the
  /// table.
  const LocalSeries<Real>& series_at(const Real& r, LocalSeries<Real>& spare) const {
    const bool outwards = steps_[0].step > 0;
    if (outwards ? r <= state.r : r >= state.r)
      return *(
          std::partition_point(steps_.begin() + 1, steps_.end(),
                               [&](const LocalSeries<Real>& x) { return outwards ? x.centre < r : x.centre > r; }) -
          1);
    for (RadialState<Real> beyond = state; beyond.r != r && std::isfinite(spare.error);)
      spare = advance(equation, beyond, r);
    return spare;
  }

  [[nodiscard]] LocalSolution<Real> at(const Real& r, int count) const {
    LocalSeries<Real> spare;
    const LocalSeries<Real>& series = series_at(r, spare);
    if (!std::isfinite(series.error)) return {std::vector<Split<Real>>(count), 0, series.error};
    if (count == 1) return {{series.value(r)}, series.exponent, series.error};
    std::vector<Split<Real>> first = series.value_and_slope(r);
    if (count == 2) return {std::move(first), series.exponent, series.error, series.other};
    return {equation.series(equation.at({r}), {1}, first[0], first[1], count), series.exponent, series.error,
            series.other};
  }

  RadialEquation<Real> equation;
  RadialState<Real> state = {};  ///< at the end of the table

 private:
  std::vector<LocalSeries<Real>> steps_;
};

/// The solution that is analytic at r+, tabulated out to a radius.
template <class Real>
class HorizonSolution {
 public:
  using Extent = double;

  HorizonSolution(const RadialEquation<Real>& equation, Extent last)
      : near_(horizon_series(equation)), table_(equation) {
    const Real edge = near_.centre + near_.step;
    const std::vector<Split<Real>> start = near_.about(edge, 2);
    table_.state = {edge, start[0], start[1], 0, 1, near_.error};
    while (table_.state.r < last && std::isfinite(table_.state.error)) table_.extend(last);
  }

  [[nodiscard]] LocalSolution<Real> at(const Real& r, int count) const {
    require(r >= near_.centre, "r = ", r, " must not lie inside the horizon r+ = ", near_.centre);
    if (r <= near_.centre + near_.step) return {near_.about(r, count), 0, near_.error};
    LocalSolution<Real> g = table_.at(r, count);
    if (count > 2 && std::isfinite(g.error)) purify(r, g);
    return g;
  }

 private:
  /// Rounding mixes in the solution that is singular at r+. Where that is a fast wave it outgrows this one in high
  /// derivatives, and so its share can be read off the late terms of the series and taken out (Olver's method).
  void purify(const Real& r, LocalSolution<Real>& g) const {
    using Z = Split<Real>;
    const RadialEquation<Real>& equation = table_.equation;
    const typename RadialEquation<Real>::Coefficients x = equation.at({r});
    const Real h = r - near_.centre;
    const double turns = static_cast<double>(abs(x.p[0].im) / h);  // of that wave, over r - r-
    if (turns < 8 || h > 8 * equation.kerr.mass()) return;
    const Real noise = 2 * g.other * epsilon<Real>() *
                       (size_of_number(g.coefficients[0]) * turns + size_of_number(g.coefficients[1]) * h);
    const int count = static_cast<int>(g.coefficients.size());
    const double stepped = g.other;
    for (int terms = count + 16; terms < RadialEquation<Real>::most_terms; terms *= 2) {
      const std::vector<Z> own = equation.series(x, {h}, g.coefficients[0], g.coefficients[1], terms);
      const std::vector<Z> other = equation.series(x, {h}, {}, {Real(1 / h)}, terms);
      const auto share = [&](int n) { return split<Real>(join(own[n]) / join(other[n])); };
      const Z last = share(terms - 1);
      const double change = size_of_number(last - share(terms * 3 / 4));
      if (!std::isfinite(change)) return;
      if (size_of_number(last) > noise || 16 * change > size_of_number(last)) continue;
      Real scale = 1;
      for (int n = 1; n < count; ++n) g.coefficients[n] = (own[n] - last * other[n]).times(Real(1 / (scale *= h)));
      g.other = stepped * change / size_of_number(last);
      if (change * size_of_number(other[count - 1]) <
          epsilon<Real>() * size_of_number(own[count - 1] - last * other[count - 1]))
        return;
    }
  }

  LocalSeries<Real> near_;
  StepTable<Real> table_;
};

struct FarExtent {
  int l;
  int side;  ///< the path from infinity passes above the horizons if this is 1, and below them if it is -1
  double first = 0, last = 0;  ///< the table runs in from the first to the last, and is empty if they are equal
};

/// The solution that is a series in 1 / r far away.
template <class Real>
class FarSolution {
 public:
  using Extent = FarExtent;

  FarSolution(const RadialEquation<Real>& equation, const Extent& extent)
      : far_(equation, extent.l),
        table_(equation),
        side_(extent.side),
        first_(std::min<Real>(extent.first, far_.radius())) {
    if (extent.last < first_) tabulate(extent.last);
  }

  [[nodiscard]] const FarSeries<Real>& far() const { return far_; }

  [[nodiscard]] LocalSolution<Real> at(const Real& r, int count) const {
    const RadialEquation<Real>& equation = table_.equation;
    require(r > equation.kerr.outer_horizon(), "r = ", r,
            " must lie outside the horizon r+ = ", equation.kerr.outer_horizon());
    if (r >= far_.radius()) {
      LocalSolution<Real> g{{}, far_.exponent({r})};
      g.growth = static_cast<double>(3 * far_.radius() / (2 * r));
      for (int k = 0; k < count; ++k) g.coefficients.push_back(far_.derivative({r}, k));
      divide_by_factorials(g.coefficients);
      return g;
    }
    const bool is_tabulated = r <= first_;
    // Derivative k loses (2 |omega| r)^k / k! by the recurrence at r, and (far radius / r)^k along the ray.
    if (is_tabulated && (count <= 2 || size_of_number(equation.wave()) * r * r < 3 * far_.radius()))
      return table_.at(r, count);
    LocalSolution<Real> g = descend(equation, far_, r, count - 1, side_);
    if (is_tabulated)
      if (LocalSolution<Real> stepped = table_.at(r, count); 16 * stepped.error < g.error) return stepped;
    g.coefficients.resize(count);
    return g;
  }

 private:
  /// Steps in to a radius. Where the other solution has grown, it starts afresh from a ray.
  void tabulate(const Real& last) {
    const bool is_direct = first_ < far_.radius() && !table_.equation.is_static();
    const Split<Real> edge{far_.radius()};
    const LocalSolution<Real> start =
        is_direct ? descend(table_.equation, far_, first_, 0, side_)
                  : LocalSolution<Real>{{far_.derivative(edge, 0), far_.derivative(edge, 1)}, far_.exponent(edge)};
    table_.state = {
        is_direct ? first_ : edge.re, start.coefficients[0], start.coefficients[1], start.exponent, 1, start.error};
    for (double limit = 32; table_.state.r > last; table_.extend(last)) {
      if (table_.state.other < limit || table_.equation.is_static()) continue;
      const LocalSolution<Real> fresh = descend(table_.equation, far_, table_.state.r, 0, side_);
      if (fresh.error < table_.state.error)
        table_.state = {table_.state.r, fresh.coefficients[0], fresh.coefficients[1], fresh.exponent, 1, fresh.error};
      limit = std::max(32.0, 8 * table_.state.other);
    }
  }

  FarSeries<Real> far_;
  StepTable<Real> table_;
  int side_;
  Real first_;
};

}  // namespace teuksep::detail
