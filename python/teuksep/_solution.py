"""The retarded solution of the sourced equation, and its amplitudes and fluxes. See docs/sourced.md."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from teuksep._background import AnyFrame, Kerr, frame_numbers
from teuksep._errors import InvalidInput
from teuksep._explained import explained
from teuksep._modes import Modes
from teuksep._numbers import Numbers, Result
from teuksep._radial import RadialMode
from teuksep._recipes import Rebuilt


@dataclass(frozen=True)
class Amplitudes:
    """The waves of one mode, in Boyer-Lindquist coordinates.

    Attributes:
        infinity: far away the mode is this times R_up.
        horizon: at the horizon it is this times R_in.
        infinity_error: absolute.
        horizon_error: absolute.
    """

    infinity: Result
    horizon: Result
    infinity_error: float
    horizon_error: float


@dataclass(frozen=True)
class Flux:
    """What leaves through one boundary in a unit of time.

    Attributes:
        energy: the flux of E.
        angular_momentum: that of L about the axis.
        energy_error: absolute.
        carter: that of Q. It is known only for a particle on a geodesic or in the equatorial plane, and is otherwise
            NaN.
        angular_momentum_error: absolute.
        carter_error: absolute.
    """

    energy: Result
    angular_momentum: Result
    energy_error: float
    carter: Result = field(compare=False)
    angular_momentum_error: float = 0.0
    carter_error: float = 0.0


@dataclass(frozen=True)
class Fluxes:
    """The fluxes through both boundaries.

    Attributes:
        infinity: the `Flux` to infinity.
        horizon: that into the black hole.
    """

    infinity: Flux
    horizon: Flux


def fluxes_of(numbers: Any) -> Fluxes:
    return Fluxes(Flux(*numbers[0]), Flux(*numbers[1]))


@explained
class RetardedSolution(Rebuilt):
    """What `solve_teukolsky` returns. Its modes are named as those of `Modes.at` are.

    A pickle holds the arguments of that call, so it is solved again where it is loaded. `at` gives plain numbers.

    Attributes:
        kerr: the black hole.
    """

    def __init__(self, native: Any, kerr: Kerr) -> None:
        self._native = native
        self.kerr = kerr

    @property
    def relative_error(self) -> float:
        """The worst error at any radius, against the largest l of the same (m, omega)."""
        return float(self._native.relative_error())

    @property
    def spin_weight(self) -> int:
        """That of its harmonics."""
        return self._rows.spin_weight

    @property
    def l_max(self) -> int:
        """The last l."""
        return self._rows.l_max

    @property
    def m(self) -> NDArray[np.int_]:
        """The m of each (m, omega) that it has."""
        return self._rows.m

    @property
    def omega(self) -> Result:
        """The omega of each (m, omega) that it has."""
        return self._rows.omega

    def at(self, radii: Numbers, frame: AnyFrame | None = None) -> Modes:
        """All modes with their errors, in the frame of the source or another. This can be saved and pickled."""
        return Modes(self._native.at(radii, None if frame is None else frame_numbers(frame)), self.kerr)

    def mode(self, l: int, m: int, omega: Numbers | None = None, *, k: int = 0, n: int = 0) -> RadialMode:
        """One mode, at any radius and in any frame."""
        mode = RadialMode(self._native.mode(l, *self._named(m, omega, k, n)), self.kerr)
        return mode._made_by(self.mode, l, m, omega, k=k, n=n)

    def amplitudes(self, l: int, m: int, omega: Numbers | None = None, *, k: int = 0, n: int = 0) -> Amplitudes:
        """The waves of one mode at infinity and at the horizon."""
        return Amplitudes(*self._native.amplitudes(l, *self._named(m, omega, k, n)))

    def fluxes(
        self, l: int | None = None, m: int | None = None, omega: Numbers | None = None, *, k: int = 0, n: int = 0
    ) -> Fluxes:
        """Those of one mode, without (-m, -omega). With no arguments, the sum over all that the solution has.

        The errors of the sum include the l and m above l_max, of which it warns if they matter.
        """
        if l is None and m is None and omega is None and k == n == 0:
            return fluxes_of(self._native.total_fluxes())
        if l is None or m is None:
            raise InvalidInput("the fluxes of one mode need both l and m")
        return fluxes_of(self._native.fluxes(l, *self._named(m, omega, k, n)))

    @cached_property
    def _rows(self) -> Modes:
        return self.at([])

    def _named(self, m: int, omega: Numbers | None, k: int, n: int) -> tuple[Any, ...]:
        rows, row = self._rows, self._rows.row(m, omega, k=k, n=n)
        label = None if rows.lattice is None else (int(rows.k[row]), int(rows.n[row]))
        return int(m), rows.omega[row], label
