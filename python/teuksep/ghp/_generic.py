"""Tensor formulas that hold on any metric, and their change under h by rule. See docs/shifts.md.

`metric()`, `volume_form()` and contractions serve in them as they are.
"""

from __future__ import annotations

from typing import Any, TypeVar

from teuksep import _native
from teuksep._explained import explained
from teuksep.ghp._expressions import Expression, graph_of, wrapped
from teuksep.ghp._tensors import Tensor, components, tensor

Formula = TypeVar("Formula", Tensor, Expression)


def _like(formula: Formula, graphs: list[Any]) -> Formula:
    return tensor(graphs) if isinstance(formula, Tensor) else wrapped(Expression, graphs[0])


def volume_form() -> Tensor:
    """epsilon_abcd, which is +sqrt(-g) along t, r, theta and phi."""
    return tensor(_native.volume_form())


@explained
def dual(x: Tensor) -> Tensor:
    """epsilon / 2 on the last two indices of a tensor of rank 2 or 4."""
    return tensor(_native.dual(components(x)))


def generic_weyl() -> Tensor:
    """The Weyl tensor of any metric."""
    return tensor(_native.generic_weyl())


def generic_ricci() -> Tensor:
    """The Ricci tensor of any metric."""
    return tensor(_native.generic_ricci())


def generic_riemann() -> Tensor:
    """The Riemann tensor of any metric."""
    return tensor(_native.generic_riemann())


@explained
def generic_nabla(x: Tensor | Expression) -> Tensor:
    """The covariant derivative of any metric. Its index comes first."""
    return tensor(_native.generic_nabla(components(x)))


@explained
def fixed_tensor(x: Formula) -> Formula:
    """A tensor on Kerr, such as a VectorField, for use in a generic formula. With its indices down, h leaves it."""
    return _like(x, _native.fixed_tensor(components(x)))


@explained
def on_kerr(formula: Formula) -> Formula:
    """The value of a generic formula on Kerr."""
    return _like(formula, _native.on_kerr(components(formula)))


@explained
def change_under(h: Tensor, formula: Formula) -> Formula:
    """The first-order change of a generic formula when the metric is g + h, with all indices down."""
    return _like(formula, _native.change_under(components(h), components(formula)))


@explained
def field_equation(lagrangian: Expression) -> Tensor:
    """E in G + epsilon E = 0, for R + epsilon L. L is a polynomial in `generic_weyl()` and its dual."""
    return tensor(_native.field_equation(graph_of(lagrangian)))
