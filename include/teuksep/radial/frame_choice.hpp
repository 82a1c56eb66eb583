// Separates a source in the frame that keeps its digits at each radius, and converts only the result. That needs inputs
// which can be had in any frame. The user's callables beside them are converted, which costs nothing that a run would
// not lose anyway.
#pragma once

#include <mutex>

#include "teuksep/pipeline/plan.hpp"
#include "teuksep/radial/mode.hpp"

namespace teuksep::detail {

template <class Real>
bool has_arrays(const InputData<Real>& data) {
  return std::any_of(data.terms.begin(), data.terms.end(), [](const Term<Real>& term) { return !term.callable; });
}

/// The frame for one side of frame_boundary: the usual one, unless all our modes are best in the other.
template <class Real>
Frame frame_for(const InputData<Real>& data, const Frame& usual) {
  if (data.planner == nullptr || has_arrays(data)) return data.frame;
  for (const Term<Real>& term : data.terms)
    if (term.frame_free && term.frame_free->best_frame.value_or(usual) == usual) return usual;
  return usual == horizon_frame ? Frame{} : horizon_frame;
}

/// The same inputs in another frame, to be run as they are. Only their own frame can have arrays.
template <class Real>
Inputs<Real> in_frame(const InputData<Real>& data, const Kerr<Real>& kerr, const Frame& frame) {
  Inputs<Real> inputs;
  inputs.data() = data;
  inputs.data().frame = frame;
  inputs.data().planner = nullptr;
  if (frame == data.frame) return inputs;
  for (Term<Real>& term : inputs.data().terms) {
    if (term.frame_free) {
      term.callable = [own = term.frame_free, frame](const Taylor<Real>& r) {
        return std::vector{own->radial(r, frame)};
      };
      continue;
    }
    term.callable = [own = term.callable, kerr, from = data.frame, frame, mode = term.mode,
                     boost = term.field.weight.boost()](const Taylor<Real>& r) {
      std::vector<Taylor<Real>> series = own(r);
      // What has underflowed stays zero, where the factor may overflow.
      for (Taylor<Real>& f : series)
        if (f[0] != Complex<Real>(0) || f[f.order()] != Complex<Real>(0))
          f *= conversion_factor(kerr, from, frame, {mode.m, mode.omega}, boost, r);
      return series;
    };
  }
  return inputs;
}

/// The plans of one source in the two regular frames and in that of its inputs. Each is made when it is first needed.
template <class Real>
class FramePlans {
 public:
  FramePlans(Graph source, const Kerr<Real>& kerr, const InputData<Real>& data, const Options<Real>& options)
      : source_(std::move(source)), kerr_(kerr), data_(data), options_(options) {}

  [[nodiscard]] const Runner<Real>& in(const Frame& frame) const {
    const std::lock_guard lock(mutex_);
    std::shared_ptr<const Runner<Real>>& plan = plans_[frame == Frame{} ? 0 : frame == horizon_frame ? 1 : 2];
    if (!plan) plan = make_runner(source_, kerr_, in_frame(data_, kerr_, frame), options_);
    return *plan;
  }

 private:
  Graph source_;
  Kerr<Real> kerr_;
  InputData<Real> data_;
  Options<Real> options_;
  mutable std::mutex mutex_;
  mutable std::array<std::shared_ptr<const Runner<Real>>, 3> plans_;
};

template <class Real>
class FrameChoice final : public Runner<Real> {
 public:
  FrameChoice(const Graph& source, const Kerr<Real>& kerr, const InputData<Real>& data, const Options<Real>& options)
      : kerr_(kerr),
        frame_(data.frame),
        options_(options),
        plans_(source, kerr, data, without_progress(options)),
        first_(plans_.in(frame_for(data, Frame{}))) {}

  static std::shared_ptr<const Runner<Real>> plan(const Graph& source, const Kerr<Real>& kerr,
                                                  const InputData<Real>& data, const Options<Real>& options) {
    data.require_black_hole(kerr);
    return std::make_shared<const FrameChoice>(source, kerr, data, options);
  }

