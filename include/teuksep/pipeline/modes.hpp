// The result of a run: f = sum over (m, omega) and l of f_lm(r) sS_lm(theta, azimuth) e^(-i omega time).
#pragma once

#include <memory>
#include <span>

#include "teuksep/pipeline/mode_arithmetic.hpp"

namespace teuksep {

template <RealNumber Real>
class Plan;

/// The result of a run: the sum over (m, omega) and l of f_lm(r) sS_lm(theta, azimuth) e^(-i omega time).
template <RealNumber Real>
class Modes {
 public:
  using Value = Complex<Real>;

  explicit Modes(detail::ModeData<Real> data) : data_(std::move(data)) {}

  /// What it was computed for:
  [[nodiscard]] const Kerr<Real>& kerr() const { return data_.kerr; }
  [[nodiscard]] const Frame& frame() const { return data_.frame; }
  [[nodiscard]] Basis basis() const { return data_.basis; }
  [[nodiscard]] int spin_weight() const { return data_.spin; }
  [[nodiscard]] int spin() const { return spin_weight(); }  ///< its older name
  /// The larger of |s| and |m|.
  [[nodiscard]] int l_min(detail::WholeNumber m) const { return detail::lowest_l(data_.spin, m); }
  [[nodiscard]] int l_max() const { return data_.l_max; }                       ///< the last l
  [[nodiscard]] const std::vector<Real>& radii() const { return data_.radii; }  ///< those of the run

  /// That of the inputs, if they had one.
  [[nodiscard]] const std::optional<Lattice<Real>>& lattice() const { return data_.frequencies.lattice(); }

  /// The labels that a result on a lattice has, in increasing order.
  [[nodiscard]] std::vector<LatticePoint> labels() const {
    std::vector<LatticePoint> list;
    for (int k = 0; k < data_.frequencies.size() && lattice(); ++k) list.push_back(data_.frequencies.label(k));
    return list;
  }

  /// The (m, omega) that the result has, in increasing order, or in that of their labels.
  [[nodiscard]] std::vector<Frequency<Real>> frequencies() const {
    std::vector<Frequency<Real>> list(data_.frequencies.size());
    for (int k = 0; k < data_.frequencies.size(); ++k) list[k] = data_.frequencies[k];
    return list;
  }
  /// Whether it has this row. One that no term of the source produces is absent.
  [[nodiscard]] bool contains(detail::WholeNumber m, const Value& omega) const {
    return detail::is_finite(omega) && data_.frequencies.find_near({m, omega}) >= 0;
  }
  [[nodiscard]] bool contains(const LatticePoint& label) const { return data_.frequencies.find(label) >= 0; }

  /// f_lm at each radius. omega is matched up to the rounding of the inputs. A temporary result returns a copy.
  [[nodiscard]] std::span<const Value> at(detail::WholeNumber l, detail::WholeNumber m,
                                          const Value& omega = {}) const& {
    return row(group(m, omega), l, m);
  }
  [[nodiscard]] std::vector<Value> at(detail::WholeNumber l, detail::WholeNumber m, const Value& omega = {}) const&& {
    const std::span<const Value> values = at(l, m, omega);
    return {values.begin(), values.end()};
  }

  [[nodiscard]] std::span<const Value> at(detail::WholeNumber l, const LatticePoint& label) const& {
    return row(group(label), l, label.m);
  }
  [[nodiscard]] std::vector<Value> at(detail::WholeNumber l, const LatticePoint& label) const&& {
    const std::span<const Value> values = at(l, label);
    return {values.begin(), values.end()};
  }

  /// At each radius, the sum of |Re| + |Im| over the coefficients above l_max that were left out.
  [[nodiscard]] std::vector<Real> tail(detail::WholeNumber m, const Value& omega = {}) const {
    return group(m, omega).tail;
  }
  [[nodiscard]] std::vector<Real> tail(const LatticePoint& label) const { return group(label).tail; }

  /// At each radius, about the largest coefficient of the rows with |m| > l_max, which were not computed.
  [[nodiscard]] const std::vector<Real>& tail_in_m() const { return data_.tail_in_m; }

  /// The largest tail in l or m, relative to the largest coefficient at the same radius.
  [[nodiscard]] Real relative_tail() const {
    Real worst = 0;
    for (std::size_t k = 0; k < radii().size(); ++k) {
      Real size = 0;
      Real tail = data_.tail_in_m[k];
      for (const auto& x : data_.groups) {
        tail = std::max(tail, x.tail[k]);
        for (std::size_t n = k; n < x.values.size(); n += radii().size()) size = std::max<Real>(size, abs(x.values[n]));
      }
      if (tail > 0) worst = std::max<Real>(worst, tail / std::max(size, tail));
    }
    return worst;
  }

  /// Whether the run had Options::estimate_error, which the next two need.
  [[nodiscard]] bool has_errors() const { return data_.has_errors; }

