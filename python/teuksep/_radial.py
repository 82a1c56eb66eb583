"""Homogeneous solutions of the radial Teukolsky equation, and quasinormal modes. See docs/radial.md."""

from __future__ import annotations

import operator
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from teuksep._background import AnyFrame, Kerr, frame_numbers
from teuksep._errors import InvalidInput
from teuksep._explained import explained
from teuksep._numbers import Numbers, Result
from teuksep._recipes import Rebuilt
from teuksep._spheroidal import SpheroidalHarmonic


@explained
class RadialMode(Rebuilt):
    """One mode R(r) sS_lm exp(-i omega time) of the master variable, which can be an input of a source.

    `number * mode` scales it.

    Attributes:
        kerr: the black hole.
        spin_weight: s.
        l: the label of the harmonic.
        m: its order.
        omega: the frequency.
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
        """R at a radius or an array of them. With derivatives, a new first axis holds R, dR/dr and so on.

        Inside a function that is an input, r may be the series that it gets, as in `lambda r: r * mode(r)`.
        """
        return self._native.at(r, frame_numbers(frame), derivatives)

    def mirror(self) -> RadialMode:
        """conj(R) at (-m, -conj(omega))."""
        return RadialMode(self._native.mirror(), self.kerr)._made_by(self.mirror)

    def below(self, r: Numbers) -> RadialMode:
        """The mode for radii below r alone. Elsewhere it adds nothing to a field, and other modes must."""
        return RadialMode(self._native.below(r), self.kerr)._made_by(self.below, r)

    def above(self, r: Numbers) -> RadialMode:
        """The mode for r and above alone."""
        return RadialMode(self._native.above(r), self.kerr)._made_by(self.above, r)

    def __mul__(self, factor: Numbers) -> RadialMode:
        return RadialMode(self._native.scaled(factor), self.kerr)._made_by(operator.mul, self, factor)

    __rmul__ = __mul__

    def __repr__(self) -> str:
        return f"<RadialMode s={self.spin_weight} l={self.l} m={self.m} omega={self.omega}>"


@explained
class _WithoutHarmonic(RadialMode):
    """A solution for a lambda of the user's. It has values, but refuses all that needs a mode."""

    def __init__(self, radial: Radial, is_in: bool) -> None:
        self._radial, self._is_in, self.kerr = radial, is_in, radial.kerr

    @property
    def _native(self) -> Any:
        return self._radial._native.mode(self._is_in)

    def __call__(self, r: Numbers, frame: AnyFrame = "boyer_lindquist", *, derivatives: int = 0) -> Result:
        return self._radial._native.at(self._is_in, r, frame_numbers(frame), derivatives)

    def __repr__(self) -> str:
        return f"<R_{'in' if self._is_in else 'up'} at lambda={self._radial.lambda_}>"


@explained
class Radial(Rebuilt):
    """The two homogeneous solutions of the radial Teukolsky equation, normalised as in pybhpt.

    Args:
        kerr: the black hole, which sets the precision.
        s: the spin weight, from -2 to 2.
        l: the label of the harmonic.
        m: its order.
        omega: the frequency, real or complex.
        lambda_: a separation constant of your own, in place of that of the harmonic. `in_` and `up` then have
            values, but are no modes: use them inside a function of r.

    Example:
        >>> radial = ts.Radial(ts.Kerr(1, 0.9), s=-2, l=2, m=2, omega=0.1)
        >>> radial.up([10, 20, 30], derivatives=1).shape
        (2, 3)
    """

    def __init__(self, kerr: Kerr, s: int, l: int, m: int, omega: Numbers, lambda_: Numbers | None = None) -> None:
        self._adopt(kerr._library.radial(kerr._native, s, l, m, omega, lambda_), kerr)
        self._made_by(Radial, kerr, s, l, m, omega, lambda_)

    def _adopt(self, native: Any, kerr: Kerr) -> Radial:
        self._native, self.kerr = native, kerr
        return self

    def _solution(self, is_in: bool) -> RadialMode:
        try:
            return RadialMode(self._native.mode(is_in), self.kerr)
        except InvalidInput:
            self._native.at(is_in, 2 * self.kerr.outer_horizon, frame_numbers("outgoing"), 0)  # it may not exist at all
            return _WithoutHarmonic(self, is_in)

    @property
    def in_(self) -> RadialMode:
        """R_in, which is Delta^-s exp(-i k r*) at the horizon. `in_(r)` gives its values."""
        return self._solution(True)._made_by(getattr, self, "in_")

    @property
    def up(self) -> RadialMode:
        """R_up, which is r^(-2s-1) exp(i omega r*) at infinity."""
        return self._solution(False)._made_by(getattr, self, "up")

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
    """A complex number and its error.

    Attributes:
        value: the number.
        error: absolute.
    """

    value: Result
    error: float


