// Fields that are given as m-modes on a grid in r and theta. At each radius they are fitted by as many harmonics as the
// grid resolves, in the least squares on the sphere, and those up to the wanted l are kept. See docs/slices.md.
#pragma once

#include <Eigen/QR>
#include <mutex>

#include "teuksep/core/eigen.hpp"
#include "teuksep/harmonics/gauss.hpp"
#include "teuksep/pipeline/inputs.hpp"

namespace teuksep {

namespace detail {

template <class Real>
using RealMatrix = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;

/// The fit of one (s, m). With Y for the harmonics at the angles, times the roots of their weights, Y = Q R. Then
/// R^-1 Q^T gives the coefficients.
template <class Real>
struct ThetaFit {
  Eigen::Matrix<Real, Eigen::Dynamic, 1> roots;  ///< by angle, of its share of the sphere
  RealMatrix<Real> harmonics;                    ///< the columns of Y up to l_max
  RealMatrix<Real> duals;                        ///< the rows of R^-1 Q^T up to l_max
  RealMatrix<Real> highest;                      ///< the last two columns of Q, if they are above l_max

  /// It ends at the first harmonic that the grid cannot tell from those before.
  ThetaFit(const std::vector<Real>& angles, int s, int m, int l_max, bool skips_poles) : roots(angles.size()) {
    const int count = static_cast<int>(angles.size());
    const int first = lowest_l(s, m);
    const int most = std::max({first, l_max, std::min({4 * l_max + 32, first + count, limits::l})});
    RealMatrix<Real> y(count, most - first + 1);
    for (int j = 0; j < count; ++j) {
      const Real before = j == 0 ? angles[0] < angles[1] ? Real(0) : pi<Real>() : Real((angles[j - 1] + angles[j]) / 2);
      const Real after =
          j + 1 == count ? angles[0] < angles[1] ? pi<Real>() : Real(0) : Real((angles[j] + angles[j + 1]) / 2);
      const bool is_skipped = skips_poles && sin(angles[j]) < 1e-6;
      roots[j] = is_skipped ? Real(0) : square_root<Real>(2 * pi<Real>() * abs(Real(cos(before) - cos(after))));
      const std::vector<Real> values = harmonic_values<Real>(s, m, most, angles[j]);
      for (int l = first; l <= most; ++l) y(j, l - first) = roots[j] * values[l];
    }
    const Eigen::HouseholderQR<RealMatrix<Real>> qr(y);
    constexpr double least_norm = 0.4;  // of the part of a harmonic that those before it lack
    int resolved = 0;
    while (resolved < qr.matrixQR().diagonalSize() && abs(qr.matrixQR()(resolved, resolved)) >= least_norm) ++resolved;
    const int kept = std::max(0, l_max - first + 1);
    require(resolved >= kept, "the ", count, " angles resolve only l < ", first + resolved, " at spin ", s,
            " and m = ", m, ", but l = ", l_max, " is asked for. They must cover the whole sphere");
    const RealMatrix<Real> q = qr.householderQ() * RealMatrix<Real>::Identity(count, resolved);
    duals = q.transpose();
    qr.matrixQR().topLeftCorner(resolved, resolved).template triangularView<Eigen::Upper>().solveInPlace(duals);
    duals.conservativeResize(kept, count);
    harmonics = y.leftCols(kept);
    highest = q.rightCols(std::min(2, resolved - kept));
  }
};

}  // namespace detail

/// The angles of a grid. Copies share the fits that it has made.
template <RealNumber Real>
class ThetaGrid {
 public:
  /// Any angles from 0 to pi that rise or fall throughout.
  explicit ThetaGrid(std::vector<Real> angles) : angles_(std::move(angles)) {
    detail::require_range("the number of angles", std::ssize(angles_), 2, 2LL * limits::l);
    for (std::size_t j = 0; j < size(); ++j) {
      detail::require(angles_[j] >= 0 && angles_[j] <= detail::pi<Real>() * (1 + 1e-6), "theta = ", angles_[j],
                      " must lie between 0 and pi");
      detail::require(j == 0 || (angles_[j] - angles_[j - 1]) * (angles_[1] - angles_[0]) > 0,
                      "the angles must rise or fall throughout, but ", angles_[j], " follows ",
                      angles_[j == 0 ? 0 : j - 1]);
    }
  }

  /// Equal steps from pole to pole; or the middles of equal cells.
  static ThetaGrid uniform(detail::WholeNumber count, bool has_poles = true) {
    detail::require_range("the number of angles", count, 2, 2LL * limits::l);
    std::vector<Real> angles(count);
    for (int j = 0; j < count; ++j)
      angles[j] = detail::pi<Real>() * (has_poles ? 2 * j : 2 * j + 1) / (has_poles ? 2 * count - 2 : 2 * count);
    return ThetaGrid(angles);
  }

  /// The Gauss-Legendre nodes in cos(theta), from the north.
  static ThetaGrid gauss(detail::WholeNumber count) {
    detail::require_range("the number of angles", count, 2, 2LL * limits::l);
    std::vector<Real> angles;
    for (const detail::GaussNode<Real>& node : detail::gauss_nodes<Real>(count)) angles.push_back(node.theta());
    return ThetaGrid(angles);
  }

  [[nodiscard]] const std::vector<Real>& angles() const { return angles_; }  ///< in the order of the arrays
  [[nodiscard]] std::size_t size() const { return angles_.size(); }          ///< the number of angles

