"""Times builds of the Python package in turns, on one thread: python_builds.py FOLDER[:KERNELS] ...

Each folder holds the package, as after `pip install --target FOLDER`. The ratios are to the first.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable

TURNS = 5


def workloads() -> dict[str, Callable[[], object]]:
    import numpy as np

    import teuksep as ts
    from teuksep import ghp

    kerr, h = ts.Kerr(1, 0.9), ghp.SymmetricField("h")

    def run(source: ghp.Expression, l_max: int, orders: range, count: int, hole: ts.Kerr) -> Callable[[], object]:
        inputs, radii = ts.Inputs(precision=hole.precision), np.linspace(3, 30, count)
        l, m = np.array([(l, m) for l in range(2, l_max + 1) for m in orders if m <= l]).T
        for field in h.components():
            inputs.add(field, np.random.default_rng(1).random((len(l), 5, count)), l=l, m=m, omega=0.03 * m)
        inputs.declare_real_valued(h)
        plan = ts.Plan(source, hole, inputs, l_max=l_max)
        return lambda: plan.run(inputs, radii)

    second, mode = ghp.second_order_source(-2, h), ts.QuasinormalMode(kerr, -2, 2, 2)
    return {
        "first order": run(ghp.master_source(-2, h), 32, range(2, 3), 8192, kerr),
        "second order": run(second, 20, range(21), 128, kerr),
        "second order, 32 digits": run(second, 10, range(11), 32, ts.Kerr(1, 0.9, "dd")),
        "fluxes": lambda: ts.Particle(ts.Geodesic(kerr, 6, 0.5), -2).fluxes(),
        "redshift": lambda: ts.redshift(ts.Geodesic.circular(kerr, 6)),
        "Lorenz field": lambda: ts.ParticleField(ts.Geodesic.circular(kerr, 6), 2, 12),
        "shifts": lambda: ts.branch_shifts(mode, ts.spin_change(kerr)),
    }


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def times_of(build: str) -> dict[str, float]:
    folder, _, kernels = build.partition(":")
    environment = os.environ | {"PYTHONPATH": folder, "TEUKSEP_KERNELS": kernels, "OMP_NUM_THREADS": "1"}
    times: dict[str, float] = json.loads(subprocess.check_output([sys.executable, __file__], env=environment))
    return times


if __name__ == "__main__":
    if builds := sys.argv[1:]:
        turns = [[times_of(x) for x in builds] for _ in range(TURNS)]
        for name in turns[0][0]:
            least = [min(turn[k][name] for turn in turns) for k in range(len(builds))]
            print(f"{name}: {least[0]:.3f} s, then", *(f"{x / least[0]:.2f}" for x in least[1:]))
    else:
        print(json.dumps({name: min(seconds(work), seconds(work)) for name, work in workloads().items()}))
