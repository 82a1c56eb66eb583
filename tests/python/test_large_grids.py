"""On a large grid the estimate reruns a few radii, and must stay as honest as if it had rerun all."""

import numpy as np
import pytest

import teuksep as ts
from teuksep import ghp

pytestmark = pytest.mark.filterwarnings("error")
kerr = ts.Kerr(1, 0.9)
f = ghp.Field("f", 0, 0)
source = ghp.edth(f) * ghp.edth_p(f) + ghp.thorn(ghp.thorn_p(f))


def over_all_reruns(source, inputs, r, **options):
    """The errors over those with every radius rerun."""
    few, every = (ts.decompose_source(source, kerr, inputs, r, rerun_all=x, **options) for x in (False, True))
    np.testing.assert_array_equal(few.values, every.values)
    return few.error / every.error


def wave(r, derivatives):
    return np.array([(0.4j - 0.05) ** n * np.exp((0.4j - 0.05) * r) for n in range(derivatives + 1)])


@pytest.mark.parametrize("side, radii", [("outside", (9, 150)), ("inside", (1.44, 7))])
def test_the_errors_of_a_source_from_an_orbit_hold(side, radii):
    potential = ghp.Field("Psi", 4, 0)
    h = ghp.reconstructed_metric(potential)
    source, r = ghp.second_order_source(-2, h + ghp.bar(h)), np.linspace(*radii, 400)

    def problem(precision):
        hole, inputs = ts.Kerr(1, 0.9, precision), ts.Inputs("boyer_lindquist", precision)
        hertz = ts.HertzPotential(ts.Geodesic(hole, 8), "outgoing")
        for l in range(2, 6):
            for m in range(-l, l + 1):
                inputs.add_hertz_mode(potential, getattr(hertz, side)(l, m))
        return hole, inputs

    got = ts.decompose_source(source, *problem("double"), r, l_max=6)
    right = ts.decompose_source(source, *problem("dd"), r[::7], l_max=6, estimate_error=False)
    assert (abs(got.values[..., ::7] - right.values.hi).max(1) / got.error[:, ::7]).max() < 3
    ratios = over_all_reruns(source, problem("double")[1], r, l_max=6)
    assert 0.1 < ratios.min() and ratios.max() < 30
    assert np.mean(ratios != 1) > 0.25  # it did not just rerun all


@pytest.mark.parametrize("derivatives", [0, 2])
def test_arrays_and_their_differences(derivatives):
    r = np.linspace(1.5, 60, 700)
    inputs = ts.Inputs("boyer_lindquist")
    inputs.add(f, wave(r, derivatives), l=3, m=2, omega=0.3)
    inputs.allow_differences()
    ratios = over_all_reruns(source, inputs, r, derivatives=1)
    assert 0.1 < ratios.min() and ratios.max() < 100  # the rounding of differences varies from radius to radius


@pytest.mark.parametrize("index", [5, 77, 128, 299])
def test_one_radius_at_which_the_inputs_cancel_is_seen(index):
    r = np.linspace(20, 30, 300)
    spike = 1e6 * (np.arange(r.size) == index)
    inputs = ts.Inputs()
    for l in range(2, 9):
        inputs.add(f, wave(r, 2) + (l == 5) * spike, l=l, m=2, omega=0.3)
    inputs.add(f, 0 * wave(r, 2) - spike, l=5, m=2, omega=0.3)
    ratios = over_all_reruns(source, inputs, r, l_max=6)
    assert np.all(ratios[:, index] == 1)
    assert 0.1 < ratios.min() and ratios.max() < 100


def test_one_wrong_value_under_differences_is_seen():
    r = np.linspace(20, 30, 300)
    inputs = ts.Inputs()
    inputs.add(f, wave(r, 0) + 1e-9 * (np.arange(r.size) == 77), l=3, m=2, omega=0.3)
    inputs.allow_differences()
    assert over_all_reruns(source, inputs, r)[:, 70:85].min() > 0.1


def test_what_a_projection_drops_reaches_every_radius():
    r = np.linspace(10, 40, 300)
    inputs = ts.Inputs()
    theta = np.arccos(np.polynomial.legendre.leggauss(24)[0])
    pole = 1 / (r[:, None] - 3 * np.cos(theta))
    values = np.sin(theta) ** 2 * np.array([pole, -(pole**2), 2 * pole**3])
    inputs.add_on_grid(f, values, theta, l=12, m=2, omega=0.3)
    few, every = (ts.decompose_source(source, kerr, inputs, r, l_max=12, rerun_all=x) for x in (False, True))
    for name in ("error", "tail"):
        ratios = getattr(few, name) / getattr(every, name)
        assert 0.1 < ratios.min() and ratios.max() < 30
