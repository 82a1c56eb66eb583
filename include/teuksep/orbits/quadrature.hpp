// The mean of a particle's coupling to one mode, by the trapezoidal rule in each phase. That converges geometrically,
// and its error is the Fourier coefficient of the integrand at the number of points, which is extrapolated from those
// at a quarter and at half of it.
#pragma once

#include "teuksep/orbits/coupling.hpp"
#include "teuksep/orbits/test_mode.hpp"

namespace teuksep::detail {

struct ModeIndex {
  int l, m, k, n;

  friend auto operator<=>(const ModeIndex&, const ModeIndex&) = default;
};

template <class Real>
struct ModeLabel : ModeIndex {
  Real omega;
};

/// For R_in and for R_up.
template <class Real>
struct Means {
  std::array<Split<Real>, 2> values;
  std::array<Real, 2> rounding;
  std::array<std::array<Real, 2>, 2> errors;  ///< [radial or polar][solution]
};

template <class Real, int = vector_bytes>
class Quadrature {
  using Z = ComplexPack<Real>;
  static constexpr int width = Lanes<Real>::width;

 public:
  Quadrature(const Coupling<Real>& coupling, const Kerr<Real>& kerr, Path<Real> path)
      : coupling_(coupling),
        a_(kerr.a()),
        path_(std::move(path)),
        kernel_(coupling.kernel(path_)),
        packs_((path_.radial.size() + width - 1) / width),
        rows_(path_.is_grid ? path_.polar.size() : 1),
        circles_{circle(path_.radial.size()), circle(rows_)} {
    for (const RadialNode<Real>& x : path_.radial) null_.push_back(null_coordinates(kerr, x.r));
  }

  [[nodiscard]] std::size_t bytes() const {
    return kernel_.size() * sizeof(Z) + (path_.radial.size() + path_.polar.size()) * 10 * sizeof(Real);
  }

  /// `conditioning` magnifies the rounding of the orbit.
  [[nodiscard]] Means<Real> operator()(const ModeLabel<Real>& mode, const RadialPair<Real>& radial,
                                       AngularPart<Real>& angular, const Real& conditioning) const {
    double error = 0;
    const std::vector<Z> outer = radial_factors(mode, radial, static_cast<double>(conditioning), error);
    const std::vector<Split<Real>> inner = polar_factors(mode, angular);
    const std::size_t count = coupling_.derivatives.size();
    const int orders = coupling_.order() + 1;
    std::array<std::vector<Z>, 2> by_radius{std::vector<Z>(packs_), std::vector<Z>(packs_)};
    std::array<std::vector<Split<Real>>, 2> by_angle;
    std::array<Pack<Real>, 2> sizes{};
    std::vector<Z> own(path_.is_grid ? 0 : count);
    const Z* kernel = kernel_.data();
    for (std::size_t j = 0; j < rows_; ++j) {
      std::array<Z, 2> row;
      for (std::size_t i = 0; i < packs_; ++i, kernel += count) {
        if (!path_.is_grid) gather(inner, i, own);
        const std::array<Z, 2> values = path_.is_grid
                                            ? contract(kernel, inner.data() + j * count, &outer[i * 2 * orders], sizes)
                                            : contract(kernel, own.data(), &outer[i * 2 * orders], sizes);
        for (int side = 0; side < 2; ++side) {
          row[side] += values[side];
          by_radius[side][i] += values[side];
        }
      }
      for (int side = 0; side < 2; ++side) by_angle[side].push_back({sum_of(row[side].re), sum_of(row[side].im)});
    }
    Means<Real> means{};
    const Real scale = 1 / Real(rows_ * path_.radial.size());
    for (int side = 0; side < 2; ++side) {
      std::vector<Split<Real>> radii;
      for (std::size_t i = 0; i < path_.radial.size(); ++i)
        radii.push_back({Lanes<Real>::get(by_radius[side][i / width].re, i % width),
                         Lanes<Real>::get(by_radius[side][i / width].im, i % width)});
      for (const Split<Real>& x : by_angle[side]) means.values[side] += x.times(scale);
      means.rounding[side] = (error + mode.l + 8) * epsilon<Real>() * sum_of(sizes[side]) * scale / 4;
      means.errors[0][side] = aliasing(radii, circles_[0]) * scale;
      means.errors[1][side] = aliasing(by_angle[side], circles_[1]) * scale;
    }
    return means;
  }

 private:
  static std::vector<Split<Real>> circle(std::size_t count) {
    std::vector<Split<Real>> roots;
    for (std::size_t k = 0; k < count; ++k) roots.push_back(split<Real>(phase<Real>(2 * pi<Real>() * k / count)));
    return roots;
  }
  static const Split<Real>& turned(const std::vector<Split<Real>>& circle, long long steps) {
    const auto count = static_cast<long long>(circle.size());
    return circle[(steps % count + count) % count];
  }
  static Real sum_of(const Pack<Real>& x) {
    Real sum = 0;
    for (int lane = 0; lane < width; ++lane) sum += Lanes<Real>::get(x, lane);
    return sum;
  }

  /// On a grid, each motion comes back through the same points with the opposite advance.
  [[nodiscard]] std::size_t distinct(std::size_t count) const { return path_.is_grid ? count / 2 + 1 : count; }

