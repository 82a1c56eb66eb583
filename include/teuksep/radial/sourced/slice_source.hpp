// A source as the solver asks for it, and its values in the variable f of the slice.
#pragma once

#include "teuksep/radial/sourced/omitted_modes.hpp"

namespace teuksep::detail {

/// A radius beyond which a source is taken as zero, though nobody said that it ends there.
template <class Real>
struct SourceCut {
  ModeData<Real> last;        ///< the source there
  std::vector<Real> lengths;  ///< by (m, omega): about how far it would go on. Zero for one that is not cut.

  [[nodiscard]] const Real& r() const { return last.radii[0]; }
};

template <class Real>
struct SliceSource {
  /// With its errors, at radii that all lie where this regular frame is the better one. It may come in any frame.
  std::function<ModeData<Real>(const std::vector<Real>& radii, const Frame& better)> at;
  ModeData<Real> empty;  ///< at no radii, in the frame of the jumps
  /// Increasing radii outside the horizon at which every piece must agree with the source, so that none skips a
  /// feature.
  std::vector<Real> probes;
  std::vector<SourceCut<Real>> cuts;
};

/// The source of f at some radii on one side of the slice.
template <class Real>
struct SliceSamples {
  using Z = Split<Real>;

  /// Takes the columns `range` of a source.
  SliceSamples(const std::vector<SliceMode<Real>>& modes, int direction, const ModeData<Real>& source, IndexRange range)
      : radii(source.radii.data() + range.first, source.radii.data() + range.first + range.count) {
    std::vector<Z> weights(range.count);
    for (const SliceMode<Real>& mode : modes) {
      const auto& group = source.groups[mode.group];
      const int row = mode.l - lowest_l(mode.equation.s, mode.equation.m);
      if (row == 0) errors.emplace_back(range.count), sizes.tails.push_back(0);
      std::vector<Z>& own = values.emplace_back(range.count);
      sizes.modes.push_back(0);
      for (std::size_t k = 0, column = range.first; k < range.count; ++k, ++column) {
        if (group.error[column] == 0 && group.tail[column] == 0)
          continue;  // a source that has underflowed stays zero in any frame
        if (row == 0) {
          weights[k] =
              split<Real>(Complex<Real>(1) /
                          slice_weight(mode.equation, direction, source.frame, Taylor<Real>(radii[k], 0)).value());
          errors.back()[k] = weights[k].times(group.error[column]);
          const Real weight = abs(weights[k].re) + abs(weights[k].im);
          sizes.tails.back() = std::max<Real>(sizes.tails.back(), weight * group.tail[column]);
          sizes.tail_in_m = std::max<Real>(sizes.tail_in_m, weight * source.tail_in_m[column]);
        }
        own[k] = split<Real>(group.values[row * source.radii.size() + column]) * weights[k];
        require(is_finite(join(own[k] + errors.back()[k])), "the source at r = ", radii[k],
                " must lie in the range of Real: far away it must be an outgoing wave, or fall faster");
        sizes.modes.back() = std::max<Real>(sizes.modes.back(), abs(own[k].re) + abs(own[k].im));
      }
    }
    for (std::size_t k = 0; k < range.count && sizes.tail_in_m == 0; ++k)
      sizes.tail_in_m = source.tail_in_m[range.first + k];
  }

  std::vector<Real> radii;
  std::vector<std::vector<Z>> values;  ///< [mode][radius]
  std::vector<std::vector<Z>> errors;  ///< [(m, omega)][radius]
  SourceSizes<Real> sizes;             ///< the largest at any radius
};

}  // namespace teuksep::detail
