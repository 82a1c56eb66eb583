"""From a source, as a function or on a grid, to an amplitude that can be trusted."""

import numpy as np
import pytest

import teuksep as ts
from teuksep import ghp

pytestmark = pytest.mark.filterwarnings("error")
kerr, f = ts.Kerr(1, 0.9), ghp.Field("f")


def one_mode(values, omega, field=f, frame="boyer_lindquist", real="double", l=2, m=2):
    inputs = ts.Inputs(frame, real)
    inputs.add(field, values, l=l, m=m, omega=omega, basis="spheroidal")
    return inputs


def by_greens_function(source, omega, first, last):
    """The scalar wave at infinity."""
    radial, edges = ts.Radial(kerr, 0, 2, 2, omega), np.linspace(first, last, 400)
    x, w = np.polynomial.legendre.leggauss(20)
    half = np.diff(edges)[:, None] / 2
    r = (edges[:-1, None] + half * (1 + x)).ravel()
    return ((half * w).ravel() * source(r) * radial.in_(r)).sum() / radial.wronskian


@pytest.mark.parametrize("height", [1.0, 1e-7])
def test_a_bump_that_the_grid_resolves_is_found(height):
    def source(r):
        return np.exp(-((r - 10) ** 2)) + height * np.exp(-(((r - 70) / 0.2) ** 2))

    r = np.linspace(3, 100, 5000)
    modes = ts.decompose_source(f, kerr, one_mode(source(r), 0.03), r, l_max=2)
    got = ts.solve_teukolsky(modes).amplitudes(2, 2, 0.03)
    right = by_greens_function(source, 0.03, 3, 100)
    assert abs(got.infinity - right) < got.infinity_error < 1e-7 * abs(right)


@pytest.mark.parametrize("tolerance", [None, 1e-3, 1e-6])
@pytest.mark.parametrize("place, width", [(50, 1), (33.3, 0.1), (2.2, 0.01)])
def test_a_tolerance_skips_no_bump_of_a_function(tolerance, place, width):
    def source(r):
        return np.exp(-(((r - 6) / 0.5) ** 2)) + np.exp(-(((r - place) / width) ** 2)) / width

    got = ts.solve_teukolsky(f, kerr, one_mode(source, 0.01), l_max=2, tolerance=tolerance).amplitudes(2, 2, 0.01)
    right = by_greens_function(source, 0.01, 2.5, 10) + by_greens_function(
        source, 0.01, place - 7 * width, place + 7 * width
    )
    assert abs(got.infinity - right) < min(got.infinity_error, (tolerance or 1e-10) * abs(right))
