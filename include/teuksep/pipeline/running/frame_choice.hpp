// Separates a source in the frame that keeps its digits at each radius, and converts only the result. That needs inputs
// which can be had in any frame. The user's callables beside them are converted, which costs nothing that a run would
// not lose anyway.
#pragma once

#include <mutex>

#include "teuksep/core/nested_progress.hpp"
#include "teuksep/pipeline/running/stages.hpp"

namespace teuksep::detail {

/// Whether some inputs are fields on their black hole, which can be had in any frame.
template <class Real>
bool has_own_modes(const InputData<Real>& data) {
  return data.kerr && std::any_of(data.terms.begin(), data.terms.end(),
                                  [](const Term<Real>& x) { return x.traits().is_in_any_frame; });
}

/// The frame for one side of frame_boundary: the usual one, unless all our modes are best in the other.
template <class Real>
Frame frame_for(const InputData<Real>& data, const Frame& usual) {
  if (!has_own_modes(data) || data.has_arrays() || data.envelope_order > 0) return data.frame;
  for (const Term<Real>& term : data.terms)
    if (term.traits().is_in_any_frame && term.traits().best_frame.value_or(usual) == usual) return usual;
  return usual == horizon_frame ? Frame{} : horizon_frame;
}

/// The same inputs in another frame, to be run as they are. Only their own frame can have arrays.
template <class Real>
Inputs<Real> in_frame(const InputData<Real>& data, const Frame& frame) {
  Inputs<Real> inputs;
  inputs.data() = data;
  inputs.data().frame = frame;
  inputs.data().given_frame = data.frame;
  return inputs;
}

/// The plans of one source in the two regular frames and in that of its inputs. Each is made when it is first needed.
template <class Real>
class FramePlans {
 public:
  FramePlans(Graph source, const Kerr<Real>& kerr, const InputData<Real>& data, const Options<Real>& options)
      : source_(std::move(source)), kerr_(kerr), data_(data), options_(options) {
    data.require_black_hole(kerr);
  }

  [[nodiscard]] const Runner<Real>& in(const Frame& frame) const {
    const std::lock_guard lock(mutex_);
    std::shared_ptr<const Runner<Real>>& plan = plans_[frame == Frame{} ? 0 : frame == horizon_frame ? 1 : 2];
    if (!plan) plan = make_stages(source_, kerr_, in_frame(data_, frame), options_);
    return *plan;
  }

  /// Does the symbolic work of both regular frames side by side. The plans find it done.
  void lower_both() const {
    const std::array frames{frame_for(data_, Frame{}), frame_for(data_, horizon_frame)};
    if (frames[0] == frames[1] || source_->degree < 2) return;
    for_each_chunk({0, 2}, 1, options_.threads, {}, [&](Chunks& chunks) {
      for (IndexRange part; chunks.next(part);) {
        const Inputs<Real> inputs = in_frame(data_, frames[part.first]);
        InputHarmonics<Real> harmonics(kerr_.a());
        compile(source_, powers_of(expand_terms(inputs.data(), fields_of(source_), harmonics)), inputs.frame(),
                {inputs.data().envelope_order, options_.derivatives, multiplies_on_nodes(options_)});
      }
    });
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
        plans_(source, kerr, data, for_parts(options)),
        first_(plans_.in(frame_for(data, Frame{}))) {}

  [[nodiscard]] ModeData<Real> run(const Inputs<Real>& inputs, std::span<const Real> radii,
                                   IndexRange range) const override {
    require_within(range, radii.size());
    require(inputs.frame() == frame_, "the inputs of a run must be in the frame that was planned");
    const Inputs<Real> far = in_frame(inputs.data(), frame_for(inputs.data(), Frame{}));
    const Inputs<Real> near = in_frame(inputs.data(), frame_for(inputs.data(), horizon_frame));
    ModeData<Real> result = plans_.in(far.frame()).run(far, radii, {range.first, 0});
    result.relabel(frame_, nullptr);
    result.allocate(radii.subspan(range.first, range.count));
    NestedProgress progress(options_.progress, range.count);
    if (near.frame() == far.frame()) {
      std::vector<std::size_t> columns;
      for (std::size_t k = 0; k < range.count; ++k) columns.push_back(k);
      if (range.count > 0) insert(plans_.in(far.frame()).run(far, radii, range), columns, result);
    } else {
      run_side(near, radii, range, result);
      const std::size_t inside = std::count_if(result.radii.begin(), result.radii.end(),
                                               [&](const Real& r) { return r < frame_boundary(kerr_); });
      if (inside > 0 && inside < range.count) progress.reach(inside);
      run_side(far, radii, range, result);
    }
    if (range.count > 0) progress.reach(range.count);
    return result;
  }

  [[nodiscard]] const Options<Real>& options() const override { return options_; }
  [[nodiscard]] int sigma_power() const override { return first_.sigma_power(); }
  [[nodiscard]] int truncation(const Real& r) const override { return first_.truncation(r); }

 private:
  static Options<Real> for_parts(Options<Real> options) {
    options.progress = NestedProgress::for_parts(options.progress);
    return options;
  }

  /// Radii that share a pack affect each other's last bits. So packs stay whole: a radius of the other side is
  /// replaced by a neighbour. Those outside the range stay too, since they place the reruns of the estimate.
  void run_side(const Inputs<Real>& inputs, std::span<const Real> all, IndexRange range, ModeData<Real>& result) const {
    constexpr std::size_t width = whole_packs<Real>;
    const auto is_own = [&](const Real& r) { return (r < frame_boundary(kerr_)) == (inputs.frame() == horizon_frame); };
    const std::size_t end = range.first + range.count;
    std::vector<Real> radii;
    std::vector<std::size_t> columns;
    std::size_t before = 0;
    for (std::size_t first = range.first % width, count = 0; first < all.size(); first += count) {
      count = std::min(width, (first < end ? end : all.size()) - first);
      const std::span<const Real> pack = all.subspan(first, count);
      const std::size_t own = std::find_if(pack.begin(), pack.end(), is_own) - pack.begin();
      for (std::size_t k = 0; k < count && own < count; ++k) {
        const std::size_t index = first + (is_own(pack[k]) ? k : own);
        radii.push_back(all[index]);
        if (index < range.first) ++before;
        if (index >= range.first && index < end) columns.push_back(index - range.first);
      }
    }
    if (!columns.empty())
      insert(plans_.in(inputs.frame()).run(inputs, radii, {before, columns.size()}), columns, result);
  }

  static void insert(const ModeData<Real>& part, const std::vector<std::size_t>& columns, ModeData<Real>& result) {
    result.insert(part.frame == result.frame ? part : converted(part, result.frame), columns);
  }

  Kerr<Real> kerr_;
  Frame frame_;
  Options<Real> options_;
  FramePlans<Real> plans_;
  const Runner<Real>& first_;
};

}  // namespace teuksep::detail