  /// At each radius, the estimated absolute error of the coefficients: the largest over l.
  [[nodiscard]] std::vector<Real> error(detail::WholeNumber m, const Value& omega = {}) const {
    require_errors();
    return group(m, omega).error;
  }
  [[nodiscard]] std::vector<Real> error(const LatticePoint& label) const {
    require_errors();
    return group(label).error;
  }

  /// At each radius, the worst ratio of error(m, omega) to the largest coefficient or tail of that (m, omega), or to
  /// a millionth of the largest of any if that is more. It is 1 where no digit is left. The tails of a source
  /// that is singular at a particle do not count.
  [[nodiscard]] std::vector<Real> relative_errors() const {
    require_errors();
    return data_.relative_errors();
  }

  /// At each radius, the largest estimated error in this r-derivative of any input that was differenced.
  [[nodiscard]] std::vector<Real> derivative_error(detail::WholeNumber order) const {
    detail::require_range("the order of the derivative", order, 0, limits::derivative_order);
    return order < std::ssize(data_.derivative_errors) ? data_.derivative_errors[order]
                                                       : std::vector<Real>(radii().size());
  }

  /// The sum of all modes at radii()[index].
  Value operator()(std::size_t index, const Real& theta, const Real& phi, const Real& time = 0) const {
    detail::require(index < radii().size(), "the index ", index, " must be below the number of radii, ",
                    radii().size());
    detail::require_finite("time", time);
    Value total(0);
    for (int k = 0; k < data_.frequencies.size(); ++k) {
      const Frequency<Real>& x = data_.frequencies[k];
      const std::vector<Value> harmonics = angular(k, theta, phi);
      Value sum(0);
      for (int l = l_max(); l >= l_min(x.m); --l)
        sum += harmonics[l] * data_.groups[k].values[(l - l_min(x.m)) * radii().size() + index];
      total += sum * exp(Value(Real(0), Real(-time)) * x.omega);
    }
    detail::require_finite("the sum of the modes", total);
    return total;
  }

  /// The same source in other coordinates or another tetrad. It leaves its chart, if it has one.
  [[nodiscard]] Modes converted(const Frame& to) const { return Modes(detail::converted(data_, to)); }

  /// A sum has the rows of both, in the frame of the first and up to the higher l_max. It has the derivatives and the
  /// estimate that both have.
  friend Modes operator+(const Modes& x, const Modes& y) { return Modes(detail::combined(x.data_, y.data_, false)); }
  friend Modes operator-(const Modes& x, const Modes& y) { return x + -y; }
  friend Modes operator-(const Modes& x) { return Value(-1) * x; }
  friend Modes operator*(const Value& factor, const Modes& x) { return Modes(detail::scaled<Real>(x.data_, factor)); }
  friend Modes operator*(const Modes& x, const Value& factor) { return factor * x; }
  friend Modes operator/(const Modes& x, const Value& divisor) { return Value(Value(1) / divisor) * x; }

  /// This result, followed along r by another. The rest is as for a sum.
  [[nodiscard]] Modes joined(const Modes& next) const { return Modes(detail::combined(data_, next.data_, true)); }

  /// That of the inputs, or null.
  [[nodiscard]] const Chart<Real>* chart() const { return data_.chart.get(); }

  /// As many as Options::derivatives asked for.
  [[nodiscard]] int derivatives() const { return static_cast<int>(data_.derivatives.size()); }

  /// A derivative along r, or along the radial coordinate of the chart.
  [[nodiscard]] Modes derivative(detail::WholeNumber order) const {
    detail::require_range("the derivative of the result, which Options::derivatives limits,", order, 1, derivatives());
    return Modes(data_.of_order(order));
  }

  [[nodiscard]] const detail::ModeData<Real>& data() const { return data_; }

 private:
  template <RealNumber>
  friend class Plan;

  void require_errors() const {
    detail::require(has_errors(), "the result has no estimate of its error: set Options::estimate_error");
  }

  using Group = typename detail::ModeData<Real>::Group;

  [[nodiscard]] const Group& group(int m, const Value& omega) const {
    return data_.groups[data_.frequencies.meant({m, omega}, "result")];
  }
  [[nodiscard]] const Group& group(const LatticePoint& label) const {
    return data_.groups[data_.frequencies.labelled(label, "result")];
  }

  [[nodiscard]] std::span<const Value> row(const Group& x, int l, int m) const {
    detail::require_range("l", l, l_min(m), l_max());
    return std::span(x.values).subspan((l - l_min(m)) * radii().size(), radii().size());
  }

  [[nodiscard]] std::vector<Value> angular(int k, const Real& theta, const Real& phi) const {
    const Frequency<Real>& x = data_.frequencies[k];
    const Value c = Value(kerr().a()) * x.omega;
    if (basis() == Basis::spherical || c == Value(0))
      return spherical_harmonics<Real>(spin_weight(), l_max(), x.m, theta, phi);
    const auto& solved = data_.groups[k].harmonics;
    return solved ? solved->values(theta, phi) : Spheroidal<Real>(spin_weight(), x.m, c, l_max()).values(theta, phi);
  }

  detail::ModeData<Real> data_;
};

}  // namespace teuksep
