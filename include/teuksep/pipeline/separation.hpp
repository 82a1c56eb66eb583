// The symbols in a separated form.
#pragma once

#include <compare>
#include <string>

namespace teuksep {

/// A power of an r-derivative of an input's radial function, of a RadialFunction or of a Constant.
struct RadialFactor {
  int input = -1;  ///< counts the calls of Inputs::add from zero; -1 for the other two
  std::string name;
  bool conjugate = false;
  int derivative = 0;
  int power = 1;

  friend auto operator<=>(const RadialFactor&, const RadialFactor&) = default;
};

}  // namespace teuksep
