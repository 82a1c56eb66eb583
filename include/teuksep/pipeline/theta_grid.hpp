// Fields that are given as m-modes on a grid in r and theta. At each radius they are fitted by as many harmonics as the
// grid resolves, in the least squares on the sphere, and those up to the wanted l are kept. See docs/slices.md.
#pragma once

#include <mutex>

#include "teuksep/harmonics/gauss.hpp"
#include "teuksep/pipeline/inputs.hpp"

namespace teuksep {

namespace detail {

/// The fit of one (s, m).
template <class Real>
struct ThetaFit {
  std::vector<Real> weights;                 ///< by angle
  std::vector<std::vector<Real>> harmonics;  ///< [l - lowest l][angle]
  std::vector<std::vector<Real>> duals;      ///< the same for the weights that give each coefficient
  /// The last two orthonormal functions that the grid resolves, if they are above l_max.
  std::vector<std::vector<Real>> highest;

  /// Gram-Schmidt, in the order of l. It ends at the first harmonic that the grid cannot tell from those before.
  ThetaFit(const std::vector<Real>& angles, int s, int m, int l_max, bool skips_poles) {
    const int first = lowest_l(s, m);
    const int most = std::max(l_max, std::min({4 * l_max + 32, first + static_cast<int>(angles.size()), limits::l}));
    const std::size_t count = angles.size();
    std::vector<std::vector<Real>> values;
    for (std::size_t j = 0; j < count; ++j) {
      const Real before = j == 0 ? angles[0] < angles[1] ? Real(0) : pi<Real>() : Real((angles[j - 1] + angles[j]) / 2);
      const Real after =
          j + 1 == count ? angles[0] < angles[1] ? pi<Real>() : Real(0) : Real((angles[j] + angles[j + 1]) / 2);
      weights.push_back(
          skips_poles && sin(angles[j]) < 1e-6 ? Real(0) : Real(2 * pi<Real>() * abs(Real(cos(before) - cos(after)))));
      values.push_back(harmonic_values<Real>(s, m, most, angles[j]));
    }
    // Orthonormal functions at the angles, followed by their coefficients of the harmonics.
    std::vector<std::vector<Real>> basis;
    for (int l = first; l <= most; ++l) {
      std::vector<Real> next(count + most + 1);
      for (std::size_t j = 0; j < count; ++j) next[j] = values[j][l];
      if (l <= l_max) harmonics.push_back({next.data(), next.data() + count});
      next[count + l] = 1;
      for (const std::vector<Real>& known : basis) {
        const Real overlap = dot(next, known);
        for (std::size_t j = 0; j < next.size(); ++j) next[j] -= overlap * known[j];
      }
      const Real norm = sqrt(dot(next, next));
      if (norm < 0.4) {
        require(l > l_max, "the ", count, " angles resolve only l < ", l, " at spin ", s, " and m = ", m,
                ", but l = ", l_max, " is asked for. They must cover the whole sphere");
        break;
      }
      for (Real& x : next) x /= norm;
      basis.push_back(std::move(next));
    }
    for (std::size_t k = basis.size(); k > harmonics.size() && highest.size() < 2; --k) highest.push_back(basis[k - 1]);
    for (int l = first; l <= l_max; ++l) {
      std::vector<Real>& dual = duals.emplace_back(count);
      for (const std::vector<Real>& known : basis)
        for (std::size_t j = 0; j < count; ++j) dual[j] += known[count + l] * known[j] * weights[j];
    }
  }

 private:
  [[nodiscard]] Real dot(const std::vector<Real>& x, const std::vector<Real>& y) const {
    Real sum = 0;
    for (std::size_t j = 0; j < weights.size(); ++j) sum += weights[j] * x[j] * y[j];
    return sum;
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

  [[nodiscard]] const std::vector<Real>& angles() const { return angles_; }
  [[nodiscard]] std::size_t size() const { return angles_.size(); }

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
  std::vector<std::vector<std::vector<Complex<Real>>>> modes(fit.duals.size(),
                                                             {derivatives.size(), std::vector<Complex<Real>>(radii)});
  std::vector<std::vector<Real>> dropped(derivatives.size(), std::vector<Real>(radii));
  std::vector<std::vector<Real>> folded = dropped;
  std::vector<Split<Real>> ring(grid.size());
  for (std::size_t k = 0; k < derivatives.size(); ++k) {
    for (std::size_t n = 0; n < radii; ++n) {
      for (std::size_t j = 0; j < grid.size(); ++j) {
        ring[j] = fit.weights[j] == 0 ? Split<Real>{} : derivatives[k].memory()[n * grid.size() + j];
        if (!is_finite(ring[j].re) || !is_finite(ring[j].im))
          fail("derivative ", k, " of ", field.name(), " at radius number ", n, " and theta = ", grid.angles()[j],
               " is ", join(ring[j]), ", but must be finite");
      }
      for (std::size_t row = 0; row < modes.size(); ++row) {
        Split<Real> sum;
        for (std::size_t j = 0; j < grid.size(); ++j) sum.add_product(fit.duals[row][j], ring[j]);
        modes[row][k][n] = join(sum);
      }
      std::array<Real, 2> own{Real(0), Real(0)};
      for (std::size_t j = 0; j < grid.size(); ++j) {
        own[1] += fit.weights[j] * ring[j].norm();
        for (std::size_t row = 0; row < modes.size(); ++row)
          ring[j] -= split<Real>(modes[row][k][n]).times(fit.harmonics[row][j]);
        own[0] += fit.weights[j] * ring[j].norm();
      }
      if (k == 0) norms[n] = own;
      dropped[k][n] = sqrt(own[0]);
      for (const std::vector<Real>& function : fit.highest) {
        Split<Real> sum;
        for (std::size_t j = 0; j < grid.size(); ++j) sum.add_product(Real(fit.weights[j] * function[j]), ring[j]);
        folded[k][n] += sqrt(sum.norm());
      }
    }
  }
  const int first = lowest_l(field.spin_weight(), mode.m);
  const int above = std::max(first, mode.l + 1);
  mode.l = first;
  const Term<Real> like = inputs.checked(field, mode, nullptr);
  for (auto& row : modes) {
    std::vector<Samples<Real>> arrays;
    arrays.reserve(row.size());
    for (std::vector<Complex<Real>>& values : row) arrays.emplace_back(std::move(values));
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
