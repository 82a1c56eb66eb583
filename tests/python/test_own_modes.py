"""Our radial modes: their errors, and the edges of their range."""

import numpy as np
import pytest

import teuksep as ts
from teuksep import ghp

pytestmark = pytest.mark.filterwarnings("error")
kerr = ts.Kerr(1, 0.9)


def test_the_rounding_of_high_derivatives_is_in_the_error():
    potential = ghp.Field("Psi", -4, 0)
    h = ghp.reconstructed_metric(potential)

    def run(real):
        hole, inputs = ts.Kerr(1, 0.9, real), ts.Inputs("boyer_lindquist", real)
        inputs.add_hertz_mode(potential, ts.Radial(hole, -2, 2, 2, 0.085).up)
        source = ghp.second_order_source(2, h + ghp.bar(h))
        return ts.decompose_source(source, hole, inputs, [40, 50, 60, 70, 80], warn=False)

    got, right = run("double"), run("dd")
    ratios = abs(got.values - right.values.hi).max(1) / got.error
    assert 1e-3 < ratios.max() < 3


def test_the_error_of_a_particles_amplitude_is_in_its_hertz_mode():
    potential = ghp.Field("Psi", -4, 0)

    def run(real):
        hole, inputs = ts.Kerr(1, 0.9, real), ts.Inputs(real=real)
        inputs.add_hertz_mode(potential, ts.HertzPotential(ts.Geodesic(hole, 10, 0.1), "ingoing").outside(2, 2, 0, 9))
        return ts.decompose_source(potential, hole, inputs, [30.0])

    got, right = run("double"), run("dd").values.hi
    assert 1e-12 * abs(right).max() < abs(got.values - right).max() < got.error.max()


def shell_solution(field):
    inputs = ts.Inputs()
    inputs.add(field, lambda r: np.exp(-((r - 8) ** 2)), l=2, m=2, omega=0.3, basis="spheroidal")
    return ts.solve_teukolsky(field, kerr, inputs, l_max=2).mode(2, 2, 0.3)


@pytest.mark.parametrize("kind", ["up", "mirror", "ringing", "sourced"])
def test_our_modes_reach_null_infinity(kind):
    potential = ghp.Field("Psi", 4, 0)
    mode = {
        "up": lambda: ts.Radial(kerr, 2, 2, 2, 0.3).up,
        "mirror": lambda: (2j * ts.Radial(kerr, 2, 2, 2, 0.3).up).mirror(),
        "ringing": lambda: ts.QuasinormalMode(kerr, 2, 2, 2).solution(),
        "sourced": lambda: shell_solution(potential),
    }[kind]()
    inputs = ts.Inputs()
    inputs.set_chart(ts.Chart("hyperboloidal", inverse_radius=1, result_r_power=-3), kerr)
    inputs.add_hertz_mode(potential, mode)
    psi4 = ghp.zeta**4 * ghp.weyl_scalar(-2, ghp.bar(ghp.reconstructed_metric(potential)))
    got = ts.decompose_source(psi4, kerr, inputs, [4e4, 8e4, 16e4, np.inf], l_max=2).values[0, 2]
    assert got[3] == pytest.approx((8 * got[2] - 6 * got[1] + got[0]) / 3, rel=1e-9, abs=0)


def test_an_ingoing_wave_has_no_limit_at_null_infinity():
    f, inputs = ghp.Field("f"), ts.Inputs()
    inputs.set_chart(ts.Chart("hyperboloidal", inverse_radius=1, r_powers={"f": 1}, result_r_power=1), kerr)
    inputs.add_teukolsky_mode(f, ts.Radial(kerr, 0, 2, 2, 0.3).in_)
    with pytest.raises(ts.InvalidInput, match="ingoing wave"):
        ts.decompose_source(f, kerr, inputs, [np.inf])


def test_a_strongly_damped_mode_in_32_digits():
    found = [ts.QuasinormalMode(ts.Kerr(1, 0.999, real), -2, 2, 0, 3).solution()(3.0) for real in ("double", "dd")]
    assert complex(found[1]) == pytest.approx(found[0], rel=1e-7)


@pytest.mark.parametrize("s, omega", [(2, 3.0), (-2, 2.5), (0, 5.0)])
def test_a_tiny_reflection_keeps_its_digits(s, omega):
    got, right = (ts.Radial(ts.Kerr(1, 0, real), s, 2, 2, omega) for real in ("double", "dd"))
    assert got.reflection == pytest.approx(complex(right.reflection), rel=1e-11, abs=0)
    assert got.in_(1e6) == pytest.approx(complex(right.in_(1e6)), rel=1e-8, abs=0)


