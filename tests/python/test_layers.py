"""The layers that stand alone, and the formulas and inputs that C++ has."""

import pickle

import numpy as np
import pytest
import sympy

import teuksep as ts
from teuksep import ghp

kerr, f, theta = ts.Kerr(1, 0.9), ghp.Field("f"), np.linspace(0.1, 3, 7)


def assert_close(x, y, tolerance=1e-12):
    assert float(np.max(abs(x - y))) < tolerance * float(np.max(abs(y)))


@pytest.mark.parametrize("precision, tolerance", [("double", 1e-14), ("dd", 1e-29)])
def test_a_fourier_series_keeps_its_bound(precision, tolerance):
    hole, angles = ts.Kerr(1, "0.9", precision), ts.DoubleDouble(theta) if precision == "dd" else theta
    order = ts.FourierSeries.least_order(hole, 2, 3, 1, tolerance)
    series, zeta = ts.FourierSeries.of_rho(hole, 2, 3, 1, order), 2 - 1j * hole.a * np.cos(angles)
    assert series.error_bound <= tolerance < ts.FourierSeries(hole, 2, 3, 1, order - 1).error_bound
    assert_close(series(angles), 1 / (zeta**3 * np.conj(zeta)), 3 * tolerance)
    assert_close(series.harmonics()(angles), series(angles), 3 * tolerance)
    assert len(pickle.loads(pickle.dumps(series)).coefficients) == order + 1


def test_expansions_multiply_as_their_values_do():
    x = ts.Expansion(-2, [2, 3], [2, -1], [1, 2j])
    y = ts.Expansion.of(1, lambda theta, phi: np.sin(theta) * np.cos(theta), 2)
    assert_close(y(theta), np.sin(theta) * np.cos(theta))
    assert_close((x * y.conjugate())(theta, 1), x(theta, 1) * np.conj(y(theta, 1)))
    assert_close(
        (x.times_cos() - np.float64(3) * x).times_sin(-1)(theta), (np.cos(theta) - 3) * np.sin(theta) * x(theta)
    )
    assert_close(x.raised().lowered().at(3, -1), -10 * x.at(3, -1))
    assert_close(pickle.loads(pickle.dumps(x))(theta, 1), x(theta, 1))
    with pytest.raises(ts.InvalidInput, match="spin weights -2 and 1"):
        x + y
    l, values = ts.coupling_family(-2, 2, 2, 1, 2, 0)
    assert_close(values, ts.coupling(-1, l, 2, -2, 2, 2, 1, 2, 0))


def test_spheroidal_harmonics_that_are_kept():
    c, coefficients = 0.6 - 0.1j, np.array([0, 0, 1, 2j, 3])
    family, one = ts.Spheroidal(-2, 2, c, 4), ts.SpheroidalHarmonic(-2, 3, 2, c)
    assert_close(family(3, theta, 1, derivative=1), ts.spheroidal_harmonic(-2, 3, 2, c, theta, 1, derivative=1))
    assert_close(one(theta), family(3, theta))
    assert_close(family.from_spherical(family.to_spherical(coefficients)), coefficients)
    assert_close(family.dual(3, theta, 1), family(3, theta, -1))
    j = np.arange(2, family.spherical_l_max + 1)
    assert_close(np.linalg.norm(family.unit_norm_factor(3) * family.mixing(3, j)), 1.0)
    assert_close(ts.SpheroidalHarmonic.nearest(-2, 2, c, family.eigenvalue(3) + 0.1).lambda_, family.lambda_(3))
    assert_close(one.mixing(4), family.mixing(3, 4))
    assert 0 < family.error(3) < 1e-13


def test_the_parts_of_a_quasinormal_mode():
    mode = ts.QuasinormalMode(kerr, -2, 3, 2, 1)
    assert (mode.spin_weight, mode.l, mode.m, mode.n, mode.mirror().m) == (-2, 3, 2, 1, -2)
    assert_close(mode.harmonic().eigenvalue, mode.eigenvalue)
    radial = mode.radial()
    assert_close(radial.in_([3, 5]), radial.reflection * mode.solution()([3, 5]), 1e-10)


def test_a_lambda_of_ones_own_enters_the_equation():
    """At s = 0: (Delta R')' + (K^2 / Delta - lambda) R = 0."""
    radial, r = ts.Radial(kerr, 0, 1, 1, 0.2, lambda_=3.7), np.array([2.0, 9.0])
    value, slope, curvature = radial.up(r, derivatives=2)
    potential = ((r**2 + 0.81) * 0.2 - 0.9) ** 2 / kerr.delta(r) - 3.7
    assert radial.lambda_ == 3.7 and pickle.loads(pickle.dumps(radial.in_))(3) == radial.in_(3)
    with pytest.raises(ts.InvalidInput, match="must be that of the harmonic l = 1"):
        ts.Inputs().add_teukolsky_mode(f, radial.up)
    assert_close(kerr.delta(r) * curvature + 2 * (r - 1) * slope, -potential * value)


