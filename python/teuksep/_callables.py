"""The user's functions that the C++ library goes on calling."""

import functools
import weakref
from collections.abc import Callable
from typing import Any


class Callables(list[Callable[..., Any]]):
    """Keeps functions alive where Python's collector sees them, since one often refers back to what holds it."""

    def lend(self, function: Callable[..., Any]) -> Any:
        """A stand-in for C++, which works while this list or a copy of it lives."""
        self.append(functools.partial(function))
        return weakref.proxy(self[-1])
