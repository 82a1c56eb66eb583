"""Prints the least time in seconds that pybhpt takes for a task of our benchmarks."""

import sys
import timeit

try:
    import numpy as np
    from pybhpt.geo import KerrGeodesic
    from pybhpt.radial import RadialTeukolsky
    from pybhpt.teuk import TeukolskyMode
except ImportError:
    sys.exit("pybhpt was not found, so there is no comparison: pip install pybhpt, and set PYTHON")


def radial(s: str, ell: str, m: str, a: str, omega: str) -> float:
    radii = 2 + np.arange(256) / 4

    def solve() -> None:
        RadialTeukolsky(int(s), int(ell), int(m), float(a), float(omega), radii).solve()

    return min(timeit.repeat(solve, number=1, repeat=50))


def particle(*indices: str) -> float:
    """One spin -2 mode, with the fewest samples that give both amplitudes to 1e-10."""

    def amplitudes(orbit: KerrGeodesic, samples: int) -> np.ndarray:
        mode = TeukolskyMode(-2, *map(int, indices), orbit)
        mode.solve(orbit, nsamples=samples)
        return np.array([mode.amplitude("Up"), mode.amplitude("In")])

    exact = amplitudes(KerrGeodesic(0.9, 6, 0.5, 0.5, 512), 512)
    for samples in (8, 16, 32, 64, 128, 256):
        orbit = KerrGeodesic(0.9, 6, 0.5, 0.5, samples)
        if abs(amplitudes(orbit, samples) / exact - 1).max() < 1e-10:
            break
    return min(timeit.repeat(lambda: amplitudes(orbit, samples), number=1, repeat=20))


if __name__ == "__main__":
    print({"radial": radial, "particle": particle}[sys.argv[1]](*sys.argv[2:]))
