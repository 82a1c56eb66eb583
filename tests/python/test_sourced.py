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


def second_order_modes(radii, frame="outgoing", chart=None):
    """Of the (2,2) metric perturbation outside a circular orbit."""
    potential, orbit = ghp.Field("Psi", 4, 0), ts.Geodesic(kerr, 8)
    inputs, hertz, h = ts.Inputs(frame), ts.HertzPotential(orbit, "outgoing"), ghp.reconstructed_metric(potential)
    if chart:
        inputs.set_chart(chart, kerr)
    for m in (2, -2):
        inputs.add_hertz_mode(potential, hertz.outside(2, m))
    source = ghp.second_order_source(-2, h + ghp.bar(h))
    return ts.decompose_source(source, kerr, inputs, radii, l_max=4, only=lambda m, omega: m == 4)


def chebyshev_radii(first, count):
    """Of 1 / r, up to null infinity."""
    return np.append(2 * first / (1 + np.cos(np.pi * np.arange(count - 1) / (count - 1))), np.inf)


@pytest.mark.parametrize(
    "radii, frame, chart, options",
    [
        (np.geomspace(8, 1000, 400), "outgoing", None, {}),
        (np.geomspace(8, 1000, 400), "boyer_lindquist", None, {}),
        (np.linspace(8, 200, 1500), "outgoing", None, {}),
        (chebyshev_radii(8, 40), "outgoing", "hyperboloidal", {"chebyshev": True}),
        (np.append(1 / np.linspace(1 / 8, 0, 200)[:-1], np.inf), "outgoing", "hyperboloidal", {}),
    ],
)
def test_a_second_order_source_on_a_grid_gives_its_amplitude(radii, frame, chart, options):
    chart = chart and ts.Chart(chart, inverse_radius=1, result_r_power=-2)
    modes = second_order_modes(radii, frame, chart)
    got = ts.solve_teukolsky(modes, joins=[8], tolerance=1e-6, **options).amplitudes(4, 4, modes.omega[0])
    right = 1.860593e-4 - 4.48876e-5j  # of the expression times a step
    assert abs(got.infinity / right - 1) < 1e-6 and got.infinity_error < 1e-6 * abs(right)


def test_a_source_that_cannot_be_continued_counts_as_cut():
    def source(r):
        return np.cos(r) * (r - 4) ** 8 / r**9

    r = np.linspace(4, 60, 1200)
    modes = ts.decompose_source(f, kerr, one_mode(source(r), 0.3), r, l_max=2)
    with pytest.raises(ts.NotConverged, match="taken as zero beyond r = 60"):
        ts.solve_teukolsky(modes, tolerance=1e-6)
    with pytest.warns(ts.AccuracyWarning, match="taken as zero beyond r = 60"):
        got = ts.solve_teukolsky(modes).amplitudes(2, 2, 0.3)
    meant = ts.solve_teukolsky(modes, joins=[60]).amplitudes(2, 2, 0.3)
    assert meant.infinity == pytest.approx(by_greens_function(source, 0.3, 4, 60), rel=1e-9)
    assert got.infinity == pytest.approx(meant.infinity, rel=1e-9)
    assert abs(got.infinity - by_greens_function(source, 0.3, 4, 2000)) < got.infinity_error


@pytest.mark.parametrize("chart", [None, ts.Chart("v-t-u", (4, 9))])
def test_a_grid_that_starts_next_to_the_horizon_is_continued_to_it(chart):
    psi, frame = ghp.Field("psi", 4, 0), ts.Frame("ingoing", "hartle_hawking")
    inputs = one_mode(lambda r: np.exp(-r), 0.3, psi, frame)
    given, plain = ts.Inputs(frame), ts.Inputs(frame)
    if chart:
        given.set_chart(chart)
    source = ts.solve_teukolsky(psi, kerr, inputs, l_max=2).mode(2, 2, 0.3)
    for x in (given, plain):
        x.add_teukolsky_mode(psi, source)
    modes = ts.decompose_source(psi, kerr, given, kerr.outer_horizon + np.linspace(0.005, 100, 5000), l_max=2)
    got, exact = (ts.solve_teukolsky(*x, l_max=2).amplitudes(2, 2, 0.3) for x in ([modes], [psi, kerr, plain]))
    assert abs(got.horizon - exact.horizon) < got.horizon_error < 1e-6 * abs(exact.horizon)


