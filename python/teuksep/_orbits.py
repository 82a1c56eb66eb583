"""Bound orbits, the waves of a particle on them, and its metric perturbation. See docs/particles.md."""

from __future__ import annotations

import copy
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from teuksep._background import Kerr, Lattice
from teuksep._errors import InvalidInput, choice
from teuksep._explained import explained
from teuksep._inputs import Inputs
from teuksep._kernels import checked_threads
from teuksep._numbers import Numbers, Result, require_one_precision
from teuksep._progress import Progress, reporter
from teuksep._radial import RadialMode
from teuksep._recipes import Rebuilt
from teuksep._solution import Amplitudes, Fluxes, fluxes_of
from teuksep.ghp import Expression, Field, SymmetricField, VectorField
from teuksep.ghp._expressions import graph_of


@dataclass(frozen=True)
class OrbitalFrequencies:
    """The rates of the three motions and of t, in the time t or in Mino time.

    Attributes:
        r: that of the radial motion.
        theta: that of the polar motion.
        phi: the mean rate of phi.
        t: the mean rate of t.
    """

    r: Result
    theta: Result
    phi: Result
    t: Result


@dataclass(frozen=True)
class Event:
    """Boyer-Lindquist coordinates, or components of a vector along them.

    Attributes:
        t: the time.
        r: the radius.
        theta: the polar angle.
        phi: the azimuth.
    """

    t: Result
    r: Result
    theta: Result
    phi: Result


@explained
def separatrix(kerr: Kerr, e: Numbers, x: Numbers) -> Result:
    """The p below which an orbit plunges. e and x are broadcast."""
    return kerr._library.separatrix(kerr._native, e, x)


@explained
class Geodesic:
    """A bound orbit, with r = p / (1 + e cos(chi)) and cos(theta)^2 <= 1 - x^2.

    Args:
        kerr: the black hole, which sets the precision.
        p: the semi-latus rectum.
        e: the eccentricity.
        x: the cosine of the inclination, with the sign of L.

    Attributes:
        periapsis: the least r.
        apoapsis: the largest r.
        energy: E of a unit mass.
        angular_momentum: its L about the axis.
        carter: its Carter constant Q.
        frequencies: the `OrbitalFrequencies` in the time t.
        mino_frequencies: those in Mino time.
        lattice: the frequencies as `Inputs.set_lattice` takes them.

    Example:
        >>> print(f"{ts.Geodesic(ts.Kerr(1, 0), p=10).frequencies.phi ** -2:.6f}")  # Kepler's law
        1000.000000
    """

    def __init__(self, kerr: Kerr, p: Numbers, e: Numbers = 0.0, x: Numbers = 1.0) -> None:
        self._adopt(kerr, kerr._library.Geodesic(kerr._native, p, e, x), False)

    @classmethod
    def circular(cls, kerr: Kerr, r: Numbers) -> Geodesic:
        """An equatorial circle with L > 0, anywhere outside the light ring. A negative a makes it retrograde.

        The radial frequency of an unstable one is zero.
        """
        orbit = object.__new__(cls)
        orbit._adopt(kerr, kerr._library.Geodesic.circular(kerr._native, r), True)
        return orbit

    def _adopt(self, kerr: Kerr, native: Any, is_from_radius: bool) -> None:
        self._native = native
        self._is_from_radius = is_from_radius
        self.kerr = kerr
        self.p, self.e, self.x, self.periapsis, self.apoapsis, *constants = self._native.numbers()
        self.energy, self.angular_momentum, self.carter = constants
        self.frequencies = OrbitalFrequencies(*self._native.frequencies())
        self.mino_frequencies = OrbitalFrequencies(*self._native.mino_frequencies())
        self.lattice = Lattice(phi=self.frequencies.phi, theta=self.frequencies.theta, r=self.frequencies.r)

    def __call__(self, mino_time: Numbers) -> Event:
        """The path. At zero, t = phi = 0, r is at periapsis and theta at its least."""
        return self._at(mino_time, False)

    def four_velocity(self, mino_time: Numbers = 0.0) -> Event:
        """u^t, u^r, u^theta and u^phi along the path."""
        return self._at(mino_time, True)

    def _at(self, mino_time: Numbers, is_velocity: bool) -> Event:
        events = self._native.at(mino_time, is_velocity)
        return Event(*(events[..., k][()] for k in range(4)))

    def __reduce__(self) -> tuple[Any, ...]:
        if self._is_from_radius:
            return Geodesic.circular, (self.kerr, self.p)
        return Geodesic, (self.kerr, self.p, self.e, self.x)

    def __repr__(self) -> str:
        if self._is_from_radius:
            return f"Geodesic.circular({self.kerr!r}, r={self.p})"
        return f"Geodesic({self.kerr!r}, p={self.p}, e={self.e}, x={self.x})"


