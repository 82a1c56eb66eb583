"""Checks that includes run one way: each folder of include/teuksep uses only those that docs/architecture.md allows."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2] / "include" / "teuksep"
STAGES = [
    "lowering",
    "scheduling",
    "loading",
    "linear",
    "products",
    "checking",
    "formula",
    "running",
    "charts",
    "pointwise",
]
ABOVE_THE_STAGES = ["plan.hpp", "separated_form.hpp", "slow_time.hpp", "result_inputs.hpp", "sampled_field.hpp"]
LAYERS = [
    "core",
    "harmonics",
    "spheroidal",
    "fourier",
    "ghp",
    "pipeline",
    *STAGES,
    "plan",
    "teukolsky",
    "radial",
    "orbits",
    "self_force",
    "ringdown",
    "io",
    "mpi",
]


def layer(path: str) -> str:
    parts = path.removesuffix(".hpp").split("/")
    if parts[0] != "pipeline" or len(parts) == 1:
        return parts[0]
    return "plan" if path.split("/")[1] in ABOVE_THE_STAGES else parts[1] if parts[1] in STAGES else "pipeline"


def faults(header: Path) -> list[str]:
    name = header.relative_to(ROOT).as_posix()
    own = layer(name)
    found = []
    for included in re.findall(r'#include "teuksep/(.*)"', header.read_text()):
        other = layer(included)
        if LAYERS.index(other) > LAYERS.index(own):
            found.append(f"{name} includes {included}, which lies above it")
        elif other in STAGES and other != own and not included.endswith(f"/{other}.hpp"):
            found.append(f"{name} includes {included}, but other stages include only {other}.hpp")
    return found


def reached(name: str) -> set[str]:
    """The header, and all that it includes in turn."""
    found, pending = set(), [name]
    while pending:
        if (next_name := pending.pop()) not in found:
            found.add(next_name)
            pending += re.findall(r'#include "teuksep/(.*)"', (ROOT / next_name).read_text())
    return found


if __name__ == "__main__":
    found = [fault for header in sorted(ROOT.glob("*/**/*.hpp")) for fault in faults(header)]
    found += [f"radial/quasinormal.hpp needs {x}" for x in reached("radial/quasinormal.hpp") if layer(x) == "ghp"]
    sys.exit("\n".join(found) or None)
