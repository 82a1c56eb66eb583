"""First-order shifts d omega / d epsilon of quasinormal frequencies. See docs/shifts.md."""

from __future__ import annotations

import copy
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, get_args

from teuksep._background import Coordinates, Kerr
from teuksep._errors import InvalidInput, choice, require_class, warn_unused
from teuksep._explained import explained
from teuksep._inputs import Inputs, require_inputs_for
from teuksep._kernels import checked_threads
from teuksep._numbers import Result
from teuksep._progress import Progress, reporter
from teuksep._radial import Estimate, QuasinormalMode
from teuksep.ghp import Expression, Field, Tensor
from teuksep.ghp._expressions import field_graph, graph_of
from teuksep.ghp._tensors import components, tensor


class Branch(NamedTuple):
    """The shift of the mode even_share k_even + odd_share k_odd.

    Attributes:
        value: d omega / d epsilon.
        error: absolute.
        even_share: the coefficient of the even mode.
        odd_share: that of the odd mode.
    """

    value: Result
    error: float
    even_share: Result
    odd_share: Result


class BranchShifts(NamedTuple):
    """The shifts of the two modes that share one frequency in Kerr.

    Attributes:
        even: the `Branch` with the larger share of the even mode.
        odd: the other.
        matrix: the two are its eigenvectors.
    """

    even: Branch
    odd: Branch
    matrix: Result


@dataclass(frozen=True)
class BackgroundChange:
    """The real, stationary and axisymmetric metric g + epsilon h, which solves G + epsilon E = 0.

    Attributes:
        h: the change of the metric, in any gauge.
        inputs: of the fields, constants and radial functions in h and E.
        equation: E as a generic formula, such as `ghp.field_equation` gives. None is general relativity.
        residual: of dG[h] + E, relative to E, if `stationary_background` has solved for h.
    """

    h: Tensor
    inputs: Inputs | None = None
    equation: Tensor | None = None
    residual: float = 0.0


def _own_inputs(kerr: Kerr, inputs: Inputs | None) -> Inputs:
    if inputs is None:
        require_class("kerr", kerr, Kerr)
        return Inputs(precision=kerr.precision)
    require_inputs_for(kerr, inputs)
    return copy.copy(inputs)


@explained
def frequency_shift(
    mode: QuasinormalMode,
    source: Expression | None = None,
    field: Field | None = None,
    inputs: Inputs | None = None,
    *,
    potential: Callable[[Any], Any] | None = None,
    tolerance: float | None = None,
    threads: int = 0,
    progress: Progress = True,
) -> Estimate:
    """d omega / d epsilon of (R_s + epsilon V) R = 0, or of (R_s + Theta_s) Psi = epsilon source.

    Args:
        mode: the mode in Kerr.
        source: an expression that is linear in `field`.
        field: it stands for the master variable Psi.
        inputs: all else that the source holds. It must be stationary and axisymmetric, and not given as arrays.
        potential: V, in place of those three: a function of a complex r. It must be analytic for Re r > 0.9 M, but for
            a pole at r+, and may grow as a power.
        tolerance: relative, 1e-9 unless given. A result in double that misses it is repeated in 32 digits.
        threads: their number. 0 leaves it to OpenMP.
        progress: True shows a bar and False none. A function of (done, total) replaces it, and cancels with False.

    Example:
        >>> mode, psi = ts.QuasinormalMode(ts.Kerr(1, 0), s=0, l=1, m=1), ghp.Field("Psi")
        >>> by_source = ts.frequency_shift(mode, ghp.kerr_sigma * psi, psi)  # a mass, with epsilon = mu^2
        >>> by_potential = ts.frequency_shift(mode, potential=lambda r: -(r**2))
        >>> abs(by_source.value - by_potential.value) < 1e-9
        True
    """
    require_class("mode", mode, QuasinormalMode)
    given = {"tolerance": tolerance, "threads": checked_threads(threads)}
    library = mode.kerr._library
    if potential is not None and source is None and field is None and inputs is None:
        if not callable(potential):
            raise TypeError(f"the potential must be a function of r, not a {type(potential).__name__}")
        warn_unused("with a potential", threads=threads not in (0, 1), progress=callable(progress))
        return Estimate(*library.potential_shift(mode._native, potential, given))
    if potential is not None or source is None or field is None:
        raise InvalidInput("frequency_shift needs either potential=, or a source and its field with their inputs")
    own = _own_inputs(mode.kerr, inputs)
    with reporter(progress, "steps") as report:
        shift = library.source_shift(mode._native, graph_of(source), field_graph(field), own._native, given, report)
    return Estimate(*shift)


