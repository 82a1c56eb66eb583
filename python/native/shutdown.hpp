// Daemon threads at the exit of the interpreter. Python ends such a thread by unwinding its stack when it next asks for
// the GIL, which C++ does not survive. So their runs are stopped first, and a thread that is too late sleeps.
#pragma once

#include <nanobind/nanobind.h>

#include <atomic>
#include <chrono>
#include <thread>

namespace teuksep::python {

namespace nb = nanobind;

class Shutdown {
 public:
  /// Counts a run while it lives.
  struct Run {
    Run() { ++runs_; }
    Run(const Run&) = delete;
    Run& operator=(const Run&) = delete;
    ~Run() { --runs_; }
  };

  /// For atexit. It gives the runs of other threads some time to reach their next report of progress.
  static void begin() {
    is_main_ = true;
    has_begun_ = true;
    const nb::gil_scoped_release released;
    const auto end = std::chrono::steady_clock::now() + std::chrono::seconds(10);
    while (runs_ > 0 && std::chrono::steady_clock::now() < end)
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    is_late_ = true;
  }

  /// With the GIL. Python ends a thread quietly on SystemExit.
  static void stop_other_threads() {
    if (!has_begun_ || is_main_) return;
    PyErr_SetNone(PyExc_SystemExit);
    throw nb::python_error();
  }

  /// Without the GIL, before a run's own thread asks for it.
  static void sleep_if_late() {
    if (is_late_ && !is_main_) sleep();
  }

  /// Calls Python code, during which the thread may be ended.
  template <std::invocable Call>
  static nb::object shielded(const Call& call) {
    struct Guard {
      bool is_unwound = true;
      ~Guard() {
        if (is_unwound) sleep();
      }
    } guard;
    try {
      nb::object result = call();
      guard.is_unwound = false;
      return result;
    } catch (const std::exception&) {
      guard.is_unwound = false;
      throw;
    }
  }

 private:
  [[noreturn]] static void sleep() {
    for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
  }

  static inline std::atomic<int> runs_ = 0;
  static inline std::atomic<bool> has_begun_ = false, is_late_ = false;
  static inline thread_local bool is_main_ = false;
};

}  // namespace teuksep::python
