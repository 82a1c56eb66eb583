"""Every public name is described, and the examples in the docstrings run."""

import doctest
import inspect
import re
from functools import cached_property

import numpy as np
import pytest

import teuksep as ts
from teuksep import ghp

PUBLIC = {name: getattr(module, name) for module in (ts, ghp) for name in module.__all__}
MAIN_CALLS = """Kerr Inputs Inputs.add Inputs.add_hertz_mode decompose_source Plan solve_teukolsky slow_time_correction
separated_form Geodesic Particle HertzPotential ParticleField redshift self_force Puncture Radial QuasinormalMode
quasinormal_frequency quadratic_mode frequency_shift branch_shifts stationary_background spherical_harmonic
spheroidal_harmonic master_source second_order_source held""".split()
METHODS = {
    f"{name}.{member}": getattr(x, member)
    for name, x in PUBLIC.items()
    if inspect.isclass(x)
    for base in x.__mro__
    if base.__module__.startswith("teuksep")
    for member, own in vars(base).items()
    if not member.startswith("_")
    and (inspect.isfunction(own) or isinstance(own, property | cached_property | classmethod | staticmethod))
}
EVERYTHING = PUBLIC | METHODS


def entries(x):
    """The names that its sections Args and Attributes describe."""
    listed = re.findall(r"^    ([\w, ]+): ", inspect.getdoc(x), re.MULTILINE)
    return {name for line in listed for name in line.split(", ")}


def test_every_public_name_has_a_docstring_of_its_own():
    inherited = lambda x: x.__doc__ == type(x).__doc__ or x.__doc__.startswith(getattr(x, "__name__", "?") + "(")  # noqa: E731
    assert len(EVERYTHING) > 300
    assert [name for name, x in EVERYTHING.items() if not x.__doc__ or (name in PUBLIC and inherited(x))] == []


def test_every_attribute_is_described():
    lacking = []
    for name, x in PUBLIC.items():
        if inspect.isclass(x):
            code = "".join(
                inspect.getsource(y)
                for y in vars(x).values()
                if inspect.isfunction(y) and inspect.unwrap(y).__code__.co_filename.endswith(".py")
            )
            assigned = {
                y
                for line in re.findall(r"^ +(self\.[\w., *:]+) = ", code, re.M)
                for y in re.findall(r"self\.([a-z]\w*)", line)
            }
            fields = {y for y in vars(x).get("__annotations__", {}) if not y.startswith("_")}
            described = entries(x) | {"spin"}  # the older name of spin_weight
            lacking += [f"{name}.{y}" for y in (assigned | fields) - described]
    assert lacking == []


@pytest.mark.parametrize("name", MAIN_CALLS)
def test_a_main_call_has_its_arguments_and_an_example(name):
    x = EVERYTHING[name]
    assert set(inspect.signature(x).parameters) - {"self"} - entries(x) == set()
    assert ">>>" in x.__doc__


@pytest.mark.parametrize("name", [name for name, x in EVERYTHING.items() if ">>>" in (x.__doc__ or "")])
def test_an_example_prints_what_it_says(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"ts": ts, "ghp": ghp, "np": np}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(EVERYTHING[name]), names, name, None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0
