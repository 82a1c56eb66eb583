#include "support/pipeline.hpp"
#include "teuksep/orbits.hpp"

namespace equatorial_test {

using namespace teuksep;
using namespace teuksep::ghp;
using namespace support;

const SymmetricField h{"h"};
const Kerr<double> kerr{1, 0.8};
const std::vector<double> few{1.7, 6, 30};

/// A real h that is symmetric about the equator: the conjugate component has the modes (-1)^(l + m + s) f_lm.
Inputs<double> symmetric_metric(const Frame& frame, int l_max, int n_max) {
  Random random(5);
  Inputs<double> inputs(frame);
  inputs.set_lattice({0.07, 0, 0.04});
  inputs.declare_real_valued(h);
  for (const auto& [field, partner] : h.conjugate_pairs()) {
    for (int m = 0; m <= l_max && field.spin_weight() >= 0; ++m) {
      for (int n = m == 0 ? 0 : -n_max; n <= n_max; ++n) {
        for (int l = std::max(m, field.spin_weight()); l <= l_max; ++l) {
          const double sign = detail::parity(l + m + field.spin_weight());
          if (field.spin_weight() == 0 && sign < 0) continue;
          const auto add = [&, own = field, other = partner](int label, C c) {
            inputs.add(own, {.l = l, .m = m, .n = label}, Profile{c, -1, 0});
            if (own.spin() > 0) inputs.add(other, {.l = l, .m = m, .n = label}, Profile{sign * c, -1, 0});
          };
          const C c = random.complex();
          add(n, c);
          if (m == 0) add(-n, 1.0 * detail::parity(l) * conj(c));
        }
      }
    }
  }
  return inputs;
}

template <class Source>
double change_by_declaring(const Source& source, Inputs<double> inputs, const std::vector<AnyField>& fields,
                           const std::vector<double>& radii = few) {
  const Options<double> options{.l_max = 5, .only = [](int m, C) { return m >= 0; }};
  const Modes<double> whole = decompose_source(source, kerr, inputs, radii, options);
  for (const AnyField& field : fields) inputs.declare_equatorial(field);
  return difference(decompose_source(source, kerr, inputs, radii, options), whole);
}

TEST(Equatorial, OneHemisphereGivesTheSameSource) {
  for (const auto& [l_max, n_max] : {std::pair{2, 0}, {9, 0}, {3, 6}}) {
    for (const Frame& frame :
         {Frame{Coordinates::boyer_lindquist}, Frame{Coordinates::ingoing, Tetrad::hartle_hawking}}) {
      const double change =
          change_by_declaring(second_order_source<-2>(h), symmetric_metric(frame, l_max, n_max), h.components());
      EXPECT_TRUE(change > 0 && change < 1e-12) << l_max << ' ' << change;
    }
  }
}

TEST(Equatorial, HoldsForTheHertzPotentialOfAnEquatorialOrbit) {
  const Geodesic<double> orbit(kerr, 8, 0.3, 1);
  const HertzPotential<double> hertz(orbit, RadiationGauge::outgoing);
  const Field<4, 0> potential("Psi");
  Inputs<double> inputs;
  inputs.set_lattice(orbit.lattice());
  for (int l = 2; l <= 3; ++l)
    for (int m = -l; m <= l; ++m)
      for (int n = -4; n <= 4; ++n) add_hertz_mode(inputs, potential, hertz.outside(l, m, 0, n), 0, n);
  const Tensor<2> half = reconstructed_metric(potential);
  const double change = change_by_declaring(second_order_source<-2>(half + bar(half)), inputs, {potential}, {15});
  EXPECT_TRUE(change > 0 && change < 1e-8) << change;
}

TEST(Equatorial, ASourceThatBreaksItIsComputedWhole) {
  EXPECT_EQ(change_by_declaring(h.ln * (h.mmb + imag_unit * h.ln), symmetric_metric({}, 3, 0), h.components()), 0);
}

TEST(Equatorial, InputsThatLackItAreRefused) {
  for (const int l_max : {2, 9}) {
    Inputs<double> inputs = symmetric_metric({}, l_max, 0);
    inputs.declare_equatorial(h);
    inputs.add(h.nn, {.l = 2, .m = 1}, Profile{1e-4, -1, 0});
    EXPECT_REFUSED("h_nn is declared equatorial, but its mode l = 2",
                   decompose_source(second_order_source<-2>(h), kerr, inputs, few));
  }
}

}  // namespace equatorial_test
