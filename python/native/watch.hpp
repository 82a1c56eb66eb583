// Work that runs without the GIL, and what it still needs of Python: Ctrl-C, progress, warnings and callables.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/string.h>

#include <chrono>
#include <memory>
#include <teuksep/core/interruption.hpp>
#include <teuksep/core/warning.hpp>
#include <utility>
#include <vector>

#include "shutdown.hpp"

namespace teuksep::python {

/// Hears the library's progress and warnings, which come on the thread that started the work. A plan can so be run by
/// several threads, each with a progress bar of its own.
class Watch {
 public:
  /// `progress` is None, or a callable of (done, total) that returns False to cancel.
  explicit Watch(nb::handle progress) : progress_(progress), outer_(std::exchange(current_, this)) {
    detail::interruption_check = look_for_signals;
  }
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch() { current_ = outer_; }

  static bool progress(std::size_t done, std::size_t total) {
    if (current_ == nullptr || (done < total && Clock::now() < current_->next_)) return true;
    Shutdown::sleep_if_late();
    const nb::gil_scoped_acquire gil;
    handle_signals();
    const bool goes_on = current_->progress_.is_none() ||
                         !Shutdown::shielded([&] { return current_->progress_(done, total); }).is(nb::bool_(false));
    current_->next_ = Clock::now() + interval;
    return goes_on;
  }

  static void warn(const std::string& message) {
    if (current_ == nullptr) return print_warning(message);
    current_->warnings_.push_back(message);
  }

  void issue_warnings() const {
    for (const std::string& message : warnings_) nb::module_::import_("teuksep._errors").attr("warn")(message);
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds interval{50};  // taking the GIL more often would slow a run

  /// With the GIL.
  static void handle_signals() {
    Shutdown::stop_other_threads();
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    current_->next_signals_ = Clock::now() + interval;
  }

  static void look_for_signals() {
    if (current_ == nullptr || Clock::now() < current_->next_signals_) return;
    Shutdown::sleep_if_late();
    const nb::gil_scoped_acquire gil;
    handle_signals();
  }

  static inline thread_local Watch* current_ = nullptr;
  nb::handle progress_;
  Watch* outer_;
  Clock::time_point next_ = Clock::now() + interval, next_signals_ = next_;
  std::vector<std::string> warnings_;
};

/// Lets go of the GIL while it lives.
struct Released : nb::gil_scoped_release {
  ~Released() { Shutdown::sleep_if_late(); }
};

/// The result of the work, which must touch Python only through a Callable.
template <std::invocable Work>
auto watched(const Work& work, nb::handle progress = nb::none()) {
  Shutdown::stop_other_threads();
  const Shutdown::Run run;
  const Watch watch(progress);
  auto result = [&] {
    const Released released;
    return work();
  }();
  watch.issue_warnings();
  return result;
}

/// A Python callable that any thread may copy, drop, and call once it has the GIL. Python's collector cannot see it, so
/// one that outlasts a call is a weak proxy: see teuksep/_callables.py.
using Callable = std::shared_ptr<const nb::object>;

inline Callable keep(nb::handle function) {
  return {new nb::object(nb::borrow(function)), [](const nb::object* x) {
            const nb::gil_scoped_acquire gil;
            delete x;
          }};
}

}  // namespace teuksep::python
