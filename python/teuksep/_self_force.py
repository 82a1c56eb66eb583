"""The field of a particle, its redshift and its self-force. See docs/self_force.md."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from teuksep._background import AnyFrame
from teuksep._errors import InvalidInput, choice
from teuksep._explained import explained
from teuksep._input_files import write_inputs
from teuksep._inputs import Inputs
from teuksep._kernels import checked_threads
from teuksep._numbers import DoubleDouble, Numbers, Result
from teuksep._orbits import Geodesic
from teuksep._progress import Progress, reporter
from teuksep._recipes import Rebuilt
from teuksep.ghp import Field, SymmetricField

Gauge: TypeAlias = Literal["lorenz", "ingoing", "outgoing"]
"""The last two are the radiation gauges."""
StaticSolution: TypeAlias = Literal["flat", "fixed_hole", "barack_sago"]
"""The part m = 0 in the Lorenz gauge. The first falls off and changes the hole, and the others keep the hole."""


def _options(
    orbit: Geodesic, gauge: Gauge, static_solution: StaticSolution, tolerance: float | None, threads: int
) -> tuple[Any, ...]:
    if not isinstance(orbit, Geodesic):
        raise TypeError(f"the orbit must be a Geodesic, not a {type(orbit).__name__}")
    return (
        choice("gauge", gauge, get_args(Gauge)),
        choice("static_solution", static_solution, get_args(StaticSolution)),
        None if tolerance is None else float(tolerance),
        float(checked_threads(threads)),
    )


@explained
class ParticleField(Rebuilt):
    """The retarded field of a particle. It goes to `Inputs.add_particle_field`.

    A pickle holds these arguments, so the field is computed again where it is loaded.

    Args:
        orbit: any bound one.
        s: 2 for the h of a unit mass, or 0 for a unit scalar charge.
        l_max: the last l and abs(m). A run counts what lies above in its error.
        gauge: of a mass: "lorenz", which needs a circular equatorial orbit, or the radiation gauges "ingoing" and
            "outgoing".
        static_solution: the part m = 0 in the Lorenz gauge. "flat" falls off and changes the hole, while "fixed_hole"
            and "barack_sago" keep the hole.
        tolerance: relative. By default the Lorenz gauge is good to rounding, and k and n are chosen to 1e-6.
        threads: their number. 0 leaves it to OpenMP.
        progress: True shows a bar and False none. A function of (done, total) replaces it, and cancels with False.

    Attributes:
        error: of its modes at the orbit, against the largest.
        mass_change: what it adds to M inside the orbit.
        angular_momentum_change: the same for J.

    Example:
        >>> orbit = ts.Geodesic.circular(ts.Kerr(1, 0), 8)
        >>> field = ts.ParticleField(orbit, s=2, l_max=4)
        >>> print(f"{field.mass_change / (orbit.frequencies.phi * orbit.angular_momentum):.9f}")
        -1.000000000
    """

    def __init__(
        self,
        orbit: Geodesic,
        s: int,
        l_max: int = 10,
        gauge: Gauge = "lorenz",
        *,
        static_solution: StaticSolution = "flat",
        tolerance: float | None = None,
        threads: int = 0,
        progress: Progress = True,
    ) -> None:
        options = _options(orbit, gauge, static_solution, tolerance, threads)
        with reporter(progress, "modes") as report:
            self._native = orbit.kerr._library.particle_field(orbit._native, s, l_max, options, report)
        self.orbit, self.s, self.l_max, self.gauge = orbit, int(s), int(l_max), gauge
        self.error, self.mass_change, self.angular_momentum_change = self._native.numbers()
        choices = {"static_solution": static_solution, "tolerance": tolerance, "progress": False}
        self._made_by(ParticleField, orbit, s, l_max, gauge, **choices)

    def save(
        self,
        path: str | os.PathLike[str],
        radii: Numbers,
        *,
        derivatives: int = 4,
        frame: AnyFrame = "outgoing",
        progress: Progress = True,
    ) -> None:
        """Writes its modes at these radii as the HDF5 inputs h_ll to h_mbmb, which `separate` reads, or as phi."""
        kerr = self.orbit.kerr
        radii = DoubleDouble(radii) if kerr.precision == "dd" else np.asarray(radii, dtype=float)
        if np.ndim(radii) != 1 or len(radii) == 0:
            raise InvalidInput(f"the radii must be a list of one or more, but have the shape {np.shape(radii)}")
        inputs = Inputs(frame, kerr.precision)
        fields: Field | SymmetricField = Field("phi") if self.s == 0 else SymmetricField("h")
        inputs.add_particle_field(fields, self)
        inputs.set_accuracy(self.error)
        write_inputs(path, kerr, inputs, radii, derivatives=derivatives, progress=progress)

    def __repr__(self) -> str:
        return f"ParticleField({self.orbit!r}, s={self.s}, l_max={self.l_max}, gauge={self.gauge!r})"


@dataclass(frozen=True)
class Redshift:
    """What `redshift` returns.

    Attributes:
        value: z1 in dtau/dt = z0 + mass z1.
        error: absolute.
        l_max: the last l of the sum.
        modes: how many it took.
    """

    value: Result
    error: float
    l_max: int
    modes: int


@explained
def redshift(
    orbit: Geodesic,
    *,
    gauge: Gauge = "outgoing",
    tolerance: float | None = None,
    threads: int = 0,
    progress: Progress = True,
) -> Redshift:
    """The first-order change of the mean dtau/dt of a unit mass on any bound orbit, at fixed frequencies.

    The time is that of a distant observer, and the hole keeps its M and J.

    Args:
        orbit: any bound one.
        gauge: all give one value. The Lorenz gauge needs a circular equatorial orbit, and is slower.
        tolerance: relative. By default it is 1e-13 on such an orbit, 1e-9 in the Lorenz gauge, and otherwise 1e-7, as
            far as the precision allows. To miss one that is given is an AccuracyWarning.
        threads: their number. 0 leaves it to OpenMP.
        progress: True shows a bar and False none. A function of (done, total) replaces it, and cancels with False.

    Example:
        >>> print(f"{ts.redshift(ts.Geodesic.circular(ts.Kerr(1, 0.9), 6), tolerance=1e-7).value:.6f}")
        0.112341
    """
    options = _options(orbit, gauge, "flat", tolerance, threads)
    with reporter(progress, "l") as report:
        return Redshift(*orbit.kerr._library.redshift(orbit._native, options, report))


@dataclass(frozen=True)
class SelfForce:
    """What `self_force` returns.

    Attributes:
        t: F_t, with the index down.
        r: F_r.
        error: absolute, of either.
        t_error: that of F_t alone.
        l_max: the last l of the sum.
    """

    t: Result
    r: Result
    error: float
    t_error: float
    l_max: int


@explained
def self_force(
    orbit: Geodesic,
    s: int,
    *,
    static_solution: StaticSolution = "flat",
    tolerance: float | None = None,
    threads: int = 0,
    progress: Progress = True,
) -> SelfForce:
    """The force of a particle's own field on it.

    Args:
        orbit: a circular equatorial one.
        s: 2 for a unit mass in the Lorenz gauge, or 0 for a unit scalar charge.
        static_solution: as in `ParticleField`. F_r of a mass depends on it.
        tolerance: against abs(F_t) + abs(F_r). By default it is 1e-9 for a mass, and 1e-12 for a charge. To miss one
            that is given is an AccuracyWarning.
        threads: their number. 0 leaves it to OpenMP.
        progress: True shows a bar and False none. A function of (done, total) replaces it, and cancels with False.

    Example:
        >>> print(f"{ts.self_force(ts.Geodesic.circular(ts.Kerr(1, 0.9), 6), s=0, tolerance=1e-6).r:.4e}")
        -1.6455e-04
    """
    options = _options(orbit, "lorenz", static_solution, tolerance, threads)
    with reporter(progress, "modes") as report:
        return SelfForce(*orbit.kerr._library.self_force(orbit._native, s, options, report))
