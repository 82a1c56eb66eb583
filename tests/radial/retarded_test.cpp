#include "support/pipeline.hpp"

namespace retarded_test {
using namespace teuksep;
using namespace support;

constexpr Frame boyer_lindquist{Coordinates::boyer_lindquist};
constexpr Frame horizon_frame{Coordinates::ingoing, Tetrad::hartle_hawking};
const Kerr<double> kerr(1, 0.9);
const ghp::Field<0, 0> phi("phi");

/// The largest error of a solution against a field that is given, relative to that field's largest value.
template <class Real, class Field>
double distance(const RetardedSolution<Real>& solution, const Field& field, const Kerr<Real>& hole,
                const Inputs<Real>& inputs, const std::vector<Real>& radii) {
  const Modes<Real> found = solution.at(radii);
  const Modes<Real> exact = decompose_source(field, hole, inputs, radii, {.l_max = solution.l_max()});
  double error = 0;
  double largest = 0;
  for (const Frequency<Real>& x : exact.frequencies()) {
    for (int l = exact.l_min(x.m); l <= exact.l_max(); ++l) {
      for (std::size_t k = 0; k < radii.size(); ++k) {
        const double own = size<Complex<Real>>(found.at(l, x.m, x.omega)[k] - exact.at(l, x.m, x.omega)[k]);
        EXPECT_LT(own, 10 * found.error(x.m, x.omega)[k] +
                           100 * std::numeric_limits<Real>::epsilon() * size(exact.at(l, x.m, x.omega)[k]));
        error = std::max(error, own);
        largest = std::max(largest, size(exact.at(l, x.m, x.omega)[k]));
      }
    }
  }
  return error / largest;
}

/// A field that is regular on the future horizon and an outgoing wave at infinity, and not zero at either. It is a kind
/// of input that the library does not know.
template <class Real>
class Manufactured final : public detail::RadialInput<Real> {
 public:
  Manufactured(const Kerr<Real>& hole, int s, const Complex<Real>& omega)
      : detail::RadialInput<Real>({.is_in_any_frame = true}), hole_(hole), s_(s), omega_(omega) {}

  void read(const detail::Reading<Real>& at, detail::Derivatives<Real>& out) const override {
    for (std::size_t k = 0; k < at.radii.size(); ++k) {
      const Taylor<Real> r = at.r(k);
      const auto from = [&](const Frame& own) { return conversion_factor(hole_, own, at.frame, {2, omega_}, s_, r); };
      const Taylor<Real> far = r > 2 ? pow(r, -2 * s_ - 1) * (1 + 2 / r) * exp(-3 / (r - 2)) : 0 * r;
      out.set(k, {r > 30 ? far * from({}) : far * from({}) + exp(-r * r) * from(horizon_frame)});
    }
  }

