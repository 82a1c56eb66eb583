// The field of a particle as terms that wait for their names.
#pragma once

#include "teuksep/pipeline/term.hpp"
#include "teuksep/self_force/modes/parts.hpp"

namespace teuksep::detail {

template <class Real>
struct FieldData {
  struct Entry {
    std::array<int, 2> legs;  ///< of the component. A scalar has none.
    Term<Real> term;
    int part = 0;
    bool is_smooth = false;  ///< at the orbit, as what changes the static solution is
  };

  /// Adds the harmonics from l_first to mode.l of a part, which stand-ins follow. h_ln is a share of h_mmb too.
  void add(int part, Mode<Real> mode, int l_first, int stand_ins, const std::shared_ptr<const RadialInput<Real>>& input,
           int trace_power = 0) {
    const int more = part == Part::half_trace ? trace_power : 0;
    mode.rho_power = metric_parts[part].rho_power + more;
    mode.rho_bar_power = metric_parts[part].rho_bar_power + more;
    entries.push_back({metric_parts[part].legs, {{}, mode, input, l_first, stand_ins}, part});
    if (part == Part::ln) entries.push_back({metric_parts[Part::half_trace].legs, entries.back().term, part});
  }

  std::vector<Entry> entries;
  double error = 0;  ///< relative
  Real mass_change = 0, angular_momentum_change = 0;
};

/// A part is this times its partner, at l - m + k.
inline int partner_sign(int part, int index) {
  return part < Part::stored ? 1 : parity(metric_parts[part].weight().spin() + index);
}

/// (-(r^2 + a^2))^boost takes a component in horizon_frame to what an ingoing ExactOperator acts on.
template <class Real>
Taylor<Real> ingoing_weight(const Real& a, int boost, const Taylor<Real>& r) {
  return pow(-(r * r + Real(a * a)), boost);
}

}  // namespace teuksep::detail
