// One term of a field: its labels, and the input that gives its radial functions.
#pragma once

#include "teuksep/core/perturbation.hpp"
#include "teuksep/ghp/field.hpp"
#include "teuksep/pipeline/kinds/arrays.hpp"

namespace teuksep {

/// One term f(r) rho^i rhobar^j sY_lm e^(-i omega time) of a field.
template <RealNumber Real>
struct Mode {
  int l = 0;                       ///< the degree of the harmonic
  int m = 0;                       ///< its order
  Complex<Real> omega = {};        ///< left out on a lattice, and in the time domain
  int rho_power = 0;               ///< the power of rho
  int rho_bar_power = 0;           ///< the power of rhobar
  Basis basis = Basis::spherical;  ///< spheroidal puts sS_lm at c = a omega in place of sY_lm
  int time_derivative = 0;         ///< which time derivative f is: of the mode, or at a frequency of its envelope
  /// The c of a spheroidal mode, if it is not a omega. A field of mass mu has a sqrt(omega^2 - mu^2).
  std::optional<Complex<Real>> spheroidicity = {};
  int k = 0, n = 0;  ///< on a lattice, where they give omega
};

namespace detail {

/// What lies above the last l of a field has stand-ins at both parities.
inline constexpr int stand_ins_above = 2;

/// Its harmonics have l from l_first to mode.l, and then come those of its stand-ins.
///
/// A stand-in is no part of the field. It has the size of what was cut off, and only the reruns of the estimate see it.
template <class Real>
struct Term {
  Symbol field;
  Mode<Real> mode;
  std::shared_ptr<const RadialInput<Real>> input;
  int l_first = 0;
  int stand_ins = 0;
  Split<Real> factor = {1, 0};  ///< multiplies the term
  /// If not empty, its coefficients of sY_jm by j, in place of those of the harmonic.
  std::vector<Split<Real>> mixing = {};
  /// For a sum whose terms cancel too finely for stand-ins to show its cut: the last l that each rerun keeps.
  std::array<int, reruns> rerun_l_max = {limits::l, limits::l};

  /// The same input as a stand-in for `count` harmonics from l = first on.
  [[nodiscard]] Term standing_in(int first, int count) const {
    Term term{field, mode, input, first, count};
    term.mode.l = first - 1;
    term.mode.basis = Basis::spherical;
    return term;
  }

  [[nodiscard]] bool only_stands_in() const { return l_first > mode.l; }
  [[nodiscard]] const InputTraits<Real>& traits() const { return input->traits(); }
  [[nodiscard]] const Arrays<Real>* arrays() const { return input->arrays(); }

  [[nodiscard]] std::string label() const {
    return concatenate("the mode l = ", mode.l, ", m = ", mode.m, ", omega = ", mode.omega, " of ", field.name);
  }

  /// Reads it in the frame and on the chart that are asked for, whatever its kind. `given` is the user's frame.
  void read(const Kerr<Real>& kerr, const Frame& given, const Reading<Real>& at, Derivatives<Real>& out) const {
    out.reset(traits().functions, at);
    read_within(*input, traits().range, at, out);
    const bool is_in_any_frame = traits().is_in_any_frame;
    if (is_in_any_frame ? at.chart.chart == nullptr : at.frame == given) return;
    const Frequency<Real> frequency{mode.m, mode.omega};
    for (std::size_t k = 0; k < at.radii.size(); ++k) {
      if (out.is_zero(k)) continue;  // what has underflowed stays zero, where the factor may overflow
      out.multiply(k, is_in_any_frame
                          ? 1 / chart_factor(at.chart, frequency, at.chart.r_power(field.name), at.r(k))
                          : conversion_factor(kerr, given, at.frame, frequency, field.weight.boost(), at.r(k)));
    }
  }
};

/// A field whose terms all have limited ranges is unknown between them, and not zero.
template <class Real>
void require_covered(const std::vector<const Term<Real>*>& terms, std::span<const Real> radii) {
  std::vector<RadialRange<Real>> ranges;
  for (const Term<Real>* term : terms) {
    if (term->only_stands_in()) continue;
    if (term->traits().range.is_whole()) return;
    if (std::count(ranges.begin(), ranges.end(), term->traits().range) == 0) ranges.push_back(term->traits().range);
  }
  if (ranges.empty()) return;
  for (const Real& r : radii)
    require(std::any_of(ranges.begin(), ranges.end(), [&](const RadialRange<Real>& x) { return x.holds(r); }),
            terms[0]->field.name, " is unknown at r = ", r, ", which must lie in the range of one of its modes");
}

}  // namespace detail

}  // namespace teuksep
