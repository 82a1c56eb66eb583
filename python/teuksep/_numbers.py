"""Numbers and arrays of 32 digits, and how a user's numbers reach the library."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from teuksep import _native
from teuksep._errors import InvalidInput, choice

if TYPE_CHECKING:
    import mpmath

Precision: TypeAlias = Literal["double", "dd"]
Numbers: TypeAlias = "ArrayLike | Fraction | Decimal | DoubleDouble"
"""A number or an array. Decimal text such as "0.9" keeps all its digits."""
Result: TypeAlias = Any
"""A Python number or a NumPy array in double, and a DoubleDouble with precision="dd"."""


def library(precision: Precision) -> Any:
    """The C++ library at one precision."""
    return (_native.double, _native.dd)[choice("precision", precision, ("double", "dd"))]


def require_one_precision(**objects: Any) -> None:
    """Each of the objects has the attribute `precision`."""
    if len({x.precision for x in objects.values()}) > 1:
        found = " and ".join(f'{name} has real="{x.precision}"' for name, x in objects.items())
        raise InvalidInput(f"{found}, but they must have the same precision")


def _real_parts(x: Any) -> tuple[float, float]:
    if isinstance(x, str | Decimal):
        hi, lo = _native.dd.from_decimal(str(x).strip())
        return hi, lo
    x = int(x) if isinstance(x, np.integer) else x
    hi = float(x)
    nearest: Any = Fraction(hi) if isinstance(x, Rational) else hi
    return hi, float(x - nearest) if math.isfinite(hi) else 0.0


def _parts(x: Any) -> tuple[complex, complex]:
    if isinstance(x, DoubleDouble):
        return x.hi.item(), x.lo.item()
    if not isinstance(x, str) and not hasattr(x, "imag"):
        raise TypeError(f"a number is needed, not {x!r:.80}")
    if isinstance(x, str) or x.imag == 0:
        return _real_parts(x if isinstance(x, str) else x.real)
    real, imag = _real_parts(x.real), _real_parts(x.imag)
    return complex(real[0], imag[0]), complex(real[1], imag[1])


def _holds(x: Any, is_sought: Callable[[Any], bool]) -> bool:
    """Whether x is such a thing, or is lists that hold one."""
    return any(_holds(item, is_sought) for item in x) if isinstance(x, list | tuple) else is_sought(x)


def _is_long_integer(x: Any) -> bool:
    """Whether a double may be too short for it, or for one of its elements."""
    if isinstance(x, np.ndarray):
        return x.dtype.kind in "iu" and bool(np.any(np.abs(x.astype(float)) >= 2**53))
    return isinstance(x, int | np.integer) and abs(int(x)) > 2**53


def parts(x: Any) -> tuple[NDArray[Any], NDArray[Any] | None]:
    """The nearest doubles, and what is left if there can be anything. An array of doubles is not copied."""
    if isinstance(x, DoubleDouble):
        return x.hi, x.lo
    if _holds(x, np.ma.is_masked):
        raise InvalidInput("an array must have no masked elements")
    if _holds(x, lambda item: isinstance(item, DoubleDouble)):
        items = [DoubleDouble(item) for item in x]
        return np.array([item.hi for item in items]), np.array([item.lo for item in items])
    array = np.asarray(x)
    fits = array.dtype.kind in "biufc" and np.can_cast(array.dtype, np.complex128)
    if fits and not _holds(x if isinstance(x, list | tuple) else array, _is_long_integer):
        return array.astype(np.complex128 if array.dtype.kind == "c" else np.float64, copy=False), None
    # NumPy would turn a float beside a string into text.
    pairs = np.array([_parts(item) for item in np.asarray(x, dtype=object).flat]).reshape(*array.shape, 2)
    return pairs[..., 0], pairs[..., 1]


def split(x: Any, is_complex: bool, is_wide: bool) -> tuple[NDArray[Any], ...]:
    """The contiguous parts that native/numbers.hpp reads."""
    hi, lo = parts(x)
    if hi.dtype.kind == "c" and not is_complex and hi.imag.any():
        raise InvalidInput(f"{hi[hi.imag != 0].flat[0]} must be real")
    wanted = (hi, np.zeros_like(hi) if lo is None else lo) if is_wide else (hi,)
    return tuple(np.require(y if is_complex else y.real, complex if is_complex else float, ["C", "A"]) for y in wanted)


def join(hi: ArrayLike, lo: ArrayLike) -> DoubleDouble:
    """From parts that are known not to overlap."""
    x = DoubleDouble.__new__(DoubleDouble)
    x.hi, x.lo = np.asarray(hi), np.asarray(lo)
    return x


def broadcast_shape(shapes: list[list[int]]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*map(tuple, shapes))
    except ValueError:
        raise InvalidInput(f"arrays of the shapes {[tuple(x) for x in shapes]} cannot be broadcast") from None


class DoubleDouble(np.lib.mixins.NDArrayOperatorsMixin):
    """A real or complex number or array of 32 digits. It is the type of results with precision="dd".

    Decimal text, floats, fractions or mpmath's numbers make one. It has indexing, arithmetic, comparisons, and NumPy's
    abs, conj, sqrt, exp, log, sin and cos. NumPy's sums, products of matrices, tests of closeness and rearrangements
    keep its digits too; its other functions round it, with a warning.

    Attributes:
        hi: the nearest double, as a NumPy array. np.asarray gives that.
        lo: what is left.

    Example:
        >>> 1 / ts.DoubleDouble("0.7")
        DoubleDouble(1.4285714285714285714285714285714)
    """

    hi: NDArray[Any]
    lo: NDArray[Any]

    def __init__(self, value: Numbers) -> None:
        hi, lo = parts(value)
        self.hi, self.lo = hi.copy(), np.zeros_like(hi) if lo is None else lo.copy()

    @property
    def shape(self) -> tuple[int, ...]:
        """As that of a NumPy array."""
        return tuple(self.hi.shape)

    @property
    def real(self) -> DoubleDouble:
        """The real part."""
        return join(self.hi.real, self.lo.real)

    @property
    def imag(self) -> DoubleDouble:
        """The imaginary part."""
        return join(self.hi.imag, self.lo.imag)

    def conjugate(self) -> DoubleDouble:
        """The complex conjugate."""
        return join(self.hi.conj(), self.lo.conj())

    def reshape(self, shape: tuple[int, ...]) -> DoubleDouble:
        """The same numbers in another shape."""
        return join(self.hi.reshape(shape), self.lo.reshape(shape))

    def decimals(self) -> NDArray[np.str_]:
        """Decimal text that reads back as the same numbers. Complex ones get a last axis of two."""
        if self.hi.dtype.kind == "c":
            return np.stack([self.real.decimals(), self.imag.decimals()], axis=-1)
        texts = list(map(_native.dd.to_decimal, self.hi.ravel().tolist(), self.lo.ravel().tolist()))
        return np.array(texts, dtype=str).reshape(self.shape)

    def to_mpmath(self) -> mpmath.mpf | mpmath.mpc | NDArray[np.object_]:
        """The same numbers in mpmath. Set mpmath.mp.dps to 32 or more before computing with them."""
        import mpmath

        return np.frompyfunc(lambda hi, lo: mpmath.fadd(hi, lo, exact=True), 2, 1)(self.hi, self.lo)

    def __len__(self) -> int:
        return len(self.hi)

    def __iter__(self) -> Iterator[DoubleDouble]:
        return map(join, self.hi, self.lo)

    def __getitem__(self, index: Any) -> DoubleDouble:
        return join(self.hi[index], self.lo[index])

    def __bool__(self) -> bool:
        return bool(self.hi)

    def __float__(self) -> float:
        return float(self.hi.item())

    def __complex__(self) -> complex:
        return complex(self.hi.item())

    def __array__(self, dtype: DTypeLike = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.hi, dtype=dtype)

    def __format__(self, spec: str) -> str:
        if self.shape:
            return "[" + ", ".join(format(x, spec) for x in self) + "]"
        if self.hi.dtype.kind == "c":
            return f"({self.real:{spec}}{'-' if self.hi.imag < 0 else '+'}{abs(self.imag):{spec}}j)"
        exact = Decimal(self.decimals().item()) if self and np.isfinite(self.hi) else Decimal(float(self))
        return format(exact, spec or ".32g")

    def __str__(self) -> str:
        return format(self) if self.hi.size <= 100 else f"<array of shape {self.shape}>"

    def __repr__(self) -> str:
        return f"DoubleDouble({self!s})"

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        from teuksep._numpy_functions import call

        return call(function, arguments, keywords)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **keywords: Any) -> Any:
        name = ufunc.__name__
        if method != "__call__" or set(keywords) - {"out"}:
            return NotImplemented
        if isinstance(operands[-1], _native.dd.Taylor):
            return getattr(operands[-1], _SERIES_METHODS[name])(self) if name in _SERIES_METHODS else NotImplemented
        result = _apply(ufunc, *map(DoubleDouble, operands))
        # In `x += y` the name gets a new object, as with a float.
        return result if keywords.get("out", [self])[0] is self else NotImplemented


_SERIES_METHODS = {"add": "__radd__", "subtract": "__rsub__", "multiply": "__rmul__", "divide": "__rtruediv__"}
_SERIES_METHODS |= {"power": "__rpow__", "less": "__gt__", "greater": "__lt__"}
_SERIES_METHODS |= {"less_equal": "__ge__", "greater_equal": "__le__", "equal": "__eq__", "not_equal": "__ne__"}
_ARITHMETIC = ("add", "subtract", "multiply", "divide", "power", "absolute", "sqrt", "exp", "log", "sin", "cos")


def _apply(ufunc: np.ufunc, *operands: DoubleDouble) -> Any:
    x, y, name = operands[0], operands[-1], ufunc.__name__
    if name in ("negative", "positive", "conjugate"):
        return join(ufunc(x.hi), ufunc(x.lo))
    if name in ("equal", "not_equal", "less", "less_equal", "greater", "greater_equal"):
        return np.where(x.hi == y.hi, ufunc(x.lo, y.lo), ufunc(x.hi, y.hi))[()]
    if name not in _ARITHMETIC:
        return NotImplemented
    is_complex = "c" in (x.hi.dtype.kind, y.hi.dtype.kind)
    result: Any = (_native.dd.complex_arithmetic if is_complex else _native.dd.real_arithmetic)(name, x, y)
    return result.real if name == "absolute" else result
