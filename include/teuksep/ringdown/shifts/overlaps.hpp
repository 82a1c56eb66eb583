// Integrals over all space of expressions that are linear in a quasinormal mode and in its dual,
//     Delta^s R(r) sS(theta) e^(i omega t - i m phi),
// divided by the norm N. The integral over r is the finite part.
#pragma once

#include "teuksep/ringdown/shifts/continued_inputs.hpp"
#include "teuksep/ringdown/shifts/options.hpp"

namespace teuksep::detail {

/// What a symbol stands for: R or the dual's Delta^s R, with an own spin weight for each factor.
struct ModeSymbol {
  int wave;  ///< 1 for the mode, -1 for its dual
  int radial_spin, angular_spin;
  int sign = 1;
};

/// The integrands, per dr and solid angle. N is that of the spin weight s.
struct Integrands {
  int s;
  std::map<Symbol, ModeSymbol> modes;
  std::vector<Graph> roots = {};
};

template <class Real>
struct Overlaps {
  std::vector<Complex<Real>> values;
  ShiftQuality quality;  ///< its errors hold for each value
  double terms = 0;      ///< the largest sum of the sizes of terms
};

/// Computes in Real. The series of the other inputs are held in Work.
template <class Real, class Work>
class OverlapSums {
  using Z = Split<Real>;
  using Series = typename Separated<Real>::Series;

 public:
  OverlapSums(const QuasinormalMode<Real>& mode, const Integrands& integrands, const SeriesProgram& program,
              const StationarySymbols<Work>& others, const ShiftOptions& options)
      : mode_(mode), integrands_(integrands), evaluator_(program), others_(others), options_(options) {}

  /// `refinement` multiplies the number of angles.
  [[nodiscard]] Overlaps<Work> run(int refinement) const {
    const bool is_exact =
        std::all_of(others_.begin(), others_.end(), [](const auto& x) { return x.second.is_exact(); });
    const int turns = is_exact ? 2 : 3;
    const int count = refinement * angles();
    const Sums first = sums(Way::first, Fit::best, count, {0, turns});
    const int fewer = count - 1 - count / 10;
    const Sums second = sums(Way::second, Fit::best, fewer, {1, turns});
    const Sums other = is_exact ? second : sums(Way::second, Fit::other, fewer, {2, turns});
    Overlaps<Work> result;
    ShiftQuality& quality = result.quality;
    double& terms = result.terms;
    for (std::size_t n = 0; n < first.values.size(); ++n) {
      const SizedSum<Real>& x = first.values[n];
      result.values.push_back(join(rounded_to<Work>(x.value)));
      terms = std::max(terms, x.size);
      quality.size = std::max(quality.size, static_cast<double>(abs(join(x.value))));
      quality.error = std::max(quality.error, static_cast<double>(error_of(x, second.values[n], first.shared_error)));
      quality.input_error =
          std::max(quality.input_error,
                   safety_factor * static_cast<double>(abs(join(second.values[n].value - other.values[n].value))));
    }
    require<NotConverged>(std::isfinite(terms), "the source must be finite at complex radii, but is not");
    quality.set_negligible(terms, first.cancellation);
    return result;
  }

 private:
  struct Sums {
    std::vector<SizedSum<Real>> values;
    double cancellation;  ///< in N
    double shared_error;
  };

  /// rho has its poles at cos(theta) = +-i r / a, and |r| is at least M on the contour.
  [[nodiscard]] int angles() const {
    int l_max = 0;
    for (const auto& x : others_) l_max = std::max(l_max, x.second.l_max());
    const double rate = std::asinh(1 / std::abs(static_cast<double>(Real(mode_.kerr().a() / mode_.kerr().mass()))));
    return mode_.l() + 4 + l_max / 4 + static_cast<int>((10 - log_epsilon<Real>()) / (2 * rate));
  }

  [[nodiscard]] RadialEquation<Real> equation(int s) const {
    return s == mode_.spin_weight() ? equation_of(mode_) : opposite_spin(equation_of(mode_));
  }

  /// (-s)S(theta) is sS(pi - theta), up to a sign.
  [[nodiscard]] std::vector<Complex<Real>> mixing(int s) const {
    std::vector<Complex<Real>> b = mixing_;
    for (int j = 0; j < std::ssize(b) && s != mode_.spin_weight(); ++j) b[j] *= Real(parity(j + mode_.l()));
    return b;
  }

  [[nodiscard]] Separated<Real> separated(const ModeSymbol& x, const SeriesGrid<Real>& grid,
                                          const ModeContour<Real>& contour) const {
    const RadialEquation<Real> own = equation(x.radial_spin);
    const auto radial = [&grid, own, x, states = contour.solution(own).states](std::size_t k, int order) {
      const auto c = own.at(grid.radii[k]);
      const auto& [g, slope] = states[k];
      if (x.wave > 0) return Series{own.series(c, Z{1}, g, slope, order + 1)};
      // The weight holds the value of e^(2i (omega r* - m r#)), but not its derivatives.
      const Z scale = split<Real>(integer_power(join(c.delta[0]), own.s));
      const Z turned = slope + g * (c.p[0] - c.delta[1]) * c.delta[0].inverse();
      return Series{own.series(own.reversed().at(grid.radii[k]), Z{1}, scale * g, scale * turned, order + 1)};
    };
    const auto angular = [&grid, x, b = mixing(x.angular_spin)](std::size_t j, int order) {
      const int l_max = static_cast<int>(b.size()) - 1;
      const std::vector<std::vector<Real>> y = harmonic_series(x.angular_spin, grid.m, l_max, grid.angles[j], order);
      std::vector<Z> sum(order + 1);
      for (int l = l_max; l >= 0; --l)
        for (int n = 0; n <= order; ++n) sum[n].add_product(Real(x.sign * y[l][n]), split<Real>(b[l]));
      return Series{sum};
    };
    return {radial, angular};
  }

