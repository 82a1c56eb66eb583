"""Sums of spherical harmonics, and the Fourier series of the paper. See docs/harmonics.md."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from teuksep._background import Kerr
from teuksep._errors import InvalidInput, require_class
from teuksep._explained import explained
from teuksep._numbers import Numbers, Precision, Result, library, require_one_precision
from teuksep._recipes import Rebuilt


@explained
class Expansion:
    """The sum of values sY_lm, whose arguments are broadcast. It has +, - and *, where a product is by 3j coupling.

    Attributes:
        spin_weight: s.
        l_max: the highest l that is stored, or -1.
        precision: "double" or "dd".

    Example:
        >>> y = ts.Expansion(0, l=1, m=0, values=1)
        >>> print(f"{(y * y).at(0, 0).real * np.sqrt(4 * np.pi):.12f}")
        1.000000000000
    """

    __array_ufunc__ = None  # so that NumPy's numbers leave a product to us

    def __init__(
        self, s: int, l: ArrayLike = (), m: ArrayLike = (), values: Numbers = (), *, precision: Precision = "double"
    ) -> None:
        self._adopt(library(precision).expansion(s, l, m, values), precision)

    @classmethod
    def of(
        cls,
        s: int,
        function: Callable[[Result, Result], Numbers],
        l_max: int,
        band_limit: int = 0,
        *,
        precision: Precision = "double",
    ) -> Expansion:
        """Projects a function of (theta, phi). What it has above `band_limit`, at least 2 l_max, spoils the result."""
        return object.__new__(cls)._adopt(library(precision).projection(s, function, l_max, band_limit), precision)

    def _adopt(self, native: Any, precision: Precision) -> Expansion:
        self._native, self.precision = native, precision
        self.spin_weight, self.l_max = native.sizes()
        return self

    def _like(self, native: Any) -> Expansion:
        return object.__new__(Expansion)._adopt(native, self.precision)

    def at(self, l: ArrayLike, m: ArrayLike) -> Result:
        """The coefficient of sY_lm."""
        return self._native.coefficient(l, m)

    def __call__(self, theta: Numbers, phi: Numbers = 0.0) -> Result:
        """The value. The angles are broadcast."""
        return self._native.at(theta, phi)

    def conjugate(self) -> Expansion:
        """The complex conjugate, whose spin weight is -s."""
        return self._like(self._native.conjugate())

    def raised(self) -> Expansion:
        """(d_theta + i csc(theta) d_phi - s cot(theta)) f."""
        return self._like(self._native.ladder(1))

    def lowered(self) -> Expansion:
        """(d_theta - i csc(theta) d_phi + s cot(theta)) f."""
        return self._like(self._native.ladder(-1))

    def times_cos(self) -> Expansion:
        """cos(theta) f."""
        return self._like(self._native.times_cos())

    def times_sin(self, step: int) -> Expansion:
        """sin(theta) f. The sine is smooth only as a quantity of spin weight step = 1 or -1."""
        if step not in (1, -1):
            raise InvalidInput(f"step = {step} must be 1 or -1")
        return self._like(self._native.times_sin(int(step)))

    def __add__(self, other: Expansion) -> Expansion:
        require_class("a term", other, Expansion)
        require_one_precision(first=self, second=other)
        if other.spin_weight != self.spin_weight:
            raise InvalidInput(f"the spin weights {self.spin_weight} and {other.spin_weight} of a sum must be equal")
        return self._like(self._native.plus(other._native))

    def __mul__(self, other: Expansion | Numbers) -> Expansion:
        if not isinstance(other, Expansion):
            return self._like(self._native.scaled(other))
        require_one_precision(first=self, second=other)
        return self._like(self._native.times(other._native))

    __rmul__ = __mul__

    def __neg__(self) -> Expansion:
        return self * -1

    def __sub__(self, other: Expansion) -> Expansion:
        return self + -other

    def __reduce__(self) -> tuple[Any, ...]:
        labels = [(l, m) for l in range(abs(self.spin_weight), self.l_max + 1) for m in range(-l, l + 1)]
        l, m = np.reshape(labels, (-1, 2)).T
        return partial(Expansion, precision=self.precision), (self.spin_weight, l, m, self.at(l, m))


@explained
class FourierSeries(Rebuilt):
    """rho^i rhobar^j at one radius, as c_0 + 2 sum_n c_n cos(n theta) with n from 1 to the order.

    Attributes:
        order: the last n, which the paper calls k.
        coefficients: the c_n.
        error_bound: on the relative error at every theta.

    Example:
        >>> series = ts.FourierSeries.of_sigma(ts.Kerr(1, 0.9), r=2, power=1, order=24)
        >>> print(f"{1 / series(0).real:.10f} {series.error_bound < 1e-15}")  # r^2 + a^2
        4.8100000000 True
    """

    def __init__(self, kerr: Kerr, r: Numbers, i: int, j: int, order: int) -> None:
        self._native = kerr._library.fourier_series(kerr._native, r, i, j, order)
        self._precision = kerr.precision
        self.order, self.coefficients = int(order), self._native.coefficients()
        self.error_bound: float = self._native.error_bound()
        self._made_by(FourierSeries, kerr, r, i, j, order)

    @classmethod
    def of_rho(cls, kerr: Kerr, r: Numbers, i: int, j: int, order: int) -> FourierSeries:
        """The series of rho^i rhobar^j, as the class itself makes it."""
        return cls(kerr, r, i, j, order)

    @classmethod
    def of_sigma(cls, kerr: Kerr, r: Numbers, power: int, order: int) -> FourierSeries:
        """The series of Sigma^-power."""
        return cls(kerr, r, power, power, order)

    @staticmethod
    def least_order(kerr: Kerr, r: Numbers, i: int, j: int, tolerance: Numbers) -> int:
        """The least order at which the error bound of rho^i rhobar^j meets the tolerance."""
        return int(kerr._library.least_fourier_order(kerr._native, r, i, j, tolerance))

    def __call__(self, theta: Numbers) -> Result:
        """The value of the series."""
        return self._native.at(theta)

    def harmonics(self) -> Expansion:
        """The series as a sum of Y_l0."""
        return Expansion(0, np.arange(self.order + 1), 0, self._native.harmonics(), precision=self._precision)
