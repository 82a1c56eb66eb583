// A callable that is passed down and not kept. Unlike std::function it never allocates.
#pragma once

namespace teuksep::detail {

template <class Signature>
class FunctionRef;

/// The callable must outlive this.
template <class Result, class... Arguments>
class FunctionRef<Result(Arguments...)> {
 public:
  template <class Callable>
    requires requires(const Callable& f, Arguments... arguments) { f(arguments...); }
  FunctionRef(const Callable& f) : callable_(&f), call_(call<Callable>) {}  // NOLINT(google-explicit-constructor)

  Result operator()(Arguments... arguments) const { return call_(callable_, arguments...); }

 private:
  template <class Callable>
  static Result call(const void* f, Arguments... arguments) {
    return (*static_cast<const Callable*>(f))(arguments...);
  }

  const void* callable_;
  Result (*call_)(const void*, Arguments...);
};

}  // namespace teuksep::detail