@explained
class Worldline(Rebuilt):
    """A periodic path, from samples over one period that are evenly spaced in t or in any smooth parameter.

    The last sample repeats r and theta of the first. Its modes have k = 0.

    Attributes:
        kerr: the black hole.
        frequencies: its `OrbitalFrequencies`.
    """

    def __init__(self, kerr: Kerr, t: Numbers, r: Numbers, theta: Numbers, phi: Numbers) -> None:
        self._native = kerr._library.worldline(kerr._native, t, r, theta, phi)
        self.kerr = kerr
        self.frequencies = OrbitalFrequencies(*self._native.frequencies())
        self._made_by(Worldline, kerr, t, r, theta, phi)


@dataclass(frozen=True)
class ParticleMode:
    """One mode of a particle, or arrays of them.

    Attributes:
        omega: the frequency.
        lambda_: the separation constant.
        amplitudes: the master variable is `infinity` R_up outside the orbit, and `horizon` R_in inside.
        fluxes: those of this mode alone, without (-m, -k, -n).
    """

    omega: Result
    lambda_: Result
    amplitudes: Amplitudes
    fluxes: Fluxes


@dataclass(frozen=True)
class ParticleModes(ParticleMode):
    """All modes of a sum, as arrays by rising l, m, k and n. Each amplitude has the digits that the sum needed.

    Attributes:
        l: the label of the harmonic.
        m: its order.
        k: the multiple of Omega_theta in omega.
        n: that of Omega_r.
        total: the sum of the fluxes. Its errors include the modes that are left out.
    """

    l: NDArray[np.int64]
    m: NDArray[np.int64]
    k: NDArray[np.int64]
    n: NDArray[np.int64]
    total: Fluxes


def _parts_of_mode(numbers: Any) -> tuple[Result, Result, Amplitudes, Fluxes]:
    return numbers[0], numbers[1], Amplitudes(*numbers[2]), fluxes_of(numbers[3])


@explained
class Particle(Rebuilt):
    """A unit mass or charge on an orbit, and its waves.

    Args:
        orbit: a `Geodesic` or a `Worldline`.
        s: 2 or -2 for a mass, 1 or -1 for an electric charge, and 0 for a scalar charge.
        source: in place of s, any master source that is linear in `matter`.
        matter: the T_ab, the current or the density in that source.
        values: the constants and radial functions in that source.

    Attributes:
        spin_weight: that of its waves.

    Example:
        >>> particle = ts.Particle(ts.Geodesic(ts.Kerr(1, 0), p=10), s=-2)
        >>> print(f"{particle.fluxes().infinity.energy:.5e}")
        6.15037e-05
    """

    def __init__(
        self,
        orbit: Geodesic | Worldline,
        s: int | None = None,
        *,
        source: Expression | None = None,
        matter: SymmetricField | VectorField | Field | None = None,
        values: Inputs | None = None,
    ) -> None:
        library = orbit.kerr._library
        if s is not None and source is None and matter is None and values is None:
            self._native = library.particle(orbit._native, s)
        elif s is None and source is not None and matter is not None:
            if isinstance(matter, Field) and matter.weight != (0, 0):
                raise InvalidInput(f"the density {matter.name} must have the GHP weight (0, 0), not {matter.weight}")
            values = values or Inputs(precision=orbit.kerr.precision)
            require_one_precision(orbit=orbit.kerr, values=values)
            self._callables = list(values._callables)
            rank = 0 if isinstance(matter, Field) else matter.rank
            self._native = library.particle_of(orbit._native, graph_of(source), matter.name, rank, values._native)
        else:
            raise InvalidInput("a particle needs either s, or a source and its matter")
        self.spin_weight: int = self._native.spin_weight()
        self.spin = self.spin_weight  # its older name
        self._made_by(Particle, orbit, s, source=source, matter=matter, values=copy.copy(values))

    def mode(
        self,
        l: ArrayLike,
        m: ArrayLike,
        k: ArrayLike = 0,
        n: ArrayLike = 0,
        *,
        tolerance: float | None = None,
        threads: int = 0,
        progress: Progress = True,
    ) -> ParticleMode:
        """The mode at omega = m Omega_phi + k Omega_theta + n Omega_r, to rounding or to a relative tolerance.

        Arrays of labels are broadcast, and computed on threads. Each number of the result is then such an array.
        """
        if all(np.ndim(label) == 0 for label in (l, m, k, n)):
            return ParticleMode(*_parts_of_mode(self._native.mode(l, m, k, n, tolerance)))
        with reporter(progress, "modes") as report:
            return ParticleMode(
                *_parts_of_mode(self._native.listed_modes(l, m, k, n, tolerance, checked_threads(threads), report))
            )

    def modes(self, *, tolerance: float = 1e-6, threads: int = 0, progress: Progress = True) -> ParticleModes:
        """The sum of `fluxes`, with the modes that it took."""
        with reporter(progress, "modes") as report:
            labels, modes, total = self._native.modes(tolerance, checked_threads(threads), report)
        l, m, k, n = labels.T.astype(np.int64)
        return ParticleModes(*_parts_of_mode(modes), l, m, k, n, fluxes_of(total))

    def fluxes(self, *, tolerance: float = 1e-6, threads: int = 0, progress: Progress = True) -> Fluxes:
        """The sum over all modes, to a relative tolerance."""
        with reporter(progress, "modes") as report:
            return fluxes_of(self._native.fluxes(tolerance, checked_threads(threads), report))


