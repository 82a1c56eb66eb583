"""Draws the manual's figures from the examples' output: draw.py BUILD_FOLDER [LORENZ_TABLE.csv [SHIFTS_FOLDER]].

The last is QNM_shifts of pacmn91/BeyondKerrQNM.
"""

import cmath
import csv
import math
import re
import subprocess
import sys
import tempfile
from itertools import combinations_with_replacement
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

Table = dict[str, list[float]]
Channel = tuple[str, str, int]  # l, m and n of each parent, and l of the child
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


def save(figure: Figure, name: str, **legend: Any) -> None:
    for axes in figure.axes:
        axes.grid(alpha=0.3)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize="small", **legend)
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


def sweep(build: Path, channel: Channel, spins: str) -> list[tuple[float, complex, float]]:
    """The spin, R and its error."""
    first, second, child = channel
    with tempfile.NamedTemporaryFile("r") as file:
        parents = ("--first", ",".join(first), "--second", ",".join(second))
        run(build / "quadratic_ringdown", *parents, "--child", str(child), "--sweep", spins, "--csv", file.name)
        table = parse(file.read())
    ratios = map(complex, table["ratio_re"], table["ratio_im"])
    return list(zip(table["a"], ratios, table["error"], strict=True))


def vouched(ratio: complex, error: float) -> str:
    """|R| and arg R, to at most six decimals, with an error below one unit in the last."""
    size, phase = (min(6, int(-math.log10(2 * x))) for x in (error, error / abs(ratio)))
    return f"{abs(ratio):.{size}f}, {cmath.phase(ratio):.{phase}f}".replace("-", "−")


def draw_ringdown(build: Path) -> None:
    """Also prints the rows of the table in ringdown.md."""
    channels = [
        (first, second, child)
        for first, second in combinations_with_replacement(("220", "221", "210", "330", "320", "440"), 2)
        for child in range(int(first[1]) + int(second[1]), int(first[0]) + int(second[0]) + 1)
    ]
    channels.sort(key=lambda x: -abs(sweep(build, x, "0.7,0.7,2")[0][1]))
    figure, (left, right) = panels("The ten strongest quadratic modes", ("a / M", "|R|"), ("a / M", "arg R"))
    for channel in channels[:10]:
        name = "{} × {} → {}".format(*channel)
        rows = sweep(build, channel, "0,0.9,10") + sweep(build, channel, "0.91,0.99,9")
        spins, ratios, _ = zip(*rows, strict=True)
        left.plot(spins, np.abs(ratios))
        right.plot(spins, np.unwrap(np.angle(ratios)), label=name)
        print("|", name, "|", " | ".join(vouched(x, error) for a, x, error in rows if a in (0, 0.7, 0.9, 0.99)), "|")
    save(figure, "ringdown", loc="center left", bbox_to_anchor=(1, 0.5))


def shifts(build: Path, theory: str, mode: str, spins: str) -> Table:
    with tempfile.NamedTemporaryFile("r") as file:
        problem = ("--theory", theory, "--mode", ",".join(mode))
        run(build / "frequency_shifts", *problem, "--sweep", spins, "--csv", file.name)
        return parse(file.read())


def shift_cell(table: Table, row: int, branch: str) -> str:
    """To at most six decimals, with an error below one unit in the last."""
    digits = min(6, int(-math.log10(2 * table["error"][row])))
    x = complex(*(round(table[f"{branch}_{part}"][row], digits) + 0.0 for part in ("re", "im")))
    x = -x if x.real < 0 and abs(table["even_re"][row] + table["odd_re"][row]) < table["error"][row] * 2 else x
    return f"{x.real:.{digits}f} {'+' if x.imag >= 0 else '-'} {abs(x.imag):.{digits}f}i".replace("-", "−")


def print_shifts(build: Path) -> None:
    """The rows of the table in shifts.md."""
    for theory in ("cubic", "cubic_dual", "quartic_1", "quartic_2", "quartic_3"):
        for mode in ("220", "221", "330"):
            tables = [shifts(build, theory, mode, spins) for spins in ("0,0.7,2", "0.9,0.95,2")]
            for branch in ("even",) if theory in ("cubic_dual", "quartic_3") else ("even", "odd"):
                cells = [shift_cell(table, row, branch) for table in tables for row in (0, 1)]
                name = "±" if theory in ("cubic_dual", "quartic_3") else branch
                print(f"| `{theory}` | {mode} {name} |", " | ".join(cells), "|", flush=True)


def draw_shifts(build: Path, published: Path) -> None:
    theories = {"cubic": "cubic_even", "quartic_1": "quartic_1"}
    figure, axes = panels("dω/dε of the mode 220", *(("a / M", theory) for theory in theories))
    for panel, (theory, their_name) in zip(axes, theories.items(), strict=True):
        table = shifts(build, theory, "220", "0,0.95,20")
        for branch, sign in (("even", "plus"), ("odd", "minus")):
            series = np.loadtxt(published / f"{their_name}_domega_{sign}_l2_m2_n0.txt")
            for column, part in ((1, "re"), (2, "im")):
                panel.plot(table["a"], table[f"{branch}_{part}"], "o-", markersize=3, label=f"{branch}, {part.title()}")
                is_last = (branch, part) == ("odd", "im")
                panel.plot(series[:, 0], series[:, column], "k:", label="series of Cano et al." if is_last else None)
        values = [x for key in ("even_re", "even_im", "odd_re", "odd_im") for x in table[key]]
        panel.set_ylim(min(values) - 0.1 * np.ptp(values), max(values) + 0.1 * np.ptp(values))
    for line in axes[0].lines:
        line.set_label("_")  # one legend serves both
    save(figure, "shifts", loc="lower left")


def draw_page(page: Path) -> None:
    """The page's own program saves its plots."""
    program = "".join(re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL))
    subprocess.run([sys.executable, "-c", program], cwd=HERE, check=True)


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
    print_shifts(programs)
    draw_page(HERE.parent / "tutorial.md")
    draw_page(HERE.parents[1] / "README.md")
    if len(sys.argv) > 2:
        draw_lorenz(programs, sys.argv[2])
    if len(sys.argv) > 3:
        draw_shifts(programs, Path(sys.argv[3]))
