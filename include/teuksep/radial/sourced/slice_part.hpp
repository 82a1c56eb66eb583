// One piece of the slice with its solutions for every mode, and the measure of whether it is resolved.
#pragma once

#include "teuksep/core/perturbation.hpp"
#include "teuksep/radial/sourced/slice_source.hpp"

namespace teuksep::detail {

/// The error comes from a solution with this many coefficients fewer.
inline constexpr int spare_terms = 5;

template <class Real>
struct SlicePart {
  using Z = Split<Real>;

  struct Solutions {
    PieceSolutions<Real> fine;    // for the source, and for its error
    PieceSolutions<Real> coarse;  // with fewer coefficients, and with its data moved by their errors
  };

  SlicePiece<Real> piece;
  std::vector<Solutions> whole = {};        // by mode
  std::vector<Solutions> outgoing = {};     // the same without the ingoing wave, if the piece is too long to hold that
  std::vector<Real> source_tails = {};      // by mode: what lies above the noise
  std::vector<Real> missed_responses = {};  // by mode: about how far f would move for what only the probes have seen
  SourceSizes<Real> sizes = {};
  Real excess = 0;    // the worst tail over what is allowed
  double growth = 0;  // of the source of f as a power of r, at its last nodes that have digits; 0 if it is harmless
  bool is_new = true;
  int stalls = 0;          // how many splits in a row have helped neither half
  Real parent_excess = 0;  // in the inner half of a piece that has just been split

  /// Solves every mode, given the source at the nodes. `label` tells this piece from the others.
  void solve(const std::vector<SliceMode<Real>>& modes, const ChebyshevNodes<Real>& nodes,
             const SliceSamples<Real>& source, const SliceSamples<Real>& probes, std::int64_t label) {
    const int points = nodes.count();
    sizes = source.sizes;
    for (std::size_t n = 0; n < modes.size(); ++n) {
      const RadialEquation<Real>& equation = modes[n].equation;
      const std::vector<Z>& values = source.values[n];
      std::vector<Z> noises = source.errors[modes[n].group];
      for (int k = 0; k < points; ++k) noises[k] = noises[k] * noise<Real>(1, {k, label});
      if (const double own = power_of_r(source.radii.data(), values, noises); own > (equation.is_static() ? 0.1 : 0.9))
        growth = std::max(growth, own);
      const ChebyshevSeries<Real> series = nodes.interpolate(values);
      const ChebyshevSeries<Real> error = nodes.interpolate(noises);
      const Real missed = misfit(probes, n, modes[n].group, series, error);
      source_tails.push_back(
          missed + std::max<Real>(0, chebyshev_size(series, spare_terms) - 2 * chebyshev_size(error, spare_terms)));
      missed_responses.push_back(missed > 0 ? Real(missed / stiffness(equation)) : Real(0));
      const bool is_end = piece.reaches_infinity() || piece.inner == equation.kerr.outer_horizon();
      whole.push_back(solutions(equation, is_end ? 1 : 2, series, error, missed, label));
      const bool is_long =
          !is_end && piece.direction > 0 && sqrt(equation.omega.norm()) * (piece.outer - piece.inner) > 2 * points;
      outgoing.push_back(is_long ? solutions(equation, 1, series, error, missed, label) : Solutions{});
    }
  }

  [[nodiscard]] Solutions solutions(RadialEquation<Real> equation, int free, ChebyshevSeries<Real> series,
                                    const ChebyshevSeries<Real>& error, const Real& missed, std::int64_t label) const {
    const int points = static_cast<int>(series.size());
    PieceSolutions<Real> fine = PieceSolver<Real>(equation, piece, points, free, {series, error}).solutions();
    // What the source holds beyond the series has been folded onto all its coefficients.
    const Real aliased = chebyshev_size(series, spare_terms) / (2 * spare_terms);
    for (int k = 0; k < points; ++k) series[k] += noise<Real>(aliased, {k, label});
    series[0] += Z{missed};
    equation.omega += equation.omega.times(epsilon<Real>());
    // Next to the horizon P is rounded as a whole, however small omega is.
    if (piece.direction < 0 && !equation.is_static()) equation.omega.im += epsilon<Real>() / equation.kerr.mass();
    equation.lambda += equation.lambda.times(epsilon<Real>());
    return {std::move(fine), PieceSolver<Real>(equation, piece, points - spare_terms, free, {series}).solutions()};
  }