@dataclass(frozen=True)
class ShapeRates:
    """How the shape of an orbit changes.

    Attributes:
        p: dp/dt.
        e: de/dt.
        x: dx/dt.
        p_error: the absolute error of dp/dt.
        e_error: that of de/dt.
        x_error: that of dx/dt.
    """

    p: Result
    e: Result
    x: Result
    p_error: float
    e_error: float
    x_error: float


@explained
def shape_rates(orbit: Geodesic, fluxes: Fluxes) -> ShapeRates:
    """How the orbit of a unit mass changes as it loses these fluxes. Multiply by the mass for another."""
    numbers: list[Result] = []
    for side in (fluxes.infinity, fluxes.horizon):
        numbers += [side.energy, side.angular_momentum, side.carter]
        numbers += [side.energy_error, side.angular_momentum_error, side.carter_error]
    return ShapeRates(*orbit.kerr._library.shape_rates(orbit._native, numbers))


@explained
class HertzPotential(Rebuilt):
    """The Hertz potential of a unit mass, in the vacuum inside and outside its orbit. It is twice pybhpt's.

    Its modes go to `Inputs.add_hertz_mode`, with a field of weight {-4,0} in the ingoing radiation gauge and {4,0} in
    the outgoing one. A real h needs each mode and its (-m, -k, -n).

    Args:
        orbit: any bound one.
        gauge: the radiation gauge, "ingoing" or "outgoing".

    Attributes:
        kerr: the black hole.

    Example:
        >>> hertz = ts.HertzPotential(ts.Geodesic(ts.Kerr(1, 0), p=4**2), "outgoing")
        >>> hertz.outside(l=2, m=2).spin_weight
        2
    """

    def __init__(self, orbit: Geodesic, gauge: Literal["ingoing", "outgoing"]) -> None:
        self.kerr = orbit.kerr
        self._orbit = orbit
        self._native = self.kerr._library.hertz_potential(
            orbit._native, choice("gauge", gauge, ("ingoing", "outgoing"))
        )
        self._made_by(HertzPotential, orbit, gauge)

    def inside(self, l: int, m: int, k: int = 0, n: int = 0, *, tolerance: float | None = None) -> RadialMode:
        """For r below periapsis."""
        mode = RadialMode(self._native.mode(True, l, m, k, n, tolerance), self.kerr)
        return mode._made_by(self.inside, l, m, k, n, tolerance=tolerance)

    def outside(self, l: int, m: int, k: int = 0, n: int = 0, *, tolerance: float | None = None) -> RadialMode:
        """For r above apoapsis."""
        mode = RadialMode(self._native.mode(False, l, m, k, n, tolerance), self.kerr)
        return mode._made_by(self.outside, l, m, k, n, tolerance=tolerance)

    def sides(
        self, l: int, m: int, k: int = 0, n: int = 0, *, tolerance: float | None = None
    ) -> tuple[RadialMode, RadialMode]:
        """`inside` and `outside`, each limited to its side of the orbit, so that one field can hold both."""
        return (
            self.inside(l, m, k, n, tolerance=tolerance).below(self._orbit.periapsis),
            self.outside(l, m, k, n, tolerance=tolerance).above(self._orbit.apoapsis),
        )
