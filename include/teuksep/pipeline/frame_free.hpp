// What the pipeline needs of one of our radial modes.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "teuksep/pipeline/frame.hpp"

namespace teuksep::detail {

/// A radial function that can be had in any frame.
template <class Real>
struct FrameFree {
  using Function = std::function<Taylor<Real>(const Taylor<Real>&, const Frame&)>;

  FrameFree(Function radial, std::vector<double> accuracies, std::vector<Real> joins,
            const std::optional<Frame>& best_frame)
      : radial(std::move(radial)), accuracies(std::move(accuracies)), joins(std::move(joins)), best_frame(best_frame) {}

  Function radial;
  std::vector<double> accuracies;  ///< relative, by r-derivative. The last holds for all higher ones.
  std::vector<Real> joins;         ///< the radii where it is not smooth
  /// The frame that is best at all radii, if one wave is the larger at both ends.
  std::optional<Frame> best_frame;
  /// The function, and a likely difference from the true one beyond the accuracies.
  std::function<std::vector<Taylor<Real>>(const Taylor<Real>&, const Frame&)> with_error;
  /// If it is an outgoing wave far away: in the default frame it is r^far_power times this series in 1 / r.
  std::function<Taylor<Real>(int order)> far;
  int far_power = 0;
  double factor_error = 0;  ///< relative, of a factor that the whole function has

  /// As a Term's callable returns them.
  [[nodiscard]] std::vector<Taylor<Real>> series(const Taylor<Real>& r, const Frame& frame) const {
    return with_factor_error(with_error ? with_error(r, frame) : std::vector{radial(r, frame)});
  }
  [[nodiscard]] std::vector<Taylor<Real>> with_factor_error(std::vector<Taylor<Real>> f) const {
    if (factor_error == 0) return f;
    f.resize(2, Taylor<Real>(0, f[0].order()));
    f[1] += f[0] * Complex<Real>(0, factor_error);
    return f;
  }
};

}  // namespace teuksep::detail
