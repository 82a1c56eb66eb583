// The solution of one (l, m, omega) on all pieces of the slice, and the estimate of its error.
#pragma once

#include "teuksep/pipeline/modes.hpp"
#include "teuksep/radial/sourced/matching.hpp"

namespace teuksep::detail {

template <class Real>
struct SliceMode {
  int l;
  int group;                      ///< the number of its (m, omega)
  RadialEquation<Real> equation;  ///< the outgoing one
  std::vector<SlicePiece<Real>> pieces = {};
  std::vector<PieceFunction<Real>> values = {};
  std::vector<PieceFunction<Real>> errors = {};  ///< a likely difference from the true solution

  /// The factor that makes f of the inner pieces continuous with that of the outer ones.
  [[nodiscard]] Taylor<Real> inner_ratio() const {
    const Taylor<Real> r = Taylor<Real>::variable(frame_boundary(equation.kerr), 1);
    return slice_weight(equation, -1, Frame{}, r) / slice_weight(equation, 1, Frame{}, r);
  }

  /// The largest size of the values or errors on the slice.
  [[nodiscard]] Real largest(const std::vector<PieceFunction<Real>>& f) const {
    const Real ratio = abs(inner_ratio().value());
    Real most = 0;
    for (std::size_t k = 0; k < pieces.size(); ++k)
      most = std::max<Real>(most, chebyshev_size(f[k][0]) * (pieces[k].direction < 0 ? ratio : Real(1)));
    return most;
  }

  /// A join belongs to the piece outside it.
  [[nodiscard]] std::size_t piece_at(const Real& r) const {
    require(r >= pieces[0].inner, "r = ", r, " must not lie inside the horizon r+ = ", pieces[0].inner);
    return std::partition_point(pieces.begin(), pieces.end(), [&](const SlicePiece<Real>& x) { return x.outer <= r; }) -
           pieces.begin();
  }

  [[nodiscard]] Taylor<Real> operator()(const Taylor<Real>& r, const Frame& frame) const {
    const std::size_t k = piece_at(real_radius(r, frame));
    Taylor<Real> step = pieces[k].coordinate(r);
    const Real t = std::exchange(step[0], {}).real();
    Taylor<Real> f(0, r.order());
    Taylor<Real> power(1, r.order());
    ChebyshevSeries<Real> derivative;
    for (int n = 0; n <= r.order(); ++n, power *= step / n) {
      derivative = n <= 2 ? values[k][n] : chebyshev_derivative(derivative);
      f += power * join(chebyshev_value(derivative, t));
    }
    f *= slice_weight(equation, pieces[k].direction, frame, r);
    for (int n = 0; n <= r.order(); ++n)
      require(is_finite(f[n]), "the solution at r = ", r.value().real(), " must lie in the range of Real");
    return f;
  }

  /// f as a series in 1 / r at null infinity.
  [[nodiscard]] Taylor<Real> far(int order) const {
    Taylor<Real> f(0, order);
    Real scale = 1;
    ChebyshevSeries<Real> derivative;
    for (int n = 0; n <= order; scale /= ++n * pieces.back().half()) {
      derivative = n <= 2 ? values.back()[n] : chebyshev_derivative(derivative);
      f[n] = join(chebyshev_value<Real>(derivative, 1).times(scale));
    }
    return f;
  }

  [[nodiscard]] Real error_at(const Real& r, const Frame& frame) const {
    const std::size_t k = piece_at(r);
    return error_in(k) * Real(abs(slice_weight(equation, pieces[k].direction, frame, Taylor<Real>(r, 0)).value()));
  }
  [[nodiscard]] Real error_in(std::size_t k) const {
    return chebyshev_size(errors[k][0]) + rounding_level<Real>() * chebyshev_size(values[k][0]);
  }

  /// For each r-derivative, the worst error of a piece against the largest size of that derivative or a lower one, in
  /// units of r.
  [[nodiscard]] std::vector<double> accuracies() const {
    std::vector<double> result(limits::derivative_order / 2 + 1);
    const Real floor = negligible_share * largest(values);
    for (std::size_t k = 0; k < pieces.size(); ++k) {
      const Real stretch = -1 / (pieces[k].inner * pieces[k].half());
      Real size = floor + std::numeric_limits<Real>::min();
      ChebyshevSeries<Real> value;
      ChebyshevSeries<Real> error;
      for (int n = 0; n < std::ssize(result); ++n, size /= stretch) {
        value = n <= 2 ? values[k][n] : chebyshev_derivative(value);
        error = n <= 2 ? errors[k][n] : chebyshev_derivative(error);
        size = std::max<Real>(size, chebyshev_size(value));
        result[n] = std::max(
            {result[n], result[std::max(n - 1, 0)], std::min(0.5, static_cast<double>(chebyshev_size(error) / size))});
      }
    }
    return result;
  }
};

}  // namespace teuksep::detail
