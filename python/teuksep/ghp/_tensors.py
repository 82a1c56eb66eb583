"""Tensors by their tetrad components, and index notation."""

from __future__ import annotations

import enum
from typing import Any, NoReturn, TypeVar, cast, overload

from teuksep import _native
from teuksep._errors import InvalidInput
from teuksep._explained import explained
from teuksep.ghp._expressions import Expression, Field, Operand, Operator, graph_of, inverse, wrapped

Same = TypeVar("Same", Field, Expression, Operator, "Tensor")


class leg(enum.IntEnum):
    """The legs of the tetrad, to pick a component with: T(leg.n, leg.mb).

    Attributes:
        l: the leg that points outwards.
        n: the leg that points inwards.
        m, mb: one of the two that span the sphere.
    """

    l = 0
    n = 1
    m = 2
    mb = 3


@explained
class Indexed:
    """A tensor with a letter on each index, such as h("ab"). It has +, - and *, and a repeated index is contracted."""

    __array_ufunc__ = None

    def __init__(self, native: Any) -> None:
        self._native = native

    def scalar(self) -> Expression:
        """The value of a formula with no free index."""
        return wrapped(Expression, self._native.components("")[0])

    def __add__(self, other: Indexed) -> Indexed:
        return Indexed(self._native.plus(other._native)) if isinstance(other, Indexed) else NotImplemented

    def __mul__(self, other: Indexed | Operand) -> Indexed:
        own = self._native
        return Indexed(own.times(other._native) if isinstance(other, Indexed) else own.scaled(graph_of(other)))

    __rmul__ = __mul__

    def __neg__(self) -> Indexed:
        return self * -1

    def __sub__(self, other: Indexed) -> Indexed:
        return self + -other

    def __truediv__(self, other: Operand) -> Indexed:
        return self * inverse(other)

    def __reduce__(self) -> NoReturn:
        raise TypeError('a formula with indices cannot be pickled: make it a Tensor("ab", formula) or a scalar() first')


@explained
class Tensor:
    """Tetrad components with all indices down. It has + and -, and products with a factor of no weight.

    Tensor(rank) is zero. Tensor("ab", formula) has the free indices of a formula, in that order.
    """

    __array_ufunc__ = None

    def __init__(self, indices: int | str, formula: Indexed | None = None) -> None:
        if isinstance(indices, str) != isinstance(formula, Indexed):
            raise TypeError('a Tensor is made from its rank, or from indices and a formula such as t("ab") + t("ba")')
        self._components: list[Any] = (
            _native.zero_tensor(cast(int, indices)) if formula is None else formula._native.components(indices)
        )

    @property
    def rank(self) -> int:
        """The number of indices."""
        return len(self._components).bit_length() // 2

    @overload
    def __call__(self, indices: str, /) -> Indexed: ...
    @overload
    def __call__(self, *legs: leg) -> Expression: ...
    def __call__(self, *legs: Any) -> Indexed | Expression:
        """t("ab") for index notation, or t(leg.n, leg.mb) for one component."""
        if len(legs) == 1 and isinstance(legs[0], str):
            return Indexed(_native.indexed(self._components, legs[0]))
        return wrapped(Expression, self._components[self._place(legs)])

    def set(self, value: Operand, *legs: leg) -> None:
        """Sets one component, which must have the weight of its legs."""
        graph, place = graph_of(value), self._place(legs)
        if graph.weight != (weight := self._components[place].weight):
            raise InvalidInput(f"a component of weight {weight} cannot be an expression of weight {graph.weight}")
        self._components[place] = graph

    def _place(self, legs: tuple[leg, ...]) -> int:
        if len(legs) != self.rank:
            raise InvalidInput(f"a component of a tensor of rank {self.rank} needs as many legs, not {len(legs)}")
        return sum(leg(x) * 4**k for k, x in enumerate(reversed(legs)))

    def __add__(self, other: Tensor) -> Tensor:
        if not isinstance(other, Tensor):
            return NotImplemented
        if other.rank != self.rank:
            raise InvalidInput(f"tensors of ranks {self.rank} and {other.rank} cannot be added")
        return tensor([x.plus(y) for x, y in zip(self._components, other._components, strict=True)])

    def __radd__(self, other: int) -> Tensor:
        if other != 0:
            return NotImplemented
        return self

    def __mul__(self, factor: Operand) -> Tensor:
        (scalar,) = components(wrapped(Expression, graph_of(factor)))
        return tensor([scalar.times(x) for x in self._components])

    __rmul__ = __mul__

    def __neg__(self) -> Tensor:
        return self * -1

    def __sub__(self, other: Tensor) -> Tensor:
        return self + -other

    def __truediv__(self, other: Operand) -> Tensor:
        return self * inverse(other)

    def __reduce__(self) -> tuple[Any, ...]:
        made_of = self.name if isinstance(self, TensorField) else self.rank
        return type(self), (made_of,), _native.store_graphs(self._components)

    def __setstate__(self, state: tuple[list[Any], list[int]]) -> None:
        self._components = _native.restore_graphs(*state)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of rank {self.rank}>"


