"""Prints the least time in seconds that pybhpt takes for a task of our benchmarks."""

import sys
import timeit

try:
    import numpy as np
    from pybhpt.radial import RadialTeukolsky
except ImportError:
    sys.exit("pybhpt was not found, so there is no comparison: pip install pybhpt, and set PYTHON")


def radial(s: str, ell: str, m: str, a: str, omega: str) -> float:
    radii = 2 + np.arange(256) / 4

    def solve() -> None:
        RadialTeukolsky(int(s), int(ell), int(m), float(a), float(omega), radii).solve()

    return min(timeit.repeat(solve, number=1, repeat=50))


if __name__ == "__main__":
    print({"radial": radial}[sys.argv[1]](*sys.argv[2:]))
