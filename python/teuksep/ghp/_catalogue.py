"""Geometry, matter and the sources of the Teukolsky equation. See docs/catalogue.md.

The spin, a template argument in C++, is the first argument here. G[g + h] = dG[h] + d2G[h,h] + ...
"""

from __future__ import annotations

from typing import Any, Literal, NamedTuple, TypeAlias, get_args

from teuksep import _native
from teuksep._errors import choice
from teuksep._explained import explained
from teuksep.ghp._expressions import Expression, Operand, Operator, graph_of, wrapped
from teuksep.ghp._tensors import Tensor, components, tensor

TetradChoice: TypeAlias = Literal["symmetric", "campanelli_lousto"]
"""How the legs change with h. In the first, each leg e changes by -h e / 2."""


def _tetrad(tetrad: TetradChoice) -> int:
    return choice("tetrad", tetrad, get_args(TetradChoice))


def _optional(x: Tensor | None) -> Any:
    return None if x is None else components(x)


def metric() -> Tensor:
    """g of Kerr."""
    return tensor(_native.metric())


def time_translation() -> Tensor:
    """The Killing vector d/dt."""
    return tensor(_native.time_translation())


def weyl_tensor() -> Tensor:
    """C of Kerr."""
    return tensor(_native.weyl_tensor())


@explained
def trace_reversed(h: Tensor) -> Tensor:
    """h less half its trace times g."""
    return tensor(_native.trace_reversed(components(h)))


@explained
def divergence(t: Tensor) -> Tensor:
    """On the first of two indices."""
    return tensor(_native.divergence(components(t)))


@explained
def lorenz_condition(h: Tensor) -> Tensor:
    """Zero in the Lorenz gauge."""
    return tensor(_native.lorenz_condition(components(h)))


@explained
def lie_derivative(xi: Tensor, t: Tensor) -> Tensor:
    """Of a tensor of rank 2 along xi. That of metric() is a pure gauge h."""
    return tensor(_native.lie_derivative(components(xi), components(t)))


@explained
def linear_ricci(h: Tensor) -> Tensor:
    """dR[h]."""
    return tensor(_native.linear_ricci(components(h)))


@explained
def linear_einstein(h: Tensor) -> Tensor:
    """dG[h]."""
    return tensor(_native.linear_einstein(components(h)))


@explained
def linear_weyl(h: Tensor) -> Tensor:
    """dC[h]."""
    return tensor(_native.linear_weyl(components(h)))


@explained
def quadratic_ricci(h: Tensor, k: Tensor | None = None) -> Tensor:
    """d2R[h,h], or the symmetric bilinear form d2R[h,k]."""
    return tensor(_native.quadratic_ricci(components(h), _optional(k)))


@explained
def quadratic_einstein(h: Tensor, k: Tensor | None = None) -> Tensor:
    """d2G[h,h], or the symmetric bilinear form d2G[h,k]."""
    return tensor(_native.quadratic_einstein(components(h), _optional(k)))


@explained
def quadratic_weyl(h: Tensor, k: Tensor | None = None) -> Tensor:
    """d2C[h,h], or the symmetric bilinear form d2C[h,k]."""
    return tensor(_native.quadratic_weyl(components(h), _optional(k)))


@explained
def tetrad_change(h: Tensor, tetrad: TetradChoice) -> Tensor:
    """Its component (v, w) is the change of the leg v, dotted with the leg w."""
    return tensor(_native.tetrad_change(components(h), _tetrad(tetrad)))


class SpinCoefficients(NamedTuple):
    """The first-order changes of the spin coefficients. A trailing _p is a prime.

    Those of epsilon and beta lack the connection of Kerr on the changed legs, which is no GHP quantity.

    Attributes:
        kappa, sigma, rho, tau, epsilon, beta: the change of that coefficient.
        kappa_p, sigma_p, rho_p, tau_p, epsilon_p, beta_p: the change of that primed coefficient.
    """

    kappa: Expression
    sigma: Expression
    rho: Expression
    tau: Expression
    kappa_p: Expression
    sigma_p: Expression
    rho_p: Expression
    tau_p: Expression
    epsilon: Expression
    beta: Expression
    epsilon_p: Expression
    beta_p: Expression


