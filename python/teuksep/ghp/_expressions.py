"""Expressions and operators. Weights are checked as they are built."""

from __future__ import annotations

import re
from fractions import Fraction
from numbers import Complex, Rational, Real
from typing import Any, Literal, TypeAlias, TypeVar, overload

from teuksep import _native
from teuksep._errors import InvalidInput, choice
from teuksep._explained import explained

Number: TypeAlias = int | float | complex | Fraction
"""It must be exact: a float is taken only if it is a multiple of 1/1024, such as 0.5."""
Operand: TypeAlias = "Expression | Number"
Notation: TypeAlias = Literal["text", "latex", "mathematica"]
Kind = TypeVar("Kind", bound="Symbolic")

LONGEST_SHOWN = 20_000  # characters; a notebook takes minutes over more


def wrapped(kind: type[Kind], graph: Any) -> Kind:
    x = kind.__new__(kind)
    x._graph = graph
    return x


def _restored(kind: type[Kind], nodes: list[Any], places: list[int]) -> Kind:
    """Pickles name this function, so its name and arguments stay."""
    return wrapped(kind, *_native.restore_graphs(nodes, places))


def graph_of(x: Any) -> Any:
    """The C++ object of an expression or a number."""
    if isinstance(x, Expression):
        return x._graph
    if isinstance(x, Rational):
        if max(abs(int(x.numerator)), int(x.denominator)) >= 2**63:
            raise InvalidInput(f"the coefficient {x} must be a fraction of 63-bit integers")
        return _native.fraction(int(x.numerator), int(x.denominator))
    if isinstance(x, Real):
        return _native.exact(float(x))
    if isinstance(x, Complex):
        return graph_of(x.real).plus(graph_of(x.imag).times(_native.scalars["imag_unit"]))
    raise TypeError(f"an expression or a number is needed, not {type(x).__name__}")


def field_graph(x: Field) -> Any:
    if not isinstance(x, Field):
        raise TypeError(f"a Field is needed, such as h.nn of a SymmetricField, not {type(x).__name__}")
    return x._graph


def _body(x: Any) -> Any:
    """An expression beside an operator stands for multiplication by it."""
    return x._graph if isinstance(x, Operator) else graph_of(x).times(_native.hole)


def for_mathjax(latex: str) -> str:
    """MathJax has neither the thorn of the T1 encoding nor TeX's character codes."""

    def name(match: re.Match[str]) -> str:
        spelled = re.sub(r"\{\\char(\d+)\}", lambda x: r"\_" if x[1] == "95" else rf"\unicode{{{x[1]}}}", match[1])
        return rf"\mathtt{{{spelled}}}"

    return re.sub(r"\\texttt\{((?:\w|\{\\char\d+\})*)\}", name, latex).replace(r"\TH", "Þ")


class Symbolic:
    """What expressions and operators share."""

    __array_ufunc__ = None  # so that NumPy's numbers leave the arithmetic to us
    _graph: Any

    @property
    def weight(self) -> tuple[int, int]:
        """The GHP weight (p, q). That of an operator is what it adds."""
        p, q = self._graph.weight
        return p, q

    def __reduce__(self) -> tuple[Any, ...]:
        others = {name: x for name, x in vars(self).items() if name not in ("_graph", "__doc__")}
        return _restored, (type(self), *_native.store_graphs([self._graph])), others

    def __copy__(self: Kind) -> Kind:
        return self

    def __deepcopy__(self: Kind, memo: dict[int, Any]) -> Kind:
        return self

    def __str__(self) -> str:
        return to_string(self)

    def _shown(self, notation: Notation) -> str | None:
        try:
            text = to_string(self, notation)
        except InvalidInput:  # too long to print
            return None
        return text if len(text) <= LONGEST_SHOWN else None

    def __repr__(self) -> str:
        return self._shown("text") or f"<a long {type(self).__name__} of weight {self.weight}: see to_string>"

    def _repr_latex_(self) -> str | None:
        latex = self._shown("latex")
        return latex and rf"$\displaystyle {for_mathjax(latex)}$"


@explained
class Expression(Symbolic):
    """A formula of GHP weight {p,q}. Expression(p, q) is zero.

    It has +, - and *, and ** with an integer. A divisor must be a monomial in rho, zeta, psi2, their conjugates,
    Delta, M, constants and radial functions. A sum of unequal weights raises InvalidInput.
    """

    def __init__(self, p: int = 0, q: int = 0) -> None:
        self._graph = _native.zero(p, q)

    def __add__(self, other: Operand) -> Expression:
        if not isinstance(other, Expression | Complex):
            return NotImplemented
        # A plain zero has any weight, so that the built-in sum works.
        return (
            self
            if isinstance(other, Complex) and other == 0
            else wrapped(Expression, self._graph.plus(graph_of(other)))
        )

    def __mul__(self, other: Operand) -> Expression:
        if not isinstance(other, Expression | Complex):
            return NotImplemented
        return wrapped(Expression, self._graph.times(graph_of(other)))

    def __radd__(self, other: Number) -> Expression:
        return self if other == 0 else wrapped(Expression, graph_of(other).plus(self._graph))

    def __rmul__(self, other: Number) -> Expression:
        return wrapped(Expression, graph_of(other).times(self._graph))

    def __pos__(self) -> Expression:
        return self

    def __neg__(self) -> Expression:
        return -1 * self

    def __sub__(self, other: Operand) -> Expression:
        if not isinstance(other, Expression | Complex):
            return NotImplemented
        return self + -other

    def __rsub__(self, other: Number) -> Expression:
        return other + -self

    def __truediv__(self, other: Operand) -> Expression:
        return self * inverse(other)

    def __rtruediv__(self, other: Number) -> Expression:
        return other * inverse(self)

    def __pow__(self, exponent: int) -> Expression:
        return wrapped(Expression, self._graph.power(exponent))


