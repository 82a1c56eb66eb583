"""The black hole, and the coordinates that modes are given in. See docs/conventions.md."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

from teuksep._errors import InvalidInput, choice
from teuksep._numbers import Numbers, Precision, Result, library
from teuksep._older_names import older_keywords

Coordinates: TypeAlias = Literal["outgoing", "boyer_lindquist", "ingoing"]
Tetrad: TypeAlias = Literal["kinnersley", "hartle_hawking"]
Domain: TypeAlias = Literal["frequency", "time"]
Basis: TypeAlias = Literal["spherical", "spheroidal"]


class Kerr:
    """A black hole with M > 0 and |a| <= M.

    All that is computed from it has its precision: "double", or "dd" for 32 digits. Give a as text then, as in
    Kerr(1, "0.9", precision="dd"), since the float 0.9 is rounded.
    """

    @older_keywords(spin="a", real="precision")
    def __init__(self, mass: Numbers, a: Numbers, precision: Precision = "double") -> None:
        self._library = library(precision)
        self._native = self._library.Kerr(mass, a)
        self._precision = precision

    @property
    def precision(self) -> Precision:
        return self._precision

    @property
    def mass(self) -> Result:
        return self._native.numbers()[0]

    @property
    def a(self) -> Result:
        """The angular momentum over the mass."""
        return self._native.numbers()[1]

    real, spin = precision, a  # their older names

    @property
    def outer_horizon(self) -> Result:
        return self._native.numbers()[2]

    @property
    def inner_horizon(self) -> Result:
        return self._native.numbers()[3]

    def __reduce__(self) -> tuple[Any, ...]:
        return Kerr, (self.mass, self.a, self.precision)

    def __repr__(self) -> str:
        return f"Kerr(mass={self.mass}, a={self.a}, precision={self.precision!r})"


class Lattice(NamedTuple):
    """The frequencies of a bound orbit by name: omega = m phi + k theta + n r. An absent motion may have any."""

    phi: Result = 0.0
    theta: Result = 0.0
    r: Result = 0.0


@dataclass(frozen=True)
class Frame:
    """The coordinates and tetrad of a mode f(r) exp(-i omega time + i m azimuth).

    Wherever a frame is wanted, the name of its coordinates serves for one with the Kinnersley tetrad.
    """

    coordinates: Coordinates = "outgoing"
    tetrad: Tetrad = "kinnersley"
    domain: Domain = "frequency"

    def __post_init__(self) -> None:
        frame_numbers(self)


AnyFrame: TypeAlias = Frame | Coordinates


def frame_numbers(frame: AnyFrame) -> tuple[int, int, int]:
    own = frame if isinstance(frame, Frame) else Frame(frame)
    return (
        choice("coordinates", own.coordinates, get_args(Coordinates)),
        choice("tetrad", own.tetrad, get_args(Tetrad)),
        choice("domain", own.domain, get_args(Domain)),
    )


def frame_of(numbers: list[int]) -> Frame:
    return Frame(*(get_args(words)[k] for words, k in zip((Coordinates, Tetrad, Domain), numbers, strict=True)))


@dataclass(frozen=True)
class Chart:
    """Other slices, another radial coordinate, and powers of r, on top of a frame. See docs/slices.md.

    Attributes:
        slicing: "hyperboloidal", or "v-t-u" with the two `slicing_radii` where the time changes.
        inverse_radius: if given, callables and derivatives are in x = inverse_radius / r. Radii stay values of r.
        r_powers: by the name of a field: its modes are given times r to this power.
        result_r_power: the result is times r to this power.
    """

    slicing: Literal["hyperboloidal", "v-t-u"] | None = None
    slicing_radii: Numbers | None = None
    inverse_radius: Numbers | None = None
    r_powers: Mapping[str, int] = field(default_factory=dict)
    result_r_power: int = 0

    def __post_init__(self) -> None:
        if self.slicing is not None:
            choice("slicing", self.slicing, ("hyperboloidal", "v-t-u"))
        if (self.slicing == "v-t-u") != (self.slicing_radii is not None):
            raise InvalidInput('slicing_radii must be given with slicing="v-t-u", and only with it')
