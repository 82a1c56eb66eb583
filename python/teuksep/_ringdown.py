"""The quadratic mode that two quasinormal modes drive. See docs/ringdown.md."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

from teuksep._background import Kerr
from teuksep._errors import choice
from teuksep._explained import explained
from teuksep._kernels import checked_threads
from teuksep._numbers import Result
from teuksep._progress import Progress, reporter


class ParentMode(NamedTuple):
    """A quasinormal mode of the strain, with its image at (-m, -conj(omega)).

    Attributes:
        l: the label of the harmonic.
        m: its order.
        n: the overtone.
        mirror: whether Re(omega) < 0.
        parity: "even", "odd", or "equatorial" for the one that is symmetric about the equator.
    """

    l: int
    m: int
    n: int = 0
    mirror: bool = False
    parity: Literal["equatorial", "even", "odd"] = "equatorial"


@dataclass(frozen=True)
class QuadraticMode:
    """The child that two quasinormal modes drive.

    Attributes:
        m: the sum of those of the parents.
        omega: the same of their frequencies.
        ratio: its strain is `ratio` A1 A2, or `ratio` A^2 if its parents are one mode.
        error: absolute.
        spherical_ratio: the ratio with the amplitudes of spherical harmonics.
        spherical_error: absolute.
    """

    m: int
    omega: Result
    ratio: Result
    error: float
    spherical_ratio: Result
    spherical_error: float


@explained
def quadratic_mode(
    kerr: Kerr,
    first: ParentMode | tuple[int, int, int],
    second: ParentMode | tuple[int, int, int],
    l: int,
    *,
    l_max: int | None = None,
    tolerance: float | None = None,
    points: int | None = None,
    threads: int = 0,
    progress: Progress = True,
) -> QuadraticMode:
    """The amplitude of the child that two quasinormal modes drive. See docs/ringdown.md.

    Args:
        kerr: the black hole, which sets the precision.
        first: a parent, as (l, m, n) or a `ParentMode`.
        second: the other.
        l: the spheroidal harmonic of the child.
        l_max: the last spheroidal child in the spherical ratio, l + 6 unless given.
        tolerance: the relative error of the radial solution that is enough.
        points: Chebyshev points in each piece of that solution.
        threads: their number. 0 leaves it to OpenMP.
        progress: True shows a bar and False none. A function of (done, total) replaces it, and cancels with False.

    Example:
        >>> print(f"{abs(ts.quadratic_mode(ts.Kerr(1, 0.7), (2, 2, 0), (2, 2, 0), l=4).ratio):.6f}")
        0.139483
    """
    parents = [ParentMode(*x) for x in (first, second)]
    labels = [(*x[:3], bool(x.mirror), choice("parity", x.parity, ("equatorial", "even", "odd"))) for x in parents]
    given = {"l_max": l_max, "tolerance": tolerance, "points": points, "threads": checked_threads(threads)}
    with reporter(progress, "radii") as report:
        return QuadraticMode(*kerr._library.quadratic_mode(kerr._native, *labels, l, given, report))
