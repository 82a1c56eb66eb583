"""The radial layer, particles and the ringdown, mostly against pybhpt."""

import pickle

import numpy as np
import pybhpt.flux
import pybhpt.geo
import pybhpt.hertz
import pybhpt.radial
import pybhpt.teuk
import pytest

import teuksep as ts
from teuksep import ghp

kerr = ts.Kerr(1, 0.9)


def test_radial_solutions_are_those_of_pybhpt():
    r = np.linspace(2, 30, 8)
    theirs = pybhpt.radial.RadialTeukolsky(-2, 3, 2, 0.9, 0.3, r)
    theirs.solve()
    ours = ts.Radial(kerr, -2, 3, 2, 0.3)
    for name, mode in (("In", ours.in_), ("Up", ours.up)):
        assert mode(r, derivatives=1) == pytest.approx(np.array([theirs(name), theirs(name, 1)]), rel=1e-10)
    assert ours.lambda_ == pytest.approx(theirs.eigenvalue, rel=1e-12)
    assert ours.wronskian == pytest.approx(0.6j * ours.incidence) and abs(ours.reflection) > 0
    assert (np.float64(2) * ours.up).mirror()(5.0) == pytest.approx(2 * np.conj(ours.up(5.0)))


@pytest.mark.parametrize("gauge, s", [("IRG", -2), ("ORG", 2)])
def test_pybhpts_hertz_modes_give_its_psi4(gauge, s):
    orbit = pybhpt.geo.KerrGeodesic(0.9, 6, 0.3, 0.7, 64)
    r = np.array([12.0, 20.0, 50.0])
    potential = ghp.Field("Psi", 2 * s, 0)
    inputs = ts.Inputs("boyer_lindquist")
    for sign in (-1, 1):
        weyl = pybhpt.teuk.TeukolskyMode(-2, 3, 2 * sign, sign, sign, orbit)
        weyl.solve(orbit)
        hertz = pybhpt.hertz.HertzMode(weyl, gauge)
        hertz.solve()
        radial = pybhpt.radial.RadialTeukolsky(s, 3, 2 * sign, 0.9, weyl.frequency, r)
        radial.solve()
        values = 2 * hertz.amplitude("Up") * np.array([radial("Up"), radial("Up", 1)])  # ours is twice theirs
        inputs.add_hertz_mode(potential, values, kerr=kerr, l=3, m=2 * sign, omega=weyl.frequency)

    h = ghp.reconstructed_metric(potential) + ghp.bar(ghp.reconstructed_metric(potential))
    psi4 = ts.decompose_source(ghp.zeta**4 * ghp.weyl_scalar(-2, h), kerr, inputs, r, l_max=5)

    radial = pybhpt.radial.RadialTeukolsky(-2, 3, 2, 0.9, weyl.frequency, r)
    radial.solve()
    expected = weyl.amplitude("Up") * radial("Up")
    assert psi4.at(3, 2, weyl.frequency) == pytest.approx(expected, rel=1e-9)
    assert np.all(np.abs(psi4.at(4, 2, weyl.frequency)) < 1e-9 * np.abs(expected))


def test_a_particle_is_that_of_pybhpt():
    theirs = pybhpt.geo.KerrGeodesic(0.9, 6, 0.3, 0.7, 128)
    weyl = pybhpt.teuk.TeukolskyMode(-2, 3, 2, 1, -1, theirs)
    weyl.solve(theirs)
    orbit = pickle.loads(pickle.dumps(ts.Geodesic(kerr, 6, 0.3, 0.7)))
    assert (orbit.energy, orbit.angular_momentum, orbit.carter) == pytest.approx(tuple(theirs.orbitalconstants))
    assert orbit.lattice[::-1] == pytest.approx(tuple(theirs.frequencies))
    mode = pickle.loads(pickle.dumps(ts.Particle(orbit, -2).mode(3, 2, 1, -1)))
    assert mode.amplitudes.infinity == pytest.approx(weyl.amplitude("Up"), rel=1e-10)
    assert mode.amplitudes.horizon == pytest.approx(weyl.amplitude("In"), rel=1e-10)
    T = ghp.SymmetricField("T")
    doubled = ts.Particle(orbit, source=2 * ghp.master_source(-2, T), matter=T).mode(3, 2, 1, -1)
    assert doubled.fluxes.horizon.energy == pytest.approx(4 * mode.fluxes.horizon.energy, rel=1e-12)


def test_a_worldline_that_samples_a_geodesic_radiates_as_it_does():
    orbit = ts.Geodesic(kerr, 8, 0.2)
    path = orbit(np.linspace(0, 2 * np.pi / orbit.mino_frequencies.r, 65))
    assert (path.r.min(), path.r.max()) == pytest.approx((orbit.periapsis, orbit.apoapsis))
    sampled = ts.Particle(ts.Worldline(kerr, path.t, path.r, np.pi / 2, path.phi), 0).mode(1, 1, n=1)
    exact = ts.Particle(orbit, 0).mode(1, 1, n=1)
    assert sampled.amplitudes.infinity == pytest.approx(exact.amplitudes.infinity, rel=1e-9)
    assert ts.separatrix(ts.Kerr(1, 0), [0, 0.5], 1) == pytest.approx([6, 7])


