"""DoubleDouble, and the harmonics on arrays."""

import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import teuksep as ts
from teuksep import DoubleDouble

mpmath.mp.dps = 50


def test_every_kind_of_number_keeps_its_digits():
    for given in (
        "0.1",
        Decimal("0.1"),
        Fraction(1, 10),
        mpmath.mpf("0.1"),
        np.array(["0.1"])[0],
        1 / DoubleDouble(10),
    ):
        assert abs(DoubleDouble(given).to_mpmath() - mpmath.mpf("0.1")) < 1e-32
    assert DoubleDouble(10**30 + 1) - 10**30 == 1
    mixed = DoubleDouble([0.1, "0.1", DoubleDouble("0.1"), mpmath.mpc(0, "0.1")])
    assert list(mixed.real == "0.1") == [False, True, True, False] and mixed[3].imag == "0.1"
    assert np.array_equal(DoubleDouble([0.1, "0.1"]).lo == 0, [True, False])


def test_arithmetic_against_mpmath():
    x = DoubleDouble(["0.3", "7.1"])
    z = x + 1j / x

    def formula(x, z, f):
        return f.exp(-z) * f.sqrt(x) / (2 + f.sin(z) ** 3) - f.log(x) * f.cos(x) + abs(z) * x**x - z.conjugate()

    for found, *exact in zip(formula(x, z, np).to_mpmath(), x.to_mpmath(), z.to_mpmath(), strict=True):
        assert abs(found / formula(*exact, mpmath) - 1) < 1e-29
    total = x
    total += 1
    assert total[0] == "1.3" and x[0] == "0.3" and list(x < x + 1e-25) == [True, True]
    with pytest.raises(ts.InvalidInput, match="finite"):
        x / 0


def test_text():
    z = DoubleDouble("0.7") - 1j / DoubleDouble(3)
    assert f"{z:.20f}" == "(0.70000000000000000000-0.33333333333333333333j)"
    assert repr(1 / DoubleDouble("0.7")) == "DoubleDouble(1.4285714285714285714285714285714)"
    assert DoubleDouble(z.decimals())[1] == z.imag and pickle.loads(pickle.dumps(z)) == z
    assert np.asarray(z) == 0.7 - 1j / 3


@pytest.mark.parametrize("real, tolerance", [("double", 1e-15), ("dd", 1e-30)])
def test_a_harmonic_is_broadcast(real, tolerance):
    theta, phi = np.array([[0.0], [0.5], [2.0]]), np.array([0.25, 1.0])
    values = DoubleDouble(ts.spherical_harmonic(-2, 2, 2, theta, phi, real=real)).to_mpmath()
    assert values.shape == (3, 2)
    for (i, j), value in np.ndenumerate(values):
        exact = mpmath.sqrt(5 / (64 * mpmath.pi)) * (1 + mpmath.cos(theta[i, 0])) ** 2 * mpmath.expj(2 * phi[j])
        assert abs(value - exact) < tolerance


def test_3j_symbols():
    j, family = ts.wigner_3j_family(40, 25, 3, -7)
    assert np.array_equal(family, ts.wigner_3j(j, 40, 25, 4, 3, -7)) and (j[0], j[-1]) == (15, 65)
    assert np.sum((2 * j + 1) * family**2) == pytest.approx(1, abs=1e-14)
    assert abs(ts.clebsch_gordan(1, 0, 1, 0, 2, 0, real="dd") ** 2 - Fraction(2, 3)) < 1e-31
    l = np.arange(3, 6)
    product = ts.coupling(-1, l, 3, -2, 2, 2, 1, 3, 1) @ ts.spherical_harmonic(-1, l, 3, 0.7, 0.2)
    exact = ts.spherical_harmonic(-2, 2, 2, 0.7, 0.2) * ts.spherical_harmonic(1, 3, 1, 0.7, 0.2)
    assert product == pytest.approx(exact, abs=1e-15)


