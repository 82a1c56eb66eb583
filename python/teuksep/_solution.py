"""The retarded solution of the sourced equation, and its amplitudes and fluxes. See docs/sourced.md."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from teuksep._background import AnyFrame, Kerr, frame_numbers
from teuksep._errors import InvalidInput
from teuksep._modes import Modes
from teuksep._numbers import Numbers, Result
from teuksep._radial import RadialMode


@dataclass(frozen=True)
class Amplitudes:
    """A mode is `infinity` R_up far away and `horizon` R_in at the horizon. The errors are absolute."""

    infinity: Result
    horizon: Result
    infinity_error: float
    horizon_error: float


@dataclass(frozen=True)
class Flux:
    """What leaves through one boundary in a unit of time. The errors are absolute.

    `carter` is known only for a particle on a geodesic or in the equatorial plane, and is otherwise NaN.
    """

    energy: Result
    angular_momentum: Result
    energy_error: float
    carter: Result = field(compare=False)
    angular_momentum_error: float = 0.0
    carter_error: float = 0.0


@dataclass(frozen=True)
class Fluxes:
    """The fluxes through both boundaries."""

    infinity: Flux
    horizon: Flux


def fluxes_of(numbers: Any) -> Fluxes:
    return Fluxes(Flux(*numbers[0]), Flux(*numbers[1]))


class RetardedSolution:
    """What `solve_teukolsky` returns. Its modes are named as those of `Modes.at` are."""

    def __init__(self, native: Any, kerr: Kerr) -> None:
        self._native = native
        self.kerr = kerr

    @property
    def relative_error(self) -> float:
        """The worst error at any radius, against the largest l of the same (m, omega)."""
        return float(self._native.relative_error())

    def at(self, radii: Numbers, frame: AnyFrame | None = None) -> Modes:
        """All modes with their errors, in the frame of the source or another. This can be saved and pickled."""
        return Modes(self._native.at(radii, None if frame is None else frame_numbers(frame)), self.kerr)

    def mode(self, l: int, m: int, omega: Numbers | None = None, *, k: int = 0, n: int = 0) -> RadialMode:
        """One mode, at any radius and in any frame."""
        return RadialMode(self._native.mode(l, *self._named(m, omega, k, n)), self.kerr)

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
