// The corrections L to the Lagrangian R + epsilon L that have six and eight derivatives, and no new field.
#pragma once

#include <map>
#include <string>
#include <teuksep/teukolsky.hpp>

namespace example {

inline std::map<std::string, teuksep::ghp::Expression<0, 0>> lagrangians() {
  using namespace teuksep::ghp;
  const Tensor<4> c = generic_weyl();
  const Tensor<4> c_dual = dual(c);
  const Expression<0, 0> square = (c("abcd") * c("abcd")).scalar();
  const Expression<0, 0> square_dual = (c("abcd") * c_dual("abcd")).scalar();
  return {{"cubic", (c("abcd") * c("cdef") * c("efab")).scalar()},
          {"cubic_dual", (c("abcd") * c("cdef") * c_dual("efab")).scalar()},
          {"quartic_1", square * square},
          {"quartic_2", square_dual * square_dual},
          {"quartic_3", square * square_dual}};
}

}  // namespace example
