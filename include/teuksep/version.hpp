// The version of the library. The build reads it from here.
#pragma once

namespace teuksep::version {

/// The three numbers of the version:
inline constexpr int major = 0;
inline constexpr int minor = 3;
inline constexpr int patch = 0;

}  // namespace teuksep::version
