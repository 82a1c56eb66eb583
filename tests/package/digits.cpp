// Ends with 0 if DoubleDouble keeps its digits under the flags that this file is compiled with.
#include <sys/sysmacros.h>  // glibc's macros major and minor, which older versions put into <sys/types.h>

#include <teuksep/orbits/geodesic.hpp>

int main(int count, char** /*arguments*/) try {
  using teuksep::DoubleDouble;
  const teuksep::Geodesic<DoubleDouble> orbit({count, 0}, 10, 0, 1);
  return abs(orbit.energy() * orbit.energy() - DoubleDouble(32) / 35) < 1e-29 ? 0 : 1;
} catch (const std::exception&) {
  return 1;
}
