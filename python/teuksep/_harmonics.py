"""Harmonics and 3j symbols. All arguments are broadcast, as NumPy's are. Signs are in docs/conventions.md."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from teuksep._numbers import Numbers, Precision, Result, library
from teuksep._older_names import older_keywords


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
    """sY_lm(theta, phi), or a theta-derivative of it."""
    return library(precision).spherical_harmonic(s, l, m, theta, phi, derivative)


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
    """sS_lm(theta, phi) at a real or complex c = a omega, or a theta-derivative. Each harmonic is solved once."""
    return library(precision).spheroidal_harmonic(s, l, m, c, theta, phi, derivative)


@older_keywords(real="precision")
def spheroidal_eigenvalue(
    s: ArrayLike, l: ArrayLike, m: ArrayLike, c: Numbers, *, precision: Precision = "double"
) -> Result:
    """A, which is l (l + 1) - s (s + 1) at c = 0. This is the eigenvalue of the package qnm."""
    return library(precision).spheroidal_eigenvalue(s, l, m, c, False)


@older_keywords(real="precision")
def spheroidal_lambda(
    s: ArrayLike, l: ArrayLike, m: ArrayLike, c: Numbers, *, precision: Precision = "double"
) -> Result:
    """lambda = A + c^2 - 2 m c. This is the eigenvalue of pybhpt and of the Toolkit."""
    return library(precision).spheroidal_eigenvalue(s, l, m, c, True)


@older_keywords(real="precision")
def spheroidal_mixing(
    s: ArrayLike, l: ArrayLike, m: ArrayLike, c: Numbers, j: ArrayLike, *, precision: Precision = "double"
) -> Result:
    """b_lj in sS_lm = sum_j b_lj sY_jm. Their squares, with no conjugate, add up to 1."""
    return library(precision).spheroidal_mixing(s, l, m, c, j)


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


@older_keywords(real="precision")
def wigner_3j_family(
    j2: int, j3: int, m2: int, m3: int, *, precision: Precision = "double"
) -> tuple[NDArray[np.int_], Result]:
    """Every j1 that the selection rules allow, and the symbols (j1 j2 j3; -m2-m3 m2 m3)."""
    first, values = library(precision).wigner_3j_family(j2, j3, m2, m3)
    return first + np.arange(len(values)), values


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
