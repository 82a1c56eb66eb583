// The sources of a mass and of a charge.
#pragma once

#include "teuksep/core/precompiled.hpp"
#include "teuksep/orbits/particle.hpp"

namespace teuksep::detail {

TEUKSEP_FUNCTION PointSource usual_source(int s) {
  using ghp::master_source;
  require_range("s", s, -2, 2);
  const ghp::SymmetricField t("T");
  const ghp::VectorField j("J");
  const ghp::Field<0, 0> density("density");
  if (s == 0) return {master_source<0>(density).graph(), matter_components(density), true};
  if (std::abs(s) == 1)
    return {s < 0 ? master_source<-1>(j).graph() : master_source<1>(j).graph(), matter_components(j), true};
  return {s < 0 ? master_source<-2>(t).graph() : master_source<2>(t).graph(), matter_components(t), true};
}

}  // namespace teuksep::detail
