"""The singular field of a particle. See docs/punctures.md."""

from __future__ import annotations

from dataclasses import dataclass

from teuksep._background import Kerr
from teuksep._explained import explained
from teuksep._numbers import Numbers, Result
from teuksep._orbits import Event, Geodesic
from teuksep._recipes import Rebuilt


@dataclass(frozen=True)
class PunctureValues:
    """A puncture at points. Each array has their axes, then for a mass the two of h, and then one for each derivative.

    All indices run over t, r, theta and phi of Boyer and Lindquist, and are down.

    Attributes:
        value: the field.
        first: its derivatives.
        second: its second derivatives.
        effective_source: -box Phi, or -E[h] with the E of `ghp.lorenz_operator`.
    """

    value: Result
    first: Result
    second: Result
    effective_source: Result


@explained
class Puncture(Rebuilt):
    """The Detweiler-Whiting singular field of a particle.

    That of a circular equatorial orbit goes to `Inputs.add_puncture`. On others, each t needs its own expansion.

    Args:
        orbit: any bound one.
        s: 0 for a unit scalar charge, or 2 for the h of a unit mass.
        order: it has the terms from 1 / distance to distance^(order - 2). At most 16.

    Attributes:
        kerr: the black hole.

    Example:
        >>> puncture = ts.Puncture(ts.Geodesic(ts.Kerr(1, 0), p=8), s=0)
        >>> print(f"{puncture.at_offsets(t=0, r=0, theta=1e-6, phi=0).value:.1f}")  # 1 / distance
        125000.0
    """

    def __init__(self, orbit: Geodesic, s: int, order: int = 4) -> None:
        if not isinstance(orbit, Geodesic):
            raise TypeError(f"the orbit must be a Geodesic, not a {type(orbit).__name__}")
        self._native = orbit.kerr._library.puncture(orbit._native, s, order)
        self.kerr, self.s, self.order = orbit.kerr, int(s), int(order)
        self._made_by(Puncture, orbit, s, order)

    @classmethod
    def at_instant(cls, kerr: Kerr, position: Event, velocity: Event, s: int, order: int = 4) -> Puncture:
        """That of a particle on any geodesic, at the t of `position` alone. The velocity is any multiple of u^a."""
        puncture = object.__new__(cls)
        state = [(x.t, x.r, x.theta, x.phi) for x in (position, velocity)]
        puncture._native = kerr._library.puncture_at_instant(kerr._native, *state, s, order)
        puncture.kerr, puncture.s, puncture.order = kerr, int(s), int(order)
        return puncture._made_by(cls.at_instant, kerr, position, velocity, s, order)

    def particle(self, t: Numbers) -> Event:
        """Where the particle is at one time."""
        return Event(*self._native.particle(t))

    def at(self, t: Numbers, r: Numbers, theta: Numbers, phi: Numbers) -> PunctureValues:
        """At points outside the horizon and off the axis. The coordinates are broadcast."""
        return PunctureValues(*self._native.values((t, r, theta, phi), False))

    def at_offsets(self, t: Numbers, r: Numbers, theta: Numbers, phi: Numbers) -> PunctureValues:
        """The same with r, theta and phi as offsets from the particle at that t, which keeps their digits."""
        return PunctureValues(*self._native.values((t, r, theta, phi), True))

    def __repr__(self) -> str:
        return f"<Puncture of order {self.order} for s={self.s} in {self.kerr!r}>"
