// Which precisions the component `compiled` holds. Its target defines TEUKSEP_COMPILED as the list of their names.
// Any other precision is compiled where it is used, as all are without the component.
#pragma once

#include "teuksep/core/real.hpp"

// Marks a definition in a -inl.hpp file. The component compiles those once, and without it each header includes its
// own.
#ifdef TEUKSEP_COMPILED
#define TEUKSEP_FUNCTION
#else
#define TEUKSEP_FUNCTION inline
#endif

namespace teuksep::detail {

using long_double = long double;
using dd = DoubleDouble;
using mp50 = boost::multiprecision::cpp_bin_float_50;
using mp100 = boost::multiprecision::cpp_bin_float_100;

template <class Real, class... Listed>
inline constexpr bool is_among = (std::same_as<Real, Listed> || ...);

#ifdef TEUKSEP_COMPILED
template <class Real>
concept Precompiled = is_among<Real, TEUKSEP_COMPILED>;
#else
template <class Real>
concept Precompiled = is_among<Real>;
#endif

/// The field of a mass cancels to seven digits at l = 30, and the shift of a high overtone to as many. So there the
/// built-in types work in 32 digits.
template <class Real>
using WorkingType = std::conditional_t<std::floating_point<Real>, DoubleDouble, Real>;

/// Whether the component holds such a layer. For more than 32 digits it would take as long as all the rest.
template <class Real>
concept PrecompiledIn32Digits = Precompiled<Real> && std::same_as<WorkingType<Real>, DoubleDouble>;

}  // namespace teuksep::detail