def inverse(x: Operand) -> Expression:
    return wrapped(Expression, graph_of(x).power(-1))


@explained
class Operator(Symbolic):
    """A linear differential operator. `op(x)` applies it, and `op1 * op2` or `op1(op2)` composes.

    In `thorn - 4 * rho` and `thorn * rho`, rho stands for multiplication by it.
    """

    def __init__(self, factor: Operand = 1) -> None:
        """Multiplication by the factor."""
        self._graph = _body(factor)

    @overload
    def __call__(self, x: Operator) -> Operator: ...
    @overload
    def __call__(self, x: Operand) -> Expression: ...
    def __call__(self, x: Operator | Operand) -> Operator | Expression:
        return self * x if isinstance(x, Operator) else wrapped(Expression, self._graph.apply(graph_of(x)))

    def __add__(self, other: Operator | Operand) -> Operator:
        return self if isinstance(other, Complex) and other == 0 else wrapped(Operator, self._graph.plus(_body(other)))

    def __radd__(self, other: Operand) -> Operator:
        return self if other == 0 else Operator(other) + self

    def __mul__(self, other: Operator | Operand) -> Operator:
        return wrapped(Operator, self._graph.apply(_body(other)))

    def __rmul__(self, other: Operand) -> Operator:
        return Operator(other) * self

    def __neg__(self) -> Operator:
        return -1 * self

    def __sub__(self, other: Operator | Operand) -> Operator:
        return self + -other

    def __rsub__(self, other: Operand) -> Operator:
        return other + -self

    def __truediv__(self, other: Operand) -> Operator:
        """Divides the operator's result."""
        return inverse(other) * self


_CONSTANT, _RADIAL, _HELD_FIELD, _FIELD = range(4)  # Symbol::Role


@explained
class Field(Expression):
    """An unknown complex function of weight {p,q}. Fields of the same name and weight are the same field.

    `primed_name` is the name of prime(field), such as "T_ll" for "T_nn".
    """

    def __init__(self, name: str, p: int = 0, q: int = 0, primed_name: str = "") -> None:
        self._graph = _native.symbol(_FIELD, name, p, q, primed_name)

    @staticmethod
    def held(name: str, p: int = 0, q: int = 0) -> Field:
        """A field that thorn annihilates, such as a constant of Held integration."""
        return wrapped(Field, _native.symbol(_HELD_FIELD, name, p, q, ""))

    @property
    def name(self) -> str:
        """As it was given."""
        return str(self._graph.name)

    @property
    def spin_weight(self) -> int:
        """(p - q) / 2."""
        return (self.weight[0] - self.weight[1]) // 2

    @property
    def spin(self) -> int:
        """The older name of `spin_weight`."""
        return self.spin_weight

    @property
    def boost(self) -> int:
        """(p + q) / 2."""
        return sum(self.weight) // 2


@explained
class Constant(Expression):
    """A real number whose value is given with `Inputs.set`.

    Attributes:
        name: constants of the same name are the same.
    """

    def __init__(self, name: str) -> None:
        self._graph = _native.symbol(_CONSTANT, name, 0, 0, "")
        self.name = name


@explained
class ComplexConstant(Expression):
    """A complex number whose value is given with `Inputs.set`. It cannot be a divisor.

    Attributes:
        name: constants of the same name are the same.
    """

    def __init__(self, name: str) -> None:
        self._graph = _native.complex_constant(name)
        self.name = name


@explained
class RadialFunction(Expression):
    """A real function of r alone, given with `Inputs.set`.

    Attributes:
        name: functions of the same name are the same.
    """

    def __init__(self, name: str) -> None:
        self._graph = _native.symbol(_RADIAL, name, 0, 0, "")
        self.name = name


@explained
def fraction(numerator: int, denominator: int) -> Expression:
    """The exact number numerator / denominator. A fractions.Fraction serves as well."""
    return wrapped(Expression, graph_of(numerator)) / denominator


@explained
def substitute(x: Expression, field: Field, value: Operand) -> Expression:
    """x with the value in place of the field, and bar(value) in place of its conjugate."""
    graph = field_graph(field)
    own = Expression(*field.weight) if isinstance(value, Complex) and value == 0 else value
    return wrapped(Expression, graph_of(x).substitute(graph, graph_of(own)))


@explained
def adjoint(x: Operator | Expression, field: Field | None = None) -> Operator:
    """The operator for which g x(f) - f adjoint(x)(g) is a divergence. No conjugate is taken.

    For an expression, it is that of the operator which acts on the field.
    """
    if isinstance(x, Operator) != (field is None):
        raise TypeError("adjoint takes an operator, or an expression and a field")
    return wrapped(Operator, x._graph.adjoint() if field is None else graph_of(x).adjoint_on(field_graph(field)))


@explained
def to_string(x: Symbolic, notation: Notation = "text") -> str:
    """As text, as LaTeX for math mode with amsmath, amssymb and the T1 encoding, or as Mathematica input."""
    return str(x._graph.text(choice("notation", notation, ("text", "latex", "mathematica")), isinstance(x, Operator)))
