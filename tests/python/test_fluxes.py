"""Sums of fluxes, and orbits at the edges of their range."""

import os
import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest

import teuksep as ts
from teuksep import ghp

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


@pytest.mark.parametrize("p", [6 - 1e-13, 6, 6 + 1e-15, 6 + 1e-10])
def test_the_last_stable_circle(p):
    # From CircularOrbitSelfForceData of the Black Hole Perturbation Toolkit.
    assert total(ts.Geodesic(schwarzschild, p)).infinity.energy == pytest.approx(9.372704107247e-04, rel=2e-6)


def test_circles_on_both_sides_of_it():
    for a in (0.9, -0.9, 0.0):
        stable, circle = ts.Geodesic(ts.Kerr(2, 2 * a), 20), ts.Geodesic.circular(ts.Kerr(2, 2 * a), 20)
        assert circle.lattice == pytest.approx(stable.lattice, rel=1e-13)
        assert (circle.energy, circle.angular_momentum) == pytest.approx((stable.energy, stable.angular_momentum))
    unbound = pickle.loads(pickle.dumps(ts.Geodesic.circular(schwarzschild, 3.5)))
    assert unbound.energy > 1 and unbound.lattice == pytest.approx((3.5**-1.5, 3.5**-1.5, 0))
    # From Poisson's source for circular orbits, with the radial functions of pybhpt.
    assert total(ts.Geodesic.circular(schwarzschild, 5)).infinity.energy == pytest.approx(2.76330998695e-03, rel=2e-6)
    with pytest.raises(ts.InvalidInput, match="light ring r = 3"):
        ts.Geodesic.circular(schwarzschild, 2.9)
    with pytest.raises(ts.InvalidInput, match=r"Geodesic\.circular"):
        ts.Geodesic(schwarzschild, 5)


@pytest.mark.parametrize("a", [1.0, -1.0, 1 - 1e-12, 0.99999])
def test_geodesics_up_to_an_extremal_hole(a):
    orbit = ts.Geodesic(ts.Kerr(1, a), 11 if a < 0 else 3, 0.5, 0.8)
    path, step = orbit(0.4), orbit(np.array([0.4 - 1e-5, 0.4 + 1e-5]))
    ring, sine, delta = path.r**2 + a * a, np.sin(path.theta) ** 2, path.r**2 - 2 * path.r + a * a
    p, b = orbit.energy * ring - a * orbit.angular_momentum, orbit.angular_momentum - a * orbit.energy * sine
    assert np.diff(step.t)[0] / 2e-5 == pytest.approx(ring * p / delta + a * b, rel=1e-8)
    assert np.diff(step.phi)[0] / 2e-5 == pytest.approx(a * p / delta + b / sine, rel=1e-8)
    exact = ts.Geodesic(ts.Kerr(1, a, "dd"), orbit.p, 0.5, 0.8)
    assert orbit.lattice == pytest.approx([float(x) for x in exact.lattice], rel=1e-13)


def test_a_flux_next_to_an_extremal_hole():
    # The right value is extrapolated from 1 - a = 1e-6, 2e-6 and 3e-6.
    got = total(ts.Geodesic(ts.Kerr(1, 1 - 1e-9), 1.14), tolerance=1e-5)
    assert got.infinity.energy == pytest.approx(0.0807007, rel=1e-5)


def test_a_wide_orbit_radiates_as_larmor_says():
    p, e = 1e8, 0.8
    right = 2 / 3 * (1 - e * e) ** 1.5 * (1 + e * e / 2) / p**4
    assert total(ts.Geodesic(schwarzschild, p, e), -1).infinity.energy == pytest.approx(right, rel=2e-6, abs=0)


@pytest.mark.parametrize("p", [2e4, 1e8])
def test_a_wide_inclined_orbit_has_the_tidal_torque(p):
    # From Poisson (Phys. Rev. D 70, 084044), with the means of cos^2 and cos^4 over a circle.
    a, x = 0.9, 0.5
    c2, c4 = (1 - x * x) / 2, 3 * (1 - x * x) ** 2 / 8
    terms = 48 * (1 + 3 * a * a) - 3 * (4 + 17 * a * a) * (1 + 3 * c2) + 15 * a * a * (1 - 6 * c2 + 9 * c4)
    got = total(ts.Geodesic(kerr, p, 0, x)).horizon.angular_momentum
    assert got == pytest.approx(-2 * a / 45 * terms / p**6, rel=20 / p + 2e-6, abs=0)