@explained
def spin_coefficient_changes(h: Tensor, tetrad: TetradChoice) -> SpinCoefficients:
    """Their first-order changes."""
    changes = _native.spin_coefficient_changes(components(h), _tetrad(tetrad))
    return SpinCoefficients(*(wrapped(Expression, x) for x in changes))


@explained
def perfect_fluid(density: Operand, pressure: Operand, u: Tensor) -> Tensor:
    """T_ab = (density + pressure) u_a u_b + pressure g_ab."""
    return tensor(_native.perfect_fluid(graph_of(density), graph_of(pressure), components(u)))


@explained
def scalar_stress_energy(phi: Expression, mass: Operand = 0) -> Tensor:
    """T_ab of a real scalar field with (box - mass^2) phi = 0."""
    return tensor(_native.scalar_stress_energy(graph_of(phi), graph_of(mass)))


@explained
def complex_scalar_stress_energy(phi: Expression, mass: Operand = 0) -> Tensor:
    """T_ab = 2 d_(a conj(phi) d_b) phi - g (|d phi|^2 + mass^2 |phi|^2)."""
    return tensor(_native.complex_scalar_stress_energy(graph_of(phi), graph_of(mass)))


@explained
def wave_operator(phi: Expression) -> Expression:
    """Box phi."""
    return wrapped(Expression, _native.wave_operator(graph_of(phi)))


@explained
def wave_operator_change(h: Tensor, phi: Expression) -> Expression:
    """The first-order change of box phi under h."""
    return wrapped(Expression, _native.wave_operator_change(components(h), graph_of(phi)))


@explained
def field_strength(potential: Tensor) -> Tensor:
    """F_ab = nabla_a A_b - nabla_b A_a."""
    return tensor(_native.field_strength(components(potential)))


@explained
def maxwell_operator(potential: Tensor) -> Tensor:
    """nabla^b F_ab, which is 4 pi J_a in Gaussian units."""
    return tensor(_native.maxwell_operator(components(potential)))


@explained
def maxwell_operator_change(h: Tensor, potential: Tensor) -> Tensor:
    """The first-order change of nabla^b F_ab under h, at fixed A_a."""
    return tensor(_native.maxwell_operator_change(components(h), components(potential)))


@explained
def maxwell_stress_energy(potential: Tensor) -> Tensor:
    """T_ab of a real Maxwell field, in Gaussian units."""
    return tensor(_native.maxwell_stress_energy(components(potential)))


@explained
def maxwell_scalar(s: int, potential: Tensor) -> Expression:
    """phi_0, phi_1 and phi_2, for s = 1, 0 and -1."""
    return wrapped(Expression, _native.maxwell_scalar(s, components(potential)))


@explained
def teukolsky_operator(s: int) -> Operator:
    """Teukolsky's O, on psi_0, phi_0, a scalar, phi_2 or psi_4, for s from 2 to -2."""
    return wrapped(Operator, _native.teukolsky_operator(s))


@explained
def master_operator(s: int) -> Operator:
    """The separable operator on the master variable, which is zeta^(-2s) times the field if s < 0."""
    return wrapped(Operator, _native.master_operator(s))


@explained
def decoupling(s: int, matter: Tensor | Expression) -> Expression:
    """The operator S of Wald's identity, on a scalar, a vector or a tensor of rank |s|."""
    return wrapped(Expression, _native.decoupling(s, components(matter)))


@explained
def master_source(s: int, matter: Tensor | Expression) -> Expression:
    """The right-hand side of the Teukolsky equation for the master variable.

    Args:
        s: the spin weight, from -2 to 2.
        matter: the x of box phi = -4 pi x, of nabla^b F_ab = 4 pi x_a, or of dG = 8 pi x.

    Example:
        >>> ghp.master_source(-2, ghp.SymmetricField("T")).weight
        (-4, 0)
    """
    return wrapped(Expression, _native.master_source(s, components(matter)))


