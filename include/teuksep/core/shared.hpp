// Shared ownership at a small cost in compile time: std::make_shared takes some 30 functions for each type, and this 4.
#pragma once

#include <memory>

namespace teuksep::detail {

[[gnu::noinline]] inline std::shared_ptr<const void> shared_owner(const void* object, void (*destroy)(const void*)) {
  return {object, destroy};
}

/// Takes over an object that `new` has just made.
template <class T>
std::shared_ptr<const T> shared(const T* object) {
  return {shared_owner(object, [](const void* x) { delete static_cast<const T*>(x); }), object};
}

}  // namespace teuksep::detail
