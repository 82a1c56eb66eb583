"""NumPy's functions of a DoubleDouble. Left to itself, NumPy would round it to a double without a word."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from teuksep._errors import InvalidInput, warn
from teuksep._numbers import DoubleDouble, join

Axis = int | tuple[int, ...] | None

# These only move the elements of their first argument, so they act on each part.
_REARRANGING = {np.reshape, np.ravel, np.transpose, np.moveaxis, np.swapaxes, np.squeeze, np.expand_dims, np.flip}
_REARRANGING |= {np.roll, np.take, np.repeat, np.tile, np.broadcast_to, np.copy, np.diag, np.diagonal, np.delete}
_REARRANGING |= {np.real, np.imag, np.zeros_like, np.atleast_1d, np.atleast_2d}
_JOINING = {np.concatenate, np.stack, np.vstack, np.hstack, np.column_stack}
# The nearest doubles give these their exact answers.
_BLIND_TO_DIGITS = {np.shape, np.ndim, np.size, np.iscomplexobj, np.isrealobj, np.iscomplex, np.isreal, np.any, np.all}
_BLIND_TO_DIGITS |= {np.nonzero, np.count_nonzero, np.ones_like, np.empty_like, np.result_type}


def _moved(x: Any, source: Any, destination: Any) -> DoubleDouble:
    return DoubleDouble(np.moveaxis(x, source, destination))


def _sum(a: Any, axis: Axis = None) -> DoubleDouble:
    """In pairs."""
    x = DoubleDouble(a)
    axes = list(range(len(x.shape))) if axis is None else np.atleast_1d(axis).tolist()
    x = _moved(x, axes, range(len(axes)))
    x = x.reshape((math.prod(x.shape[: len(axes)]), *x.shape[len(axes) :]))
    while len(x) > 1:
        half = len(x) // 2
        x = DoubleDouble(np.concatenate([x[:half] + x[half : 2 * half], x[2 * half :]]))
    return x[0] if len(x) else DoubleDouble(x.hi.sum(0))


def _mean(a: Any, axis: Axis = None) -> Any:
    total = _sum(a, axis)
    return total * total.hi.size / np.size(a)


def _diff(a: Any, n: int = 1, axis: int = -1) -> Any:
    x = _moved(DoubleDouble(a), axis, 0)
    for _ in range(n):
        x = x[1:] - x[:-1]
    return _moved(x, 0, axis)


def _dot(a: Any, b: Any) -> Any:
    x, y = DoubleDouble(a), DoubleDouble(b)
    if not x.shape or not y.shape:
        return x * y
    y = _moved(y, max(len(y.shape) - 2, 0), -1)
    if x.shape[-1] != y.shape[-1]:
        raise InvalidInput(f"arrays of the shapes {np.shape(a)} and {np.shape(b)} cannot be multiplied")
    return _sum(x.reshape((*x.shape[:-1], *[1] * (len(y.shape) - 1), x.shape[-1])) * y, -1)


def _vdot(a: Any, b: Any) -> Any:
    return _dot(np.ravel(DoubleDouble(a)).conjugate(), np.ravel(b))


def _norm(x: Any, *, axis: Axis = None) -> Any:
    return np.sqrt(_sum(abs(x) ** 2, axis))


def _isclose(a: Any, b: Any, rtol: Any = 1e-5, atol: Any = 1e-8, equal_nan: bool = False) -> Any:
    x, y = DoubleDouble(a), DoubleDouble(b)
    are_finite = np.isfinite(x.hi) & np.isfinite(y.hi)
    plain = np.isclose(x.hi, y.hi, equal_nan=equal_nan)
    x, y = _where(are_finite, x, 0), _where(are_finite, y, 0)
    return np.where(are_finite, abs(x - y) <= atol + rtol * abs(y), plain)[()]


def _allclose(a: Any, b: Any, rtol: Any = 1e-5, atol: Any = 1e-8, equal_nan: bool = False) -> bool:
    return bool(np.all(_isclose(a, b, rtol, atol, equal_nan)))


def _array_equal(a1: Any, a2: Any, equal_nan: bool = False) -> bool:
    x, y = DoubleDouble(a1), DoubleDouble(a2)
    return np.array_equal(x.hi, y.hi, equal_nan) and np.array_equal(x.lo, y.lo, equal_nan)


def _where(condition: Any, x: Any, y: Any) -> DoubleDouble:
    x, y, condition = DoubleDouble(x), DoubleDouble(y), np.asarray(condition)
    return join(np.where(condition, x.hi, y.hi), np.where(condition, x.lo, y.lo))


def _extreme(place: int) -> Callable[..., DoubleDouble]:
    def of(a: DoubleDouble, axis: int | None = None) -> DoubleDouble:
        x = a.reshape((-1,)) if axis is None else _moved(a, axis, 0)
        order = np.lexsort((x.lo, x.hi), axis=0)[place][None]
        return join(*(np.take_along_axis(part, order, 0)[0] for part in (x.hi, x.lo)))

    return of


_EXACT: dict[Any, Callable[..., Any]] = {np.sum: _sum, np.mean: _mean, np.diff: _diff, np.dot: _dot, np.vdot: _vdot}
_EXACT |= {np.linalg.norm: _norm, np.isclose: _isclose, np.allclose: _allclose, np.array_equal: _array_equal}
_EXACT |= {np.where: _where, np.max: _extreme(-1), np.amax: _extreme(-1), np.min: _extreme(0), np.amin: _extreme(0)}


def _takes(function: Callable[..., Any], arguments: Any, keywords: Any) -> bool:
    try:
        inspect.signature(function).bind(*arguments, **keywords)
    except TypeError:
        return False
    return True


def _rounded(x: Any) -> Any:
    if isinstance(x, list | tuple):
        return type(x)(map(_rounded, x))
    return x.hi.copy() if isinstance(x, DoubleDouble) else x


def call(function: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    """What `function(*arguments, **keywords)` gives where one of them is a DoubleDouble."""
    if function in _EXACT and _takes(_EXACT[function], arguments, keywords):
        return _EXACT[function](*arguments, **keywords)
    rest, named = _rounded(arguments[1:]), {name: _rounded(x) for name, x in keywords.items()}
    is_plain = len(arguments) > 0 and not keywords.keys() & {"out", "dtype"}
    if function in _REARRANGING and is_plain and not any(isinstance(x, DoubleDouble) for x in arguments[1:]):
        x = DoubleDouble(arguments[0])
        return join(function(x.hi, *rest, **named), function(x.lo, *rest, **named))
    if function in _JOINING and is_plain:
        items = [DoubleDouble(x) for x in arguments[0]]
        return join(*(function([getattr(x, part) for x in items], *rest, **named) for part in ("hi", "lo")))
    if function not in _BLIND_TO_DIGITS:
        warn(f"numpy.{function.__name__} rounds a DoubleDouble to 16 digits. Pass its hi if that is meant")
    return function(*_rounded(arguments), **named)
