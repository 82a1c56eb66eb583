"""The progress bar of a long run."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.util import find_spec
from typing import Any, TypeAlias

Progress: TypeAlias = bool | Callable[[int, int], bool | None]
"""True shows a bar on a terminal or in a notebook, and False none. A callable of (done, total) is called
at most 20 times a second, and at the end. If it returns False, the run raises Cancelled."""


def _kind_of_bar() -> str | None:
    """The module of tqdm that suits where the program runs."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if hasattr(shell, "kernel"):
        return "tqdm.auto" if find_spec("ipywidgets") else "tqdm"
    return "tqdm" if sys.stderr is not None and sys.stderr.isatty() else None


@contextmanager
def reporter(progress: Progress, unit: str) -> Iterator[Callable[[int, int], Any]]:
    """What the library calls. A run that ends before its first report shows no bar."""
    bar = None

    def show(done: int, total: int) -> None:
        nonlocal bar
        if bar is None and done < total and progress and (kind := _kind_of_bar()):
            bar = import_module(kind).tqdm(total=total, initial=done, unit=" " + unit, leave=False)
        if bar is not None:
            bar.total = total
            bar.update(done - bar.n)

    try:
        yield progress if callable(progress) else show
    finally:
        if bar is not None:
            bar.close()
