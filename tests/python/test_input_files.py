"""Files of inputs, as C++, Python and other programs write them."""

import h5py
import numpy as np
import pytest

import teuksep as ts
from teuksep import ghp

kerr, h, r = ts.Kerr(1, 0.9), ghp.SymmetricField("h"), np.linspace(3, 5, 6)


def write(path, hole=kerr):
    inputs = ts.Inputs("ingoing", hole.precision)
    inputs.set_lattice([0.25, 0, 0.125])
    inputs.set_chart(ts.Chart(slicing=np.log, inverse_radius=2, r_powers={"h_nn": 1}))
    inputs.add(h.nn, lambda x: 1 + x * x, l=2, m=2, n=1, rho_power=1)
    inputs.add(h.nn, lambda x: 1j * x, l=3, m=1, basis="spheroidal", spheroidicity=0.4)
    inputs.add(h.nmb, lambda x: x, l=2, m=2)
    inputs.declare_real_valued(h)
    inputs.declare_others_zero()
    inputs.set_accuracy(1e-10, h.nmb)
    ts.write_inputs(path, hole, inputs, r)
    return inputs


@pytest.mark.parametrize("precision, tolerance", [("double", 1e-13), ("dd", 1e-28)])
def test_inputs_survive_a_file(precision, tolerance, tmp_path):
    hole, source = ts.Kerr(1, "0.9", precision), ghp.master_source(-2, h)
    expected = ts.decompose_source(source, hole, write(tmp_path / "in.h5", hole), r)
    found = ts.decompose_source(source, *ts.read_inputs(tmp_path / "in.h5", h, precision=precision))
    assert float(np.max(abs(found.values - expected.values))) < tolerance * float(np.max(abs(expected.values)))
    assert 1e-12 < float(np.max(found.relative_error)) < 1e-6


def by_hand(path, values, **more):
    with h5py.File(path, "w") as file:
        file.attrs.update(
            teuksep_format=2, content="inputs", M=[1.0], a=0.9, coordinates="outgoing", tetrad="kinnersley"
        )
        file["radii"] = r[:, None]
        group = file.create_group("fields/h_nn")
        group["l"], group["m"], group["omega"], group["values"] = [[2.0]], [2], [0.3], values
        group.attrs.update(more)
    return path


VALUES = np.array([[(1 + 2j) / r]])


@pytest.mark.parametrize(
    "values",
    [
        VALUES.astype(">c16"),
        np.stack([VALUES.real, VALUES.imag], -1),
        np.rec.fromarrays([VALUES.imag, VALUES.real], names="imag,real"),
    ],
)
def test_complex_numbers_as_other_programs_store_them(values, tmp_path):
    stored = ts.read_inputs(by_hand(tmp_path / "in.h5", values), h)
    assert np.allclose(ts.decompose_source(h.nn, *stored, basis="spherical").at(2, 2, 0.3), VALUES[0, 0], 1e-15, 0)


def test_a_wrong_file_is_named_with_its_fault(tmp_path):
    path = tmp_path / "in.h5"
    with pytest.raises(ts.FileError, match="in.h5: /fields/h_nn: values has the shape .* reverse the axes"):
        ts.read_inputs(by_hand(path, VALUES.T), h)
    with pytest.raises(ts.FileError, match="names the field 'h_nn', which must be one of f"):
        ts.read_inputs(by_hand(path, VALUES), ghp.Field("f"))
    with pytest.warns(ts.AccuracyWarning, match="conjugates is ignored"):
        ts.read_inputs(by_hand(path, VALUES, conjugates="h_nn"), h)
    with h5py.File(by_hand(path, VALUES), "r+") as file:
        file.attrs["Lattice"] = [1, 2, 3]
        del file["fields/h_nn/values"]
        file.create_dataset("fields/h_nn/values", VALUES.shape, complex)
    with pytest.warns(ts.AccuracyWarning) as heard:
        ts.read_inputs(path, h)
    assert "the layout has 'lattice'" in str(heard[0].message) and "never written" in str(heard[1].message)


@pytest.mark.parametrize("name", ["format_1/", "format_2/named_", "format_2/tabulated_"])
def test_the_stored_inputs_of_cpp_give_its_stored_results(name, data):
    t, stored = ghp.SymmetricField("T"), ts.Modes.load(data / f"{name}source.h5")
    source = ghp.master_source(-2, t) + (ghp.master_source(-2, ghp.bar(t)) if name == "format_1/" else 0)
    options = {"l_max": stored.l_max, "derivatives": stored.derivatives, "warn": False}
    found = ts.decompose_source(source, *ts.read_inputs(data / f"{name}inputs.h5", t, precision="dd"), **options)
    assert np.max(abs(np.asarray(found.values) - np.asarray(stored.values))) < 1e-9 * np.max(
        abs(np.asarray(stored.values))
    )


def test_a_grid_in_a_file_is_that_of_the_call(tmp_path):
    theta = np.arccos(np.polynomial.legendre.leggauss(12)[0])[::-1]
    values = VALUES[..., None] * np.sin(theta) ** 2
    inputs = ts.Inputs()
    inputs.add_on_grid(h.nn, values, theta, l=[2], m=[2], omega=[0.3])
    stored = ts.read_inputs(by_hand(tmp_path / "in.h5", values, theta=theta), h)
    expected = ts.decompose_source(h.nn, kerr, inputs, r).values
    assert expected.any() and np.array_equal(ts.decompose_source(h.nn, *stored).values, expected)


def test_coordinate_components_in_a_file_are_those_of_the_call(tmp_path):
    theta = np.arccos(np.polynomial.legendre.leggauss(12)[0])[::-1]
    values = np.zeros((1, 10, 1, len(r), len(theta)), dtype=complex)
    values[:, 4] = VALUES[..., None] * np.sin(theta) ** 2  # h_rr
    inputs = ts.Inputs()
    inputs.add_coordinate_components(h, values, kerr, r, theta, l=[2], m=[2], omega=[0.3])
    path = by_hand(tmp_path / "in.h5", values, theta=theta, components="coordinates")
    with h5py.File(path, "a") as file:
        file.move("fields/h_nn", "fields/h")
    expected = ts.decompose_source(h.ll, kerr, inputs, r).values
    assert expected.any() and np.array_equal(ts.decompose_source(h.ll, *ts.read_inputs(path, h)).values, expected)


def test_a_hertz_mode_in_a_file_is_that_of_the_call(tmp_path):
    potential, values = ghp.Field("irg", -4, 0), np.concatenate([VALUES, -VALUES / r], axis=1)
    inputs, source = ts.Inputs(), ghp.thorn(ghp.thorn(potential))
    inputs.add_hertz_mode(potential, values, kerr=kerr, l=[2], m=[2], omega=[0.3])
    path = by_hand(tmp_path / "in.h5", values, solves="hertz")
    with h5py.File(path, "a") as file:
        file.move("fields/h_nn", "fields/irg")
    expected = ts.decompose_source(source, kerr, inputs, r).values
    assert expected.any() and np.array_equal(
        ts.decompose_source(source, *ts.read_inputs(path, potential)).values, expected
    )