def tensor(graphs: list[Any]) -> Tensor:
    x = Tensor.__new__(Tensor)
    x._components = graphs
    return x


def components(x: Tensor | Operand) -> list[Any]:
    """A scalar is a tensor of rank 0."""
    if isinstance(x, Tensor):
        return x._components
    graph = graph_of(x)
    if graph.weight != (0, 0):
        raise InvalidInput(f"a tensor or a scalar of weight (0, 0) is needed, not one of weight {graph.weight}")
    return [graph]


@explained
class TensorField(Tensor):
    """A tensor whose components are independent complex fields, named as in "h_nmb"."""

    def _make(self, name: str, native: tuple[list[Any], list[tuple[Any, Any]]]) -> None:
        self.name = name
        self._components = native[0]
        self._pairs = [(wrapped(Field, x), wrapped(Field, y)) for x, y in native[1]]
        for field in self.components():
            setattr(self, field.name.rpartition("_")[2], field)

    def components(self) -> list[Field]:
        """The independent components."""
        return [field for field, _ in self._pairs]

    def component(self, name: str) -> Field:
        """The component of a name such as "h_nmb"."""
        known = {field.name: field for field in self.components()}
        if name not in known:
            raise InvalidInput(f"the component {name!r} must be one of {', '.join(known)}")
        return known[name]

    def conjugate_pairs(self) -> list[tuple[Field, Field]]:
        """Each component, with the one that is its conjugate if the tensor is real."""
        return list(self._pairs)


@explained
class VectorField(TensorField):
    """Four independent complex fields. VectorField("A") has A_l to A_mb.

    Attributes:
        name: as it was given.
        l, n, m, mb: the component along that leg.
    """

    l: Field
    n: Field
    m: Field
    mb: Field

    def __init__(self, name: str) -> None:
        self._make(name, _native.vector_field(name))


@explained
class SymmetricField(TensorField):
    """Ten independent complex fields, such as those of a metric perturbation. SymmetricField("h") has h_ll to h_mbmb.

    Attributes:
        name: as it was given.
        ll, ln, lm, lmb, nn, nm, nmb, mm, mmb, mbmb: the component along those two legs.
    """

    ll: Field
    ln: Field
    lm: Field
    lmb: Field
    nn: Field
    nm: Field
    nmb: Field
    mm: Field
    mmb: Field
    mbmb: Field

    def __init__(self, name: str) -> None:
        self._make(name, _native.symmetric_field(name))


def _like(x: Any, graph: Any) -> Any:
    return wrapped(Operator if isinstance(x, Operator) else Field if isinstance(x, Field) else Expression, graph)


def _graph(x: Any) -> Any:
    return x._graph if isinstance(x, Operator) else graph_of(x)


@explained
def bar(x: Same) -> Same:
    """The complex conjugate of an expression, an operator or a tensor."""
    if isinstance(x, Tensor):
        return tensor(_native.bar_tensor(x._components))
    return cast(Same, _like(x, _graph(x).bar()))


@explained
def prime(x: Same) -> Same:
    """The exchange of l with n, and of m with its conjugate."""
    if isinstance(x, Tensor):
        return tensor(_native.prime_tensor(x._components))
    return cast(Same, _like(x, _graph(x).prime()))


@overload
def named(name: str, x: Expression) -> Expression: ...
@overload
def named(name: str, x: Tensor) -> Tensor: ...
@explained
def named(name: str, x: Expression | Tensor) -> Expression | Tensor:
    """An intermediate that prints under its name, and that a plan evaluates once."""
    if isinstance(x, Tensor):
        return tensor(_native.named_tensor(x._components, name))
    return wrapped(Expression, graph_of(x).named(name))


@explained
def nabla(x: Tensor | Expression) -> Tensor:
    """The covariant derivative. Its index comes first: nabla(t)("abc") is the derivative along a of t_bc."""
    return tensor(_native.nabla(components(x)))
