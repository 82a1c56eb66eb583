"""Draws the manual's figures from the examples' output: draw.py BUILD_FOLDER [LORENZ_TABLE.csv]."""

import csv
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

Table = dict[str, list[float]]
HERE = Path(__file__).parent


def run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def parse(text: str) -> Table:
    rows = list(csv.DictReader(text.splitlines()))
    return {key: [float(row[key]) for row in rows] for key in rows[0]}


def panels(title: str, *labels: tuple[str, str]) -> tuple[Figure, list[Axes]]:
    figure = plt.figure(figsize=(4.6 * len(labels) + 1, 3.6), layout="constrained")
    figure.suptitle(title)
    axes = [figure.add_subplot(1, len(labels), k + 1, xlabel=x, ylabel=y) for k, (x, y) in enumerate(labels)]
    return figure, axes


def save(figure: Figure, name: str) -> None:
    for axes in figure.axes:
        axes.grid(alpha=0.3)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize="small")
    figure.savefig(HERE / f"{name}.png", dpi=100)


def plot_errors(axes: Axes, x: list[float], table: Table) -> None:
    axes.set_yscale("log", nonpositive="mask")
    axes.plot(x, table["fourier_error"], label="Fourier series, k = 8")
    axes.plot(x, table["solved_error"], ".", markersize=3, label="tridiagonal solves")


def draw_gas(build: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        run(build / "ideal_gas", "--figures", folder)
        tables = {path.stem: parse(path.read_text()) for path in Path(folder).iterdir()}

    table = tables["sigma_by_angle"]
    figure, (left, right) = panels("Σ⁻⁶ on the horizon, a = 0.9", ("θ", "Σ⁻⁶"), ("θ", "fractional error"))
    left.plot(table["theta"], table["exact"], label="exact")
    left.plot(table["theta"], table["series"], "--", label="F[Σ⁻⁶, 8]")
    right.plot(table["theta"], table["error"])
    save(figure, "sigma_by_angle")

    table = tables["sigma_by_radius"]
    figure, (axes,) = panels("F[Σ⁻⁶, 12] at θ = π/4, a = 0.9", ("r / M", "fractional error"))
    axes.loglog(table["r"], table["truncation"], label="the neglected terms")
    axes.set_yscale("log", nonpositive="mask")
    axes.plot(table["r"], table["error"], ".", markersize=3, label="measured in double")
    save(figure, "sigma_by_radius")

    table = tables["source_by_angle"]
    figure, (left, right) = panels("The gas cloud at r₊ + 0.001, a = 0.9", ("θ", "8π S₄[T]"), ("θ", "fractional error"))
    for part, name in (("re", "real"), ("im", "imaginary")):
        left.plot(table["theta"], table[f"exact_{part}"], label=f"{name} part")
        left.plot(table["theta"], table[f"fourier_{part}"], "k:", label="Fourier series" if part == "im" else None)
    plot_errors(right, table["theta"], table)
    save(figure, "source_by_angle")

    table = tables["source_by_radius"]
    figure, (axes,) = panels("The gas cloud at θ = 0.01, a = 0.9", ("r / M", "fractional error"))
    axes.set_xscale("log")
    plot_errors(axes, table["r"], table)
    save(figure, "source_by_radius")


def draw_ringdown(build: Path) -> None:
    spins = [k / 20 for k in range(20)]
    results = [
        dict(re.findall(r"(\w+)=(\S+)", run(build / "quadratic_ringdown", "--spin", str(a), "--l-max", "4")))
        for a in spins
    ]
    figure, both = panels("Quadratic ringdown: R = A₄₄ / A₂₂₀²", ("a / M", "|R|"), ("a / M", "arg R"))
    published = {"abs_ratio": [0.15341, 0.15077, 0.13948], "phase": [-0.0679, -0.0459, -0.0198]}
    for axes, (key, values) in zip(both, published.items(), strict=True):
        axes.plot(spins, [float(result[key]) for result in results], label="teuksep")
        axes.plot([0, 0.3, 0.7], values, "o", label="Wang, Ma, Khera and Yang")
    save(figure, "ringdown")


def draw_lorenz(build: Path, data: str) -> None:
    table = parse(run(build / "lorenz_source", data))
    figure, (axes,) = panels("Second-order source, a = 0.6, orbit at r = 10", ("r / M", "|source|"))
    rows = list(zip(table["l"], table["m"], table["r"], table["re"], table["im"], strict=True))
    for mode in ((2, 0), (3, 1), (3, 3), (4, 4)):
        points = [(r, abs(complex(x, y))) for *label, r, x, y in rows if tuple(label) == mode and 3 <= r <= 58]
        axes.loglog(*zip(*points, strict=True), label=f"(l, m) = {mode}")
    axes.minorticks_off()
    axes.set_xticks([3, 5, 10, 20, 50], labels=["3", "5", "10", "20", "50"])
    save(figure, "lorenz_source")


if __name__ == "__main__":
    plt.switch_backend("agg")
    programs = Path(sys.argv[1]).resolve()
    draw_gas(programs)
    draw_ringdown(programs)
    if len(sys.argv) > 2:
        draw_lorenz(programs, sys.argv[2])
