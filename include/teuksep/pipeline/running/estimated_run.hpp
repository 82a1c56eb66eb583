// A run with an estimate of its error, shared among threads: first the anchors, and then all other radii.
#pragma once

#include "teuksep/core/parallel.hpp"
#include "teuksep/pipeline/running/worker.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class EstimatedRun {
 public:
  /// `empty` is the result at no radii.
  EstimatedRun(const Kernels<Real>& kernels, const std::vector<Reexpansion<Real>>& reexpansions,
               const RunInputs<Real>& in, const Options<Real>& options, const ModeData<Real>& empty, IndexRange range)
      : kernels_(kernels),
        reexpansions_(reexpansions),
        in_(in),
        options_(options),
        empty_(empty),
        range_(range),
        anchors_(options.rerun_all ? Anchors{}
                                   : choose_anchors(in.kerr, in.binding.data, in.radii, range, Lanes<Real>::width)),
        errors_(anchors_.packs.size()) {}

  /// A thread takes at most `chunk` radii at a time.
  void fill(std::size_t chunk, ModeData<Real>& result) {
    std::vector<IndexRange> anchors;
    for (const IndexRange pack : anchors_.packs) anchors.push_back(is_own(pack) ? pack : IndexRange{});
    if (!anchors.empty())
      share(anchors, result, [&](Worker<Real>& worker, std::size_t k) {
        errors_[k] = anchors[k].count > 0 ? worker.run_anchor(anchors[k]) : run_outer_anchor(k, result);
      });

    std::vector<IndexRange> parts;
    std::vector<const Anchors::Bridge*> bridges;  // of each part, or null
    std::size_t done = range_.first;
    const auto add_parts = [&](std::size_t end, const Anchors::Bridge* bridge) {
      for (end = std::min(end, range_.first + range_.count); done < end; done += parts.back().count) {
        parts.push_back({done, std::min(chunk, end - done)});
        bridges.push_back(bridge);
      }
    };
    auto bridge = anchors_.bridges.begin();
    for (std::size_t k = 0; k < anchors.size(); ++k) {
      add_parts(anchors_.packs[k].first, nullptr);
      done += anchors[k].count;
      if (bridge == anchors_.bridges.end() || bridge->left != k) continue;
      add_parts(bridge->radii.first + bridge->radii.count, &*bridge);
      ++bridge;
    }
    add_parts(range_.first + range_.count, nullptr);
    share(parts, result, [&](Worker<Real>& worker, std::size_t k) {
      if (bridges[k] != nullptr)
        return worker.run_bridge(parts[k], bridges[k]->radii,
                                 std::span(errors_).subspan(bridges[k]->left).template first<2>(),
                                 allowed_error(options_).value_or(few_digits));
      worker.compute(parts[k], {});
      worker.estimate(parts[k], true);
    });
  }

 private:
  [[nodiscard]] bool is_own(IndexRange pack) const {
    return pack.first >= range_.first && pack.first + pack.count <= range_.first + range_.count;
  }

  /// Calls task(worker, k) for each part, and reports the radii that are done.
  void share(const std::vector<IndexRange>& parts, ModeData<Real>& result,
             const std::function<void(Worker<Real>&, std::size_t)>& task) {
    std::vector<std::size_t> sums{done_};
    for (const IndexRange part : parts) sums.push_back(done_ += part.count);
    const Progress progress = [&](std::size_t count, std::size_t) {
      report(options_.progress, sums[count], range_.count);
      return true;
    };
    for_each_chunk({0, parts.size()}, 1, options_.threads, progress, [&](Chunks& chunks) {
      Worker<Real> worker(kernels_, reexpansions_, in_, range_.first, result);
      for (IndexRange which; chunks.next(which);) task(worker, which.first);
    });
  }

  /// A fault at radii that were not asked for is none of this run. Their bridge is then rerun.
  [[nodiscard]] AnchorErrors<Real> run_outer_anchor(std::size_t k, const ModeData<Real>& like) const {
    const IndexRange pack = anchors_.packs[k];
    ModeData<Real> result = empty_;
    result.derivative_errors.resize(like.derivative_errors.size());
    result.allocate(in_.radii.subspan(pack.first, pack.count));
    try {
      return Worker<Real>(kernels_, reexpansions_, in_, pack.first, result).run_anchor(pack);
    } catch (const std::exception&) {
      return {};
    }
  }

  const Kernels<Real>& kernels_;
  const std::vector<Reexpansion<Real>>& reexpansions_;
  const RunInputs<Real>& in_;
  const Options<Real>& options_;
  const ModeData<Real>& empty_;
  IndexRange range_;
  Anchors anchors_;
  std::vector<AnchorErrors<Real>> errors_;  // by anchor
  std::size_t done_ = 0;                    // radii
};

}  // namespace teuksep::detail
