"""Inputs in the HDF5 layout of docs/files.md."""

from __future__ import annotations

import dataclasses
import difflib
import os
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import h5py
import numpy as np

from teuksep import _hdf5
from teuksep._background import Kerr
from teuksep._charts import NUMBERS, TABLES, Chart
from teuksep._errors import InvalidInput, choice, warn
from teuksep._explained import explained
from teuksep._input_shapes import Fields
from teuksep._inputs import Inputs, require_inputs_for
from teuksep._numbers import Numbers, Precision, Result
from teuksep._progress import Progress, reporter
from teuksep.ghp import Field, SymmetricField, VectorField

LABELS = ("l", "m", "k", "n", "rho_power", "rho_bar_power", "time_derivative")
FIELD_NAMES = {*LABELS, "omega", "values", "spheroidal", "spheroidicity", "conjugate", "solves", "relative_accuracy"}
FIELD_NAMES |= {"repeats_add", "r_power", "equatorial", "theta", "components", "real"}
ROOT_NAMES = {"teuksep_format", "content", "M", "a", "radii", "coordinates", "tetrad", "domain", "conventions", "zero"}
ROOT_NAMES |= {"frequency_tolerance", "fields", "lattice", "slicing", *NUMBERS, *TABLES}


@explained
def write_inputs(
    path: str | os.PathLike[str],
    kerr: Kerr,
    inputs: Inputs,
    radii: Numbers,
    *,
    derivatives: int = 4,
    progress: Progress = True,
) -> None:
    """Stores the modes and declarations of inputs, for `read_inputs`, the C++ library and the program `separate`.

    What is no array is sampled at the radii, with this many r-derivatives. Constants and radial functions are not
    stored. It replaces no HDF5 file but other inputs.
    """
    require_inputs_for(kerr, inputs)
    problem = inputs._native.copy(), kerr._native, radii
    root = kerr._library.stored_root(*problem)
    names, chart = root.pop("fields"), root.pop("chart")
    header = {"M": kerr.mass, "a": kerr.a, **vars(inputs.frame), **root, **(chart or {})}
    with _hdf5.replacing(path, "inputs", "inputs") as file:
        file.attrs.update(teuksep_format=_hdf5.VERSION, content="inputs")
        for key, x in header.items():
            _hdf5.put(file, key, x)
        groups = file.create_group("fields")
        for place, name in enumerate(names):
            with reporter(progress, name) as report:
                entries = kerr._library.stored_field(*problem, place, derivatives, report) | {"repeats_add": 1}
            group = groups.create_group(name)
            for key, x in entries.items():
                _hdf5.put(group, key, None if key in ("k", "n") and inputs.lattice is None else x)


class StoredInputs(NamedTuple):
    """What `read_inputs` returns, in the order in which `decompose_source` takes it.

    Attributes:
        kerr: the black hole.
        inputs: the modes, and what was declared of them.
        radii: those of the arrays.
    """

    kerr: Kerr
    inputs: Inputs
    radii: Result


@explained
def read_inputs(
    path: str | os.PathLike[str], fields: Fields | Sequence[Fields], *, precision: Precision = "double"
) -> StoredInputs:
    """Reads a file of inputs, whole. Each field in it must be among `fields`, or a component of one of them.

    Example:
        >>> f, inputs = ghp.Field("f"), ts.Inputs()
        >>> inputs.add(f, lambda r: 1 / r, l=0, m=0)
        >>> ts.write_inputs("inputs.h5", ts.Kerr(1, 0.9), inputs, [2, 4])
        >>> print(ts.decompose_source(ghp.thorn(f), *ts.read_inputs("inputs.h5", f)).at(0, 0).real)
        [-0.25   -0.0625]
    """
    known: dict[str, Any] = {}
    for x in fields if isinstance(fields, Sequence) else [fields]:
        known |= {y.name: y for y in (x, *([] if isinstance(x, Field) else x.components()))}
    choice("precision", precision, ("double", "dd"))
    with _hdf5.blame(path), h5py.File(path) as file:
        _hdf5.require_content(file, "inputs")
        _warn_of_slips(file)
        kerr = Kerr(_hdf5.numbers(file, "M").reshape(()), _hdf5.numbers(file, "a").reshape(()), precision)
        radii = _hdf5.listed(file, "radii")
        reader = _Reader(file, known, kerr, radii if precision == "dd" else np.asarray(radii, dtype=float))
        return StoredInputs(kerr, reader.read(), reader.radii)


