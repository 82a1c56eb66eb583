// Compiles as it is. With BREAK set to the number of a rule, the twin of that line must not.
#include <teuksep/ghp/vocabulary.hpp>

#ifndef BREAK
#define BREAK 0
#endif

using namespace teuksep::ghp;

/// The weight that the rule needs, unless that rule is to be broken.
template <int Rule>
using Probe = Field<BREAK == Rule ? 3 : 1, 1>;

void use_weights() {
  const Field<1, 1> f("f");
  static_cast<void>(f + Probe<1>("g"));
  static_cast<void>(thorn - Probe<2>("g"));
  static_cast<void>(substitute(edth(f), f, Probe<3>("g")));
  static_cast<void>(Expression<1, 1>(Probe<4>("g")));
}
