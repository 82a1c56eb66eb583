// Solves the sourced equation for all modes of a source, and splits pieces until the tail of every series is below the
// tolerance, or below what the error of the source leaves there.
#pragma once

#include "teuksep/core/parallel.hpp"
#include "teuksep/pipeline/checking/checking.hpp"
#include "teuksep/radial/pieces.hpp"
#include "teuksep/radial/sourced/slice_part.hpp"
#include "teuksep/spheroidal/harmonic.hpp"

namespace teuksep::detail {

template <class Real>
class Refinement {
  using Z = Split<Real>;
  using Part = SlicePart<Real>;

 public:
  Refinement(const SliceSource<Real>& source, const Pieces<Real>& pieces, const Options<Real>& options)
      : source_(source),
        empty_(source.empty),
        joins_(pieces.joins),
        options_(options),
        tolerance_(allowed_error(options)),
        target_(tolerance_ ? std::max<Real>(*tolerance_ / margin, least_target()) : least_target()),
        points_(pieces.points) {}

  void run() {
    list_modes();
    lay_out();
    for (const int direction : {-1, 1}) probes_.push_back(probe(direction));
    do {
      sample();
      for (std::size_t k = 0; k < modes.size(); ++k) solve(k);
    } while (split_pieces() || tighten() || draw_back());
    judge();
  }

  std::vector<SliceMode<Real>> modes;  ///< by (m, omega), and then by l
  Real relative_error = 0;

  /// Integrated over the slice.
  [[nodiscard]] SourceSizes<Real> source_sizes() const {
    SourceSizes<Real> sum{std::vector<Real>(modes.size()), std::vector<Real>(empty_.frequencies.size())};
    std::vector<Real> ratios;
    for (const SliceMode<Real>& x : modes)
      if (x.group == std::ssize(ratios)) ratios.push_back(abs(x.inner_ratio().value()));
    for (const Part& part : parts_) {
      const auto weight = [&](int group) -> Real {
        return -part.piece.half() * (part.piece.direction < 0 && !ratios.empty() ? ratios[group] : Real(1));
      };
      for (std::size_t n = 0; n < modes.size(); ++n) sum.modes[n] += weight(modes[n].group) * part.sizes.modes[n];
      for (int k = 0; k < std::ssize(ratios); ++k) sum.tails[k] += weight(k) * part.sizes.tails[k];
      sum.tail_in_m += weight(0) * part.sizes.tail_in_m;
    }
    return sum;
  }

 private:
  struct Cut {
    SliceSamples<Real> source;
    std::vector<Real> changes;  // by mode: the largest that the rest of the source would make
  };

  static constexpr int margin = 16;           // a piece aims this far below the tolerance
  static constexpr int retry_margin = 4;      // and if that was too little, this far below what would have served
  static constexpr int least_gain = 16;       // a split that gains less on both halves has met noise
  static constexpr double most_noise = 1e-6;  // a larger relative tail is a feature, and no noise
  static constexpr int usual_stalls = 2;      // such splits in a row, after which a piece counts as noise
  static constexpr int most_stalls = 4;       // the same if there is a tolerance to meet
  static constexpr double last_hope = 1e6;    // r / M, beyond which a source that still grows is given up
  static constexpr int outward_step = 3;      // the last piece is split at this times its inner radius
  static constexpr int least_node_gap = 64;   // in units of the rounding of r
  static constexpr int draw_back_gain = 2;    // an earlier last piece must lower the error this much
  static Real least_target() { return 64 * epsilon<Real>(); }

  void list_modes() {
    const Kerr<Real>& kerr = empty_.kerr;
    const int s = empty_.spin;
    for (int group = 0; group < empty_.frequencies.size(); ++group) {
      const Frequency<Real>& x = empty_.frequencies[group];
      require_radial_limits(kerr, s, empty_.l_max, x.m, x.omega);
      for (int l = lowest_l(s, x.m); l <= empty_.l_max; ++l) {
        const Complex<Real> lambda = SpheroidalHarmonic<Real>(s, l, x.m, Complex<Real>(kerr.a()) * x.omega).lambda();
        modes.push_back({l, group, {kerr, s, x.m, split<Real>(x.omega), split<Real>(lambda)}});
      }
    }
  }