@explained
class QuasinormalMode(Rebuilt):
    """A free, damped oscillation of the black hole, with Re(omega) > 0.

    Args:
        kerr: the black hole, which sets the precision.
        s: the spin weight, from -2 to 2.
        l: the label of the harmonic.
        m: its order.
        n: the overtone, labelled as in the package qnm.

    Attributes:
        spin_weight: s.
        omega: the complex frequency.
        eigenvalue: the angular eigenvalue A.

    Example:
        >>> print(f"{ts.QuasinormalMode(ts.Kerr(1, 0), s=-2, l=2, m=2).omega:.6f}")
        0.373672-0.088962j
    """

    def __init__(self, kerr: Kerr, s: int, l: int, m: int, n: int = 0) -> None:
        self._adopt(kerr._library.quasinormal_mode(kerr._native, s, l, m, n), kerr)
        self._made_by(QuasinormalMode, kerr, s, l, m, n)

    def _adopt(self, native: Any, kerr: Kerr) -> QuasinormalMode:
        self._native, self.kerr = native, kerr
        self.m, self.omega, self.eigenvalue, self.spin_weight, self.l, self.n = native.labels()
        return self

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
        return object.__new__(type(self))._adopt(self._native.mirror(), self.kerr)._made_by(self.mirror)

    def harmonic(self) -> SpheroidalHarmonic:
        """Its angular function, found by A and not by the label l."""
        return object.__new__(SpheroidalHarmonic)._adopt(self._native.harmonic())._made_by(self.harmonic)

    def radial(self) -> Radial:
        """Both radial solutions at its frequency. There R_in is `reflection` times R_up."""
        return object.__new__(Radial)._adopt(self._native.radial(), self.kerr)._made_by(self.radial)

    def __repr__(self) -> str:
        return f"<QuasinormalMode s={self.spin_weight} l={self.l} m={self.m} n={self.n} omega={self.omega}>"

    def solution(self) -> RadialMode:
        """The radial function, normalised as R_up."""
        return RadialMode(self._native.solution(), self.kerr)._made_by(self.solution)


@explained
def quasinormal_frequency(kerr: Kerr, s: ArrayLike, l: ArrayLike, m: ArrayLike, n: ArrayLike = 0) -> Result:
    """The frequency of a quasinormal mode, with Re(omega) > 0. The indices are broadcast.

    Args:
        kerr: the black hole, which sets the precision.
        s: the spin weight, from -2 to 2.
        l: the label of the harmonic.
        m: its order.
        n: the overtone.

    Example:
        >>> print(ts.quasinormal_frequency(ts.Kerr(1, 0), -2, 2, 2, n=[0, 1]).imag.round(5))
        [-0.08896 -0.27391]
    """
    return kerr._library.quasinormal_frequency(kerr._native, s, l, m, n)


@explained
def conversion_factor(
    kerr: Kerr,
    old: AnyFrame,
    new: AnyFrame,
    r: Numbers,
    *,
    m: int,
    omega: Numbers,
    boost: int,
    derivatives: int = 0,
) -> Result:
    """The factor that takes the radial function of a mode from one frame to another.

    `boost` is (p + q) / 2, which is s for a master variable. r and `derivatives` are as in a `RadialMode`.
    """
    frames = frame_numbers(old), frame_numbers(new)
    return kerr._library.conversion_factor(kerr._native, *frames, m, omega, boost, r, derivatives)
