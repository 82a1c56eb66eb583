"""Inputs, plans and results."""

import gc
import pickle

import h5py
import numpy as np
import pytest

import teuksep as ts
from teuksep import ghp

kerr = ts.Kerr(1, 0.9)
f, T = ghp.Field("f"), ghp.SymmetricField("T")
r = np.linspace(3, 9, 41)


def decaying(l=2):
    return np.array([(-1 / l) ** k * np.exp(-r / l) for k in range(3)])


def box(inputs, **options):
    return ts.decompose_source(ghp.wave_operator(f), kerr, inputs, r, **options)


def one_mode(values, **labels):
    inputs = ts.Inputs()
    inputs.add(f, values, **({"l": 2, "m": 2, "omega": 0.3} | labels))
    return inputs


def distance(x, y):
    return np.abs(x.values - y.values).max() / np.abs(np.asarray(y.values)).max()


def test_many_modes_in_one_call_are_those_of_functions():
    l, m = np.array([2, 3, 4]), np.array([1, -2, 1])
    functions = ts.Inputs()
    for own_l, own_m in zip(l, m, strict=True):
        functions.add(f, lambda r, l=own_l: np.exp(-r / l), l=own_l, m=own_m, omega=0.1 * own_m, rho_power=1)
    arrays = one_mode([decaying(x) for x in l], l=l, m=m, omega=0.1 * m, rho_power=1)
    assert distance(box(arrays), box(functions)) < 1e-14


def record_field(values):
    records = np.zeros(values.shape, [("flag", "u1"), ("value", complex)])
    records["value"] = values
    return records["value"]


@pytest.mark.parametrize(
    "layout",
    [
        np.asfortranarray,
        lambda x: x[::-1, ::-1].copy()[::-1, ::-1],
        lambda x: np.repeat(x + 0j, 2, axis=1)[:, ::2],
        lambda x: (1j * x).imag,
        lambda x: x.astype(">f8"),
        lambda x: x.astype(np.longdouble),
        lambda x: x.tolist(),
        record_field,
    ],
)
def test_any_layout_of_an_array_gives_the_same_bits(layout):
    assert np.array_equal(box(one_mode(layout(decaying()))).values, box(one_mode(decaying())).values)


def test_arrays_are_viewed_and_kept_alive():
    values = np.asfortranarray(decaying() + 0j)
    inputs = one_mode(values)
    plan = ts.Plan(ghp.wave_operator(f), kerr, inputs)
    before = plan.run(inputs, r)
    values *= 2
    del values
    gc.collect()
    assert np.array_equal(plan.run(inputs, r).values, 2 * before.values)
    row, expected = before.at(2, 2, 0.3), before.values[0, 2]
    assert np.shares_memory(row, before.at(2, 2, 0.3)) and not row.flags.writeable
    del before
    gc.collect()
    assert np.array_equal(row, expected)


def test_a_function_of_r_may_use_numpy_and_branches():
    def radial(r):
        return 0 if r < 4 else np.where(r > 100, 0, np.sqrt(r) ** 2 * np.tanh(r) * 2**r / np.float64(3) - np.arctan(r))

    inputs = one_mode(radial)
    slope = ts.decompose_source(ghp.d_r(f), kerr, inputs, [3, 5], basis="spherical").at(2, 2, 0.3)
    exact = 32 / 3 * (np.tanh(5) * (1 + 5 * np.log(2)) + 5 / np.cosh(5) ** 2) - 1 / 26
    assert slope == pytest.approx([0, exact], rel=1e-14)


def test_the_axes_are_labelled():
    inputs = one_mode(np.exp(-r), l=1, m=1, omega=0.25)
    inputs.declare_real(f)
    modes = ts.decompose_source(f * f, kerr, inputs, r, l_max=3, basis="spherical", only=lambda m, omega: m >= 0)
    assert modes.values.shape == (2, 4, 41) and modes.axes == ("row", "l", "r")
    assert (list(modes.m), list(modes.omega), list(modes.l)) == ([0, 2], [0, 0.5], [0, 1, 2, 3])
    assert np.array_equal(modes.values[modes.row(2, 0.5), 2], modes.at(2, 2, 0.5)) and not modes.values[1, :2].any()
    assert modes.at(0, 0) == pytest.approx(2 * np.exp(-2 * r) / np.sqrt(4 * np.pi), rel=1e-14)
    assert modes.error.shape == modes.tail.shape == (2, 41) and 0 < modes.relative_error.max() < 1e-13
    labelled = modes.to_xarray()
    assert np.array_equal(labelled["values"].sel(l=2).isel(row=1), modes.at(2, 2, 0.5)) and "error" in labelled
    assert modes(0, [0.0, 1.0]).shape == (2,) and "41 radii" in repr(modes)
    with pytest.raises(ts.InvalidInput, match="no modes with m = 1"):
        modes.at(2, 1, 0.25)


