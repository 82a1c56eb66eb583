"""The derivatives and background scalars of Kerr. A trailing _p is a prime. See docs/ghp.md."""

from teuksep import _native
from teuksep.ghp._expressions import Expression, Operator, wrapped


def _derivative(name: str, meaning: str) -> Operator:
    x = wrapped(Operator, _native.derivatives[name])
    x.__doc__ = meaning
    return x


def _scalar(name: str, meaning: str) -> Expression:
    x = wrapped(Expression, _native.scalars[name])
    x.__doc__ = meaning
    return x


thorn = _derivative("thorn", "The GHP derivative along l.")
thorn_p = _derivative("thorn_p", "The GHP derivative along n.")
edth = _derivative("edth", "The GHP derivative along m.")
edth_p = _derivative("edth_p", "The GHP derivative along the conjugate of m.")
held_thorn_p = _derivative("held_thorn_p", "Held's thorn' with a tilde.")
held_edth = _derivative("held_edth", "Held's edth with a tilde, which commutes with thorn.")
held_edth_p = _derivative("held_edth_p", "Held's edth' with a tilde, which commutes with thorn.")
d_r = _derivative("d_r", "d/dr of a Kinnersley component in outgoing coordinates.")
d_u = _derivative("d_u", "d/du, with u = t - r*.")
a_d_phi = _derivative("a_d_phi", "a d/dphi.")
edth_hat = _derivative("edth_hat", "Raises the spin weight of a spherical harmonic.")
edth_hat_p = _derivative("edth_hat_p", "Lowers the spin weight of a spherical harmonic.")

rho = _scalar("rho", "The spin coefficient that is -1 / zeta in the Kinnersley tetrad.")
rho_p = _scalar("rho_p", "The spin coefficient rho'.")
tau = _scalar("tau", "The spin coefficient tau.")
tau_p = _scalar("tau_p", "The spin coefficient tau'.")
psi2 = _scalar("psi2", "The Weyl scalar of Kerr.")
zeta = _scalar("zeta", "r - i a cos(theta).")
imag_unit = _scalar("imag_unit", "i.")
sqrt2 = _scalar("sqrt2", "The square root of 2, exactly.")
pi = _scalar("pi", "pi, exactly.")
kerr_mass = _scalar("kerr_mass", "M.")
kerr_spin = _scalar("kerr_spin", "a.")
kerr_r = _scalar("kerr_r", "r.")
kerr_a_cos = _scalar("kerr_a_cos", "a cos(theta).")
kerr_delta = _scalar("kerr_delta", "r^2 - 2 M r + a^2.")
kerr_sigma = _scalar("kerr_sigma", "r^2 + a^2 cos(theta)^2.")
held_tau = _scalar("held_tau", "Held's tau, which is -i a sin(theta) / sqrt(2).")
held_omega = _scalar("held_omega", "Held's Omega, which is -2 i a cos(theta).")
held_psi = _scalar("held_psi", "Held's Psi, which is M.")
held_rho_p = _scalar("held_rho_p", "Held's rho', which is -1/2.")
