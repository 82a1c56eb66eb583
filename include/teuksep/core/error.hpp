// The library's exceptions. Checks are always on, in release builds too.
#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

namespace teuksep {

/// The base of all our exceptions. Each is a standard exception too.
struct TeuksepError {
  TeuksepError() = default;
  TeuksepError(const TeuksepError&) = default;
  TeuksepError& operator=(const TeuksepError&) = default;
  virtual ~TeuksepError() = default;
  [[nodiscard]] virtual const char* what() const noexcept = 0;  ///< the message
};

namespace detail {

template <class Standard>
struct ErrorAnd : Standard, TeuksepError {
  using Standard::Standard;
  [[nodiscard]] const char* what() const noexcept override { return Standard::what(); }
};

}  // namespace detail

/// An argument breaks a rule or a limit. The message names the value and the rule.
struct InvalidInput : detail::ErrorAnd<std::invalid_argument> {
  using ErrorAnd::ErrorAnd;
};

/// The arguments are valid, but no answer that can be trusted was reached.
struct NotConverged : detail::ErrorAnd<std::runtime_error> {
  using ErrorAnd::ErrorAnd;
};

/// A progress callback stopped the run.
struct Cancelled : detail::ErrorAnd<std::runtime_error> {
  using ErrorAnd::ErrorAnd;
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
