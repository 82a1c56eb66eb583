"""The choice of a build at import, and the stubs of the extension module."""

import ast
import os
import platform
import subprocess
import sys
from pathlib import Path

import pytest

import teuksep as ts
from teuksep import _kernels, _native, _processor

OLD, HASWELL = {"sse3"}, {"sse3", "avx", "avx2", "fma", "bmi", "bmi2"}


def test_the_fastest_build_that_can_run_is_chosen():
    both = {"baseline", "avx2"}
    assert _kernels.choose(both, set(), HASWELL) == "avx2"
    assert _kernels.choose(both, set(), HASWELL - {"fma"}) == _kernels.choose(both, set(), OLD) == "baseline"
    assert _kernels.choose(both, set(), HASWELL, "baseline") == "baseline"
    with pytest.raises(ImportError, match="'avx2' must be one of those that can run here: baseline"):
        _kernels.choose(both, set(), OLD, "avx2")


def test_a_native_build_on_another_processor_says_so():
    with pytest.raises(ImportError, match="(?s)with avx512f, which this one lacks.*--no-cache-dir"):
        _kernels.choose({"native"}, HASWELL | {"avx512f"}, HASWELL)


@pytest.mark.skipif(platform.machine() != "x86_64" or not Path("/proc/self").exists(), reason="it reads /proc/cpuinfo")
def test_the_features_are_those_that_the_system_reports():
    reported = {"avx", "avx2", "fma", "bmi2", "avx512f"} & set(Path("/proc/cpuinfo").read_text().split())
    assert {"avx", "avx2", "fma", "bmi2", "avx512f"} & set(_processor.features_at_hand()) == reported
    in_use = set(_processor.features_in_use())
    assert in_use >= reported if ts.build_info().kernels == "native" else not in_use & reported


def test_an_unknown_build_is_refused_at_import():
    environment = os.environ | {"TEUKSEP_KERNELS": "fast"}
    run = subprocess.run([sys.executable, "-c", "import teuksep"], env=environment, capture_output=True, text=True)
    assert "ImportError: TEUKSEP_KERNELS = 'fast'" in run.stderr


def test_threads_that_are_absent_are_reported(monkeypatch):
    monkeypatch.setattr(_native, "has_threads", lambda: False)
    f, inputs, kerr = ts.ghp.Field("f"), ts.Inputs(), ts.Kerr(1, 0)
    inputs.add(f, [1.0], l=0, m=0)
    ts.decompose_source(f, kerr, inputs, [3], threads=1)
    for call in (
        lambda: ts.decompose_source(f, kerr, inputs, [3], threads=2),
        lambda: ts.Particle(ts.Geodesic(kerr, 10), 0).fluxes(threads=2),
        lambda: ts.ParticleField(ts.Geodesic(kerr, 10), 0, 1, threads=2),
    ):
        with pytest.warns(ts.AccuracyWarning, match="threads=2 has no effect, since .* without OpenMP"):
            call()


def declared(folder):
    """The functions of the stubs, with their numbers of arguments. The rest varies with the version of nanobind."""
    nodes = [(x.name, node) for x in sorted(folder.glob("*.pyi")) for node in ast.walk(ast.parse(x.read_text()))]
    return [
        (file, x.name, len(x.args.posonlyargs + x.args.args)) for file, x in nodes if isinstance(x, ast.FunctionDef)
    ]


def test_the_stubs_are_those_of_the_extension_module(tmp_path):
    """If this fails, run tests/package/write_stubs.py."""
    subprocess.run([sys.executable, Path(__file__).parents[2] / "tests/package/write_stubs.py", tmp_path], check=True)
    assert declared(tmp_path) == declared(Path(ts.__file__).with_name("_native")) != []
