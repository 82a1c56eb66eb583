"""Sums of fluxes, and orbits at the edges of their range."""

import numpy as np
import pytest

import teuksep as ts

pytestmark = pytest.mark.filterwarnings("error")
schwarzschild, kerr = ts.Kerr(1, 0), ts.Kerr(1, 0.9)


def total(orbit, s=-2, **options):
    return ts.Particle(orbit, s).fluxes(progress=False, **options)


def test_all_three_fluxes_have_an_error():
    orbit = ts.Geodesic(kerr, 15, 0.1, 0.6)
    got, right = total(orbit, tolerance=1e-3), total(orbit, tolerance=1e-6)
    for x, y in ((got.infinity, right.infinity), (got.horizon, right.horizon)):
        for name in ("energy", "angular_momentum", "carter"):
            assert abs(getattr(x, name) - getattr(y, name)) < getattr(x, name + "_error") < 1e-2 * abs(getattr(y, name))


@pytest.mark.parametrize("x", [0.8, 1.0])
def test_the_carter_flux_of_a_worldline_is_known_only_in_the_plane(x):
    orbit = ts.Geodesic(schwarzschild, 30, 0, x)
    path = orbit(np.linspace(0, 2 * np.pi / orbit.mino_frequencies.theta, 65))
    flux = total(ts.Worldline(schwarzschild, path.t, path.r, path.theta, path.phi), tolerance=1e-3).infinity
    assert flux.carter == 0 if x == 1 else np.isnan(flux.carter) and flux.carter_error == np.inf
