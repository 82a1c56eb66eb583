"""The user's functions that the C++ library goes on calling."""

import functools
import weakref
from collections.abc import Callable
from typing import Any, TypeAlias

OfRadius: TypeAlias = Callable[[Any], Any]
"""A function of r such as `lambda r: np.exp(-r) / r`. It gets a Taylor series, and so gives its own derivatives. The
series has arithmetic, comparisons, and NumPy's exp, log, sqrt, conj, arctan, and circular and hyperbolic functions."""


class Callables(list[Callable[..., Any]]):
    """Keeps functions alive where Python's collector sees them, since one often refers back to what holds it."""

    def lend(self, function: Callable[..., Any]) -> Any:
        """A stand-in for C++, which works while this list or a copy of it lives."""
        self.append(functools.partial(function))
        return weakref.proxy(self[-1])
