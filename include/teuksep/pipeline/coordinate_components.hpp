// From the coordinate components of a vector or a symmetric tensor, all indices down, to its tetrad modes.
// In the coordinates (t + sigma r*, r, theta, phi + sigma r#), with sigma = -1, 0 or 1, the Kinnersley legs are
//     l = ((1 + sigma) (r^2 + a^2) / Delta, 1, 0, (1 + sigma) a / Delta),
//     n = rho rhobar ((1 - sigma) (r^2 + a^2), -Delta, 0, (1 - sigma) a) / 2,
//     m = -rhobar (i a sin(theta), 0, 1, i / sin(theta)) / sqrt(2).
// The powers of rho stay with the modes, so l and n depend on r alone, and m on theta.
#pragma once

#include "teuksep/pipeline/theta_grid.hpp"

namespace teuksep {

namespace detail {

/// l and n at one radius, as series in the radial coordinate.
template <class Real>
std::vector<std::array<Taylor<Real>, 4>> radial_legs(const Kerr<Real>& kerr, const InputData<Real>& data,
                                                     std::span<const Real> radii, std::size_t n, int order) {
  require(is_finite(radii[n]), "coordinate components have no limit at r = ", radii[n],
          ": give tetrad components there");
  require_radius(radii[n]);
  const Chart<Real> plain;
  const LocalChart<Real> chart = local_chart(data.chart ? *data.chart : plain, radii, n);
  const Frame frame = chart.frame(data.frame);
  const int sigma = static_cast<int>(frame.coordinates) - 1;
  const bool is_regular = sigma == (frame.tetrad == Tetrad::kinnersley ? -1 : 1);
  if (!is_regular) require_off_horizon(kerr, radii[n], "the frame of the components");
  const Taylor<Real> r = Taylor<Real>::variable(radii[n], order + 1);
  const Taylor<Real> sum = r * r + Real(kerr.a() * kerr.a());
  const Taylor<Real> delta = kerr.delta(r);
  const Taylor<Real> x = chart.coordinate(r);
  const Taylor<Real> r_of_x = inverted(x, radii[n]);
  std::vector<std::array<Taylor<Real>, 4>> legs;
  for (const int sign : {1, -1}) {
    // One leg has Delta in its radial component, and the other 1 / Delta in the rest, where sigma leaves those.
    const bool has_delta = (sign < 0) == (frame.tetrad == Tetrad::kinnersley);
    const Taylor<Real> size = frame.tetrad == Tetrad::kinnersley ? Taylor<Real>(Real(1) / (sign > 0 ? 1 : 2), order + 1)
                              : sign > 0                         ? 1 / (2 * sum)
                                                                 : sum;
    const Taylor<Real> radial = sign * (has_delta ? size * delta : size);
    const Taylor<Real> turn = (1 + sign * sigma) * (has_delta || sign * sigma < 0 ? size : size / delta);
    const auto in_x = [&](const Taylor<Real>& f) { return composed(f, r_of_x); };
    legs.push_back({in_x(turn * sum - chart.height(r).differentiated() * radial), in_x(x.differentiated() * radial),
                    0 * r, in_x(turn * kerr.a() - chart.twist(r).differentiated() * radial)});
  }
  return legs;
}

/// Contracts components with legs, one tetrad component at a time.
template <class Real>
class Contraction {
  using Value = Complex<Real>;

 public:
  Contraction(const Kerr<Real>& kerr, const InputData<Real>& data, std::span<const Real> radii,
              const ThetaGrid<Real>& grid, const std::vector<std::vector<Samples<Real>>>& components)
      : data_(data),
        radii_(radii),
        grid_(grid),
        components_(components),
        order_(static_cast<int>(components[0].size()) - 1) {
    for (std::size_t n = 0; n < radii.size(); ++n) radial_.push_back(radial_legs(kerr, data, radii, n, order_));
    for (const Real& theta : grid.angles()) {
      const Real sine = sin(theta);
      const Real size = -1 / root<Real>(2);
      polar_.push_back(
          {Split<Real>{0, size * kerr.a() * sine}, {}, {size, 0}, {0, sine < 1e-6 ? Real(0) : Real(size / sine)}});
    }
  }

  /// The legs are numbered l, n, m, mbar. The second is -1 for a vector.
  [[nodiscard]] std::vector<Samples<Real>> on(std::array<int, 2> legs, int r_power) const {
    std::vector<std::vector<Value>> arrays(order_ + 1, std::vector<Value>(radii_.size() * grid_.size()));
    for (std::size_t n = 0; n < radii_.size(); ++n) {
      const Taylor<Real> r = Taylor<Real>::variable(radii_[n], order_ + 1);
      const Taylor<Real> scale =
          r_power == 0 ? Taylor<Real>(1, order_)
                       : pow(inverted(local_chart(*data_.chart, radii_, n).coordinate(r), radii_[n]), r_power);
      for (int a = 0; a < 4; ++a)
        for (int b = 0; b < (legs[1] < 0 ? 1 : 4); ++b) add_term(n, legs, {a, b}, scale, arrays);
    }
    std::vector<Samples<Real>> samples;
    samples.reserve(arrays.size());
    for (std::vector<Value>& x : arrays) samples.emplace_back(std::move(x));
    return samples;
  }

