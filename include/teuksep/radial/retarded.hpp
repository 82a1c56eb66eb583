// The retarded solution of the master equation, R_s Psi_lm = f_lm: no wave comes in from the horizon or from infinity.
// See docs/sourced.md.
#pragma once

#include "teuksep/pipeline/pointwise/pointwise.hpp"
#include "teuksep/radial/as_inputs.hpp"
#include "teuksep/radial/fluxes.hpp"
#include "teuksep/radial/sourced/grid_source.hpp"
#include "teuksep/radial/sourced/refinement.hpp"
#include "teuksep/radial/sourced/solved_mode.hpp"
#include "teuksep/radial/sourced/static_amplitudes.hpp"

namespace teuksep {

namespace detail {

template <class Real>
void require_master_source(const ModeData<Real>& source) {
  require(source.boost == source.spin && std::abs(source.spin) <= 2,
          "a master source must have the weight {2s,0} with |s| <= 2, but has the spin ", source.spin,
          " and the boost ", source.boost);
  require(source.frame.domain == Domain::frequency && source.basis == Basis::spheroidal,
          "the radial equation needs a source in the frequency domain and the spheroidal basis");
}

}  // namespace detail

/// Immutable, and cheap to copy.
template <RealNumber Real>
class RetardedSolution {
 public:
  using Value = Complex<Real>;

  /// See solve_teukolsky.
  RetardedSolution(const detail::SliceSource<Real>& source, const Pieces<Real>& pieces, const Options<Real>& options)
      : empty_(source.empty) {
    detail::require_master_source(empty_);
    detail::require_range("the number of points in a piece", pieces.points, 12, limits::chebyshev_points);
    detail::Refinement<Real> refinement(source, pieces, options);
    refinement.run();
    omitted_ = {refinement.modes, refinement.source_sizes()};
    modes_ = std::make_shared<const std::vector<detail::SliceMode<Real>>>(std::move(refinement.modes));
    relative_error_ = refinement.relative_error;
    for (const Join<Real>& x : pieces.joins) joins_.push_back(x.r);
    for (const detail::SourceCut<Real>& x : source.cuts) joins_.push_back(x.r());
  }

  [[nodiscard]] int spin_weight() const { return empty_.spin; }  ///< s
  [[nodiscard]] int spin() const { return spin_weight(); }       ///< its older name
  /// The l and the (m, omega) that it has:
  [[nodiscard]] int l_min(detail::WholeNumber m) const { return detail::lowest_l(spin_weight(), m); }
  [[nodiscard]] int l_max() const { return empty_.l_max; }
  [[nodiscard]] std::vector<Frequency<Real>> frequencies() const { return Modes<Real>(empty_).frequencies(); }

  /// Those on a lattice.
  [[nodiscard]] std::vector<LatticePoint> labels() const { return Modes<Real>(empty_).labels(); }
  /// The worst error on the slice, against the largest l of the same (m, omega).
  [[nodiscard]] const Real& relative_error() const { return relative_error_; }

  /// One mode, at any radius and in any frame. It can be the input of another source.
  [[nodiscard]] RadialMode<Real> mode(detail::WholeNumber l, detail::WholeNumber m, const Value& omega = {}) const {
    return mode_of(l, find(l, m, omega));
  }
  [[nodiscard]] RadialMode<Real> mode(detail::WholeNumber l, const LatticePoint& label) const {
    return mode_of(l, find(l, empty_.frequencies.labelled(label, "solution")));
  }

  /// All modes with their errors and tails, in the frame of the source or another.
  [[nodiscard]] Modes<Real> at(const std::vector<Real>& radii, const std::optional<Frame>& frame = {}) const {
    detail::ModeData<Real> result = empty_;
    result.frame = frame.value_or(empty_.frame);
    result.has_errors = true;
    result.allocate(radii);
    auto x = modes_->begin();
    for (auto& group : result.groups) {
      for (std::size_t first = 0; first < group.values.size(); first += radii.size(), ++x) {
        for (std::size_t k = 0; k < radii.size(); ++k) {
          group.values[first + k] = (*x)(Taylor<Real>(radii[k], 0), result.frame).value();
          group.error[k] = std::max(group.error[k], x->error_at(radii[k], result.frame));
        }
      }
    }
    fill_tails(result);
    return Modes<Real>(std::move(result));
  }