def test_the_estimate_sees_differences_and_rounded_values():
    exact = box(one_mode(decaying()))
    inputs = one_mode(decaying()[0].astype(np.float32))
    inputs.allow_differences(order=4)
    with pytest.warns(ts.AccuracyWarning):
        rough = box(inputs)
    error = np.abs(rough.values - exact.values).max()
    assert error < rough.error.max() < 1000 * error and rough.derivative_error[2].all()
    with pytest.raises(ts.NotConverged):
        box(inputs, tolerance=1e-10)
    with pytest.raises(ts.InvalidInput, match="the option estimate_error"):
        _ = ts.Plan(f, kerr, inputs).run(inputs, r).error


def test_options_and_symbols_reach_the_run():
    mass, lapse = ghp.Constant("mu"), ghp.RadialFunction("g")
    inputs = one_mode(decaying())
    inputs.set(mass, 3)
    inputs.set(lapse, lambda r: 1 / r)
    source = mass * lapse * f * f / ghp.zeta
    modes = ts.decompose_source(source, kerr, inputs, r, l_max=20)
    exact = 3 / r[0] * (decaying()[0, 0] * ts.spherical_harmonic(0, 2, 2, 1.0)) ** 2 / (r[0] - 0.9j * np.cos(1.0))
    assert modes(0, 1.0) == pytest.approx(exact, rel=1e-11)
    for options in ({"products": "wigner"}, {"fourier": ts.Fourier(order=40)}, {"threads": 1}):
        assert distance(ts.decompose_source(source, kerr, inputs, r, l_max=20, **options), modes) < 1e-13
    with pytest.raises(TypeError, match="'lmax' is no option"):
        box(inputs, lmax=3)


def charted(real="double"):
    hole = ts.Kerr(1, "0.9", real)
    inputs = ts.Inputs(real=real)
    inputs.set_chart(ts.Chart("hyperboloidal", inverse_radius=1, r_powers={"f": 1}, result_r_power=3), hole)
    inputs.set_lattice(["0.1", "0.07", "0.03"])
    for n in (0, 1):
        inputs.add(f, lambda x: 1 + 3 * x, l=2, m=2, n=n)
    return ts.decompose_source(ghp.wave_operator(f), hole, inputs, [2, 10, np.inf], l_max=3, derivatives=1)


def test_a_chart_reaches_null_infinity():
    modes = charted()
    assert (list(modes.n), modes.omega[1]) == ([0, 1], pytest.approx(0.23))
    assert np.abs(modes.values - charted("dd").values.hi).max() < 1e-6 * np.abs(modes.values[..., -1]).max()


def test_grids_results_and_slow_time_as_inputs():
    theta = np.linspace(0, np.pi, 17)
    inputs = ts.Inputs()
    dropped = inputs.add_on_grid(
        f, decaying()[..., None] * ts.spherical_harmonic(0, 2, 2, theta), theta, l=4, m=2, omega=0.3
    )
    assert dropped.shape == (41,) and dropped.max() < 1e-14
    assert distance(box(inputs), box(one_mode(decaying()))) < 1e-13

    again = ts.Inputs()
    again.add_modes(f, ts.decompose_source(f, kerr, inputs, r, l_max=4, basis="spherical", derivatives=2))
    assert distance(box(again), box(inputs)) < 1e-13

    drifting = one_mode(decaying())
    drifting.add(f, 5 * decaying(), l=2, m=2, omega=0.3, time_derivative=1)
    correction = ts.slow_time_correction(ghp.d_u(ghp.d_u(f)), kerr, drifting, lambda *_: 7, r, basis="spherical")
    assert correction.at(2, 2, 0.3) == pytest.approx((-2j * 0.3 * 5 - 7j) * decaying()[0], rel=1e-14)


