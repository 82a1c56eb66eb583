// The library's exceptions. Checks are always on, in release builds too.
#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

namespace teuksep {

/// An argument breaks a rule or a limit. The message names the value and the rule.
struct InvalidInput : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

/// The arguments are valid, but no answer that can be trusted was reached.
struct NotConverged : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A progress callback stopped the run.
struct Cancelled : std::runtime_error {
  using std::runtime_error::runtime_error;
};

namespace detail {

template <class... Parts>
std::string concatenate(const Parts&... parts) {
  std::ostringstream out;
  out.precision(15);
  (out << ... << parts);
  return out.str();
}

template <class Error = InvalidInput, class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void fail(Parts... parts) {
  throw Error(concatenate("teuksep: ", parts...));
}

template <class Error = InvalidInput, class... Parts>
void require(bool rule_holds, const Parts&... parts) {
  if (!rule_holds) [[unlikely]] fail<Error>(parts...);
}

inline void require_range(const char* name, long long value, long long least, long long most) {
  require(least <= value && value <= most, name, " = ", value, " must lie between ", least, " and ", most);
}

}  // namespace detail
}  // namespace teuksep