  [[nodiscard]] ModeData<Real> run(const Inputs<Real>& inputs, std::span<const Real> radii,
                                   IndexRange range) const override {
    require_within(range, radii.size());
    require(inputs.frame() == frame_, "the inputs of a run must be in the frame that was planned");
    const Inputs<Real> far = in_frame(inputs.data(), kerr_, frame_for(inputs.data(), Frame{}));
    const Inputs<Real> near = in_frame(inputs.data(), kerr_, frame_for(inputs.data(), horizon_frame));
    ModeData<Real> result = plans_.in(far.frame()).run(far, radii, {range.first, 0});
    result.frame = frame_;
    result.allocate(radii.subspan(range.first, range.count));
    // The plans know nothing of each other, so progress is reported from here, between slices of the range.
    const std::size_t slice = options_.progress ? 32 * radii_alignment : range.count;
    for (std::size_t done = 0; done < range.count;) {
      const IndexRange part{done, std::min(slice, range.count - done)};
      if (near.frame() == far.frame()) {
        List<std::size_t> columns;
        for (std::size_t k = 0; k < part.count; ++k) columns.push_back(done + k);
        insert(plans_.in(far.frame()).run(far, radii, {range.first + done, part.count}), columns, result);
      } else {
        run_side(near, part, result);
        run_side(far, part, result);
      }
      report(options_.progress, done += part.count, range.count);
    }
    return result;
  }

  [[nodiscard]] const Options<Real>& options() const override { return options_; }
  [[nodiscard]] int sigma_power() const override { return first_.sigma_power(); }
  [[nodiscard]] int truncation(const Real& r) const override { return first_.truncation(r); }

 private:
  static Options<Real> without_progress(Options<Real> options) {
    options.progress = {};
    return options;
  }

  /// Radii that share a pack affect each other's last bits. So packs stay whole: a radius of the other side is
  /// replaced by a neighbour.
  void run_side(const Inputs<Real>& inputs, IndexRange part, ModeData<Real>& result) const {
    constexpr std::size_t pack = std::same_as<Real, double> ? radii_alignment : 1;
    const auto is_own = [&](const Real& r) { return (r < frame_boundary(kerr_)) == (inputs.frame() == horizon_frame); };
    std::vector<Real> radii;
    List<std::size_t> columns;
    for (std::size_t first = part.first, end = first + part.count; first < end; first += pack) {
      const std::span<const Real> all(&result.radii[first], std::min(pack, end - first));
      const std::size_t own = std::find_if(all.begin(), all.end(), is_own) - all.begin();
      for (std::size_t k = 0; k < all.size() && own < all.size(); ++k) {
        columns.push_back(first + (is_own(all[k]) ? k : own));
        radii.push_back(result.radii[columns.back()]);
      }
    }
    if (radii.empty()) return;
    insert(plans_.in(inputs.frame()).run(inputs, radii, {0, radii.size()}), columns, result);
  }

  static void insert(ModeData<Real> part, const List<std::size_t>& columns, ModeData<Real>& result) {
    if (part.frame != result.frame) part = Modes<Real>(part).converted(result.frame).data();
    result.derivative_errors.resize(part.derivative_errors.size(), std::vector<Real>(result.radii.size()));
    for (std::size_t n = 0; n < columns.size(); ++n) {
      for (std::size_t order = 0; order < part.derivative_errors.size(); ++order)
        result.derivative_errors[order][columns[n]] = part.derivative_errors[order][n];
      for (int k = 0; k < std::ssize(part.groups); ++k) {
        const auto& from = part.groups[k];
        auto& to = result.groups[k];
        for (std::size_t row = 0; row < part.rows(k); ++row)
          to.values[row * result.radii.size() + columns[n]] = from.values[row * columns.size() + n];
        to.tail[columns[n]] = from.tail[n];
        if (part.has_errors) to.error[columns[n]] = from.error[n];
      }
    }
  }

  Kerr<Real> kerr_;
  Frame frame_;
  Options<Real> options_;
  FramePlans<Real> plans_;
  const Runner<Real>& first_;
};

}  // namespace teuksep::detail