  void lay_out() {
    const Kerr<Real>& kerr = empty_.kerr;
    std::vector<Real> radii{kerr.outer_horizon(), frame_boundary(kerr), std::numeric_limits<Real>::infinity()};
    for (const Join<Real>& x : joins_) {
      require(is_finite(x.r) && x.r > kerr.outer_horizon(), "the join at r = ", x.r,
              " must be finite and lie outside the horizon r+ = ", kerr.outer_horizon());
      radii.push_back(x.r);
    }
    for (const SourceCut<Real>& x : source_.cuts) {
      radii.push_back(x.r());
      cuts_.push_back(
          {{modes, x.r() < frame_boundary(kerr) ? -1 : 1, x.last, {0, 1}}, std::vector<Real>(modes.size())});
    }
    std::sort(radii.begin(), radii.end());
    for (std::size_t k = 1; k < radii.size(); ++k)
      if (radii[k] > radii[k - 1])
        parts_.push_back({{radii[k - 1], radii[k], radii[k] <= frame_boundary(kerr) ? -1 : 1}});
    require_range("the number of pieces between joins", std::ssize(parts_), 0, limits::slice_pieces);
  }

  [[nodiscard]] SliceSamples<Real> probe(int direction) const {
    const std::vector<Real>& all = source_.probes;
    const auto middle = std::lower_bound(all.begin(), all.end(), frame_boundary(empty_.kerr));
    const std::vector<Real> radii = direction < 0 ? std::vector(all.begin(), middle) : std::vector(middle, all.end());
    const Frame frame = direction < 0 ? horizon_frame : Frame{};
    return {modes, direction, radii.empty() ? empty_ : source_.at(radii, frame), {0, radii.size()}};
  }

  /// One run of the source for all new pieces of each side.
  void sample() {
    for (const int direction : {-1, 1}) {
      std::vector<Part*> fresh;
      std::vector<Real> radii;
      for (Part& part : parts_) {
        if (part.piece.direction != direction || !std::exchange(part.is_new, false)) continue;
        fresh.push_back(&part);
        for (int k = 0; k < points_; ++k)
          radii.push_back(part.piece.radius(nodes_.share(k), nodes_.share(points_ - 1 - k)));
      }
      if (fresh.empty()) continue;
      const ModeData<Real> source = source_.at(radii, fresh[0]->piece.frame());
      for_each_chunk({0, fresh.size()}, 1, options_.threads, {}, [&](Chunks& chunks) {
        for (IndexRange which; chunks.next(which);)
          fresh[which.first]->solve(
              modes, nodes_, {modes, direction, source, {which.first * points_, static_cast<std::size_t>(points_)}},
              probes_[direction < 0 ? 0 : 1], static_cast<std::int64_t>(done_ + which.first * points_));
      });
      done_ += radii.size();
      if (options_.progress)
        require<Cancelled>(options_.progress(done_, done_ + points_), "the solution was cancelled after ", done_,
                           " radii");
    }
  }

  [[nodiscard]] std::vector<Interface<Real>> interfaces(const SliceMode<Real>& mode) const {
    const RadialEquation<Real>& equation = mode.equation;
    std::vector<Interface<Real>> all(parts_.size() - 1);
    for (std::size_t k = 0; k < all.size(); ++k) {
      const SlicePiece<Real>& outside = parts_[k + 1].piece;
      const Real stretch = -outside.inner * outside.inner;  // dr/dx
      if (outside.direction != parts_[k].piece.direction) {
        const Taylor<Real> ratio = mode.inner_ratio();
        all[k] = {split<Real>(ratio[0]), split<Real>(ratio[1]).times(stretch)};
      }
      for (const Join<Real>& x : joins_) {
        if (x.r != outside.inner || !x.jump) continue;
        const std::array<Complex<Real>, 2> given = x.jump(mode.l, equation.m, join(equation.omega));
        require_finite("a jump", Complex<Real>(given[0] + given[1]));
        Taylor<Real> jump(given[0], 1);
        jump[1] = given[1];
        jump /= slice_weight(equation, outside.direction, empty_.frame, Taylor<Real>::variable(x.r, 1));
        all[k].jump[0] += split<Real>(jump[0]);
        all[k].jump[1] += split<Real>(jump[1]).times(stretch);
      }
    }
    return all;
  }