@pytest.mark.parametrize("precision", ["double", "dd"])
def test_a_mode_takes_the_series_that_a_function_gets(precision):
    hole, r = ts.Kerr(1, 0.9, precision), np.array([3.0, 7.0])
    mode, inputs = ts.Radial(hole, 0, 1, 1, 0.2).up, ts.Inputs("outgoing", precision)
    outgoing = lambda r: ts.conversion_factor(hole, "boyer_lindquist", "outgoing", r, m=1, omega=0.2, boost=0)  # noqa: E731
    inputs.add(f, lambda r: r * mode(r) * outgoing(r), l=1, m=1, omega=0.2)
    value, slope = mode(r, "outgoing", derivatives=1)
    assert_close(ts.decompose_source(ghp.d_r(f), hole, inputs, r, basis="spherical").at(1, 1, 0.2), value + r * slope)


def test_a_mode_serves_in_a_field_at_points():
    mode, inputs = ts.Radial(kerr, 0, 0, 0, 0).up, ts.Inputs()
    inputs.add_point_field(f, lambda t, r, theta, phi: mode(r), m=0)
    result = ts.decompose_source(ghp.d_r(f), kerr, inputs, [4])
    assert_close(result.at(0, 0)[0], np.sqrt(4 * np.pi) * mode(4, derivatives=1)[1])


def test_a_function_of_r_and_theta_is_projected_and_owns_up_to_the_rest():
    def projected(l):
        inputs = ts.Inputs()
        inputs.add_function(f, lambda r, theta: np.exp(np.cos(theta) / r), l=l, m=0)
        return ts.decompose_source(ghp.d_r(f), kerr, inputs, [2], l_max=14, warn=False)

    exact = -np.cos(theta) / 4 * np.exp(np.cos(theta) / 2)
    assert_close(projected(14)(0, theta), exact)
    missed = np.max(abs(projected(14).values - projected(3).values))
    assert missed < projected(3).error[0, 0] < 100 * missed


def test_the_inputs_of_slow_time_give_its_correction():
    inputs, source, rate = ts.Inputs(), ghp.wave_operator(f), lambda m, k, n, omega: 1e-3 * m
    inputs.add(f, np.array([[1.0], [2.0], [3.0]]), l=2, m=2, omega=0.3, basis="spheroidal")
    expected = ts.slow_time_correction(source, kerr, inputs, rate, [4])
    drifting = ts.slow_time_inputs(kerr, inputs, rate)
    del inputs
    assert np.array_equal(ts.Plan(source, kerr, drifting).run(drifting, [4]).values, expected.values)
    assert expected.values.any()


@pytest.mark.parametrize("precision", ["double", "dd"])
def test_a_separated_form_in_sympy_has_the_value_of_the_source(precision):
    hole, inputs, c = ts.Kerr(1, 0.9, precision), ts.Inputs(precision=precision), ghp.Constant("c")
    inputs.add(f, lambda r: (1 + 2j) / r, l=1, m=1, omega=0.2)
    inputs.set(c, 3)
    source = c * ghp.edth(f) * ghp.thorn(ghp.bar(f)) + ghp.rho * ghp.edth(f)
    form = ts.separated_form(source, hole, inputs)
    r, u, sigma = sympy.symbols("r u Sigma", real=True)
    formula = (
        form.to_sympy().subs({sympy.Function("f_0")(r): (1 + 2 * sympy.I) / r, sympy.Symbol("c", real=True): 3}).doit()
    )
    formula = formula.replace(sympy.Function("Y"), lambda s, l, m: ts.spherical_harmonic(int(s), int(l), int(m), 1, 2))
    value = complex(formula.subs({r: 3, u: 5, sigma: 9 + (0.9 * np.cos(1)) ** 2}))
    assert_close(value, complex(ts.decompose_source(source, hole, inputs, [3], l_max=24)(0, 1, 2, 5)))
    assert form.spin_weight == 1 and form.sigma_power == ts.Plan(ghp.rho * ghp.edth(f), hole, inputs).sigma_power
    assert "f[0]" in str(form) and r"\Sigma" in form._repr_latex_() and "radial[" in form.to_string("mathematica")


def test_differences_and_what_the_inputs_hold():
    r = np.linspace(3, 4, 30)
    slope = ts.differentiate(r, 1 / r)
    assert np.max(abs(slope.values + 1 / r**2)) < np.max(slope.errors) < 1e-10
    inputs = ts.Inputs()
    inputs.set_lattice(ts.Lattice(phi=0.25, r=0.125))
    inputs.add(f, np.ones((2, 1)), l=2, m=[1, 2], n=1)
    assert inputs.lattice == (0.25, 0, 0.125) and list(inputs.modes(f)["omega"]) == [0.375, 0.625]
    modes = ts.decompose_source(f, kerr, inputs, [3])
    assert modes.contains(2, n=1) and not modes.contains(2, n=0)
    assert ts.Plan(f / ghp.zeta, kerr, inputs, fourier=ts.Fourier(order=7)).truncation(3) == 7
