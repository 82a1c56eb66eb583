// The mean of a particle's coupling to one mode, by the trapezoidal rule in each phase. On a geodesic it separates:
//     sum over the terms and p of (the mean over r of c_p R) (the mean over theta of T_p shape).
// So the work grows as the number of radial points plus that of polar ones.
#pragma once

#include "teuksep/orbits/polar_points.hpp"
#include "teuksep/orbits/radial_points.hpp"

namespace teuksep::detail {

/// For R_in and for R_up.
template <class Real>
struct Means {
  std::array<Split<Real>, 2> values;
  std::array<Real, 2> sizes;                  ///< of the terms, which set the rounding
  std::array<std::array<Real, 2>, 2> errors;  ///< [radial or polar][solution]
};

/// One mode on one set of points. All its arguments must outlive it.
template <class Real, int = vector_bytes>
class Quadrature {
  using Z = ComplexPack<Real>;
  using Branches = typename Circle<Real>::Branches;
  using Factors = typename RadialPoints<Real>::Factors;
  using Shapes = typename PolarPoints<Real>::Shapes;

 public:
  /// `rates` has the derivatives along u and phi of each term.
  Quadrature(const Coupling<Real>& coupling, const std::vector<Split<Real>>& rates, const RadialPoints<Real>& radial,
             const Factors& factors, const Shapes& shapes)
      : coupling_(coupling), rates_(rates), radial_(radial), factors_(factors), shapes_(shapes) {}

  /// The polar error counts on no cancellation along r. That asks for a few more polar points, which cost little.
  [[nodiscard]] Means<Real> means() const {
    std::array<std::vector<Branches>, 2> values;
    for (std::vector<Branches>& x : values) x.resize(radial_.circle.packs());
    std::array<Bound<Real>, 2> bounds;
    for (int pack = 0; pack < radial_.circle.packs(); ++pack)
      integrand(pack, {&values[0][pack], &values[1][pack]}, bounds);
    const Real scale = 1 / Real(radial_.circle.count());
    Means<Real> means{};
    for (int side = 0; side < 2; ++side) {
      Z sum;
      for (const Branches& x : values[side]) sum += x[0] + x[1];
      means.values[side] = sum_of_lanes<Real>(sum).times(scale);
      means.sizes[side] = sum_of_lanes<Real>(bounds[side].size) * scale;
      means.errors[0][side] =
          radial_.circle.aliasing([&](int pack, int branch) { return values[side][pack][branch]; }) * scale;
      means.errors[1][side] = sum_of_lanes<Real>(bounds[side].error) * scale;
    }
    return means;
  }

 private:
  /// That of each solution at one pack of radial points. The bounds gain its sizes and polar errors.
  void integrand(int pack, const std::array<Branches*, 2>& out, std::array<Bound<Real>, 2>& bounds) const {
    const Table<const Z> r{&factors_.derivatives[pack * 2 * (coupling_.order + 1)], coupling_.order + 1};
    std::array<Branches, 2> sums;
    for (std::size_t k = 0; k < rates_.size(); ++k) {
      const auto& term = coupling_.terms[k];
      const auto& own = radial_.terms[pack * rates_.size() + k];
      Bound<Real> shape;
      const Z kernel = with_shape(own.series, pack, term.shape, shape).times(rates_[k]);
      const Pack<Real> size = own.size * Real(abs(rates_[k].re) + abs(rates_[k].im));
      for (int side = 0; side < 2; ++side) {
        const Z value = r[side][term.d_r] * kernel;
        for (const int branch : {0, 1}) sums[side][branch].add_product(own.legs[branch], value);
        bounds[side].add(size * size_of<Real>(r[side][term.d_r]), shape);
      }
    }
    const Z& turn = factors_.turns[pack];
    for (int side = 0; side < 2; ++side) *out[side] = {sums[side][0] * turn, sums[side][1] * turn.conjugate()};
  }

  /// A kernel times its shape: the mean over the polar motion, or on a worldline the value at each sample.
  Z with_shape(const std::vector<Z>& series, int pack, int shape, Bound<Real>& bound) const {
    if (shapes_.means.empty()) {
      const Z& value = shapes_.values[pack * coupling_.shapes.size() + shape][0];
      bound.size = size_of<Real>(value);
      return series[0] * value;
    }
    const auto& mean = shapes_.means[shape];
    bound = {broadcast(mean.size), broadcast(mean.error)};
    Z sum;
    for (std::size_t p = 0; p < series.size(); ++p) sum += series[p].times(mean.moments[p]);
    return sum;
  }

  const Coupling<Real>& coupling_;
  const std::vector<Split<Real>>& rates_;
  const RadialPoints<Real>& radial_;
  const Factors& factors_;
  const Shapes& shapes_;
};

}  // namespace teuksep::detail
