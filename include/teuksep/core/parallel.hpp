// Shares chunks of radii among OpenMP threads. The first exception ends the run and reaches the caller.
#pragma once

#include <algorithm>
#include <atomic>
#include <exception>
#include <functional>
#include <thread>

#ifdef _OPENMP
#include <omp.h>
#endif

#include "teuksep/core/index_range.hpp"
#include "teuksep/core/interruption.hpp"

namespace teuksep::detail {

/// Calls the work once on each of this many threads. 0 leaves their number to OpenMP.
using Team = void (*)(int threads, const std::function<void()>& work);

/// Any file of a program that is compiled with OpenMP lends its threads to all, the component's too. So no function
/// differs between files with and without it.
inline Team team = nullptr;

#ifdef _OPENMP
inline void openmp_team(int threads, const std::function<void()>& work) {
  if (threads == 0) {
#pragma omp parallel
    work();
  } else {
#pragma omp parallel num_threads(threads)
    {
      if (threads == 1) omp_set_num_threads(1);  // for this region only
      work();
    }
  }
}

[[maybe_unused]] static const bool lends_threads = (team = openmp_team) != nullptr;
#endif

inline bool has_threads() { return team != nullptr; }

/// About how many threads a run has. If it is given 0, OpenMP chooses.
inline std::size_t thread_count(int threads) {
  static const unsigned cores = std::max(1U, std::thread::hardware_concurrency());
  return threads > 0 ? threads : cores;
}

using Progress = std::function<bool(std::size_t done, std::size_t total)>;

inline void report(const Progress& progress, std::size_t done, std::size_t total) {
  if (progress)
    require<Cancelled>(progress(done, total), "the run was cancelled after ", done, " of ", total, " radii");
}

/// The work that threads share.
struct SharedRange {
  IndexRange range;
  std::size_t chunk;
  const Progress& progress;
  std::thread::id caller = std::this_thread::get_id();
  std::atomic<std::size_t> taken = 0, done = 0;
  std::atomic<bool> failed = false;
};

/// Hands one thread its chunks.
class Chunks {
 public:
  explicit Chunks(SharedRange& shared) : shared_(shared) {}

  /// Counts `part` as done, and replaces it by the next chunk if there is one. It starts empty.
  bool next(IndexRange& part) {
    const std::size_t total = shared_.range.count;
    const std::size_t done = shared_.done += part.count;
    if (part.count > 0 && done < total && std::this_thread::get_id() == shared_.caller)
      report(shared_.progress, done, total);
    allow_interruption();
    const std::size_t first = shared_.taken.fetch_add(shared_.chunk);
    if (first >= total || shared_.failed) return false;
    part = {shared_.range.first + first, std::min(shared_.chunk, total - first)};
    return true;
  }

 private:
  SharedRange& shared_;
};

/// Keeps Eigen, which would start threads of its own in a large product, on this one.
inline void on_this_thread(const std::function<void()>& work) {
  std::exception_ptr error;
  const auto guarded = [&]() noexcept {
    try {
      work();
    } catch (...) {
      error = std::current_exception();
    }
  };
  has_threads() ? team(1, guarded) : guarded();
  if (error) std::rethrow_exception(error);
}

/// Calls the task once on each thread.
inline void for_each_chunk(IndexRange range, std::size_t chunk, int threads, const Progress& progress,
                           const std::function<void(Chunks&)>& task) {
  SharedRange shared{range, chunk, progress};
  std::exception_ptr error;
  const auto work = [&]() noexcept {
    try {
      Chunks chunks(shared);
      task(chunks);
    } catch (...) {
      if (!shared.failed.exchange(true)) error = std::current_exception();
    }
  };
  if (has_threads() && threads != 1 && range.count > chunk)
    team(threads, work);
  else
    work();
  if (error) std::rethrow_exception(error);
  report(progress, range.count, range.count);
}

}  // namespace teuksep::detail
