"""The result of a run."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from teuksep._background import AnyFrame, Basis, Frame, Kerr, frame_numbers, frame_of
from teuksep._callables import Callables
from teuksep._charts import Chart, chart_of_entries, native_chart
from teuksep._errors import InvalidInput
from teuksep._explained import explained
from teuksep._files import State, read, write
from teuksep._hdf5 import blame
from teuksep._numbers import DoubleDouble, Numbers, Result, require_one_precision

if TYPE_CHECKING:
    import xarray


# A pickle from NumPy 2 names numpy._core, which NumPy itself has only from version 1.26.1 on.
if np.lib.NumpyVersion(np.__version__) < "1.26.1":
    for _name in ("multiarray", "numeric"):
        sys.modules.setdefault(f"numpy._core.{_name}", import_module(f"numpy.core.{_name}"))


def _fixed(array: Result) -> Result:
    """A change to one of these copies would reach neither `at` nor a file."""
    for part in (array.hi, array.lo) if isinstance(array, DoubleDouble) else (array,):
        part.flags.writeable = False
    return array


@explained
class Modes:
    """A source as the sum over rows and l of f_lm(r) sS_lm(theta, azimuth) exp(-i omega time). A row is one (m, omega).

    `values` has the axes (row, l, r), which `m` and `omega`, `l` and `radii` label. `at` picks one function of r.
    Arrays are read-only. Results can be added, and multiplied by numbers. One can be pickled, and saved
    in the HDF5 layout of docs/files.md.

    Attributes:
        kerr: the black hole.
        axes: the names of the axes of `values`.
    """

    axes = ("row", "l", "r")
    __array_ufunc__ = None  # so that NumPy's numbers leave a product to us

    def __init__(self, native: Any, kerr: Kerr, callables: Iterable[Any] = ()) -> None:
        """Runs and `load` make these."""
        self._native = native
        self._callables = Callables(callables)  # those of its chart
        self.kerr = kerr

    @cached_property
    def _header(self) -> dict[str, Any]:
        header: dict[str, Any] = self._native.header()
        header["labels"] = np.array(header["labels"], dtype=int).reshape(-1, 3)
        return header | {name: _fixed(header[name]) for name in ("labels", "radii", "omega")}

    @property
    def radii(self) -> Result:
        """Those of the run."""
        return self._header["radii"]

    @property
    def l(self) -> NDArray[np.int_]:
        """From 0 to l_max, so that l is its own index."""
        return np.arange(self.l_max + 1)

    @property
    def m(self) -> NDArray[np.int_]:
        """Of each row."""
        return np.asarray(self._header["labels"][:, 0])

    @property
    def omega(self) -> Result:
        """Of each row."""
        return self._header["omega"]

    @property
    def k(self) -> NDArray[np.int_]:
        """Of each row on a lattice, and otherwise zero."""
        return np.asarray(self._header["labels"][:, 1])

    @property
    def n(self) -> NDArray[np.int_]:
        """Of each row on a lattice, and otherwise zero."""
        return np.asarray(self._header["labels"][:, 2])

    @property
    def l_max(self) -> int:
        """The last l."""
        return int(self._header["l_max"])

    @property
    def spin_weight(self) -> int:
        """That of the harmonics."""
        return int(self._header["spin"])

    @property
    def spin(self) -> int:
        """The older name of `spin_weight`."""
        return self.spin_weight

    @property
    def basis(self) -> Basis:
        """Either "spheroidal" or "spherical"."""
        basis: Basis = get_args(Basis)[self._header["basis"]]
        return basis

    @property
    def frame(self) -> Frame:
        """That of the inputs, unless it was converted."""
        return frame_of(self._header["frame"])

    @property
    def lattice(self) -> Result | None:
        """Omega_phi, Omega_theta and Omega_r, if the inputs had them."""
        return self._header["lattice"]

    @cached_property
    def chart(self) -> Chart | None:
        """That of the inputs. Slices or a radial coordinate of your own come as tables at the radii."""
        entries = self._native.chart()
        return None if entries is None else chart_of_entries(entries, self.radii)

    @property
    def has_errors(self) -> bool:
        """Whether the run estimated them."""
        return bool(self._header["has_errors"])

    @property
    def derivatives(self) -> int:
        """How many radial derivatives the run computed."""
        return int(self._header["derivatives"])

    @cached_property
    def values(self) -> Result:
        """(row, l, r): f_lm(r), which is zero for l below |m| and |s|."""
        return _fixed(self._native.values())

    @cached_property
    def error(self) -> Result:
        """(row, r): the estimated absolute error of the coefficients, the largest over l. See docs/errors.md."""
        return _fixed(self._native.error())

    @cached_property
    def relative_error(self) -> Result:
        """(r): the worst error of any row, over its largest coefficient."""
        return _fixed(self._native.relative_error())

    @cached_property
    def tail(self) -> Result:
        """(row, r): the sum of the sizes of the coefficients above l_max, which were left out."""
        return _fixed(self._native.tail())

    @cached_property
    def tail_in_m(self) -> Result:
        """(r): about the largest coefficient of the rows with |m| > l_max, which were not computed."""
        return _fixed(self._native.tail_in_m())

    @property
    def relative_tail(self) -> float:
        """The largest tail in l or m, over the largest coefficient at the same radius."""
        return float(self._native.relative_tail())

    @cached_property
    def derivative_error(self) -> Result:
        """(order, r): the largest estimated error of an r-derivative of the inputs that came from differences."""
        return _fixed(self._native.derivative_error())

    def row(self, m: int, omega: Numbers | None = None, *, k: int = 0, n: int = 0) -> int:
        """The row of (m, omega), up to the rounding of the inputs. On a lattice, leave omega out and give k and n."""
        return int(self._native.row(m, omega, k, n))

    def contains(self, m: int, omega: Numbers | None = None, *, k: int = 0, n: int = 0) -> bool:
        """Whether `row` finds such a row. One that no term of the source produces is absent.

        It is False too for an omega that two labels of a resonant lattice share, so give k and n there.
        """
        try:
            self.row(m, omega, k=k, n=n)
        except InvalidInput:
            return False
        return True

    def at(self, l: int, m: int, omega: Numbers | None = None, *, k: int = 0, n: int = 0) -> Result:
        """f_lm at each radius. In double this is a view, and nothing is copied."""
        return self._native.at(l, self.row(m, omega, k=k, n=n))

    def __call__(self, index: ArrayLike, theta: Numbers, phi: Numbers = 0.0, time: Numbers = 0.0) -> Result:
        """The sum of all modes at radii[index]. The arguments are broadcast."""
        return self._native.sum(index, theta, phi, time)

    def converted(self, frame: AnyFrame) -> Modes:
        """The same source in other coordinates or another tetrad. It leaves its chart."""
        return Modes(self._native.converted(frame_numbers(frame)), self.kerr)

    def derivative(self, order: int) -> Modes:
        """A radial derivative, if the run had the option `derivatives`."""
        return Modes(self._native.derivative(order), self.kerr, self._callables)

    def __add__(self, other: Modes) -> Modes:
        """The rows of both, in this frame and up to the higher l_max. It has the derivatives and errors of both."""
        if isinstance(other, int) and other == 0:  # where sum() starts
            return self
        return Modes(self._native.plus(self._partner(other)), self.kerr, self._callables)

    __radd__ = __add__

    def __sub__(self, other: Modes) -> Modes:
        return self + -other

    def __neg__(self) -> Modes:
        return self * -1

    def __mul__(self, factor: Numbers) -> Modes:
        return Modes(self._native.times(factor), self.kerr, self._callables)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Numbers) -> Modes:
        return Modes(self._native.over(divisor), self.kerr, self._callables)

    def joined(self, following: Modes) -> Modes:
        """This result, followed along r by another. The rest is as for a sum."""
        return Modes(self._native.joined(self._partner(following)), self.kerr, self._callables)

    def to_xarray(self) -> xarray.Dataset:
        """The values, tail and error with their labels, in double. This needs the package xarray."""
        import xarray

        by_row = {name: (("row", "r"), np.asarray(getattr(self, name))) for name in self._by_row()}
        labels = ("m", "omega") if self.lattice is None else ("m", "k", "n", "omega")
        return xarray.Dataset(
            {"values": (self.axes, np.asarray(self.values)), **by_row},
            {"l": self.l, "r": np.asarray(self.radii), **{x: ("row", np.asarray(getattr(self, x))) for x in labels}},
            {"M": float(self.kerr.mass), "a": float(self.kerr.a), "spin": self.spin_weight, "basis": self.basis}
            | vars(self.frame),
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes an HDF5 file that `load` and the C++ library read. It replaces no HDF5 file but another result."""
        write(path, self._state(), [x.relative_error if x.has_errors else None for x in self._orders()])

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Modes:
        """Reads a result that `save`, the C++ library or the program `separate` wrote.

        One that was stored with more digits than double has comes as precision="dd".
        """
        with blame(path):
            return _from_state(*read(path))

    def _partner(self, other: Modes) -> Any:
        if not isinstance(other, Modes):
            raise TypeError(f"Modes can be combined only with Modes, not with {type(other).__name__}")
        require_one_precision(first=self.kerr, second=other.kerr)
        return other._native

    def _by_row(self) -> tuple[str, ...]:
        return ("tail", "error") if self.has_errors else ("tail",)

    def _orders(self) -> list[Modes]:
        return [self, *map(self.derivative, range(1, self.derivatives + 1))]

    def _state(self) -> State:
        names = ("values", "derivative_error", "tail_in_m", *self._by_row())
        orders = [{name: getattr(x._native, name)() for name in names} for x in self._orders()]
        return self.kerr, self._header | {"chart": self.chart}, orders

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_state, self._state()

    def __repr__(self) -> str:
        error = f", relative error {np.max(np.asarray(self.relative_error), initial=0):.0e}" if self.has_errors else ""
        size = f"{len(self.m)} rows, l <= {self.l_max}, {len(self.radii)} radii"
        return f"<Modes of spin {self.spin_weight}, {self.basis}: {size}{error}>"


def _from_state(kerr: Kerr, header: dict[str, Any], orders: list[dict[str, Any]]) -> Modes:
    """Pickles name this function, so its name and arguments stay."""
    chart = header["chart"] and native_chart(header["chart"], header["frame"][0], Callables())
    return Modes(kerr._library.assemble(kerr._native, header | {"chart": chart}, orders), kerr)