def test_a_refused_call_adds_no_mode():
    inputs = one_mode(decaying())
    before = box(inputs)
    with pytest.raises(ts.InvalidInput, match="m = 3"):
        inputs.add(f, [decaying(), decaying()], l=2, m=[1, 3], omega=0.1, time_derivative=[1, 0])
    assert np.array_equal(box(inputs).values, before.values)


@pytest.mark.parametrize(
    "call, rule",
    [
        (lambda: one_mode(decaying(), l=[2, 3]), r"\(3, 41\).*2 modes"),
        (lambda: one_mode(np.exp, l=[2, 3]), "one mode"),
        (lambda: one_mode(np.ma.masked_less(r, 4)), "masked"),
        (lambda: box(one_mode(decaying()[:, :-1])), "40"),
        (lambda: box(one_mode(decaying()[0])), "derivative"),
        (lambda: box(one_mode(decaying() * np.nan)), "finite"),
        (lambda: box(ts.Inputs()), "declare"),
        (lambda: box(ts.Inputs(real="dd")), 'real="double" and inputs has real="dd"'),
        (lambda: ts.Inputs("schwarzschild"), "outgoing, boyer_lindquist, ingoing"),
    ],
)
def test_refusals(call, rule):
    with pytest.raises(ts.InvalidInput, match=rule):
        call()


def assert_same(x, y):
    for name in ("values", "error", "tail", "radii", "omega", "m", "k", "n", "derivative_error"):
        assert np.all(getattr(x, name) == getattr(y, name)), name
    assert (x.frame, x.basis, x.spin, x.kerr.spin, x.kerr.real) == (y.frame, y.basis, y.spin, y.kerr.spin, y.kerr.real)
    assert x.chart == y.chart and x.derivatives == y.derivatives
    assert all(np.all(x.derivative(k + 1).values == y.derivative(k + 1).values) for k in range(x.derivatives))


@pytest.mark.parametrize("make", [charted, lambda: charted("dd"), lambda: box(one_mode(decaying()))])
def test_a_result_survives_a_pickle_and_a_file(make, tmp_path):
    modes = make()
    assert_same(pickle.loads(pickle.dumps(modes)), modes)
    for _ in range(2):
        modes.save(tmp_path / "source.h5")
    assert_same(ts.Modes.load(tmp_path / "source.h5"), modes)
    assert [x.name for x in tmp_path.iterdir()] == ["source.h5"]


def test_stored_results_still_open(data):
    expected = ts.Modes.load(data / "format_2/named_source.h5")
    assert_same(ts.Modes.load(data / "format_2/python_source.h5"), expected)
    assert_same(pickle.loads((data / "format_2/python_source.pickle").read_bytes()), expected)


@pytest.mark.parametrize("name", ["format_1/source.h5", "format_2/named_source.h5", "format_2/tabulated_source.h5"])
def test_a_saved_result_has_the_layout_that_cpp_writes(name, data, tmp_path):
    ts.Modes.load(data / name).save(tmp_path / "again.h5")
    with h5py.File(data / name) as stored, h5py.File(tmp_path / "again.h5") as again:
        names = []
        stored.visit(names.append)
        for x in names:
            if isinstance(stored[x], h5py.Dataset) and not x.endswith("_exact"):
                assert again[x].shape == stored[x].shape and np.allclose(again[x], stored[x], 1e-14, 1e-14), x
        for x in stored.attrs.keys() - {"conventions", "teuksep_format", "run", "M_exact", "a_exact"}:
            assert again.attrs[x] == stored.attrs[x], x


def test_a_wrong_file_is_named_and_left_alone(data, tmp_path):
    path = tmp_path / "inputs.h5"
    path.write_bytes((data / "format_1/inputs.h5").read_bytes())
    modes = box(one_mode(decaying()))
    with pytest.raises(ts.FileError, match="not replaced"):
        modes.save(path)
    with pytest.raises(ts.FileError, match="inputs.h5: content is 'inputs'"):
        ts.Modes.load(path)
    for name, value, rule in (
        ("tail", [1.0], "tail has the shape"),
        ("m", [99], "m = 99"),
        ("done", [3], "not finished"),
    ):
        modes.save(tmp_path / "broken.h5")
        with h5py.File(tmp_path / "broken.h5", "r+") as file:
            del file[name]
            file[name] = value
        with pytest.raises(ts.FileError, match=rule):
            ts.Modes.load(tmp_path / "broken.h5")
