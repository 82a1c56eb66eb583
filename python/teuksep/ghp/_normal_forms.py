"""Expressions with their derivatives in a fixed order."""

from __future__ import annotations

from typing import Any

from teuksep._explained import explained
from teuksep.ghp._expressions import Expression, Number, Operand, graph_of

_GHP, _HELD, _COORDINATES = range(3)  # DerivativeBasis


@explained
class NormalForm(Expression):
    """An expression that is fully expanded and collected. `==` decides whether two are equal as functions."""

    def __init__(self, graph: Any, size: int) -> None:
        """`held`, `standard_order`, `in_coordinates` and `held_integral` make these."""
        self._graph = graph
        self._size = size

    def size(self) -> int:
        """The number of terms."""
        return self._size

    def is_zero(self) -> bool:
        """Whether no term is left. For the result of `held` this decides whether the expression vanishes."""
        return self._size == 0

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Expression | Number):
            return NotImplemented
        return held(self - other).is_zero()


@explained
def held(x: Operand) -> NormalForm:
    """The canonical form: Held's derivatives of the fields, times Laurent polynomials in rho and its conjugate.

    Args:
        x: any expression. Its form is zero exactly when it vanishes in Kerr.

    Example:
        >>> ghp.held(ghp.thorn(ghp.rho) - ghp.rho**2).is_zero()
        True
    """
    return NormalForm(*graph_of(x).collect(_HELD))


@explained
def standard_order(x: Operand) -> NormalForm:
    """GHP derivatives in the order thorn, thorn', edth, edth'. It is not canonical."""
    return NormalForm(*graph_of(x).collect(_GHP))


@explained
def in_coordinates(x: Operand) -> NormalForm:
    """Derivatives along r, u and phi, and ladder operators. It is not canonical."""
    return NormalForm(*graph_of(x).collect(_COORDINATES))


@explained
def held_integral(x: Operand) -> NormalForm:
    """An A with thorn(A) = x. The general solution adds a Held field."""
    return NormalForm(*graph_of(x).integral())