  [[nodiscard]] const detail::ThetaFit<Real>& fit(int s, int m, int l_max, bool skips_poles) const {
    const std::lock_guard lock(fits_->mutex);
    return fits_->known.try_emplace({s, m, l_max, skips_poles ? 1 : 0}, angles_, s, m, l_max, skips_poles)
        .first->second;
  }

 private:
  struct Fits {
    std::mutex mutex;
    std::map<detail::Indices, detail::ThetaFit<Real>> known;
  };

  std::vector<Real> angles_;
  std::shared_ptr<Fits> fits_ = std::make_shared<Fits>();
};

namespace detail {

template <class Real>
std::size_t radii_on_grid(const std::vector<Samples<Real>>& derivatives, const ThetaGrid<Real>& grid) {
  require(!derivatives.empty(), "a mode on a grid needs at least one array");
  for (const Samples<Real>& x : derivatives)
    require(x.size() == derivatives[0].size() && x.size() % grid.size() == 0, "an array on a grid has ", x.size(),
            " values, but all must have the same multiple of its ", grid.size(), " angles");
  return derivatives[0].size() / grid.size();
}

/// Adds the harmonics up to mode.l, and stand-ins for the rest. What the grid cannot resolve is folded onto each
/// harmonic, and is taken to be as large as the highest two that it can. Returns for each radius the squared norms of
/// what is dropped, and of all.
template <class Real>
std::vector<std::array<Real, 2>> add_fitted(Inputs<Real>& inputs, const ghp::AnyField& field, Mode<Real> mode,
                                            const ThetaGrid<Real>& grid, const std::vector<Samples<Real>>& derivatives,
                                            bool skips_poles,
                                            const std::shared_ptr<const std::vector<Real>>& own_radii) {
  require(mode.basis == Basis::spherical, "a function on a grid is projected on the spherical basis");
  require_harmonic(0, mode.l, mode.m);
  const std::size_t radii = radii_on_grid(derivatives, grid);
  const ThetaFit<Real>& fit = grid.fit(field.spin_weight(), mode.m, mode.l, skips_poles);
  std::vector<std::array<Real, 2>> norms(radii, {Real(0), Real(0)});
  std::vector<std::vector<Samples<Real>>> modes(fit.duals.rows());
  std::vector<std::vector<Real>> dropped(derivatives.size(), std::vector<Real>(radii));
  std::vector<std::vector<Real>> folded = dropped;
  // The real and the imaginary part at one radius. Each has products of its own, so no bit depends on the others.
  RealMatrix<Real> ring(grid.size(), 2);
  for (std::size_t k = 0; k < derivatives.size(); ++k) {
    std::vector<std::vector<Complex<Real>>> rows(modes.size());
    for (std::size_t n = 0; n < radii; ++n) {
      for (std::size_t j = 0; j < grid.size(); ++j) {
        const Split<Real> value = fit.roots[j] == 0 ? Split<Real>{} : derivatives[k].memory()[n * grid.size() + j];
        if (!is_finite(value.re) || !is_finite(value.im))
          fail("derivative ", k, " of ", field.name(), " at radius number ", n, " and theta = ", grid.angles()[j],
               " is ", join(value), ", but must be finite");
        ring(j, 0) = fit.roots[j] * value.re;
        ring(j, 1) = fit.roots[j] * value.im;
      }
      const RealMatrix<Real> coefficients = fit.duals.lazyProduct(ring);
      const RealMatrix<Real> rest = ring - fit.harmonics.lazyProduct(coefficients);
      for (std::size_t row = 0; row < rows.size(); ++row)
        rows[row].emplace_back(coefficients(row, 0), coefficients(row, 1));
      if (k == 0) norms[n] = {rest.squaredNorm(), ring.squaredNorm()};
      dropped[k][n] = rest.norm();
      folded[k][n] = fit.highest.transpose().lazyProduct(rest).rowwise().norm().sum();
    }
    for (std::size_t row = 0; row < rows.size(); ++row) modes[row].emplace_back(std::move(rows[row]));
  }
  const int first = lowest_l(field.spin_weight(), mode.m);
  const int above = std::max(first, mode.l + 1);
  mode.l = first;
  const Term<Real> like = inputs.checked(field, mode, nullptr);
  for (std::vector<Samples<Real>>& arrays : modes) {
    inputs.add_arrays(field, mode, std::move(arrays), {own_radii});
    ++mode.l;
  }
  if (above > first) inputs.data().add_stand_ins(like, first, above - first, folded, own_radii);
  inputs.data().add_stand_ins(like, above, stand_ins_above, dropped, own_radii);
  return norms;
}

template <class Real>
std::vector<Real> dropped_shares(const std::vector<std::array<Real, 2>>& norms) {
  std::vector<Real> shares(norms.size());
  for (std::size_t n = 0; n < norms.size(); ++n)
    shares[n] = norms[n][1] == 0 ? Real(0) : Real(sqrt(Real(norms[n][0] / norms[n][1])));
  return shares;
}

}  // namespace detail

/// Adds a tetrad component at one (m, omega), projected on l <= mode.l. The arrays are its values and radial
/// derivatives; element n * grid.size() + j of each is at radius n and angle j. Returns, at each radius, the norm on
/// the sphere of what the projection drops, over that of the whole. It goes into the error of a result.
template <RealNumber Real>
std::vector<Real> add_on_grid(Inputs<Real>& inputs, const ghp::AnyField& field,
                              const std::type_identity_t<Mode<Real>>& mode, const ThetaGrid<Real>& grid,
                              const std::type_identity_t<std::vector<Samples<Real>>>& derivatives) {
  return detail::dropped_shares(detail::add_fitted<Real>(inputs, field, mode, grid, derivatives, false, nullptr));
}

}  // namespace teuksep
