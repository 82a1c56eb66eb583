#include "support/proofs.hpp"

namespace ghp_test {

using namespace teuksep;
using namespace teuksep::ghp;
using support::proved;
using support::vanishes;

template <int P, int Q>
void check_commutators() {
  const Field<P, Q> f{"f"};
  const auto check = [](const auto& left, const auto& right) {
    EXPECT_TRUE(proved(left, right));
    EXPECT_TRUE(proved(prime(left), prime(right)));
    EXPECT_TRUE(proved(bar(left), bar(right)));
    EXPECT_TRUE(standard_order(left - right).is_zero());
    EXPECT_TRUE(standard_order(bar(left - right)).is_zero());
    EXPECT_TRUE(standard_order(prime(left - right)).is_zero());
  };
  check((thorn_p * thorn - thorn * thorn_p)(f), ((tau_p - bar(tau)) * edth + (bar(tau_p) - tau) * edth_p +
                                                 P * (psi2 - tau * tau_p) + Q * bar(psi2 - tau * tau_p))(f));
  check((edth * thorn - thorn * edth)(f), (bar(tau_p) * thorn - bar(rho) * edth - Q * bar(rho * tau_p))(f));
  check((edth * thorn_p - thorn_p * edth)(f), (tau * thorn_p - rho_p * edth + P * rho_p * tau)(f));
  check((edth * edth_p - edth_p * edth)(f), ((bar(rho_p) - rho_p) * thorn + (rho - bar(rho)) * thorn_p +
                                             P * (rho * rho_p + psi2) - Q * bar(rho * rho_p + psi2))(f));
}

TEST(Ghp, Commutators) {
  check_commutators<3, -1>();
  check_commutators<0, 2>();
}

TEST(Ghp, ThePapersMisprintedCommutatorFails) {
  const Field<2, 0> f{"f"};
  const auto rest = thorn_p * thorn - thorn * thorn_p + (bar(tau) - tau_p) * edth + (tau - bar(tau_p)) * edth_p;
  EXPECT_TRUE(vanishes((rest - 2 * (psi2 - tau * tau_p))(f)));
  EXPECT_FALSE(vanishes((rest + 2 * (psi2 + tau * tau_p))(f)));
}

TEST(Ghp, RicciAndBianchiIdentities) {
  const auto check = [](const auto& left, const auto& right) {
    EXPECT_TRUE(proved(left, right));
    EXPECT_TRUE(proved(prime(left), prime(right)));
    EXPECT_TRUE(proved(bar(left), bar(right)));
  };
  check(thorn(rho), rho * rho);
  check(edth(rho), (rho - bar(rho)) * tau);
  check(thorn(tau), rho * (tau - bar(tau_p)));
  check(edth(tau), tau * tau);
  check(thorn_p(rho) - edth_p(tau), rho * bar(rho_p) - tau * bar(tau) - psi2);
  check(thorn(psi2), 3 * rho * psi2);
  check(edth(psi2), 3 * tau * psi2);
  check(thorn(zeta), -rho * zeta);
}

// The table is written out in GHP derivatives, so it tests the definitions of Held's operators too.
TEST(Held, TableOfDerivatives) {
  const auto tilde_edth = [](const auto& f) { return edth(f) / bar(rho) + f.q * tau / rho * f; };
  const auto tilde_edth_p = [](const auto& f) { return edth_p(f) / rho + f.p * bar(tau / rho) * f; };
  const auto tilde_thorn_p = [&](const auto& f) {
    return thorn_p(f) - bar(tau) * tilde_edth(f) - tau * tilde_edth_p(f) +
           (tau * bar(tau) * (f.p / bar(rho) + f.q / rho) + (f.p * psi2 / rho + f.q * bar(psi2 / rho)) / 2) * f;
  };
  const Field<3, 1> f{"f"};
  EXPECT_TRUE(proved(tilde_edth(f), held_edth(f)));
  EXPECT_TRUE(proved(tilde_edth_p(f), held_edth_p(f)));
  EXPECT_TRUE(proved(tilde_thorn_p(f), held_thorn_p(f)));
  const auto delta = -2 * held_rho_p * kerr_delta;
  EXPECT_TRUE(proved(tilde_thorn_p(rho), -kerr_delta * pow<2>(-2 * held_rho_p) * pow<3>(rho) * bar(rho) / 2));
  EXPECT_TRUE(proved(tilde_thorn_p(bar(rho)), held_rho_p * delta * rho * pow<3>(bar(rho))));
  EXPECT_TRUE(proved(tilde_edth(rho), rho * rho * held_tau));
  EXPECT_TRUE(proved(tilde_edth_p(rho), -rho * rho * bar(held_tau)));
  EXPECT_TRUE(proved(tilde_edth(bar(rho)), -bar(rho * rho) * held_tau));
  EXPECT_TRUE(proved(tilde_edth_p(bar(rho)), bar(rho * rho * held_tau)));
  EXPECT_TRUE(proved(tilde_edth_p(held_tau), held_rho_p * held_omega));
  EXPECT_TRUE(proved(tilde_edth(bar(held_tau)), -held_rho_p * held_omega));
  EXPECT_TRUE(proved(tilde_edth(held_omega), 2 * held_tau));
  EXPECT_TRUE(proved(tilde_edth_p(held_omega), -2 * bar(held_tau)));
  const auto check_constant = [&](const auto& x) { EXPECT_TRUE(vanishes(thorn(x)) && vanishes(tilde_thorn_p(x))); };
  check_constant(held_tau);
  check_constant(bar(held_tau));
  check_constant(held_omega);
  check_constant(held_psi);
  EXPECT_TRUE(vanishes(tilde_edth(held_tau)) && vanishes(tilde_edth_p(bar(held_tau))));
  EXPECT_FALSE(vanishes(thorn(tau)));
}

TEST(Ghp, EveryStageEqualsTheExpression) {
  const Field<1, -1> f{"f"};
  const RadialFunction g{"g"};
  const auto check = [](const auto& x) {
    EXPECT_TRUE(proved(standard_order(x), x)) << x;
    EXPECT_TRUE(proved(in_coordinates(x), x)) << x;
    EXPECT_TRUE(proved(standard_order(held(x)), x)) << x;
    EXPECT_EQ(to_string(held(standard_order(x))), to_string(held(x)));
  };
  const auto check_derivatives = [&](const auto& x) {
    check(thorn(x));
    check(thorn_p(x));
    check(edth(x));
    check(edth_p(x));
  };
  const auto check_scalar = [&](const auto& x) {
    check_derivatives(x);
    check_derivatives(bar(x));
    check_derivatives(prime(x));
    check_derivatives(bar(prime(x)));
  };
  check_scalar(rho);
  check_scalar(tau);
  check_scalar(psi2 + zeta);
  check_derivatives(edth_p(thorn_p(g * f)));
  check(a_d_phi(f) + edth_hat(edth_hat_p(d_u(f))));
  EXPECT_EQ(to_string(standard_order(edth(thorn(f)))), "Þ(ð(f)) + τ̄′ Þ(f) - ρ̄ ð(f) + ρ̄ τ̄′ f");
}

TEST(Held, EqualExpressionsHaveOneForm) {
  const Field<0, 0> f{"f"};
  const Field<0, 0> g{"g"};
  EXPECT_EQ(to_string(held(thorn_p(g * f))), to_string(held(thorn_p(f) * g + f * thorn_p(g))));
  EXPECT_TRUE(held(kerr_delta) == held(kerr_r * kerr_r - 2 * kerr_mass * kerr_r + pow<2>(kerr_spin)));
  EXPECT_FALSE(held(kerr_delta) == held(kerr_sigma));
  EXPECT_TRUE(proved(pow<3>(imag_unit * sqrt2), 4 / (imag_unit * sqrt2)));
  EXPECT_EQ(held(pow<3>(f + g)).size(), 4);
}

TEST(Ghp, PrimeBarAndSubstitution) {
  const Field<2, 0> f{"f"};
  const Field<1, -1> g{"g"};
  const Constant c{"c"};
  const auto x = imag_unit * c * edth(f) * bar(f);
  EXPECT_TRUE(proved(bar(x), -imag_unit * c * edth_p(bar(f)) * f));
  EXPECT_TRUE(proved(prime(x), imag_unit * c * edth_p(prime(f)) * bar(prime(f))));
  EXPECT_TRUE(proved(prime(prime(x)), x));
  EXPECT_TRUE(proved(substitute(x, f, rho * g), imag_unit * c * edth(rho * g) * bar(rho) * bar(g)));
  EXPECT_TRUE(proved(named("x", x), x));
  EXPECT_REFUSED("no prime", prime(held_edth(f)));
}

TEST(Ghp, DeltaDivides) {
  const Field<2, 0> f{"f"};
  EXPECT_TRUE(proved(kerr_delta * (f / kerr_delta), f));
  EXPECT_TRUE(proved(f / pow<2>(2 * zeta * kerr_delta) * kerr_delta, f / (4 * zeta * zeta) / kerr_delta));
  EXPECT_TRUE(proved(f / (1 / kerr_delta), kerr_delta * f));
  EXPECT_TRUE(proved(d_r(f / kerr_delta), d_r(f) / kerr_delta - 2 * (kerr_r - kerr_mass) * f / pow<2>(kerr_delta)));
  EXPECT_TRUE(proved(edth(f / kerr_delta), edth(f) / kerr_delta));
  EXPECT_TRUE(proved(standard_order(thorn_p(f / kerr_delta)), held(thorn_p(f / kerr_delta))));
  EXPECT_REFUSED("a divisor", held(f / (kerr_delta + 1)));
  EXPECT_REFUSED("Delta must not divide", held_integral(rho * rho / kerr_delta));
}

// g L(f) - f adjoint(L)(g) is a divergence exactly when its own adjoint, applied to 1, vanishes.
TEST(Ghp, Adjoints) {
  const Field<2, 0> f{"f"};
  const Field<-2, 0> g{"g"};
  EXPECT_TRUE(proved(adjoint(thorn)(f), (rho + bar(rho) - thorn)(f)));
  EXPECT_TRUE(proved(adjoint(teukolsky_operator<2>())(Field<-4, 0>{"psi"}),
                     (pow<4>(zeta) * teukolsky_operator<-2>() * pow<-4>(zeta))(Field<-4, 0>{"psi"})));
  const auto check = [&](const auto& op) {
    EXPECT_TRUE(proved(adjoint(op)(g), adjoint(standard_order(op(f)), f)(g)));
    EXPECT_TRUE(proved(adjoint(adjoint(op))(f), op(f)));
  };
  check(thorn * held_thorn_p);
  check(rho * held_edth * held_edth_p * rho);
  check(d_u * a_d_phi + edth_hat * edth_hat_p);
  EXPECT_REFUSED("linear", adjoint(f * thorn(f), f));
}

TEST(Held, Integration) {
  const auto x = Field<0, 2>::held("x");
  support::Random random(5);
  for (int trial = 0; trial < 60; ++trial) {
    Expression<-1, 1> a;
    for (int k = 0; k < 3; ++k)
      a += random.integer(1, 5) * pow(zeta, random.integer(-4, 4)) * pow(bar(zeta), random.integer(-4, 4)) *
           held_thorn_p(x) * (k == 0 ? kerr_mass : kerr_delta);
    EXPECT_TRUE(proved(thorn(held_integral(thorn(a))), thorn(a)));
  }
  EXPECT_TRUE(proved(held_integral(rho * rho * x), rho * x));
  EXPECT_REFUSED("logarithm", held_integral(rho * x));
  EXPECT_REFUSED("logarithm", held_integral(rho * rho * bar(rho)));
  EXPECT_REFUSED("f depends on r", held_integral(Field<0, 0>{"f"}));
}

TEST(Print, ThreeNotations) {
  const Field<0, 0> f{"f"};
  const auto x = named("g", thorn(f) - rho * bar(f) / 2) * pow<-2>(rho);
  EXPECT_EQ(to_string(x), "g ρ^-2\n  where g = Þ(f) - 1/2 ρ bar(f)");
  EXPECT_EQ(
      to_string(x, Notation::latex),
      R"(\texttt{g}\,{\rho}^{-2},\quad \texttt{g} = \text{\TH}(\texttt{f}) - \tfrac{1}{2}\,\rho\,\overline{\texttt{f}})");
  EXPECT_EQ(to_string(x, Notation::mathematica),
            R"((named["g"]*rho^(-2)) //. {named["g"] -> thorn[field["f"]] - 1/2*rho*Conjugate[field["f"]]})");
  EXPECT_EQ(to_string(thorn - 4 * rho), "Þ(·) - 4 ρ ·");
  EXPECT_EQ(to_string(f - (f + 1)), "f - (f + 1)");
  EXPECT_EQ(to_string(held(f - f)), "0");
  EXPECT_EQ(to_string(named("g", f) + named("g", 2 * f)), "g + g_2\n  where g = f\n  where g_2 = 2 f");
}

TEST(Print, NamesStayText) {
  const Field<0, 0> odd{R"(a"]; \x{$)"};
  EXPECT_EQ(to_string(odd), R"("a\"]; \\x{$")");
  EXPECT_EQ(to_string(odd, Notation::mathematica), R"(field["a\"]; \\x{$"])");
  EXPECT_EQ(to_string(odd, Notation::latex),
            R"(\texttt{a{\char34}{\char93}{\char59}{\char32}{\char92}x{\char123}{\char36}})");
  EXPECT_EQ(to_string(Field<0, 0>{"M"} * kerr_mass), "\"M\" M");
  EXPECT_REFUSED("printable ASCII", Field<0, 0>("a\nb"));
  EXPECT_REFUSED("length of a name", Field<0, 0>(""));
}

