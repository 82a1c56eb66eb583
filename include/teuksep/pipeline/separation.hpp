// The symbols in a separated form.
#pragma once

#include <compare>
#include <string>

namespace teuksep {

/// A power of an r-derivative of an input's radial function, of a RadialFunction or of a Constant.
struct RadialFactor {
  int input = -1;          ///< counts the calls of Inputs::add from zero; -1 for the other two
  std::string name;        ///< of the field, the function or the constant
  bool conjugate = false;  ///< whether its conjugate is meant
  int derivative = 0;      ///< the number of r-derivatives
  int power = 1;           ///< the exponent

  friend bool operator==(const RadialFactor&, const RadialFactor&) = default;
  /// Written out, since strings have no <=> before libc++ 16.
  friend std::strong_ordering operator<=>(const RadialFactor& x, const RadialFactor& y) {
    for (const std::strong_ordering order : {x.input <=> y.input, x.name.compare(y.name) <=> 0,
                                             x.conjugate <=> y.conjugate, x.derivative <=> y.derivative})
      if (order != 0) return order;
    return x.power <=> y.power;
  }
};

}  // namespace teuksep