 private:
  void add_term(std::size_t n, std::array<int, 2> legs, std::array<int, 2> index, Taylor<Real> factor,
                std::vector<std::vector<Value>>& arrays) const {
    for (int k = 0; k < 2 && legs[k] >= 0; ++k) {
      if (index[k] == (legs[k] < 2 ? 2 : 1)) return;
      if (legs[k] < 2) factor *= radial_[n][legs[k]][index[k]];
    }
    const std::vector<Samples<Real>>& component =
        components_[legs[1] < 0 ? index[0] : symmetric_index(index[0], index[1])];
    for (int order = 0; order <= order_; ++order) {
      for (int k = 0; k <= order; ++k) {
        const Split<Real> weight = split<Real>(factor.derivative(order - k)).times(Real(binomial(order, k)));
        for (std::size_t j = 0, at = n * grid_.size(); j < grid_.size(); ++j, ++at) {
          Split<Real> term = weight * component[k].memory()[at];
          for (int side = 0; side < 2; ++side)
            if (legs[side] >= 2)
              term = term * (legs[side] == 2 ? polar_[j][index[side]] : polar_[j][index[side]].conjugate());
          arrays[order][at] += join(term);
        }
      }
    }
  }

  const InputData<Real>& data_;
  std::span<const Real> radii_;
  const ThetaGrid<Real>& grid_;
  const std::vector<std::vector<Samples<Real>>>& components_;
  int order_;
  std::vector<std::vector<std::array<Taylor<Real>, 4>>> radial_;  // [radius][leg][coordinate]
  std::vector<std::array<Split<Real>, 4>> polar_;                 // m, by angle
};

}  // namespace detail

/// Adds one (m, omega) of a vector or a symmetric tensor, as add_on_grid does. `fields` are its components(), and
/// `components` the arrays of t, r, theta, phi, or of tt, tr, ttheta, tphi, rr, rtheta, ..., phiphi, in the coordinates
/// of the inputs. Angles on a pole are not read. Returns the largest share that is dropped of any tetrad component
/// that is not negligible beside the others.
template <RealNumber Real>
std::vector<Real> add_coordinate_components(
    Inputs<Real>& inputs, const std::vector<ghp::AnyField>& fields, const Kerr<Real>& kerr,
    const std::type_identity_t<Mode<Real>>& mode, const std::type_identity_t<std::span<const Real>>& radii,
    const ThetaGrid<Real>& grid, const std::type_identity_t<std::vector<std::vector<Samples<Real>>>>& components) {
  detail::require((fields.size() == 4 || fields.size() == 10) && components.size() == fields.size(), "there are ",
                  fields.size(), " fields and ", components.size(),
                  " coordinate components, but a vector has 4 of each and a symmetric tensor 10");
  for (const std::vector<Samples<Real>>& x : components)
    detail::require(detail::radii_on_grid(x, grid) == radii.size() && x.size() == components[0].size(),
                    "each coordinate component must have ", components[0].size(), " arrays, of ", radii.size(),
                    " radii times ", grid.size(), " angles");
  inputs.data().require_black_hole(kerr);
  const detail::Contraction<Real> contraction(kerr, inputs.data(), radii, grid, components);
  const auto own_radii = std::make_shared<const std::vector<Real>>(radii.begin(), radii.end());
  Inputs<Real> added(inputs.frame());
  added.data().lattice = inputs.data().lattice;
  std::vector<std::vector<std::array<Real, 2>>> norms;
  const ghp::AnyField* field = fields.data();
  for (int first = 0; first < 4; ++first) {
    for (int second = fields.size() == 4 ? -1 : first; second < (fields.size() == 4 ? 0 : 4); ++second, ++field) {
      Mode<Real> own = mode;
      int spin = 0;
      int boost = 0;
      for (const int leg : {first, second}) {
        own.rho_power += leg == 1 || leg == 3 ? 1 : 0;
        own.rho_bar_power += leg == 1 || leg == 2 ? 1 : 0;
        (leg < 2 ? boost : spin) += leg < 0 ? 0 : detail::parity(leg);
      }
      detail::require(field->spin_weight() == spin && field->boost() == boost,
                      "the fields must be in the order of components(), but ", field->name(), " is out of place");
      const int r_power = detail::LocalChart<Real>{inputs.data().chart.get()}.r_power(field->name());
      norms.push_back(
          detail::add_fitted(added, *field, own, grid, contraction.on({first, second}, r_power), true, own_radii));
      for (std::size_t n = 0; n < radii.size(); ++n)
        for (Real& x : norms.back()[n])
          x *= detail::integer_power(radii[n], -2 * (own.rho_power + own.rho_bar_power + r_power));
    }
  }
  for (detail::Term<Real>& term : added.data().terms) inputs.data().add(std::move(term));
  inputs.data().kerr = kerr;
  std::vector<Real> worst(radii.size());
  for (std::size_t n = 0; n < radii.size(); ++n) {
    Real floor = std::numeric_limits<Real>::min();
    for (const auto& x : norms) floor = std::max<Real>(floor, 1e-12 * x[n][1]);
    for (const auto& x : norms)
      worst[n] = std::max(worst[n], detail::square_root<Real>(x[n][0] / std::max(x[n][1], floor)));
  }
  return worst;
}

}  // namespace teuksep
