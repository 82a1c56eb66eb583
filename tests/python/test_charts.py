"""Slices and radial coordinates of one's own, and coordinate components."""

import gc
import pickle
import weakref

import numpy as np
import pytest

import teuksep as ts
from teuksep import ghp

kerr, f, omega = ts.Kerr(1, 0.9), ghp.Field("f"), 0.3
r = np.linspace(3, 6, 7)


def height(r):
    return r + 2 * np.log(r)


def own_chart(radii=r, hole=kerr):
    """f = exp(-i omega t) / r, on the slices t - H(r) and in x = ln r."""
    inputs = ts.Inputs("boyer_lindquist", hole.precision)
    inputs.set_chart(ts.Chart(slicing=lambda r: height(r), radial_coordinate=lambda r: np.log(r)))
    inputs.add(f, lambda x: np.exp(-x - 1j * omega * height(np.exp(x))), l=2, m=2, omega=omega)
    return ts.decompose_source(ghp.wave_operator(f), hole, inputs, radii, derivatives=1)


def plain():
    inputs = ts.Inputs("boyer_lindquist")
    inputs.add(f, lambda r: 1 / r, l=2, m=2, omega=omega)
    return ts.decompose_source(ghp.wave_operator(f), kerr, inputs, r, derivatives=1)


def assert_close(x, y, tolerance=1e-12):
    x, y = np.asarray(x), np.asarray(y)
    assert np.max(abs(x - y)) < tolerance * np.max(abs(y))


@pytest.mark.parametrize("precision", ["double", "dd"])
def test_a_chart_of_ones_own_gives_the_same_source(precision):
    modes = 2 * own_chart(hole=ts.Kerr(1, 0.9, precision)) / 2
    gc.collect()  # the result alone holds the functions of the chart
    assert_close(modes.values, plain().values * np.exp(-1j * omega * height(r)))
    assert_close(modes.converted("boyer_lindquist").derivative(1).values, plain().derivative(1).values)


def test_pieces_make_the_slices_that_are_ready_made():
    pieces = [ts.SlicingPiece(0, "ingoing"), ts.SlicingPiece(4.2, "boyer_lindquist"), ts.SlicingPiece(5.2, "outgoing")]
    results = []
    for chart in (ts.Chart(pieces), ts.Chart("v-t-u", (4.2, 5.2))):
        inputs = ts.Inputs()
        inputs.set_chart(chart)
        inputs.add(f, lambda r: 1 / r, l=2, m=2, omega=omega)
        results.append(ts.decompose_source(ghp.wave_operator(f), kerr, inputs, r))
    assert np.array_equal(results[0].values, results[1].values)
    assert results[0].chart.tables.base_coordinates == [2, 2, 2, 1, 1, 0, 0]


@pytest.mark.parametrize("radii", [r, r[::-1]])
def test_a_result_on_such_a_chart_is_stored_with_tables(radii, tmp_path):
    modes = own_chart(radii)
    assert_close(modes.chart.tables.height[:2], [height(radii), 1 + 2 / radii])
    modes.save(tmp_path / "source.h5")
    for stored in (ts.Modes.load(tmp_path / "source.h5"), pickle.loads(pickle.dumps(modes))):
        assert_close(
            stored.converted("outgoing").derivative(1).values, modes.converted("outgoing").derivative(1).values
        )
        inputs = ts.Inputs()
        inputs.add_modes(f, stored)
        assert_close(ts.decompose_source(f, kerr, inputs, radii).values, modes.values)


def test_tables_are_known_only_at_their_radii():
    inputs = ts.Inputs("boyer_lindquist")
    inputs.set_chart(own_chart().chart)
    inputs.add(f, lambda x: np.exp(-x - 1j * omega * height(np.exp(x))), l=2, m=2, omega=omega)
    assert_close(ts.decompose_source(ghp.wave_operator(f), kerr, inputs, r).values, own_chart().values)
    with pytest.raises(ts.InvalidInput, match="has no value at r = 3.1"):
        ts.decompose_source(ghp.wave_operator(f), kerr, inputs, [3.1])


def test_a_chart_is_given_in_one_way_and_freed_with_its_owner():
    with pytest.raises(ts.InvalidInput, match="in one way each"):
        ts.Chart(inverse_radius=1, radial_coordinate=np.log)

    class Model:
        def height(self, r):
            return r

    model = Model()
    model.inputs = ts.Inputs()
    model.inputs.set_chart(ts.Chart(model.height))
    alive = weakref.ref(model)
    del model
    gc.collect()
    assert alive() is None


def test_the_coordinate_components_of_a_gradient():
    """A = d phi for phi = sin(theta) exp(i phi - i omega t) / r, whose tetrad components are GHP derivatives."""
    theta, a = np.linspace(0, np.pi, 31), ghp.VectorField("A")
    radial = np.array([1 / r, -1 / r**2, 2 / r**3])[:, :, None]
    sine, cosine = radial * np.sin(theta), radial * np.cos(theta)
    values = np.array([-1j * omega * sine[:2], sine[1:], cosine[:2], 1j * sine[:2]])
    inputs, scalar = ts.Inputs("boyer_lindquist"), ts.Inputs("boyer_lindquist")
    dropped = inputs.add_coordinate_components(a, values, kerr, r, theta, l=4, m=1, omega=omega)
    scalar.add(f, lambda r: -np.sqrt(8 * np.pi / 3) / r, l=1, m=1, omega=omega)
    assert dropped.shape == r.shape and dropped.max() < 1e-13
    for component, derivative in ((a.l, ghp.thorn), (a.n, ghp.thorn_p), (a.m, ghp.edth), (a.mb, ghp.edth_p)):
        expected = ts.decompose_source(ghp.thorn(derivative(f)), kerr, scalar, r)
        assert_close(ts.decompose_source(ghp.thorn(component), kerr, inputs, r).values, expected.values)
    several = ts.Inputs("boyer_lindquist")
    shares = several.add_coordinate_components(a, [values[:, 0]] * 2, kerr, r, theta, l=4, m=1, omega=[omega, 1])
    assert shares.shape == (2, 7)
    assert_close(*(ts.decompose_source(a.n, kerr, x, r).at(1, 1, omega) for x in (several, inputs)))
    with pytest.raises(ts.InvalidInput, match=r"must have \(4 components, "):
        inputs.add_coordinate_components(a, values[:3], kerr, r, theta, l=4, m=1)
