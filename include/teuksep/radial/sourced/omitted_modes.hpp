// How large the modes above l_max are in a solution. One is taken to answer its source as the last modes below it do.
#pragma once

#include "teuksep/radial/fluxes.hpp"
#include "teuksep/radial/sourced/slice_mode.hpp"

namespace teuksep::detail {

/// Of the source of f.
template <class Real>
struct SourceSizes {
  std::vector<Real> modes;
  std::vector<Real> tails;  ///< by (m, omega)
  Real tail_in_m = 0;
};

template <class Real>
class OmittedModes {
 public:
  /// What is left out is about `ratio` times this mode.
  struct Likeness {
    std::size_t mode;
    Real ratio;
    Real gain;  ///< how much better it can radiate. A wave of spin s has the factor (l + s)! / (l - s)!.
  };

  OmittedModes() = default;
  OmittedModes(const std::vector<SliceMode<Real>>& modes, const SourceSizes<Real>& sizes) : in_l(sizes.tails.size()) {
    const Real largest = modes.empty() ? Real(0) : *std::max_element(sizes.modes.begin(), sizes.modes.end());
    for (std::size_t first = 0, end = 0; first < modes.size(); first = end) {
      const int group = modes[first].group;
      while (end < modes.size() && modes[end].group == group) ++end;
      if (sizes.tails[group] > 64 * epsilon<Real>() * largest) {
        add_likenesses(modes, sizes.modes, first, end, sizes.tails[group], in_l[group]);
        is_unknown = is_unknown || in_l[group].empty();
      }
      if (sizes.tail_in_m > 0 && *std::max_element(&sizes.modes[first], &sizes.modes[end - 1] + 1) > largest / 1000)
        add_likenesses(modes, sizes.modes, first, end, sizes.tail_in_m, in_m);
    }
    if (sizes.tail_in_m == 0) return;
    is_unknown = is_unknown || in_m.empty();
    if (largest > 0) share_in_m = sizes.tail_in_m / largest;
  }

  std::vector<std::vector<Likeness>> in_l;  ///< by (m, omega)
  std::vector<Likeness> in_m;
  Real share_in_m = 0;      ///< of the largest source
  bool is_unknown = false;  ///< whether there is no mode to compare with

  /// Errors for the sum of these fluxes. The rows above l_max may also radiate as well as all the others do.
  [[nodiscard]] Fluxes<Real> flux_errors(const std::vector<Fluxes<Real>>& fluxes, const Fluxes<Real>& total) const {
    Fluxes<Real> errors;
    for (Flux<Real> Fluxes<Real>::*side : {&Fluxes<Real>::infinity, &Fluxes<Real>::horizon}) {
      const auto count = [&](Real Flux<Real>::*part) -> Real {
        const auto largest = [&](const std::vector<Likeness>& all) {
          Real most = 0;
          for (const Likeness& x : all)
            most = std::max<Real>(most, integer_power<Real>(x.ratio * x.gain, 2) * abs(fluxes[x.mode].*side.*part));
          return most;
        };
        Real sum = std::max<Real>(largest(in_m), share_in_m * share_in_m * abs(total.*side.*part));
        for (const std::vector<Likeness>& all : in_l) sum += largest(all);
        return is_unknown ? std::numeric_limits<Real>::infinity() : sum;
      };
      (errors.*side).energy_error = count(&Flux<Real>::energy);
      (errors.*side).angular_momentum_error = count(&Flux<Real>::angular_momentum);
    }
    return errors;
  }

 private:
  /// The last two modes of an (m, omega) whose sources are not far below the omitted one, or else the largest.
  static void add_likenesses(const std::vector<SliceMode<Real>>& modes, const std::vector<Real>& sizes,
                             std::size_t first, std::size_t end, const Real& omitted, std::vector<Likeness>& to) {
    const Real least = std::min<Real>(omitted / 1000, *std::max_element(&sizes[first], &sizes[end - 1] + 1));
    for (std::size_t n = end, found = 0; n-- > first && found < 2;) {
      if (sizes[n] < least || sizes[n] == 0) continue;
      Real gain = 1;
      const int s = std::abs(modes[n].equation.s);
      for (int l = modes[n].l + 1; l <= modes[end - 1].l + 1; ++l) gain *= Real(l + s) / (l - s);
      to.push_back({n, omitted / sizes[n], gain});
      ++found;
    }
  }
};

}  // namespace teuksep::detail
