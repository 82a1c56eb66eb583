"""The field of a particle, its redshift and its self-force. See docs/self_force.md."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from teuksep import _files
from teuksep._background import AnyFrame
from teuksep._errors import InvalidInput, choice
from teuksep._inputs import Inputs
from teuksep._numbers import DoubleDouble, Numbers, Result
from teuksep._orbits import Geodesic
from teuksep._progress import Progress, reporter
from teuksep.ghp import Field, SymmetricField
from teuksep.ghp._expressions import field_graph

Gauge: TypeAlias = Literal["lorenz", "ingoing", "outgoing"]
"""The last two are the radiation gauges."""
StaticSolution: TypeAlias = Literal["flat", "fixed_hole", "barack_sago"]
"""The part m = 0 in the Lorenz gauge. The first falls off and changes the hole, and the others keep the hole."""

_LABELS = ("l", "m", "k", "n", "rho_power", "rho_bar_power", "spheroidal")


def _options(
    orbit: Geodesic, gauge: Gauge, static_solution: StaticSolution, tolerance: float | None, threads: int
) -> tuple[Any, ...]:
    if not isinstance(orbit, Geodesic):
        raise TypeError(f"the orbit must be a Geodesic, not a {type(orbit).__name__}")
    return (
        choice("gauge", gauge, get_args(Gauge)),
        choice("static_solution", static_solution, get_args(StaticSolution)),
        None if tolerance is None else float(tolerance),
        float(threads),
    )


class ParticleField:
    """The retarded field of a unit mass (s = 2) or scalar charge (s = 0). It goes to `Inputs.add_particle_field`.

    Args:
        l_max: the last l and |m|. A run counts what lies above in its error.
        gauge: of a mass. The Lorenz gauge needs a circular equatorial orbit.
        tolerance: relative. By default the Lorenz gauge is good to rounding, and k and n are chosen to 1e-6.

    Attributes:
        error: of its modes at the orbit, against the largest.
        mass_change, angular_momentum_change: what it adds to M and J inside the orbit.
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
        header: dict[str, Any] = {"M": kerr.mass, "a": kerr.a, "radii": radii, **vars(inputs.frame)}
        has_lattice = self.orbit.e > 0 or abs(self.orbit.x) < 1
        if has_lattice:
            lattice = list(self.orbit.lattice)
            header["lattice"] = DoubleDouble(lattice) if kerr.precision == "dd" else np.array(lattice)

        def entries(field: Field, conjugate: Field) -> tuple[str, dict[str, Any]]:
            with reporter(progress, field.name) as report:
                labels, omega, values, unknown = kerr._library.sampled_field(
                    inputs._native, field_graph(field), radii, derivatives, report
                )
            columns = dict(zip(_LABELS, labels.T.astype(np.int64), strict=True))
            own = {name: x for name, x in columns.items() if has_lattice or name not in ("k", "n")}
            own |= {"omega": omega, "values": values, "conjugate": conjugate.name, "repeats_add": 1}
            own["relative_accuracy"] = max(unknown, self.error)
            return field.name, own | ({"equatorial": 1} if abs(self.orbit.x) == 1 else {})

        pairs = fields.conjugate_pairs() if isinstance(fields, SymmetricField) else [(fields, fields)]
        _files.write_inputs(path, header, (entries(*pair) for pair in pairs))

    def __repr__(self) -> str:
        return f"ParticleField({self.orbit!r}, s={self.s}, l_max={self.l_max}, gauge={self.gauge!r})"


@dataclass(frozen=True)
class Redshift:
    """z1 in dtau/dt = z0 + mass z1, and its absolute error. The sum ended at l_max, and took so many modes."""

    value: Result
    error: float
    l_max: int
    modes: int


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
        gauge: all give one value. The Lorenz gauge needs a circular equatorial orbit, and is slower.
        tolerance: relative. By default it is 1e-13 on such an orbit, 1e-9 in the Lorenz gauge, and otherwise 1e-7, as
            far as the precision allows. To miss one that is given is an AccuracyWarning.
    """
    options = _options(orbit, gauge, "flat", tolerance, threads)
    with reporter(progress, "l") as report:
        return Redshift(*orbit.kerr._library.redshift(orbit._native, options, report))


@dataclass(frozen=True)
class SelfForce:
    """F_t and F_r with the index down. `error` is absolute and covers both, and `t_error` is that of F_t alone."""

    t: Result
    r: Result
    error: float
    t_error: float
    l_max: int


def self_force(
    orbit: Geodesic,
    s: int,
    *,
    static_solution: StaticSolution = "flat",
    tolerance: float | None = None,
    threads: int = 0,
    progress: Progress = True,
) -> SelfForce:
    """The force on a unit mass in the Lorenz gauge (s = 2) or scalar charge (s = 0), on a circular equatorial orbit.

    Args:
        static_solution: F_r of a mass depends on it.
        tolerance: against |F_t| + |F_r|. By default it is 1e-9 for a mass, and 1e-12 for a charge. To miss one that is
            given is an AccuracyWarning.
    """
    options = _options(orbit, "lorenz", static_solution, tolerance, threads)
    with reporter(progress, "modes") as report:
        return SelfForce(*orbit.kerr._library.self_force(orbit._native, s, options, report))
