// Shares chunks of radii among OpenMP threads. The first exception ends the run and reaches the caller.
#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <thread>

#include "teuksep/pipeline/differences.hpp"

namespace teuksep::detail {

#ifdef _OPENMP
inline constexpr bool has_threads = true;
#else
inline constexpr bool has_threads = false;
#endif

using Task = std::function<void(IndexRange)>;

/// Each thread that gets work makes one task, and calls it on each of its chunks.
inline void for_each_chunk(IndexRange range, std::size_t chunk, [[maybe_unused]] int threads,
                           const std::function<bool(std::size_t, std::size_t)>& progress,
                           const std::function<Task()>& make_task) {
  std::atomic<std::size_t> next = 0;
  std::atomic<std::size_t> done = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr error;
  const std::thread::id caller = std::this_thread::get_id();
  const auto report = [&](std::size_t count) {
    if (progress)
      require<Cancelled>(progress(count, range.count), "the run was cancelled after ", count, " of ", range.count,
                         " radii");
  };
  const auto work = [&]() noexcept {
    try {
      Task task;
      for (std::size_t first = next.fetch_add(chunk); first < range.count && !failed; first = next.fetch_add(chunk)) {
        if (!task) task = make_task();
        const std::size_t count = std::min(chunk, range.count - first);
        task({range.first + first, count});
        const std::size_t finished = done += count;
        if (finished < range.count && std::this_thread::get_id() == caller) report(finished);
      }
    } catch (...) {
      if (!failed.exchange(true)) error = std::current_exception();
    }
  };
#ifdef _OPENMP
  if (threads == 0) {
#pragma omp parallel if (range.count > chunk)
    work();
  } else {
#pragma omp parallel num_threads(threads) if (range.count > chunk)
    work();
  }
#else
  work();
#endif
  if (error) std::rethrow_exception(error);
  report(range.count);
}

}  // namespace teuksep::detail