  /// No ingoing wave is made beyond the last join and the last short piece. One that a polynomial only mimics would not
  /// fade.
  [[nodiscard]] std::size_t first_outgoing_piece(std::size_t n) const {
    std::size_t far = parts_.size() - 1;
    const auto is_join = [&](const Real& r) {
      return std::any_of(joins_.begin(), joins_.end(), [&](const Join<Real>& x) { return x.r == r; }) ||
             std::any_of(source_.cuts.begin(), source_.cuts.end(),
                         [&](const SourceCut<Real>& x) { return x.r() == r && x.lengths[modes[n].group] > 0; });
    };
    while (!parts_[far - 1].outgoing[n].fine.homogeneous.empty() && !is_join(parts_[far].piece.inner)) --far;
    return far;
  }

  void solve(std::size_t n) {
    SliceMode<Real>& mode = modes[n];
    mode = {mode.l, mode.group, mode.equation};
    const std::size_t far = first_outgoing_piece(n);
    std::vector<const PieceSolutions<Real>*> fine;
    std::vector<const PieceSolutions<Real>*> coarse;
    int boundary = -1;
    for (const Part& part : parts_) {
      const typename Part::Solutions& own =
          fine.size() >= far && !part.piece.reaches_infinity() ? part.outgoing[n] : part.whole[n];
      mode.pieces.push_back(part.piece);
      fine.push_back(&own.fine);
      coarse.push_back(&own.coarse);
      boundary += part.piece.direction < 0 ? 1 : 0;
    }
    const std::vector<Interface<Real>> between = interfaces(mode);
    const Matching<Real> best(fine, between, 0);
    require(!(best.independence(boundary) < sqrt(epsilon<Real>())), "omega = ", join(mode.equation.omega),
            " is a quasinormal frequency of l = ", mode.l, ", m = ", mode.equation.m,
            " to half the digits of Real, so no solution has that time dependence");
    const Matching<Real> noise(fine, between, 1);
    const Matching<Real> rough(coarse, between, 0);
    std::vector<PieceFunction<Real>> noises;
    for (int k = 0; k < std::ssize(parts_); ++k) {
      mode.values.push_back(best.solution(k));
      noises.push_back(noise.solution(k));
      PieceFunction<Real> error = noises[k];
      const PieceFunction<Real> other = rough.solution(k);
      for (int d = 0; d < 3; ++d)
        for (std::size_t j = 0; j < error[d].size(); ++j)
          error[d][j].add_product(Real(safety_factor),
                                  mode.values[k][d][j] - (j < other[d].size() ? other[d][j] : Z{}));
      require<NotConverged>(is_finite(chebyshev_size(error[0])), "the solution of l = ", mode.l,
                            ", m = ", mode.equation.m, " must lie in the range of Real");
      mode.errors.push_back(error);
    }
    for (std::size_t k = 0; k < cuts_.size(); ++k) count_cut(k, n, fine);
    for (std::size_t k = 0; k < parts_.size(); ++k)
      parts_[k].excess = std::max<Real>(
          n == 0 ? Real(0) : parts_[k].excess,
          piece_excess(mode, k, noises[k], parts_[k].source_tails[n], parts_[k].missed_responses[n], target_));
  }

  /// What is cut off counts as a delta function of the same weight: df/dx jumps by source length r^2 / Delta.
  void count_cut(std::size_t which, std::size_t n, const std::vector<const PieceSolutions<Real>*>& fine) {
    SliceMode<Real>& mode = modes[n];
    const Real& r = source_.cuts[which].r();
    const Real strength = source_.cuts[which].lengths[mode.group] * r * r / empty_.kerr.delta(r);
    if (strength == 0) return;
    std::vector<Interface<Real>> between = interfaces(mode);
    between[mode.piece_at(r) - 1].jump[1].add_product(strength, cuts_[which].source.values[n][0]);
    const Matching<Real> longer(fine, between, 0);
    std::vector<PieceFunction<Real>> changes;
    for (int k = 0; k < std::ssize(parts_); ++k) {
      changes.push_back(longer.solution(k));
      for (int d = 0; d < 3; ++d)
        for (std::size_t j = 0; j < changes[k][d].size(); ++j)
          mode.errors[k][d][j] += changes[k][d][j] -= mode.values[k][d][j];
    }
    cuts_[which].changes[n] = mode.largest(changes);
  }