def test_both_spins_give_one_flux_in_32_digits():
    orbit = ts.Geodesic(ts.Kerr(1, "0.9", real="dd"), 10)
    fluxes = [ts.Particle(orbit, s).mode(2, 2).fluxes.infinity.energy for s in (-2, 2)]
    assert abs(fluxes[0] / fluxes[1] - 1) < 1e-26


def test_quasinormal_modes():
    still = ts.Kerr(1, 0)
    assert ts.quasinormal_frequency(still, -2, 2, 2, [0, 1]) == pytest.approx(
        [0.373671684418 - 0.088962315689j, 0.346710996879 - 0.273914875291j], abs=1e-11
    )
    mode = ts.QuasinormalMode(kerr, -2, 2, 2)
    assert (mode.mirror().m, mode.mirror().omega, mode.m) == (-2, -np.conj(mode.omega), 2)
    assert mode.eigenvalue == pytest.approx(ts.spheroidal_eigenvalue(-2, 2, 2, 0.9 * mode.omega))
    assert mode.solution()(9.0) == pytest.approx(ts.Radial(kerr, -2, 2, 2, mode.omega).up(9.0))


def test_a_quadratic_mode():
    child = ts.quadratic_mode(ts.Kerr(1, 0), (2, 2, 0), ts.ParentMode(3, 3, parity="even"), 5)
    assert abs(child.ratio) == pytest.approx(0.418, abs=1e-3) and child.error < 1e-6 and child.m == 5
    assert pickle.loads(pickle.dumps(child)) == child


def test_a_field_comes_back_from_its_own_source():
    f = ghp.Field("f")
    inputs = ts.Inputs(ts.Frame("ingoing", "hartle_hawking"))
    inputs.set_lattice((0.1, 0, 0.05))
    inputs.add(f, lambda r: np.exp(-r), l=1, m=1, n=2, basis="spheroidal")
    solution = ts.solve_teukolsky(ghp.master_operator(0)(f), kerr, inputs, l_max=1)
    r = np.array([1.5, 3.0, 8.0])
    assert solution.at(r).at(1, 1, n=2) == pytest.approx(np.exp(-r), abs=1e-11) and solution.relative_error < 1e-9
    assert solution.mode(1, 1, n=2)(r, inputs.frame) == pytest.approx(np.exp(-r), abs=1e-11)
    assert solution.fluxes(1, 1, 0.2) == solution.fluxes() and abs(solution.amplitudes(1, 1, n=2).infinity) < 1e-11

    again = ts.Inputs(inputs.frame)
    again.add_teukolsky_mode(f, solution)
    assert ts.decompose_source(f, kerr, again, r, l_max=1).at(1, 1, 0.2) == pytest.approx(np.exp(-r), abs=1e-11)

    grid = np.linspace(kerr.outer_horizon, 40, 800)
    gridded = ts.solve_teukolsky(ts.decompose_source(ghp.master_operator(0)(f), kerr, inputs, grid, l_max=1))
    assert gridded.at(r).at(1, 1, n=2) == pytest.approx(np.exp(-r), abs=1e-8)


def test_a_jump_is_a_delta_function():
    f = ghp.Field("f")
    inputs = ts.Inputs("boyer_lindquist")
    inputs.add(f, lambda r: 0, l=0, m=0, omega=0.2)
    solution = ts.solve_teukolsky(f, kerr, inputs, l_max=0, joins=[ts.Join(6, lambda l, m, omega: (0, 1))])
    radial = ts.Radial(kerr, 0, 0, 0, 0.2)
    expected = (36 - 12 + 0.81) * radial.in_(6) / radial.wronskian
    assert solution.amplitudes(0, 0, 0.2).infinity == pytest.approx(expected, rel=1e-10)


def test_one_field_holds_both_sides_of_a_circle_and_feeds_the_solver():
    hertz = ts.HertzPotential(ts.Geodesic(kerr, 8), "outgoing")
    psi = ghp.Field("Psi", 4, 0)
    inputs = ts.Inputs()
    for side in hertz.sides(2, 2):
        inputs.add_hertz_mode(psi, side)
    r = np.array([3.0, 7.9, 8.0, 20.0])
    modes = ts.decompose_source(ghp.zeta**-4 * psi, kerr, inputs, r)
    expected = np.concatenate([hertz.inside(2, 2)(r[:2], "outgoing"), hertz.outside(2, 2)(r[2:], "outgoing")])
    assert modes.values[0, 2] == pytest.approx(expected, rel=1e-12)
    assert ts.solve_teukolsky(ghp.zeta**-6 * psi, kerr, inputs, l_max=3).relative_error < 1e-9
    with pytest.raises(ts.InvalidInput, match="range of the mode"):
        hertz.outside(2, 2).above(8)(7.0)


@pytest.mark.parametrize("shape", [(8, 0.3, 0.6), (14, 0.6, -0.4), (4, 0.05, 0.9)])
def test_the_rates_of_an_inspiral_are_those_of_pybhpt(shape):
    orbit = ts.Geodesic(kerr, *shape)
    fluxes = ts.Particle(orbit, -2).fluxes(tolerance=1e-2, progress=False)
    lost = [getattr(fluxes.infinity, x) + getattr(fluxes.horizon, x) for x in ("energy", "angular_momentum", "carter")]
    rates = ts.shape_rates(orbit, fluxes)
    expected = pybhpt.flux.transform_ELQ_fluxes_to_pex(0.9, *map(float, shape), *(-x for x in lost))
    assert [rates.p, rates.e, rates.x] == pytest.approx(list(expected), rel=1e-10)