def _warn_of_slips(file: h5py.File) -> None:
    """A file may hold the user's own notes, so outside a field only a name like one of ours is reported."""
    for name in {*file, *file.attrs}:
        if name.removesuffix("_exact") in ROOT_NAMES:
            continue
        if _LEGS.search(name) or (isinstance(file.get(name), h5py.Group) and "values" in file[name]):
            warn(f"{file.filename}: /{name} is ignored: a field must lie in /fields")
        elif meant := difflib.get_close_matches(name.lower(), ROOT_NAMES | FIELD_NAMES, 1, 0.8):
            place = "at the root of the file" if meant[0] in ROOT_NAMES else "in the group of a field"
            warn(f"{file.filename}: /{name} is ignored: the layout has {meant[0]!r}, {place}")


class _Reader:
    def __init__(self, file: h5py.File, known: dict[str, Any], kerr: Kerr, radii: Result) -> None:
        self.file, self.known, self.kerr, self.radii = file, known, kerr, radii
        self.inputs = Inputs(_hdf5.frame(file), kerr.precision)

    def read(self) -> Inputs:
        file, inputs = self.file, self.inputs
        groups = dict(file["fields"].items()) if isinstance(file.get("fields"), h5py.Group) else None
        if groups is None or not all(isinstance(x, h5py.Group) for x in groups.values()):
            raise InvalidInput("/fields must be a group, with a group for each field")
        if _hdf5.has(file, "lattice"):
            inputs.set_lattice(_hdf5.listed(file, "lattice"))
        powers = {
            field.name: _hdf5.one(group, "r_power")
            for name, group in groups.items()
            for field in self.components(name)
            if _hdf5.has(group, "r_power")
        }
        if (chart := _hdf5.chart(file, self.radii)) or powers:
            inputs.set_chart(dataclasses.replace(chart or Chart(), r_powers=powers), self.kerr)
        for name, group in groups.items():
            try:
                self.add(name, group)
                self.declare(name, group)
            except InvalidInput as error:
                raise InvalidInput(f"{group.name}: {error}") from None
        if _hdf5.has(file, "frequency_tolerance"):
            inputs.set_frequency_resolution(_hdf5.one(file, "frequency_tolerance"))
        for name in _hdf5.text(file, "zero").split() if _hdf5.has(file, "zero") else []:
            inputs.declare_others_zero() if name == "*" else inputs.declare_zero(self.named(name))
        return inputs

    def named(self, name: str) -> Any:
        if name not in self.known:
            raise InvalidInput(f"it names the field {name!r}, which must be one of {', '.join(self.known)}")
        return self.known[name]

    def components(self, name: str) -> list[Field]:
        return [x] if isinstance(x := self.named(name), Field) else list(x.components())

    def add(self, name: str, group: h5py.Group) -> None:
        inputs, field = self.inputs, self.named(name)
        for key in (*group, *group.attrs):
            if key.removesuffix("_exact") not in FIELD_NAMES and not key.startswith(("MATLAB_", "_")):
                if key in group:
                    raise InvalidInput(f"{key} is not part of the layout")
                warn(f"{group.name}/{key} is ignored: it is not part of the layout")
        needed = ("l", "m") if inputs.lattice is not None else ("l", "m", "omega")
        labels = {x: _hdf5.listed(group, x) for x in (*LABELS, "omega") if x in needed or _hdf5.has(group, x)}
        is_tensor = isinstance(field, VectorField | SymmetricField)
        if is_tensor != _hdf5.has(group, "components"):
            raise InvalidInput("a whole tensor must have components = 'coordinates', and nothing else may")
        values = _hdf5.with_axes(group, "values", 3 + _hdf5.has(group, "theta") + is_tensor)
        if values.shape[2 + is_tensor] != len(self.radii) or len(values) != len(labels["l"]):
            raise InvalidInput(
                f"values has the shape {values.shape}, but must have {len(labels['l'])} modes first, and its "
                f"{len(self.radii)} radii after the derivatives. MATLAB, Julia and Fortran reverse the axes"
            )
        if not _hdf5.has(group, "repeats_add") and not _hdf5.has(group, "theta"):
            self.warn_of_repeats(group, labels)
        if _hdf5.has(group, "theta"):
            self.add_on_grid(field, group, values, labels)
        elif _hdf5.has(group, "solves"):
            is_hertz = choice("solves", _hdf5.text(group, "solves"), ("teukolsky", "hertz"))
            add = inputs.add_hertz_mode if is_hertz else inputs.add_teukolsky_mode
            add(field, values, kerr=self.kerr, **_only(labels, "l", "m", "k", "n", "omega"))
        else:
            self.add_arrays(field, group, values, labels)

    def add_on_grid(self, field: Any, group: h5py.Group, values: Result, labels: dict[str, Any]) -> None:
        theta = _hdf5.listed(group, "theta")
        if _hdf5.has(group, "solves") or np.any(self.column(group, "spheroidal", len(values))):
            raise InvalidInput("a field on a grid must be in the spherical basis, and solve no equation")
        if isinstance(field, Field):
            self.inputs.add_on_grid(field, values, theta, **labels)
        else:
            choice("components", _hdf5.text(group, "components"), ("coordinates",))
            self.inputs.add_coordinate_components(field, values, self.kerr, self.radii, theta, **labels)

    def add_arrays(self, field: Field, group: h5py.Group, values: Result, labels: dict[str, Any]) -> None:
        is_spheroidal = self.column(group, "spheroidal", len(values)) != 0
        c = _hdf5.listed(group, "spheroidicity") if _hdf5.has(group, "spheroidicity") else None
        if c is not None and np.any(np.asarray(c)[~is_spheroidal]):
            raise InvalidInput("spheroidicity must be 0 for a mode that is not spheroidal")
        for chosen in (~is_spheroidal, is_spheroidal):
            if chosen.any():
                own = {name: x[chosen] for name, x in labels.items()}
                if chosen is is_spheroidal:
                    own |= {"basis": "spheroidal", "spheroidicity": None if c is None else c[chosen]}
                self.inputs.add(field, values if chosen.all() else values[chosen], **own)

    def column(self, group: h5py.Group, name: str, count: int) -> Any:
        x = np.asarray(_hdf5.listed(group, name)) if _hdf5.has(group, name) else np.zeros(count)
        if len(x) != count:
            raise InvalidInput(f"{name} must have {count} values, not {len(x)}")
        return x

    def warn_of_repeats(self, group: h5py.Group, labels: dict[str, Any]) -> None:
        count = len(labels["l"])
        rows = zip(*(self.column(group, x, count) for x in (*labels, "spheroidal", "spheroidicity")), strict=True)
        if len(set(rows)) < count:
            warn(f"{group.name} lists a mode twice, and the two are added. If that is meant, give it repeats_add")

    def declare(self, name: str, group: h5py.Group) -> None:
        inputs = self.inputs
        if _hdf5.has(group, "conjugate"):
            partner = _hdf5.text(group, "conjugate")
            if partner != _conjugate_name(name) and _LEGS.search(name) and _LEGS.search(partner):
                warn(f"{group.name} names {partner} as its conjugate, which it is not in a real tensor")
            inputs.declare_conjugates(self.named(name), self.named(partner))
        for field in self.components(name):
            if _hdf5.has(group, "real") and _hdf5.one(group, "real"):
                inputs.declare_conjugates(field, self.named(_conjugate_name(field.name)))
            if _hdf5.has(group, "equatorial") and _hdf5.one(group, "equatorial"):
                inputs.declare_equatorial(field)
            if _hdf5.has(group, "relative_accuracy"):
                inputs.set_accuracy(_hdf5.one(group, "relative_accuracy"), field)


_LEGS = re.compile(r"(?<=_)(mb|[lnm])+$")


def _conjugate_name(name: str) -> str:
    """The conjugate of a component in a real tensor. Any other field is its own."""

    def conjugate(match: re.Match[str]) -> str:
        legs = [{"m": "mb", "mb": "m"}.get(x, x) for x in re.findall("mb|[lnm]", match[0])]
        return "".join(sorted(legs, key=["l", "n", "m", "mb"].index))

    return _LEGS.sub(conjugate, name)


def _only(labels: dict[str, Any], *names: str) -> dict[str, Any]:
    if others := [x for x in labels if x not in names and np.any(labels[x])]:
        raise InvalidInput(f"a mode that solves the Teukolsky equation must have no {others[0]}")
    return {x: labels[x] for x in names if x in labels}
