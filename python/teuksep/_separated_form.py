"""The result of the paper: a source for given input modes, as a formula. See docs/pipeline.md."""

from __future__ import annotations

import copy
from typing import TYPE_CHECKING, Any, NamedTuple, get_args

from teuksep import _native
from teuksep._background import Kerr
from teuksep._errors import choice
from teuksep._explained import explained
from teuksep._inputs import Inputs
from teuksep._numbers import DoubleDouble, Result
from teuksep._pipeline import native_problem
from teuksep._recipes import Rebuilt
from teuksep.ghp import Expression
from teuksep.ghp._expressions import LONGEST_SHOWN, Notation, for_mathjax, graph_of

if TYPE_CHECKING:
    import sympy


class RadialFactor(NamedTuple):
    """A power of an r-derivative of an input's radial function, of a RadialFunction or of a Constant.

    Attributes:
        input: counts the modes that were added to the inputs, from zero. It is -1 for the other two.
        name: that of the field, the function or the constant.
        conjugate: whether its conjugate is meant.
        derivative: the number of r-derivatives.
        power: the exponent.
    """

    input: int
    name: str
    conjugate: bool
    derivative: int
    power: int


class SeparatedTerm(NamedTuple):
    """A polynomial in r, times radial factors, times sY_lm exp(-i omega u).

    Attributes:
        l: the degree of the spherical harmonic.
        m: its order.
        omega: the frequency.
        factors: the radial factors.
        polynomial: the coefficients of 1, r, r^2 and so on.
    """

    l: int
    m: int
    omega: Result
    factors: list[RadialFactor]
    polynomial: Result


@explained
class SeparatedForm(Rebuilt):
    """Sigma^-sigma_power times the sum of its terms. `separated_form` makes one, and a notebook shows it as LaTeX.

    Attributes:
        spin_weight: that of the harmonics.
        sigma_power: the power of 1 / Sigma, with Sigma = r^2 + a^2 cos(theta)^2.
        terms: a list of `SeparatedTerm`.
    """

    def __init__(self, native: Any, source: Expression) -> None:
        self._native = native
        nodes, _ = _native.store_graphs([graph_of(source)])
        self._constants = {texts[1] for kind, _, texts, _ in nodes if kind == "symbol" and texts[0] == "constant"}
        self.spin_weight, self.sigma_power, terms = native.parts()
        self.terms = [SeparatedTerm(l, m, w, [RadialFactor(*x) for x in f], c) for l, m, w, f, c in terms]

    def to_string(self, notation: Notation = "text") -> str:
        """As text, LaTeX or Mathematica input. T_nn[3] is the radial function of input number 3, a mode of T_nn."""
        return str(self._native.text(choice("notation", notation, get_args(Notation))))

    def to_sympy(self) -> sympy.Expr:
        """The formula in SymPy, which must be installed.

        It has the real symbols r, u and Sigma, and Y(s, l, m) for a harmonic. Input number 3, a mode of T_nn, is the
        function T_nn_3(r). A RadialFunction is a real function of r, and a Constant a real symbol.
        """
        import sympy

        r, u, sigma = sympy.symbols("r u Sigma", real=True)

        def number(z: Result) -> sympy.Expr:
            real, imag = (sympy.Float(str(x), 32) if isinstance(x, DoubleDouble) else x for x in (z.real, z.imag))
            return (real if z.real else 0) + (sympy.I * imag if z.imag else sympy.S.Zero)

        def factor(x: RadialFactor) -> sympy.Expr:
            if x.input < 0 and x.name in self._constants:
                return sympy.Symbol(x.name, real=True) ** x.power
            function = sympy.Function(x.name, real=True) if x.input < 0 else sympy.Function(f"{x.name}_{x.input}")
            slope = function(r).diff(r, x.derivative)
            return (sympy.conjugate(slope) if x.conjugate else slope) ** x.power

        def term(x: SeparatedTerm) -> sympy.Expr:
            polynomial = sympy.Add(*(number(c) * r**k for k, c in enumerate(x.polynomial)))
            wave = sympy.Function("Y")(self.spin_weight, x.l, x.m) * sympy.exp(-sympy.I * number(x.omega) * u)
            return sympy.Mul(polynomial, *map(factor, x.factors), wave)

        return sympy.Add(*map(term, self.terms)) / sigma**self.sigma_power

    def __str__(self) -> str:
        return self.to_string()

    def __repr__(self) -> str:
        return f"<SeparatedForm of spin {self.spin_weight}: {len(self.terms)} terms over Sigma^{self.sigma_power}>"

    def _repr_latex_(self) -> str | None:
        latex = self.to_string("latex")
        return rf"$\displaystyle {for_mathjax(latex)}$" if len(latex) <= LONGEST_SHOWN else None


@explained
def separated_form(source: Expression, kerr: Kerr, inputs: Inputs) -> SeparatedForm:
    """A source as a formula in the radial functions of its inputs, which are not evaluated.

    Args:
        source: an expression that is polynomial in its fields.
        kerr: the black hole. Its M and a go into the coefficients as numbers.
        inputs: they must be in the default frame, with no lattice and no chart.

    Example:
        >>> f, inputs = ghp.Field("f"), ts.Inputs()
        >>> inputs.add(f, lambda r: 1 / r, l=0, m=0)
        >>> ts.separated_form(ghp.rho * ghp.thorn(f), ts.Kerr(1, 0.9), inputs)
        <SeparatedForm of spin 0: 2 terms over Sigma^1>
    """
    problem = native_problem(source, kerr, inputs)
    form = SeparatedForm(kerr._library.separated_form(*problem), source)
    return form._made_by(separated_form, source, kerr, copy.copy(inputs))
