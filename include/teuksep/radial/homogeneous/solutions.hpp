// The two solutions as tables of Taylor series, each in the null coordinates in which it is regular.
#pragma once

#include <memory>

#include "teuksep/radial/homogeneous/wave_pieces.hpp"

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

  /// The series that covers r, or null outside the table.
  [[nodiscard]] const LocalSeries<Real>* find(const Real& r) const {
    if (steps_.empty() || (r - steps_[0].centre) * (state.r - r) < 0) return nullptr;
    const auto has_begun = [&](const LocalSeries<Real>& x) { return x.step > 0 ? x.centre < r : x.centre > r; };
    return &*(std::partition_point(steps_.begin() + 1, steps_.end(), has_begun) - 1);
  }

  /// The series that covers r, or one that has lost all its digits on the way. `spare` holds it if it lies beyond the
  /// table.
  const LocalSeries<Real>& series_at(const Real& r, LocalSeries<Real>& spare) const {
    if (const LocalSeries<Real>* series = find(r)) return *series;
    for (RadialState<Real> beyond = state; beyond.r != r && std::isfinite(spare.error);)
      spare = advance(equation, beyond, r);
    return spare;
  }

  [[nodiscard]] LocalSolution<Real> at(const Real& r, int count) const {
    LocalSeries<Real> spare;
    const LocalSeries<Real>& series = series_at(r, spare);
    if (!std::isfinite(series.error)) return {std::vector<Split<Real>>(count), 0, series.error};
    if (count == 1) return {{series.value(r)}, series.exponent, series.error};
    const std::array<Split<Real>, 2> first = series.value_and_slope(r);
    if (count == 2) return {{first[0], first[1]}, series.exponent, series.error, series.other};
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

  /// The series that covers r, if there is one.
  [[nodiscard]] const LocalSeries<Real>* find(const Real& r) const { return near_.covers(r) ? &near_ : table_.find(r); }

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
  /// The table runs in from the first to the last. A first of infinity stands for the radius of the far series.
  double first = 0, last = 0;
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
        first_(std::isfinite(extent.first) ? Real(extent.first) : far_.radius()) {
    if (extent.last < first_) tabulate(extent.last);
  }

  [[nodiscard]] const FarSeries<Real>& far() const { return far_; }
  /// The series that covers r, if there is one.
  [[nodiscard]] const LocalSeries<Real>* find(const Real& r) const { return table_.find(r); }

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
    const bool has_pieces = count > 2 && equation.omega.im == 0 && r > 2 * equation.kerr.outer_horizon();
    LocalSolution<Real> g = has_pieces ? pieces_->at(equation, far_, side_, r, count)
                                       : descend(equation, far_, r, count - 1, side_).solution();
    if (LocalSeries<Real> spare; is_tabulated && 16 * table_.series_at(r, spare).error < g.error)
      return table_.at(r, count);
    return g;
  }

 private:
  /// From the far series, along a ray if r is too small for that.
  [[nodiscard]] RadialState<Real> afresh(const Real& r) const {
    if (r >= far_.radius()) return {r, far_.derivative({r}, 0), far_.derivative({r}, 1), far_.exponent({r})};
    const Descent<Real> path = descend(table_.equation, far_, r, 0, side_);
    return {r, path.states[0][0], path.states[0][1], path.exponent, 1, path.error};
  }

  /// Steps in to a radius. Where the other solution has grown, it starts afresh.
  void tabulate(const Real& last) {
    table_.state = afresh(table_.equation.is_static() ? std::max(first_, far_.radius()) : first_);
    for (double limit = 32; table_.state.r > last; table_.extend(last)) {
      if (table_.state.other < limit || table_.equation.is_static()) continue;
      if (const RadialState<Real> fresh = afresh(table_.state.r); fresh.error < table_.state.error)
        table_.state = fresh;
      limit = std::max(32.0, 8 * table_.state.other);
    }
  }

  FarSeries<Real> far_;
  StepTable<Real> table_;
  int side_;
  Real first_;
  std::shared_ptr<WavePieces<Real>> pieces_ = std::make_shared<WavePieces<Real>>();
};

}  // namespace teuksep::detail
