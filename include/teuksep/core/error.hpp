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

/// A reference to anything that prints. Messages are put together in one function, which keeps the checks small.
class Printable {
 public:
  template <class T>
  Printable(const T& x)  // NOLINT(google-explicit-constructor)
      : object_(&x), print_([](std::ostream& out, const void* object) { out << *static_cast<const T*>(object); }) {}
  Printable(const char* text)  // NOLINT(google-explicit-constructor)
      : object_(text), print_([](std::ostream& out, const void* object) { out << static_cast<const char*>(object); }) {}

  void print(std::ostream& out) const { print_(out, object_); }

 private:
  const void* object_;
  void (*print_)(std::ostream&, const void*);
};

inline std::string joined(std::initializer_list<Printable> parts, const char* start = "") {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  out.precision(15);
  out << start;
  for (const Printable& part : parts) part.print(out);
  return out.str();
}

template <class... Parts>
std::string concatenate(const Parts&... parts) {
  return joined({parts...});
}

template <class Error>
[[noreturn, gnu::cold, gnu::noinline]] void raise_error(std::initializer_list<Printable> parts) {
  throw Error(joined(parts, "teuksep: "));
}

template <class Error = InvalidInput, class... Parts>
[[noreturn]] void fail(const Parts&... parts) {
  raise_error<Error>({parts...});
}

template <class Error = InvalidInput, class... Parts>
void require(bool rule_holds, const Parts&... parts) {
  if (!rule_holds) raise_error<Error>({parts...});
}

[[noreturn]] inline void fail_range(const char* name, long long value, long long least, long long most) {
  fail(name, " = ", value, " must lie between ", least, " and ", most);
}

inline void require_range(const char* name, long long value, long long least, long long most) {
  if (value < least || value > most) fail_range(name, value, least, most);
}

}  // namespace detail
}  // namespace teuksep