template <class Step>
Expression<0, 0> iterate(Expression<0, 0> x, int count, const Step& step) {
  for (int k = 0; k < count; ++k) x = step(x);
  return x;
}

TEST(Ghp, RefusalsAndLimits) {
  const Field<0, 0> f{"f"};
  EXPECT_REFUSED("0.1 must be exact", 0.1 * f);
  EXPECT_TRUE(proved(0.5 * f, f / 2));
  EXPECT_REFUSED("polynomial in its fields", 1 / f);
  EXPECT_REFUSED("RadialFunction", held(f / kerr_r));
  EXPECT_REFUSED("zero", f / 0);
  EXPECT_REFUSED("nesting", iterate(f, 2000, [](const auto& x) { return zeta * x + 1; }));
  EXPECT_REFUSED("derivatives on one field", held(iterate(f, 17, d_r)));
  EXPECT_REFUSED("power of one factor", held(pow(pow(zeta, 200), 200)));
  EXPECT_REFUSED("bits", held(iterate(kerr_mass + 3 - kerr_mass, 100, [](const auto& x) { return x * x; })));
  EXPECT_REFUSED("length of a printed", to_string(iterate(f, 100, [](const auto& x) { return zeta * x + x; })));
  Expression<0, 0> wide;
  for (int k = 0; k < 2000; ++k) wide += Field<0, 0>("f" + std::to_string(k));
  EXPECT_EQ(held(wide).size(), 2000);
  EXPECT_REFUSED("terms", held(wide * wide));
}

TEST(Fractions, TakeWholeNumbersOnly) {
  EXPECT_REFUSED("part 0.5 of a fraction", fraction(0.5, 3));
  EXPECT_TRUE(held(fraction(2.0, 6) - fraction(1, 3)).is_zero());
}

TEST(Variation, FollowsLeibniz) {
  const Field<1, 1> f("f");
  const Field<1, 1> change("change");
  const Field<0, 0> other("other");
  const auto x = thorn(pow<2>(f) * bar(f)) * other;
  const detail::Graph varied = detail::graph::variation(x.graph(), [&](const detail::Symbol& field) {
    return field == other.symbol() ? detail::graph::zero({}) : field.bar ? bar(change).graph() : change.graph();
  });
  EXPECT_TRUE(
      held(Expression<4, 4>(varied) - thorn(2 * f * change * bar(f) + pow<2>(f) * bar(change)) * other).is_zero());
  EXPECT_EQ(detail::graph::degree_in(x.graph(), {f.symbol()}), 3);
}

}  // namespace ghp_test