  /// The waves of one mode at infinity and at the horizon, in Boyer-Lindquist coordinates.
  [[nodiscard]] Amplitudes<Real> amplitudes(detail::WholeNumber l, detail::WholeNumber m,
                                            const Value& omega = {}) const {
    return amplitudes_of(find(l, m, omega));
  }

  [[nodiscard]] Amplitudes<Real> amplitudes(detail::WholeNumber l, const LatticePoint& label) const {
    return amplitudes_of(find(l, empty_.frequencies.labelled(label, "solution")));
  }

  /// Of one mode, without (-m, -omega). Omega must be real.
  [[nodiscard]] Fluxes<Real> fluxes(detail::WholeNumber l, detail::WholeNumber m, const Value& omega = {}) const {
    return fluxes_of(find(l, m, omega));
  }
  [[nodiscard]] Fluxes<Real> fluxes(detail::WholeNumber l, const LatticePoint& label) const {
    return fluxes_of(find(l, empty_.frequencies.labelled(label, "solution")));
  }

  /// The sum over all modes. Its errors include the l and m above l_max, of which it warns if they matter.
  [[nodiscard]] Fluxes<Real> fluxes(const WarningHandler& warn = print_warning) const {
    std::vector<Fluxes<Real>> all;
    Fluxes<Real> sum;
    for (const detail::SliceMode<Real>& x : *modes_) sum += all.emplace_back(fluxes_of(x));
    const Fluxes<Real> rest = omitted_.flux_errors(all, sum);
    using std::abs;
    const Real error = rest.infinity.energy_error + rest.horizon.energy_error;
    if (const Real size = sum.infinity.energy + abs(sum.horizon.energy); error > detail::few_digits * size)
      detail::warn(warn, "the modes above l_max = ", l_max(), " are left out of a flux of ",
                   detail::scientific(size, 2), ", and carry ",
                   omitted_.is_unknown ? "an unknown one" : "up to " + detail::scientific(error, 2), ": raise l_max");
    return sum += rest;
  }

  [[nodiscard]] const detail::OmittedModes<Real>& data() const { return omitted_; }

 private:
  void fill_tails(detail::ModeData<Real>& result) const {
    const std::size_t count = result.radii.size();
    const auto fill = [&](const auto& likenesses, std::vector<Real>& tail) {
      for (const auto& like : likenesses) {
        const detail::SliceMode<Real>& x = (*modes_)[like.mode];
        const Value* row = result.groups[x.group].values.data() + (x.l - l_min(x.equation.m)) * count;
        for (std::size_t k = 0; k < count; ++k) tail[k] = std::max<Real>(tail[k], like.ratio * Real(abs(row[k])));
      }
    };
    for (std::size_t k = 0; k < result.groups.size(); ++k) fill(omitted_.in_l[k], result.groups[k].tail);
    fill(omitted_.in_m, result.tail_in_m);
  }

  [[nodiscard]] RadialMode<Real> mode_of(int l, const detail::SliceMode<Real>& own) const {
    return {empty_.kerr,
            spin_weight(),
            l,
            {own.equation.m, detail::join(own.equation.omega)},
            std::make_shared<const detail::SolvedMode<Real>>(
                std::shared_ptr<const detail::SliceMode<Real>>(modes_, &own), joins_)};
  }

  [[nodiscard]] const detail::SliceMode<Real>& find(int l, int m, const Value& omega) const {
    return find(l, empty_.frequencies.meant({m, omega}, "solution"));
  }

  [[nodiscard]] const detail::SliceMode<Real>& find(int l, int group) const {
    const int m = empty_.frequencies[group].m;
    detail::require_range("l", l, l_min(m), l_max());
    std::size_t index = l - l_min(m);
    for (int k = 0; k < group; ++k) index += empty_.rows(k);
    return (*modes_)[index];
  }

  [[nodiscard]] Amplitudes<Real> amplitudes_of(const detail::SliceMode<Real>& x) const {
    Amplitudes<Real> z = ends_of(x);
    if (!x.equation.is_static()) return z;
    if (x.l != spin_weight()) {
      const detail::Uncertain<Real> far = detail::StaticAmplitude<Real>(x, 1).best();
      z.infinity = far.value, z.infinity_error = far.error;
    }
    if (detail::horizon_power(x.equation.reversed()) > 0) {
      const detail::Uncertain<Real> near = detail::StaticAmplitude<Real>(x, -1).best();
      z.horizon = near.value, z.horizon_error = near.error;
    }
    return z;
  }

