#include "support/proofs.hpp"

namespace lorenz_gauge_test {

using namespace teuksep;
using namespace teuksep::ghp;
using support::proved;
using support::vanishes;

TEST(LorenzGauge, TheOperatorIsRicciButForTheCondition) {
  const SymmetricField h{"h"};
  EXPECT_TRUE(proved(lorenz_operator(h), lie_derivative(lorenz_condition(h), metric()) - 2 * linear_ricci(h)));
}

TEST(LorenzGauge, ThePrincipalTensorGivesTheKillingVector) {
  const Tensor<1> t = time_translation();
  const Tensor<2> g = metric();
  EXPECT_TRUE(proved(nabla(principal_tensor()), Tensor<3>("cab", g("bc") * t("a") - g("ac") * t("b"))));
}

TEST(LorenzGauge, TheScalarModeForAnyPotentials) {
  const Field<0, 0> trace{"H"};
  const Field<0, 0> kappa{"kappa"};
  const Tensor<2> h = lorenz_scalar_mode(trace, kappa);
  const Expression<0, 0> box = wave_operator(trace);
  EXPECT_TRUE(proved(h("aa").scalar(), 3 * d_u(trace) - 4 * wave_operator(kappa)));
  EXPECT_TRUE(proved(lorenz_condition(h), Tensor<1>("a", -nabla(2 * wave_operator(kappa) - d_u(trace))("a") -
                                                             principal_tensor()("ab") * nabla(box)("b") / 2 -
                                                             box * time_translation()("a"))));
}

TEST(LorenzGauge, TheOtherModesHaveTheCurvatureOfTheirHertzPotential) {
  const Field<-4, 0> p{"P"};
  const Field<-2, 0> phi{"phi"};
  EXPECT_TRUE(proved(weyl_scalar<-2>(lorenz_tensor_mode(p)), d_u(d_u(weyl_scalar<-2>(reconstructed_metric(p))))));
  EXPECT_TRUE(vanishes(weyl_scalar<-2>(lorenz_vector_mode(phi))));
  EXPECT_TRUE(proved(lorenz_vector_mode(phi),
                     lie_derivative(nabla(spin_raising()(phi)) - reconstructed_potential(d_u(phi)), metric())));
}

TEST(LorenzGauge, ATimeDerivativePassesThroughTheReconstruction) {
  const Field<-4, 0> p{"P"};
  EXPECT_TRUE(proved(reconstructed_metric(d_u(p))(leg::n, leg::mb), d_u(reconstructed_metric(p)(leg::mb, leg::n))));
}

}  // namespace lorenz_gauge_test
