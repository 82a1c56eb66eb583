"""Every estimate of an error, on seeded inputs from the whole stated range and through a chain of calls.

The truth comes from 32 digits and from larger cuts. TEUKSEP_TRIALS sets the number of seeds, for a long run.
"""

import functools
import os

import numpy as np
import pytest

import teuksep as ts
from teuksep import ghp

pytestmark = pytest.mark.filterwarnings("ignore::teuksep.AccuracyWarning")
FRAMES = ["outgoing", "boyer_lindquist", ts.Frame("ingoing", "hartle_hawking")]


class Draw:
    """It remembers what it has drawn, for the message of a failure."""

    def __init__(self, seed):
        self.random, self.notes = np.random.default_rng(seed), {}

    def note(self, name, value):
        self.notes[name] = value
        return value

    def pick(self, name, *choices):
        return self.note(name, choices[self.random.integers(len(choices))])

    def whole(self, name, least, most):
        return self.pick(name, *range(least, most + 1))

    def real(self, name, least, most):
        return self.note(name, self.random.uniform(least, most))

    def scale(self, name, least, most):
        return self.note(name, least * (most / least) ** self.random.uniform())

    def spin(self, gap=1e-9):
        return self.pick("a", 0.0, self.real("a", -0.99, 0.99), self.real("a", 0, 0.99), 1 - self.scale("a", gap, 1e-2))

    def harmonic(self, s, more):
        l = self.whole("l", abs(s), abs(s) + more)
        return l, self.whole("m", -l, l)

    def omega(self, most, damped=True):
        usual = self.scale("omega", 1e-2, most) * self.pick("sign", 1, -1)
        damping = -1j * abs(usual) * self.real("damping", 0, 0.2) * damped
        return self.pick("omega", usual, usual, usual + damping, self.scale("omega", 1e-12, 1e-2), 0.0)

    def orbit(self, gap=1e-9):
        a, e = self.spin(gap), self.pick("e", 0.0, self.real("e", 0, 0.5), self.real("e", 0, 0.85))
        x = self.pick("x", 1.0, -1.0, self.real("x", -1, 1), self.real("x", -1, 1), 1 - self.scale("x", 1e-9, 1e-2))
        above = self.pick(
            "above", self.scale("above", 1e-8, 1), self.scale("above", 1, 30), self.scale("above", 30, 9e7)
        )
        p = self.note("p", float(ts.separatrix(ts.Kerr(1, a), e, x)) + above)
        return lambda real: ts.Geodesic(ts.Kerr(1, a, real), p, e, x)

    def holds(self, name, found, truth, estimate, truth_error=0.0):
        error = np.abs(np.asarray(found) - np.asarray(truth))
        allowed = 10 * (np.asarray(estimate) + np.asarray(truth_error))
        assert np.all(
            error <= allowed
        ), f"{name}: {10 * np.max(error / allowed):.3g} times its estimate at {self.notes}"

    def modes_hold(self, found, truth):
        last = found.l_max + 1
        for row, (m, omega) in enumerate(zip(found.m, found.omega, strict=True)):
            other = truth.row(m, omega)
            values, error = np.asarray(truth.values)[other, :last], np.asarray(truth.error)[other]
            self.holds(f"the row m = {m}", found.values[row], values, found.error[row], error)

    def amplitudes_hold(self, found, truth):
        for side in ("infinity", "horizon"):
            errors = (getattr(x, side + "_error") for x in (found, truth))
            self.holds(side, getattr(found, side), complex(getattr(truth, side)), *errors)

    def fluxes_hold(self, found, truth, parts):
        for side in ("infinity", "horizon"):
            x, y = getattr(found, side), getattr(truth, side)
            for part in parts:
                errors = (getattr(z, part + "_error") for z in (x, y))
                self.holds(f"{part} at {side}", getattr(x, part), float(getattr(y, part)), *errors)


