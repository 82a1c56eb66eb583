"""A plan's run from Python, in turns with the same work in C++: python_plan.py BUILD_FOLDER. See workloads.hpp."""

import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import teuksep as ts
from teuksep import ghp

Work = tuple[ts.Plan, ts.Inputs, NDArray[np.floating[Any]]]
KERR = ts.Kerr(1, 0.9)


def noise(*shape: int) -> NDArray[np.complex128]:
    return np.random.default_rng(1).uniform(-1, 1, (*shape, 2)).view(complex)[..., 0]


def first_order(l_max: int, count: int) -> Work:
    t, inputs, l = ghp.SymmetricField("T"), ts.Inputs(), np.arange(2, l_max + 1)
    for derivatives, field in enumerate((t.nn, t.nmb, t.mbmb)):
        inputs.add(field, noise(len(l), derivatives + 1, count), l=l, m=2, omega=0.3)
    plan = ts.Plan(ghp.master_source(-2, t), KERR, inputs, l_max=l_max, threads=1)
    return plan, inputs, np.linspace(1.44, 100, count)


def second_order(l_max: int, count: int) -> Work:
    h, inputs = ghp.SymmetricField("h"), ts.Inputs()
    inputs.declare_real_valued(h)
    for field in h.components():
        l, m = np.array([(l, m) for m in range(l_max + 1) for l in range(max(m, abs(field.spin_weight)), l_max + 1)]).T
        inputs.add(field, noise(len(l), 5, count), l=l, m=m, omega=m / (10**1.5 + 0.9))
    plan = ts.Plan(ghp.second_order_source(-2, h), KERR, inputs, l_max=l_max, threads=1, only=lambda m, _: m >= 0)
    return plan, inputs, np.linspace(1.5, 100, count)


def seconds_a_radius(plan: ts.Plan, inputs: ts.Inputs, radii: NDArray[np.floating[Any]]) -> float:
    """The least of the runs that fit in 0.7 s."""
    times: list[float] = []
    while sum(times) < 0.7:
        start = time.perf_counter()
        plan.run(inputs, radii)
        times.append(time.perf_counter() - start)
    return min(times) / len(radii)


if __name__ == "__main__":
    for order, make, sizes in (("first", first_order, (32, 4096)), ("second", second_order, (20, 256))):
        work, command = make(*sizes), [str(Path(sys.argv[1], "bench_one_turn")), order, *map(str, sizes)]
        turns = [(seconds_a_radius(*work), float(subprocess.check_output(command))) for _ in range(5)]
        python, cpp = np.min(turns, axis=0)
        print(f"{order} order: python_ms={1e3 * python:.3g} cpp_ms={1e3 * cpp:.3g} ratio={python / cpp:.2f}")
