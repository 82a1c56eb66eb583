"""From a source and its inputs to its modes, and on to the solution. See docs/pipeline.md."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from teuksep._background import Kerr
from teuksep._callables import Callables
from teuksep._errors import InvalidInput, require_class, warn_unused
from teuksep._inputs import Inputs
from teuksep._modes import Modes
from teuksep._numbers import Numbers, Result, require_one_precision
from teuksep._options import Options, completed
from teuksep._progress import Progress, reporter
from teuksep._solution import RetardedSolution
from teuksep.ghp import Expression
from teuksep.ghp._expressions import graph_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _problem(source: Expression, kerr: Kerr, inputs: Inputs) -> tuple[Any, Any, Any]:
    require_class("kerr", kerr, Kerr)
    require_class("inputs", inputs, Inputs)
    require_one_precision(kerr=kerr, inputs=inputs)
    return graph_of(source), kerr._native, inputs._native


class Plan:
    """All the work of `decompose_source` that does not depend on r. Threads can share a plan.

    The inputs give the frame, the frequencies and the range of l; their values are not read. The keywords are those
    of `Options`. A plan is for speed, so it estimates errors only with estimate_error=True.
    """

    def __init__(self, source: Expression, kerr: Kerr, inputs: Inputs, **options: Unpack[Options]) -> None:
        problem = _problem(source, kerr, inputs)
        given = completed(options)
        self._callables = Callables(inputs._callables)
        given |= {
            name: self._callables.lend(given[name]) for name in ("only", "only_labels") if given[name] is not None
        }
        self._native = kerr._library.plan(*problem, given)
        self.kerr = kerr

    def run(self, inputs: Inputs, radii: Numbers, *, progress: Progress = True) -> Modes:
        """The result at these radii. The inputs may be new ones, with any of the modes that were planned."""
        require_one_precision(plan=self.kerr, inputs=inputs)
        with reporter(progress, "radii") as report:
            return Modes(self._native.run(inputs._native, radii, report), self.kerr)


def decompose_source(
    source: Expression,
    kerr: Kerr,
    inputs: Inputs,
    radii: Numbers,
    *,
    progress: Progress = True,
    **options: Unpack[Options],
) -> Modes:
    """The radial functions f_lm of a source that is polynomial in its fields, with their estimated errors.

    The keywords are those of `Options`; estimate_error=False saves the time of the estimate. To run on several sets of
    radii or inputs, keep a `Plan`.
    """
    options.setdefault("estimate_error", True)
    return Plan(source, kerr, inputs, **options).run(inputs, radii, progress=progress)


def slow_time_correction(
    source: Expression,
    kerr: Kerr,
    inputs: Inputs,
    omega_rate: Callable[[int, int, int, Result], Numbers],
    radii: Numbers,
    *,
    progress: Progress = True,
    **options: Unpack[Options],
) -> Modes:
    """The first correction to a linear source from the drift of its modes. See docs/slices.md.

    The inputs hold the amplitudes, and with time_derivative=1 their rates. `omega_rate(m, k, n, omega)` is d omega/dt.
    """
    problem, given = _problem(source, kerr, inputs), completed(options, estimate_error=True)
    with reporter(progress, "radii") as report:
        return Modes(kerr._library.slow_time_correction(*problem, omega_rate, radii, given, report), kerr)


@dataclass(frozen=True)
class Join:
    """A radius with a delta function in the source. `jump(l, m, omega)` returns the jumps of R and dR/dr there."""

    r: Numbers
    jump: Callable[[int, int, Result], Numbers] | None = None


def solve_teukolsky(
    source: Expression | Modes,
    kerr: Kerr | None = None,
    inputs: Inputs | None = None,
    *,
    joins: Iterable[Numbers | Join] = (),
    points: int | None = None,
    order: int = 8,
    chebyshev: bool = False,
    progress: Progress = True,
    **options: Unpack[Options],
) -> RetardedSolution:
    """The solution in which no wave comes in from the horizon or from infinity. See docs/sourced.md.

    Args:
        source: a master source, with `kerr` and with `inputs` that are functions of r or our modes. Or its `Modes`
            alone, on any chart, which are interpolated at `order` or on Chebyshev grids. Past an end of their radii
            that is no join they are continued, or else taken as zero, and the error includes that.
        joins: the radii where the source is not smooth, and the edges of any narrow feature.
        points: Chebyshev points in each piece of the solution.
        options: see `Options`. `tolerance` is the relative error of the solution that is enough.
    """
    edges = [(x.r, x.jump) if isinstance(x, Join) else (x, None) for x in joins]
    given = completed(options, points=points)
    warn_unused("on a solution, which always has an estimate", estimate_error=not options.get("estimate_error", True))
    if not isinstance(source, Modes):
        warn_unused("on an expression, which is not interpolated", order=order != 8, chebyshev=chebyshev)
    elif given["l_max"] != source.l_max:
        warn_unused("on a source that is separated already: give it to decompose_source", l_max="l_max" in options)
        given["l_max"] = source.l_max
    with reporter(progress, "radii") as report:
        if isinstance(source, Modes) and kerr is None and inputs is None:
            solved = source.kerr._library.solve_modes(source._native, order, bool(chebyshev), edges, given, report)
            return RetardedSolution(solved, source.kerr)
        if isinstance(source, Modes) or kerr is None or inputs is None:
            raise InvalidInput("an expression must come with kerr and inputs, and Modes with neither")
        problem = _problem(source, kerr, inputs)
        return RetardedSolution(kerr._library.solve(*problem, edges, given, report), kerr)
