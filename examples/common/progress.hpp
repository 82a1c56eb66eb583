// A progress bar, which only a terminal gets.
#pragma once

#include <unistd.h>

#include <iostream>
#include <string>

namespace example {

inline void draw_progress(std::size_t done, std::size_t total, const char* what) {
  if (isatty(STDERR_FILENO) == 0 || total == 0) return;
  constexpr std::size_t width = 40;
  const std::size_t filled = width * done / total;
  std::cerr << "\r[" << std::string(filled, '#') << std::string(width - filled, '.') << "] " << done << " of " << total
            << ' ' << what << "\033[K" << std::flush;
}

inline void end_progress() {
  if (isatty(STDERR_FILENO) != 0) std::cerr << '\n';
}

}  // namespace example