@explained
def branch_shifts(
    mode: QuasinormalMode,
    change: BackgroundChange,
    *,
    tolerance: float | None = None,
    threads: int = 0,
    progress: Progress = True,
) -> BranchShifts:
    """Both shifts of gravity with a changed equation, or of a Maxwell or scalar field on the changed metric.

    A scalar has one mode, whose shift is in both branches.

    Args:
        mode: the mode in Kerr. Its spin weight says which field is meant.
        change: what `stationary_background`, `mass_change` or `spin_change` returns, or your own.
        tolerance: as in `frequency_shift`.
        threads: their number. 0 leaves it to OpenMP.
        progress: True shows a bar and False none. A function of (done, total) replaces it, and cancels with False.

    Example:
        >>> mode = ts.QuasinormalMode(kerr := ts.Kerr(1, 0.7), s=-2, l=2, m=2)
        >>> print(f"{ts.branch_shifts(mode, ts.spin_change(kerr)).even.value:.6f}")  # d omega / da
        0.444899+0.037943j
    """
    require_class("mode", mode, QuasinormalMode)
    require_class("change", change, BackgroundChange)
    own = _own_inputs(mode.kerr, change.inputs)
    problem = mode._native, components(change.h), own._native, components(change.equation or Tensor(2))
    given = {"tolerance": tolerance, "threads": checked_threads(threads)}
    with reporter(progress, "steps") as report:
        even, odd, matrix = mode.kerr._library.branch_shifts(*problem, given, report)
    return BranchShifts(Branch(*even), Branch(*odd), matrix)


def _inputs_of(call: Callable[..., Any], *arguments: Any, **keywords: Any) -> Inputs:
    """Pickles name this function, so its name and arguments stay."""
    inputs: Inputs = call(*arguments, **keywords).inputs
    return inputs


def _kerr_change(kerr: Kerr, of_spin: bool, coordinates: Coordinates) -> BackgroundChange:
    inputs = _own_inputs(kerr, None)
    number = choice("coordinates", coordinates, get_args(Coordinates))
    h, _ = kerr._library.kerr_change(kerr._native, of_spin, number, inputs._native)
    return BackgroundChange(
        tensor(h), inputs._made_by(_inputs_of, spin_change if of_spin else mass_change, kerr, coordinates)
    )


@explained
def mass_change(kerr: Kerr, coordinates: Coordinates = "ingoing") -> BackgroundChange:
    """dg/dM at fixed a, and at fixed coordinates of this kind."""
    return _kerr_change(kerr, False, coordinates)


@explained
def spin_change(kerr: Kerr, coordinates: Coordinates = "ingoing") -> BackgroundChange:
    """dg/da at fixed M, and at fixed coordinates of this kind."""
    return _kerr_change(kerr, True, coordinates)


@explained
def stationary_background(
    kerr: Kerr,
    equation: Tensor,
    inputs: Inputs | None = None,
    *,
    tolerance: float | None = None,
    progress: Progress = True,
) -> BackgroundChange:
    """The black hole of G + epsilon E = 0 with the M and J of this one.

    Args:
        kerr: the black hole at epsilon = 0, with abs(a) <= 0.99 M.
        equation: E as a generic formula, such as `ghp.field_equation` gives.
        inputs: its constants and fields.
        tolerance: the relative residual to refine to, 1e-12 unless given.
        progress: True shows a bar and False none. A function of (done, total) replaces it, and cancels with False.

    Example:
        >>> c = ghp.generic_weyl()
        >>> equation = ghp.field_equation((c("abcd") * c("cdef") * c("efab")).scalar())
        >>> ts.stationary_background(ts.Kerr(1, 0), equation).residual < 1e-12
        True
    """
    own = _own_inputs(kerr, inputs)
    given = {"tolerance": tolerance, "threads": 0}
    with reporter(progress, "unknowns") as report:
        h, residual = kerr._library.stationary_background(
            kerr._native, components(equation), own._native, given, report
        )
    own._made_by(
        _inputs_of, stationary_background, kerr, equation, copy.copy(inputs), tolerance=tolerance, progress=False
    )
    return BackgroundChange(tensor(h), own, equation, residual)
