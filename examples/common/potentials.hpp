// The Hertz potentials of the ingoing and the outgoing radiation gauge, by the names that files give them.
#pragma once

#include <teuksep/teukolsky.hpp>

namespace example {

struct HertzPotentials {
  teuksep::ghp::Field<-4, 0> irg{"irg"};
  teuksep::ghp::Field<4, 0> org{"org"};

  [[nodiscard]] teuksep::ghp::AnyField of(const std::string& gauge) const {
    return teuksep::ghp::AnyField(gauge == "irg" ? irg.symbol() : org.symbol());
  }

  /// The real h of those that are there.
  [[nodiscard]] teuksep::ghp::Tensor<2> metric(bool has_irg, bool has_org) const {
    teuksep::ghp::Tensor<2> h;
    if (has_irg) h = h + reconstructed_metric(irg);
    if (has_org) h = h + reconstructed_metric(org);
    return h + bar(h);
  }
};

}  // namespace example
