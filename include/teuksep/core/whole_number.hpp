// Indices such as s, l and m. C++ would turn an argument 0.5 into 0 without a word.
#pragma once

#include <cmath>
#include <concepts>
#include <limits>

#include "teuksep/core/error.hpp"

namespace teuksep::detail {

/// A parameter that takes what an int takes, if the value survives the conversion: 2.0, but not 2.5.
class WholeNumber {
 public:
  template <std::convertible_to<int> T>
  constexpr WholeNumber(const T& x) {  // NOLINT(google-explicit-constructor)
    if constexpr (std::floating_point<T> || (std::integral<T> && sizeof(T) > sizeof(int))) {
      const auto wide = static_cast<long double>(x);
      constexpr int most = std::numeric_limits<int>::max();
      if (!(wide >= -most && wide <= most && wide == static_cast<int>(x)))
        fail("the index ", x, " must be a whole number in the range of int: half-integers are not supported");
    }
    value_ = static_cast<int>(x);
  }

  constexpr operator int() const { return value_; }  // NOLINT(google-explicit-constructor)

 private:
  int value_ = 0;
};

/// Selects the overload that checks its indices. The one for int stays, so that its address can be taken.
template <class... Index>
concept AnyFloating = (std::floating_point<Index> || ...);

/// For such an overload: the index as an int.
constexpr int whole(WholeNumber index) { return index; }

}  // namespace teuksep::detail