  /// The values of f there, which are the amplitudes of all that carries a flux.
  [[nodiscard]] Amplitudes<Real> ends_of(const detail::SliceMode<Real>& x) const {
    const Real scale = detail::integer_power(empty_.kerr.outer_horizon(), 2 * spin_weight() - 1);
    return {detail::join(detail::chebyshev_value<Real>(x.values.back()[0], 1)),
            detail::join(detail::chebyshev_value<Real>(x.values[0][0], -1).times(scale)) /
                detail::horizon_phase(empty_.kerr, x.equation.m),
            x.error_in(x.pieces.size() - 1), scale * x.error_in(0)};
  }

  [[nodiscard]] Fluxes<Real> fluxes_of(const detail::SliceMode<Real>& x) const {
    const detail::RadialEquation<Real>& equation = x.equation;
    detail::require(equation.omega.im == 0,
                    "a steady flux needs a real frequency, but omega = ", detail::join(equation.omega));
    return detail::fluxes_of(empty_.kerr, spin_weight(), equation.m, equation.omega.re, equation.lambda.re, ends_of(x));
  }

  detail::ModeData<Real> empty_;
  std::shared_ptr<const std::vector<detail::SliceMode<Real>>> modes_;
  std::vector<Real> joins_;
  detail::OmittedModes<Real> omitted_;
  Real relative_error_;
};

namespace detail {

template <class Real>
void require_integrable(const std::optional<Real>& singular_radius) {
  if (singular_radius)
    fail("the source multiplies the field of a particle by itself, so it grows as (r - r0)^-4 at r0 = ",
         *singular_radius,
         " and cannot be integrated. A second-order puncture is needed, which the library does not have");
}

/// Radii that are 1% apart, out to 2000 M. Homogeneous solutions have no narrow features, and need none.
template <class Real>
std::vector<Real> scan_radii(const Kerr<Real>& kerr, const InputData<Real>& data) {
  const auto is_homogeneous = [](const Term<Real>& x) { return x.traits().is_homogeneous; };
  std::vector<Real> radii;
  if (data.scalars.empty() && std::all_of(data.terms.begin(), data.terms.end(), is_homogeneous)) return radii;
  for (Real r = 1.005 * kerr.outer_horizon(); r < 2000 * kerr.mass(); r *= 1.01) radii.push_back(r);
  return radii;
}

template <class Real>
RetardedSolution<Real> solve_inputs(const Graph& source, const Kerr<Real>& kerr, const InputData<Real>& data,
                                    const Options<Real>& options, Pieces<Real> pieces) {
  require(!data.has_arrays(),
          "arrays hold the inputs at some radii only: pass what decompose_source makes of them to solve_teukolsky");
  require_integrable(singular_radius(source, data));
  require(!data.chart, "the solver chooses its own slices, so the inputs must have no chart");
  require_valid(options, source->weight.spin());
  if (!data.points.empty()) {
    const PointPlan<Real> plan(source, kerr, data, options);
    return solve_inputs(plan.source(), kerr, plan.project(data, {}).inputs.data(), options, std::move(pieces));
  }
  for (const Term<Real>& term : data.terms)
    for (const Real& r : term.traits().joins) pieces.joins.push_back({r});
  if (options.derivatives > 0)
    warn(options.warn, "Options::derivatives has no effect on a solution, whose modes have all derivatives");
  const FramePlans<Real> plans(source, kerr, data, for_a_step(options));
  plans.lower_both();
  const auto at = [&](const std::vector<Real>& radii, const Frame& better) {
    const Frame frame = frame_for(data, better);
    return plans.in(frame).run(in_frame(data, frame), radii, {0, radii.size()});
  };
  ModeData<Real> empty = at({}, {});
  empty.frame = data.frame;
  return {{at, empty, scan_radii(kerr, data), {}}, pieces, options};
}

template <class Real>
RetardedSolution<Real> solve_grid(const Modes<Real>& source, const Differences& interpolation,
                                  const Options<Real>& options, Pieces<Real> pieces) {
  require_master_source(source.data());
  require_integrable(source.data().singular_radius);
  const bool has_other_l_max = options.l_max != source.l_max() && options.l_max != Options<Real>().l_max;
  if (has_other_l_max || options.basis != source.basis() || options.fourier ||
      options.products != Products::automatic || options.only || options.only_labels || options.derivatives > 0)
    warn(options.warn,
         "l_max, basis, only, only_labels, products, fourier and derivatives have no effect on a "
         "source that is separated already: give them to decompose_source");
  const GridSource<Real> grid(source.data(), interpolation, pieces.joins);
  for (const Real& r : grid.joins()) pieces.joins.push_back({r});
  return {grid.for_solver(), pieces, options};
}

template <class Real>
RetardedSolution<Real> precompiled_solve_inputs(const Graph& source, const Kerr<Real>& kerr,
                                                const InputData<Real>& data, const Options<Real>& options,
                                                Pieces<Real> pieces);
template <class Real>
RetardedSolution<Real> precompiled_solve_grid(const Modes<Real>& source, const Differences& interpolation,
                                              const Options<Real>& options, Pieces<Real> pieces);

}  // namespace detail

/// Separates a master source wherever the solver needs it, so the inputs must be callables or our modes.
template <RealNumber Real, ghp::Weighted Source>
RetardedSolution<Real> solve_teukolsky(const Source& source, const Kerr<Real>& kerr, const Inputs<Real>& inputs,
                                       const std::type_identity_t<Options<Real>>& options = {},
                                       std::type_identity_t<Pieces<Real>> pieces = {}) {
  if constexpr (detail::Precompiled<Real>)
    return detail::precompiled_solve_inputs(source.graph(), kerr, inputs.data(), options, std::move(pieces));
  else
    return detail::solve_inputs(source.graph(), kerr, inputs.data(), options, std::move(pieces));
}

/// For a source that is separated already. It is interpolated on its chart. Past an end of its radii that is no join,
/// it is continued if it is a smooth wave that leaves there. Otherwise it is taken as zero, which counts as an error.
template <RealNumber Real>
RetardedSolution<Real> solve_teukolsky(const Modes<Real>& source, const Differences& interpolation = {},
                                       const std::type_identity_t<Options<Real>>& options = {},
                                       std::type_identity_t<Pieces<Real>> pieces = {}) {
  if constexpr (detail::Precompiled<Real>)
    return detail::precompiled_solve_grid(source, interpolation, options, std::move(pieces));
  else
    return detail::solve_grid(source, interpolation, options, std::move(pieces));
}

/// Adds every mode of a solution: psi_0, phi_0, a scalar, phi_2 or psi_4. What lies above its l_max goes into the error
/// of a result.
template <RealNumber Real>
void add_teukolsky_mode(Inputs<Real>& inputs, const ghp::AnyField& field, const RetardedSolution<Real>& solution) {
  const std::vector<LatticePoint> labels = solution.labels();
  const std::vector<Frequency<Real>> frequencies = solution.frequencies();
  const detail::OmittedModes<Real>& omitted = solution.data();
  for (std::size_t group = 0, number = 0; group < frequencies.size(); ++group) {
    const Frequency<Real>& x = frequencies[group];
    const LatticePoint label = labels.empty() || !inputs.data().lattice ? LatticePoint{} : labels[group];
    for (int l = solution.l_min(x.m); l <= solution.l_max(); ++l, ++number) {
      const RadialMode<Real> mode = labels.empty() ? solution.mode(l, x.m, x.omega) : solution.mode(l, labels[group]);
      add_teukolsky_mode(inputs, field, mode, label.k, label.n);
      Real ratio = 0;
      for (const auto* likenesses : {&omitted.in_l[group], &omitted.in_m})
        for (const auto& like : *likenesses) ratio += like.mode == number ? like.ratio : Real(0);
      if (ratio == 0) continue;
      detail::Term<Real> like = inputs.data().terms.back();
      like.input = (Complex<Real>(ratio) * mode).data();
      inputs.data().add(like.standing_in(solution.l_max() + 1 + (solution.l_max() - l + 1) % 2, 1));
    }
  }
}

}  // namespace teuksep
