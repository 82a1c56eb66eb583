"""Which build of the C++ library suits this processor."""

from __future__ import annotations

import os
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from teuksep._errors import warn

AVX2_FEATURES = {"avx", "avx2", "fma", "bmi", "bmi2"}


def choose(builds: set[str], in_use: set[str], at_hand: set[str], wish: str = "") -> str:
    """The fastest of the builds that can run. All of them need the features `in_use`."""
    if lacking := sorted(in_use - at_hand):
        raise ImportError(
            f"teuksep was compiled for a processor with {', '.join(lacking)}, which this one lacks. For a build that "
            "runs on any, install it again with\n"
            "    pip install --force-reinstall --no-deps --no-cache-dir -C cmake.define.TEUKSEP_NATIVE=OFF SOURCE\n"
            "Without --no-cache-dir, pip can reuse a wheel that it built with other settings or on another node."
        )
    can_run = [x for x in ("native", "avx2", "baseline") if x in builds and (x != "avx2" or AVX2_FEATURES <= at_hand)]
    if not can_run:
        raise ImportError("teuksep has no compiled kernels for this processor: install it again")
    if wish and wish not in can_run:
        raise ImportError(f"TEUKSEP_KERNELS = {wish!r} must be one of those that can run here: {', '.join(can_run)}")
    return wish or can_run[0]


def load() -> ModuleType:
    try:
        processor = import_module("teuksep._processor")
    except ModuleNotFoundError:
        raise ImportError(
            f"teuksep in {Path(__file__).parent} is not compiled: run `pip install .` in the checkout, and start "
            "Python in another folder than python/"
        ) from None
    folders = Path(str(processor.__file__)).with_name("_builds").iterdir()
    specs = {x.name: spec for x in folders if (spec := PathFinder.find_spec("teuksep._native", [str(x)]))}
    features = set(processor.features_in_use()), set(processor.features_at_hand())
    spec = specs[choose(set(specs), *features, os.environ.get("TEUKSEP_KERNELS", ""))]
    module = module_from_spec(spec)
    assert spec.loader is not None
    spec.loader.exec_module(module)
    return module


class BuildInfo(NamedTuple):
    """What `build_info` returns.

    Attributes:
        kernels: "native" for the processor that compiled them, "avx2", or "baseline" for any processor.
        has_threads: whether they were compiled with OpenMP.
    """

    kernels: str
    has_threads: bool


def build_info() -> BuildInfo:
    """Which kernels are in use. Those of two builds can differ in the last bits of a result.

    The environment variable TEUKSEP_KERNELS=baseline gives all nodes of a mixed cluster the same ones.
    """
    native = import_module("teuksep._native")
    return BuildInfo(Path(str(native.__file__)).parent.name, native.has_threads())


def checked_threads(threads: int) -> int:
    """Warns if several are asked for, and the build has one."""
    if not build_info().has_threads and threads not in (0, 1):
        warn(
            f"threads={threads} has no effect, since teuksep was built without OpenMP. Install that (on a Mac: brew "
            "install libomp), and then teuksep again with pip's --no-cache-dir"
        )
    return threads
