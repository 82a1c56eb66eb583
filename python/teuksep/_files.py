"""Results in the HDF5 layout of docs/files.md."""

from __future__ import annotations

import os
from typing import Any, get_args

import h5py
import numpy as np

from teuksep import _hdf5
from teuksep._background import Basis, Kerr, frame_numbers, frame_of
from teuksep._charts import entries_of_chart
from teuksep._errors import InvalidInput, choice
from teuksep._numbers import Result

State = tuple[Kerr, dict[str, Any], list[dict[str, Any]]]
"""The black hole, the header, and the arrays of the result and of each of its radial derivatives."""


def _fill(file: h5py.File, state: State, relative_errors: list[Result]) -> None:
    kerr, header, orders = state
    file.attrs.update(teuksep_format=_hdf5.VERSION, content="source", run="", **vars(frame_of(header["frame"])))
    file.attrs.update(spin=header["spin"], boost=header["boost"], basis=get_args(Basis)[header["basis"]])
    numbers = {"M": kerr.mass, "a": kerr.a, "done": [len(header["radii"])]}
    numbers |= {name: header[name] for name in ("radii", "omega", "omega_error", "lattice", "singular_radius")}
    numbers |= zip("m" if header["lattice"] is None else "mkn", header["labels"].T, strict=False)
    if chart := header["chart"]:
        numbers |= entries_of_chart(chart)
    for order, arrays in enumerate(orders):
        group = file.create_group(f"derivative_{order}") if order else file
        for name, x in {**arrays, "relative_error": relative_errors[order], **({} if order else numbers)}.items():
            _hdf5.put(group, name, x)


def write(path: str | os.PathLike[str], state: State, relative_errors: list[Result]) -> None:
    with _hdf5.replacing(path, "source", "a result") as file:
        _fill(file, state, relative_errors)


def _header(file: h5py.File) -> dict[str, Any]:
    header = {name: _hdf5.numbers(file, name) for name in ("radii", "omega", "spin", "boost")}
    if (done := _hdf5.one(file, "done")) != len(header["radii"]):
        raise InvalidInput(f"it has {done} of {len(header['radii'])} radii: the run is not finished")
    if not isinstance(file.get("values"), h5py.Dataset) or file["values"].ndim != 3:
        raise InvalidInput("/values must be an array with the axes (rows, l_max + 1, radii)")
    m = _hdf5.get(file, "m")
    # As in C++, a stored omega may have been rounded once more.
    rounding = 32 * (2.0**-104 if _hdf5.has(file, "omega_exact") else 2.0**-52) * np.abs(_hdf5.get(file, "omega"))
    return header | {
        "singular_radius": _hdf5.numbers(file, "singular_radius") if _hdf5.has(file, "singular_radius") else None,
        "frame": frame_numbers(_hdf5.frame(file)),
        "basis": choice("basis", _hdf5.text(file, "basis"), get_args(Basis)),
        "l_max": file["values"].shape[1] - 1,
        "labels": np.stack([_hdf5.get(file, x) if _hdf5.has(file, x) else 0 * m for x in "mkn"], axis=-1),
        "omega_error": np.maximum(_hdf5.get(file, "omega_error") if _hdf5.has(file, "omega_error") else 0, rounding),
        "lattice": _hdf5.numbers(file, "lattice") if _hdf5.has(file, "lattice") else None,
        "chart": _hdf5.chart(file, header["radii"]),
    }


def read(path: str | os.PathLike[str]) -> State:
    with h5py.File(path) as file:
        _hdf5.require_content(file, "source")
        header, groups = _header(file), [file]
        while (name := f"derivative_{len(groups)}") in file:
            groups.append(file[name])
        names, optional = ["values", "tail", "derivative_error"], ("error", "tail_in_m")
        orders = [{x: _hdf5.numbers(group, x) for x in names + [x for x in optional if x in group]} for group in groups]
        kerr = Kerr(_hdf5.numbers(file, "M"), _hdf5.numbers(file, "a"), "dd" if "values_exact" in file else "double")
        return kerr, header, orders