@pytest.mark.parametrize("e, tolerance", [(0.95, 1e-2), (0.9, 0.1), (0.9, 1e-3), (0.8, 0.3)])
def test_a_very_eccentric_orbit_meets_its_tolerance(e, tolerance):
    p = 1e7  # where the formula of Peters and Mathews is good to 1e-5
    right = 32 / 5 / p**5 * (1 - e**2) ** 1.5 * (1 + 73 / 24 * e**2 + 37 / 96 * e**4)
    got = total(ts.Geodesic(schwarzschild, p, e), tolerance=tolerance).infinity
    assert abs(got.energy - right) < min(tolerance * right, 2 * got.energy_error)


def test_a_resonance_is_named():
    with pytest.warns(ts.AccuracyWarning, match="resonance 2 Omega_theta = 3 Omega_r"):
        total(ts.Geodesic(kerr, 8.61080147265824, 0.3, 0.35), tolerance=1e-3)


@pytest.mark.skipif(not Path("/proc/self").exists(), reason="it reads /proc")
def test_a_particle_keeps_a_bounded_memory():
    def resident():
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    particle, before = ts.Particle(ts.Geodesic(kerr, 8, 0.7, 0.3), -2), resident()
    with pytest.warns(ts.AccuracyWarning) as heard:
        for n in range(0, 400, 20):
            for k in range(0, 60, 10):
                particle.mode(6, 2, k, n)
    assert resident() - before < 600e6 and len(heard) == 1


def test_a_scalar_charge_on_a_nearly_flat_orbit():
    flat = total(ts.Geodesic(kerr, 6), 0).infinity.energy
    assert total(ts.Geodesic(kerr, 6, 0, 1 - 1e-8), 0).infinity.energy == pytest.approx(flat, rel=2e-6)


@pytest.mark.parametrize("hole, x, s", [(kerr, 0.6, 0), (schwarzschild, -0.4, -2), (schwarzschild, 0.0, 1)])
def test_modes_that_vanish_by_symmetry_are_zero(hole, x, s):
    orbit, t = (
        ts.Geodesic(hole, 12, 0.2, x),
        {0: ghp.Field("T"), 1: ghp.VectorField("T"), -2: ghp.SymmetricField("T")}[s],
    )
    usual, general = ts.Particle(orbit, s), ts.Particle(orbit, source=ghp.master_source(s, t), matter=t)
    labels = [(l, m, k, 1) for l in (2, 3) for m in range(-l, l + 1) for k in range(-3, 4)]
    got = np.array([usual.mode(*label).amplitudes.horizon for label in labels])
    with pytest.warns(ts.AccuracyWarning):
        found = [general.mode(*label).amplitudes for label in labels]
    assert list(got == 0) == [abs(z.horizon) < z.horizon_error for z in found]


def test_a_warning_of_a_hertz_mode_names_that_mode():
    with pytest.warns(ts.AccuracyWarning, match="l = 2, m = 2, k = 0, n = 40"):
        ts.HertzPotential(ts.Geodesic(kerr, 10, 0.1), "ingoing").outside(2, 2, 0, 40)


@pytest.mark.parametrize("gap, label", [(1e-6, (2, 2, 0, 9)), (1e-9, (3, -1, 1, 4)), (1e5, (2, 2, -2, 0))])
def test_amplitudes_next_to_the_separatrix_and_of_slow_modes_have_their_errors(gap, label):
    p = ts.separatrix(kerr, 0.4, 0.7) + gap
    got, right = (
        ts.Particle(ts.Geodesic(ts.Kerr(1, 0.9, real), p, 0.4, 0.7), 2).mode(*label).amplitudes
        for real in ("double", "dd")
    )
    assert abs(got.infinity - complex(right.infinity)) < got.infinity_error
    assert abs(got.horizon - complex(right.horizon)) < got.horizon_error


@pytest.mark.parametrize("s", [-2, -1, 1, 2])
def test_a_worldline_off_the_equator_sends_unlike_waves_at_plus_and_minus_m(s):
    turns = np.linspace(0, 1, 17)
    particle = ts.Particle(ts.Worldline(ts.Kerr(1, 0.5), 100 * turns, 6, 1.0, 2 * np.pi * turns), s)
    halves = [
        sum(particle.mode(l, sign * m).fluxes.infinity.energy for l in range(abs(s), 18) for m in range(1, l + 1))
        for sign in (1, -1)
    ]
    assert abs(halves[0] / halves[1] - 1) > 1e-4
    assert particle.fluxes(progress=False).infinity.energy == pytest.approx(sum(halves), rel=1e-6)


