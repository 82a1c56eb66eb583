// A user of the component compiled. With MIXED it also has a precision that is not listed, and a header-only file.
#include "square.hpp"

bool header_only_square_is_right();

int main() try {
  using namespace teuksep::ghp;
  const SymmetricField h("h");
  bool is_right = square_is_right<double>() &&
                  held(decoupling<2>(linear_einstein(h)) - teukolsky_operator<2>()(weyl_scalar<2>(h))).is_zero();
#ifdef MIXED
  is_right = is_right && square_is_right<long double>() && header_only_square_is_right();
#endif
  return is_right ? 0 : 1;
} catch (const std::exception&) {
  return 1;
}
