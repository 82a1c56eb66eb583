// What a run must know of the field of a particle, whose terms are among the inputs, to be right next to it.
#pragma once

#include <functional>
#include <set>
#include <vector>

#include "teuksep/pipeline/kinds/point_input.hpp"
#include "teuksep/pipeline/term.hpp"

namespace teuksep::detail {

/// The field as its puncture plus the regular field.
template <class Real>
struct SplitField {
  PointTerm<Real> puncture;
  std::vector<Term<Real>> puncture_modes, regular_modes;
};

template <class Real>
struct SingularField {
  std::set<Symbol> fields;
  std::set<const RadialInput<Real>*> inputs;  ///< of its terms
  Real radius;                                ///< of the orbit, or its least
  Real angular_velocity;

  // These are empty unless it has a puncture.
  std::function<bool(const Real& r)> is_near = {};  ///< whether the split is better there than the plain sum
  /// For a result that ends at l_max, and may have this relative error.
  std::function<SplitField<Real>(int l_max, double allowed)> split = {};
};

}  // namespace teuksep::detail
