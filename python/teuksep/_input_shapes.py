"""The arguments of `Inputs`, in the shapes that python/native/inputs.hpp reads."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, get_args

import numpy as np

from teuksep._background import Basis
from teuksep._errors import InvalidInput, choice
from teuksep._numbers import DoubleDouble, Numbers, Precision, broadcast_shape, parts
from teuksep.ghp import Field, SymmetricField, VectorField
from teuksep.ghp._expressions import field_graph

Fields: TypeAlias = Field | VectorField | SymmetricField


def labels_of(basis: Basis = "spherical", **given: Any) -> dict[str, Any]:
    labels = {name: x for name, x in given.items() if x is not None}
    shape = broadcast_shape([list(np.shape(x)) for x in labels.values()])
    if len(shape) > 1:
        raise InvalidInput(f"the labels of the modes must have one axis, but have the shape {shape}")
    return labels | {"shape": shape, "basis": choice("basis", basis, get_args(Basis))}


def pairs_of(fields: Fields) -> list[tuple[Field, Field]]:
    return fields.conjugate_pairs() if isinstance(fields, VectorField | SymmetricField) else [(fields, fields)]


def name_or_graph(fields: SymmetricField | Field) -> Any:
    return fields.name if isinstance(fields, SymmetricField) else field_graph(fields)


def as_list(function: Callable[..., Any], is_single: bool) -> Callable[..., list[Any]]:
    """A function of a point, with a list for its result. Of a square matrix that is the upper triangle."""

    def listed(*point: Any) -> list[Any]:
        values = function(*point)
        if is_single:
            return [values]
        if not isinstance(values, Sequence | np.ndarray):
            raise InvalidInput(f"a function for several fields must return a sequence, not a {type(values).__name__}")
        if len(values) > 0 and isinstance(values[0], Sequence | np.ndarray) and len(values) == np.size(values[0]) > 1:
            return [x for k, row in enumerate(values) for x in row[k:]]
        return list(values)

    return listed


def array_of(values: Numbers, precision: Precision) -> Any:
    """In double it is the user's own array, if C++ can view that."""
    if precision == "dd":
        return DoubleDouble(values)
    array = parts(values)[0]
    # A field of a record array need not step by whole elements.
    return array if array.flags.aligned and not any(x % array.itemsize for x in array.strides) else array.copy()


def rows_of(array: Any, modes: tuple[int, ...]) -> Any:
    """A view with the axes (mode, derivative, radius)."""
    if array.shape[: len(modes)] != modes or len(array.shape) - len(modes) not in (1, 2):
        wanted = "".join(f"{x} modes, " for x in modes)
        raise InvalidInput(f"values have the shape {array.shape}, but must have ({wanted}[derivatives,] radii)")
    array = array if modes else array[None]
    return array if len(array.shape) == 3 else array[:, None]


def with_angles_joined(array: Any, theta: Numbers) -> Any:
    """The last two axes, of the radii and the angles, as one."""
    if array.shape[-1:] != (grid := parts(theta)[0].shape) or len(array.shape) < 2:
        raise InvalidInput(f"values of shape {array.shape} must end in radii, and the angles {grid}")
    return array.reshape((*array.shape[:-2], array.shape[-2] * array.shape[-1]))