def seeded(quick, cost=1):
    """A long run may draw what is rightly refused. A quick one never does."""

    def decorate(test):
        def run(seed):
            draw = Draw([seed, len(test.__name__)])
            try:
                test(draw)
            except (ts.NotConverged, ts.InvalidInput) as refusal:
                if seed < quick:
                    raise
                pytest.skip(f"{refusal} at {draw.notes}")

        run.__name__ = test.__name__
        return pytest.mark.parametrize("seed", range(max(quick, int(os.getenv("TEUKSEP_TRIALS", "0")) // cost)))(run)

    return decorate


@functools.cache
def second_order(potential_spin, s):
    potential = ghp.Field("Psi", 2 * potential_spin, 0)
    h = ghp.reconstructed_metric(potential)
    return potential, ghp.second_order_source(s, h + ghp.bar(h))


def shell(draw, horizon):
    place, width = horizon + draw.scale("place", 0.5, 60), draw.scale("width", 0.03, 0.15)
    return lambda r: np.exp(-(((r - place) / (width * (place - horizon))) ** 2)), place


@seeded(8)
def test_a_homogeneous_mode_in_a_second_order_source(draw):
    a, gauge, s = draw.spin(), draw.pick("gauge", -2, 2), draw.pick("s", -2, 2)
    (l, m), omega, which = draw.harmonic(2, 3), draw.omega(2), draw.pick("which", "in_", "up")
    radii = ts.Kerr(1, a).outer_horizon + np.array(
        [draw.scale(f"r{k}", 1e-2, 1e3 if omega.imag == 0 else 50) for k in range(4)]
    )
    (potential, source), frame = second_order(gauge, s), draw.pick("frame", *FRAMES)

    def run(real):
        kerr, inputs = ts.Kerr(1, a, real), ts.Inputs(frame, real)
        inputs.add_hertz_mode(potential, getattr(ts.Radial(kerr, gauge, l, m, omega), which))
        return ts.decompose_source(source, kerr, inputs, radii, l_max=2 * l)

    draw.modes_hold(run("double"), run("dd"))


@seeded(6)
def test_an_orbit_to_its_weyl_scalar(draw):
    orbit, (l, m), gauge = draw.orbit(), draw.harmonic(2, 3), draw.pick("gauge", "ingoing", "outgoing")
    k, n = draw.whole("k", -2, 2) * (abs(draw.notes["x"]) < 1), draw.whole("n", -3, 6) * (draw.notes["e"] > 0)
    potential = ghp.Field("Psi", -4 if gauge == "ingoing" else 4, 0)
    source = ghp.weyl_scalar(draw.pick("s", -2, 2), ghp.bar(ghp.reconstructed_metric(potential)))
    radius = orbit("double").apoapsis * draw.scale("beyond", 1, 10)

    def run(real):
        own, inputs = orbit(real), ts.Inputs(real=real)
        inputs.add_hertz_mode(potential, ts.HertzPotential(own, gauge).outside(l, m, k, n, tolerance=1e-18))
        return ts.decompose_source(source, own.kerr, inputs, [radius], l_max=l + 2)

    found, truth = run("double"), run("dd")
    draw.holds("psi", found.values[0], truth.values.hi[0], found.error[0])


@seeded(8)
def test_samples_through_two_sources(draw):
    kerr, f, g = ts.Kerr(1, draw.spin()), ghp.Field("f"), ghp.Field("g")
    (l, m), omega, power = draw.harmonic(0, 3), draw.real("omega", -1, 1), draw.whole("power", 0, 3)
    first = kerr.outer_horizon + draw.scale("first", 0.1, 100)
    radii = first * (1 + np.linspace(0, draw.scale("span", 0.03, 1), draw.whole("count", 20, 100)))
    digits, cut = draw.whole("digits", 8, 16), l + draw.whole("cut", 0, 8)

    def run(values, l_max, **options):
        inputs, second = ts.Inputs(), ts.Inputs()
        inputs.add(f, values, l=l, m=m, omega=omega, rho_power=power)
        if not callable(values):
            inputs.set_accuracy(10.0**-digits)
            inputs.allow_differences(draw.pick("order", 4, 8))
            second.allow_differences()
        second.add_modes(g, 2 * ts.decompose_source(ghp.wave_operator(f), kerr, inputs, radii, l_max=l_max, **options))
        return ts.decompose_source(ghp.bar(g) * ghp.thorn_p(ghp.thorn(g)), kerr, second, radii, l_max=3)

    def profile(r):
        return np.exp(1j * first / r) / r

    rounded = profile(radii) * (1 + 10.0**-digits * draw.random.uniform(-1, 1, radii.size))
    draw.modes_hold(run(rounded, cut, derivatives=draw.pick("derivatives", 0, 2)), run(profile, 50, derivatives=2))


@seeded(8)
def test_a_grid_in_theta_in_a_product(draw):
    kerr, f, r = ts.Kerr(1, draw.spin()), ghp.Field("f"), draw.scale("r", 2.1, 100)
    gap, tilt, count = draw.scale("gap", 0.15, 3), draw.real("tilt", -0.7, 0.7), draw.whole("count", 12, 60)
    source = draw.pick("source", f * f, f * ghp.edth(ghp.edth_p(f)), f * f * f / ghp.zeta)

    def run(count, l):
        inputs, theta = ts.Inputs(), np.arccos(np.polynomial.legendre.leggauss(count)[0])[::-1]
        inputs.add_on_grid(f, [1 / np.hypot(gap, np.cos(theta) - tilt)], theta, l=l, m=0)
        return ts.decompose_source(source, kerr, inputs, [r], l_max=4)

    draw.modes_hold(run(count, draw.whole("l", 4, count - 3)), run(300, 250))


@seeded(6)
def test_a_mode_at_null_infinity(draw):
    a, s = draw.spin(1e-4), draw.whole("s", -2, 2)
    (l, m), omega, psi = draw.harmonic(s, 4), draw.scale("omega", 1e-2, 3), ghp.Field("psi", 2 * s, 0)
    source = ghp.thorn_p(psi) * ghp.bar(psi)

    def run(real):
        kerr, inputs = ts.Kerr(1, a, real), ts.Inputs(real=real)
        inputs.set_chart(ts.Chart("hyperboloidal", inverse_radius=1, result_r_power=2 + 4 * max(s, 0)), kerr)
        inputs.add_teukolsky_mode(psi, ts.Radial(kerr, s, l, m, omega).up)
        return ts.decompose_source(source, kerr, inputs, [10, np.inf], l_max=4)

    draw.modes_hold(run("double"), run("dd"))


@seeded(12)
def test_a_source_to_its_amplitudes(draw):
    a, s = draw.spin(), draw.whole("s", -2, 2)
    (l, m), omega, psi = draw.harmonic(s, 6), draw.omega(3), ghp.Field("psi", 2 * s, 0)
    (profile, place), frame = shell(draw, ts.Kerr(1, a).outer_horizon), draw.pick("frame", *FRAMES)
    radii = place * np.array([0.9, 1.0, 3.0])

    def run(real, tolerance):
        inputs = ts.Inputs(frame, real)
        inputs.add(psi, profile, l=l, m=m, omega=omega, basis="spheroidal")
        return ts.solve_teukolsky(psi, ts.Kerr(1, a, real), inputs, l_max=l, tolerance=tolerance)

    found, truth = run("double", draw.pick("tolerance", None, None, 1e-3, 1e-6)), run("dd", 1e-17)
    draw.amplitudes_hold(found.amplitudes(l, m, omega), truth.amplitudes(l, m, omega))
    draw.modes_hold(found.at(radii), truth.at(radii))


@seeded(12)
def test_a_grid_to_its_amplitudes_and_fluxes(draw):
    kerr, s = ts.Kerr(1, draw.spin()), draw.whole("s", -2, 2)
    (l, m), omega, psi = draw.harmonic(s, 3), draw.scale("omega", 0.02, 1), ghp.Field("psi", 2 * s, 0)
    first, fall, bend = draw.scale("first", 3, 20), draw.pick("fall", 0, 1, 2, 1.5), draw.scale("bend", 1, 30)
    last, count = first * draw.scale("reach", 3, 300), draw.whole("count", 60, 600)
    radii = draw.pick("spacing", np.geomspace, np.linspace)(first, last, count)
    inputs, frame = ts.Inputs(), draw.pick("frame", *FRAMES[:2])

    def profile(r):
        return 0 * r if r < first else r ** (-2.0 * s - 1 - fall) * np.exp(1j * bend / r)

    inputs.add(psi, profile, l=l, m=m, omega=omega, rho_power=draw.whole("power", 0, 1))
    modes = ts.decompose_source(psi, kerr, inputs, radii, l_max=l + draw.whole("cut", 0, 3)).converted(frame)
    found, truth = (
        ts.solve_teukolsky(modes, joins=[first]),
        ts.solve_teukolsky(psi, kerr, inputs, joins=[first], l_max=l + 8),
    )
    draw.amplitudes_hold(found.amplitudes(l, m, omega), truth.amplitudes(l, m, omega))
    draw.fluxes_hold(found.fluxes(), truth.fluxes(), ("energy", "angular_momentum"))


@seeded(6)
def test_a_solution_in_the_next_source(draw):
    a, f, g = draw.spin(1e-4), ghp.Field("f"), ghp.Field("g")
    (l, m), omega, power = draw.harmonic(0, 3), draw.omega(1, damped=False), draw.whole("power", 0, 2)
    (profile, place), source = (
        shell(draw, ts.Kerr(1, a).outer_horizon),
        ghp.edth(g) * ghp.thorn(ghp.thorn_p(ghp.bar(g))),
    )

    def run(real, l_max, tolerance):
        kerr, inputs, second = ts.Kerr(1, a, real), ts.Inputs(real=real), ts.Inputs(real=real)
        inputs.add(f, profile, l=l, m=m, omega=omega, rho_power=power)
        second.add_teukolsky_mode(g, ts.solve_teukolsky(f, kerr, inputs, l_max=l_max, tolerance=tolerance))
        return ts.decompose_source(source, kerr, second, place * np.array([0.95, 1.0, 4.0]), l_max=3)

    found = run("double", l + draw.whole("cut", 0, 8), draw.pick("tolerance", None, 1e-6))
    draw.modes_hold(found, run("dd", l + 20, 1e-17))


@seeded(16)
def test_a_mode_of_a_particle(draw):
    orbit, s = draw.orbit(), draw.whole("s", -2, 2)
    (l, m), k, n = draw.harmonic(s, 8), draw.whole("k", -3, 3), draw.whole("n", -4, 12)
    label = (l, m, k * (abs(draw.notes["x"]) < 1), n * (draw.notes["e"] > 0))
    found = ts.Particle(orbit("double"), s).mode(*label, tolerance=draw.pick("tolerance", None, None, 1e-2, 1e-6))
    draw.amplitudes_hold(found.amplitudes, ts.Particle(orbit("dd"), s).mode(*label, tolerance=1e-18).amplitudes)


@seeded(5, cost=5)
def test_a_sum_of_fluxes(draw):
    orbit, s, tolerance = draw.orbit()("double"), draw.whole("s", -2, 2), draw.scale("tolerance", 1e-3, 0.3)
    if orbit.periapsis < 8 and orbit.e > 0:  # where a generic sum takes minutes
        orbit = ts.Geodesic(orbit.kerr, max(orbit.p, ts.separatrix(orbit.kerr, orbit.e, 1) + 1), min(orbit.e, 0.5))
    found, truth = (ts.Particle(orbit, s).fluxes(tolerance=x, progress=False) for x in (tolerance, tolerance / 100))
    draw.fluxes_hold(found, truth, ("energy", "angular_momentum", "carter"))


@seeded(1, cost=20)
def test_a_quadratic_mode(draw):
    a, first, second = (
        draw.real("a", -0.9, 0.99),
        (2, 2, draw.whole("n", 0, 1)),
        draw.pick("second", (2, 2, 0), (3, 3, 0), (2, 0, 0)),
    )
    l = first[0] + second[0]
    found = ts.quadratic_mode(ts.Kerr(1, a), first, second, l, l_max=l + draw.whole("cut", 0, 3))
    truth = ts.quadratic_mode(ts.Kerr(1, a, "dd"), first, second, l, tolerance=1e-13)
    draw.holds("the ratio", found.ratio, complex(truth.ratio), found.error, truth.error)
    draw.holds(
        "its spherical one",
        found.spherical_ratio,
        complex(truth.spherical_ratio),
        found.spherical_error,
        truth.spherical_error,
    )