def test_spheroidal_harmonics():
    c, j = 0.9 * (0.67 - 0.06j), np.arange(2, 30)
    summed = ts.spheroidal_mixing(-2, 3, 2, c, j) @ ts.spherical_harmonic(-2, j, 2, 1.0, 0.5, derivative=1)
    assert ts.spheroidal_harmonic(-2, [2, 3], 2, c, 1.0, 0.5, derivative=1)[1] == pytest.approx(summed, abs=1e-14)
    assert ts.spheroidal_eigenvalue(-2, [2, 3], 2, 0) == pytest.approx([4, 10], abs=1e-14)
    assert ts.spheroidal_lambda(-2, 3, 2, c) == pytest.approx(ts.spheroidal_eigenvalue(-2, 3, 2, c) + c * c - 4 * c)
    assert ts.spheroidal_harmonic(-2, 2, 2, c, np.empty((0, 3))).shape == (0, 3)


@pytest.mark.parametrize(
    "call, rule",
    [
        (lambda: ts.wigner_3j(0.5, 0.5, 1, 0.5, -0.5, 0), "half-integers"),
        (lambda: ts.spherical_harmonic(-2, [1, 2], 0, 1.0), "l = 1"),
        (lambda: ts.spherical_harmonic(0, [1, 2], 0, [1.0, 2.0, 3.0]), r"\(2,\).*\(3,\)"),
        (lambda: ts.spherical_harmonic(0, 1, 0, 1j), "must be real"),
        (lambda: ts.spherical_harmonic(0, 1, 0, np.nan), "nan"),
        (lambda: ts.spherical_harmonic(0, 1, 0, 1, real="quad"), "double, dd"),
        (lambda: ts.Kerr(1, "0,9"), "'0,9' must be a decimal"),
        (lambda: ts.Kerr(1, 1.5), "a = 1.5"),
    ],
)
def test_refusals(call, rule):
    with pytest.raises(ts.InvalidInput, match=rule):
        call()


def test_numpys_functions_keep_the_digits():
    x = DoubleDouble(["1", "1.00000000000000000001", "1.00000000000000000005"])
    for found, exact in (
        (np.diff(x)[0], "1e-20"),
        (np.mean(x) - 1, "2e-20"),
        (np.sum(np.stack([x, x]), axis=0)[2] - 2, "1e-19"),
        (np.dot(x, x) - 3, "1.2e-19"),
        (np.dot(np.vstack([x, 2 * x]), [1, -1, 0])[1], "-2e-20"),
        (np.vdot(1j * x, 1j * x) - 3, "1.2e-19"),
        (np.linalg.norm(x[1:2]) - 1, "1e-20"),
        (np.concatenate([x, [2.0]])[2] - 1, "5e-20"),
        (np.max(x) - np.min(x), "5e-20"),
        (np.where(x > 1, x, 0)[1] - 1, "1e-20"),
    ):
        assert abs(found - exact) < 1e-30
    assert not np.allclose(x, 1, rtol=1e-30, atol=0) and np.allclose(x, 1, rtol=1e-19, atol=0)
    assert not np.array_equal(x, x.hi) and np.shape(x) == (3,)
    with pytest.warns(ts.AccuracyWarning, match="numpy.median rounds"):
        assert np.median(x) == 1


def test_long_integers_keep_their_digits():
    for given in (2**60 + 1, np.int64(2**60 + 1), np.array([2**60 + 1]), [0.5, 2**60 + 1], [np.uint64(2**60 + 1)]):
        assert np.ravel(DoubleDouble(given))[-1] - 2**60 == 1


def test_a_mask_in_a_list_is_refused():
    for given in ([np.ma.masked_array([1.0, 1e20], [False, True])], [[1.0, np.ma.masked]]):
        with pytest.raises(ts.InvalidInput, match="masked"):
            DoubleDouble(given)


def test_older_names_mean_the_same():
    kerr = ts.Kerr(mass=1, spin="0.9", real="dd")
    assert (kerr.a, kerr.precision) == (kerr.spin, kerr.real) == (ts.Kerr(1, a="0.9", precision="dd").a, "dd")
    assert ts.wigner_3j(1, 1, 2, 0, 0, 0, real="dd") == ts.wigner_3j(1, 1, 2, 0, 0, 0, precision="dd")
    field = ts.ghp.Field("f", 2, -2)
    assert field.spin == field.spin_weight == 2
    with pytest.raises(TypeError, match="spin is the older name of a"):
        ts.Kerr(1, a=0.5, spin=0.6)
    orbit = ts.Geodesic(ts.Kerr(1, 0.9), 8, 0.2, 0.5)
    assert tuple(orbit.lattice) == ts.Lattice(
        r=orbit.frequencies.r, theta=orbit.frequencies.theta, phi=orbit.lattice[0]
    )
