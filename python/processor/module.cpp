// teuksep._processor: what this processor has, and what the kernels need. It is asked before they are loaded, since
// loading them already runs their instructions.
#include <nanobind/nanobind.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "features.hpp"

#if defined(__aarch64__) && defined(__linux__)
#include <asm/hwcap.h>
#include <sys/auxv.h>
#endif

namespace teuksep::python {

using FeatureFlags = std::array<bool, feature_names.size()>;

FeatureFlags features_at_hand() {
#if defined(__x86_64__)
#define TEUKSEP_IS_AT_HAND(name, macro) static_cast<bool>(__builtin_cpu_supports(name)),
  return {TEUKSEP_FEATURES(TEUKSEP_IS_AT_HAND)};
#elif defined(__aarch64__) && defined(__linux__)
  const unsigned long first = getauxval(AT_HWCAP);
  return {(first & HWCAP_ATOMICS) != 0, (first & HWCAP_FCMA) != 0, (first & HWCAP_SVE) != 0,
          (getauxval(AT_HWCAP2) & HWCAP2_SVE2) != 0};
#else
  return features_in_use;  // nothing is known, so nothing is refused
#endif
}

std::vector<std::string> names_of(const FeatureFlags& flags) {
  std::vector<std::string> names;
  for (std::size_t k = 0; k < flags.size(); ++k)
    if (flags[k]) names.emplace_back(feature_names[k]);
  return names;
}

}  // namespace teuksep::python

NB_MODULE(_processor, module) {  // NOLINT(performance-unnecessary-value-param)
  using namespace teuksep::python;
  module.def("features_at_hand", [] { return names_of(features_at_hand()); });
  module.def("features_in_use", [] { return names_of(features_in_use); });
}
