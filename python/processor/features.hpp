// The instruction sets that a compiler may use by itself in our code, each with the macro that says so.
#pragma once

#include <array>
#include <cstddef>

// clang-format off
#if defined(__x86_64__)
#define TEUKSEP_FEATURES(X) \
  X("sse3", __SSE3__) X("ssse3", __SSSE3__) X("sse4.1", __SSE4_1__) X("sse4.2", __SSE4_2__) X("sse4a", __SSE4A__) \
  X("popcnt", __POPCNT__) X("avx", __AVX__) X("avx2", __AVX2__) X("fma", __FMA__) X("fma4", __FMA4__) \
  X("xop", __XOP__) X("bmi", __BMI__) X("bmi2", __BMI2__) X("gfni", __GFNI__) X("avx512f", __AVX512F__) \
  X("avx512vl", __AVX512VL__) X("avx512bw", __AVX512BW__) X("avx512dq", __AVX512DQ__) X("avx512cd", __AVX512CD__) \
  X("avx512vbmi", __AVX512VBMI__) X("avx512vbmi2", __AVX512VBMI2__) X("avx512vnni", __AVX512VNNI__) \
  X("avx512bitalg", __AVX512BITALG__) X("avx512vpopcntdq", __AVX512VPOPCNTDQ__) X("avx512bf16", __AVX512BF16__)
#else
#define TEUKSEP_FEATURES(X) \
  X("atomics", __ARM_FEATURE_ATOMICS) X("fcma", __ARM_FEATURE_COMPLEX) X("sve", __ARM_FEATURE_SVE) \
  X("sve2", __ARM_FEATURE_SVE2)
#endif
// clang-format on

namespace teuksep::python {

#define TEUKSEP_NAME(name, macro) name,
inline constexpr std::array feature_names{TEUKSEP_FEATURES(TEUKSEP_NAME)};

/// For each feature, whether the main kernels were compiled with it.
extern const std::array<bool, feature_names.size()> features_in_use;

}  // namespace teuksep::python
