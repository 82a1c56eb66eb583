"""The black hole, and the coordinates that modes are given in. See docs/conventions.md."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from teuksep._errors import choice
from teuksep._explained import explained
from teuksep._numbers import Numbers, Precision, Result, library
from teuksep._older_names import older_keywords

Coordinates: TypeAlias = Literal["outgoing", "boyer_lindquist", "ingoing"]
Tetrad: TypeAlias = Literal["kinnersley", "hartle_hawking"]
Domain: TypeAlias = Literal["frequency", "time"]
Basis: TypeAlias = Literal["spherical", "spheroidal"]


@explained
class Kerr:
    """A black hole with M > 0 and abs(a) <= M. All that is computed from it has its precision.

    Args:
        mass: M.
        a: the angular momentum over the mass.
        precision: "double", or "dd" for 32 digits. Give a as text then, since the float 0.9 is already rounded.

    Example:
        >>> print(ts.Kerr(1, "0.8", precision="dd").outer_horizon.hi)
        1.6
    """

    @older_keywords(spin="a", real="precision")
    def __init__(self, mass: Numbers, a: Numbers, precision: Precision = "double") -> None:
        self._library = library(precision)
        self._native = self._library.Kerr(mass, a)
        self._precision = precision

    @property
    def precision(self) -> Precision:
        """Either "double" or "dd"."""
        return self._precision

    @property
    def mass(self) -> Result:
        """M."""
        return self._native.numbers()[0]

    @property
    def a(self) -> Result:
        """The angular momentum over the mass."""
        return self._native.numbers()[1]

    real, spin = precision, a  # their older names

    @property
    def outer_horizon(self) -> Result:
        """The radius r+ of the event horizon."""
        return self._native.numbers()[2]

    @property
    def inner_horizon(self) -> Result:
        """The radius r- of the inner horizon."""
        return self._native.numbers()[3]

    def delta(self, r: Any) -> Result:
        """r^2 - 2 M r + a^2, at numbers or at the series that a function of r gets. It is exactly zero on a horizon."""
        r = np.asarray(r) if isinstance(r, list | tuple) else r
        return (r - self.outer_horizon) * (r - self.inner_horizon)

    def __reduce__(self) -> tuple[Any, ...]:
        return Kerr, (self.mass, self.a, self.precision)

    def __repr__(self) -> str:
        return f"Kerr(mass={self.mass}, a={self.a}, precision={self.precision!r})"


class Lattice(NamedTuple):
    """The frequencies of a bound orbit. A mode has omega = m phi + k theta + n r, and an absent motion may have any.

    Attributes:
        phi: Omega_phi.
        theta: Omega_theta.
        r: Omega_r.
    """

    phi: Result = 0.0
    theta: Result = 0.0
    r: Result = 0.0


@dataclass(frozen=True)
class Frame:
    """The coordinates and tetrad of a mode f(r) exp(-i omega time + i m azimuth).

    Wherever a frame is wanted, the name of its coordinates serves for one with the Kinnersley tetrad.

    Attributes:
        coordinates: "outgoing", "boyer_lindquist" or "ingoing". They set the time and the azimuth.
        tetrad: "kinnersley" or "hartle_hawking".
        domain: "frequency", or "time", where omega is zero and time derivatives are inputs of their own.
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
