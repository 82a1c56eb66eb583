// Sums a PunctureExpansion at a pack of points, on series that carry its derivatives. With S_d and W_d the parts of
// degree d, the orders of 1 / sqrt(S) are
//     R_0 = S_2^(-1/2),       R_k = sum over j from 1 to k of (j / 2 - k) S_(j + 2) R_(k - j) / (k S_2),
// and the puncture is the sum of W_j R_k over j + k < order.
#pragma once

#include <array>
#include <set>
#include <vector>

#include "teuksep/core/pack.hpp"
#include "teuksep/self_force/puncture/expansion.hpp"

namespace teuksep::detail {

/// The terms of an expansion that are not zero, by their monomials: [power of t][of y2][of y3][of y1].
template <class Real>
struct PunctureTerms {
  struct Term {
    int sum;  ///< S_d has the number d - 2, and W_d of a component follows at (component + 1) order + d
    Real coefficient;
  };
  template <class T>
  using Four = std::vector<std::vector<std::vector<std::vector<T>>>>;

  explicit PunctureTerms(PunctureExpansion<Real> given) : expansion(std::move(given)) {
    add(expansion.s, -2);
    for (int k = 0; k < std::ssize(expansion.w); ++k) add(expansion.w[k], (k + 1) * expansion.order);
  }

  PunctureExpansion<Real> expansion;
  Four<std::vector<Term>> terms;
  std::set<std::size_t> used_sums;

 private:
  void add(const Polynomial<Real>& x, int first) {
    const auto at = [](auto& list, int k) -> auto& {
      if (std::ssize(list) <= k) list.resize(k + 1);
      return list[k];
    };
    for (int k = 0; k < x.size(); ++k) {
      const Monomials::Powers& n = x.monomials()[k];
      if (x[k] == 0 || n[0] > PunctureExpansion<Real>::time_derivatives) continue;
      at(at(at(at(terms, n[0]), n[2]), n[3]), n[1]).push_back({first + n[1] + n[2] + n[3], x[k]});
      used_sums.insert(first + n[1] + n[2] + n[3]);
    }
  }
};

/// For one thread. All that a scalar needs is kept from one pack to the next, since allocating it would take as long as
/// the arithmetic.
template <class Real, int = vector_bytes>
class PunctureEvaluator {
  using Series = Polynomial<Pack<Real>>;
  using Vector = SeriesVector<Pack<Real>>;

 public:
  /// t, r and theta are the variables 0 to 2. `turn` is how phi changes from a point, or phi - Omega t for a steady
  /// puncture, which has no t.
  PunctureEvaluator(const PunctureTerms<Real>& terms, const Series& turn)
      : terms_(terms),
        x_(terms.expansion),
        zero_(turn.monomials()),
        t_(variable(0)),
        rise_(variable(2)),
        turn_(turn),
        kappa_(at_time(x_.kappa)),
        y_{variable(1) - at_time(x_.chart.radius), zero_, zero_},
        sums_((x_.w.size() + 1) * x_.order, zero_),
        roots_(x_.order, zero_),
        field_(x_.w.size(), zero_) {
    for (Series* x : {&sine_, &cosine_, &chord_, &spare_}) *x = zero_;
    monomials_.fill(zero_);
    for (int j = 0; j < 3 && !x_.is_steady; ++j)
      for (int k = 0; k < 3; ++k) drift_[k][j] = at_time(x_.chart.turned[j][k].plus(j == k ? -1.0 : 0.0));
  }

  /// The scalar, or the Boyer-Lindquist components of h, at offsets from the particle. They last until the next call.
  const std::vector<Series>& operator()(const Pack<Real>& r, const Pack<Real>& theta, const Pack<Real>& phi) {
    y_[0][0] = r;
    set_direction(theta, phi);
    sum_parts();
    spare_.set_product(kappa_, chord_);
    sums_[0].add_product(spare_, chord_);
    combine_parts();
    if (field_.size() > 1) leave_chart();
    return field_;
  }

  /// Of theta at the last points.
  [[nodiscard]] const Pack<Real>& sine() const { return sine_[0]; }
  [[nodiscard]] const Pack<Real>& cosine() const { return cosine_[0]; }

