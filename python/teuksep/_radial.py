"""Homogeneous solutions of the radial Teukolsky equation, and quasinormal modes. See docs/radial.md."""

from __future__ import annotations

import copy
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from teuksep._background import AnyFrame, Kerr, frame_numbers
from teuksep._numbers import Numbers, Result


class RadialMode:
    """One mode R(r) sS_lm exp(-i omega time) of the master variable, which can be an input of a source.

    `number * mode` scales it.
    """

    __array_ufunc__ = None  # so that NumPy's numbers leave the product to us

    def __init__(self, native: Any, kerr: Kerr) -> None:
        """`Radial`, `QuasinormalMode`, `HertzPotential` and `RetardedSolution` make these."""
        self._native = native
        self.kerr = kerr
        self.spin_weight: int
        self.l: int
        self.m: int
        self.omega: Result
        self.spin_weight, self.l, self.m, self.omega = native.labels()
        self.spin = self.spin_weight  # its older name

    def __call__(self, r: Numbers, frame: AnyFrame = "boyer_lindquist", *, derivatives: int = 0) -> Result:
        """R at a radius or an array of them. With derivatives, a new first axis holds R, dR/dr and so on."""
        return self._native.at(r, frame_numbers(frame), derivatives)

    def mirror(self) -> RadialMode:
        """conj(R) at (-m, -conj(omega))."""
        return RadialMode(self._native.mirror(), self.kerr)

    def below(self, r: Numbers) -> RadialMode:
        """The mode for radii below r alone. Elsewhere it adds nothing to a field, and other modes must."""
        return RadialMode(self._native.below(r), self.kerr)

    def above(self, r: Numbers) -> RadialMode:
        """The mode for r and above alone."""
        return RadialMode(self._native.above(r), self.kerr)

    def __mul__(self, factor: Numbers) -> RadialMode:
        return RadialMode(self._native.scaled(factor), self.kerr)

    __rmul__ = __mul__

    def __repr__(self) -> str:
        return f"<RadialMode s={self.spin_weight} l={self.l} m={self.m} omega={self.omega}>"


class Radial:
    """The two homogeneous solutions at a real or complex omega, with |s| <= 2, normalised as in pybhpt.

    Attributes:
        in_: R_in, which is Delta^-s exp(-i k r*) at the horizon. `in_(r)` gives its values.
        up: R_up, which is r^(-2s-1) exp(i omega r*) at infinity.
    """

    def __init__(self, kerr: Kerr, s: int, l: int, m: int, omega: Numbers) -> None:
        self._native = kerr._library.radial(kerr._native, s, l, m, omega)
        self.in_ = RadialMode(self._native.mode(True), kerr)
        self.up = RadialMode(self._native.mode(False), kerr)

    @property
    def lambda_(self) -> Result:
        """The separation constant."""
        return self._native.lambda_()

    @property
    def wronskian(self) -> Result:
        """Delta^(s+1) (R_in R_up' - R_up R_in')."""
        return self._native.wronskian()

    @property
    def incidence(self) -> Result:
        """The factor of exp(-i omega r*) / r in R_in at infinity."""
        return self._native.incidence()

    @property
    def reflection(self) -> Result:
        """The factor of r^(-2s-1) exp(i omega r*) in R_in at infinity."""
        return self._native.reflection()


class Estimate(NamedTuple):
    """A complex number and its absolute error."""

    value: Result
    error: float


class QuasinormalMode:
    """The overtone n with Re(omega) > 0, labelled as in the package qnm."""

    def __init__(self, kerr: Kerr, s: int, l: int, m: int, n: int = 0) -> None:
        self._native = kerr._library.quasinormal_mode(kerr._native, s, l, m, n)
        self.kerr = kerr

    @property
    def m(self) -> int:
        return int(self._native.labels()[0])

    @property
    def omega(self) -> Result:
        return self._native.labels()[1]

    @property
    def eigenvalue(self) -> Result:
        """The angular eigenvalue A."""
        return self._native.labels()[2]

    @property
    def norm(self) -> Estimate:
        """N, the finite part of the integral of Delta^s R (dR_s / d omega) R, with R normalised as R_up."""
        return Estimate(*self._native.norm())

    @property
    def excitation_factor(self) -> Result:
        """B = reflection / (2 omega d incidence / d omega) = i / N. It has the relative error of `norm`."""
        return self._native.excitation_factor()

    def mirror(self) -> QuasinormalMode:
        """The mode at (-m, -conj(omega))."""
        other = copy.copy(self)
        other._native = self._native.mirror()
        return other

    def solution(self) -> RadialMode:
        """The radial function, normalised as R_up."""
        return RadialMode(self._native.solution(), self.kerr)


def quasinormal_frequency(kerr: Kerr, s: ArrayLike, l: ArrayLike, m: ArrayLike, n: ArrayLike = 0) -> Result:
    """The frequency with Re(omega) > 0 of the overtone n. The indices are broadcast."""
    return kerr._library.quasinormal_frequency(kerr._native, s, l, m, n)
