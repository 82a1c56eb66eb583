"""What one step drops or assumes reaches the error of the next, and a result keeps its radii and its frame."""

import fcntl
import pickle

import numpy as np
import pytest

import teuksep as ts
from teuksep import ghp

pytestmark = pytest.mark.filterwarnings("error")
kerr = ts.Kerr(1, 0.9)
f, g = ghp.Field("f"), ghp.Field("g")
radii = np.array([3.0, 5.0, 30.0])


def one_mode(function=lambda r: 1 / r, frame=None, field=f, **labels):
    inputs = ts.Inputs(frame)
    inputs.add(field, function, **({"l": 2, "m": 2, "omega": 0.3} | labels))
    return inputs


def test_what_a_grid_in_theta_drops_is_in_the_error():
    theta = np.arccos(np.polynomial.legendre.leggauss(28)[0])[::-1]
    for gap, is_lost in ((0.05, True), (8.0, False)):
        inputs = ts.Inputs()
        inputs.add_on_grid(f, [1 / np.hypot(gap, 8 * np.cos(theta))], theta, l=20 - 10 * is_lost, m=0)
        got = ts.decompose_source(f * f, ts.Kerr(1, 0), inputs, [8.0], l_max=0, warn=False)
        right = np.sqrt(4 * np.pi) * np.arctan(8 / gap) / (8 * gap)
        assert abs(got.at(0, 0, 0)[0] - right) < 10 * got.error.max()
        assert (got.relative_error.max() > 1e-6) == is_lost
        if is_lost:
            with pytest.warns(ts.AccuracyWarning, match="keep more l"):
                ts.decompose_source(f * f, ts.Kerr(1, 0), inputs, [8.0], l_max=0, estimate_error=False)


def test_the_tail_of_a_result_is_in_the_error_of_the_next():
    def square(l_max):
        inputs = ts.Inputs()
        inputs.add_modes(g, ts.decompose_source(f / ghp.zeta**3, kerr, one_mode(), [1.6], l_max=l_max))
        return ts.decompose_source(g * ghp.bar(g), kerr, inputs, [1.6], l_max=2, warn=False)

    right = square(40)
    assert right.relative_error.max() < 1e-12
    for l_max in (3, 6, 12):
        got = square(l_max)
        assert abs(got.values - right.values).max() < 10 * got.error.max() < 1000 * 0.3**l_max * abs(right.values).max()


def test_the_rows_above_l_max_are_in_the_tail(tmp_path):
    inputs = one_mode()
    inputs.add(f, lambda r: 1e-3 / r, l=10, m=10, omega=1.5)
    inputs.add(f, lambda r: 1 / r, l=1, m=1, omega=0.15)
    got = ts.decompose_source(f, kerr, inputs, radii, basis="spherical")
    assert got.tail_in_m == pytest.approx(1e-3 / radii) and got.relative_tail == pytest.approx(1e-3)
    got.save(tmp_path / "cut.h5")
    for kept in (pickle.loads(pickle.dumps(got)), ts.Modes.load(tmp_path / "cut.h5")):
        assert np.array_equal(kept.tail_in_m, got.tail_in_m)
    for options in ({"l_max": 10}, {"only": lambda m, omega: m == 2}):
        assert ts.decompose_source(f, kerr, inputs, radii, basis="spherical", **options).relative_tail == 0
    assert ts.decompose_source(f * f, kerr, one_mode(), radii, l_max=3).relative_tail > 0.1


@pytest.mark.parametrize("breach", [1.0, 1e-7])
def test_a_breach_of_the_equatorial_symmetry_in_a_derivative(breach):
    def run(declare):
        inputs = ts.Inputs()
        for l in range(7):
            for m in range(-l, l + 1):
                second = 2 / radii**3 * (1 - breach * ((l, m) == (2, 2)))
                inputs.add(f, np.array([1 / radii, -1 / radii**2, second]) * 1j ** (l % 2), l=l, m=m, omega=0.1 * m)
        if declare:
            inputs.declare_equatorial(f)
        return ts.decompose_source(f * ghp.wave_operator(f), kerr, inputs, radii)

    if breach == 1:
        with pytest.raises(ts.InvalidInput, match="r-derivative 2"):
            run(True)
    else:
        assert abs(run(True).values - run(False).values).max() < 10 * run(True).error.max()


