import cmath

import numpy as np
import pytest

import teuksep as ts
from teuksep import ghp


def number(row, name):
    return complex(float(row[name + "_re"]), float(row[name + "_im"]))


def test_the_exact_table(data, table):
    for row in table(data / "shifts_exact.csv"):
        kerr = ts.Kerr(1, float(row["a"]))
        s = int(row["s"])
        mode = ts.QuasinormalMode(kerr, s, int(row["l"]), int(row["m"]), int(row["n"]))
        assert mode.excitation_factor == pytest.approx(number(row, "B"), rel=1e-9, abs=0)
        shift = ts.frequency_shift(
            mode, potential=lambda r, k=kerr: (r / k.outer_horizon) ** 4 / (r * r - 2 * r + k.a**2)
        )
        assert shift.value == pytest.approx(number(row, "V4"), rel=1e-9, abs=0)
        assert shift.error < 1e-9 * abs(shift.value)
        psi = ghp.Field("Psi", 2 * s, 0)
        assert ts.frequency_shift(mode, ghp.kerr_sigma * psi, psi).value == pytest.approx(number(row, "mass"), rel=1e-9)


def test_32_digits(data, table):
    row = table(data / "shifts_exact.csv")[7]
    kerr = ts.Kerr(1, row["a"], precision="dd")
    mode = ts.QuasinormalMode(kerr, -2, 2, 2, 7)
    shift = ts.frequency_shift(mode, potential=lambda r: 1 / (r * r - 2 * r + kerr.a**2))
    for value, name in ((shift.value, "V0"), (mode.excitation_factor, "B"), (1j / mode.norm.value, "B")):
        exact = ts.DoubleDouble(row[name + "_re"]) + 1j * ts.DoubleDouble(row[name + "_im"])
        assert abs(value / exact - 1) < 1e-17


def test_a_theory_from_its_lagrangian(data, table):
    row = table(data / "shifts_cubic.csv")[4]
    c, coupling, inputs = ghp.generic_weyl(), ghp.Constant("lambda"), ts.Inputs()
    inputs.set(coupling, 3)
    equation = ghp.field_equation(coupling * (c("abcd") * c("cdef") * c("efab")).scalar())
    kerr = ts.Kerr(1, 0.7)
    background = ts.stationary_background(kerr, equation, inputs)
    assert 0 < background.residual < 1e-12
    shifts = ts.branch_shifts(ts.QuasinormalMode(kerr, -2, 2, 2), background)
    assert abs(shifts.even.value / 3 - number(row, "even")) < 1e-6
    assert np.allclose(shifts.matrix, np.diag([shifts.even.value, 3 * number(row, "odd")]), atol=3e-6)


def test_a_metric_from_its_coordinate_components():
    kerr = ts.Kerr(1, 0)
    h, inputs = ghp.SymmetricField("h"), ts.Inputs("boyer_lindquist")
    inputs.add_point_field(
        h, lambda t, r, theta, phi: [2 / r, 0, 0, 0, 2 * r / (r - 2) ** 2, 0, 0, 0, 0, 0], m=0, in_coordinates=True
    )
    mode = ts.QuasinormalMode(kerr, -2, 2, 2)
    for change in (ts.BackgroundChange(h, inputs), ts.mass_change(kerr, "outgoing")):
        shift = ts.branch_shifts(mode, change).odd
        assert abs(shift.value + mode.omega) < 10 * shift.error < 1e-6
    assert ts.branch_shifts(mode, ts.spin_change(kerr)).even.value == pytest.approx(
        0.12576615901660 + 0.00199586970726j
    )


def test_a_rotating_metric_from_its_coordinate_components():
    a = 0.8

    def dg_dm(t, r, theta, phi):
        x, sigma, delta = a * np.sin(theta) ** 2, r * r + (a * np.cos(theta)) ** 2, r * r - 2 * r + a * a
        return [2 * r / sigma * y for y in (1, 0, 0, -x, (sigma / delta) ** 2, 0, 0, 0, 0, x * x)]

    h, inputs, kerr = ghp.SymmetricField("h"), ts.Inputs("boyer_lindquist"), ts.Kerr(1, a)
    inputs.add_point_field(h, dg_dm, m=0, in_coordinates=True)
    mode = ts.QuasinormalMode(kerr, -2, 2, 2)
    shift = ts.branch_shifts(mode, ts.BackgroundChange(h, inputs)).even
    assert abs(shift.value - ts.branch_shifts(mode, ts.mass_change(kerr)).even.value) < shift.error < 1e-5


def test_the_change_of_a_formula_and_complex_constants():
    h, phi = ghp.SymmetricField("h"), ghp.Field("phi", 0, 0)
    box = ghp.generic_nabla(ghp.generic_nabla(phi))("aa").scalar()
    assert ghp.held(ghp.change_under(h, box) - ghp.wave_operator_change(h, phi)).is_zero()
    f = ghp.fixed_tensor(ghp.field_strength(ghp.VectorField("A")))
    assert ghp.held(ghp.on_kerr(((ghp.dual(ghp.dual(f)) + f)("ab") * f("ab")).scalar())).is_zero()

    c, inputs = ghp.ComplexConstant("c"), ts.Inputs()
    inputs.set(c, 2 + 1j)
    mode = ts.QuasinormalMode(ts.Kerr(1, 0.5), 0, 1, 1)
    shift = ts.frequency_shift(mode, ghp.bar(c) * phi, phi, inputs)
    assert shift.value == pytest.approx(ts.frequency_shift(mode, potential=lambda r: -2 + 1j).value, rel=1e-12)


def test_bad_input():
    mode = ts.QuasinormalMode(ts.Kerr(1, 0.5), 0, 1, 1)
    with pytest.raises(ts.InvalidInput, match="either potential="):
        ts.frequency_shift(mode, lambda r: r)
    with pytest.raises(ts.InvalidInput, match="must be analytic"):
        ts.frequency_shift(mode, potential=lambda r: cmath.atan(r - 8))
    with pytest.raises(ZeroDivisionError):
        ts.frequency_shift(mode, potential=lambda r: 1 / 0)
    with pytest.raises(TypeError, match="BackgroundChange"):
        ts.branch_shifts(mode, ghp.metric())
    with pytest.raises(ts.InvalidInput, match="0.99"):
        ts.stationary_background(ts.Kerr(1, 0.999), ghp.metric())
