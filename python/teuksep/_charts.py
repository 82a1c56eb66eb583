"""Other slices and radial coordinates than those of a frame. See docs/slices.md."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, cast, get_args

import numpy as np
from numpy.typing import ArrayLike

from teuksep._background import Coordinates
from teuksep._callables import Callables, OfRadius
from teuksep._errors import InvalidInput, choice, require_class
from teuksep._numbers import DoubleDouble, Numbers

TABLES = ("height", "twist", "base_coordinates", "radial_coordinate")
NUMBERS = ("slicing_radii", "inverse_radius", "result_r_power")


@dataclass(frozen=True)
class SlicingPiece:
    """The slices from one radius outwards.

    Attributes:
        start: the radius at which the piece begins.
        coordinates: those whose time and azimuth it starts from.
        height: a real function of r that is taken off that time. None is zero.
        twist: a real function of r that is taken off that azimuth. None is zero.
        is_smooth: whether it goes on with the slices of the piece before, so that differences may cross `start`.
    """

    start: Numbers
    coordinates: Coordinates
    height: OfRadius | None = None
    twist: OfRadius | None = None
    is_smooth: bool = False


@dataclass(frozen=True, eq=False)
class ChartTables:
    """Slices or a radial coordinate that are known at some radii alone, as a file holds them.

    Attributes:
        radii: where they are known. A radius that is listed twice is an edge of the slices.
        height: that of `SlicingPiece`, with the axes (1 + r-derivatives, radii).
        twist: the same for the azimuth.
        base_coordinates: for each radius, 0 for outgoing, 1 for Boyer-Lindquist and 2 for ingoing coordinates. By
            default they are those of the frame.
        radial_coordinate: x(r), with the axes of `height`.
    """

    radii: Numbers
    height: Numbers | None = None
    twist: Numbers | None = None
    base_coordinates: ArrayLike | None = None
    radial_coordinate: Numbers | None = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ChartTables) and all(map(np.array_equal, vars(self).values(), vars(other).values()))

    def _has_slicing(self) -> bool:
        return any(x is not None for x in (self.height, self.twist, self.base_coordinates))

    def _sorted(self, coordinates: int) -> dict[str, Any]:
        given = {name: DoubleDouble(x) for name, x in vars(self).items() if x is not None}
        count = given["radii"].hi.size
        if self._has_slicing():
            given.setdefault("base_coordinates", DoubleDouble([coordinates] * count))
        for name, x in given.items():
            if x.shape[-1:] != (count,):
                raise InvalidInput(f"the table {name} has the shape {x.shape}, but must end in the {count} radii")
        # The two radii of an edge may be out of order by their rounding.
        order = np.argsort(given["radii"].hi, kind="stable")
        is_in_order = np.allclose(given["radii"].hi[order], given["radii"].hi, rtol=1e-5, atol=0)
        return given if is_in_order else {name: x[..., order] for name, x in given.items()}


@dataclass(frozen=True)
class Chart:
    """Other slices, another radial coordinate, and powers of r, on top of a frame. See docs/slices.md.

    Attributes:
        slicing: "hyperboloidal"; or "v-t-u"; or a function H of r, for the time t - H(r) and the azimuth of Boyer and
            Lindquist; or a list of `SlicingPiece`, outwards.
        slicing_radii: the two radii at which the time of "v-t-u" changes.
        inverse_radius: if given, functions and derivatives are in x = inverse_radius / r. Radii stay values of r.
        r_powers: by the name of a field: its modes are given times r to this power.
        result_r_power: the result is times r to this power.
        radial_coordinate: any other x as a function of r, whose slope is nowhere zero.
        tables: the slices or x at some radii, in place of functions. The chart of a result has those.

    Example:
        >>> inputs = ts.Inputs()
        >>> inputs.set_chart(ts.Chart(slicing=lambda r: r + 2 * np.log(r), radial_coordinate=np.log))
        >>> inputs.add(f := ghp.Field("f"), lambda x: x**2, l=0, m=0, omega=0.1)
        >>> modes = ts.decompose_source(f, ts.Kerr(1, 0), inputs, [np.e**2], derivatives=1)
        >>> print(f"{modes.derivative(1).at(0, 0, 0.1)[0].real:.9f}")  # d(x^2)/dx at x = 2
        4.000000000
    """

    slicing: Literal["hyperboloidal", "v-t-u"] | OfRadius | Sequence[SlicingPiece] | None = None
    slicing_radii: Numbers | None = None
    inverse_radius: Numbers | None = None
    r_powers: Mapping[str, int] = field(default_factory=dict)
    result_r_power: int = 0
    radial_coordinate: OfRadius | None = None
    tables: ChartTables | None = None

    def __post_init__(self) -> None:
        if isinstance(self.slicing, list | tuple):
            for piece in self.slicing:
                require_class("each piece of a slicing", piece, SlicingPiece)
        elif self.slicing is not None and not callable(self.slicing):
            choice("slicing", cast(str, self.slicing), ("hyperboloidal", "v-t-u"))
        if (self.slicing == "v-t-u") != (self.slicing_radii is not None):
            raise InvalidInput('slicing_radii must be given with slicing="v-t-u", and only with it')
        require_class("r_powers", self.r_powers, Mapping)
        tables = ChartTables([]) if self.tables is None else self.tables
        require_class("tables", tables, ChartTables)
        coordinates = (self.inverse_radius, self.radial_coordinate, tables.radial_coordinate)
        if sum(x is not None for x in coordinates) > 1 or (self.slicing is not None and tables._has_slicing()):
            raise InvalidInput("a chart must give its slicing and its radial coordinate in one way each")


def native_chart(chart: Chart, coordinates: int, callables: Callables) -> dict[str, Any]:
    """What native/charts.hpp reads. `coordinates` is the number of those of the frame."""

    def lent(name: str, function: Callable[..., Any] | None) -> Any:
        if function is not None and not callable(function):
            raise TypeError(f"the {name} of a chart must be a function of r, not a {type(function).__name__}")
        return None if function is None else callables.lend(function)

    slicing: Any = [SlicingPiece(0, "boyer_lindquist", chart.slicing)] if callable(chart.slicing) else chart.slicing
    if not isinstance(slicing, str):
        slicing = [
            (x.start, choice("coordinates", x.coordinates, get_args(Coordinates)))
            + (lent("height", x.height), lent("twist", x.twist), bool(x.is_smooth))
            for x in slicing or []
        ]
    return {name: getattr(chart, name) for name in NUMBERS} | {
        "slicing": slicing,
        "r_powers": dict(chart.r_powers),
        "radial_coordinate": lent("radial_coordinate", chart.radial_coordinate),
        "tables": chart.tables and chart.tables._sorted(coordinates),
    }


def chart_of_entries(entries: dict[str, Any], radii: Numbers) -> Chart:
    """From its names in a file."""
    tables = {name: x for name, x in entries.items() if name in TABLES}
    others = {name: x for name, x in entries.items() if name not in TABLES}
    return Chart(**others, tables=ChartTables(radii, **tables) if tables else None)


def entries_of_chart(chart: Chart) -> dict[str, Any]:
    """The reverse. What the chart lacks is None."""
    tables = {name: getattr(chart.tables, name, None) for name in TABLES}
    return {name: getattr(chart, name) for name in ("slicing", *NUMBERS)} | tables
