"""What a run computes, and by which route."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any, Literal, TypedDict, get_args

from teuksep._background import Basis
from teuksep._errors import choice, require_class
from teuksep._kernels import checked_threads


@dataclass(frozen=True)
class Fourier:
    """The paper's way to remove rho, by a Fourier series. Give either its order or a tolerance.

    Attributes:
        order: the last term of the series, which the paper calls k.
        tolerance: on the relative error of the series. The order then depends on r.
        sigma_power: the common power of 1 / Sigma. By default it is the least that suffices.
    """

    order: int | None = None
    tolerance: float | None = None
    sigma_power: int | None = None


class Options(TypedDict, total=False):
    """The keywords of `decompose_source`, `Plan` and `solve_teukolsky`.

    Attributes:
        l_max: the last l of the result, 8 unless given. Modes with abs(m) > l_max are not computed.
        basis: "spheroidal" unless given, or "spherical".
        only: a function of (m, omega) that says which modes to compute. The others cost nothing.
        only_labels: the same of (m, k, n) on a lattice.
        derivatives: how many radial derivatives of the result to compute too.
        estimate_error: fills `Modes.error`. See docs/errors.md.
        rerun_all: the estimate reruns every radius, also on a large grid, where it would rerun a few.
        max_error: estimates the error, and raises NotConverged where a relative error is above this.
        tolerance: the relative error that `solve_teukolsky` works to. Elsewhere it is the older name of max_error.
        threads: their number, which changes no bit of the result. 0 leaves it to OpenMP.
        warn: False skips the check for lost digits, for a source that should vanish.
        products: "automatic" unless given, "pairs" or "wigner". See docs/method.md.
        fourier: takes the paper's route.
    """

    l_max: int
    basis: Basis
    only: Callable[[int, complex], bool] | None
    only_labels: Callable[[int, int, int], bool] | None
    derivatives: int
    estimate_error: bool
    rerun_all: bool
    max_error: float | None
    tolerance: float | None
    threads: int
    warn: bool
    products: Literal["automatic", "pairs", "wigner"]
    fourier: Fourier | None


_DEFAULTS = dict.fromkeys(Options.__annotations__) | {
    "l_max": 8,
    "basis": "spheroidal",
    "derivatives": 0,
    "threads": 0,
    "warn": True,
    "products": "automatic",
}


def completed(options: Options, **more: Any) -> dict[str, Any]:
    """What native/plan.hpp reads. `more` holds other defaults."""
    for name in options.keys() - _DEFAULTS.keys():
        raise TypeError(f"{name!r} is no option: they are {', '.join(_DEFAULTS)}")
    given: dict[str, Any] = {**_DEFAULTS, **more, **options}
    for name in ("only", "only_labels"):
        if given[name] is not None and not callable(given[name]):
            raise TypeError(f"{name} must be a function that says which modes to compute, not {given[name]!r:.40}")
    if given["fourier"] is not None:
        require_class("fourier", given["fourier"], Fourier)
    return given | {
        "threads": checked_threads(given["threads"]),
        "basis": choice("basis", given["basis"], get_args(Basis)),
        "products": choice("products", given["products"], ("automatic", "pairs", "wigner")),
        "fourier": None if given["fourier"] is None else asdict(given["fourier"]),
    }