  [[nodiscard]] bool falls_too_slowly() const { return parts_.back().excess > 1 && parts_.back().growth > 0; }

  /// A kink spoils one half of a piece. Noise that the inputs did not declare spoils both, and no split cures it.
  void count_stalls() {
    for (std::size_t k = 0; k + 1 < parts_.size(); ++k) {
      const Real before = std::exchange(parts_[k].parent_excess, 0);
      if (before == 0) continue;
      const bool has_gained = least_gain * std::min(parts_[k].excess, parts_[k + 1].excess) <= before;
      const bool is_stalled = !has_gained && before * target_ < most_noise;
      parts_[k].stalls = parts_[k + 1].stalls = is_stalled ? parts_[k].stalls + 1 : 0;
    }
  }
  [[nodiscard]] bool is_noise(const Part& part) const {
    return part.stalls >= (tolerance_ ? most_stalls : usual_stalls);
  }
  [[nodiscard]] bool is_unresolved() const {
    return falls_too_slowly() ||
           std::any_of(parts_.begin(), parts_.end(), [this](const Part& x) { return x.excess > 1 && !is_noise(x); });
  }

  /// Halves each unresolved piece in ln(r - r-). Says whether there was one.
  bool split_pieces() {
    const Real& inner_horizon = empty_.kerr.inner_horizon();
    if (falls_too_slowly() && parts_.back().piece.inner > last_hope * empty_.kerr.mass()) return false;
    count_stalls();
    std::vector<Part> next;
    int room = limits::slice_pieces - static_cast<int>(parts_.size());
    for (Part& part : parts_) {
      const SlicePiece<Real> piece = part.piece;
      const bool can_split = piece.reaches_infinity() ? piece.inner * epsilon<Real>() < empty_.kerr.mass()
                                                      : piece.outer - piece.inner > least_node_gap * points_ * points_ *
                                                                                        epsilon<Real>() * piece.inner;
      if (part.excess <= 1 || is_noise(part) || !can_split || room-- <= 0) {
        next.push_back(std::move(part));
        continue;
      }
      if (piece.reaches_infinity()) former_ends_.push_back(part);
      const Real middle =
          piece.reaches_infinity()
              ? Real(outward_step * piece.inner)
              : Real(inner_horizon + sqrt(Real((piece.inner - inner_horizon) * (piece.outer - inner_horizon))));
      next.push_back(
          {.piece = {piece.inner, middle, piece.direction}, .stalls = part.stalls, .parent_excess = part.excess});
      next.push_back({.piece = {middle, piece.outer, piece.direction}, .stalls = part.stalls});
    }
    parts_.swap(next);
    return parts_.size() > next.size();
  }

  /// The ends of the slice can magnify what the pieces leave. Says whether they have a new target.
  bool tighten() {
    measure();
    if (!tolerance_ || relative_error <= *tolerance_ || target_ == least_target()) return false;
    if (std::any_of(cuts_.begin(), cuts_.end(), [this](const Cut& x) { return is_harmful(x); })) return false;
    if (std::any_of(parts_.begin(), parts_.end(), [](const Part& x) { return x.excess > 1; })) return false;
    target_ = std::max<Real>(least_target(), target_ * *tolerance_ / (retry_margin * relative_error));
    return true;
  }

  /// The terms of a source can cancel far away, so that each split of the last piece samples fewer digits. This goes
  /// back for good to an earlier last piece, if that gives the same waves at infinity with a smaller error. Says
  /// whether it did.
  bool draw_back() {
    if (former_ends_.empty() || former_ends_.back().growth > 0 || is_unresolved()) return false;
    std::vector<Part> parts = parts_;
    std::vector<SliceMode<Real>> farther = modes;
    const Real error = relative_error;
    while (parts_.back().piece.inner >= former_ends_.back().piece.inner) parts_.pop_back();
    parts_.push_back(std::move(former_ends_.back()));
    parts_.back().stalls = most_stalls;
    former_ends_.pop_back();
    for (std::size_t k = 0; k < modes.size(); ++k) solve(k);
    measure();
    const bool is_better = draw_back_gain * relative_error < error || error == 1;
    if (is_better && std::equal(modes.begin(), modes.end(), farther.begin(), agree_at_infinity)) return true;
    parts_.swap(parts);
    modes = std::move(farther);
    relative_error = error;
    return false;
  }