@pytest.mark.parametrize("s, l, m", [(0, 2, 0), (-2, 2, 1), (2, 2, 0), (2, 5, 0), (1, 12, -3), (0, 0, 0)])
def test_static_amplitudes_are_the_factors_of_the_homogeneous_solutions(s, l, m):
    psi, radial = ghp.Field("psi", 2 * s, 0), ts.Radial(kerr, s, l, m, 0)
    solution = ts.solve_teukolsky(psi, kerr, one_mode(lambda r: np.exp(-((r - 9) ** 2)), 0, psi, l=l, m=m), l_max=l)
    got, mode = solution.amplitudes(l, m, 0), solution.mode(l, m, 0)
    for value, error, right in (
        (got.infinity, got.infinity_error, mode(16) / radial.up(16)),
        (got.horizon, got.horizon_error, mode(2.5) / radial.in_(2.5)),
    ):
        assert value == pytest.approx(right, rel=1e-10, abs=0) and error < 1e-8 * abs(right)


def test_a_static_source_with_a_tail_has_an_honest_amplitude():
    # The field is 1 / r^3 + 5 / r^4 far away, and R_up is 1 / r^3 + O(1 / r^4).
    inputs = one_mode(lambda r: (r + 5) / r**4, 0, m=0)
    got = ts.solve_teukolsky(ghp.master_operator(0)(f), kerr, inputs, l_max=2).amplitudes(2, 0, 0)
    assert abs(got.infinity - 1) < got.infinity_error < 1e-2


def test_the_horizon_amplitude_of_a_slow_mode_has_its_error():
    psi = ghp.Field("psi", 4, 0)

    def run(real, **options):
        inputs = one_mode(lambda r: np.exp(-(((r - 8) / 0.8) ** 2)), 1e-11, psi, real=real)
        return ts.solve_teukolsky(psi, ts.Kerr(1, 0, real), inputs, l_max=2, **options).amplitudes(2, 2, 1e-11)

    got = run("double")
    assert abs(got.horizon - complex(run("dd", tolerance=1e-20).horizon)) < 2 * got.horizon_error


def test_a_static_field_spins_the_hole_down():
    def torque(omega):
        inputs = one_mode(lambda r: np.exp(-((r - 9) ** 2)), omega)
        return ts.solve_teukolsky(f, kerr, inputs, l_max=2).fluxes(2, 2, omega).horizon.angular_momentum

    assert torque(0) == pytest.approx(torque(1e-10), rel=1e-7, abs=0) and torque(0) < 0


@pytest.mark.parametrize("l, m, low", [(10, 10, 0), (10, 10, 1), (10, 2, 1), (8, 2, 0)])
def test_a_total_flux_counts_the_modes_above_l_max(l, m, low):
    inputs = ts.Inputs("boyer_lindquist")
    inputs.add(f, lambda r: np.exp(-((r - 10) ** 2)), l=l, m=m, omega=1.5)
    inputs.add(f, lambda r: low * np.exp(-((r - 10) ** 2)), l=2, m=2, omega=1.5)
    right = ts.solve_teukolsky(f, kerr, inputs, l_max=16).fluxes().infinity
    with pytest.warns(ts.AccuracyWarning) as heard:
        got = ts.solve_teukolsky(f, kerr, inputs).fluxes().infinity
    assert "above l_max = 8" in str(heard[-1].message)
    assert abs(got.energy - right.energy) < 10 * got.energy_error
    assert right.energy_error < 1e-8 * right.energy


def test_the_modes_above_l_max_reach_the_next_source():
    g, inputs = ghp.Field("g"), ts.Inputs()
    inputs.add(f, lambda r: np.exp(-((r - 3) ** 2) * 4), l=2, m=2, omega=0.5, rho_power=3)

    def square(l_max):
        second = ts.Inputs()
        second.add_teukolsky_mode(g, ts.solve_teukolsky(f, kerr, inputs, l_max=l_max))
        return ts.decompose_source(g * ghp.bar(g), kerr, second, [3.0], l_max=2, warn=False)

    got, right = square(3), square(16)
    assert 1e-2 * got.error.max() < abs(got.values - right.values).max() < 10 * got.error.max()


def test_an_option_that_has_no_effect_warns():
    r, inputs = np.linspace(3, 17, 400), one_mode(lambda r: np.exp(-((r - 10) ** 2)), 0.3)
    modes = ts.decompose_source(f, kerr, inputs, r, l_max=3)
    for options in ({"l_max": 2}, {"l_max": 8}, {"basis": "spherical"}, {"only": max}, {"estimate_error": False}):
        with pytest.warns(ts.AccuracyWarning, match=f"{next(iter(options))}.* no effect"):
            ts.solve_teukolsky(modes, **options)
    for options in ({"order": 4}, {"chebyshev": True}, {"derivatives": 1}):
        with pytest.warns(ts.AccuracyWarning, match=f"{next(iter(options))} has no effect"):
            ts.solve_teukolsky(f, kerr, inputs, l_max=2, **options)
    solution = ts.solve_teukolsky(modes, l_max=3)
    with pytest.warns(ts.AccuracyWarning, match="l, m have no effect"):
        ts.Inputs().add_teukolsky_mode(f, solution, l=2, m=2)
    with pytest.raises(ts.InvalidInput, match="need both l and m"):
        solution.fluxes(k=7)
