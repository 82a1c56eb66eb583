// Every layer at one more precision, chosen by the build.
#if defined(TEUKSEP_TEST_FLOAT128)
#include <boost/multiprecision/float128.hpp>
using TestedReal = boost::multiprecision::float128;
#elif defined(TEUKSEP_TEST_MPFR)
#include <boost/multiprecision/mpfr.hpp>
using TestedReal = boost::multiprecision::mpfr_float_100;
#elif defined(TEUKSEP_TEST_DD)
#include "teuksep/core/real.hpp"
using TestedReal = teuksep::DoubleDouble;
#else
using TestedReal = long double;
#endif

// A user's own include of this must do no harm.
#include <boost/multiprecision/eigen.hpp>

#include "support/cases.hpp"
#include "teuksep/io/csv.hpp"

namespace precision_test {

using namespace teuksep;
using Real = TestedReal;
using Value = Complex<Real>;

const double epsilon = static_cast<double>(std::numeric_limits<Real>::epsilon());

TEST(Precision, StoredCases) {
  const double tolerance = std::max(1e-29, 1e3 * epsilon);
  EXPECT_LT(support::case_error<Real>("first_minus2"), tolerance);
  EXPECT_LT(support::case_error<Real>("first_boyer_lindquist", Fourier{.tolerance = epsilon}), tolerance);
  EXPECT_LT(support::case_error<Real>("second_schwarzschild"), tolerance);
}

TEST(Precision, LayersReachIt) {
  const Real theta = Real(7) / 10;
  const Value y = spherical_harmonic<Real>(-1, 3, 2, theta, 1);
  Expansion<-1, Real> x;
  x.add(3, 2, Value(1));
  EXPECT_LT(support::relative_error<Value>((x * x.conjugate())(theta, 1), y * conj(y)), 100 * epsilon);
  EXPECT_LT(support::relative_error<Real>(wigner_3j<Real>(1, 1, 0, 0, 0, 0), -1 / detail::root<Real>(3)), 10 * epsilon);
  const Kerr<Real> kerr(1, theta);
  const int order = FourierSeries<Real>::least_order(kerr, 2, 3, 1, epsilon);
  const Value zeta(Real(2), Real(-theta * detail::phase(theta).real()));
  EXPECT_LT(support::relative_error<Value>(
                FourierSeries<Real>::of_rho(kerr, 2, 3, 1, order)(theta) * zeta * zeta * zeta * conj(zeta), Value(1)),
            100 * epsilon);
}

TEST(Precision, RadialSolutions) {
  const Radial<Real> radial = QuasinormalMode<Real>({1, Real(1) / 2}, -2, 2, 2, 0).radial();
  EXPECT_LT(support::relative_error<Value>(radial.in(Real(4)), radial.reflection() * radial.up(Real(4))),
            1e5 * epsilon);
}

TEST(Precision, SamplesSumsAndFrames) {
  const ghp::Field<0, 0> f("f");
  const Kerr<Real> kerr(1, Real(1) / 3);
  const std::vector<Real> radii{3, 4, 6, 7, 9};
  const Value omega(Real(1) / 5, Real(-1) / 7);
  Inputs<Real> inputs;
  inputs.add(f, {.l = 1, .m = 1, .omega = omega, .basis = Basis::spheroidal}, {radii});
  inputs.allow_differences({.order = 3});
  const Modes<Real> modes =
      decompose_source(ghp::thorn(f), kerr, inputs, radii).converted({Coordinates::ingoing}).converted({});
  EXPECT_LT(support::relative_error<Value>(modes(2, 1, 2), Spheroidal<Real>(0, 1, Value(kerr.a()) * omega, 1)(1, 1, 2)),
            1e3 * epsilon);
  EXPECT_EQ(as_matrix(modes, 1, omega)(0, 2), modes.at(1, 1, omega)[2]);
  EXPECT_LT(modes.relative_tail(), 1e3 * epsilon);
  EXPECT_EQ(separated_form(ghp::rho * f, kerr, inputs).sigma_power, 1);
}

// A shell with a unit jump in the slope, and a scalar charge on a circle, both radiate as R_in at their radius.
TEST(Precision, SourcedEquationAndParticles) {
  const Kerr<Real> kerr(1, Real(1) / 2);
  const Geodesic<Real> orbit(kerr, 7, 0, 1);
  const ParticleMode<Real> mode = Particle<Real>(orbit, 0).mode(1, 1);
  const ghp::Field<0, 0> phi("phi");
  Inputs<Real> inputs({Coordinates::boyer_lindquist});
  add_teukolsky_mode(inputs, phi, Complex<Real>(0) * Radial<Real>(kerr, 0, 1, 1, mode.omega).in());
  const Complex<Real> charge =
      SpheroidalHarmonic<Real>(0, 1, 1, Real(kerr.a() * mode.omega))(detail::pi<Real>() / 2, 0) *
      Complex<Real>(Real(-4 * detail::pi<Real>() * 49 / (orbit.mino_frequencies().t * kerr.delta(Real(7)))));
  const auto jump = [&](int, int, const Complex<Real>&) { return std::array{Complex<Real>(0), charge}; };
  const Amplitudes<Real> shell =
      solve_teukolsky(phi, kerr, inputs, {.l_max = 1, .warn = {}}, {.joins = {{7, jump}}}).amplitudes(1, 1, mode.omega);
  EXPECT_LT(support::relative_error(shell.infinity, mode.amplitudes.infinity), 1e4 * epsilon);
  EXPECT_LT(support::size<Value>(quasinormal_frequency(kerr, -2, 2, 2, 0) - Complex<Real>(0.464123, -0.085639)), 1e-6);
}

}  // namespace precision_test