  static bool agree_at_infinity(const SliceMode<Real>& x, const SliceMode<Real>& y) {
    const Z difference = chebyshev_value(x.values.back()[0], Real(1)) - chebyshev_value(y.values.back()[0], Real(1));
    return abs(join(difference)) <= x.error_in(x.pieces.size() - 1) + y.error_in(y.pieces.size() - 1);
  }

  /// Each (m, omega) is held to its largest l, as in Modes::relative_errors. The error is zero only if the solution is.
  [[nodiscard]] Real relative(const std::vector<Real>& errors) const {
    std::vector<Real> sizes(empty_.frequencies.size());
    Real largest = 0;
    for (const SliceMode<Real>& x : modes)
      largest = std::max(largest, sizes[x.group] = std::max(sizes[x.group], x.largest(x.values)));
    if (largest == 0) return 0;
    Real worst = 0;
    for (std::size_t n = 0; n < modes.size(); ++n)
      worst = std::max<Real>(worst, errors[n] / std::max<Real>(sizes[modes[n].group], negligible_share * largest));
    return std::min<Real>(1, worst + rounding_level<Real>());
  }

  void measure() {
    std::vector<Real> errors;
    for (const SliceMode<Real>& x : modes) errors.push_back(x.largest(x.errors));
    relative_error = relative(errors);
  }

  [[nodiscard]] bool is_harmful(const Cut& cut) const {
    return 2 * relative(cut.changes) > tolerance_.value_or(few_digits);
  }

  /// Says whether one of them is to blame.
  [[nodiscard]] bool report_cuts() const {
    bool any = false;
    for (const Cut& cut : cuts_) {
      if (!is_harmful(cut)) continue;
      const std::string loss = concatenate(
          "the source is taken as zero beyond r = ", cut.source.radii[0],
          ", which leaves an estimated relative error of ", scientific(relative(cut.changes), 2),
          ". If it ends there, name that radius as a join. If not, let the grid reach where it has died out, or is a "
          "smooth wave that leaves through the horizon or infinity");
      require<NotConverged>(!tolerance_, loss);
      warn(options_.warn, loss);
      any = true;
    }
    return any;
  }

  void judge() const {
    if (relative_error == 0 && !modes.empty())
      warn(options_.warn, "the source is zero at all ", done_ + source_.probes.size(),
           " radii that were tried. If it is confined to a shell, give the edges as joins");
    require(!falls_too_slowly(), "the source falls too slowly: far away it goes as r^",
            std::round(100 * parts_.back().growth) / 100 - 2 * empty_.spin - 1,
            " in outgoing coordinates, but for spin ", empty_.spin, " it must stay below r^", -2 * empty_.spin,
            ", and be at most r^", -2 * empty_.spin - 1, " if it is static");
    if (relative_error <= tolerance_.value_or(few_digits)) return;
    if (report_cuts()) return;
    const std::string loss =
        concatenate("the solution has an estimated relative error of ", scientific(relative_error, 2));
    const Part& worst = *std::max_element(parts_.begin(), parts_.end(),
                                          [](const Part& x, const Part& y) { return x.excess < y.excess; });
    require<NotConverged>(worst.excess <= 1 || is_noise(worst), loss, ", since the source is not resolved near r = ",
                          std::round(1e6 * static_cast<double>(worst.piece.inner)) / 1e6,
                          ". It must be regular on the future horizon, smooth between joins, and far away an outgoing "
                          "wave or falling fast");
    const char* advice =
        ". That comes from rounding and the error of the source: use more digits, in Real and in the inputs";
    require<NotConverged>(!tolerance_, loss, ", above the tolerance ", tolerance_.value_or(0), advice);
    warn(options_.warn, loss, advice);
  }

  const SliceSource<Real>& source_;
  const ModeData<Real>& empty_;
  const std::vector<Join<Real>>& joins_;
  const Options<Real>& options_;
  std::optional<double> tolerance_;
  Real target_;
  int points_;
  ChebyshevNodes<Real> nodes_{points_};
  std::vector<SliceSamples<Real>> probes_;  // inside frame_boundary, and outside
  std::vector<Cut> cuts_;
  std::vector<Part> parts_;
  std::vector<Part> former_ends_;  // the last piece before each of its splits
  std::size_t done_ = 0;           // radii
};

}  // namespace teuksep::detail