  /// `turn` is the number of this sum, and that of all.
  [[nodiscard]] Sums sums(Way way, Fit fit, int angles, const std::array<int, 2>& turn) const {
    const ModeOnContour<Real> own(equation(integrands_.s), mode_.l(), mixing(integrands_.s), shape_, way);
    const std::vector<GaussNode<Real>> nodes = gauss_nodes<Real>(angles);
    SeriesGrid<Real> grid{mode_.kerr(), own.contour.radii(), {}, {}, mode_.m(), split<Real>(mode_.omega())};
    for (const GaussNode<Real>& node : nodes) grid.angles.push_back(node.theta());
    set_symbols(grid, others_, fit);
    for (const auto& [symbol, x] : integrands_.modes) grid.symbols[symbol] = separated(x, grid, own.contour);
    const auto progress = [&](std::size_t done, std::size_t total) {
      return !options_.progress || options_.progress(100 * turn[0] + 100 * done / total, 100 * turn[1]);
    };
    const Z over_norm = own.norm.value.inverse();
    Sums result{{}, own.norm.size * size_of_number(over_norm), own.shared_error};
    for (const std::vector<std::vector<Z>>& values : evaluator_.run(grid, options_.threads, progress)) {
      SizedSum<Real>& sum = result.values.emplace_back();
      for (std::size_t k = 0; k < values.size(); ++k) {
        const Z weight = own.contour.weights()[k] * over_norm;
        for (int j = 0; j < angles; ++j) sum.add(weight * values[k][j].times(nodes[j].weight));
      }
    }
    return result;
  }

  QuasinormalMode<Real> mode_;
  std::vector<Complex<Real>> mixing_ = mixing_of(mode_);
  const Integrands& integrands_;
  PathShape shape_ = shape_for(equation(integrands_.s), mode_.l());
  SeriesEvaluator<Real> evaluator_;
  const StationarySymbols<Work>& others_;
  const ShiftOptions& options_;
};

/// In Real if that meets the tolerance, and else in more digits, and then with more angles while that helps.
template <class Real>
Overlaps<WorkingType<Real>> find_overlaps(const QuasinormalMode<Real>& mode, const Integrands& integrands,
                                          const Inputs<Real>& inputs, StationarySymbols<WorkingType<Real>>& others,
                                          const ShiftOptions& options) {
  using Work = WorkingType<Real>;
  require_valid(options);
  std::map<Symbol, int> waves;
  for (const auto& [symbol, x] : integrands.modes) waves[symbol] = x.wave;
  const SeriesProgram program(integrands.roots, waves);
  for (const SeriesProgram::Value& x : program.results)
    require(x.weight.is_zero() || x.wave == 0, "the source must be linear in the mode");
  continue_inputs(program, waves, mode.kerr(), inputs, others);
  Overlaps<Work> result = OverlapSums<Real, Work>(mode, integrands, program, others, options).run(1);
  if (result.quality.is_settled(options)) return result;
  const OverlapSums<Work, Work> wide(in_precision<Work>(mode), integrands, program, others, options);
  if constexpr (!std::same_as<Real, Work>) result = wide.run(1);
  // A source that cancels at each point leaves only rounding, which is far larger in double.
  if (result.quality.error > 1e-6 * result.terms &&
      OverlapSums<double, Work>(in_precision<double>(mode), integrands, program, others, options).run(1).terms >
          1e6 * result.terms)
    return {std::vector<Complex<Work>>(result.values.size()), {.error = result.terms, .negligible = result.terms}};
  for (int refinement = 2; refinement <= 8 && !result.quality.is_settled(options); refinement *= 2) {
    const double before = result.quality.error;
    result = wide.run(refinement);
    if (!(result.quality.error < before / 2)) break;
  }
  return result;
}

inline constexpr const char* source_advice =
    "The other inputs must be series in 1 / r that converge quickly. A high overtone needs more of their digits, and a "
    "wider Real";

/// d omega / d epsilon = <F> / N, where (R_s + Theta_s) Psi = epsilon F[Psi].
template <class Real>
Estimate<Real> find_source_shift(const QuasinormalMode<Real>& mode, const Graph& source, const Symbol& field,
                                 const Inputs<Real>& inputs, const ShiftOptions& options) {
  using Work = WorkingType<Real>;
  const int s = mode.spin_weight();
  const Weight weight{2 * s, 0};
  require(field.weight == weight && source->weight == weight, "the field ", field.name, " has the weight ",
          field.weight, " and the source ", source->weight, ", but a mode of spin weight ", s, " needs ", weight,
          " for both");
  const int degree = graph::degree_in(source, {field});
  require(source->is_zero() || degree == 1, "the source must be linear in ", field.name, ", but has the degree ",
          degree);
  require(!fields_of(source).contains(field.conjugated()), "the source must not hold the conjugate of ", field.name,
          ", which has another frequency. For gravity and Maxwell fields, branch_shifts couples the two");
  const Symbol dual = make_symbol(Symbol::Role::field, "<dual>", -1 * weight);
  const Integrands integrands{s, {{field, {1, s, s}}, {dual, {-1, s, s}}}, {graph::times(graph::symbol(dual), source)}};
  StationarySymbols<Work> others;
  const Overlaps<Work> x = find_overlaps(mode, integrands, inputs, others, options);
  x.quality.judge(source_advice, options);
  return rounded_to<Real>(Estimate<Work>{x.values[0], x.quality.error + x.quality.input_error});
}

}  // namespace teuksep::detail
