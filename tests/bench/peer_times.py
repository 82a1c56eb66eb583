"""Prints the least time in seconds that pybhpt or ducc0 takes for a task of our benchmarks."""

import importlib
import sys
import timeit
from types import ModuleType
from typing import Any


def peer(name: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ImportError:
        package = name.split(".")[0]
        sys.exit(f"{package} was not found, so there is no comparison: pip install {package}, and set PYTHON")


def wigner(*numbers: str) -> float:
    """One family of 3j symbols, less the time of a call from Python for a family of one."""
    family = peer("ducc0").misc.wigner3j_int
    j2, j3, m2, m3 = map(int, numbers)
    whole = min(timeit.repeat(lambda: family(j2, j3, m2, m3), number=100, repeat=50))
    call = min(timeit.repeat(lambda: family(0, 0, 0, 0), number=100, repeat=50))
    return (whole - call) / 100


def radial(s: str, ell: str, m: str, a: str, omega: str) -> float:
    solver = peer("pybhpt.radial").RadialTeukolsky
    radii = 2 + peer("numpy").arange(256) / 4

    def solve() -> None:
        solver(int(s), int(ell), int(m), float(a), float(omega), radii).solve()

    return min(timeit.repeat(solve, number=1, repeat=50))


def particle(*indices: str) -> float:
    """One spin -2 mode, with the fewest samples that give both amplitudes to 1e-10."""
    geodesic, teukolsky, np = peer("pybhpt.geo").KerrGeodesic, peer("pybhpt.teuk").TeukolskyMode, peer("numpy")

    def amplitudes(orbit: Any, samples: int) -> Any:
        mode = teukolsky(-2, *map(int, indices), orbit)
        mode.solve(orbit, nsamples=samples)
        return np.array([mode.amplitude("Up"), mode.amplitude("In")])

    exact = amplitudes(geodesic(0.9, 6, 0.5, 0.5, 512), 512)
    for samples in (8, 16, 32, 64, 128, 256):
        orbit = geodesic(0.9, 6, 0.5, 0.5, samples)
        if abs(amplitudes(orbit, samples) / exact - 1).max() < 1e-10:
            break
    return min(timeit.repeat(lambda: amplitudes(orbit, samples), number=1, repeat=20))


def redshift(l_max: str) -> float:
    """The mean time for the Hertz potential of a mode, over a sample of those near the middle of the sum.

    The sum over the orbit that pybhpt would still need is left out, and so are the slower modes on the rim.
    """
    teukolsky, hertz = peer("pybhpt.teuk").TeukolskyMode, peer("pybhpt.hertz").HertzMode
    orbit = peer("pybhpt.geo").KerrGeodesic(0.9, 6.5, 0.25, 0.8, 64)
    labels = [(ell, ell // 2, k, n) for ell in range(2, int(l_max) + 1) for k in (-1, 2) for n in (-2, 5)]

    def solve() -> None:
        for label in labels:
            mode = teukolsky(-2, *label, orbit)
            mode.solve(orbit, nsamples=64)
            hertz(mode, "ORG").solve()

    return min(timeit.repeat(solve, number=1, repeat=3)) / len(labels)


if __name__ == "__main__":
    tasks: dict[str, Any] = {"radial": radial, "particle": particle, "redshift": redshift, "wigner": wigner}
    print(tasks[sys.argv[1]](*sys.argv[2:]))
