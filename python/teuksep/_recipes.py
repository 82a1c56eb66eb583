"""Objects of the C++ library are pickled as the public call that made them, which every later release can repeat."""

from __future__ import annotations

import copy
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from teuksep._numbers import DoubleDouble

Own = TypeVar("Own", bound="Rebuilt")


def snapshot(x: Any) -> Any:
    """The argument as it is now. A user may fill an array or a list anew after the call."""
    if type(x) in (list, tuple):
        return [snapshot(item) for item in x]
    if type(x) is dict:
        return {name: snapshot(item) for name, item in x.items()}
    if isinstance(x, DoubleDouble):
        return DoubleDouble(x)
    return np.array(x) if hasattr(x, "__array__") and not isinstance(x, np.generic) else x


class Rebuilt:
    """An object that never changes, and whose pickle is its recipe."""

    _recipe: Callable[[], Any]

    def _made_by(self: Own, call: Callable[..., Any], *arguments: Any, **keywords: Any) -> Own:
        self._recipe = partial(call, *snapshot(arguments), **snapshot(keywords))
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe, ()

    def __copy__(self: Own) -> Own:
        other = object.__new__(type(self))
        vars(other).update(vars(self))
        return other

    def __deepcopy__(self: Own, memo: dict[int, Any]) -> Own:
        return copy.copy(self)
