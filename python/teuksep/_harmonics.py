"""Harmonics and 3j symbols. All arguments are broadcast, as NumPy's are. Signs are in docs/conventions.md."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from teuksep._explained import explained
from teuksep._numbers import Numbers, Precision, Result, library
from teuksep._older_names import older_keywords


@explained
@older_keywords(real="precision")
def spherical_harmonic(
    s: ArrayLike,
    l: ArrayLike,
    m: ArrayLike,
    theta: Numbers,
    phi: Numbers = 0.0,
    *,
    derivative: int = 0,
    precision: Precision = "double",
) -> Result:
    """The spin-weighted spherical harmonic sY_lm, with unit norm on the sphere. All arguments are broadcast.

    Args:
        s: the spin weight.
        l: the degree.
        m: the order.
        theta: the polar angle.
        phi: the azimuth.
        derivative: the number of theta-derivatives.
        precision: "double", or "dd" for 32 digits.

    Example:
        >>> print(f"{ts.spherical_harmonic(-2, 2, 2, theta=0).real:.9f} {np.sqrt(5 / (4 * np.pi)):.9f}")
        0.630783131 0.630783131
    """
    return library(precision).spherical_harmonic(s, l, m, theta, phi, derivative)


@explained
@older_keywords(real="precision")
def spheroidal_harmonic(
    s: ArrayLike,
    l: ArrayLike,
    m: ArrayLike,
    c: Numbers,
    theta: Numbers,
    phi: Numbers = 0.0,
    *,
    derivative: int = 0,
    precision: Precision = "double",
) -> Result:
    """The spin-weighted spheroidal harmonic sS_lm. All arguments are broadcast, and each harmonic is solved once.

    Args:
        s: the spin weight.
        l: the label, which is the degree at c = 0.
        m: the order.
        c: a omega, real or complex.
        theta: the polar angle.
        phi: the azimuth.
        derivative: the number of theta-derivatives.
        precision: "double", or "dd" for 32 digits.

    Example:
        >>> ts.spheroidal_harmonic(-2, [[2], [3]], 2, c=0.3, theta=np.linspace(0, np.pi, 50)).shape
        (2, 50)
    """
    return library(precision).spheroidal_harmonic(s, l, m, c, theta, phi, derivative)


@explained
@older_keywords(real="precision")
def spheroidal_eigenvalue(
    s: ArrayLike, l: ArrayLike, m: ArrayLike, c: Numbers, *, precision: Precision = "double"
) -> Result:
    """A, which is l (l + 1) - s (s + 1) at c = 0. This is the eigenvalue of the package qnm."""
    return library(precision).spheroidal_eigenvalue(s, l, m, c, False)


@explained
@older_keywords(real="precision")
def spheroidal_lambda(
    s: ArrayLike, l: ArrayLike, m: ArrayLike, c: Numbers, *, precision: Precision = "double"
) -> Result:
    """lambda = A + c^2 - 2 m c. This is the eigenvalue of pybhpt and of the Toolkit."""
    return library(precision).spheroidal_eigenvalue(s, l, m, c, True)


@explained
@older_keywords(real="precision")
def spheroidal_mixing(
    s: ArrayLike, l: ArrayLike, m: ArrayLike, c: Numbers, j: ArrayLike, *, precision: Precision = "double"
) -> Result:
    """b_lj in sS_lm = sum_j b_lj sY_jm. Their squares, with no conjugate, add up to 1."""
    return library(precision).spheroidal_mixing(s, l, m, c, j)


@explained
@older_keywords(real="precision")
def wigner_3j(
    j1: ArrayLike,
    j2: ArrayLike,
    j3: ArrayLike,
    m1: ArrayLike,
    m2: ArrayLike,
    m3: ArrayLike,
    *,
    precision: Precision = "double",
) -> Result:
    """The 3j symbol of integers. Each costs as much as its family."""
    return library(precision).wigner_3j((j1, j2, j3, m1, m2, m3))


@explained
@older_keywords(real="precision")
def wigner_3j_family(
    j2: int, j3: int, m2: int, m3: int, *, precision: Precision = "double"
) -> tuple[NDArray[np.int_], Result]:
    """Every j1 that the selection rules allow, and the symbols (j1 j2 j3; -m2-m3 m2 m3)."""
    first, values = library(precision).wigner_3j_family(j2, j3, m2, m3)
    return first + np.arange(len(values)), values


@explained
@older_keywords(real="precision")
def clebsch_gordan(
    j1: ArrayLike,
    m1: ArrayLike,
    j2: ArrayLike,
    m2: ArrayLike,
    j: ArrayLike,
    m: ArrayLike,
    *,
    precision: Precision = "double",
) -> Result:
    """<j1 m1 j2 m2 | j m>."""
    return library(precision).clebsch_gordan((j1, m1, j2, m2, j, m))


@explained
@older_keywords(real="precision")
def coupling(
    s: ArrayLike,
    l: ArrayLike,
    m: ArrayLike,
    s1: ArrayLike,
    l1: ArrayLike,
    m1: ArrayLike,
    s2: ArrayLike,
    l2: ArrayLike,
    m2: ArrayLike,
    *,
    precision: Precision = "double",
) -> Result:
    """The coefficient of sY_lm in the product of s1Y_l1m1 and s2Y_l2m2."""
    return library(precision).coupling((s, l, m, s1, l1, m1, s2, l2, m2))


@explained
def coupling_family(
    s1: int, l1: int, m1: int, s2: int, l2: int, m2: int, *, precision: Precision = "double"
) -> tuple[NDArray[np.int_], Result]:
    """Every l in the product of s1Y_l1m1 and s2Y_l2m2, and the coefficients of those harmonics."""
    first, values = library(precision).coupling_family(s1, l1, m1, s2, l2, m2)
    return first + np.arange(len(values)), values
