#include "support/proofs.hpp"

namespace generic_test {

using namespace teuksep;
using namespace teuksep::ghp;
using support::proved;
using support::vanishes;

const SymmetricField h("h");

Expression<0, 0> cube() {
  const Tensor<4> c = generic_weyl();
  return (c("abcd") * c("cdef") * c("efab")).scalar();
}

TEST(Generic, TheVolumeFormIsRealConstantAndRightHanded) {
  const Tensor<4> e = volume_form();
  EXPECT_TRUE(proved(bar(e), e));
  EXPECT_TRUE(vanishes(nabla(e)));
  EXPECT_TRUE(proved((e("abcd") * e("abcd")).scalar(), fraction(-24, 1)));
  EXPECT_TRUE(proved(e(leg::l, leg::n, leg::m, leg::mb), imag_unit));
  const Tensor<2> f = field_strength(VectorField("A"));
  EXPECT_TRUE(proved(dual(dual(f)), -f));
  EXPECT_TRUE(vanishes(divergence(dual(f))));
  EXPECT_TRUE(proved(dual(dual(weyl_tensor())), -weyl_tensor()));
}

TEST(Generic, TheRuleGivesTheChangesOfTheCatalogue) {
  const Field<0, 0> phi("phi");
  const VectorField a("A");
  EXPECT_TRUE(proved(change_under(h, metric()), h));
  EXPECT_TRUE(proved(change_under(h, volume_form()), h("aa").scalar() / 2 * volume_form()));
  EXPECT_TRUE(vanishes(change_under(h, fixed_tensor(a))));
  EXPECT_TRUE(vanishes(change_under(h, generic_nabla(metric()))));
  EXPECT_TRUE(proved(on_kerr(generic_riemann()), weyl_tensor()));
  EXPECT_TRUE(proved(change_under(h, generic_weyl()), linear_weyl(h)));
  EXPECT_TRUE(proved(change_under(h, Tensor<2>("ab", generic_riemann()("cacb"))), linear_ricci(h)));
  EXPECT_TRUE(proved(change_under(h, generic_nabla(generic_nabla(phi))("aa").scalar()), wave_operator_change(h, phi)));
  const Tensor<2> d = generic_nabla(fixed_tensor(a));
  const Tensor<1> maxwell("a", generic_nabla(Tensor<2>("ab", d("ab") - d("ba")))("bab"));
  EXPECT_TRUE(proved(on_kerr(maxwell), maxwell_operator(a)));
  EXPECT_TRUE(proved(change_under(h, maxwell), maxwell_operator_change(h, a)));
}

TEST(Generic, AFieldEquationIsConservedAndCovariant) {
  const Tensor<2> e = field_equation(cube());
  EXPECT_FALSE(vanishes(on_kerr(e)));
  EXPECT_TRUE(vanishes(divergence(on_kerr(e))));
  const VectorField xi("xi");
  EXPECT_TRUE(proved(change_under(lie_derivative(xi, metric()), e)(leg::n, leg::n),
                     lie_derivative(xi, on_kerr(e))(leg::n, leg::n)));
  // C times its dual is a divergence, whatever the metric.
  const Tensor<4> c = generic_weyl();
  EXPECT_TRUE(vanishes(change_under(h, field_equation((c("abcd") * dual(c)("abcd")).scalar()))(leg::n, leg::mb)));
}

TEST(Generic, WhatBelongsToKerrIsRefused) {
  EXPECT_REFUSED("write generic_weyl", change_under(h, weyl_tensor()));
  EXPECT_REFUSED("write generic_weyl", change_under(h, nabla(generic_ricci())));
  EXPECT_REFUSED("A_l of weight {1,1}", change_under(h, generic_nabla(VectorField("A"))));
  EXPECT_REFUSED("by generic_nabla", change_under(h, d_u(cube())));
  EXPECT_REFUSED("no Ricci", field_equation(generic_ricci()("aa").scalar()));
}

TEST(Generic, AComplexConstantHasAConjugate) {
  const ComplexConstant c("c");
  EXPECT_TRUE(proved(c * bar(c), c.real * c.real + c.imag * c.imag));
  EXPECT_TRUE(vanishes(edth(c)));
}

}  // namespace generic_test
