"""Spheroidal harmonics that are solved once and kept. See docs/harmonics.md."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from teuksep._explained import explained
from teuksep._numbers import Numbers, Precision, Result, library
from teuksep._recipes import Rebuilt


@explained
class SpheroidalHarmonic(Rebuilt):
    """One harmonic sS = sum_j b_j sY_jm at a real or complex c = a omega, with sum_j b_j^2 = 1 and no conjugate.

    Its label l and its sign are those reached continuously along the straight line from c = 0.

    Attributes:
        eigenvalue: A, which is l (l + 1) - s (s + 1) at c = 0.
        lambda_: A + c^2 - 2 m c.
        spherical_l_max: the last j that contributes at this precision.
    """

    def __init__(self, s: int, l: int, m: int, c: Numbers, *, precision: Precision = "double") -> None:
        self._adopt(library(precision).labelled_harmonic(s, l, m, c))
        self._made_by(SpheroidalHarmonic, s, l, m, c, precision=precision)

    @classmethod
    def nearest(
        cls, s: int, m: int, c: Numbers, guess: Numbers, *, precision: Precision = "double"
    ) -> SpheroidalHarmonic:
        """The harmonic whose A is nearest to the guess. Its largest b_j has a positive real part."""
        harmonic = object.__new__(cls)._adopt(library(precision).nearest_harmonic(s, m, c, guess))
        return harmonic._made_by(cls.nearest, s, m, c, guess, precision=precision)

    def _adopt(self, native: Any) -> SpheroidalHarmonic:
        self._native = native
        self.eigenvalue, self.lambda_, self.spherical_l_max = native.numbers()
        return self

    def mixing(self, j: ArrayLike) -> Result:
        """b_j."""
        return self._native.mixing(j)

    def __call__(self, theta: Numbers, phi: Numbers = 0.0, *, derivative: int = 0) -> Result:
        """The value, or a theta-derivative. The angles are broadcast."""
        return self._native.at(theta, phi, derivative)


@explained
class Spheroidal(Rebuilt):
    """All spheroidal harmonics of one (s, m, c) up to l_max. Arrays of coefficients are indexed by l from zero.

    Attributes:
        l_min: the first l, which is the larger of abs(s) and abs(m).
        l_max: the last l.
        spherical_l_max: the last spherical harmonic that contributes at this precision.
    """

    def __init__(self, s: int, m: int, c: Numbers, l_max: int, *, precision: Precision = "double") -> None:
        self._native = library(precision).spheroidal(s, m, c, l_max)
        self.l_min, self.l_max, self.spherical_l_max = self._native.sizes()
        self._made_by(Spheroidal, s, m, c, l_max, precision=precision)

    def eigenvalue(self, l: ArrayLike) -> Result:
        """A, which is l (l + 1) - s (s + 1) at c = 0."""
        return self._native.eigenvalue(l)

    def lambda_(self, l: ArrayLike) -> Result:
        """A + c^2 - 2 m c."""
        return self._native.lambda_(l)

    def mixing(self, l: ArrayLike, j: ArrayLike) -> Result:
        """b_lj in sS_lm = sum_j b_lj sY_jm."""
        return self._native.mixing(l, j)

    def error(self, l: ArrayLike) -> Result:
        """The estimated error of each b_lj, relative to the largest."""
        return self._native.error(l).real

    def unit_norm_factor(self, l: ArrayLike) -> Result:
        """The factor that gives the b_lj a unit norm, with b_ll real and positive, as in the package qnm."""
        return self._native.unit_norm_factor(l)

    def __call__(self, l: ArrayLike, theta: Numbers, phi: Numbers = 0.0, *, derivative: int = 0) -> Result:
        """sS_lm, or a theta-derivative. The arguments are broadcast."""
        return self._native.at(l, theta, phi, derivative, False)

    def dual(self, l: ArrayLike, theta: Numbers, phi: Numbers = 0.0) -> Result:
        """The function whose integral with sS_km is 1 for k = l, and otherwise 0. At real c it is the conjugate."""
        return self._native.at(l, theta, phi, 0, True)

    def from_spherical(self, coefficients: Numbers) -> Result:
        """The coefficients of sS_lm, from those of sY_jm."""
        return self._native.from_spherical(coefficients)

    def to_spherical(self, coefficients: Numbers) -> Result:
        """The coefficients of sY_jm, from those of sS_lm."""
        return self._native.to_spherical(coefficients)
