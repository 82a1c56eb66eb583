// Is compiled without OpenMP, and linked with a file that has it. It must then have threads.
#include <mutex>
#include <set>
#include <teuksep/core/parallel.hpp>

int main() {
  std::mutex mutex;
  std::set<std::thread::id> seen;
  teuksep::detail::for_each_chunk({0, 8}, 1, 2, {}, [&](teuksep::detail::Chunks& /*chunks*/) {
    const std::lock_guard lock(mutex);
    seen.insert(std::this_thread::get_id());
  });
  return seen.size() == 2 ? 0 : 1;
}
