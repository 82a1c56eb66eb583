// The two solutions as tables of Taylor series, each in the null coordinates in which it is regular.
#pragma once

#include "teuksep/radial/integration.hpp"

namespace teuksep::detail {

/// Taylor coefficients at one radius, times 2^exponent.
template <class Real>
struct LocalSolution {
  List<Split<Real>> coefficients;
  int exponent = 0;
  double error = 1;  ///< relative, in units of epsilon
};

/// Steps that start from one radius and run one way. Beyond the last, a lookup goes on stepping.
template <class Real>
class StepTable {
 public:
  explicit StepTable(const RadialEquation<Real>& equation) : equation(equation) {}

  void extend(const Real& target) {
    require_range("the number of steps of a radial solution", std::ssize(steps_), 0, limits::radial_steps);
    steps_.push_back(advance(equation, state, target));
  }

  /// The series that covers r. `spare` holds it if it lies beyond the table.
  const LocalSeries<Real>& series_at(const Real& r, LocalSeries<Real>& spare) const {
    const bool outwards = steps_[0].step > 0;
    if (outwards ? r <= state.r : r >= state.r)
      return *(
          std::partition_point(steps_.begin() + 1, steps_.end(),
                               [&](const LocalSeries<Real>& x) { return outwards ? x.centre < r : x.centre > r; }) -
          1);
    for (RadialState<Real> beyond = state; beyond.r != r;) spare = advance(equation, beyond, r);
    return spare;
  }

  [[nodiscard]] LocalSolution<Real> at(const Real& r, int count) const {
    LocalSeries<Real> spare;
    const LocalSeries<Real>& series = series_at(r, spare);
    if (count == 1) return {{series.value(r)}, series.exponent, series.error};
    const List<Split<Real>> first = series.about(r, 2);
    return {equation.series(equation.at({r}), {1}, first[0], first[1], count), series.exponent, series.error};
  }

  RadialEquation<Real> equation;
  RadialState<Real> state = {};  ///< at the end of the table

 private:
  List<LocalSeries<Real>> steps_;
};

/// The solution that is analytic at r+, tabulated out to a radius.
template <class Real>
class HorizonSolution {
 public:
  HorizonSolution(const RadialEquation<Real>& equation, const Real& last)
      : near_(horizon_series(equation)), table_(equation) {
    const Real edge = near_.centre + near_.step;
    const List<Split<Real>> start = near_.about(edge, 2);
    table_.state = {edge, start[0], start[1], 0, 1, near_.error};
    while (table_.state.r < last) table_.extend(last);
  }

  [[nodiscard]] LocalSolution<Real> at(const Real& r, int count) const {
    require(r >= near_.centre, "r = ", r, " must not lie inside the horizon r+ = ", near_.centre);
    if (r > near_.centre + near_.step) return table_.at(r, count);
    return {near_.about(r, count), 0, near_.error};
  }

 private:
  LocalSeries<Real> near_;
  StepTable<Real> table_;
};

/// The solution that is a series in 1 / r far away.
template <class Real>
class FarSolution {
 public:
  /// The path from infinity passes above the horizons if `side` is 1, and below them if it is -1.
  FarSolution(const RadialEquation<Real>& equation, int l, int side)
      : far_(equation, l), table_(equation), side_(side) {}

  [[nodiscard]] const Real& far_radius() const { return far_.radius(); }

  /// Steps in to a radius. Where the other solution has grown, it starts afresh from a ray.
  void tabulate(const Real& last) {
    const Split<Real> start{far_.radius()};
    table_.state = {start.re, far_.derivative(start, 0), far_.derivative(start, 1), far_.exponent(start)};
    for (double limit = 32; table_.state.r > last; table_.extend(last)) {
      if (table_.state.other < limit || table_.equation.is_static()) continue;
      const Derivatives<Real> fresh = descend(table_.equation, far_, table_.state.r, 0, side_);
      if (fresh.error < table_.state.error)
        table_.state = {table_.state.r, fresh.values[0], fresh.values[1], fresh.exponent, 1, fresh.error};
      limit = std::max(32.0, 8 * table_.state.other);
    }
    is_tabulated_ = true;
  }

  [[nodiscard]] LocalSolution<Real> at(const Real& r, int count) const {
    const RadialEquation<Real>& equation = table_.equation;
    require(r > equation.kerr.outer_horizon(), "r = ", r,
            " must lie outside the horizon r+ = ", equation.kerr.outer_horizon());
    Derivatives<Real> g{{}, far_.exponent({r})};
    if (r >= far_.radius()) {
      for (int k = 0; k < count; ++k) g.values.push_back(far_.derivative({r}, k));
    } else {
      // Derivative k loses (2 |omega| r)^k / k! by the recurrence at r, and (far radius / r)^k along the ray.
      if (is_tabulated_ && (count == 1 || size_of_number(equation.wave()) * r * r < 3 * far_.radius()))
        return table_.at(r, count);
      g = descend(equation, far_, r, count - 1, side_);
      if (is_tabulated_)
        if (LocalSolution<Real> stepped = table_.at(r, count); 16 * stepped.error < g.error) return stepped;
      g.values.truncate(count);
    }
    Real factorial = 1;
    for (int k = 2; k < count; ++k) g.values[k] = g.values[k].times(Real(1 / (factorial *= k)));
    return {g.values, g.exponent, g.error};
  }

 private:
  FarSeries<Real> far_;
  StepTable<Real> table_;
  int side_;
  bool is_tabulated_ = false;
};

}  // namespace teuksep::detail