 private:
  /// The sine of an angle, and 1 less its cosine, by the rules for a sum.
  class Angle {
   public:
    explicit Angle(const Series& change)
        : sine(change),
          chord(change),
          of_change_(sine_and_cosine<Pack<Real>>(change, Pack<Real>{}, broadcast<Real>(1))) {}

    void set(const Pack<Real>& value) {
      Pack<Real> half_sine;
      Pack<Real> half_cosine;
      for (int lane = 0; lane < Lanes<Real>::width; ++lane) {
        const Real half = Lanes<Real>::get(value, lane) / 2;
        Lanes<Real>::set(half_sine, lane, sin(half));
        Lanes<Real>::set(half_cosine, lane, cos(half));
      }
      const Pack<Real> own_sine = 2.0 * half_sine * half_cosine;
      const Pack<Real> own_chord = 2.0 * half_sine * half_sine;
      sine.set_sum(Pack<Real>(1.0 - own_chord), of_change_[0], own_sine, of_change_[1]);
      chord.set_sum(own_sine, of_change_[0], Pack<Real>(own_chord - 1.0), of_change_[1]);
      chord[0] = own_chord;
    }

    Series sine, chord;

   private:
    std::array<Series, 2> of_change_;
  };

  [[nodiscard]] Series variable(int k) const {
    return Series::in_one_variable(zero_.monomials(), k, {Pack<Real>{}, broadcast<Real>(1)});
  }

  [[nodiscard]] Series at_time(const Polynomial<Real>& f) const {
    std::vector<Pack<Real>> coefficients;
    coefficients.reserve(f.size());
    for (int k = 0; k < f.size(); ++k) coefficients.push_back(broadcast(f[k]));
    return Series::in_one_variable(zero_.monomials(), 0, coefficients);
  }

  /// y2, y3 and 1 - n . n0, with no cancellation next to the particle.
  void set_direction(const Pack<Real>& theta, const Pack<Real>& phi) {
    const Real& sine = x_.state.sine;
    const Real& cosine = x_.state.cosine;
    rise_.set(theta);
    turn_.set(phi);
    sine_.set_sum(cosine, rise_.sine, Real(-sine), rise_.chord), sine_[0] += sine;
    cosine_.set_sum(Real(-sine), rise_.sine, Real(-cosine), rise_.chord), cosine_[0] += cosine;
    spare_.set_product(sine_, turn_.chord);
    y_[1].set_sum(1.0, rise_.sine, Real(-cosine), spare_);
    y_[2].set_product(sine_, turn_.sine);
    chord_.set_sum(1.0, rise_.chord, sine, spare_);
    if (x_.is_steady) return;
    const Vector n{y_[1], y_[2], chord_.times(-1.0).plus(Real(1))};
    y_[1] += dot(drift_[0], n), y_[2] += dot(drift_[1], n), chord_ -= dot(drift_[2], n);
  }

  /// Walks through the monomials, and keeps one for each variable.
  void sum_parts() {
    for (Series& sum : sums_) sum.clear();
    const auto step = [&](int level, std::size_t power, const Series& factor) {
      if (power == 0) {
        monomials_[level] = monomials_[level - 1];
      } else if (level == 4 && x_.is_steady) {
        monomials_[level].multiply_by_variable(1, factor[0]);
      } else {
        spare_.set_product(factor, monomials_[level]);
        std::swap(spare_, monomials_[level]);
      }
    };
    monomials_[0][0] = broadcast<Real>(1);
    for (std::size_t n = 0; n < terms_.terms.size(); ++n) {
      step(1, n, t_);
      for (std::size_t j = 0; j < terms_.terms[n].size(); ++j) {
        step(2, j, y_[1]);
        for (std::size_t k = 0; k < terms_.terms[n][j].size(); ++k) {
          step(3, k, y_[2]);
          for (std::size_t i = 0; i < terms_.terms[n][j][k].size(); ++i) {
            step(4, i, y_[0]);
            for (const auto& term : terms_.terms[n][j][k][i]) sums_[term.sum].add(term.coefficient, monomials_[4]);
          }
        }
      }
    }
  }