@pytest.mark.parametrize("s", [-2, -1, 0, 1, 2])
def test_the_modes_of_a_sum_are_those_of_their_labels_and_add_up_to_it(s):
    particle = ts.Particle(ts.Geodesic(ts.Kerr(1, 0.7), 12, 0.2, 0.6), s)
    taken = particle.modes(tolerance=1e-3, progress=False)
    assert taken.total == particle.fluxes(tolerance=1e-3, progress=False)
    assert taken.fluxes.infinity.energy.sum() == pytest.approx(taken.total.infinity.energy, rel=1e-13)
    assert taken.fluxes.horizon.carter.sum() == pytest.approx(taken.total.horizon.carter, rel=1e-12)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of the smallest modes, which cancel over the orbit
        exact = particle.mode(taken.l, taken.m, taken.k, taken.n, progress=False)
    np.testing.assert_array_equal(taken.omega, exact.omega)
    for side in ("infinity", "horizon"):
        error = getattr(taken.amplitudes, side + "_error") + getattr(exact.amplitudes, side + "_error")
        assert np.all(abs(getattr(taken.amplitudes, side) - getattr(exact.amplitudes, side)) <= 3 * error)


@pytest.mark.parametrize("precision", ["double", "dd"])
def test_arrays_of_labels_are_broadcast(precision):
    particle = ts.Particle(ts.Geodesic(ts.Kerr(1, 0.9, precision), 8, 0.3), -2)
    modes = particle.mode([[2], [3]], 2, n=[-1, 0, 1], threads=2, progress=False)
    assert modes.amplitudes.infinity.shape == modes.fluxes.horizon.energy_error.shape == (2, 3)
    assert modes.amplitudes.horizon[1, 2] == particle.mode(3, 2, 0, 1).amplitudes.horizon
    assert particle.mode([], [], progress=False).omega.shape == (0,)
    with pytest.raises(ts.InvalidInput, match="l = 2 must be at least"):
        particle.mode(2, [2, 3], progress=False)
    with pytest.raises(ts.InvalidInput, match="2.5"):
        particle.mode([2.5], 2, progress=False)


def constants_of(orbit):
    return [orbit.energy, orbit.angular_momentum, orbit.carter]


@pytest.mark.parametrize(
    "shape", [(0.9, 6, 0.5, 0.5), (0.5, 12, 1e-3, -0.3), (0, 1e4, 0.9, 0), (-0.99, 9.5, 0.1, 0.99)]
)
def test_shape_rates_undo_a_small_change_of_the_orbit(shape):
    kerr, start, rates = ts.Kerr(1, shape[0], "dd"), ts.DoubleDouble(shape[1:]), np.array([-3, -0.1, 0.02])
    step = 2.0**-40
    before, after = (constants_of(ts.Geodesic(kerr, *(start + sign * step * rates))) for sign in (-1, 1))
    e, l, q = ((x - y) / (2 * step) for x, y in zip(before, after, strict=True))
    nothing = ts.Flux(0, 0, 0, 0)
    got = ts.shape_rates(ts.Geodesic(kerr, *start), ts.Fluxes(ts.Flux(e, l, 0, q), nothing))
    assert [float(got.p), float(got.e), float(got.x)] == pytest.approx(rates, rel=1e-11)


def test_a_wide_orbit_shrinks_as_peters_found():
    p, e = 1e6, 0.4
    orbit = ts.Geodesic(ts.Kerr(1, 0.5), p, e, 0.6)
    rates = ts.shape_rates(orbit, ts.Particle(orbit, -2).fluxes(progress=False))
    # Peters, Phys. Rev. 136, B1224
    assert rates.p == pytest.approx(-64 / 5 * (1 - e**2) ** 1.5 * (1 + 7 / 8 * e**2) / p**3, rel=3e-5)
    assert rates.e == pytest.approx(-304 / 15 * e * (1 - e**2) ** 1.5 * (1 + 121 / 304 * e**2) / p**4, rel=3e-5)
    assert abs(rates.x) < 1e-5 * abs(rates.e)
    assert 0 < rates.p_error < 1e-5 * abs(rates.p)


def test_shape_rates_of_circles_and_their_refusals():
    kerr = ts.Kerr(1, 0)
    orbit = ts.Geodesic.circular(kerr, 10)
    fluxes = ts.Particle(orbit, -2).fluxes(progress=False)
    rates = ts.shape_rates(orbit, fluxes)
    slope = (1 - 6 / 10) / (2 * 10**2 * (1 - 3 / 10) ** 1.5)  # dE/dr
    assert rates.p == pytest.approx(-(fluxes.infinity.energy + fluxes.horizon.energy) / slope, rel=1e-12)
    assert rates.e == rates.x == 0
    with pytest.raises(ts.InvalidInput, match="separatrix"):
        ts.shape_rates(ts.Geodesic.circular(kerr, 6), fluxes)
    with pytest.raises(ts.InvalidInput, match="finite"):
        ts.shape_rates(orbit, ts.Fluxes(ts.Flux(1, 1, 0, np.nan), fluxes.horizon))
