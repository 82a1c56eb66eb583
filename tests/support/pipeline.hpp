// Smooth random inputs, and the comparison of results.
#pragma once

#include "support/support.hpp"
#include "teuksep/teuksep.hpp"

namespace support {

/// c r^n e^(-k r).
struct Profile {
  C c;
  int n;
  double k;

  template <class Series>
  Series operator()(const Series& r) const {
    return c * pow(r, n) * exp(-k * r);
  }
};

struct Ingredient {
  teuksep::ghp::AnyField field;
  teuksep::Mode<double> mode;
  Profile profile;
};
using Recipe = std::vector<Ingredient>;

/// One mode of each field for each frequency, with l up to two above the least and powers of rho up to `powers`.
inline Recipe random_recipe(unsigned seed, const std::vector<teuksep::ghp::AnyField>& fields,
                            const std::vector<teuksep::Frequency<double>>& frequencies, int powers = 0) {
  Random random(seed);
  Recipe recipe;
  for (const teuksep::ghp::AnyField& field : fields)
    for (const teuksep::Frequency<double>& x : frequencies)
      recipe.push_back({field,
                        {teuksep::detail::lowest_l(field.spin_weight(), x.m) + random.integer(0, 2), x.m, x.omega,
                         random.integer(0, powers), random.integer(0, powers)},
                        {random.complex(), random.integer(-2, 1), random.integer(0, 2) / 16.0}});
  return recipe;
}

template <class Real = double>
teuksep::Inputs<Real> inputs_from(const Recipe& recipe, const teuksep::Frame& frame = {}) {
  teuksep::Inputs<Real> inputs(frame);
  for (const Ingredient& x : recipe)
    inputs.add(x.field,
               {x.mode.l, x.mode.m, teuksep::detail::to_complex<Real>(x.mode.omega), x.mode.rho_power,
                x.mode.rho_bar_power, x.mode.basis},
               x.profile);
  return inputs;
}

/// Values and derivatives of a callable at the radii.
template <class Radial>
std::vector<teuksep::Samples<double>> sampled(const Radial& f, const std::vector<double>& radii, int derivatives) {
  std::vector<teuksep::Samples<double>> arrays;
  for (int n = 0; n <= derivatives; ++n) {
    std::vector<C> values(radii.size());
    for (std::size_t k = 0; k < radii.size(); ++k)
      values[k] = f(teuksep::Taylor<double>::variable(radii[k], n)).derivative(n);
    arrays.emplace_back(std::move(values));
  }
  return arrays;
}

inline std::vector<double> spaced(double first, double last, int count) {
  std::vector<double> radii(count);
  for (int k = 0; k < count; ++k) radii[k] = first + (last - first) * k / (count - 1);
  return radii;
}

/// The largest |x - factor y|, relative to the largest coefficient of factor y at the same (m, omega, r).
template <class Low, class High>
double difference(const teuksep::Modes<Low>& x, const teuksep::Modes<High>& y, C factor = 1) {
  using Value = teuksep::Complex<High>;
  EXPECT_FALSE(x.frequencies().empty());
  EXPECT_EQ(x.frequencies().size(), y.frequencies().size());
  double worst = 0;
  const std::vector<teuksep::LatticePoint> labels = y.labels();
  const teuksep::LatticePoint* next = labels.data();
  for (const teuksep::Frequency<High>& f : y.frequencies()) {
    const teuksep::LatticePoint* label = labels.empty() ? nullptr : next++;
    const teuksep::Complex<Low> omega(static_cast<Low>(f.omega.real()), static_cast<Low>(f.omega.imag()));
    for (std::size_t k = 0; k < y.radii().size(); ++k) {
      High largest = 0;
      High error = 0;
      for (int l = y.l_min(f.m); l <= y.l_max(); ++l) {
        const Value expected =
            Value(factor.real(), factor.imag()) * (label != nullptr ? y.at(l, *label) : y.at(l, f.m, f.omega))[k];
        const teuksep::Complex<Low> found =
            (label != nullptr && x.lattice() ? x.at(l, *label) : x.at(l, f.m, omega))[k];
        largest = std::max<High>(largest, abs(expected));
        error = std::max<High>(error, abs(Value(High(found.real()), High(found.imag())) - expected));
      }
      if (error != 0) worst = std::max(worst, largest == 0 ? 1 : static_cast<double>(error / largest));
    }
  }
  return worst;
}

}  // namespace support