def test_a_small_divergence_at_null_infinity_is_named():
    hole, inputs = ts.Kerr(1, 0.9, "dd"), ts.Inputs(real="dd")
    inputs.set_chart(ts.Chart("hyperboloidal", inverse_radius=1, r_powers={"f": 1}, result_r_power=1), hole)
    inputs.add(f, lambda x: 1 + x, l=2, m=2, omega=0.3)
    with pytest.warns(ts.AccuracyWarning, match="no limit at null infinity"):
        got = ts.decompose_source(f + ghp.zeta * f / 10**9, hole, inputs, [np.inf], basis="spherical")
    assert np.asarray(got.relative_error)[0] > 1e-9


def test_a_result_is_an_input_at_its_own_radii_only():
    inputs = ts.Inputs()
    inputs.add_modes(g, ts.decompose_source(f, kerr, one_mode(), radii))
    with pytest.raises(ts.InvalidInput, match="r = 3 where the run has r = 4"):
        ts.decompose_source(g, kerr, inputs, radii + 1)


def test_a_result_is_converted_to_the_frame_that_was_named():
    modes = ts.decompose_source(f, kerr, one_mode(), radii)
    named, free = ts.Inputs("ingoing"), ts.Inputs()
    named.add_modes(g, modes)
    free.add_modes(g, modes.converted("ingoing"))
    assert named.frame == free.frame == ts.Frame("ingoing")
    assert ts.decompose_source(g, kerr, named, radii).values == pytest.approx(modes.converted("ingoing").values)


def test_one_of_our_modes_is_taken_in_the_frame_of_the_inputs():
    up = ts.Radial(kerr, 0, 2, 2, 0.3).up
    got = ts.decompose_source(f, kerr, one_mode(up), radii, basis="spherical")
    assert got.at(2, 2, 0.3) == pytest.approx(up(radii, "outgoing"))
    with pytest.raises(ts.InvalidInput, match="of its RadialMode"):
        one_mode(up, omega=0.4)


def test_results_are_added_scaled_and_joined():
    one = ts.decompose_source(f, kerr, one_mode(), radii, l_max=12, derivatives=1)
    other = ts.decompose_source(f, kerr, one_mode(np.sqrt, m=1), radii, l_max=12, derivatives=1)
    total = sum([2j * one, other.converted("ingoing") / 4]) - one
    for order in (0, 1):
        x, y, z = ((m.derivative(1) if order else m) for m in (one, other, total))
        assert z.at(3, 2, 0.3) == pytest.approx((2j - 1) * x.at(3, 2, 0.3))
        assert z.at(3, 1, 0.3) == pytest.approx(y.at(3, 1, 0.3) / 4)
        assert z.error[z.row(2, 0.3)] == pytest.approx(3 * x.error[0], abs=0)
    short = ts.decompose_source(f, kerr, one_mode(), radii + 30, l_max=3)
    both = one.joined(short)
    assert list(both.radii) == [3, 5, 30, 33, 35, 60] and both.l_max == 12 and both.derivatives == 0
    assert np.array_equal(both.at(3, 2, 0.3), np.concatenate([one.at(3, 2, 0.3), short.at(3, 2, 0.3)]))
    assert np.all(both.error[0, 3:] >= short.tail[0])
    with pytest.raises(ts.InvalidInput, match="the same radii"):
        one + short


def test_a_tolerance_of_frequencies_on_a_lattice_warns():
    inputs = ts.Inputs()
    inputs.set_lattice([0.1, 0.05, 0.03])
    inputs.set_frequency_tolerance(1e-3)
    inputs.add(f, lambda r: 1 / r, l=2, m=2)
    with pytest.warns(ts.AccuracyWarning, match="no effect"):
        ts.decompose_source(f, kerr, inputs, radii)


def test_all_our_exceptions_have_one_base():
    with pytest.raises(ts.TeuksepError, match="a = 2"):
        ts.Kerr(1, 2)
    for kind, standard in ((ts.NotConverged, RuntimeError), (ts.Cancelled, RuntimeError), (ts.FileError, OSError)):
        assert issubclass(kind, ts.TeuksepError) and isinstance(pickle.loads(pickle.dumps(kind("x"))), standard)


def test_a_file_has_one_writer_at_a_time(tmp_path):
    modes, path = ts.decompose_source(f, kerr, one_mode(), radii), tmp_path / "result.h5"
    with (tmp_path / "result.h5.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        with pytest.raises(ts.FileError, match="being written by another run"):
            modes.save(path)
    modes.save(path)
    assert list(tmp_path.iterdir()) == [path]
