// Lets the program around the library stop long work that reports no progress, such as planning.
#pragma once

namespace teuksep::detail {

/// It may throw. Python sets it, on the thread that starts the work, to look for Ctrl-C.
inline thread_local void (*interruption_check)() = nullptr;

/// A place where the work may end by an exception.
inline void allow_interruption() {
  if (interruption_check != nullptr) interruption_check();
}

}  // namespace teuksep::detail
