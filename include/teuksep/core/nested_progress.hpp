// The progress of a run that other plans do in parts.
#pragma once

#include <utility>

#include "teuksep/core/parallel.hpp"

namespace teuksep::detail {

/// The inner plans are shared, and know nothing of the whole. But they report on the thread that started the run, so
/// each thread keeps its run here.
class NestedProgress {
 public:
  NestedProgress(const Progress& progress, std::size_t total)
      : progress_(progress), total_(total), outer_(std::exchange(current_, this)) {}
  NestedProgress(const NestedProgress&) = delete;
  NestedProgress& operator=(const NestedProgress&) = delete;
  ~NestedProgress() { current_ = outer_; }

  /// What the inner plans get in place of the user's.
  static Progress for_parts(const Progress& progress) { return progress ? &pass_on : Progress(); }

  /// Says that this many radii of the whole are finished.
  void reach(std::size_t done) { tell(done_ = done); }

 private:
  /// The end of a part is left to reach().
  static bool pass_on(std::size_t done, std::size_t part) {
    if (current_ != nullptr && done < part && current_->done_ + done < current_->total_)
      current_->tell(current_->done_ + done);
    return true;
  }

  /// A part may repeat some radii to fill its packs, which must not turn the count back. This run may be a part
  /// itself, and then passes on to the one around it. If that throws, the run ends.
  void tell(std::size_t done) {
    current_ = outer_;
    report(progress_, told_ = std::max(told_, done), total_);
    current_ = this;
  }

  static inline thread_local NestedProgress* current_ = nullptr;
  const Progress& progress_;
  std::size_t total_, done_ = 0, told_ = 0;
  NestedProgress* outer_;
};

}  // namespace teuksep::detail
