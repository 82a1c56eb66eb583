#include "support/proofs.hpp"

namespace catalogue_test {

using namespace teuksep;
using namespace teuksep::ghp;
using support::proved;
using support::vanishes;

const SymmetricField h{"h"};
const VectorField xi{"xi"};

TEST(Catalogue, GravitationalOperatorIdentity) {
  const Tensor<2> einstein = linear_einstein(h);
  EXPECT_TRUE(proved(decoupling<2>(einstein), teukolsky_operator<2>()(weyl_scalar<2>(h))));
  EXPECT_TRUE(proved(decoupling<-2>(einstein), teukolsky_operator<-2>()(weyl_scalar<-2>(h))));
  EXPECT_TRUE(
      proved(master_source<-2>(1 / (8 * pi) * einstein), master_operator<-2>()(pow<4>(zeta) * weyl_scalar<-2>(h))));
  EXPECT_TRUE(proved(prime(decoupling<-2>(h)), decoupling<2>(h)));
}

TEST(Catalogue, MaxwellAndScalarOperatorIdentities) {
  const Tensor<1> current = 1 / (4 * pi) * maxwell_operator(xi);
  EXPECT_TRUE(proved(master_source<1>(current), master_operator<1>()(maxwell_scalar<1>(xi))));
  EXPECT_TRUE(proved(master_source<-1>(current), master_operator<-1>()(zeta * zeta * maxwell_scalar<-1>(xi))));
  const Field<0, 0> phi{"phi"};
  const Expression<0, 0> box = nabla(nabla(phi))("aa").scalar();
  EXPECT_TRUE(proved(master_source<0>(-box / (4 * pi)), master_operator<0>()(phi)));
  EXPECT_TRUE(vanishes(maxwell_scalar<0>(nabla(phi))));
  EXPECT_TRUE(proved((thorn - 2 * rho)(maxwell_scalar<0>(xi)) - (edth_p - tau_p)(maxwell_scalar<1>(xi)),
                     -maxwell_operator(xi)(leg::l) / 2));
}

TEST(Catalogue, PureGaugeHasNoCurvature) {
  const Tensor<2> gauge = lie_derivative(xi, metric());
  const Tensor<2> wrong = gauge + xi(leg::l) * xi(leg::n) * metric() + Tensor<2>("ab", xi("a") * xi("b"));
  EXPECT_TRUE(vanishes(linear_einstein(gauge)));
  EXPECT_TRUE(vanishes(weyl_scalar<2>(gauge)));
  EXPECT_TRUE(vanishes(weyl_scalar<-2>(gauge)));
  EXPECT_FALSE(vanishes(linear_einstein(wrong)));
  EXPECT_FALSE(vanishes(weyl_scalar<2>(wrong)));
  EXPECT_FALSE(vanishes(weyl_scalar<-2>(wrong)));
  EXPECT_TRUE(proved(lorenz_condition(gauge), Tensor<1>("a", nabla(nabla(xi))("bba"))));
  EXPECT_TRUE(vanishes(lie_derivative(time_translation(), metric())));
  EXPECT_TRUE(proved((time_translation()("a") * nabla(h.ln)("a")).scalar(), d_u(h.ln)));
}

TEST(Catalogue, BianchiIdentity) {
  EXPECT_TRUE(vanishes(divergence(linear_einstein(h))));
  EXPECT_FALSE(vanishes(divergence(linear_ricci(h))));
}

// Delta (R_s + Theta_s), with d/dr at fixed t written as d_r + i K / Delta and lambda = A + a^2 omega^2 - 2 a m omega.
template <int S>
void check_master_operator(int sign) {
  const Field<2 * S, 0> psi{"psi"};
  const auto omega = imag_unit * d_u;
  const auto am = -imag_unit * a_d_phi;
  const auto k = (kerr_r * kerr_r + kerr_spin * kerr_spin) * omega - am;
  const auto d = kerr_delta * d_r + imag_unit * k;
  const auto radial =
      d * d + 2 * S * (kerr_r - kerr_mass) * d + k * k - 2 * S * imag_unit * (kerr_r - kerr_mass) * k +
      kerr_delta * (4 * S * imag_unit * kerr_r * omega - kerr_spin * kerr_spin * omega * omega + 2 * am * omega);
  const auto angular =
      edth_hat_p * edth_hat + kerr_a_cos * kerr_a_cos * omega * omega - sign * 2 * S * kerr_a_cos * omega;
  EXPECT_EQ(vanishes((kerr_delta * master_operator<S>() - radial - kerr_delta * angular)(psi)), sign == 1 || S == 0)
      << S;
}

TEST(Catalogue, MasterOperatorsSeparate) {
  for (const int sign : {1, -1}) {
    check_master_operator<-2>(sign);
    check_master_operator<-1>(sign);
    check_master_operator<0>(sign);
    check_master_operator<1>(sign);
    check_master_operator<2>(sign);
  }
}

// For the density e^(-r / Lambda), the bracket below is density (2 Lambda + bar(zeta)) / Lambda^2.
TEST(Catalogue, GasCloudHasThePapersClosedForm) {
  const RadialFunction density{"density"};
  const auto a2_sin2 = -2 * pow<2>(bar(held_tau) / (rho * zeta)) * pow<2>(rho * zeta) * pow<2>(rho * zeta);
  const auto bracket = bar(zeta) * d_r(d_r(density)) - 2 * d_r(density);
  EXPECT_TRUE(proved(8 * pi * decoupling<-2>(perfect_fluid(density, 0, time_translation())),
                     pi * a2_sin2 * bracket * pow<2>(kerr_delta) / (2 * pow<4>(zeta) * pow<3>(bar(zeta)))));
}

TEST(Catalogue, ScalarStressEnergyIsConservedOnShell) {
  const Field<0, 0> phi{"phi"};
  const Constant mu{"mu"};
  const Expression<0, 0> equation = nabla(nabla(phi))("aa").scalar() - mu * mu * phi;
  EXPECT_TRUE(proved(divergence(scalar_stress_energy(phi, mu)), equation * nabla(phi)));
}

// The adjoint of Wald's identity: dG[adjoint(S) potential] = adjoint(T) adjoint(O) potential.
template <int Spin>
void check_reconstruction() {
  using namespace leg;
  const Field<-2 * Spin, 0> potential{"Psi"};
  const auto residual = adjoint(teukolsky_operator<Spin>())(potential);
  const auto weyl = weyl_scalar<Spin>(h);
  const Tensor<2> metric = reconstructed_metric(potential);
  const Tensor<2> einstein = linear_einstein(metric);
  if constexpr (Spin > 0) {
    EXPECT_TRUE(proved(einstein(n, n), adjoint(weyl, h.ll)(residual)));
    EXPECT_TRUE(proved(-2 * einstein(n, mb), adjoint(weyl, h.lm)(residual)));
    EXPECT_TRUE(vanishes(metric(l, mb)) && vanishes(einstein(l, n)) && vanishes(einstein(m, m)));
  } else {
    EXPECT_TRUE(proved(einstein(l, l), adjoint(weyl, h.nn)(residual)));
    EXPECT_TRUE(proved(einstein(m, m), adjoint(weyl, h.mbmb)(residual)));
    EXPECT_TRUE(vanishes(metric(n, m)) && vanishes(einstein(l, n)) && vanishes(einstein(m, mb)));
  }
}

TEST(Catalogue, ReconstructionInBothRadiationGauges) {
  check_reconstruction<2>();
  check_reconstruction<-2>();
}

TEST(Catalogue, BilinearFormPolarisesTheQuadraticOne) {
  const SymmetricField k{"k"};
  const Tensor<2> cross = quadratic_einstein(h + k) - quadratic_einstein(h) - quadratic_einstein(k);
  EXPECT_TRUE(proved(cross(leg::l, leg::l), 2 * quadratic_einstein(h, k)(leg::l, leg::l)));
  EXPECT_TRUE(proved(quadratic_ricci(h, h)(leg::l, leg::m), quadratic_ricci(h)(leg::m, leg::l)));
}

TEST(Catalogue, SecondOrderGaugeInvarianceIsExact) {
  const Tensor<2> h1 = lie_derivative(xi, metric());
  const Tensor<2> h2 = fraction(1, 2) * lie_derivative(xi, h1);
  EXPECT_TRUE(proved(linear_einstein(h2)(leg::l, leg::m), -quadratic_einstein(h1)(leg::l, leg::m)));
}

TEST(Tensor, IndicesAreChecked) {
  EXPECT_REFUSED("must hold 2 indices", h("a"));
  EXPECT_REFUSED("must be the same", h("ab") + h("ac"));
  EXPECT_REFUSED("at most twice", nabla(h)("aaa"));
  EXPECT_REFUSED("h_mbmb", h.component("h_xx"));
  EXPECT_EQ(h.components().size(), 10);
  EXPECT_TRUE(proved(metric()("aa").scalar(), fraction(4, 1)));
}

}  // namespace catalogue_test