 private:
  Kerr<Real> hole_;
  int s_;
  Complex<Real> omega_;
};

template <int Spin, class Real = double>
double manufactured_error(const Real& a, const Complex<Real>& omega, int l_max = 5) {
  const Kerr<Real> hole(1, a);
  const ghp::Field<2 * Spin, 0> psi("psi");
  Inputs<Real> inputs(horizon_frame);
  const auto wave = std::make_shared<const Manufactured<Real>>(hole, Spin, omega);
  detail::add_master_mode(inputs, psi, RadialMode<Real>(hole, Spin, 2, {2, omega}, wave), 0, 0, 0);
  const RetardedSolution<Real> solution =
      solve_teukolsky(ghp::master_operator<Spin>()(psi), hole, inputs, {.l_max = l_max});
  const Amplitudes<Real> z = solution.amplitudes(2, 2, omega);
  EXPECT_LT(size<Complex<Real>>(z.infinity - 1.0), z.infinity_error);
  return std::max(size<Complex<Real>>(z.infinity - 1.0),
                  distance<Real>(solution, psi, hole, inputs, {hole.outer_horizon() + 0.01, 2.5, 4, 9}));
}

TEST(Retarded, GivesAFieldBack) {
  EXPECT_LT(manufactured_error<-2>(0.9, 0.3), 1e-11);
  EXPECT_LT(manufactured_error<-1>(-0.5, -1.5), 1e-11);
  EXPECT_LT(manufactured_error<0>(0.999, 0.7), 1e-11);
  EXPECT_LT(manufactured_error<1>(0.0, 0.01), 1e-11);
  EXPECT_LT(manufactured_error<2>(0.9, 0.4), 1e-11);
  EXPECT_LT(manufactured_error<2>(0.9, C(0.4, 0.05)), 1e-10);
}

template <int Spin, class Real = double>
double confined_error(const Frame& frame, const Complex<Real>& omega, int l_max = 6) {
  const Kerr<Real> hole(1, 0.75);
  const ghp::Field<2 * Spin, 0> psi("psi");
  Inputs<Real> inputs(frame);
  inputs.add(psi, {.l = 2, .m = 1, .omega = omega, .rho_power = 1}, [&](const Taylor<Real>& r) {
    return frame == horizon_frame ? Taylor<Real>(exp(-r)) : Taylor<Real>(exp(-r - 2 / (r - hole.outer_horizon())));
  });
  return distance<Real>(solve_teukolsky(ghp::master_operator<Spin>()(psi), hole, inputs, {.l_max = l_max}), psi, hole,
                        inputs, {1.75, 3, 5, 8});
}

TEST(Retarded, GivesAConfinedFieldBackInEveryFrame) {
  for (const Frame& frame : {horizon_frame, boyer_lindquist, Frame{}}) {
    for (const C omega : {C(0), C(0.4), C(0.5, -0.08)}) {
      const double allowed = omega.imag() == 0 ? 1e-11 : 1e-10;  // a damped mode magnifies the rounding of its source
      EXPECT_LT(confined_error<-2>(frame, omega), allowed) << omega;
      EXPECT_LT(confined_error<0>(frame, omega), allowed) << omega;
      EXPECT_LT(confined_error<2>(frame, omega), allowed) << omega;
    }
  }
}

TEST(Retarded, KeepsFiftyDigits) { EXPECT_LT((confined_error<-2, Mp50>(horizon_frame, 0.25, 2)), 1e-42); }

// The field has a kink at r = 6, so its source has a delta function and a step there.
TEST(Retarded, GivesAKinkBack) {
  const ghp::Field<-4, 0> psi("psi");
  Inputs<double> inputs(horizon_frame);
  inputs.add(psi, {.l = 2, .m = 2, .omega = 0.3, .basis = Basis::spheroidal},
             [](const Taylor<double>& r) { return r < 6 ? r / 6 : exp(6 - r); });
  const auto jump = [](int l, int, C) { return std::array<C, 2>{0, l == 2 ? -1 - 1.0 / 6 : 0}; };
  const auto source = ghp::master_operator<-2>()(psi);
  EXPECT_LT(distance(solve_teukolsky(source, kerr, inputs, {.l_max = 3}, {.joins = {{6, jump}}}), psi, kerr, inputs,
                     {1.5, 5.9, 6, 6.1, 12}),
            1e-11);
}

// With no source but a unit jump in the slope, the solution is R_in(r<) R_up(r>) Delta^(s+1) / W.
TEST(Retarded, AShellGivesTheGreensFunction) {
  const auto check = [](const auto& psi, int l, C omega, double a) {
    const Kerr<double> hole(1, a);
    Inputs<double> inputs(boyer_lindquist);
    inputs.add(psi, {.l = l, .m = 2, .omega = omega}, [](auto) { return 0; });
    const auto jump = [](int, int, C) { return std::array<C, 2>{0, 1}; };
    const RetardedSolution<double> solution = solve_teukolsky(psi, hole, inputs, {.l_max = l}, {.joins = {{7, jump}}});
    const Radial<double> radial(hole, psi.spin_weight(), l, 2, omega);
    const C scale = std::pow(hole.delta(7.0), psi.spin_weight() + 1) / radial.wronskian();
    const Amplitudes<double> z = solution.amplitudes(l, 2, omega);
    EXPECT_LT(relative_error(z.infinity, scale * radial.in(7)), 1e-10) << psi.spin_weight() << omega;
    EXPECT_LT(z.infinity_error, 1e-8 * size(z.infinity));
    EXPECT_LT(relative_error(z.horizon, scale * radial.up(7)), 1e-10) << psi.spin_weight() << omega;
    EXPECT_LT(relative_error(solution.mode(l, 2, omega)(500), z.infinity * radial.up(500)), 1e-10);
  };
  check(ghp::Field<-4, 0>("psi"), 2, 0.1, 0.9);
  check(ghp::Field<-4, 0>("psi"), 30, 0.02, 0.5);
  check(ghp::Field<4, 0>("psi"), 5, 3, 0.9999);
  check(ghp::Field<4, 0>("psi"), 2, 2 * 0.9 / (2 * kerr.outer_horizon()) + 1e-3, 0.9);
  check(ghp::Field<2, 0>("psi"), 3, {0.5, -0.05}, -0.7);
  check(phi, 2, -0.4, 0.99);
}

// The Weyl or Maxwell scalars of one radiation field are given far away and on the horizon, and so are their fluxes.
template <int Spin>
Fluxes<double> fluxes_of_one_field(bool is_in) {
  constexpr int lower = Spin < 0 ? Spin : -Spin;
  const ghp::Field<2 * lower, 0> potential("Phi");
  const Radial<double> radial(kerr, lower, 2, 2, 0.3);
  Inputs<double> inputs(boyer_lindquist);
  add_hertz_mode(inputs, potential, is_in ? radial.in() : radial.up());
  const auto field = [&] {
    if constexpr (lower == -2) {
      return ghp::weyl_scalar<Spin>(reconstructed_metric(potential) + bar(reconstructed_metric(potential)));
    } else {
      const ghp::VectorField j("J");
      ghp::Tensor<1> a;
      a.set(-adjoint(ghp::decoupling<1>(j), j.l)(potential), ghp::leg::n);
      a.set(adjoint(ghp::decoupling<1>(j), j.m)(potential), ghp::leg::mb);
      return ghp::maxwell_scalar<Spin>(a + bar(a));
    }
  }();
  const Modes<double> psi =
      decompose_source(pow(ghp::zeta, std::max(0, -2 * Spin)) * field, kerr, inputs, {5}, {.l_max = 2});
  Fluxes<double> sum;
  for (const Frequency<double>& x : psi.frequencies()) {
    const Radial<double> own(kerr, Spin, 2, x.m, x.omega);
    const C z = psi.at(2, x.m, x.omega)[0] / (is_in ? own.in(5) : own.up(5));
    sum += detail::fluxes_of<double>(kerr, Spin, x.m, x.omega.real(), own.lambda().real(), {z, z});
  }
  return sum;
}

TEST(Retarded, BothSignsOfTheSpinGiveOneFlux) {
  EXPECT_NEAR(fluxes_of_one_field<2>(false).infinity.energy / fluxes_of_one_field<-2>(false).infinity.energy, 1, 1e-11);
  EXPECT_NEAR(fluxes_of_one_field<2>(true).horizon.energy / fluxes_of_one_field<-2>(true).horizon.energy, 1, 1e-11);
  EXPECT_NEAR(fluxes_of_one_field<1>(false).infinity.energy / fluxes_of_one_field<-1>(false).infinity.energy, 1, 1e-11);
  EXPECT_NEAR(fluxes_of_one_field<1>(true).horizon.energy / fluxes_of_one_field<-1>(true).horizon.energy, 1, 1e-11);
}

TEST(Retarded, TakesASourceOnAGrid) {
  Inputs<double> inputs(boyer_lindquist);
  inputs.add(phi, {2, 1, 0.4}, [](const Taylor<double>& r) { return r < 3 || r > 9 ? 0 * r : sin(r); });
  const C exact =
      solve_teukolsky(phi, kerr, inputs, {.l_max = 4}, {.joins = {{3}, {9}}}).amplitudes(2, 1, 0.4).infinity;
  for (const int count : {25, 200}) {
    const Amplitudes<double> z = solve_teukolsky(decompose_source(phi, kerr, inputs, spaced(3, 9, count), {.l_max = 4}),
                                                 {}, {}, {.joins = {{3}, {9}}})
                                     .amplitudes(2, 1, 0.4);
    EXPECT_LT(size(z.infinity - exact), z.infinity_error);
    EXPECT_LT(z.infinity_error, (count == 25 ? 1e-5 : 1e-11) * size(exact));
  }
  Warnings warnings;
  solve_teukolsky(decompose_source(phi, kerr, inputs, spaced(3, 8, 40)), {}, {.warn = std::ref(warnings)},
                  {.joins = {{3}}});
  EXPECT_TRUE(warnings.once("taken as zero beyond r = 8"));
}

// The field is not smooth at infinity, as a second-order one with its logarithms is not.
TEST(Retarded, FollowsAFractionalPower) {
  Inputs<double> inputs;
  inputs.add(phi, {.l = 2, .m = 2, .omega = 0.3, .basis = Basis::spheroidal}, [](const Taylor<double>& r) {
    return r > 4 ? (1 + log(r) * pow(r, -1.5)) * exp(-3 / (r - 4)) / r : 0 * r;
  });
  const Amplitudes<double> z =
      solve_teukolsky(ghp::master_operator<0>()(phi), kerr, inputs, {.l_max = 2}).amplitudes(2, 2, 0.3);
  EXPECT_LT(size(z.infinity - 1.0), 1e-10);
}

TEST(Retarded, MeetsATolerance) {
  const ghp::Field<4, 0> psi("psi");
  Inputs<double> inputs(horizon_frame);
  inputs.add(psi, {2, 2, {0.5, -0.15}}, [](auto r) { return exp(-r) / (r - 1.2); });
  const auto solve = [&](std::optional<double> tolerance) {
    return solve_teukolsky(psi, kerr, inputs, {.l_max = 2, .tolerance = tolerance}, {.points = 14});
  };
  const C exact = solve({}).amplitudes(2, 2, {0.5, -0.15}).infinity;
  for (const double tolerance : {1e-2, 1e-4, 1e-6})
    EXPECT_LT(relative_error(solve(tolerance).amplitudes(2, 2, {0.5, -0.15}).infinity, exact), tolerance);
}

TEST(Retarded, StopsAtNoiseThatNobodyDeclared) {
  const auto solve = [](auto rounded) {
    Inputs<double> inputs(horizon_frame);
    inputs.add(phi, {2, 1, 0.4},
               [](const Taylor<double>& r) { return static_cast<decltype(rounded)>(exp(-r)[0].real()); });
    const Options<double> options{.l_max = 2, .progress = [](std::size_t done, std::size_t) { return done < 5000; }};
    return solve_teukolsky(phi, kerr, inputs, options).amplitudes(2, 1, 0.4);
  };
  const Amplitudes<double> noisy = solve(0.0F);
  EXPECT_LT(size(noisy.infinity - solve(0.0).infinity), noisy.infinity_error);
  EXPECT_LT(noisy.infinity_error, 1e-5 * size(noisy.infinity));
}

TEST(Retarded, IsTheInputOfTheNextSource) {
  Inputs<double> first(horizon_frame);
  first.add(phi, {1, 1, 0.3}, [](auto r) { return exp(-r); });
  Inputs<double> second(horizon_frame);
  add_teukolsky_mode(second, phi, solve_teukolsky(ghp::master_operator<0>()(phi), kerr, first, {.l_max = 12}));
  const auto source = ghp::thorn(phi) * ghp::thorn_p(ghp::thorn(ghp::thorn_p(phi)));
  const std::vector<double> radii{kerr.outer_horizon(), 2, 5};
  const Modes<double> found = decompose_source(source, kerr, second, radii, {.l_max = 4});
  EXPECT_LT(difference(found, decompose_source(source, kerr, first, radii, {.l_max = 4})), 1e-9);
}

TEST(Retarded, SaysWhatIsWrong) {
  const auto solve = [](C omega, const auto& radial, const Options<double>& options = {.l_max = 2}) {
    Inputs<double> inputs;
    inputs.add(phi, {2, 2, omega}, radial);
    return solve_teukolsky(phi, kerr, inputs, options);
  };
  const auto shell = [](auto r) { return exp(-pow(r - 10, 2)); };
  EXPECT_REFUSED("falls too slowly: far away it goes as r^0 ", solve(0.3, [](auto r) { return exp(-9 / (r - 1.4)); }));
  EXPECT_REFUSED("quasinormal frequency of l = 2", solve(quasinormal_frequency(kerr, 0, 2, 2, 0), shell));
  EXPECT_REFUSED("real frequency", solve({0.3, -0.01}, shell).fluxes());
  EXPECT_REFUSED("l = 3", solve(0.3, shell).amplitudes(3, 2, 0.3));
  EXPECT_TRUE(
      throws<NotConverged>([&] { solve(0.3, shell, {.l_max = 2, .tolerance = 1e-18}); }, "above the tolerance"));
  EXPECT_TRUE(throws<NotConverged>([&] { solve(0.3, [&](auto r) { return shell(r) / (r - 10.1); }); },
                                   "not resolved near r = 10.1"));
  Warnings warnings;
  solve(0.3, [](auto) { return 0; }, {.l_max = 2, .warn = std::ref(warnings)});
  EXPECT_TRUE(warnings.once("give the edges as joins"));
}

TEST(Retarded, NamesItsModesByTheirLabelsOnAResonantLattice) {
  Inputs<double> inputs;
  inputs.set_lattice({0.1, 0.05, 0.05});
  inputs.add(phi, {.l = 1, .m = 1, .k = 1}, [](auto r) { return exp(-r); });
  inputs.add(phi, {.l = 1, .m = 1, .n = 1}, [](auto r) { return 2 * exp(-r); });
  const RetardedSolution<double> solution = solve_teukolsky(phi, kerr, inputs, {.l_max = 1, .tolerance = 1e-9});
  const LatticePoint polar{1, 1, 0};
  const LatticePoint radial{1, 0, 1};
  EXPECT_LT(relative_error(solution.amplitudes(1, radial).infinity, 2.0 * solution.amplitudes(1, polar).infinity),
            1e-9);
  EXPECT_NEAR(solution.fluxes(1, radial).infinity.energy / solution.fluxes().infinity.energy, 0.8, 1e-9);
  EXPECT_REFUSED("by their label", solution.fluxes(1, 1, 0.15));
}

}  // namespace retarded_test
