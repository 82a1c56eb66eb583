// The radial and angular parts of chi, as orbits/coupling.hpp defines it, along an orbit.
#pragma once

#include "teuksep/orbits/path.hpp"
#include "teuksep/radial/homogeneous/guarded.hpp"
#include "teuksep/radial/homogeneous/null_frames.hpp"
#include "teuksep/spheroidal/harmonic.hpp"

namespace teuksep::detail {

/// R_in and R_up between two radii, each over a power of two.
template <class Real>
class RadialPair {
  using Z = Split<Real>;

 public:
  RadialPair(const RadialEquation<Real>& equation, int l, const Real& least, const Real& most)
      : equation_(equation),
        ingoing_(equation.reversed()),
        in_(ingoing_, static_cast<double>(most)),
        up_(equation, {l, equation.omega.re < 0 ? -1 : 1, static_cast<double>(most) * (1 + 1e-15),
                       static_cast<double>(least) * (1 - 1e-14)}) {
    exponents = {in_.at(most, 1).exponent, up_.at(least, 1).exponent};
    const LocalSolution<Real> in = in_.at(most, 2);
    const LocalSolution<Real> up = up_.at(most, 2);
    const Z cross = in.coefficients[0] * up.coefficients[1] - in.coefficients[1] * up.coefficients[0];
    const Z last = shift(most) * in.coefficients[0] * up.coefficients[0];
    wronskian = cross.times(equation.kerr.delta(most)) + last;
    wronskian_exponent = in.exponent + up.exponent;
    wronskian_error = (in.error + up.error) * std::max(1.0, size_of_number(last) / size_of_number(wronskian));
  }

  /// Whether R_in is infinite in its usual normalisation, so that its factor is zero.
  [[nodiscard]] bool has_pole() const { return !equation_.is_static() && horizon_power(ingoing_) > 0; }

  std::array<int, 2> exponents;
  Z wronskian;  ///< without the phase of R_in on the horizon
  int wronskian_exponent;
  double wronskian_error;  ///< in units of epsilon

  /// Writes the r-derivatives of chi in outgoing coordinates for R_in, and then for R_up, given omega r* - m r#.
  /// Both are multiplied by e^(-i (omega r* - m r#)). Returns their relative error in units of epsilon.
  double at(const Real& r, const Real& null_phase, int order, Z* out) const {
    const Real delta = equation_.kerr.delta(r);
    const Z turn{cos(null_phase), sin(null_phase)};
    const typename RadialEquation<Real>::Coefficients x = ingoing_.at({r});
    double error = 0;
    for (int side = 0; side < 2; ++side, out += order + 1) {
      const LocalSolution<Real> g = side == 0 ? in_.at(r, 2) : up_.at(r, 2);
      const Z scale = (side == 0 ? turn.conjugate() : turn.times(integer_power(delta, equation_.s)))
                          .times(Real(ldexp(Real(1), g.exponent - exponents[side])));
      out[0] = g.coefficients[0] * scale;
      if (order > 0)
        out[1] = (side == 0 ? g.coefficients[1]
                            : g.coefficients[1] + (shift(r) * g.coefficients[0]).times(Real(1 / delta))) *
                 scale;
      if (order > 1) out[2] = -(x.p[0] * out[1] + x.q[0] * out[0]).times(Real(1 / delta));
      for (int k = 1; k + 2 <= order; ++k) {
        const typename RadialEquation<Real>::Coefficients higher = ingoing_.at({r}, k);
        out[k + 2] =
            -(higher.p[0] * out[k + 1] + higher.q[0] * out[k] + ingoing_.drive(k) * out[k - 1]).times(Real(1 / delta));
      }
      error = std::max(error, g.error);
    }
    return error;
  }

 private:
  /// s Delta' + 2 i K.
  [[nodiscard]] Z shift(const Real& r) const {
    const Real& a = equation_.kerr.a();
    return {2 * equation_.s * (r - equation_.kerr.mass()),
            2 * ((r * r + a * a) * equation_.omega.re - a * equation_.m)};
  }

  RadialEquation<Real> equation_, ingoing_;
  Guarded<Real, HorizonSolution> in_;
  Guarded<Real, FarSolution> up_;
};

/// conj(sS_lm) after words of ladder operators, at phi = 0 and a real c.
template <class Real>
class AngularPart {
 public:
  AngularPart(int s, int m, const Eigenpair<Real>& harmonic, const std::vector<std::array<int, 2>>& ladders)
      : rows_(harmonic.rows), values_(harmonic.rows.last + 1) {
    for (const std::array<int, 2>& word : ladders) {
      const int spin = -s + word[0] + word[1];
      const int number = static_cast<int>(
          std::find_if(spins_.begin(), spins_.end(), [&](const Spin& x) { return x.spin == spin; }) - spins_.begin());
      if (number == std::ssize(spins_)) spins_.push_back({spin, {spin, -m, rows_.last}, {}});
      spins_[number].words.push_back(weights_.size());
      std::vector<Real>& weights = weights_.emplace_back();
      for (int j = rows_.first; j <= rows_.last; ++j)
        weights.push_back(parity(s + m) * harmonic.vector[j - rows_.first].re *
                          ladder_word<Real>(-s, word[0], word[1], j));
    }
  }

  /// Writes one value for each word.
  void at(const Real& cos, const Real& sin, Real* out) {
    const Real larger = sqrt(Real((1 + abs(cos)) / 2));
    const Real smaller = sin / (2 * larger);
    for (const Spin& x : spins_) {
      x.recurrence.evaluate(cos > 0 ? smaller : larger, cos > 0 ? larger : smaller, values_.data());
      for (const std::size_t word : x.words) {
        Real sum = 0;
        for (int j = rows_.last; j >= rows_.first; --j) sum += weights_[word][j - rows_.first] * values_[j];
        out[word] = sum;
      }
    }
  }

 private:
  struct Spin {
    int spin;
    HarmonicRecurrence<Real> recurrence;
    std::vector<std::size_t> words;
  };

  RowRange rows_;
  std::vector<Spin> spins_;
  std::vector<std::vector<Real>> weights_;  // by word and row
  std::vector<Real> values_;
};

}  // namespace teuksep::detail