def test_a_reflection_below_all_rounding_is_refused():
    radial = ts.Radial(ts.Kerr(1, 0), -2, 2, 2, 20.0)
    with pytest.raises(ts.NotConverged, match="reflection"):
        abs(radial.reflection)
    assert abs(radial.in_(1e4)) == pytest.approx(abs(radial.incidence) / 1e4, rel=1e-3)


def test_only_r_in_is_refused_at_the_superradiant_threshold():
    hole, psi = ts.Kerr(1, 0.6), ghp.Field("psi", 4, 0)
    at, beside = (ts.Radial(hole, 2, 2, 2, omega) for omega in (1 / 3, (1 + 1e-10) / 3))
    assert at.up(10) == pytest.approx(-3.8140510109267705e-06 - 1.02612942665027e-05j, rel=1e-9, abs=0)  # pybhpt 0.9.11
    assert at.up(1.85, "ingoing", derivatives=3) == pytest.approx(beside.up(1.85, "ingoing", derivatives=3), rel=1e-7)
    for needs_in in (lambda: at.in_(10), lambda: at.wronskian, lambda: at.reflection):
        with pytest.raises(ts.InvalidInput, match="R_in has no limit"):
            needs_in()
    inputs = ts.Inputs()
    inputs.add(psi, lambda r: np.exp(-((r - 8) ** 2)), l=2, m=2, omega=1 / 3, basis="spheroidal")
    solution = ts.solve_teukolsky(psi, hole, inputs, l_max=2)
    far = solution.amplitudes(2, 2, 1 / 3).infinity * at.up(20)
    assert solution.mode(2, 2, 1 / 3)(20) == pytest.approx(far, rel=1e-10, abs=0)


@pytest.mark.parametrize("s, m, omega", [(-2, 2, 0.9), (2, -5, 0.3), (0, 3, 0.0), (-1, 2, 0.99999)])
def test_solutions_next_to_an_extremal_hole(s, m, omega):
    a = 1 - 1e-9
    got, right = (ts.Radial(ts.Kerr(1, a, real), s, 5, m, omega) for real in ("double", "dd"))
    r = np.array([1.01, 1.2, 7.0])
    (f, df), (g, dg) = got.in_(r, derivatives=1), got.up(r, derivatives=1)
    assert np.all(
        abs(f * dg - g * df - got.wronskian / ((r - 1) ** 2 - (1 - a) * (1 + a)) ** (s + 1)) < 1e-9 * abs(f * dg)
    )
    assert g == pytest.approx(right.up(r).hi, rel=1e-10, abs=0)
    assert f == pytest.approx(right.in_(r).hi, rel=1e-9, abs=0)


@pytest.mark.parametrize("l, m, n", [(4, -4, 0), (7, -7, 3), (7, 1, 1), (20, -20, 0), (20, -6, 7)])
def test_counter_rotating_modes_at_the_highest_spin(l, m, n):
    omega = ts.quasinormal_frequency(ts.Kerr(1, 0.9999), -2, l, m, n)
    before = [ts.quasinormal_frequency(ts.Kerr(1, a), -2, l, m, n) for a in (0.999, 0.9981)]
    assert omega == pytest.approx(2 * before[0] - before[1], abs=1e-4)


def test_high_overtones():
    # From qnm 0.4.4, and from Leaver (Proc. R. Soc. A 402, 285) for the first beyond the special frequency.
    assert ts.quasinormal_frequency(ts.Kerr(1, 0.7), -2, 3, 3, 8) == pytest.approx(
        0.7195008289726 - 1.5116125917376j, abs=1e-11
    )
    assert ts.quasinormal_frequency(ts.Kerr(1, 0.5), -2, 2, 2, 10) == pytest.approx(0.291975436 - 2.34187173j, abs=1e-9)
    assert 2 * ts.quasinormal_frequency(ts.Kerr(1, 0), -2, 2, 2, 9) == pytest.approx(0.126527 - 4.605289j, abs=1e-6)
    with pytest.raises(ts.InvalidInput, match="label is in doubt"):
        ts.quasinormal_frequency(kerr, -2, 2, 2, 8)