  /// [pack][solution][r-derivative], with the phase of the radial motion.
  std::vector<Z> radial_factors(const ModeLabel<Real>& mode, const RadialPair<Real>& radial, double conditioning,
                                double& error) const {
    const std::size_t count = path_.radial.size();
    const int size = 2 * (coupling_.order() + 1);
    std::vector<Z> factors(packs_ * size);
    std::vector<Split<Real>> values(size);
    for (std::size_t i = 0; i < distinct(count); ++i) {
      const RadialNode<Real>& x = path_.radial[i];
      const Real angle = mode.omega * x.advance.t - mode.m * x.advance.phi;
      const Real null_phase = mode.omega * null_[i][0] - mode.m * null_[i][1];
      error = std::max(error, radial.at(x.r, null_phase, coupling_.order(), values.data()) +
                                  static_cast<double>(abs(null_phase)) +
                                  conditioning * (1 + static_cast<double>(abs(angle))));
      const Split<Real> turn =
          Split<Real>{cos(angle), sin(angle)} * turned(circles_[0], static_cast<long long>(i) * mode.n);
      for (int k = 0; k < size; ++k) {
        set_lane<Real>(factors[i / width * size + k], i % width, values[k] * turn);
        if (const std::size_t back = count - i; path_.is_grid && i > 0 && back != i)
          set_lane<Real>(factors[back / width * size + k], back % width, values[k] * turn.conjugate());
      }
    }
    return factors;
  }

  /// [polar node][derivative], with the phase of the polar motion and the derivatives along u and phi.
  std::vector<Split<Real>> polar_factors(const ModeLabel<Real>& mode, AngularPart<Real>& angular) const {
    std::vector<Split<Real>> rates;
    const std::size_t count = path_.polar.size();
    const std::size_t size = coupling_.derivatives.size();
    for (const auto& d : coupling_.derivatives)
      rates.push_back(frequency_factor<Real>(d.d_u, d.d_phi, {-mode.m, Complex<Real>(Real(-mode.omega))}, a_));
    std::vector<Split<Real>> factors(count * size);
    std::vector<Real> values(coupling_.ladders.size());
    for (std::size_t j = 0; j < distinct(count); ++j) {
      const PolarNode<Real>& x = path_.polar[j];
      angular.at(x.cos, x.sin, values.data());
      const Real angle = mode.omega * x.advance.t - mode.m * x.advance.phi;
      const Split<Real> turn =
          Split<Real>{cos(angle), sin(angle)} * turned(circles_[1], static_cast<long long>(j) * mode.k);
      for (std::size_t k = 0; k < size; ++k) {
        const Split<Real> value = rates[k].times(values[coupling_.derivatives[k].ladder]);
        factors[j * size + k] = value * turn;
        if (path_.is_grid && j > 0 && 2 * j != count) factors[(count - j) * size + k] = value * turn.conjugate();
      }
    }
    return factors;
  }

  void gather(const std::vector<Split<Real>>& factors, std::size_t pack, std::vector<Z>& out) const {
    for (std::size_t k = 0; k < out.size(); ++k)
      for (int lane = 0; lane < width; ++lane)
        set_lane<Real>(out[k], lane, factors[std::min(pack * width + lane, path_.polar.size() - 1) * out.size() + k]);
  }

  /// The integrand at one pack of points. The sizes of its terms are added to `sizes`.
  template <class Polar>
  std::array<Z, 2> contract(const Z* kernel, const Polar* polar, const Z* radial,
                            std::array<Pack<Real>, 2>& sizes) const {
    const int orders = coupling_.order() + 1;
    auto derivative = coupling_.derivatives.begin();
    std::array<Z, 2> values;
    for (int order = 0; order < orders; ++order) {
      Z sum;
      for (; derivative != coupling_.derivatives.end() && derivative->d_r == order; ++derivative)
        sum.add_product(*kernel++, *polar++);
      for (int side = 0; side < 2; ++side) {
        const Z term = sum * radial[side * orders + order];
        values[side] += term;
        sizes[side] += size_of<Real>(term);
      }
    }
    return values;
  }

  static Real aliasing(const std::vector<Split<Real>>& values, const std::vector<Split<Real>>& circle) {
    if (values.size() == 1) return 0;
    const auto coefficient = [&](std::size_t k) -> Real {
      std::array<Split<Real>, 2> sums;
      for (std::size_t i = 0, at = 0; i < values.size(); ++i, at += at + k < values.size() ? k : k - values.size()) {
        sums[0].add_product(values[i], circle[at]);
        sums[1].add_product(values[i], circle[at].conjugate());
      }
      return std::max<Real>(abs(sums[0].re) + abs(sums[0].im), abs(sums[1].re) + abs(sums[1].im));
    };
    // A neighbour guards against a coefficient that vanishes by chance.
    const Real half = std::max<Real>(coefficient(values.size() / 2), coefficient(values.size() / 2 - 1));
    const Real quarter = coefficient(values.size() / 4);
    return half < quarter ? Real(half * (half / quarter)) : half;
  }

  const Coupling<Real>& coupling_;
  Real a_;
  Path<Real> path_;
  std::vector<Z> kernel_;
  std::size_t packs_, rows_;
  std::array<std::vector<Split<Real>>, 2> circles_;  // the roots of unity of each motion
  std::vector<std::array<Real, 2>> null_;            // r* and r# at the radial nodes
};

}  // namespace teuksep::detail
