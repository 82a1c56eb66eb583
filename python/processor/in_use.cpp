// This is compiled with the flags of the main kernels. It holds data alone, so any processor can load it.
#include "features.hpp"

// A macro that is defined reads "1", and any other its own name.
#define TEUKSEP_TEXT(macro) #macro
#define TEUKSEP_IS_DEFINED(name, macro) TEUKSEP_TEXT(macro)[0] == '1',

namespace teuksep::python {

constinit const std::array<bool, feature_names.size()> features_in_use{TEUKSEP_FEATURES(TEUKSEP_IS_DEFINED)};

}  // namespace teuksep::python