  /// How far the source lies from its series at any probe, beyond what the tail and the noise explain.
  [[nodiscard]] Real misfit(const SliceSamples<Real>& probes, std::size_t mode, int group,
                            const ChebyshevSeries<Real>& series, const ChebyshevSeries<Real>& error) const {
    const Real explained = 8 * chebyshev_size(series, spare_terms) + 2 * chebyshev_size(error);
    const auto size = [](const Z& z) -> Real { return abs(z.re) + abs(z.im); };
    Real worst = 0;
    for (auto r = std::upper_bound(probes.radii.begin(), probes.radii.end(), piece.inner);
         r != probes.radii.end() && *r < piece.outer; ++r) {
      const std::size_t k = r - probes.radii.begin();
      const Z difference = probes.values[mode][k] - chebyshev_value(series, piece.coordinate(*r));
      worst = std::max<Real>(worst, size(difference) - explained - 4 * size(probes.errors[group][k]));
    }
    return worst;
  }

  /// About the source that a change of f by 1 needs.
  [[nodiscard]] Real stiffness(const RadialEquation<Real>& equation) const {
    Real sum = 0;
    for (const std::array<Z, 5>& factor : slice_equation(equation, piece)) sum += abs(join(factor[0]));
    return sum;
  }

  static double power_of_r(const Real* radii, const std::vector<Z>& values, const std::vector<Z>& noises) {
    const int points = static_cast<int>(values.size());
    using std::log;
    const auto has_digits = [&](int k) { return size_of_number(values[k]) > 100 * size_of_number(noises[k]); };
    for (int k = points - 1; k > points / 2; --k)
      if (has_digits(k) && has_digits(k - 1))
        return static_cast<double>(log(Real(abs(join(values[k])) / abs(join(values[k - 1])))) /
                                   log(Real(radii[k] / radii[k - 1])));
    return -1;
  }
};

/// The length over which a homogeneous solution changes, in units of t.
template <class Real>
Real slope_weight(const RadialEquation<Real>& outgoing, const SlicePiece<Real>& piece) {
  const Real r = 1 / piece.centre();
  const double rate = outgoing.rate((piece.direction < 0 ? outgoing.reversed() : outgoing).at({r}));
  return -1 / ((rate * r + 1) * r * piece.half());
}

/// Above 1 if a piece has too long a tail, if its rounding hides a much smaller value at either end, if it leaks, or if
/// it misses a feature of the source.
template <class Real>
Real piece_excess(const SliceMode<Real>& mode, std::size_t k, const PieceFunction<Real>& noise, const Real& source_tail,
                  const Real& missed_response, const Real& target) {
  const PieceFunction<Real>& f = mode.values[k];
  const Real lever = slope_weight(mode.equation, mode.pieces[k]);
  const auto size = [&](const PieceFunction<Real>& x, std::size_t last) -> Real {
    return chebyshev_size(x[0], last) + lever * chebyshev_size(x[1], last);
  };
  const auto at = [&](const PieceFunction<Real>& x, const Real& t) -> Real {
    return Real(abs(join(chebyshev_value(x[0], t)))) + lever * Real(abs(join(chebyshev_value(x[1], t))));
  };
  Real floor = std::numeric_limits<Real>::min() / target;
  // A static solution is a power of r far away, which no piece resolves against its own size.
  if (mode.equation.is_static() && mode.pieces[k].reaches_infinity()) floor += target * mode.largest(mode.values);
  const Real least = std::min<Real>(target * at(f, -1) + at(noise, -1), target * at(f, 1) + at(noise, 1));
  // At s < 0, what is left unresolved far away leaks into an ingoing wave, which gains (omega r)^(-2s) on its way in.
  const Real turns = sqrt(mode.equation.omega.norm()) / mode.pieces[k].centre();
  const Real leak = mode.equation.s < 0 && turns > 1
                        ? Real(source_tail * mode.pieces[k].half() / -mode.pieces[k].centre() *
                               integer_power(turns, -2 * mode.equation.s - 1))
                        : Real(0);
  return std::max<Real>(
      {(size(f, spare_terms) + missed_response) / (target * size(f, -1) + size(noise, spare_terms) + floor),
       epsilon<Real>() * size(f, -1) / (4 * least + floor), leak / (target * size(f, -1) + at(noise, 1) + floor)});
}

}  // namespace teuksep::detail