@explained
def second_order_source(s: int, h: Tensor, t2: Tensor | None = None) -> Expression:
    """The source of the reduced second-order equation, which is the master source of 8 pi T2 - d2G[h,h].

    Args:
        s: 2 for psi_0, or -2 for psi_4.
        h: the first-order metric perturbation, in any gauge.
        t2: the second-order stress-energy, if there is any.

    Example:
        >>> ghp.second_order_source(2, ghp.SymmetricField("h")).weight
        (4, 0)
    """
    return wrapped(Expression, _native.second_order_source(s, components(h), components(t2 or Tensor(2))))


@explained
def full_second_order_source(s: int, h: Tensor, tetrad: TetradChoice, t2: Tensor | None = None) -> Expression:
    """The source of the whole second-order psi_0 or psi_4, in any gauge: that of Campanelli and Lousto."""
    graph = _native.full_second_order_source(s, components(h), _tetrad(tetrad), components(t2 or Tensor(2)))
    return wrapped(Expression, graph)


@explained
def weyl_scalar(s: int, h: Tensor, tetrad: TetradChoice | None = None) -> Expression:
    """The first-order change of psi_(2-s). For psi_0 and psi_4 the tetrad may be left out."""
    if tetrad is None:
        return wrapped(Expression, _native.weyl_scalar(s, components(h)))
    return wrapped(Expression, _native.weyl_scalar_on(s, components(h), _tetrad(tetrad)))


@explained
def quadratic_weyl_scalar(s: int, h: Tensor, tetrad: TetradChoice, k: Tensor | None = None) -> Expression:
    """d2psi_0[h,h] at s = 2 and d2psi_4[h,h] at s = -2, or with k the symmetric bilinear form."""
    return wrapped(Expression, _native.quadratic_weyl_scalar(s, components(h), _optional(k), _tetrad(tetrad)))


@explained
def reconstructed_metric(potential: Expression) -> Tensor:
    """The complex h of a Hertz potential. Add its bar() for a real one.

    The weight {-4,0} gives the ingoing radiation gauge, and {4,0} the outgoing one.
    """
    return tensor(_native.reconstructed_metric(graph_of(potential)))


@explained
def lorenz_operator(h: Tensor) -> Tensor:
    """E[h] = box h_ab + 2 C_acbd h^cd. In the Lorenz gauge it is -2 dR[h]."""
    return tensor(_native.lorenz_operator(components(h)))


def principal_tensor() -> Tensor:
    """The two-form with f_ln = r and f_mmb = i a cos(theta)."""
    return tensor(_native.principal_tensor())


def spin_raising() -> Operator:
    """B = thorn zetabar edth. It takes the weight {p,0} to {p + 2,0}."""
    return wrapped(Operator, _native.spin_raising())


@explained
def reconstructed_potential(phi: Expression) -> Tensor:
    """The vector potential A of a field of weight {-2,0}. It solves Maxwell's equations if phi solves Teukolsky's."""
    return tensor(_native.reconstructed_potential(graph_of(phi)))


@explained
def lorenz_tensor_mode(p: Expression) -> Tensor:
    """A complex vacuum h in the Lorenz gauge, if p of weight {-4,0} solves the master equation. It has no trace."""
    return tensor(_native.lorenz_tensor_mode(graph_of(p)))


@explained
def lorenz_vector_mode(phi: Expression) -> Tensor:
    """The same from phi of weight {-2,0}. It is pure gauge."""
    return tensor(_native.lorenz_vector_mode(graph_of(phi)))


@explained
def lorenz_scalar_mode(h: Operand, kappa: Operand) -> Tensor:
    """A pure gauge perturbation. If box h = 0 and box kappa = d_t h / 2, it is in the Lorenz gauge with trace d_t h."""
    return tensor(_native.lorenz_scalar_mode(graph_of(h), graph_of(kappa)))