  void combine_parts() {
    roots_[0] = half_power<Pack<Real>>(sums_[0], -1, 1.0 / Lanes<Real>::root(sums_[0][0]));
    Series& inverse = monomials_[3];
    Series& sum = monomials_[4];
    inverse.set_product(roots_[0], roots_[0]);
    for (int k = 1; k < x_.order; ++k) {
      sum.clear();
      for (int j = 1; j <= k; ++j) {
        spare_.set_product(sums_[j], roots_[k - j]);
        sum.add(Real(Real(j - 2 * k) / (2 * k)), spare_);
      }
      roots_[k].set_product(inverse, sum);
    }
    for (int k = 1; k < x_.order; ++k) roots_[k] += roots_[k - 1];
    for (std::size_t component = 0; component < field_.size(); ++component) {
      field_[component].clear();
      for (int j = x_.order - 1; j >= 0; --j)
        if (const std::size_t part = (component + 1) * x_.order + j; terms_.used_sums.contains(part))
          field_[component].add_product(sums_[part], roots_[x_.order - 1 - j]);
    }
  }

  /// Contracts with the differentials of (t, y).
  void leave_chart() {
    const Real& sine = x_.state.sine;
    const Real& cosine = x_.state.cosine;
    const Series level = cosine_ - cosine_ * turn_.chord;
    const Series side = sine_ * turn_.sine;
    std::array<Vector, 2> tangents{
        {{level.times(cosine) + sine_.times(sine), cosine_ * turn_.sine, level.times(sine) - sine_.times(cosine)},
         {side.times(Real(-cosine)), sine_ - sine_ * turn_.chord, side.times(Real(-sine))}}};
    for (int k = 0; k < 2 && !x_.is_steady; ++k)
      tangents[k] = {tangents[k][0] + dot(drift_[0], tangents[k]), tangents[k][1] + dot(drift_[1], tangents[k]), zero_};
    const Series along = chord_.times(-1.0).plus(Real(1));
    // The t and r of the chart are those of Boyer and Lindquist, and the rest is added to them.
    std::vector<Slope> slopes{{0, 3, along * at_time(x_.chart.spin[0])},
                              {2, 2, tangents[0][0]},
                              {2, 3, tangents[0][1]},
                              {3, 2, tangents[1][0]},
                              {3, 3, tangents[1][1]}};
    if (!x_.is_steady) {
      slopes.push_back({0, 1, at_time(x_.chart.radial_velocity).times(-1.0)});
      slopes.push_back({0, 2, (along * at_time(x_.chart.spin[1])).times(-1.0)});
    }
    once_.resize(16);
    for (int a = 0; a < 4; ++a) {
      for (int k = 0; k < 4; ++k) {
        once_[4 * a + k] = a < 2 ? field_[symmetric_index(a, k)] : zero_;
        for (const Slope& x : slopes)
          if (x.along == a) once_[4 * a + k].add_product(x.value, field_[symmetric_index(x.of, k)]);
      }
    }
    for (int a = 0; a < 4; ++a) {
      for (int b = a; b < 4; ++b) {
        Series& sum = field_[symmetric_index(a, b)] = b < 2 ? once_[4 * a + b] : zero_;
        for (const Slope& x : slopes)
          if (x.along == b) sum.add_product(x.value, once_[4 * a + x.of]);
      }
    }
  }

  /// Of a coordinate of the chart, along one of Boyer and Lindquist.
  struct Slope {
    int along, of;
    Series value;
  };

  const PunctureTerms<Real>& terms_;
  const PunctureExpansion<Real>& x_;
  Series zero_, t_;
  Angle rise_, turn_;  // the offsets of theta and phi
  Series kappa_;
  std::array<Vector, 3> drift_;  // takes a vector in the frame of the instant to what it gains by the time t
  Vector y_;
  Series sine_, cosine_, chord_, spare_;
  std::vector<Series> sums_, roots_, field_, once_;
  std::array<Series, 5> monomials_;  // 1, and the running ones of t, y2, y3 and y1
};

}  // namespace teuksep::detail
