"""From a source and its inputs to its modes, and on to the solution. See docs/pipeline.md."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

from teuksep._background import Kerr
from teuksep._callables import Callables
from teuksep._errors import InvalidInput, warn_unused
from teuksep._explained import explained
from teuksep._inputs import Inputs, require_inputs_for
from teuksep._modes import Modes
from teuksep._numbers import Numbers, Precision, Result, library, require_one_precision
from teuksep._options import Options, completed
from teuksep._progress import Progress, reporter
from teuksep._solution import RetardedSolution
from teuksep.ghp import Expression
from teuksep.ghp._expressions import graph_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


def native_problem(source: Expression, kerr: Kerr, inputs: Inputs) -> tuple[Any, Any, Any]:
    require_inputs_for(kerr, inputs)
    return graph_of(source), kerr._native, inputs._native


@explained
class Plan:
    """All the work of `decompose_source` that does not depend on r. Threads can share a plan.

    A plan is for speed, so it estimates errors only with estimate_error=True.

    Args:
        source: an expression that is polynomial in its fields.
        kerr: the black hole, which sets the precision.
        inputs: they give the frame, the frequencies and the range of l. Their values are not read.
        options: the keywords of `Options`, such as l_max.

    Example:
        >>> f, inputs, values = ghp.Field("f"), ts.Inputs(), np.array([1.0])
        >>> inputs.add(f, values, l=0, m=0)
        >>> plan = ts.Plan(ghp.kerr_r * f, ts.Kerr(1, 0.9), inputs)
        >>> values[0] = 5  # the inputs view this array
        >>> print(plan.run(inputs, [3]).at(0, 0).real)
        [15.]
    """

    def __init__(self, source: Expression, kerr: Kerr, inputs: Inputs, **options: Unpack[Options]) -> None:
        problem = native_problem(source, kerr, inputs)
        given = completed(options)
        self._callables, self._chart_callables = Callables(inputs._callables), list(inputs._chart_callables)
        given |= {
            name: self._callables.lend(given[name]) for name in ("only", "only_labels") if given[name] is not None
        }
        self._native = kerr._library.plan(*problem, given)
        self.kerr = kerr

    def run(self, inputs: Inputs, radii: Numbers, *, progress: Progress = True) -> Modes:
        """The result at these radii. The inputs may be new ones, with any of the modes that were planned."""
        require_one_precision(plan=self.kerr, inputs=inputs)
        with reporter(progress, "radii") as report:
            return Modes(
                self._native.run(inputs._native, radii, report),
                self.kerr,
                self._chart_callables + inputs._chart_callables,
            )

    @property
    def sigma_power(self) -> int:
        """The least i for which Sigma^i times the source is a polynomial in cos(theta), or the i of `Fourier`."""
        return int(self._native.sigma_power())

    def truncation(self, r: Numbers) -> int:
        """How far in l the division by zeta reaches at a radius. On the Fourier route this is the order."""
        return int(self._native.truncation(r))

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Plan cannot be pickled: send its source and inputs, and make it in each process")

    def __copy__(self) -> Plan:
        return self


@explained
def decompose_source(
    source: Expression,
    kerr: Kerr,
    inputs: Inputs,
    radii: Numbers,
    *,
    progress: Progress = True,
    **options: Unpack[Options],
) -> Modes:
    """The radial functions f_lm of a source, with their estimated errors, in the frame of the inputs.

    To run on several sets of radii or inputs, keep a `Plan`. estimate_error=False saves the time of the estimate.

    Args:
        source: an expression that is polynomial in its fields.
        kerr: the black hole, which sets the precision.
        inputs: the modes of those fields.
        radii: values of r, in any order.
        progress: True shows a bar and False none. A function of (done, total) replaces it, and cancels with False.
        options: the keywords of `Options`, such as l_max.

    Example:
        >>> f, inputs = ghp.Field("f"), ts.Inputs()
        >>> inputs.add(f, lambda r: r**2, l=0, m=0)
        >>> modes = ts.decompose_source(ghp.wave_operator(f), ts.Kerr(1, 0), inputs, [4, 8])
        >>> print(modes.at(l=0, m=0).real)  # 6 - 8 M / r
        [4. 5.]
    """
    options.setdefault("estimate_error", True)
    return Plan(source, kerr, inputs, **options).run(inputs, radii, progress=progress)


@explained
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
    """The first correction to a linear source from the drift of its modes. See docs/howto/slow_time.md.

    Args:
        source: an expression that is linear in its fields.
        kerr: the black hole, which sets the precision.
        inputs: the amplitudes, and with time_derivative=1 their rates.
        omega_rate: a function of (m, k, n, omega) that returns d omega / dt.
        radii: values of r.
        progress: True shows a bar and False none. A function of (done, total) replaces it, and cancels with False.
        options: the keywords of `Options`, such as l_max.

    Example:
        >>> f, inputs = ghp.Field("f"), ts.Inputs()
        >>> inputs.add(f, lambda r: 1, l=0, m=0, omega=0.5)
        >>> second = ghp.d_u(ghp.d_u(f))  # of exp(-i phase), this has the term -i d omega / dt
        >>> modes = ts.slow_time_correction(second, ts.Kerr(1, 0), inputs, lambda *label: 0.25, [4])
        >>> print(modes.at(0, 0, 0.5).imag)
        [-0.25]
    """
    problem, given = native_problem(source, kerr, inputs), completed(options, estimate_error=True)
    with reporter(progress, "radii") as report:
        correction = kerr._library.slow_time_correction(*problem, omega_rate, radii, given, report)
    return Modes(correction, kerr, inputs._chart_callables)


@explained
def slow_time_inputs(kerr: Kerr, inputs: Inputs, omega_rate: Callable[[int, int, int, Result], Numbers]) -> Inputs:
    """The inputs on which a linear source gives its `slow_time_correction`, for a `Plan`."""
    require_one_precision(kerr=kerr, inputs=inputs)
    other = copy.copy(inputs)
    other._native = kerr._library.slow_time_inputs(kerr._native, inputs._native, omega_rate)
    return other._made_by(slow_time_inputs, kerr, copy.copy(inputs), omega_rate)


class Differentiated(NamedTuple):
    """What `differentiate` returns.

    Attributes:
        values: the derivative at each radius.
        errors: an estimate of its absolute error.
    """

    values: Result
    errors: Result


@explained
def differentiate(
    radii: Numbers,
    samples: Numbers,
    k: int = 1,
    *,
    order: int = 8,
    chebyshev: bool = False,
    precision: Precision = "double",
) -> Differentiated:
    """The k-th derivative of samples at every radius, as a run computes it after `Inputs.allow_differences`."""
    return Differentiated(*library(precision).differentiate(radii, samples, k, order, bool(chebyshev)))


@dataclass(frozen=True)
class Join:
    """A radius at which a source is not smooth.

    Attributes:
        r: the radius.
        jump: for a delta function there, a function of (l, m, omega) that returns the jumps of R and of dR/dr.
    """

    r: Numbers
    jump: Callable[[int, int, Result], Numbers] | None = None


@explained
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
        source: a master source as an expression. Or its `Modes` alone, on any chart. Past an end of their radii that is
            no join they are continued, or else taken as zero, and the error includes that.
        kerr: for an expression, the black hole.
        inputs: for an expression, its fields as functions or as our modes.
        joins: the radii where the source is not smooth, and the edges of any narrow feature.
        points: Chebyshev points in each piece of the solution.
        order: that at which `Modes` are interpolated.
        chebyshev: whether their radii are Chebyshev grids.
        progress: True shows a bar and False none. A function of (done, total) replaces it, and cancels with False.
        options: see `Options`. `tolerance` is the relative error of the solution that is enough.

    Example:
        >>> density, inputs = ghp.Field("density"), ts.Inputs("boyer_lindquist")
        >>> inputs.add(density, lambda r: 1 / r**2 if 5 < r < 6 else 0, l=0, m=0)
        >>> solution = ts.solve_teukolsky(ghp.master_source(0, density), ts.Kerr(1, 0), inputs, joins=[5, 6], l_max=0)
        >>> print(f"{solution.amplitudes(0, 0).infinity.real / (4 * np.pi):.9f}")  # Gauss's law
        1.000000000
    """
    joins = list(joins)
    keywords = {"joins": joins, "points": points, "order": order, "chebyshev": chebyshev, "progress": False, **options}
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
            return RetardedSolution(solved, source.kerr)._made_by(solve_teukolsky, source, **keywords)
        if isinstance(source, Modes) or kerr is None or inputs is None:
            raise InvalidInput("an expression must come with kerr and inputs, and Modes with neither")
        problem = native_problem(source, kerr, inputs)
        solution = RetardedSolution(kerr._library.solve(*problem, edges, given, report), kerr)
    return solution._made_by(solve_teukolsky, source, kerr, copy.copy(inputs), **keywords)
